//! Matching a triple pattern whose shape is only known from the row.

use minerva_rdf::vocab::rdf;
use minerva_rdf::{TermId, Triple};

use super::{Flow, Machine, Sink, with_node};
use crate::algebra::{ACTIVE_GRAPH, Node};
use crate::terms::UNBOUND;
use crate::view::Order;

impl Machine<'_> {
    pub(super) fn scan(&self, nodes: [Node; 3], row: &mut [TermId], next: Sink<'_>) -> Flow {
        let wanted = nodes.map(|node| self.resolve(node, row));
        self.triples(row[ACTIVE_GRAPH.0], wanted, &mut |triple| {
            with_node(row, nodes[0], triple.subject, |row| {
                with_node(row, nodes[1], triple.predicate, |row| {
                    with_node(row, nodes[2], triple.object, &mut *next)
                })
            })
        })
    }

    /// Visits the triples of a graph that have these terms, where [`UNBOUND`] is any.
    pub fn triples(
        &self,
        graph: TermId,
        wanted: [TermId; 3],
        visit: &mut dyn FnMut(Triple) -> Flow,
    ) -> Flow {
        let ([subject, predicate, object], reader) = (wanted, self.graphs.reader(graph));
        let properties = if predicate == UNBOUND {
            &reader.properties
        } else {
            &wanted[1..2]
        };
        let (mut keys, mut values) = (Vec::new(), Vec::new());
        for &predicate in properties {
            self.budget.spend(0)?;
            let by_class =
                predicate == rdf::TYPE && object != UNBOUND && !self.terms.is_literal(object);
            let forwards = || reader.relation(predicate, Order::BySubject);
            if predicate == rdf::TYPE
                && subject != UNBOUND
                && object == UNBOUND
                && let Some(classes) = reader.search_classes(subject)
            {
                classes.into_iter().try_for_each(|object| {
                    visit(Triple {
                        subject,
                        predicate,
                        object,
                    })
                })?;
            } else if object == UNBOUND {
                let relation = forwards();
                keys.clear();
                match subject {
                    UNBOUND => relation.keys(&mut keys),
                    _ => keys.push(subject),
                }
                for &subject in &keys {
                    relation.values(subject, &mut values);
                    if predicate == rdf::TYPE {
                        // In the order that a search of the classes gives.
                        values.sort();
                    }
                    self.budget.spend(values.len())?;
                    values.iter().try_for_each(|&object| {
                        visit(Triple {
                            subject,
                            predicate,
                            object,
                        })
                    })?;
                }
            } else if subject == UNBOUND {
                if by_class {
                    self.graphs.active(graph).class(object).keys(&mut values);
                } else {
                    reader
                        .relation(predicate, Order::ByObject)
                        .values(object, &mut values);
                }
                self.budget.spend(values.len())?;
                values.iter().try_for_each(|&subject| {
                    visit(Triple {
                        subject,
                        predicate,
                        object,
                    })
                })?;
            } else if by_class {
                if self.graphs.active(graph).class(object).has_key(subject) {
                    visit(Triple {
                        subject,
                        predicate,
                        object,
                    })?;
                }
            } else if forwards().contains(subject, object) {
                visit(Triple {
                    subject,
                    predicate,
                    object,
                })?;
            }
        }
        Ok(())
    }
}
