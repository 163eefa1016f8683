//! Documents at and past the stated limits.

use minerva_rdf::{Format, limits};

use crate::rdfxml::document;
use crate::support::*;

#[test]
fn entities_that_multiply_are_refused() {
    // Long names reach the limit in fewer steps.
    let e = "e".repeat(60);
    for leaf in ["", "ha"] {
        let level = |n: usize| {
            format!(
                "<!ENTITY {e}{} '{}'>",
                n + 1,
                format!("&{e}{n};").repeat(10)
            )
        };
        let dtd = format!(
            "<!ENTITY {e}0 '{leaf}'>{}",
            (0..12).map(level).collect::<String>()
        );
        let message = error("a.rdf", &document(&dtd, &format!("<A><p>&{e}12;</p></A>")));
        assert!(
            message.contains("entity expansion past the limit"),
            "{message}"
        );
    }
}

#[test]
fn an_entity_that_holds_itself_is_refused() {
    let message = error(
        "a.rdf",
        &document("<!ENTITY e 'a&e;'>", "<A><p>&e;</p></A>"),
    );
    assert!(message.contains("refers to itself"), "{message}");
}

#[test]
fn deep_nesting_is_read_and_written_without_recursion() {
    let depth = 20_000;
    let turtle = format!(
        "<urn:s> <urn:p> {}1{} .",
        "[ <urn:p> ".repeat(depth),
        "]".repeat(depth)
    );
    let dataset = load("a.ttl", &turtle).unwrap();
    let again = load("a.ttl", &written(&dataset, Format::Turtle).unwrap()).unwrap();
    assert_eq!(
        (dataset.graph.len(), again.graph.len()),
        (depth + 1, depth + 1)
    );
    let xml = document(
        "",
        &format!("{}{}", "<A><p>".repeat(depth), "</p></A>".repeat(depth)),
    );
    assert_eq!(load("a.rdf", &xml).unwrap().graph.len(), 2 * depth);
}

#[test]
fn json_is_read_down_to_its_limit() {
    let depth = limits::JSON_NESTING;
    let json = format!("{}1{}", "{\"urn:p\":".repeat(depth), "}".repeat(depth));
    assert_eq!(load("a.jsonld", &json).unwrap().graph.len(), depth);
}

#[test]
fn a_json_context_is_read_up_to_its_limit() {
    let chain = |terms: usize| {
        let links: String = (1..terms)
            .map(|n| format!(r#""t{n}":"t{}","#, n + 1))
            .collect();
        format!(r#"{{"@context":{{{links}"t{terms}":"urn:p"}},"t1":1}}"#)
    };
    assert_eq!(
        load("a.jsonld", &chain(limits::JSON_CONTEXT_TERMS))
            .unwrap()
            .graph
            .len(),
        1
    );
    let message = error("a.jsonld", &chain(limits::JSON_CONTEXT_TERMS + 1));
    assert!(message.contains("more terms than the limit"), "{message}");
}

#[test]
fn a_json_string_past_the_limit_is_refused() {
    let text = format!(
        r#"{{"urn:p": "{}"}}"#,
        "a".repeat(limits::JSON_STRING_BYTES + 1)
    );
    assert!(error("a.jsonld", &text).contains("longer than the limit of 4 MiB"));
}

#[test]
fn nesting_past_the_limit_is_refused() {
    for (name, text) in [
        (
            "a.ttl",
            format!("<urn:s> <urn:p> {}", "(".repeat(limits::NESTING + 9)),
        ),
        ("a.rdf", document("", &"<A><p>".repeat(limits::NESTING / 2))),
        ("a.jsonld", "{\"urn:p\":".repeat(limits::JSON_NESTING + 1)),
    ] {
        let message = error(name, &text);
        assert!(message.contains("deeper than the limit"), "{message}");
    }
}

#[test]
fn a_term_past_the_limit_is_refused() {
    let text = format!(
        "<urn:s> <urn:p> \"{}\" .",
        "a".repeat(limits::TERM_BYTES + (2 << 20))
    );
    for name in ["a.nt", "a.ttl"] {
        let message = error(name, &text);
        assert!(
            message.contains("longer than the limit of 64 MiB"),
            "{message}"
        );
    }
}

#[test]
fn a_file_that_expands_too_far_is_refused_in_every_syntax() {
    let packed = |bytes: &[u8]| {
        let mut encoder = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
        std::io::Write::write_all(&mut encoder, bytes).unwrap();
        encoder.finish().unwrap()
    };
    let blank = packed(format!("{:1023}\n", "").repeat(1024).as_bytes()).repeat(64);
    let folder = tempfile::tempdir().unwrap();
    for (format, text) in SAMPLES {
        let path = folder.path().join(format!("a.{}.bz2", format.extension()));
        std::fs::write(&path, [&packed(text.as_bytes()), &blank[..]].concat()).unwrap();
        let error = load_inputs(&[path.clone().into()], &Default::default()).unwrap_err();
        assert!(
            error.message.contains("expands past the limit"),
            "{format}: {error}"
        );
        let whole = (format == Format::JsonLd).then(|| minerva_rdf::read_text(&path.into()));
        assert!(whole.is_none_or(|whole| whole.is_err()));
    }
}
