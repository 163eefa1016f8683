//! How answers are written.

use minerva_rdf::Format;
use minerva_sparql::{QueryError, ResultsFormat, RunOptions, run};

use crate::support::{dataset, query, view, written};

fn write(data: &str, text: &str, format: ResultsFormat) -> String {
    written(&view(&dataset(data)), text, |options| {
        options.results_format = format
    })
    .unwrap()
}

#[test]
fn a_table_aligns_wide_characters_and_escapes_controls() {
    let table = write(
        r#":a :p "日本" . :b :p "\u001b\u009b" ."#,
        "SELECT ?v ?s { ?s :p ?v }",
        ResultsFormat::Table,
    );
    assert_eq!(
        table,
        "?v              ?s\n--------------  --\n\"日本\"          :a\n\"\\u001B\\u009B\"  :b\n"
    );
}

#[test]
fn a_table_uses_the_prefixes_of_the_query() {
    let table = write(
        "",
        "PREFIX x: <urn:x:> SELECT (x:a AS ?v) {}",
        ResultsFormat::Table,
    );
    assert_eq!(table, "?v\n---\nx:a\n");
}

#[test]
fn a_star_lists_variables_as_they_were_written() {
    assert_eq!(
        write("", "SELECT DISTINCT * { ?s ?p $o }", ResultsFormat::Tsv),
        "?s\t?p\t?o\n"
    );
}

#[test]
fn separators_in_a_literal_stay_in_their_field() {
    let (data, text) = (r#":a :p "x,\t\"y\"\n" ."#, "SELECT ?v ?none { :a :p ?v }");
    assert_eq!(
        write(data, text, ResultsFormat::Tsv),
        "?v\t?none\n\"x,\\t\\\"y\\\"\\n\"\t\n"
    );
    assert_eq!(
        write(data, text, ResultsFormat::Csv),
        "v,none\r\n\"x,\t\"\"y\"\"\n\",\r\n"
    );
}

#[test]
fn markup_in_a_literal_stays_text() {
    let (data, text) = (r#":a :p "</literal>\"" ."#, "SELECT ?v { :a :p ?v }");
    assert!(
        write(data, text, ResultsFormat::Xml).contains("<literal>&lt;/literal&gt;&quot;</literal>")
    );
    assert!(write(data, text, ResultsFormat::Json).contains(r#""value":"</literal>\"""#));
}

#[test]
fn a_constructed_graph_may_hold_new_terms() {
    let text = "CONSTRUCT { ?s :new ?w . ?v :p :no } { ?s :p ?v BIND(STR(?v) AS ?w) }";
    let graph = written(&view(&dataset(":a :p 1 .")), text, |options| {
        options.rdf_format = Format::NTriples
    });
    assert_eq!(
        graph.unwrap(),
        "<http://example.org/a> <http://example.org/new> \"1\" .\n"
    );
}

#[test]
fn a_full_output_is_an_io_error() {
    for format in ResultsFormat::ALL {
        let mut options = RunOptions::default();
        options.results_format = format;
        let outcome = run(
            &query("SELECT * { ?s ?p ?o }"),
            &view(&dataset(":a :p 1 .")),
            &options,
            &mut &mut [0_u8; 4][..],
        );
        assert!(matches!(outcome, Err(QueryError::Io(_))), "{format:?}");
    }
}
