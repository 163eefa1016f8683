//! The mapping from RDF graphs to OWL 2 axioms, with repairs for input that is nearly OWL 2 DL.
//!
//! [`kinds`] first decides what each property is. Then every main triple becomes axioms, and the
//! blank nodes below it become expressions. Facts are never visited.

mod axioms;
mod classes;
mod kinds;
mod leftovers;
mod properties;
mod ranges;
mod reserved;
mod rules;
mod signature;
mod sorts;
mod terms;
mod view;

use std::collections::BTreeSet;

use foldhash::HashMap;
use horned_owl::model::{Component, IRI};
use minerva_rdf::vocab::{self, owl, rdf, swrl};
use minerva_rdf::{Dictionary, Graph, Table, TermId, TermKind, Triple};

use self::kinds::Properties;
pub use self::reserved::RAISABLE;
pub(crate) use self::reserved::is_annotation_property;
use self::sorts::Sorts;
use self::view::View;
use crate::note::Notes;
use crate::{
    Axiom, MAX_NESTING, MAX_REPEATED_PARTS, Malformed, MappingError, Name, NoteKind, Schema,
};

/// Reads the axioms and the signature of a graph.
///
/// A malformed construct costs the axiom that holds it, and gives a note. What is left is a subset
/// of what was meant, so by monotonicity all that follows from it is entailed.
///
/// It recurses once a level of nesting, so a graph that may nest [`MAX_NESTING`] deep needs a
/// large stack.
///
/// # Errors
///
/// If a construct passes a limit.
pub fn map(graph: &Graph, dictionary: &Dictionary) -> Result<Schema, MappingError> {
    let (view, known) = (View::new(graph, dictionary), Schema::default());
    Mapper::new(&view, &known, Defects::Note).run()
}

/// Like [`map`], for a graph of which nothing may be left out, such as a conclusion.
///
/// `known` may declare its terms, and must share the dictionary. The result lists only the terms
/// that `graph` mentions.
///
/// # Errors
///
/// If a construct is malformed or passes a limit.
pub fn map_with(
    graph: &Graph,
    dictionary: &Dictionary,
    known: &Schema,
) -> Result<Schema, MappingError> {
    Mapper::new(&View::new(graph, dictionary), known, Defects::Refuse).run()
}

/// What is done about a malformed construct.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Defects {
    Note,
    Refuse,
}

/// Why a triple gives no axiom.
#[derive(Clone, Copy, Debug)]
enum Stop {
    /// It holds a malformed construct.
    Malformed(Malformed),
    /// The axiom is left out, with a note.
    Skip(NoteKind),
}

impl From<Malformed> for Stop {
    fn from(cause: Malformed) -> Self {
        Self::Malformed(cause)
    }
}

type Step<T = ()> = Result<T, Stop>;

/// How far the reading of a blank node has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Visit {
    Open,
    Done,
}

struct Mapper<'a> {
    view: &'a View<'a>,
    known: &'a Schema,
    defects: Defects,
    sorts: Sorts<'a>,
    properties: Properties,
    /// The named classes met so far, each with the first triple that used it.
    classes: HashMap<TermId, (IRI<Name>, Triple)>,
    datatypes: HashMap<TermId, Triple>,
    /// The reserved classes whose members matter to some axiom.
    metaclasses: BTreeSet<TermId>,
    iris: HashMap<TermId, IRI<Name>>,
    visits: HashMap<TermId, Visit>,
    /// The terms of the malformed axioms, whose other parts may not have been visited.
    abandoned: Vec<TermId>,
    /// Whether expressions are only being checked, so that each needs one visit.
    checking: bool,
    depth: usize,
    /// How many more parts may be built.
    budget: usize,
    /// The main triple being read.
    current: Triple,
    axioms: Vec<Axiom>,
    notes: Notes,
}

impl<'a> Mapper<'a> {
    fn new(view: &'a View<'a>, known: &'a Schema, defects: Defects) -> Self {
        let mut sorts = Sorts::new(view, known);
        let properties = kinds::infer(view, &mut sorts, known);
        // Without sharing, each part has a triple of its own. A small type may have many members.
        let parts = view.graph.tables().map(|(table, rows)| match table {
            Table::Class(class) if view.kind(class) == TermKind::Blank => 16 * rows.len(),
            Table::Link(id) | Table::Value(id)
                if vocab::is_reserved(id) && !reserved::is_annotation_property(id) =>
            {
                2 * rows.len()
            }
            _ => 0,
        });
        Self {
            view,
            known,
            defects,
            sorts,
            properties,
            classes: HashMap::default(),
            datatypes: HashMap::default(),
            metaclasses: BTreeSet::new(),
            iris: HashMap::default(),
            visits: HashMap::default(),
            abandoned: Vec::new(),
            checking: false,
            depth: 0,
            budget: MAX_REPEATED_PARTS + parts.sum::<usize>(),
            current: Table::Class(rdf::NIL).triple(0),
            axioms: Vec::new(),
            notes: Notes::default(),
        }
    }

    fn run(mut self) -> Result<Schema, MappingError> {
        self.main_triples()?;
        self.types()?;
        self.leftovers()?;
        Ok(self.into_schema())
    }

    fn main_triples(&mut self) -> Result<(), MappingError> {
        let view = self.view;
        for predicate in reserved::AXIOM_PREDICATES {
            self.each(view.triples(predicate), Self::axiom)?;
        }
        for predicate in reserved::CONSTRUCTORS {
            let named = view
                .triples(predicate)
                .filter(|t| view.kind(t.subject) == TermKind::Iri);
            self.each(named, Self::definition)?;
        }
        for class in reserved::OBJECT_CHARACTERISTICS
            .into_iter()
            .chain(reserved::FUNCTIONALITIES)
        {
            self.each(view.members(class), Self::characteristic)?;
        }
        self.each(
            view.triples(owl::MEMBERS)
                .chain(view.triples(owl::DISTINCT_MEMBERS)),
            Self::members,
        )?;
        let untyped = view
            .triples(owl::SOURCE_INDIVIDUAL)
            .filter(|t| !view.is_a(t.subject, owl::NEGATIVE_PROPERTY_ASSERTION));
        self.each(
            view.members(owl::NEGATIVE_PROPERTY_ASSERTION)
                .chain(untyped),
            Self::negative_assertion,
        )?;
        let untyped = view
            .triples(swrl::HEAD)
            .filter(|t| !view.is_a(t.subject, swrl::IMP));
        self.each(view.members(swrl::IMP).chain(untyped), Self::rule)
    }

    /// Reads each triple as the main triple of an axiom.
    fn each(
        &mut self,
        triples: impl IntoIterator<Item = Triple>,
        mut read: impl FnMut(&mut Self, Triple) -> Step,
    ) -> Result<(), MappingError> {
        for triple in triples {
            self.current = triple;
            match read(self, triple) {
                Ok(()) => {}
                Err(Stop::Skip(kind)) => self.note(kind),
                Err(Stop::Malformed(cause))
                    if cause.is_limit() || self.defects == Defects::Refuse =>
                {
                    return Err(MappingError { triple, cause });
                }
                Err(Stop::Malformed(cause)) if self.checking => {
                    self.note(NoteKind::MalformedLeftover(cause));
                }
                Err(Stop::Malformed(cause)) => {
                    self.note(NoteKind::Malformed(cause));
                    self.abandoned.extend([triple.subject, triple.object]);
                }
            }
        }
        Ok(())
    }

    fn emit(&mut self, component: impl Into<Component<Name>>) {
        self.axioms.push(Axiom {
            component: component.into(),
            triple: self.current,
        });
    }

    fn note(&mut self, kind: NoteKind) {
        self.notes.add(kind, self.current);
    }

    fn spend(&mut self, parts: usize) -> Step {
        self.budget = self.budget.checked_sub(parts).ok_or(Malformed::TooLarge)?;
        Ok(())
    }

    /// Reads each item of a list.
    fn list<T>(
        &mut self,
        head: TermId,
        mut read: impl FnMut(&mut Self, TermId) -> Step<T>,
    ) -> Step<Vec<T>> {
        let mut items = Vec::new();
        let end = self.view.list(head, &mut items);
        // A broken list is paid for too, or many axioms could each walk the same one.
        self.spend(items.len())?;
        if end? != rdf::NIL {
            self.note(NoteKind::Misspelling);
        }
        let mut results = Vec::with_capacity(items.len());
        for item in items {
            results.push(read(self, item)?);
        }
        Ok(results)
    }

    /// Reads the definition of a blank node, within the limits and unless it contains itself.
    fn inside<T>(&mut self, node: TermId, read: impl FnOnce(&mut Self) -> Step<T>) -> Step<T> {
        self.spend(1)?;
        if self.depth >= MAX_NESTING {
            return Err(Malformed::TooDeep.into());
        }
        if self.visits.insert(node, Visit::Open) == Some(Visit::Open) {
            return Err(Malformed::CyclicExpression.into());
        }
        self.depth += 1;
        let result = read(self);
        self.depth -= 1;
        self.visits.insert(node, Visit::Done);
        result
    }

    /// Whether the node is only being checked, and has been already.
    fn is_checked(&self, node: TermId) -> bool {
        self.checking && self.visits.get(&node) == Some(&Visit::Done)
    }
}
