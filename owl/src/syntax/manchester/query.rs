//! One class expression, typed by a person who has an ontology loaded.

use horned_owl::model::{ClassExpression, Component};
use minerva_rdf::oxrdf::{NamedNodeRef, TermRef};
use minerva_rdf::vocab::{self, owl, xsd};
use minerva_rdf::{Dictionary, Graph, Prefixes, SyntaxError, TermId, Triple, TripleSink};

use super::expressions::Domain;
use super::{Kinds, Parser};
use crate::syntax::builder::Built;
use crate::syntax::keyword::Keyword;
use crate::syntax::namespaces::Namespaces;
use crate::syntax::scanner::excerpt;
use crate::{Name, Schema};

/// Reads one class expression in Manchester syntax, such as `Person and hasChild min 2`.
///
/// A name without a prefix is the term of the default prefix, or else the only term with that
/// local name. Its literals join the dictionary, so that a rule can derive them.
///
/// # Errors
///
/// If the text is not one class expression, or a name in it is unknown or ambiguous.
pub fn parse_class_expression(
    text: &str,
    prefixes: &Prefixes,
    schema: &Schema,
    dictionary: &mut Dictionary,
) -> Result<ClassExpression<Name>, SyntaxError> {
    let iris = |terms: &[TermId]| {
        terms
            .iter()
            .filter_map(|term| dictionary.iri(*term))
            .map(str::to_owned)
            .collect()
    };
    let lookup = |written: &str, iri| look_up(written, iri, schema, dictionary);
    let mut triples = Triples::default();
    let mut parser = Parser::new(text, Namespaces::with(prefixes, None), &mut triples);
    (parser.lookup, parser.checks_tags) = (&lookup, true);
    parser.kinds = Kinds {
        object_properties: iris(&schema.object_properties),
        data_properties: iris(&schema.data_properties),
        datatypes: iris(&schema.datatypes),
    };

    // The expression goes the way of every other: into an axiom's triples, and through the mapper.
    let mark = parser.builder.mark();
    parser.builder.reserved(owl::NOTHING);
    parser.expression(Domain::Object)?;
    if parser.scanner.peek().is_some() {
        return Err(parser
            .scanner
            .expected("`and`, `or` or the end of the expression"));
    }
    parser.reduce(Keyword::SubClassOf, mark)?;
    let objects = triples.triples.iter().map(|triple| triple.object);
    for literal in objects.filter(|term| triples.dictionary.literal(*term).is_some()) {
        dictionary.intern(triples.dictionary.term(literal).as_ref());
    }
    let graph = Graph::from_triples(triples.triples, &triples.dictionary);
    let mapped = crate::map_with(&graph, &triples.dictionary, &Schema::default())
        .map_err(|error| SyntaxError::new(1, 1, error.to_string()))?;
    match mapped
        .axioms
        .into_iter()
        .next()
        .map(|axiom| axiom.component)
    {
        Some(Component::SubClassOf(axiom)) => Ok(axiom.sup),
        _ => Err(SyntaxError::new(
            1,
            1,
            "the expression has a datatype or a reserved term where none can stand",
        )),
    }
}

fn look_up(
    written: &str,
    iri: Built<String>,
    schema: &Schema,
    dictionary: &Dictionary,
) -> Built<String> {
    if iri
        .as_ref()
        .is_ok_and(|iri| dictionary.find_iri(iri).is_some() || iri.starts_with(xsd::NAMESPACE))
    {
        return iri;
    }
    let unknown = || format!("`{}` does not occur in the input", excerpt(written));
    if written.contains([':', '<']) {
        return iri.and_then(|_| Err(unknown()));
    }
    let matching = |terms: &mut dyn Iterator<Item = TermId>| {
        let iris = terms.filter_map(|term| dictionary.iri(term));
        let mut found: Vec<&str> = iris
            .filter(|iri| {
                iri.strip_suffix(written)
                    .is_some_and(|rest| rest.ends_with(['#', '/', ':']))
            })
            .collect();
        found.sort_unstable();
        found.dedup();
        found
    };
    let signature = [
        &schema.classes,
        &schema.object_properties,
        &schema.data_properties,
        &schema.datatypes,
    ];
    let mut found = matching(&mut signature.into_iter().flatten().copied());
    if found.is_empty() {
        found = matching(&mut (vocab::LEN as u32..dictionary.len() as u32).map(TermId));
    }
    if found.is_empty() {
        found = matching(&mut (0..vocab::LEN as u32).map(TermId));
    }
    match found[..] {
        [] => Err(unknown()),
        [only] => Ok(only.to_owned()),
        [first, second, ..] => Err(format!("`{written}` could be <{first}> or <{second}>")),
    }
}

/// A small graph with its own dictionary.
#[derive(Default)]
struct Triples {
    dictionary: Dictionary,
    triples: Vec<Triple>,
}

impl TripleSink for Triples {
    fn triple(&mut self, subject: TermRef<'_>, predicate: NamedNodeRef<'_>, object: TermRef<'_>) {
        let [subject, predicate, object] =
            [subject, predicate.into(), object].map(|term| self.dictionary.intern(term));
        self.triples.push(Triple {
            subject,
            predicate,
            object,
        });
    }

    fn prefix(&mut self, _: &str, _: &str) {}

    fn line(&mut self, _: u64) {}

    fn warning(&mut self, _: String) {}
}
