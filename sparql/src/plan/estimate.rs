//! What the parts of a group are expected to match.

use minerva_rdf::vocab::rdf;

use super::demand::Demand;
use super::search::{Atom, Estimate, Join, Known, Oracle, Progress};
use super::{Leaper, Planner};
use crate::algebra::{Group, Node, Part, Path, Pattern, Rows, VarSet};
use crate::view::Order;

/// The triples that a node is taken to have, and the nodes that a repeated path is taken to reach.
const DEGREE: f64 = 10.0;

impl<'a> Planner<'_, 'a> {
    /// The best order for the parts of a group. `None` if the query was stopped.
    pub(super) fn order(
        &self,
        group: &'a Group,
        known: &Known,
        demand: Option<&Demand>,
    ) -> Option<(Join<'a>, Progress)> {
        let (mut atoms, mut blocks, mut binds) = (Vec::new(), Vec::new(), VarSet::default());
        for part in &group.parts {
            binds.add(&part.possible);
            match self.atom(&part.pattern) {
                Some(atom) => atoms.push(atom),
                None => blocks.push(part),
            }
        }
        let join = Join::new(atoms, blocks, &group.filters, &binds);
        let progress = join.search(known, demand, self)?;
        Some((join, progress))
    }

    fn atom(&self, pattern: &Pattern) -> Option<Atom> {
        let Pattern::Triple([subject, Node::Constant(predicate), object]) = *pattern else {
            return None;
        };
        let (index, property) = (self.index.get(), self.machine.constant(predicate));
        let (var, order, constant) = match (subject, object) {
            (Node::Var(subject), Node::Var(object)) if subject != object => {
                return Some(Atom::Binary(
                    [subject, object],
                    property,
                    index.statistics(property),
                ));
            }
            (Node::Var(var), Node::Constant(constant)) => (var, Order::ByObject, constant),
            // A scan finds the classes of one node without sorting anything.
            (Node::Constant(constant), Node::Var(var)) if property != rdf::TYPE => {
                (var, Order::BySubject, constant)
            }
            _ => return None,
        };
        let key = self.machine.constant(constant);
        if property == rdf::TYPE && order == Order::ByObject && !self.machine.terms.is_literal(key)
        {
            return Some(Atom::Unary(
                var,
                Leaper::Members(key),
                index.class(key).size() as f64,
            ));
        }
        let size = index.property(property, order).count(key) as f64;
        Some(Atom::Unary(
            var,
            Leaper::Values(property, order, Node::Constant(constant)),
            size,
        ))
    }

    fn whole(&self, group: &'a Group, known: &Known) -> Option<Estimate> {
        let passed = known.certain.without(&group.sensitive);
        let (_, progress) = self.order(
            group,
            &Known {
                possible: passed.clone(),
                certain: passed,
            },
            None,
        )?;
        let Estimate { rows, work } = progress.total;
        Some(Estimate {
            rows,
            work: work + rows * DEGREE * group.tail.len() as f64,
        })
    }

    fn pattern(&self, pattern: &'a Pattern, known: &Known) -> Option<Estimate> {
        let has_value = |node: &Node| node.var().is_none_or(|var| known.certain.contains(var));
        let by_ends = |ends: [&Node; 2], all: &dyn Fn() -> f64| match ends.map(has_value) {
            [true, true] => 0.5,
            [true, false] => DEGREE,
            [false, true] => DEGREE * 2.0,
            [false, false] => all(),
        };
        Some(match pattern {
            Pattern::Triple([subject, predicate, object]) => {
                let properties = self.index.get().properties().len().max(1) as f64;
                let rows = by_ends([subject, object], &|| match predicate {
                    Node::Constant(property) => {
                        self.index
                            .get()
                            .statistics(self.machine.constant(*property))
                            .rows
                    }
                    Node::Var(_) => {
                        self.triples()
                            / if has_value(predicate) {
                                properties
                            } else {
                                1.0
                            }
                    }
                });
                Estimate {
                    rows,
                    work: rows
                        + if has_value(predicate) {
                            2.0
                        } else {
                            2.0 * properties
                        },
                }
            }
            Pattern::Path(subject, path, object) => {
                let rows = by_ends([subject, object], &|| self.pairs(path));
                Estimate {
                    rows,
                    work: 4.0 * (rows + DEGREE),
                }
            }
            Pattern::Union(branches) => {
                let mut total = Estimate {
                    rows: 0.0,
                    work: 0.0,
                };
                for branch in branches {
                    let Estimate { rows, work } = self.whole(branch, known)?;
                    total = Estimate {
                        rows: total.rows + rows,
                        work: total.work + work,
                    };
                }
                total
            }
            Pattern::Group(inner) => self.whole(inner, known)?,
            Pattern::Graph(name, inner) => {
                let Estimate { rows, work } = self.within(*name, || self.whole(inner, known))?;
                let graphs = if has_value(name) {
                    1
                } else {
                    self.machine.graphs.count()
                };
                Estimate {
                    rows,
                    work: work + DEGREE * graphs as f64,
                }
            }
            Pattern::Table(_, rows) => {
                let nothing = Known::default();
                let all = match &**rows {
                    Rows::Values(rows) => rows.len() as f64,
                    Rows::Select(select) => {
                        let limit = select.limit.map_or(f64::INFINITY, |limit| limit as f64);
                        self.whole(&select.source, &nothing)?.rows.min(limit)
                    }
                    Rows::Grouped(grouping) if grouping.keys.is_empty() => 1.0,
                    Rows::Grouped(grouping) => {
                        (self.whole(&grouping.source, &nothing)?.rows / DEGREE).max(1.0)
                    }
                };
                let rows = if known.certain.is_empty() {
                    all
                } else {
                    all.min(0.9)
                };
                Estimate {
                    rows,
                    work: 2.0 + rows,
                }
            }
        })
    }

    fn triples(&self) -> f64 {
        let index = self.index.get();
        index
            .properties()
            .into_iter()
            .map(|property| index.statistics(property).rows)
            .sum()
    }

    /// How many pairs a path links.
    fn pairs(&self, path: &Path) -> f64 {
        match path {
            Path::Property { property, .. } => {
                self.index
                    .get()
                    .statistics(self.machine.constant(*property))
                    .rows
            }
            Path::Negated { .. } | Path::Repeat { zero: true, .. } => self.triples(),
            Path::Sequence(paths) | Path::Alternative(paths) => {
                paths.iter().map(|path| self.pairs(path)).sum()
            }
            Path::Repeat { path, .. } => self.pairs(path) * DEGREE,
        }
    }
}

impl<'a> Oracle<'a> for Planner<'_, 'a> {
    /// Remembers its answers, or nested groups would be searched exponentially often.
    fn block(&self, part: &'a Part, known: &Known) -> Option<Estimate> {
        let certain = known.possible.and(&part.possible);
        let key = (std::ptr::from_ref(part), certain.clone());
        if let Some(estimate) = self.estimates.borrow().get(&key) {
            return Some(*estimate);
        }
        let estimate = self.pattern(
            &part.pattern,
            &Known {
                possible: certain.clone(),
                certain,
            },
        )?;
        self.estimates.borrow_mut().insert(key, estimate);
        Some(estimate)
    }

    fn proceed(&self) -> Option<()> {
        self.machine.budget.check().ok()
    }
}
