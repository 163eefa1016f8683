//! The groups of an aggregate, with their results.
//!
//! Two matches are one if they bind the same individuals and the same values, whatever names and
//! spellings those have. So an individual with two names is counted once.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::ops::ControlFlow::Continue;

use foldhash::{HashMap, HashSet};
use minerva_rdf::TermId;
use minerva_sparql::SetFunction;

use super::matching::{Binding, Matcher, arguments};
use super::relation::Terms;
use crate::user_rules::stratified::{Aggregate, Summary};

/// The keys of some terms, with gaps.
type Key = Vec<Option<TermId>>;

/// The positions of rows, by a key.
type Index = HashMap<Key, Vec<usize>>;

pub(super) struct Groups {
    /// The values of the aggregate's columns. A group has a row for each way of naming it.
    rows: Vec<Vec<TermId>>,
    /// For each choice of known columns, the rows by the keys of those.
    indexes: RefCell<HashMap<Vec<bool>, Index>>,
}

#[derive(Default)]
struct Group {
    names: HashSet<Vec<TermId>>,
    /// Of the matches that are one, that whose text comes first.
    matches: HashMap<Key, Box<Binding>>,
}

impl Matcher<'_, '_, '_> {
    /// One term for each individual and each value.
    fn identity(&self, term: TermId) -> TermId {
        self.terms.key(self.aliases(term).min().unwrap_or(term))
    }

    fn text(&self, terms: &Binding) -> Vec<String> {
        let terms = terms.iter().flatten();
        Vec::from_iter(terms.map(|term| self.terms.calculator.term(*term).to_string()))
    }

    /// As in SPARQL, `COUNT` passes over an error, and any other aggregate then has no result.
    fn summarise(&self, summary: &Summary, group: &Group) -> Option<TermId> {
        let calculator = self.terms.calculator;
        let Some(argument) = &summary.argument else {
            let count = oxrdf::Literal::from(group.matches.len() as i64);
            return Some(calculator.id(count.as_ref().into()));
        };
        let values = (group.matches.values())
            .map(|binding| calculator.value(argument.expression, arguments(argument, binding)));
        let mut values: Vec<TermId> = match summary.function {
            SetFunction::Count => values.flatten().collect(),
            _ => values.collect::<Option<_>>()?,
        };
        values.sort_unstable();
        if summary.distinct {
            values.dedup();
            values.sort_by_cached_key(|value| self.text(&[Some(*value)]));
            let mut seen = HashSet::default();
            values.retain(|value| seen.insert(self.identity(*value)));
        }
        calculator.aggregate(summary.function, &values)
    }
}

impl Groups {
    pub fn new(matcher: &Matcher, aggregate: &Aggregate, variables: usize) -> Self {
        let mut groups = BTreeMap::<Vec<TermId>, Group>::new();
        _ = matcher.solve(
            &aggregate.body,
            &mut vec![None; variables],
            &mut |binding| {
                let name = Vec::from_iter(aggregate.keys().iter().filter_map(|at| binding[*at]));
                let identity = |term: &TermId| matcher.identity(*term);
                let group = groups
                    .entry(name.iter().map(identity).collect())
                    .or_default();
                group.names.insert(name);
                let key = binding.iter().map(|term| term.as_ref().map(identity));
                let kept =
                    (group.matches.entry(key.collect())).or_insert_with(|| (*binding).into());
                if **kept != *binding && matcher.text(binding) < matcher.text(kept) {
                    *kept = (*binding).into();
                }
                Continue(())
            },
        );
        let mut rows = Vec::new();
        for group in groups.values() {
            let results = (aggregate.summaries.iter()).map(|one| matcher.summarise(one, group));
            if let Some(results) = results.collect::<Option<Vec<_>>>() {
                rows.extend(
                    group
                        .names
                        .iter()
                        .map(|name| [&name[..], &results].concat()),
                );
            }
        }
        rows.sort_unstable();
        let indexes = RefCell::default();
        Self { rows, indexes }
    }

    /// The rows that agree with the known ones among the first columns.
    pub fn matching(&self, known: &Binding, terms: &Terms) -> Vec<&[TermId]> {
        let mut indexes = self.indexes.borrow_mut();
        let choice = known.iter().map(Option::is_some).collect();
        let index = indexes.entry(choice).or_insert_with(|| {
            let mut index = Index::default();
            for (at, row) in self.rows.iter().enumerate() {
                let key = (known.iter().zip(row)).map(|(one, term)| one.map(|_| terms.key(*term)));
                index.entry(key.collect()).or_default().push(at);
            }
            index
        });
        let key = Key::from_iter(known.iter().map(|one| one.map(|term| terms.key(term))));
        let rows = index.get(&key).into_iter().flatten();
        rows.map(|at| &self.rows[*at][..]).collect()
    }
}
