//! The writers.

use minerva_rdf::Format;

use crate::support::*;

const AWKWARD: &str = r#"
@prefix : <http://example.org/> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .
:s a :C, [], "text" ; <http://example.org/a&b/1st> <http://example.org/end.>, :é ;
   :p " <&> \" \\ \r\n\t😀", "", "x"@en-GB, "\"^^<urn:x>", 1, 1.5, 1e0, true,
      "01"^^xsd:integer, "1"^^xsd:decimal, "1."^^xsd:decimal, "1"^^xsd:boolean, ""^^xsd:integer ;
   :list ( 1 ( ) ( [ :p 2 ] ) ), [ rdf:first 1 ; rdf:rest rdf:nil ; :p 3 ] ; :shared _:x, ( _:x ) .
_:loop :p [ :p _:loop ] . _:ring rdf:first 1 ; rdf:rest [ rdf:first 2 ; rdf:rest _:ring ] .
"#;

#[test]
fn what_is_written_reads_back_the_same_in_every_syntax() {
    for text in [AWKWARD, ""] {
        let dataset = load("a.ttl", text).unwrap();
        for format in Format::ALL {
            let output = written(&dataset, format).unwrap();
            let again = load(&format!("a.{}", format.extension()), &output).unwrap();
            assert!(shape(&again) == shape(&dataset), "{format}:\n{output}");
        }
    }
}

#[test]
fn oxttl_reads_our_turtle_as_our_n_triples() {
    let dataset = load("a.ttl", AWKWARD).unwrap();
    let turtle = written(&dataset, Format::Turtle).unwrap();
    let triples = oxttl::TurtleParser::new().for_slice(&turtle);
    let read: String = triples
        .map(|triple| format!("{} .\n", triple.unwrap()))
        .collect();
    let expected = oxttl_shape(written(&dataset, Format::NTriples).unwrap().as_bytes()).unwrap();
    assert_eq!(oxttl_shape(read.as_bytes()), Some(expected));
}

#[test]
fn turtle_is_grouped_nested_and_uses_the_prefixes_of_the_input() {
    let expected = "\
@prefix ex: <http://example.org/> .
@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .

ex:ann a ex:Chair ;
    ex:knows ex:bob,
        [
            ex:age 3
        ] ;
    ex:likes ( ex:tea \"cake\"@en ) .
";
    let dataset = load("a.ttl", &format!("@prefix unused: <urn:u> . {expected}")).unwrap();
    assert_eq!(written(&dataset, Format::Turtle).unwrap(), expected);
}

#[test]
fn rdf_xml_refuses_what_it_cannot_express() {
    for text in ["<urn:s> <urn:x/1> 1 .", "<urn:s> <urn:p> '\\u0001' ."] {
        let error = written(&load("a.ttl", text).unwrap(), Format::RdfXml).unwrap_err();
        assert!(
            error.to_string().starts_with("RDF/XML cannot express"),
            "{error}"
        );
    }
}

#[test]
fn a_large_graph_is_written_the_same_on_any_number_of_threads() {
    let random = &mut fastrand::Rng::with_seed(3);
    let mut text = "@prefix : <urn:e:> .\n".to_owned();
    for _ in 0..12_000 {
        let [subject, object] = [(); 2].map(|()| match random.u8(..3) {
            0 => format!(":n{}", random.u16(..900)),
            _ => format!("_:n{}", random.u16(..6_000)),
        });
        text += &format!("{subject} :p{} {object} .\n", random.u8(..40));
    }
    let dataset = load("a.ttl", &text).unwrap();
    for format in [
        Format::NTriples,
        Format::Turtle,
        Format::RdfXml,
        Format::JsonLd,
    ] {
        let output = on_threads(3, || written(&dataset, format).unwrap());
        assert!(output == on_threads(1, || written(&dataset, format).unwrap()));
        let again = load("a", &output).unwrap();
        assert_eq!(again.graph.len(), dataset.graph.len(), "{format}");
        assert_eq!(again.dictionary.len(), dataset.dictionary.len(), "{format}");
    }
}
