//! Property paths.

use foldhash::HashSet;
use minerva_rdf::TermId;

use super::graphs::Reader;
use super::{Flow, Machine, Sink, with_node};
use crate::algebra::{ACTIVE_GRAPH, Constant, Path};
use crate::plan::PathStep;
use crate::terms::UNBOUND;
use crate::view::Order;

/// The last walk, which the next row often repeats.
#[derive(Default)]
pub(crate) struct PathState {
    /// The graph, the start, and whether the walk went backwards.
    walk: Option<(TermId, TermId, bool)>,
    /// Ascending, with a term once for each way to reach it.
    reached: Vec<TermId>,
}

struct Walker<'w, 'a> {
    machine: &'w Machine<'a>,
    reader: &'w Reader<'a>,
    backwards: bool,
}

impl<'a> Machine<'a> {
    pub(super) fn path(&self, step: &PathStep<'a>, row: &mut [TermId], next: Sink<'_>) -> Flow {
        let (graph, state) = (row[ACTIVE_GRAPH.0], &mut *step.state.borrow_mut());
        let [subject, object] = step.ends.map(|end| self.resolve(end, row));
        // From a constant, one walk serves every row.
        let backwards = object != UNBOUND && (subject == UNBOUND || step.ends[1].var().is_none());
        let [near, far] = if backwards {
            [step.ends[1], step.ends[0]]
        } else {
            step.ends
        };
        let walker = Walker {
            machine: self,
            reader: &self.graphs.reader(graph),
            backwards,
        };
        let mut starts = Vec::new();
        match self.resolve(near, row) {
            UNBOUND => {
                walker.push_starts(step.path, &mut starts);
                starts.sort_unstable();
                starts.dedup();
            }
            start if step.checks_nodes && !walker.is_node(start) => {}
            start => starts.push(start),
        }
        for start in starts {
            if state.walk.take() != Some((graph, start, backwards)) {
                state.reached.clear();
                walker.walk(step.path, start, &mut state.reached)?;
                state.reached.sort_unstable();
            }
            state.walk = Some((graph, start, backwards));
            with_node(row, near, start, |row| {
                let (wanted, mut reached) = (self.resolve(far, row), &state.reached[..]);
                if wanted != UNBOUND {
                    reached = &reached[reached.partition_point(|&end| end < wanted)..];
                    reached = &reached[..reached.partition_point(|&end| end == wanted)];
                }
                self.budget.spend(reached.len())?;
                reached
                    .iter()
                    .try_for_each(|&end| with_node(row, far, end, &mut *next))
            })?;
        }
        Ok(())
    }
}

impl Walker<'_, '_> {
    fn order(&self, inverse: bool) -> Order {
        if inverse == self.backwards {
            Order::BySubject
        } else {
            Order::ByObject
        }
    }

    fn allowed(&self, excluded: &[Constant]) -> impl Iterator<Item = TermId> {
        let is_allowed = move |&property: &TermId| {
            excluded
                .iter()
                .all(|&name| self.machine.constant(name) != property)
        };
        self.reader.properties.iter().copied().filter(is_allowed)
    }

    fn is_node(&self, term: TermId) -> bool {
        [Order::BySubject, Order::ByObject]
            .into_iter()
            .any(|order| {
                self.reader
                    .properties
                    .iter()
                    .any(|&property| self.reader.relation(property, order).has_key(term))
            })
    }

    /// Adds at least every node from which the path leads anywhere, going forwards.
    fn push_starts(&self, path: &Path, starts: &mut Vec<TermId>) {
        let mut keys = Vec::new();
        match path {
            _ if path.is_nullable() => {
                let mut objects = Vec::new();
                for &property in &self.reader.properties {
                    let relation = self.reader.relation(property, Order::BySubject);
                    relation.keys(&mut keys);
                    for &subject in &keys {
                        relation.values(subject, &mut objects);
                        starts.extend(objects.iter().chain([&subject]));
                    }
                }
            }
            Path::Property { property, inverse } => {
                self.reader
                    .relation(self.machine.constant(*property), self.order(*inverse))
                    .keys(&mut keys);
                starts.append(&mut keys);
            }
            Path::Negated { excluded, inverse } => {
                for property in self.allowed(excluded) {
                    self.reader
                        .relation(property, self.order(*inverse))
                        .keys(&mut keys);
                    starts.append(&mut keys);
                }
            }
            Path::Sequence(paths) => paths
                .iter()
                .take(1)
                .for_each(|first| self.push_starts(first, starts)),
            Path::Alternative(paths) => {
                paths.iter().for_each(|path| self.push_starts(path, starts))
            }
            Path::Repeat { path, .. } => self.push_starts(path, starts),
        }
    }

    /// Adds the ends of the path from `start`.
    fn walk(&self, path: &Path, start: TermId, ends: &mut Vec<TermId>) -> Flow {
        let mut found = Vec::new();
        match path {
            Path::Property { property, inverse } => {
                self.reader
                    .relation(self.machine.constant(*property), self.order(*inverse))
                    .values(start, &mut found);
            }
            Path::Negated { excluded, inverse } => {
                for property in self.allowed(excluded) {
                    self.reader
                        .relation(property, self.order(*inverse))
                        .values(start, &mut found);
                    ends.append(&mut found);
                }
            }
            Path::Alternative(paths) => paths
                .iter()
                .try_for_each(|path| self.walk(path, start, ends))?,
            Path::Sequence(paths) => {
                found.push(start);
                for at in 0..paths.len() {
                    let path = &paths[if self.backwards {
                        paths.len() - 1 - at
                    } else {
                        at
                    }];
                    std::mem::take(&mut found)
                        .into_iter()
                        .try_for_each(|from| self.walk(path, from, &mut found))?;
                }
            }
            Path::Repeat { path, zero, many } => {
                let (mut seen, mut todo, mut step) = (HashSet::default(), vec![start], Vec::new());
                if *zero {
                    seen.insert(start);
                    found.push(start);
                }
                while let Some(from) = todo.pop() {
                    self.walk(path, from, &mut step)?;
                    for end in step.drain(..).filter(|&end| seen.insert(end)) {
                        found.push(end);
                        todo.extend(many.then_some(end));
                    }
                }
            }
        }
        self.machine.budget.spend(found.len())?;
        ends.append(&mut found);
        self.machine.budget.hold(ends.len())
    }
}
