//! JSON-LD's contexts, and the keys that they leave undefined. The expected triples are
//! model-labelled, from the JSON-LD 1.1 API.

use std::fs;

use minerva_rdf::LoadError;

use crate::support::{lines, load, load_inputs, options};

const CONTEXT: &str = r#"{"@context": {"p": "urn:p"}}"#;
const TRIPLE: &str = "<urn:s> <urn:p> \"a\"";

/// Loads `input` from a folder with these files and `in/doc.jsonld`, which names a context.
fn with_context(
    context: &str,
    files: &[(&str, &str)],
    input: &str,
    base: Option<&str>,
) -> Result<Vec<String>, LoadError> {
    let folder = tempfile::tempdir().unwrap();
    let document = format!(r#"{{"@context": "{context}", "@id": "urn:s", "p": "a"}}"#);
    for (name, text) in files.iter().chain(&[("in/doc.jsonld", &*document)]) {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    let options = options(|options| {
        options.catalog = Some(folder.path().join("given.xml")).filter(|path| path.exists());
        options.base = base.map(str::to_owned);
    });
    load_inputs(&[folder.path().join(input).into()], &options).map(|dataset| lines(&dataset))
}

#[test]
fn a_relative_context_is_a_file_near_the_document_whatever_the_base() {
    let files = [
        ("in/c/outer.json", r#"{"@context": "inner.json"}"#),
        ("in/c/inner.json", CONTEXT),
    ];
    for base in [None, Some("http://example.org/data/doc")] {
        assert_eq!(
            with_context("c/outer.json", &files, "in/doc.jsonld", base).unwrap(),
            [TRIPLE]
        );
    }
}

#[test]
fn a_context_outside_the_input_is_not_read() {
    let files = [("c.json", CONTEXT)];
    let error = with_context("../c.json", &files, "in/doc.jsonld", None).unwrap_err();
    assert!(
        error.message.contains("c.json: no file holds it"),
        "{error}"
    );
    assert_eq!(
        with_context("../c.json", &files, "", None).unwrap(),
        [TRIPLE]
    );
}

#[test]
fn a_catalog_gives_a_remote_context_and_overrides_the_built_in_one() {
    for iri in ["https://example.org/context", "https://schema.org/"] {
        for (name, target) in [
            ("given.xml", "c.json"),
            ("in/catalog-v001.xml", "../c.json"),
        ] {
            let catalog = format!("<catalog><uri name='{iri}' uri='{target}'/></catalog>");
            let files = [("c.json", CONTEXT), (name, &catalog)];
            assert_eq!(
                with_context(iri, &files, "in/doc.jsonld", None).unwrap(),
                [TRIPLE]
            );
        }
    }
}

#[test]
fn a_bad_context_is_an_error() {
    let deep = format!(r#"{{"@context": {}"#, "[".repeat(100_000));
    for (text, cause) in [
        ("{", "cannot parse the context"),
        (r#"{"@context": "c.json"}"#, "threshold"),
        (&deep, "limit"),
    ] {
        let error =
            with_context("c.json", &[("in/c.json", text)], "in/doc.jsonld", None).unwrap_err();
        assert!(error.message.contains(cause), "{error}");
    }
}

#[test]
fn schema_org_needs_no_file() {
    for address in [
        "http://schema.org",
        "https://schema.org/",
        "https://schema.org/docs/jsonldcontext.jsonld",
    ] {
        let text = format!(
            r#"{{"@context": "{address}", "id": "urn:s", "type": "Bakery", "name": "urn:n",
                "sameAs": "urn:t", "foundingDate": "1901"}}"#
        );
        let found = lines(&load("a.jsonld", &text).unwrap()).join("\n");
        assert_eq!(
            found.replace("http://schema.org/", ""),
            "<urn:s> <foundingDate> \"1901\"^^<Date>\n<urn:s> <name> \"urn:n\"\n<urn:s> <sameAs> <urn:t>\n\
             <urn:s> <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <Bakery>"
        );
    }
    assert!(load("a.jsonld", r#"{"@context": "https://schema.org.example/"}"#).is_err());
}

#[test]
fn an_undefined_key_is_dropped_with_all_below_it_but_only_where_it_is_undefined() {
    let text = r#"[
        {"@id": "urn:s", "old": [{"@id": "urn:s", "urn:p": "gone", "old": {"urn:p": "gone"}}],
         "@reverse": {"old": {"@id": "urn:r", "urn:p": "gone"}}, "urn:p": "a"},
        {"@context": {"old": {"@id": "urn:names", "@container": "@language"}},
         "@id": "urn:v", "old": {"en": "b"}},
        {"@context": {"old": "urn:old"}, "@id": "urn:t",
         "old": {"@context": null, "@id": "urn:u", "old": {"@id": "urn:w", "urn:p": "gone"}}}
    ]"#;
    let dataset = load("a.jsonld", text).unwrap();
    assert_eq!(
        lines(&dataset),
        [
            TRIPLE,
            "<urn:t> <urn:old> <urn:u>",
            "<urn:v> <urn:names> \"b\"@en"
        ]
    );
    assert!(dataset.warnings[0].message.contains("`old`"));
}
