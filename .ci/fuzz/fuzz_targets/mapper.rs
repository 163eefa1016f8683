//! Any graph over the reserved vocabulary and a few other terms maps, or is refused.

#![no_main]

use std::sync::LazyLock;

use minerva_owl::{map, map_with, namespace_mismatch, render};
use minerva_rdf::oxrdf::{BlankNode, Literal, Term};
use minerva_rdf::vocab::{self, owl, rdf};
use minerva_rdf::{Dictionary, Graph, TermId, TermKind, Triple};

static DICTIONARY: LazyLock<Dictionary> = LazyLock::new(|| {
    let mut dictionary = Dictionary::new();
    for number in 0..5 {
        dictionary.intern_iri(&format!("urn:term#{number}"));
        dictionary.intern(
            BlankNode::new_unchecked(format!("b{number}"))
                .as_ref()
                .into(),
        );
    }
    dictionary.intern_iri(rdf::NAMESPACE);
    dictionary.intern_iri(&format!("{}DataProperty", owl::NAMESPACE));
    let tagged = Literal::new_language_tagged_literal_unchecked("a", "en");
    for literal in [1.into(), (-1).into(), true.into(), tagged] {
        dictionary.intern(Term::Literal(literal).as_ref());
    }
    dictionary
});

/// One byte a term. Subjects are mostly the few that are not reserved, so that triples connect.
fn triple([subject, predicate, object]: [u8; 3]) -> Option<Triple> {
    let others = DICTIONARY.len() - vocab::LEN;
    let other = |byte: usize| TermId((vocab::LEN + byte % others) as u32);
    let any = |byte: u8| {
        if usize::from(byte) < vocab::LEN {
            TermId(byte.into())
        } else {
            other(byte.into())
        }
    };
    let (predicate, object) = (any(predicate), any(object));
    let subject = if subject < 192 {
        other(subject.into())
    } else {
        any((subject - 192) * 3)
    };
    (DICTIONARY.kind(subject) != TermKind::Literal && DICTIONARY.kind(predicate) == TermKind::Iri)
        .then_some(Triple {
            subject,
            predicate,
            object,
        })
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let triples = bytes.as_chunks().0.iter().copied().filter_map(triple);
    let graph = Graph::from_triples(triples, &DICTIONARY);
    let Ok(schema) = map(&graph, &DICTIONARY) else {
        return;
    };
    for list in [
        &schema.classes,
        &schema.object_properties,
        &schema.data_properties,
        &schema.annotation_properties,
        &schema.datatypes,
    ] {
        assert!(list.is_sorted_by(|a, b| a < b));
        assert!(
            list.iter()
                .all(|term| DICTIONARY.kind(*term) == TermKind::Iri)
        );
    }
    for axiom in &schema.axioms {
        assert!(!render(&axiom.component, &str::to_owned).is_empty());
    }
    assert_eq!(map(&graph, &DICTIONARY).as_ref(), Ok(&schema));
    let _ = map_with(&graph, &DICTIONARY, &schema);
    let _ = namespace_mismatch(&graph, &DICTIONARY, &schema);
});
