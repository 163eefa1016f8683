//! Properties, their inverses, and the hierarchy that the axioms state.

use foldhash::HashMap;
use minerva_rdf::TermId;

use super::Origin;
use crate::ids::{ById, Id, Marks, id};

/// The closure of the hierarchy is cut off at this many pairs.
const MAX_PAIRS: usize = 30_000_000;

/// Up to this many roles, inclusion is one bit of a matrix.
const MAX_MATRIX_ROLES: usize = 1 << 13;

id! {
    /// A property or its inverse.
    Role: "properties and inverses"
}

impl Role {
    /// The same property in the other direction.
    pub fn inverse(self) -> Self {
        Self(self.0 ^ 1)
    }

    /// Whether it runs against its property.
    pub fn is_inverse(self) -> bool {
        self.0 & 1 == 1
    }

    /// The property, without its direction.
    pub fn forward(self) -> Self {
        Self(self.0 & !1)
    }
}

/// What a property leads to. One IRI can have a role of each sort.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Sort {
    /// Individuals.
    Object,
    /// Data values.
    Data,
}

/// `steps₁ ∘ … ∘ stepsₙ ⊑ implied`, of two steps or more.
#[derive(Clone, Debug)]
pub struct Chain {
    /// The roles of the path.
    pub steps: Vec<Role>,
    /// What relates its ends.
    pub implied: Role,
    /// Its axiom.
    pub origin: Origin,
}

impl Chain {
    /// The same axiom, read backwards.
    pub fn inverse(&self) -> Self {
        let steps = self.steps.iter().rev().map(|step| step.inverse()).collect();
        Self {
            steps,
            implied: self.implied.inverse(),
            origin: self.origin,
        }
    }
}

/// The properties of a normal form, with their axioms.
#[derive(Clone, Default)]
pub struct Roles {
    /// By property; the reasoner's own have no name.
    properties: Vec<(Option<TermId>, Sort)>,
    named: HashMap<(TermId, Sort), Role>,
    /// Each sub-role with a super-role.
    pub inclusions: Vec<(Role, Role, Origin)>,
    /// The chains, transitivity among them.
    pub chains: Vec<Chain>,
    /// The pairs of roles that never run side by side.
    pub disjoint: Vec<(Role, Role, Origin)>,
    /// Filled by [`Roles::close`]: each role's super-roles with itself, ascending.
    supers: ById<Role, Vec<Role>>,
    matrix: Vec<u64>,
    composite: ById<Role, bool>,
}

impl Roles {
    /// The number of roles, inverses included.
    pub fn count(&self) -> usize {
        2 * self.properties.len()
    }

    /// Every role, ascending.
    pub fn all(&self) -> impl Iterator<Item = Role> + use<> {
        (0..self.count()).map(Role::new)
    }

    /// The roles of the input's properties, without inverses.
    pub fn named(&self) -> impl Iterator<Item = (Role, TermId)> {
        self.all()
            .step_by(2)
            .filter_map(|role| Some((role, self.term(role)?)))
    }

    /// A property that the input does not mention.
    pub fn fresh(&mut self, sort: Sort) -> Role {
        self.properties.push((None, sort));
        Role::next(self.count() - 2)
    }

    /// The role of a named property.
    pub fn find(&self, property: TermId, sort: Sort) -> Option<Role> {
        self.named.get(&(property, sort)).copied()
    }

    /// The same, which is added if it is new.
    pub fn intern(&mut self, property: TermId, sort: Sort) -> Role {
        *self.named.entry((property, sort)).or_insert_with(|| {
            self.properties.push((Some(property), sort));
            Role::next(2 * self.properties.len() - 2)
        })
    }

    /// The name of its property, if that has one.
    pub fn term(&self, role: Role) -> Option<TermId> {
        self.properties[role.index() / 2].0
    }

    /// What its property leads to.
    pub fn sort(&self, role: Role) -> Sort {
        self.properties[role.index() / 2].1
    }

    /// Whether its property leads to values.
    pub fn is_data(&self, role: Role) -> bool {
        self.sort(role) == Sort::Data
    }

    /// Closes the hierarchy. Returns false if it was too large to close fully.
    pub fn close(&mut self) -> bool {
        let mut parents: ById<Role, Vec<Role>> = ById::filled(self.count(), Vec::new());
        for &(sub, sup, _) in &self.inclusions {
            parents[sub].push(sup);
            parents[sub.inverse()].push(sup.inverse());
        }
        let mut seen = Marks::new(self.count());
        let mut pairs = 0;
        let supers = self.all().map(|role| {
            seen.clear();
            seen.insert(role);
            let mut supers = vec![role];
            let mut next = 0;
            while next < supers.len() && (next == 0 || pairs < MAX_PAIRS) {
                let more = &parents[supers[next]];
                supers.extend(more.iter().filter(|parent| seen.insert(**parent)));
                next += 1;
            }
            pairs += supers.len();
            supers.sort_unstable();
            supers
        });
        self.supers = supers.collect();

        if self.count() <= MAX_MATRIX_ROLES {
            self.matrix = vec![0; self.count().pow(2).div_ceil(64)];
            for (sub, supers) in self.supers.entries() {
                for bit in supers
                    .iter()
                    .map(|sup| sub.index() * 2 * self.properties.len() + sup.index())
                {
                    self.matrix[bit / 64] |= 1 << (bit % 64);
                }
            }
        }
        self.composite = ById::filled(self.count(), false);
        for sup in self
            .chains
            .iter()
            .flat_map(|chain| &self.supers[chain.implied])
        {
            self.composite[*sup] = true;
            self.composite[sup.inverse()] = true;
        }
        pairs < MAX_PAIRS
    }

    /// The roles that the stated hierarchy puts above it, with itself, ascending.
    pub fn supers(&self, role: Role) -> &[Role] {
        &self.supers[role]
    }

    /// Whether the stated hierarchy has `sub ⊑ sup`.
    #[inline]
    pub fn is_sub(&self, sub: Role, sup: Role) -> bool {
        let bit = sub.index() * self.count() + sup.index();
        match self.matrix.get(bit / 64) {
            Some(word) => word >> (bit % 64) & 1 == 1,
            None => self.supers[sub].binary_search(&sup).is_ok(),
        }
    }

    pub(crate) fn are_equivalent(&self, a: Role, b: Role) -> bool {
        self.is_sub(a, b) && self.is_sub(b, a)
    }

    /// The first role that is equivalent to this one.
    pub fn canonical(&self, role: Role) -> Role {
        self.supers[role]
            .iter()
            .copied()
            .find(|sup| self.is_sub(*sup, role))
            .unwrap_or(role)
    }

    /// Whether no chain, and no transitivity, implies the role.
    pub fn is_simple(&self, role: Role) -> bool {
        !self.composite[role]
    }

    /// Whether a chain says just that its role is transitive.
    pub fn is_transitivity(&self, chain: &Chain) -> bool {
        chain.steps.len() == 2
            && chain
                .steps
                .iter()
                .all(|step| self.are_equivalent(*step, chain.implied))
    }
}
