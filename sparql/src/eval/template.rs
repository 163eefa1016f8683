//! Turning solutions into triples: templates and descriptions.

use foldhash::HashSet;
use minerva_rdf::{TermId, TermKind, Triple};

use super::{Flow, Halt, Machine};
use crate::algebra::Slot;
use crate::plan::SelectPlan;
use crate::terms::UNBOUND;

/// Different triples, in the order in which they are first made.
#[derive(Default)]
struct Collector {
    seen: HashSet<Triple>,
    triples: Vec<Triple>,
}

impl Collector {
    fn add(&mut self, machine: &Machine<'_>, triple: Triple) -> Flow {
        if self.seen.insert(triple) {
            self.triples.push(triple);
        }
        machine.budget.hold(self.triples.len())?;
        machine.budget.answer(self.triples.len() as u64)
    }
}

impl<'a> Machine<'a> {
    /// The term at one position of a template. `blank_nodes` are those made for this solution.
    pub fn fill(
        &self,
        slot: Slot,
        columns: &[TermId],
        blank_nodes: &mut Vec<TermId>,
    ) -> Option<TermId> {
        match slot {
            Slot::Column(column) => Some(columns[column?]).filter(|&term| term != UNBOUND),
            Slot::Constant(constant) => Some(self.constant(constant)),
            Slot::Triple(number) => {
                let Triple {
                    subject,
                    predicate,
                    object,
                } = self.instantiate(&self.header.triple_slots[number], columns, blank_nodes)?;
                let term = self
                    .triple_term([subject, predicate, object].map(|part| self.terms.term(part)))?;
                Some(self.terms.id(term.as_ref()))
            }
            Slot::Blank(number) => {
                blank_nodes.resize_with(blank_nodes.len().max(number + 1), || {
                    self.terms.new_blank_node()
                });
                Some(blank_nodes[number])
            }
        }
    }

    /// The triple of a template, unless a variable is unbound or the result is not RDF.
    pub fn instantiate(
        &self,
        slots: &[Slot; 3],
        columns: &[TermId],
        blank_nodes: &mut Vec<TermId>,
    ) -> Option<Triple> {
        let [subject, predicate, object] = slots.map(|slot| self.fill(slot, columns, blank_nodes));
        let subject = subject.filter(|&term| !self.terms.is_literal(term))?;
        let predicate = predicate.filter(|&term| self.terms.kind(term) == TermKind::Iri)?;
        Some(Triple {
            subject,
            predicate,
            object: object?,
        })
    }

    pub fn construct(
        &self,
        plan: &SelectPlan<'a>,
        template: &[[Slot; 3]],
    ) -> Result<Vec<Triple>, Halt> {
        let (mut collector, mut blank_nodes) = (Collector::default(), Vec::new());
        self.select(plan, UNBOUND, &mut |columns| {
            blank_nodes.clear();
            let mut triples = template
                .iter()
                .filter_map(|slots| self.instantiate(slots, columns, &mut blank_nodes));
            triples.try_for_each(|triple| collector.add(self, triple))
        })?;
        Ok(collector.triples)
    }

    /// The triples about each term of each solution, and about the blank nodes that those lead to.
    pub fn describe(&self, plan: &SelectPlan<'a>) -> Result<Vec<Triple>, Halt> {
        let (mut collector, mut described, mut todo) =
            (Collector::default(), HashSet::default(), Vec::new());
        self.select(plan, UNBOUND, &mut |columns| {
            todo.extend(columns.iter().filter(|&&term| term != UNBOUND));
            while let Some(subject) = todo.pop() {
                if described.insert(subject) {
                    self.triples(UNBOUND, [subject, UNBOUND, UNBOUND], &mut |triple| {
                        todo.extend(
                            Some(triple.object)
                                .filter(|&term| self.terms.kind(term) == TermKind::Blank),
                        );
                        collector.add(self, triple)
                    })?;
                }
            }
            Ok(())
        })?;
        Ok(collector.triples)
    }
}
