//! Replaces defined classes by their definitions, where recognising them would take a guess.
//!
//! `A ≡ ∀r.B` makes every node guess whether it is an `A`. If no one asks for the members of `A`,
//! the name can go, and its definition is unfolded only where it is used.

use foldhash::HashMap;
use horned_owl::model::{ClassExpression, Component};
use minerva_owl::Name;
use minerva_rdf::{TermId, vocab};

use super::Ontology;
use super::{Concept, Normalizer, Origin, Shape};

#[derive(Clone, Copy)]
pub(super) enum Definition<'a> {
    Unread(&'a ClassExpression<Name>, Origin),
    /// It is being read, and has met its own class if true.
    Reading(bool),
}

impl<'a> Normalizer<'a> {
    /// Notes the classes that have exactly one definition.
    pub(super) fn collect_definitions(&mut self, ontology: &Ontology<'a>) {
        let mut found: HashMap<TermId, Option<Definition>> = HashMap::default();
        for (origin, axiom) in (0..).map(Origin).zip(&ontology.axioms) {
            if let Component::EquivalentClasses(axiom) = &axiom.component
                && let [ClassExpression::Class(class), definition]
                | [definition, ClassExpression::Class(class)] = &axiom.0[..]
            {
                let class = self.term(&class.0);
                found
                    .entry(class)
                    .and_modify(|known| *known = None)
                    .or_insert(Some(Definition::Unread(definition, origin)));
            }
        }
        self.definitions = found
            .into_iter()
            .filter_map(|(class, definition)| Some((class, definition?)))
            .collect();
    }

    /// The concept that stands for a class.
    pub fn class(&mut self, class: TermId) -> Concept {
        let name = match class {
            vocab::owl::THING => return Concept::TOP,
            vocab::owl::NOTHING => return Concept::BOTTOM,
            _ => self.form.concepts.intern(Shape::Class(class)),
        };
        match self.definitions.get(&class).copied() {
            None => self.form.replaced.get(&class).copied().unwrap_or(name),
            Some(Definition::Reading(_)) => {
                self.definitions.insert(class, Definition::Reading(true));
                name
            }
            Some(Definition::Unread(expression, origin)) => {
                self.definitions.insert(class, Definition::Reading(false));
                let outer = std::mem::replace(&mut self.origin, origin);
                let concept = self.concept(expression);
                let is_cyclic = matches!(
                    self.definitions.remove(&class),
                    Some(Definition::Reading(true))
                );
                let is_replaced = !is_cyclic && self.guard(concept) != concept;
                if is_replaced {
                    // Facts still use the name.
                    self.include(name, concept);
                    self.form.replaced.insert(class, concept);
                }
                self.origin = outer;
                if is_replaced { concept } else { name }
            }
        }
    }
}
