//! The structural transformation, with absorption.
//!
//! A concept can get two names: one that *implies* it, and one that it *implies*. Whatever can be
//! recognised without guessing moves to the left of its clause.

use super::{Atom, Clause, Concept, Forall, Kind, Normalizer, Origin, Restriction, Role, Shape};

/// A longer body is split, as each of its atoms makes all the others be looked for.
const MAX_BODY: usize = 32;

impl Normalizer<'_> {
    /// States `sub ⊑ sup`.
    pub fn include(&mut self, sub: Concept, sup: Concept) {
        for sub in self.form.concepts.disjuncts(sub) {
            for sup in self.form.concepts.conjuncts(sup) {
                match *self.form.concepts.shape(sub) {
                    Shape::Nominal(individual) if !sub.is_negated() => {
                        let atom = self.implying(sup);
                        self.form.assertions.members.push((individual, atom));
                    }
                    _ => {
                        let either = self.form.concepts.or([!sub, sup]);
                        self.require(Vec::new(), either);
                    }
                }
            }
        }
    }

    /// States that the atoms of `body` together imply a concept.
    fn require(&mut self, mut body: Vec<Atom>, concept: Concept) {
        if concept == Concept::TOP {
            return;
        }
        let disjuncts = self.form.concepts.disjuncts(concept);
        let (mut absorbed, mut heads): (Vec<_>, Vec<_>) = disjuncts
            .into_iter()
            .partition(|part| self.guard(!*part) == !*part);
        // Restricting values to a range is cheaper than recognising those outside it.
        if heads.is_empty()
            && let Some(index) = absorbed
                .iter()
                .position(|part| self.tested_range(!*part).is_some())
        {
            heads.push(absorbed.remove(index));
        }
        if let ([], [condition], [head]) = (&body[..], &absorbed[..], &heads[..])
            && matches!(self.form.concepts.shape(*head), Shape::Class(_))
        {
            let head = self.implying(*head);
            return self.recognise(!*condition, head);
        }
        if heads.len() > 1 {
            for &head in &heads {
                let guard = self.guard(!head);
                absorbed.extend(self.form.concepts.disjuncts(!guard));
            }
        }
        body.extend(absorbed.into_iter().map(|part| self.implied(!part)));

        if let [head] = heads[..] {
            match (self.form.concepts.shape(head).clone(), head.is_negated()) {
                (Shape::And(parts), false) => {
                    let trigger = self.conjunction(body);
                    return parts
                        .iter()
                        .for_each(|part| self.require(vec![trigger], *part));
                }
                (Shape::AtLeast(1, role, filler), true) => {
                    let (trigger, target) = (self.conjunction(body), self.implying(!filler));
                    return self.add_forall(trigger, role, target);
                }
                // An at-most restriction on successors only concerns what has some.
                (Shape::AtLeast(_, role, _), true) if body.is_empty() => {
                    let target = self.implying(head);
                    return self.add_forall(Atom::TOP, role.inverse(), target);
                }
                _ => {}
            }
        }
        let head = heads.into_iter().map(|head| self.implying(head)).collect();
        self.add_clause(body, head);
    }

    /// The role and range of `∃role.range`.
    fn tested_range(&self, concept: Concept) -> Option<(Role, Concept)> {
        match *self.form.concepts.shape(concept) {
            Shape::AtLeast(1, role, filler)
                if !concept.is_negated()
                    && matches!(self.form.concepts.shape(filler), Shape::Range(_)) =>
            {
                Some((role, filler))
            }
            _ => None,
        }
    }

    /// A consequence of the concept that can be recognised without guessing; at best, itself.
    pub(super) fn guard(&mut self, concept: Concept) -> Concept {
        match (self.form.concepts.shape(concept), concept.is_negated()) {
            (Shape::Top, _)
            | (
                Shape::Class(_)
                | Shape::Fresh(_)
                | Shape::Nominal(_)
                | Shape::Loop(_)
                | Shape::Opaque(_),
                false,
            ) => {
                return concept;
            }
            (Shape::And(_), _) | (Shape::AtLeast(..), false) => {}
            _ => return Concept::TOP,
        }
        if let Some(guard) = self.names.guards.get(&concept) {
            return *guard;
        }
        let guard = match self.form.concepts.shape(concept).clone() {
            Shape::And(parts) if concept.is_negated() => {
                let guards: Vec<_> = parts.iter().map(|part| self.guard(!*part)).collect();
                self.form.concepts.or(guards)
            }
            Shape::And(parts) => {
                let guards: Vec<_> = parts.iter().map(|part| self.guard(*part)).collect();
                self.form.concepts.and(guards)
            }
            Shape::AtLeast(_, role, filler) if self.tested_range(concept).is_none() => {
                let filler = self.guard(filler);
                self.form.concepts.some(role, filler)
            }
            _ => concept,
        };
        self.names.guards.insert(concept, guard);
        guard
    }

    /// States that a concept, which is its own guard, implies `atom`.
    fn recognise(&mut self, concept: Concept, atom: Atom) {
        match self.form.concepts.shape(concept).clone() {
            Shape::And(parts) if concept.is_negated() => {
                parts.iter().for_each(|part| self.recognise(!*part, atom))
            }
            Shape::And(parts) => {
                let body = parts.iter().map(|part| self.implied(*part)).collect();
                self.add_clause(body, vec![atom]);
            }
            Shape::AtLeast(_, role, filler) => {
                let trigger = self.decided(Atom::TOP, role, filler);
                self.add_forall(trigger, role.inverse(), atom);
            }
            _ => {
                let body = self.implied(concept);
                self.form.add_implication(body, atom, self.origin);
            }
        }
    }

    /// An atom that holds of all `role`-successors of `trigger` that are in `filler`. Where that
    /// takes a guess, only those successors make it.
    fn decided(&mut self, trigger: Atom, role: Role, filler: Concept) -> Atom {
        if self.guard(filler) == filler {
            return self.implied(filler);
        }
        let is_range = matches!(self.form.concepts.shape(filler), Shape::Range(_));
        if is_range && trigger == Atom::TOP {
            self.tested_ranges.push((role, filler, self.origin));
            return self.implying(filler);
        }
        let chooser = self.form.add_atom(Kind::Helper, None, self.origin);
        self.add_forall(trigger, role, chooser);
        if is_range {
            return self.split(chooser, filler);
        }
        let name = self.form.concepts.fresh();
        let atom = self.implying(name);
        self.form.atoms[atom].concept = Some(filler);
        let either = self.form.concepts.or([!filler, name]);
        self.require(vec![chooser], either);
        atom
    }

    /// An atom that holds of everything in the concept.
    pub fn implied(&mut self, concept: Concept) -> Atom {
        match (self.form.concepts.shape(concept), concept.is_negated()) {
            (Shape::Top, _)
            | (Shape::Class(_) | Shape::Fresh(_) | Shape::Opaque(_) | Shape::Nominal(_), false) => {
                return self.name(concept);
            }
            (&Shape::Loop(role), false) => {
                self.must_be_simple.push((role, self.origin));
                return self.name(concept);
            }
            _ => {}
        }
        if let Some(atom) = self.names.implied.get(&concept) {
            return *atom;
        }
        let atom = self.form.add_atom(Kind::Helper, Some(concept), self.origin);
        self.names.implied.insert(concept, atom);
        if self.guard(concept) == concept {
            self.recognise(concept, atom);
        } else {
            let name = self.form.concepts.fresh();
            self.names.implying.insert(name, atom);
            self.include(concept, name);
        }
        atom
    }

    /// An atom whose members are all in the concept.
    pub fn implying(&mut self, concept: Concept) -> Atom {
        self.form.has_nominals |= !concept.is_negated()
            && match self.form.concepts.shape(concept) {
                Shape::Nominal(_) => true,
                Shape::Opaque(term) => self.form.opaque_literals.binary_search(term).is_ok(),
                _ => false,
            };
        self.name(concept)
    }

    fn name(&mut self, concept: Concept) -> Atom {
        match concept {
            Concept::TOP => return Atom::TOP,
            Concept::BOTTOM => return Atom::BOTTOM,
            _ => {}
        }
        if let Some(atom) = self.names.implying.get(&concept) {
            return *atom;
        }
        let atom = self.form.add_atom(Kind::Helper, Some(concept), self.origin);
        self.names.implying.insert(concept, atom);
        let shape = self.form.concepts.shape(concept).clone();
        if let Shape::AtLeast(2.., role, _) = shape
            && (concept.is_negated() || self.origin != Origin::NONE)
        {
            self.must_be_simple.push((role, self.origin));
        }
        self.form.atoms[atom].kind = match (shape, concept.is_negated()) {
            (Shape::Class(class), false) => {
                self.form.classes.insert(class, atom);
                Kind::Class(class)
            }
            (Shape::Opaque(term), false) => {
                self.form.opaque.insert(term, atom);
                Kind::Opaque(term)
            }
            (Shape::Nominal(individual), false) => {
                self.form.assertions.members.push((individual, atom));
                Kind::Nominal(individual)
            }
            (Shape::Fresh(_), false) => Kind::Helper,
            (Shape::Loop(role), false) => Kind::Loop(role),
            (Shape::Range(range), false) => Kind::Range(range),
            (Shape::Range(range), true) => {
                let complement = self.form.ranges[range].complement();
                Kind::Range(self.form.add_range(complement, Some(!concept)))
            }
            (Shape::AtLeast(count, role, filler), false) => Kind::AtLeast(Restriction {
                count,
                role,
                filler: self.implying(filler),
            }),
            (Shape::AtLeast(count @ 2.., role, filler), true) => Kind::AtMost(Restriction {
                count: count - 1,
                role,
                filler: self.decided(atom, role, filler),
            }),
            _ => {
                self.require(vec![atom], concept);
                Kind::Helper
            }
        };
        atom
    }

    /// One atom that follows from all of `body`.
    fn conjunction(&mut self, body: Vec<Atom>) -> Atom {
        match body[..] {
            [] => Atom::TOP,
            [only] => only,
            _ => {
                let parts: Option<Vec<_>> = body
                    .iter()
                    .map(|atom| self.form.atoms[*atom].concept)
                    .collect();
                let concept = parts.map(|parts| self.form.concepts.and(parts));
                let atom = self.form.add_atom(Kind::Helper, concept, self.origin);
                self.add_clause(body, vec![atom]);
                atom
            }
        }
    }

    pub(super) fn add_clause(&mut self, mut body: Vec<Atom>, mut head: Vec<Atom>) {
        while body.len() > MAX_BODY {
            body = Vec::from_iter(
                body.chunks(MAX_BODY)
                    .map(|part| self.conjunction(part.to_vec())),
            );
        }
        for (side, neutral) in [(&mut body, Atom::TOP), (&mut head, Atom::BOTTOM)] {
            side.retain(|atom| *atom != neutral);
            side.sort_unstable();
            side.dedup();
            if side.is_empty() {
                side.push(neutral);
            }
        }
        if !head
            .iter()
            .any(|atom| *atom == Atom::TOP || body.binary_search(atom).is_ok())
        {
            self.form.clauses.push(Clause {
                body: body.into(),
                head: head.into(),
                origin: self.origin,
            });
        }
    }

    pub(super) fn add_forall(&mut self, trigger: Atom, role: Role, target: Atom) {
        if target != Atom::TOP {
            self.form.foralls.push(Forall {
                trigger,
                role,
                target,
                origin: self.origin,
            });
        }
    }
}
