//! The normal form, looked up by the atom or the role that sets each axiom off.

use std::sync::Mutex;

use foldhash::HashMap;
use minerva_datatypes::ValueSet;

use super::triggers::{Triggers, compared_roles};
use super::{Atom, AtomInfo, ClauseId, Kind, NormalForm, RangeId, Role};
use crate::ids::{ById, Lists};

/// Up to this many universal restrictions of an atom are tried one by one.
const MAX_SCANNED: usize = 32;

/// A finished normal form, with what each atom and role sets off.
pub struct Index {
    /// The axioms.
    pub form: NormalForm,
    /// `A ⊑ B`
    pub implies: Lists<Atom, Atom>,
    /// `A ⊑ B₁ ⊔ … ⊔ Bₘ`
    pub disjunctions: Lists<Atom, ClauseId>,
    /// The disjunctions that have the atom in their head.
    pub(crate) alternatives: Lists<Atom, ClauseId>,
    /// For an existential restriction, the atom that follows from it, where Horn clauses recognise it.
    pub(crate) recognisers: ById<Atom, Option<Atom>>,
    /// Longer bodies, each under its rarest other atom.
    conjunctions: Lists<Atom, (Atom, ClauseId)>,
    /// `A ⊑ ∀r.B`, with the automata, and without the trigger `⊤`.
    pub foralls: Lists<Atom, (Role, Atom)>,
    /// What holds at the end of every edge of a role.
    pub ranges: Lists<Role, Atom>,
    /// What holds of anything that a role relates to itself.
    pub(crate) loops: Lists<Role, Atom>,
    pub(crate) has_loops: bool,
    /// The roles that must not run beside an edge of a role.
    pub disjoint: Lists<Role, Role>,
    /// Whether some number restriction looks for the atom in a neighbour.
    pub(crate) is_filler: ById<Atom, bool>,
    /// Whether an at-most restriction counts the atom.
    pub is_counted: ById<Atom, bool>,
    /// Whether an at-most restriction counts edges of the role.
    pub is_bounded: ById<Role, bool>,
    /// Whether a key or a rule compares successors by the role.
    pub(crate) is_compared: ById<Role, bool>,
    pub(crate) triggers: Triggers,
    /// The values that some ranges were lately found to have in common.
    pub(crate) intersections: Mutex<HashMap<Vec<RangeId>, ValueSet>>,
}

impl Index {
    /// Indexes a finished normal form.
    pub fn new(form: NormalForm) -> Self {
        let (atoms, roles) = (form.atoms.len(), &form.roles);
        let mut uses = ById::<Atom, u32>::filled(atoms, 0);
        form.clauses
            .iter()
            .filter(|clause| clause.body.len() > 1)
            .flat_map(|clause| &clause.body)
            .for_each(|atom| uses[*atom] += 1);

        let (mut implies, mut disjunctions, mut conjunctions) =
            (Vec::new(), Vec::new(), Vec::new());
        for (id, clause) in form.clauses.entries() {
            match (&clause.body[..], &clause.head[..]) {
                ([body], [head]) => implies.push((*body, *head)),
                ([body], _) => disjunctions.push((*body, id)),
                (body, _) => {
                    let mut by_rarity = super::Atoms::from_slice(body);
                    by_rarity.sort_unstable_by_key(|atom| uses[*atom]);
                    conjunctions.push((by_rarity[0], (by_rarity[1], id)));
                    conjunctions.extend(
                        by_rarity[1..]
                            .iter()
                            .map(|atom| (*atom, (by_rarity[0], id))),
                    );
                }
            }
        }

        let disjunctive = form
            .clauses
            .entries()
            .filter(|(_, clause)| clause.head.len() > 1);
        let alternatives =
            disjunctive.flat_map(|(id, clause)| clause.head.iter().map(move |atom| (*atom, id)));

        let (mut foralls, mut ranges) = (Vec::new(), Vec::new());
        for forall in form.foralls.iter().chain(&form.chain_foralls) {
            match forall.trigger {
                Atom::TOP => ranges.push((forall.role, forall.target)),
                trigger => foralls.push((trigger, (forall.role, forall.target))),
            }
        }

        let (mut is_filler, mut is_counted) =
            (ById::filled(atoms, false), ById::filled(atoms, false));
        let (mut loops, mut bounded) = (Vec::new(), Vec::new());
        for (atom, info) in form.atoms.entries() {
            match info.kind {
                Kind::Nominal(_) if form.has_nominals => implies.push((atom, Atom::SHARED)),
                Kind::Loop(role) => loops.extend([(role, atom), (role.inverse(), atom)]),
                Kind::AtLeast(restriction) => is_filler[restriction.filler] = true,
                Kind::AtMost(restriction) => {
                    is_filler[restriction.filler] = true;
                    is_counted[restriction.filler] = restriction.filler != Atom::TOP;
                    bounded.push((restriction.role, ()));
                }
                _ => {}
            }
        }
        is_filler[Atom::SHARED] = true;

        let both_ways = |&(a, b, _): &(Role, Role, _)| {
            [
                (a, b),
                (b, a),
                (a.inverse(), b.inverse()),
                (b.inverse(), a.inverse()),
            ]
        };
        let keyed = form.keys.iter().flat_map(|key| key.roles.iter().copied());
        let keyed = keyed
            .chain(compared_roles(&form))
            .map(|role| (role, ()))
            .collect();
        let recogniser = |info: &AtomInfo| {
            let concept = info
                .concept
                .filter(|_| matches!(info.kind, Kind::AtLeast(_)))?;
            let is_exact = form.names.guards.get(&concept) == Some(&concept);
            form.names
                .implied
                .get(&concept)
                .copied()
                .filter(|_| is_exact)
        };
        let (bounded, keyed) = (inherited(&form, bounded), inherited(&form, keyed));
        Self {
            implies: Lists::new(atoms, implies),
            recognisers: form.atoms.iter().map(recogniser).collect(),
            alternatives: Lists::new(atoms, alternatives.collect()),
            disjunctions: Lists::new(atoms, disjunctions),
            conjunctions: Lists::new(atoms, conjunctions),
            foralls: Lists::new(atoms, foralls),
            ranges: inherited(&form, ranges),
            has_loops: !loops.is_empty(),
            loops: inherited(&form, loops),
            disjoint: inherited(&form, roles.disjoint.iter().flat_map(both_ways).collect()),
            is_filler,
            is_counted,
            is_bounded: roles.all().map(|role| !bounded[role].is_empty()).collect(),
            triggers: Triggers::new(&form),
            intersections: Mutex::default(),
            is_compared: roles.all().map(|role| !keyed[role].is_empty()).collect(),
            form,
        }
    }

    /// What an atom says of the neighbours along an edge of a role.
    #[inline]
    pub(crate) fn passed(&self, atom: Atom, role: Role) -> impl Iterator<Item = Atom> {
        let (all, roles) = (&self.foralls[atom], &self.form.roles);
        // Of many restrictions, those on each super-role are looked up.
        let is_many = all.len() > MAX_SCANNED && 4 * roles.supers(role).len() < all.len();
        let (scanned, supers) = match is_many {
            true => (&[][..], roles.supers(role)),
            false => (all, &[][..]),
        };
        let looked_up = supers.iter().flat_map(move |sup| {
            let from = all.partition_point(|(other, _)| other < sup);
            all[from..]
                .iter()
                .take_while(move |(other, _)| other == sup)
        });
        let matching = scanned
            .iter()
            .filter(move |(sup, _)| roles.is_sub(role, *sup));
        matching.chain(looked_up).map(|(_, target)| *target)
    }

    /// Whether edges of two roles can never run side by side.
    pub(crate) fn are_disjoint(&self, a: Role, b: Role) -> bool {
        (self.disjoint[a].iter()).any(|other| self.form.roles.is_sub(b, *other))
    }

    /// Whether the atom is in the body of a clause beside another.
    pub fn is_conjunct(&self, atom: Atom) -> bool {
        !self.conjunctions[atom].is_empty()
    }

    /// Collects the clauses of two or more body atoms that `atom` completes in a label. It walks
    /// the label or the atom's clauses, whichever is shorter, and returns the steps taken.
    #[inline]
    pub(crate) fn completed_clauses(
        &self,
        atom: Atom,
        label: (usize, impl Iterator<Item = Atom>),
        holds: impl Fn(Atom) -> bool,
        found: &mut Vec<ClauseId>,
    ) -> usize {
        let entries = &self.conjunctions[atom];
        let mut consider = |clause: ClauseId| {
            let body = &self.form.clauses[clause].body;
            if body.len() == 2 || body.iter().all(|atom| holds(*atom)) {
                found.push(clause);
            }
        };
        if entries.len() <= 8 * label.0 {
            entries
                .iter()
                .filter(|(partner, _)| holds(*partner))
                .for_each(|(_, clause)| consider(*clause));
            return entries.len();
        }
        for partner in label.1.filter(|partner| self.is_conjunct(*partner)) {
            let from = entries.partition_point(|(other, _)| *other < partner);
            entries[from..]
                .iter()
                .take_while(|(other, _)| *other == partner)
                .for_each(|(_, clause)| consider(*clause));
        }
        label.0
    }
}

/// For each role, the items of all its super-roles.
pub(super) fn inherited<T: Copy + Ord>(form: &NormalForm, items: Vec<(Role, T)>) -> Lists<Role, T> {
    let roles = &form.roles;
    let own = &Lists::new(roles.count(), items);
    let entries = roles.all().flat_map(|role| {
        roles
            .supers(role)
            .iter()
            .flat_map(move |sup| own[*sup].iter().map(move |item| (role, *item)))
    });
    Lists::new(roles.count(), entries.collect())
}
