//! Imports and catalogs.

use std::fs;

use minerva_owl::{ImportError, ImportWarning, resolve_imports};
use minerva_rdf::{Dataset, Input};

use crate::{PREFIXES, local, options};

fn ontology(name: &str, imports: &[&str]) -> String {
    let imports: String = imports
        .iter()
        .map(|import| format!("Import(<{import}>) "))
        .collect();
    format!("Ontology(<urn:{name}> <urn:{name}:2> {imports})")
}

fn catalog(entries: &str) -> String {
    format!("<catalog xmlns='urn:oasis:names:tc:entity:xmlns:xml:catalog'>{entries}</catalog>")
}

/// Writes the files, loads the first `given`, and gives the names of all that end up loaded.
fn resolve(
    files: &[(&str, String)],
    given: usize,
    catalog: Option<&str>,
) -> Result<(Vec<String>, Vec<ImportWarning>), ImportError> {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    let inputs: Vec<Input> = files[..given]
        .iter()
        .map(|(name, _)| folder.path().join(name).into())
        .collect();
    let mut dataset = Dataset::default();
    dataset.load(&inputs, &options()).unwrap();
    let warnings = resolve_imports(
        &mut dataset,
        &options(),
        catalog.map(|name| folder.path().join(name)).as_deref(),
    )?;
    Ok((
        dataset
            .sources
            .iter()
            .map(|source| local(&source.base))
            .collect(),
        warnings,
    ))
}

#[test]
fn a_given_file_answers_to_its_ontology_iri_and_its_version_iri() {
    let files = [
        (
            "a.ofn",
            ontology("a", &["urn:b#", "http://www.w3.org/2002/07/owl"]),
        ),
        ("b.ofn", ontology("b", &["urn:a:2"])),
    ];
    assert_eq!(resolve(&files, 2, None).unwrap().1, []);
}

#[test]
fn typing_an_import_as_an_ontology_does_not_load_it() {
    let importer = (
        "a.ttl",
        format!(
            "{PREFIXES} <urn:a> a owl:Ontology ; owl:imports <urn:b> . <urn:b> a owl:Ontology ."
        ),
    );
    let imported = ("b.ofn", "Ontology(<urn:b>)".to_owned());
    let files = [
        importer,
        imported,
        ("c.xml", catalog("<uri name='urn:b' uri='b.ofn'/>")),
    ];
    assert_eq!(
        resolve(&files, 1, None).unwrap().1,
        [ImportWarning::NotFound(vec!["urn:b".into()])]
    );
    assert_eq!(
        resolve(&files, 1, Some("c.xml")).unwrap(),
        (vec!["a.ttl".into(), "urn:b".into()], vec![])
    );
    assert_eq!(resolve(&files, 2, None).unwrap().1, []);
}

/// Whether `<urn:b>` is found when a document imports it and these are given too.
fn is_found(importer: &str, others: &[&str]) -> bool {
    let importer = format!("<urn:a> owl:imports <urn:b> . {importer}");
    let texts = [&*importer].into_iter().chain(others.iter().copied());
    let inputs: Vec<_> = texts
        .map(|text| Input::text("a.trig", format!("{PREFIXES}{text}")))
        .collect();
    let mut dataset = Dataset::default();
    dataset.load(&inputs, &options()).unwrap();
    let warnings = resolve_imports(&mut dataset, &options(), None).unwrap();
    warnings.is_empty()
}

#[test]
fn a_mention_of_an_ontology_is_not_its_document() {
    for mention in [
        "<urn:b> a owl:Ontology .",
        "<urn:b> a owl:Ontology ; rdfs:label 'B' .",
        "<urn:b#> a owl:Ontology ; owl:imports <urn:a> .",
        "<urn:b> a owl:Ontology ; owl:versionIRI <urn:b:2> .",
        "<urn:c> owl:versionIRI <urn:b> .",
    ] {
        assert!(!is_found(mention, &[]), "{mention}");
        assert!(!is_found(mention, &[":x a :A .", ""]), "{mention}");
    }
    for other in [
        "<urn:c> a owl:Ontology ; owl:priorVersion <urn:b> . <urn:b> a owl:Ontology .",
        "<urn:c> a owl:Ontology ; rdfs:seeAlso <urn:b> . <urn:b> a owl:Ontology .",
        "[] owl:imports <urn:b> . <urn:b> a owl:Ontology .",
        "<urn:b> a owl:Ontology . <urn:c> a owl:Ontology .",
    ] {
        assert!(!is_found("", &[other]), "{other}");
    }
}

#[test]
fn a_document_is_its_own_ontology_whatever_else_it_mentions() {
    for document in [
        "<urn:b> a owl:Ontology ; owl:imports <urn:a> , <urn:b> . <urn:a> a owl:Ontology .",
        "<urn:b> a owl:Ontology ; rdfs:seeAlso <urn:c> . <urn:c> a owl:Ontology .",
        "<urn:c> a owl:Ontology . <urn:b> a owl:Ontology ; owl:versionIRI <urn:b:2> .",
        "<> a owl:Ontology . <urn:b> a owl:Ontology . <urn:b#> a owl:Ontology .",
        ":g { <urn:b> a owl:Ontology } :h { <urn:c> owl:imports <urn:b> }",
    ] {
        assert!(
            is_found("<urn:b> a owl:Ontology .", &[document]),
            "{document}"
        );
    }
}

#[test]
fn an_import_that_is_written_as_a_literal_must_be_found_too() {
    let (import, b) = ("<urn:a> owl:imports 'urn:c' .", "<urn:b> a owl:Ontology .");
    assert!(!is_found(import, &[b]));
    assert!(is_found(import, &[b, "<urn:c> a owl:Ontology ."]));
}

#[test]
fn a_catalog_beside_an_input_is_followed_round_a_cycle() {
    let entries = "<uri name='urn:b' uri='more%20files/b.ofn'/><group xml:base='more%20files/'><uri name='urn:alias' uri='c.ofn'/></group>";
    let files = [
        ("a.ofn", ontology("a", &["urn:b"])),
        ("more files/b.ofn", ontology("b", &["urn:alias"])),
        ("more files/c.ofn", ontology("c", &["urn:a", "urn:alias"])),
        ("catalog-v001.xml", catalog(entries)),
    ];
    assert_eq!(
        resolve(&files, 1, None).unwrap(),
        (
            vec!["a.ofn".into(), "urn:b".into(), "urn:alias".into()],
            vec![]
        )
    );
}

#[test]
fn a_given_catalog_can_rewrite_and_name_the_next() {
    let files = [
        (
            "a.ofn",
            ontology(
                "a",
                &["http://example.org/b.ofn", "http://example.org/../c.ofn"],
            ),
        ),
        ("lib/b.ofn", ontology("b", &[])),
        ("c.ofn", ontology("c", &[])),
        ("first.xml", catalog("<nextCatalog catalog='second.xml'/>")),
        (
            "second.xml",
            catalog(
                "<rewriteURI uriStartString='http://example.org/' rewritePrefix='lib/'/><nextCatalog catalog='first.xml'/>",
            ),
        ),
    ];
    let (loaded, warnings) = resolve(&files, 1, Some("first.xml")).unwrap();
    assert_eq!(loaded, ["a.ofn", "b.ofn"]);
    assert_eq!(
        warnings,
        [ImportWarning::NotFound(vec![
            "http://example.org/../c.ofn".into()
        ])]
    );
}

#[test]
fn a_relative_import_is_followed_only_below_an_input() {
    let files = [
        ("in/a.ofn", ontology("a", &["b.ofn", "../c.ofn"])),
        ("in/b.ofn", ontology("b", &[])),
        ("c.ofn", ontology("c", &[])),
    ];
    let (loaded, warnings) = resolve(&files, 1, None).unwrap();
    assert_eq!(
        (loaded, warnings.len()),
        (vec!["a.ofn".into(), "b.ofn".into()], 1)
    );
}

#[test]
fn imports_that_are_not_found_are_one_warning() {
    let files = [
        ("a.ofn", ontology("a", &["urn:y", "urn:x"])),
        (
            "catalog-v001.xml",
            catalog("<uri name='urn:x' uri='gone.ofn'/>"),
        ),
    ];
    let warnings = resolve(&files, 1, None).unwrap().1;
    assert_eq!(
        warnings,
        [ImportWarning::NotFound(vec![
            "urn:x".into(),
            "urn:y".into()
        ])]
    );
    assert!(
        warnings[0]
            .to_string()
            .starts_with("2 imports, such as <urn:x>, were not found")
    );
}

#[test]
fn a_catalog_is_read_in_the_encoding_that_it_marks() {
    let text = catalog("<uri name='urn:b' uri='é.ofn'/>");
    let latin = format!("<?xml version='1.0' encoding='ISO-8859-1'?>{text}");
    let encoded: [Vec<u8>; 2] = [
        latin.chars().map(|c| c as u8).collect(),
        text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ];
    for bytes in encoded {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("c.xml");
        fs::write(&path, bytes).unwrap();
        fs::write(folder.path().join("é.ofn"), ontology("b", &[])).unwrap();
        let mut dataset = crate::load("a.ofn", &ontology("a", &["urn:b"])).unwrap();
        assert_eq!(
            resolve_imports(&mut dataset, &options(), Some(&path)),
            Ok(vec![])
        );
    }
}

#[test]
fn a_bad_catalog_is_an_error_only_if_it_was_asked_for() {
    let files = [
        ("a.ofn", ontology("a", &["urn:x"])),
        ("catalog-v001.xml", "<catalog>".to_owned()),
    ];
    assert!(matches!(
        resolve(&files, 1, None).unwrap().1[..],
        [ImportWarning::BadCatalog(_), ImportWarning::NotFound(_)]
    ));
    assert!(matches!(
        resolve(&files, 1, Some("catalog-v001.xml")),
        Err(ImportError::Catalog(_))
    ));
    assert!(matches!(
        resolve(&files, 1, Some("absent.xml")),
        Err(ImportError::Catalog(_))
    ));
}

#[test]
fn an_imported_file_that_cannot_be_read_is_an_error() {
    let files = [
        ("a.ofn", ontology("a", &["b.ofn"])),
        ("b.ofn", "Ontology(".to_owned()),
    ];
    assert!(matches!(
        resolve(&files, 1, None),
        Err(ImportError::Load(_))
    ));
}
