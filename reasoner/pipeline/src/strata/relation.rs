//! The facts that stratified rules match, and what makes two terms one.

use std::cell::{OnceCell, RefCell};
use std::collections::BTreeSet;

use foldhash::HashMap;
use minerva_datatypes::Value;
use minerva_rdf::{Row, TermId, member_row, object_of, row};
use minerva_sparql::Calculator;
use oxrdf::Term;

/// The terms of one evaluation, with one literal for each value.
pub(super) struct Terms<'t, 'c, 'a> {
    pub calculator: &'t Calculator<'c, 'a>,
    keys: RefCell<(HashMap<TermId, TermId>, HashMap<Value, TermId>)>,
}

impl<'t, 'c, 'a> Terms<'t, 'c, 'a> {
    pub fn new(calculator: &'t Calculator<'c, 'a>) -> Self {
        let keys = RefCell::default();
        Self { calculator, keys }
    }

    /// The value of a literal, if it is known.
    pub fn value(&self, term: TermId) -> Option<Value> {
        let Term::Literal(literal) = self.calculator.term(term) else {
            return None;
        };
        let datatype = literal.datatype().as_str();
        Value::parse(literal.value(), datatype, literal.language()).ok()
    }

    /// The first literal met with the value of this one. Any other term is its own key.
    pub fn key(&self, term: TermId) -> TermId {
        if !self.calculator.is_literal(term) {
            return term;
        }
        let (known, by_value) = &mut *self.keys.borrow_mut();
        *known.entry(term).or_insert_with(|| {
            (self.value(term)).map_or(term, |value| *by_value.entry(value).or_insert(term))
        })
    }

    pub fn agree(&self, a: TermId, b: TermId) -> bool {
        a == b || self.key(a) == self.key(b)
    }
}

/// The facts of a predicate, under every alias.
#[derive(Default)]
pub(super) struct Relation {
    rows: BTreeSet<Row>,
    /// Each row after the key of its object, once a rule has looked one up.
    by_object: OnceCell<BTreeSet<(TermId, Row)>>,
}

impl Relation {
    pub fn new(rows: &[Row]) -> Self {
        Self {
            rows: rows.iter().copied().collect(),
            by_object: OnceCell::new(),
        }
    }

    pub fn rows(&self) -> impl Iterator<Item = Row> {
        self.rows.iter().copied()
    }

    pub fn contains(&self, row: Row) -> bool {
        self.rows.contains(&row)
    }

    pub fn about(&self, subject: TermId) -> impl Iterator<Item = Row> {
        let all = member_row(subject)..=row(subject, TermId(u32::MAX));
        self.rows.range(all).copied()
    }

    /// The rows whose object is this individual, or has this value.
    pub fn leading_to(&self, object: TermId, terms: &Terms) -> impl Iterator<Item = Row> + use<'_> {
        let keyed = || self.rows().map(|row| (terms.key(object_of(row)), row));
        let (index, key) = (
            self.by_object.get_or_init(|| keyed().collect()),
            terms.key(object),
        );
        (index.range((key, Row::MIN)..=(key, Row::MAX))).map(|(_, row)| *row)
    }

    pub fn insert(&mut self, row: Row, terms: &Terms) {
        self.rows.insert(row);
        if let Some(index) = self.by_object.get_mut() {
            index.insert((terms.key(object_of(row)), row));
        }
    }
}
