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
fn xml_keeps_every_character_or_fails() {
    let xml = |literal: &str| {
        let text = format!("SELECT ('{literal}' AS ?v) {{}}");
        written(&view(&dataset("")), &text, |options| {
            options.results_format = ResultsFormat::Xml
        })
    };
    assert!(
        xml(r"a\r\nb\t\uFFFDc")
            .unwrap()
            .contains("<literal>a&#13;\nb\t\u{FFFD}c</literal>")
    );
    for code in ["0000", "0001", "000B", "001F", "FFFE", "FFFF"] {
        let error = xml(&format!(r"a\u{code}b")).unwrap_err();
        assert!(error.to_string().contains(&format!("U+{code}")), "{error}");
    }
}

#[test]
fn csv_warns_of_formulas_and_a_spreadsheet_keeps_them_as_text() {
    let write = |values: &str, format| {
        let (mut options, mut out) = (RunOptions::default(), Vec::new());
        options.results_format = format;
        let query = query(&format!("SELECT ?v {{ VALUES ?v {{ {values} }} }}"));
        let summary = run(&query, &view(&dataset("")), &options, &mut out).unwrap();
        (
            String::from_utf8(out).unwrap().replace("\r\n", "|"),
            summary.warnings.concat(),
        )
    };
    let values = r"'=1+1' '\t@A1' '-1+A1'^^xsd:integer -5 '+41' 'a;=1' 'é'";
    let (csv, warning) = write(values, ResultsFormat::Csv);
    assert_eq!(csv, "v|=1+1|\t@A1|-1+A1|-5|+41|a;=1|é|");
    assert!(warning.starts_with("3 cells") && warning.contains("`spreadsheet`"));
    assert_eq!(write("-5 -1.5e0 'a=b'", ResultsFormat::Csv).1, "");

    let safe = "\u{feff}v|\"'=1+1\"|\"'\t@A1\"|\"'-1+A1\"|-5|\"'+41\"|\"a;=1\"|é|";
    assert_eq!(
        write(values, ResultsFormat::Spreadsheet),
        (safe.to_owned(), String::new())
    );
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
