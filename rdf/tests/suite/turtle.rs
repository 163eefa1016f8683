//! Turtle, TriG and JSON-LD.

use minerva_rdf::{Format, Input};

use crate::support::*;

const EVERY_TOKEN: &str = r#"
PREFIX p: <urn:p:> @base <http://example.org/a/b> . # a comment
p:s.t a <../c>, p:\~x%20y ;; p:n -1, +2.50, 3e-4, true ; p:t 'é'@EN-gb, """two "quoted"
lines\u0021"""^^p:d ; p:l ( 1 () [ p:q _:b.c ] ) .
<#g> { [] p:q _:b.c }
"#;

#[test]
fn the_whole_grammar_reads_as_oxttl_reads_it() {
    let quads = oxttl::TriGParser::new().for_slice(EVERY_TOKEN);
    let expected: String = quads.map(|quad| format!("{} .\n", quad.unwrap())).collect();
    let dataset = load("a.trig", EVERY_TOKEN).unwrap();
    assert_eq!(Some(shape(&dataset)), oxttl_shape(expected.as_bytes()));
}

#[test]
fn a_token_can_straddle_the_reading_window_anywhere() {
    let expected = lines(&load("a.trig", EVERY_TOKEN).unwrap());
    let options = options(|options| options.format = Some(Format::TriG));
    for inside in 0..EVERY_TOKEN.len() {
        let text = format!("#{}{EVERY_TOKEN}", "x".repeat((64 << 10) - 1 - inside));
        let dataset = load_inputs(&[Input::text("a.trig", text)], &options).unwrap();
        assert_eq!(lines(&dataset), expected, "{inside} bytes inside");
    }
}

#[test]
fn an_undeclared_prefix_is_named_with_its_place() {
    assert_eq!(
        error("staff.ttl", "@prefix : <urn:> .\r\n\r\n:ann a ub:Chair ."),
        "staff.ttl:3:8: the prefix `ub:` is not declared\n  \
         help: add `@prefix ub: <…> .` above its first use"
    );
}

#[test]
fn lines_are_counted_far_into_a_file() {
    let text = format!(
        "@prefix : <urn:> .\r\n{}:a :b",
        ":a :b 'é' .\r\n".repeat(20_000)
    );
    let message = error("a.ttl", &text);
    assert_eq!(
        message,
        "a.ttl:20002:6: expected an object, but found the end of the file"
    );
}

#[test]
fn dropping_repeats_during_a_load_loses_nothing() {
    let text = format!(
        "<urn:s> <urn:p> <urn:first>{}, 3 .",
        ",(),()".repeat(540_000)
    );
    let dataset = load("a.ttl", &text).unwrap();
    assert_eq!(
        (dataset.graph.len(), dataset.sources[0].triples),
        (3, 1_080_002)
    );
}

#[test]
fn a_lenient_load_goes_on_after_a_bad_statement() {
    let text = "@prefix : <urn:> .\n:a :b no:c ;\n :d :e .\n:f :g 'open .\n:h :i :j .\n:k {";
    let dataset = load_inputs(
        &[Input::text("a.ttl", text)],
        &options(|o| o.lenient = true),
    )
    .unwrap();
    assert_eq!(lines(&dataset), ["<urn:h> <urn:i> <urn:j>"]);
    let at: Vec<_> = dataset
        .warnings
        .iter()
        .filter_map(|warning| warning.place.line)
        .collect();
    assert_eq!(at, [2, 4, 6]);
}

#[test]
fn relative_iris_follow_the_given_base_or_else_the_file() {
    let given = options(|options| options.base = Some("http://example.org/a/b".into()));
    let dataset = load_file("a.ttl", b"<> <#p> <../c> .", &given).unwrap();
    let expected = "<http://example.org/a/b> <http://example.org/a/b#p> <http://example.org/c>";
    assert_eq!(lines(&dataset), [expected]);
    let dataset = load_file("my file.ttl", b"<urn:s> <urn:p> <#o> .", &options(|_| ())).unwrap();
    assert!(
        lines(&dataset)[0].contains("<file:///")
            && lines(&dataset)[0].ends_with("/my%20file.ttl#o>")
    );
}

#[test]
fn json_ld_keeps_contexts_lists_and_named_graphs() {
    let text = r#"{"@context": {"p": "urn:p:"}, "@id": "p:g",
                   "@graph": [{"@id": "p:s", "p:l": {"@list": [1]}, "p:o": {"@id": "p:a b"}}]}"#;
    let dataset = load("a.jsonld", text).unwrap();
    let trig = "<urn:p:g> { <urn:p:s> <urn:p:l> (1) ; <urn:p:o> <urn:p:a%20b> }";
    assert_eq!(shape(&dataset), shape(&load("a.trig", trig).unwrap()));
    assert_eq!(lines(&dataset), lines(&load("a.jsonld", text).unwrap()));
    assert_eq!(dataset.prefixes.get("p"), Some("urn:p:"));
}

#[test]
fn a_json_key_that_is_no_iri_is_passed_over_with_a_warning() {
    let dataset = load("a.jsonld", r#"{"@id": "urn:s", "urn:p": "x", "name": "y"}"#).unwrap();
    assert_eq!(lines(&dataset), [r#"<urn:s> <urn:p> "x""#]);
    assert!(
        dataset.warnings[0]
            .message
            .starts_with("passed over the key `name`")
    );
}

#[test]
fn a_remote_context_is_refused() {
    let message = error(
        "a.jsonld",
        r#"{"@context": "http://example.invalid/c", "name": "x"}"#,
    );
    assert!(message.contains("nothing is ever fetched"), "{message}");
}
