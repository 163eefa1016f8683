//! What the mapper makes of a graph.

use std::sync::Arc;

use horned_owl::model::{Component, Rule};
use minerva_rdf::{TermId, Triple};

use crate::{Note, NoteKind};

/// An IRI without its brackets, or the dictionary text of an anonymous individual: `_:label`.
pub type Name = Arc<str>;

/// An axiom and where it came from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Axiom {
    /// The axiom, without its annotations.
    pub component: Component<Name>,
    /// Its main triple.
    pub triple: Triple,
}

/// The axioms and the signature of a graph. Every list of terms ascends strictly.
///
/// Plain facts are not here. They are the graph's tables for the listed classes and properties.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Schema {
    /// Logical axioms, SWRL rules and `SubAnnotationPropertyOf`, in a deterministic order.
    pub axioms: Vec<Axiom>,
    /// Every named class, declared or used, apart from reserved vocabulary.
    pub classes: Vec<TermId>,
    /// Every property that relates individuals, apart from reserved vocabulary.
    pub object_properties: Vec<TermId>,
    /// Every property that gives individuals literal values. It may be an object property too.
    pub data_properties: Vec<TermId>,
    /// Every property whose triples have no logical meaning, apart from reserved vocabulary.
    pub annotation_properties: Vec<TermId>,
    /// Every datatype that is declared, defined or used in an axiom, and not built in.
    pub datatypes: Vec<TermId>,
    /// Everything typed `owl:NamedIndividual` or `owl:Thing`.
    pub individuals: Vec<TermId>,
    /// What was repaired, guessed or not used, one note a kind.
    pub notes: Vec<Note>,
}

impl Schema {
    /// Whether a property's triples are annotations, by a declaration, by its use, or by OWL.
    pub fn is_annotation_property(&self, property: TermId) -> bool {
        crate::mapper::is_annotation_property(property)
            || self.annotation_properties.binary_search(&property).is_ok()
    }

    /// The notes on constructs that are malformed or cannot be run.
    pub fn broken(&self) -> impl Iterator<Item = &Note> {
        use NoteKind::{Malformed, MalformedLeftover, UnusableRule};
        let notes = self.notes.iter();
        notes.filter(|note| {
            matches!(
                note.kind,
                Malformed(_) | MalformedLeftover(_) | UnusableRule
            )
        })
    }

    /// Takes out the rules that `check` refuses, and returns them with its reasons. A note records
    /// that their meaning is lost.
    pub fn set_aside_rules<E>(
        &mut self,
        check: impl Fn(&Rule<Name>) -> Result<(), E>,
    ) -> Vec<(Axiom, E)> {
        let mut reasons = Vec::new();
        let unusable = self.axioms.extract_if(.., |axiom| match &axiom.component {
            Component::Rule(rule) => check(rule).map_err(|why| reasons.push(why)).is_err(),
            _ => false,
        });
        let unusable: Vec<Axiom> = unusable.collect();
        self.notes.extend(unusable.first().map(|first| Note {
            kind: NoteKind::UnusableRule,
            count: unusable.len(),
            example: first.triple,
        }));
        unusable.into_iter().zip(reasons).collect()
    }
}
