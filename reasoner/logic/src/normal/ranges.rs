//! Makes the values of a property decide which of the ranges that axioms test they are in.
//!
//! Each test is a split `outside ⊔ inside`. Many tests of one property are put in order and united
//! half by half, and a value decides the halves of a union only if it is inside that. So it makes
//! about as many decisions as in a binary search.

use minerva_datatypes::ValueSet;

use super::{Atom, Concept, Kind, Normalizer, Origin, Role, Shape};

/// Up to this many tests are decided one by one.
const MAX_SIDE_BY_SIDE: usize = 4;

/// A range, with the axiom that tests it.
type Test = (Concept, Origin);

impl Normalizer<'_> {
    /// Splits the values that have `chooser` by a range. Returns the atom of those inside.
    pub(super) fn split(&mut self, chooser: Atom, range: Concept) -> Atom {
        let (outside, inside) = (self.implying(!range), self.implying(range));
        self.add_clause(vec![chooser], vec![outside, inside]);
        inside
    }

    /// States the splits for all the tests that have been met.
    pub(super) fn decide_ranges(&mut self) {
        let mut all = std::mem::take(&mut self.tested_ranges);
        all.sort_unstable();
        all.dedup_by_key(|(role, range, _)| (*role, *range));
        for of_role in all.chunk_by(|a, b| a.0 == b.0) {
            // A union of patterns could outgrow its automaton.
            let (mut plain, patterns): (Vec<Test>, Vec<Test>) = (of_role.iter())
                .map(|(_, range, origin)| (*range, *origin))
                .partition(|(range, _)| !self.values(*range).has_patterns());
            plain.sort_by_cached_key(|(range, _)| self.values(*range).samples(1));
            for (range, origin) in [self.unite(of_role[0].0, &plain), patterns].concat() {
                self.origin = origin;
                let chooser = self.form.add_atom(Kind::Helper, None, origin);
                self.add_forall(Atom::TOP, of_role[0].0, chooser);
                self.split(chooser, range);
            }
        }
        self.origin = Origin::NONE;
    }

    /// A few ranges such that a value which has decided them has decided all the tests.
    fn unite(&mut self, role: Role, tests: &[Test]) -> Vec<Test> {
        if tests.len() <= MAX_SIDE_BY_SIDE {
            return tests.to_vec();
        }
        let (left, right) = tests.split_at(tests.len() / 2);
        let parts = [self.unite(role, left), self.unite(role, right)].concat();
        let sets = parts.iter().map(|(range, _)| self.values(*range));
        let union = ValueSet::union_of(&Vec::from_iter(sets));
        self.origin = parts[0].1;
        let id = self.form.add_range(union, None);
        let union = self.form.concepts.intern(Shape::Range(id));
        let inside = self.implying(union);
        for (range, _) in parts {
            let part = self.split(inside, range);
            if let Kind::Range(part) = self.form.kind(part) {
                self.form.unions.insert((role, part), id);
            }
        }
        vec![(union, self.origin)]
    }

    /// The values of a concept that is a range, or the complement of one.
    fn values(&self, range: Concept) -> ValueSet {
        match *self.form.concepts.shape(range) {
            Shape::Range(id) if range.is_negated() => self.form.ranges[id].complement(),
            Shape::Range(id) => self.form.ranges[id].clone(),
            _ => unreachable!("only ranges are tested so"),
        }
    }
}
