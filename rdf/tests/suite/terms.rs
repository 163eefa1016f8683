//! The dictionary, prefixes and IRIs.

use minerva_rdf::vocab::{self, owl, rdf, swrl, xsd};
use minerva_rdf::{Dictionary, Prefixes, TermKind, iri};
use oxrdf::{BlankNode, Literal, NamedNode, Term};

#[test]
fn the_vocabulary_has_the_first_ids() {
    let mut dictionary = Dictionary::new();
    assert_eq!(dictionary.len(), vocab::LEN);
    for (id, namespace, local) in [
        (rdf::TYPE, rdf::NAMESPACE, "type"),
        (owl::SAME_AS, owl::NAMESPACE, "sameAs"),
        (xsd::STRING, xsd::NAMESPACE, "string"),
        (
            swrl::PROPERTY_PREDICATE,
            swrl::NAMESPACE,
            "propertyPredicate",
        ),
    ] {
        assert_eq!(
            dictionary.find_iri(&format!("{namespace}{local}")),
            Some(id)
        );
        assert!(vocab::is_reserved(id));
    }
    assert!(!vocab::is_reserved(dictionary.intern_iri("urn:new")));
}

#[test]
fn a_term_comes_back_as_it_went_in() {
    let mut dictionary = Dictionary::new();
    let datatype = NamedNode::new_unchecked("urn:d");
    let mut terms: Vec<(Term, TermKind)> = vec![
        (datatype.clone().into(), TermKind::Iri),
        (BlankNode::new_unchecked("x").into(), TermKind::Blank),
        (
            Literal::new_typed_literal("\"\\n\n\u{1}é", datatype).into(),
            TermKind::Literal,
        ),
        (
            Literal::new_language_tagged_literal_unchecked("@", "en").into(),
            TermKind::Literal,
        ),
    ];
    terms.extend((0..3000).map(|n| (Literal::from("x".repeat(n)).into(), TermKind::Literal)));
    let ids: Vec<_> = terms
        .iter()
        .map(|(term, _)| dictionary.intern(term.as_ref()))
        .collect();
    for (id, (term, kind)) in ids.into_iter().zip(terms) {
        assert_eq!(
            (dictionary.find(term.as_ref()), dictionary.kind(id)),
            (Some(id), kind)
        );
        assert_eq!(dictionary.term(id), term);
    }
}

#[test]
fn an_iri_is_compacted_only_to_a_valid_name() {
    let mut prefixes = Prefixes::default();
    prefixes.insert("e", "http://e/");
    prefixes.insert("long", "http://e/a");
    for (iri, short) in [
        ("http://e/b", "e:b"),
        ("http://e/ab", "long:b"),
        ("http://e/b.", "<http://e/b.>"),
    ] {
        assert_eq!(prefixes.compact(iri), short);
        assert_eq!(prefixes.expand(short).as_deref(), Some(iri));
    }
    assert_eq!(prefixes.expand("unknown:a"), None);
}

#[test]
fn references_resolve_by_rfc_3986() {
    for (reference, expected) in [
        ("", "http://h/a/b?q"),
        ("#x", "http://h/a/b?q#x"),
        ("?r", "http://h/a/b?r"),
        ("c/./d/..", "http://h/a/c/"),
        ("../../../c?../d", "http://h/c?../d"),
        ("/c", "http://h/c"),
        ("//other/../c", "http://other/c"),
        ("urn:c", "urn:c"),
    ] {
        assert_eq!(iri::resolve("http://h/a/b?q#f", reference), expected);
    }
}
