//! RDF/XML, as old and new editors write it.

use minerva_rdf::{Dataset, Format, Input};

use crate::support::*;

pub fn document(dtd: &str, body: &str) -> String {
    format!(
        "<!DOCTYPE rdf:RDF [{dtd}]><rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#' \
         xmlns='http://e/#' xml:base='http://e/'>\n{body}\n</rdf:RDF>"
    )
}

#[track_caller]
fn assert_reads_as(xml: &str, turtle: &str) -> Dataset {
    let prefixes = "PREFIX : <http://e/#> PREFIX rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> \
                    PREFIX owl: <http://www.w3.org/2002/07/owl#> ";
    let dataset = load("a.rdf", xml).unwrap();
    let expected = load("a.ttl", &format!("{prefixes}{turtle}")).unwrap();
    assert!(
        shape(&dataset) == shape(&expected),
        "{:#?}",
        lines(&dataset)
    );
    dataset
}

const EVERY_FORM: &str = "
<A rdf:ID='s' xmlns:e='&e;' e:n='1' xml:lang='EN'><!-- note --><?pi?>
  <t> a<![CDATA[<b>]]>&#233;&amp;\r\n</t> <e xml:lang=''/> <d rdf:datatype='&e;D'>2</d>
  <r rdf:resource='#o' rdf:ID='said'/> <rdf:li rdf:nodeID='x.'/>
  <b rdf:parseType='Resource'><rdf:li><B rdf:nodeID='x.'/></rdf:li></b>
  <c rdf:parseType='Collection'><rdf:Description rdf:about='#i'/><B/></c>
  <x rdf:parseType='Literal'><i b='1' a='2'/>&lt;</x>
</A >";

#[test]
fn every_form_of_the_grammar_is_read() {
    assert_reads_as(
        &document("<!ENTITY e 'http://e/#'>", EVERY_FORM),
        r#":s a :A ; :n '1'@en ; :t ' a<b>é&\n'@en ; :e '' ; :d '2'^^:D ; :r :o ; rdf:_1 _:x ;
           :b [ rdf:_1 _:x ] ; :c ( :i [ a :B ] ) ;
           :x '<i xmlns="http://e/#" a="2" b="1"></i>&lt;'^^rdf:XMLLiteral .
           _:x a :B . :said a rdf:Statement ; rdf:subject :s ; rdf:predicate :r ; rdf:object :o ."#,
    );
}

#[test]
fn markup_can_straddle_the_reading_window_anywhere() {
    let xml = document("<!ENTITY e 'http://e/#'>", EVERY_FORM);
    let expected = lines(&load("a.rdf", &xml).unwrap());
    let options = options(|options| options.format = Some(Format::RdfXml));
    for inside in 0..xml.len() {
        let text = format!("<!--{}-->{xml}", "x".repeat((64 << 10) - 7 - inside));
        let dataset = load_inputs(&[Input::text("a.rdf", text)], &options).unwrap();
        assert_eq!(lines(&dataset), expected, "{inside} bytes inside");
    }
}

#[test]
fn a_document_that_is_cut_short_anywhere_is_an_error() {
    let xml = document("<!ENTITY e 'http://e/#'>", EVERY_FORM);
    for length in 1..xml.len() {
        assert!(load("a.rdf", &xml[..length]).is_err(), "{length} bytes");
    }
}

#[test]
fn entities_take_either_quote_and_can_nest() {
    let dtd = r#"<!-- it's ]> --><!ENTITY b "&a;&#35;"> <!ENTITY a 'http://e/'> <!ELEMENT A ANY>"#;
    assert_reads_as(&document(dtd, "<A rdf:about='&b;s'/>"), ":s a :A .");
}

#[test]
fn an_external_entity_is_never_read() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let dtd = format!("<!ENTITY x SYSTEM 'file://{}'>", file.path().display());
    let message = error("a.rdf", &document(&dtd, "<A><p>&x;</p></A>"));
    assert!(
        message.starts_with("a.rdf:2:7: the entity `x` is external"),
        "{message}"
    );
}

#[test]
fn names_that_break_the_rules_but_are_clear_get_a_warning() {
    let body = "<A rdf:ID='1.0'/><A rdf:about='#a b' note='x'><p xml:lang='en_GB'>c</p></A>";
    let turtle = "<http://e/#1.0> a :A . <http://e/#a%20b> a :A ; :p 'c'@en-gb .";
    assert_eq!(
        assert_reads_as(&document("", body), turtle).warnings.len(),
        4
    );
}

#[test]
fn daml_is_read_as_owl() {
    let body = "<d:Class rdf:ID='A' xmlns:d='http://www.daml.org/2001/03/daml+oil#'>
        <d:intersectionOf rdf:parseType='daml:collection'><d:Restriction>
          <d:hasClass rdf:resource='#B'/>
          <d:cardinality rdf:datatype='http://www.w3.org/2000/10/XMLSchema#integer'>1</d:cardinality>
        </d:Restriction></d:intersectionOf><d:type rdf:resource='#M'/></d:Class>";
    assert_reads_as(
        &document("", body),
        ":A a owl:Class, :M ;
            owl:intersectionOf ([ a owl:Restriction ; owl:someValuesFrom :B ; owl:cardinality 1 ]) .",
    );
}

#[test]
fn a_mistake_is_named_with_its_place() {
    for (body, expected) in [
        ("<A></B>", "2:4: expected `</A>`, but found `</B>`"),
        ("<ub:A/>", "2:2: the prefix `ub:` is not declared"),
        ("<A><p>a & b</p></A>", "2:9: this `&` starts no reference"),
        (
            "<A><p><B/><B/></p></A>",
            "2:11: this element is in a property that already has its value",
        ),
        (
            "<A><p>a<B/></p></A>",
            "2:8: this element is in a property whose value is text",
        ),
        (
            "<A><p rdf:resource='x'>a</p></A>",
            "2:24: the text `a` is not the value of a property",
        ),
        ("<A p='1' p='2'/>", "2:1: the attribute `p` is given twice"),
    ] {
        let message = error("a.rdf", &document("", body));
        assert!(
            message.starts_with(&format!("a.rdf:{expected}")),
            "{message}"
        );
    }
}

#[test]
fn a_web_page_saved_as_an_ontology_is_refused() {
    let message = error(
        "a.owl",
        "<!DOCTYPE html>\n<html><body>Not found</body></html>",
    );
    assert!(
        message.starts_with("a.owl:2:1: this XML is not RDF"),
        "{message}"
    );
}

fn titled(attributes: &str) -> String {
    format!(
        "<rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#' xmlns='urn:'>\n\
         <rdf:Description rdf:about=\"urn:s\" xml:lang=\"de\"><p {attributes}>a</p></rdf:Description></rdf:RDF>"
    )
}

#[test]
fn only_the_datatype_of_tagged_strings_keeps_the_language() {
    let tagged = "rdf:datatype=\"http://www.w3.org/1999/02/22-rdf-syntax-ns#langString\"";
    for (attributes, object) in [
        (tagged.to_owned(), "\"a\"@de"),
        (format!("{tagged} xml:lang='fr'"), "\"a\"@fr"),
        ("rdf:datatype='urn:d'".to_owned(), "\"a\"^^<urn:d>"),
    ] {
        let dataset = load("a.rdf", &titled(&attributes)).unwrap();
        assert_eq!(lines(&dataset), [format!("<urn:s> <urn:p> {object}")]);
    }
}

#[test]
fn a_malformed_language_tag_is_for_private_use_unless_reading_is_strict() {
    let strict = crate::support::options(|options| options.strict = true);
    for (written, read) in [
        ("en.1", "x-en-2e-1"),
        ("en-", "x-en-2d"),
        ("Français", "x-fran-e7-ais"),
        ("123456789", "x-12345678-9"),
    ] {
        let json =
            format!(r#"{{"@id": "urn:s", "urn:p": {{"@value": "a", "@language": "{written}"}}}}"#);
        for (name, text) in [
            ("a.rdf", titled(&format!("xml:lang='{written}'"))),
            ("a.jsonld", json),
        ] {
            let dataset = load(name, &text).unwrap();
            assert_eq!(lines(&dataset), [format!("<urn:s> <urn:p> \"a\"@{read}")]);
            assert_eq!(dataset.warnings.len(), 1);
            let error = crate::support::load_file(name, text.as_bytes(), &strict).unwrap_err();
            assert!(error.message.ends_with("is not a language tag"), "{error}");
        }
    }
}
