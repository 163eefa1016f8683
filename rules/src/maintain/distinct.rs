//! Values that are declared different: counting them, and finding those that were merged.

use super::Stop;
use super::program::Count;
use super::state::{Fact, State};
use crate::plan::Order;
use crate::{Counting, Value, first, pair, second, single};

impl State<'_> {
    /// Whether these very values are declared different.
    fn are_declared(&self, a: Value, b: Value) -> bool {
        let groups = |value| self.program.groups.get(&value);
        let share_group = groups(a).zip(groups(b)).is_some_and(|(of_a, of_b)| {
            if a == b {
                of_a.windows(2).any(|same| same[0] == same[1])
            } else {
                of_a.iter().any(|group| of_b.binary_search(group).is_ok())
            }
        });
        share_group
            || self.program.different.is_some_and(|different| {
                self.holds((different, pair(a, b))) || self.holds((different, pair(b, a)))
            })
    }

    /// A value and those that equal it, ascending.
    fn aliases(&self, value: Value) -> Result<Vec<Value>, Stop> {
        match self.program.same {
            Some(same) => self.around(same, Order::Forward, value),
            None => Ok(vec![value]),
        }
    }

    /// Whether a fact that holds is a contradiction.
    pub fn is_clash(&self, (predicate, row): Fact) -> bool {
        let (program, a, b) = (self.program, first(row), second(row));
        let are_same = || a == b || program.same.is_some_and(|same| self.holds((same, row)));
        program.predicates[predicate.index()].is_clash
            || (Some(predicate) == program.same && self.are_declared(a, b))
            || (Some(predicate) == program.different && are_same())
    }

    /// The counts that a fact bears on, each with its subject.
    pub fn counts_touched(&self, (predicate, row): Fact) -> Result<Vec<(Count, Value)>, Stop> {
        let program = self.program;
        let counted = program.uses[predicate.index()].counted.iter();
        let mut touched: Vec<_> = counted.map(|count| (*count, first(row))).collect();
        if [program.same, program.different].contains(&Some(predicate)) {
            for count in &program.declared_counts {
                let subjects = self.neighbours(count.of, Order::Reverse, first(row))?;
                touched.extend(subjects.into_iter().map(|subject| (*count, subject)));
            }
        }
        Ok(touched)
    }

    /// The fact that a count derives of a subject, if it has enough different successors.
    pub fn counted(&self, count: Count, subject: Value) -> Result<Option<Fact>, Stop> {
        let successors = self.neighbours(count.of, Order::Forward, subject)?;
        let mut is_met = successors.len() >= count.count;
        if is_met && count.counting == Counting::Declared && count.count > 1 {
            let classes = successors.into_iter().map(|value| self.aliases(value));
            let mut classes = classes.collect::<Result<Vec<_>, _>>()?;
            classes.sort_unstable();
            classes.dedup();
            let classes: Vec<&[Value]> = classes.iter().map(Vec::as_slice).collect();
            is_met = self.has_clique(&classes, count.count)?;
        }
        Ok(is_met.then_some((count.head, single(subject))))
    }

    /// Whether `size` of these classes of equal values are pairwise different.
    fn has_clique(&self, classes: &[&[Value]], size: usize) -> Result<bool, Stop> {
        if size <= 1 {
            return Ok(classes.len() >= size);
        }
        for (at, class) in classes
            .iter()
            .enumerate()
            .take((classes.len() + 1).saturating_sub(size))
        {
            let mut rest = Vec::new();
            for other in &classes[at + 1..] {
                self.spend(class.len() * other.len())?;
                if class
                    .iter()
                    .any(|a| other.iter().any(|b| self.are_declared(*a, *b)))
                {
                    rest.push(*other);
                }
            }
            if self.has_clique(&rest, size - 1)? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
