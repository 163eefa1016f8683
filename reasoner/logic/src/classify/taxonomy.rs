//! The hierarchy of named classes, or of named properties.

use foldhash::HashMap;
use minerva_rdf::{TermId, vocab};

use super::Subsumers;
use crate::ids::{ById, Id, Marks};
use crate::normal::{Atom, Index, Kind, Role, Sort};
use crate::order::{Order, Rank};

/// Equivalent names, and the groups directly above them.
#[derive(Clone, Debug, Default)]
pub struct Group {
    /// The names.
    pub members: Vec<TermId>,
    /// The positions of those groups.
    pub parents: Vec<usize>,
}

/// Names ordered by subsumption, with direct links only.
#[derive(Clone, Debug)]
pub struct Taxonomy {
    /// Each group comes after its parents. The first is that of the top name, which leads it.
    pub groups: Vec<Group>,
    /// `owl:Nothing`, or the bottom property.
    pub bottom: TermId,
    /// The names that are equivalent to it. They are in no group.
    pub unsatisfiable: Vec<TermId>,
    /// Names that may have further subsumers.
    pub undecided: Vec<TermId>,
}

/// The positions of the top and the bottom name among the items.
const TOP: usize = 0;
const BOTTOM: usize = 1;

impl Taxonomy {
    fn new(
        names: &[TermId],
        above: impl Fn(usize) -> Vec<usize>,
        is_decided: impl Fn(usize) -> bool,
    ) -> Self {
        let of_top = above(TOP);
        let edges = (0..names.len()).flat_map(|item| {
            above(item)
                .into_iter()
                .filter(|other| *other != TOP)
                .map(move |other| (item, other))
        });
        let order = Order::new(
            names.len(),
            edges.chain(of_top.iter().map(|item| (*item, TOP))),
        );

        let name_of = |item: &usize| names[*item];
        let mut top: Vec<usize> = order.members[order.ranks[TOP]].clone();
        top.sort_unstable();
        let groups = vec![Group {
            members: top.iter().map(name_of).collect(),
            parents: Vec::new(),
        }];
        let mut this = Self {
            groups,
            bottom: names[BOTTOM],
            unsatisfiable: Vec::new(),
            undecided: Vec::new(),
        };
        let mut positions = ById::<Rank, Option<usize>>::default();
        let mut open = ById::<Rank, bool>::default();
        for (rank, items) in order.members.entries() {
            let parents: Option<Vec<usize>> = order.parents[rank]
                .iter()
                .map(|parent| positions[*parent])
                .collect();
            let is_open = items.iter().any(|item| !is_decided(*item))
                || order.parents[rank].iter().any(|parent| open[*parent]);
            open.push(is_open);
            let named = items.iter().filter(|item| **item > BOTTOM).map(name_of);
            match parents.filter(|_| rank != order.ranks[BOTTOM]) {
                None => {
                    this.unsatisfiable.extend(named);
                    positions.push(None);
                    continue;
                }
                Some(_) if rank == order.ranks[TOP] => positions.push(Some(0)),
                Some(mut parents) => {
                    parents.retain(|parent| *parent != 0);
                    if parents.is_empty() {
                        parents.push(0);
                    }
                    positions.push(Some(this.groups.len()));
                    this.groups.push(Group {
                        members: named.clone().collect(),
                        parents,
                    });
                }
            }
            if is_open || !is_decided(TOP) {
                this.undecided.extend(named);
            }
        }
        this
    }

    fn of_class_atoms(
        index: &Index,
        subsumers: impl Fn(Atom) -> Vec<Atom>,
        is_decided: impl Fn(Atom) -> bool,
    ) -> Self {
        let ends = [
            (Atom::TOP, vocab::owl::THING),
            (Atom::BOTTOM, vocab::owl::NOTHING),
        ];
        let (atoms, names): (Vec<Atom>, Vec<TermId>) =
            ends.into_iter().chain(index.form.class_atoms()).unzip();
        let mut items = ById::<Atom, Option<u32>>::filled(index.form.atoms.len(), None);
        (0..)
            .zip(&atoms)
            .for_each(|(item, atom)| items[*atom] = Some(item));
        let above = |item: usize| {
            subsumers(atoms[item])
                .into_iter()
                .filter_map(|atom| Some(items[atom]? as usize))
                .collect()
        };
        Self::new(&names, above, |item| is_decided(atoms[item]))
    }

    /// The classes, as the classifier has ordered them.
    pub fn of_classes(subsumers: &Subsumers) -> Self {
        let (index, subjects) = (&subsumers.base.index, &subsumers.base.subjects);
        let is_named =
            |atom: &Atom| *atom == Atom::BOTTOM || matches!(index.form.kind(*atom), Kind::Class(_));
        let named = |atom: Atom| {
            subsumers
                .of(atom)
                .iter()
                .copied()
                .filter(is_named)
                .collect()
        };
        Self::of_class_atoms(index, named, |atom| {
            subjects.binary_search(&atom).is_err() || subsumers.is_decided(atom)
        })
    }

    /// The classes as the Horn clauses order them, with no regard to properties.
    pub fn of_told_classes(index: &Index) -> Self {
        let holds = std::cell::RefCell::new(Marks::new(index.form.atoms.len()));
        let told = |atom: Atom| {
            if atom != Atom::TOP && index.is_plain(atom) {
                return index.implies[atom].to_vec();
            }
            let holds = &mut *holds.borrow_mut();
            holds.clear();
            let mut atoms: Vec<Atom> = [Atom::TOP, atom]
                .into_iter()
                .filter(|atom| holds.insert(*atom))
                .collect();
            index.close_locally(&mut atoms, 0, holds);
            atoms
        };
        Self::of_class_atoms(index, told, |_| true)
    }

    /// The properties of one sort. Without `subsumers`, or without probes, as the axioms state them.
    pub fn of_properties(index: &Index, sort: Sort, subsumers: Option<&Subsumers>) -> Self {
        let (form, mut names) = (
            &index.form,
            match sort {
                Sort::Object => vec![
                    vocab::owl::TOP_OBJECT_PROPERTY,
                    vocab::owl::BOTTOM_OBJECT_PROPERTY,
                ],
                Sort::Data => vec![
                    vocab::owl::TOP_DATA_PROPERTY,
                    vocab::owl::BOTTOM_DATA_PROPERTY,
                ],
            },
        );
        names.extend(
            form.roles
                .named()
                .filter(|(role, name)| form.roles.sort(*role) == sort && !vocab::is_reserved(*name))
                .map(|(_, name)| name),
        );
        let roles: Vec<Option<Role>> = names
            .iter()
            .map(|name| form.roles.find(*name, sort))
            .collect();
        let items: HashMap<Role, usize> = roles
            .iter()
            .enumerate()
            .filter_map(|(item, role)| Some(((*role)?, item)))
            .collect();
        let mut witnessed: HashMap<Atom, usize> = form
            .probes
            .iter()
            .filter_map(|probe| Some((probe.witness, *items.get(&probe.role)?)))
            .collect();
        witnessed.insert(Atom::BOTTOM, BOTTOM);
        let mut subjects = vec![None; form.roles.count()];
        form.probes
            .iter()
            .for_each(|probe| subjects[probe.role.index()] = Some(probe.subject));
        let probed =
            |item: usize| subsumers.zip(subjects[roles[item].filter(|_| item != BOTTOM)?.index()]);

        let universal = || {
            subsumers
                .into_iter()
                .flat_map(|subsumers| &subsumers.universal)
        };
        let above = |item: usize| {
            let told = roles[item]
                .iter()
                .flat_map(|role| form.roles.supers(*role))
                .filter_map(|role| items.get(role));
            let found = probed(item)
                .into_iter()
                .flat_map(|(subsumers, subject)| subsumers.of(subject))
                .filter_map(|atom| witnessed.get(atom));
            let total = universal()
                .filter(|(_, is_proved)| item == TOP && *is_proved)
                .filter_map(|(role, _)| items.get(role));
            told.chain(found).chain(total).copied().collect()
        };
        let is_top_decided = sort == Sort::Data || universal().all(|(_, is_proved)| *is_proved);
        Self::new(&names, above, |item| {
            is_top_decided
                && probed(item).is_none_or(|(subsumers, subject)| subsumers.is_decided(subject))
        })
    }

    /// The closure of the hierarchy has at least this many pairs.
    pub fn least_closure(&self) -> u64 {
        let mut above: Vec<u64> = Vec::with_capacity(self.groups.len());
        for group in &self.groups {
            let longest = group.parents.iter().map(|parent| above[*parent]).max();
            above.push(longest.unwrap_or(0) + group.members.len() as u64);
        }
        above
            .iter()
            .zip(&self.groups)
            .map(|(above, group)| (above - 1) * group.members.len() as u64)
            .sum()
    }

    /// For each group, all the groups above it but the top one.
    pub fn ancestors(&self) -> Vec<Vec<usize>> {
        let mut all: Vec<Vec<usize>> = Vec::with_capacity(self.groups.len());
        for group in &self.groups {
            let parents = group.parents.iter().filter(|parent| **parent != 0);
            let mut above: Vec<usize> = parents
                .flat_map(|parent| all[*parent].iter().chain([parent]))
                .copied()
                .collect();
            above.sort_unstable();
            above.dedup();
            all.push(above);
        }
        all
    }
}
