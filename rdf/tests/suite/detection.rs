//! Telling syntaxes apart, our own and those of other crates.

use minerva_rdf::{ForeignSyntax, Input, SyntaxError, TripleSink};
use oxrdf::{BlankNode, Literal, NamedNodeRef};

use crate::support::*;

#[test]
fn content_overrules_any_extension() {
    for (format, text) in SAMPLES {
        for name in [
            "a", "a.owl", "a.nt", "a.nq", "a.TTL", "a.trig", "a.jsonld", "a.md",
        ] {
            let dataset = load(name, text).unwrap_or_else(|error| panic!("{format}: {error}"));
            assert_eq!(lines(&dataset), [SAMPLE_TRIPLE], "{format} as {name}");
        }
    }
}

#[test]
fn turtle_can_start_like_n_triples() {
    let text = "<urn:a> <urn:b> <urn:c> .\n<urn:a> <urn:b> 1 ;\n <urn:b> 2 .";
    for name in ["a", "a.nt", "a.ttl"] {
        assert_eq!(load(name, text).unwrap().graph.len(), 3, "{name}");
    }
}

#[test]
fn an_unnamed_dump_can_turn_to_quads_late() {
    let text = "<urn:a> <urn:b> <urn:c> .\n".repeat(4000) + "<urn:a> <urn:b> <urn:c> <urn:g> .";
    assert_eq!(load("dump", &text).unwrap().named_graphs.len(), 1);
    assert!(error("dump.nt", &text).starts_with("dump.nt:4001:25: expected `.`"));
}

#[test]
fn a_lenient_load_of_an_unnamed_dump_loses_only_the_bad_line() {
    let text = "<urn:a> <urn:b> <urn:c> .\n<urn:a> <urn:b> <urn:d>\n<urn:a> <urn:b> <urn:e> .";
    let dataset =
        load_inputs(&[Input::text("dump", text)], &options(|o| o.lenient = true)).unwrap();
    assert_eq!(
        lines(&dataset),
        ["<urn:a> <urn:b> <urn:c>", "<urn:a> <urn:b> <urn:e>"]
    );
}

#[test]
fn quads_keep_their_graph_beside_the_union() {
    let dataset = load(
        "a.nq",
        "<urn:a> <urn:b> <urn:c> .\n<urn:a> <urn:b> <urn:d> <urn:g> .",
    )
    .unwrap();
    let name = dataset.dictionary.find_iri("urn:g").unwrap();
    assert_eq!(
        (dataset.graph.len(), dataset.named_graphs[&name].len()),
        (2, 1)
    );
}

/// After a heading, each line is a word that some new blank node says.
struct Words;

impl ForeignSyntax for Words {
    fn name(&self) -> &'static str {
        "words"
    }

    fn extensions(&self) -> &'static [&'static str] {
        &["words"]
    }

    fn recognises(&self, head: &str) -> bool {
        head.starts_with("Words:")
    }

    fn read(
        &self,
        text: &str,
        _: Option<&str>,
        sink: &mut dyn TripleSink,
    ) -> Result<(), SyntaxError> {
        for (line, word) in (1..).zip(text.lines()).skip(1) {
            if word.is_empty() {
                return Err(SyntaxError::new(line, 1, "no word").with_help("say one"));
            }
            sink.line(line);
            let (node, word) = (BlankNode::default(), Literal::new_simple_literal(word));
            sink.triple(
                (&node).into(),
                NamedNodeRef::new_unchecked("urn:says"),
                (&word).into(),
            );
        }
        Ok(())
    }
}

#[test]
fn a_foreign_syntax_is_found_by_content_or_extension_and_is_deterministic() {
    let options = options(|options| options.foreign = &[&Words]);
    for (name, text) in [("a.owl", "Words:\nhi"), ("a.words", "…\nhi")] {
        let dataset = load_inputs(&[Input::text(name, text)], &options).unwrap();
        assert_eq!(lines(&dataset), ["_:b0n1 <urn:says> \"hi\""]);
        assert_eq!(dataset.sources[0].syntax, "words");
        let places = dataset.locate(&Vec::from_iter(dataset.graph.triples()));
        assert_eq!(places[0].as_ref().unwrap().to_string(), format!("{name}:2"));
    }
    let error = load_inputs(&[Input::text("a", "Words:\n\n")], &options).unwrap_err();
    assert_eq!(error.to_string(), "a:2:1: no word\n  help: say one");
}
