//! Triples that are legal enough to keep, and do less than their author will expect.

use std::fmt;

use foldhash::{HashMap, HashSet};
use horned_owl::model::{Component, DataRange};
use minerva_datatypes::{LiteralError, Value, ValueSet};
use minerva_rdf::vocab::{self, owl, rdf};
use minerva_rdf::{Dictionary, Graph, Table, TermId, Triple, object_of, row};
use rayon::prelude::*;

use crate::{Name, Schema};

/// All oversights of one kind. None of them makes a result incomplete.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Oversight {
    /// What was found.
    pub kind: OversightKind,
    /// How many triples show it.
    pub count: usize,
    /// The first of them.
    pub example: Triple,
}

/// What an author may have overlooked. It displays as a phrase that says what follows from it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OversightKind {
    /// A literal's text is not in the lexical space of its datatype.
    IllTypedLiteral,
    /// A value is outside a range that reasoning does not check, such as `xsd:date`.
    OutsideUncheckedRange,
    /// `owl:sameAs` relates classes or properties that are not stated to be equivalent.
    SameAsInSchema,
}

impl fmt::Display for OversightKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::IllTypedLiteral => {
                "a literal is not a valid form of its datatype, so nothing is known of its value"
            }
            Self::OutsideUncheckedRange => {
                "a value is outside the range of its property; that is no contradiction only \
                 because the range is not a datatype of OWL 2"
            }
            Self::SameAsInSchema => {
                "owl:sameAs does not make classes or properties equivalent, as \
                 owl:equivalentClass and owl:equivalentProperty do"
            }
        })
    }
}

/// Finds the oversights of a graph, whose schema this is.
pub fn oversights(graph: &Graph, dictionary: &Dictionary, schema: &Schema) -> Vec<Oversight> {
    let found = [
        gather(
            OversightKind::IllTypedLiteral,
            ill_typed(graph, dictionary, schema),
        ),
        gather(
            OversightKind::OutsideUncheckedRange,
            outside_ranges(graph, dictionary, schema),
        ),
        gather(OversightKind::SameAsInSchema, same_in_schema(graph, schema)),
    ];
    found.into_iter().flatten().collect()
}

fn gather(kind: OversightKind, mut triples: impl Iterator<Item = Triple>) -> Option<Oversight> {
    let example = triples.next()?;
    let count = 1 + triples.count();
    Some(Oversight {
        kind,
        count,
        example,
    })
}

fn triples(graph: &Graph, table: Table) -> impl Iterator<Item = Triple> {
    graph.rows(table).iter().map(move |row| table.triple(*row))
}

fn has(sorted: &[TermId], term: TermId) -> bool {
    sorted.binary_search(&term).is_ok()
}

/// The value of a term, if it is a literal.
pub fn literal_value(dictionary: &Dictionary, term: TermId) -> Option<Result<Value, LiteralError>> {
    let literal = dictionary.literal(term)?;
    Some(Value::parse(
        &literal.lexical,
        literal.datatype,
        literal.language,
    ))
}

fn ill_typed<'a>(
    graph: &'a Graph,
    dictionary: &'a Dictionary,
    schema: &'a Schema,
) -> impl Iterator<Item = Triple> {
    let tables = || {
        graph
            .tables()
            .filter(|(table, _)| matches!(table, Table::Value(_)))
    };
    // Each literal is looked at once, and in the order in which the dictionary holds their texts.
    let mut used = vec![0_u64; dictionary.len().div_ceil(64)];
    for term in tables()
        .flat_map(|(_, rows)| rows)
        .map(|row| object_of(*row))
    {
        used[term.index() / 64] |= 1 << (term.0 % 64);
    }
    let words = used.par_iter().enumerate().filter(|(_, word)| **word != 0);
    let literals = words.flat_map_iter(|(at, word)| {
        let bits = (0..64).filter(move |bit| word >> bit & 1 == 1);
        bits.map(move |bit| TermId(64 * at as u32 + bit))
    });
    let bad: Vec<TermId> = literals
        .filter(|term| dictionary.text(*term).ends_with('>'))
        .filter(|term| literal_value(dictionary, *term) == Some(Err(LiteralError::IllTyped)))
        .collect();
    // Comments in XML are seldom canonical, and nothing needs their values.
    let matters = move |triple: &Triple| {
        let datatype = dictionary
            .literal(triple.object)
            .map(|literal| literal.datatype);
        datatype != vocab::iri(rdf::XML_LITERAL) || has(&schema.data_properties, triple.predicate)
    };
    let searched = tables().take(if bad.is_empty() { 0 } else { usize::MAX });
    let all = searched.flat_map(|(table, _)| triples(graph, table));
    all.filter(move |triple| has(&bad, triple.object))
        .filter(matters)
}

/// The values of a datatype or of a union of datatypes, and whether OWL 2 leaves any of them out.
fn values_of(range: &DataRange<Name>) -> Option<(ValueSet, bool)> {
    match range {
        DataRange::Datatype(datatype) => {
            let is_left_out = minerva_datatypes::is_outside_the_map(&datatype.0);
            Some((ValueSet::datatype(&datatype.0)?, is_left_out))
        }
        DataRange::DataUnionOf(parts) => {
            parts
                .iter()
                .try_fold((ValueSet::empty(), false), |(all, any), part| {
                    let (values, is_left_out) = values_of(part)?;
                    Some((all.union(&values), any || is_left_out))
                })
        }
        _ => None,
    }
}

fn outside_ranges(
    graph: &Graph,
    dictionary: &Dictionary,
    schema: &Schema,
) -> impl Iterator<Item = Triple> {
    let (mut ranges, mut below) = (Vec::new(), HashMap::<&str, Vec<&str>>::default());
    for axiom in &schema.axioms {
        match &axiom.component {
            Component::DataPropertyRange(range) => {
                if let Some((values, true)) = values_of(&range.dr) {
                    ranges.push((&*range.dp.0, values));
                }
            }
            Component::SubDataPropertyOf(link) => {
                below.entry(&link.sup.0).or_default().push(&link.sub.0);
            }
            Component::EquivalentDataProperties(all) => {
                for (one, next) in all.0.iter().zip(all.0.iter().cycle().skip(1)) {
                    below.entry(&one.0).or_default().push(&next.0);
                }
            }
            _ => {}
        }
    }
    let mut found = Vec::new();
    for (top, values) in &ranges {
        let (mut pending, mut seen) = (vec![*top], HashSet::from_iter([*top]));
        while let Some(property) = pending.pop() {
            let subs = below.get(property).into_iter().flatten();
            pending.extend(subs.filter(|sub| seen.insert(sub)));
            let Some(table) = dictionary.find_iri(property).map(Table::Value) else {
                continue;
            };
            let outside = graph.rows(table).par_iter().filter(|row| {
                matches!(literal_value(dictionary, object_of(**row)), Some(Ok(value)) if !values.contains(&value))
            });
            found.par_extend(outside.map(|row| table.triple(*row)));
        }
    }
    found.sort_unstable();
    found.dedup();
    found.into_iter()
}

fn same_in_schema(graph: &Graph, schema: &Schema) -> impl Iterator<Item = Triple> {
    let kinds = [
        (&schema.classes, owl::EQUIVALENT_CLASS),
        (&schema.object_properties, owl::EQUIVALENT_PROPERTY),
        (&schema.data_properties, owl::EQUIVALENT_PROPERTY),
    ];
    triples(graph, Table::Link(owl::SAME_AS)).filter(move |triple| {
        let (a, b) = (triple.subject, triple.object);
        a != b
            && kinds.iter().any(|(terms, equivalent)| {
                let stated = graph.rows(Table::Link(*equivalent));
                (has(terms, a) || has(terms, b))
                    && [row(a, b), row(b, a)]
                        .iter()
                        .all(|row| stated.binary_search(row).is_err())
            })
    })
}
