//! Drops the rules that cannot fire, that nothing needs, or that others make redundant.

use foldhash::{HashMap, HashSet};
use smallvec::{SmallVec, smallvec};

use crate::horn::{Condition, Horn, Rule};
use crate::ids::{Id, Lists, Marks};
use crate::normal::{Atom, NormalForm, Role};
use crate::order::Order;

/// What a rule reads or derives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Symbol {
    Is(Atom),
    IsNot(Atom),
    /// Without its direction.
    Role(Role),
    Different,
}

impl Condition {
    pub(crate) fn symbol(&self) -> Option<Symbol> {
        match *self {
            Self::Is(atom, _) => Some(Symbol::Is(atom)),
            Self::IsNot(atom, _) => Some(Symbol::IsNot(atom)),
            Self::Edge(role, ..) => Some(Symbol::Role(role.forward())),
            Self::Different(..) => Some(Symbol::Different),
            Self::Same(..) | Self::Test(..) | Self::False(_) => None,
        }
    }
}

impl Horn {
    /// None for equality and clashes, which are always needed.
    pub(crate) fn derives(&self) -> Option<Symbol> {
        match self {
            Self::Plain { head, .. } => head.symbol(),
            Self::Transitive(role) => Some(Symbol::Role(*role)),
            Self::Exceeds(atom, _) => Some(Symbol::IsNot(*atom)),
            Self::Functional(..) | Self::Key(_) => None,
        }
    }

    /// Without `⊤`, which always has members.
    pub(crate) fn reads(&self, form: &NormalForm) -> SmallVec<[Symbol; 4]> {
        let role = |role: &Role| Symbol::Role(role.forward());
        let filler = |bound: &crate::normal::Restriction| {
            Symbol::Is(if form.roles.is_data(bound.role) {
                Atom::TOP
            } else {
                bound.filler
            })
        };
        let mut symbols: SmallVec<[Symbol; 4]> = match self {
            Self::Plain { body, .. } => body.iter().filter_map(Condition::symbol).collect(),
            Self::Transitive(transitive) => smallvec![role(transitive)],
            Self::Functional(guard, bound) => {
                smallvec![Symbol::Is(*guard), role(&bound.role), filler(bound)]
            }
            Self::Exceeds(_, bound) => smallvec![role(&bound.role), filler(bound)],
            Self::Key(at) => form.keys[*at]
                .roles
                .iter()
                .map(role)
                .chain([Symbol::Is(form.keys[*at].class)])
                .collect(),
        };
        symbols.retain(|symbol| *symbol != Symbol::Is(Atom::TOP));
        symbols.sort_unstable();
        symbols.dedup();
        symbols
    }
}

/// The symbols that may come to have facts.
pub(crate) struct Live(HashSet<Symbol>);

impl Live {
    /// Drops the rules that cannot fire when only the `given` symbols have facts.
    pub fn keep(
        rules: &mut Vec<Rule>,
        form: &NormalForm,
        given: impl Iterator<Item = Symbol>,
    ) -> Self {
        let mut readers: HashMap<Symbol, Vec<u32>> = HashMap::default();
        let mut waiting = Vec::with_capacity(rules.len());
        let mut pending: Vec<Symbol> = given.chain([Symbol::Is(Atom::TOP)]).collect();
        for (at, rule) in (0..).zip(&*rules) {
            let reads = rule.horn.reads(form);
            waiting.push(reads.len());
            pending.extend(rule.horn.derives().filter(|_| reads.is_empty()));
            reads
                .into_iter()
                .for_each(|symbol| readers.entry(symbol).or_default().push(at));
        }
        let mut live = HashSet::default();
        while let Some(symbol) = pending.pop() {
            if live.insert(symbol) {
                for at in readers
                    .remove(&symbol)
                    .unwrap_or_default()
                    .into_iter()
                    .map(|at| at as usize)
                {
                    waiting[at] -= 1;
                    pending.extend(rules[at].horn.derives().filter(|_| waiting[at] == 0));
                }
            }
        }
        let mut waiting = waiting.into_iter();
        rules.retain(|_| waiting.next() == Some(0));
        Self(live)
    }

    pub fn has(&self, atom: Atom) -> bool {
        self.0.contains(&Symbol::Is(atom))
    }

    pub fn has_role(&self, role: Role) -> bool {
        self.0.contains(&Symbol::Role(role.forward()))
    }
}

/// Keeps the rules that lead to a wanted symbol, to equality or to a clash.
pub(crate) fn keep_needed(
    rules: &mut Vec<Rule>,
    form: &NormalForm,
    is_wanted: impl Fn(Symbol) -> bool,
) {
    let mut writers: HashMap<Symbol, Vec<usize>> = HashMap::default();
    let mut pending = Vec::new();
    for (at, rule) in rules.iter().enumerate() {
        match rule.horn.derives().filter(|symbol| !is_wanted(*symbol)) {
            Some(symbol) => writers.entry(symbol).or_default().push(at),
            None => pending.push(at),
        }
    }
    let mut needed = vec![false; rules.len()];
    while let Some(at) = pending.pop() {
        needed[at] = true;
        pending.extend(
            rules[at]
                .horn
                .reads(form)
                .into_iter()
                .filter_map(|symbol| writers.remove(&symbol))
                .flatten(),
        );
    }
    let mut needed = needed.into_iter();
    rules.retain(|_| needed.next() == Some(true));
}

/// The atoms of `B(x) :- A(x)`.
fn as_inclusion(horn: &Horn) -> Option<(Atom, Atom)> {
    let Horn::Plain {
        head: Condition::Is(sup, x),
        body,
    } = horn
    else {
        return None;
    };
    match body[..] {
        [Condition::Is(sub, y)] if *x == y && matches!(y, crate::horn::Term::Variable(_)) => {
            Some((sub, *sup))
        }
        _ => None,
    }
}

/// The role and the atom of `B(y) :- r(x, y)`.
fn as_range(horn: &Horn) -> Option<(Role, Atom)> {
    use crate::horn::{X, Y};
    let Horn::Plain { head, body } = horn else {
        return None;
    };
    match (head, &body[..]) {
        (Condition::Is(atom, Y), [Condition::Edge(role, X, Y)]) => Some((*role, *atom)),
        (Condition::Is(atom, X), [Condition::Edge(role, X, Y)]) => Some((role.inverse(), *atom)),
        _ => None,
    }
}

/// Drops inclusions that are not direct, and ranges that a wider role or a narrower class gives.
pub(super) fn drop_redundant(rules: &mut Vec<Rule>, form: &NormalForm) {
    let inclusions = rules.iter().filter_map(|rule| as_inclusion(&rule.horn));
    let order = Order::new(
        form.atoms.len(),
        inclusions.map(|(sub, sup)| (sub.index(), sup.index())),
    );
    let ranges = rules
        .iter()
        .enumerate()
        .filter_map(|(at, rule)| as_range(&rule.horn).map(|(role, atom)| (role, (at, atom))));
    let ranges = Lists::new(form.roles.len(), ranges.collect());

    let mut above = Marks::new(order.members.len());
    let mut inclusions = HashSet::default();
    let mut is_redundant = |at: usize, horn: &Horn| {
        if let Some((sub, sup)) = as_inclusion(horn) {
            let (low, high) = (order.rank(sub), order.rank(sup));
            return !inclusions.insert((sub, sup))
                || (low != high && order.parents[low].binary_search(&high).is_err());
        }
        let Some((role, atom)) = as_range(horn) else {
            return false;
        };
        let rank = order.rank(atom);
        form.roles.supers(role).iter().any(|wider| {
            ranges[*wider].iter().any(|&(other, narrower)| {
                above.clear();
                order.mark_ancestors(order.rank(narrower), rank, &mut above);
                let is_equivalent = order.rank(narrower) == rank && form.roles.is_sub(*wider, role);
                above.contains(rank) && (!is_equivalent || other < at)
            })
        })
    };
    let mut positions = 0..;
    rules.retain(|rule| {
        !positions
            .next()
            .is_some_and(|at| is_redundant(at, &rule.horn))
    });
}
