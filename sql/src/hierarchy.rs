//! Which classes and properties lie below which, as the materialised graph has it.

use foldhash::{HashMap, HashSet};
use minerva_rdf::vocab::{owl, rdfs};
use minerva_rdf::{Table, TermId, object_of, subject_of};

use crate::knowledge::{Entity, Facts, Kind, Knowledge};

/// The properties that state the hierarchies.
pub(crate) const VOCABULARY: [TermId; 4] = [
    rdfs::SUB_CLASS_OF,
    rdfs::SUB_PROPERTY_OF,
    owl::EQUIVALENT_CLASS,
    owl::EQUIVALENT_PROPERTY,
];

/// An entity, or the inverse of a property.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Directed {
    pub entity: Entity,
    pub is_inverse: bool,
}

#[derive(Default)]
pub(crate) struct Hierarchy {
    /// Inclusions between names. The reasoner has closed them, so one step along them is enough.
    closed: HashMap<Entity, Vec<Entity>>,
    /// Inverses, and inclusions of the blank nodes that stand for inverses.
    open: HashMap<Entity, Vec<Directed>>,
}

impl Hierarchy {
    pub fn new(knowledge: &Knowledge) -> Self {
        let mut this = Self::default();
        for graph in knowledge.graphs(Facts::All) {
            let pairs = |property| {
                let rows = graph.rows(Table::Link(property)).iter();
                rows.map(|row| (subject_of(*row), object_of(*row)))
            };
            for (kind, inclusion) in [
                (Kind::Class, rdfs::SUB_CLASS_OF),
                (Kind::Property, rdfs::SUB_PROPERTY_OF),
            ] {
                for (sub, sup) in pairs(inclusion) {
                    if knowledge.is_named(sub) && knowledge.is_named(sup) {
                        let below = this.closed.entry(kind.of(sup)).or_default();
                        below.push(kind.of(sub));
                    } else if kind == Kind::Property {
                        this.include(sub, sup, false);
                    }
                }
            }
            let symmetric = graph.rows(Table::Class(owl::SYMMETRIC_PROPERTY)).iter();
            let symmetric = symmetric.map(|row| (subject_of(*row), subject_of(*row)));
            for (one, other) in pairs(owl::INVERSE_OF).chain(symmetric) {
                this.include(one, other, true);
                this.include(other, one, true);
            }
            for (one, other) in pairs(owl::EQUIVALENT_PROPERTY) {
                if !knowledge.is_named(one) || !knowledge.is_named(other) {
                    this.include(one, other, false);
                    this.include(other, one, false);
                }
            }
        }
        this
    }

    fn include(&mut self, sub: TermId, sup: TermId, is_inverse: bool) {
        let entity = Kind::Property.of(sub);
        let below = self.open.entry(Kind::Property.of(sup)).or_default();
        below.push(Directed { entity, is_inverse });
    }

    /// The entity, and then all that lies below it, each once.
    pub fn below(&self, entity: Entity) -> Vec<Directed> {
        let top = Directed {
            entity,
            is_inverse: false,
        };
        let mut seen: HashSet<Directed> = [top].into_iter().collect();
        // Each with whether it was reached along a closed inclusion.
        let mut found = vec![(top, false)];
        let mut next = 0;
        while let Some(&(Directed { entity, is_inverse }, is_covered)) = found.get(next) {
            next += 1;
            let closed = self.closed.get(&entity).filter(|_| !is_covered);
            let closed = closed.into_iter().flatten();
            let closed = closed.map(|&entity| (Directed { entity, is_inverse }, true));
            let open = self.open.get(&entity).into_iter().flatten().map(|step| {
                let is_inverse = is_inverse != step.is_inverse;
                (
                    Directed {
                        is_inverse,
                        ..*step
                    },
                    false,
                )
            });
            found.extend(closed.chain(open).filter(|(step, _)| seen.insert(*step)));
        }
        found.into_iter().map(|(step, _)| step).collect()
    }
}
