//! Drops the rules that cannot fire, that nothing needs, or that others make redundant.

use foldhash::{HashMap, HashSet};

use crate::horn::{Horn, Rule, Symbol};
use minerva_logic::ids::{Id, Lists, Marks};
use minerva_logic::normal::Condition;
use minerva_logic::normal::{Atom, NormalForm, Role};
use minerva_logic::order::Order;

/// The symbols that may come to have facts.
pub(crate) struct Live(HashSet<Symbol>);

impl Live {
    /// What some rules can derive when only the `given` symbols have facts.
    pub fn new(rules: &[Rule], form: &NormalForm, given: impl Iterator<Item = Symbol>) -> Self {
        let mut readers: HashMap<Symbol, Vec<u32>> = HashMap::default();
        let mut waiting = Vec::with_capacity(rules.len());
        let mut pending: Vec<Symbol> = given.chain([Symbol::Is(Atom::TOP)]).collect();
        for (at, rule) in (0..).zip(rules) {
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
        Self(live)
    }

    /// Drops the rules that cannot fire.
    pub fn keep(&self, rules: &mut Vec<Rule>, form: &NormalForm) {
        rules.retain(|rule| {
            rule.horn
                .reads(form)
                .iter()
                .all(|symbol| self.0.contains(symbol))
        });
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
        [Condition::Is(sub, y)]
            if *x == y && matches!(y, minerva_logic::normal::Term::Variable(_)) =>
        {
            Some((sub, *sup))
        }
        _ => None,
    }
}

/// The role and the atom of `B(y) :- r(x, y)`.
fn as_range(horn: &Horn) -> Option<(Role, Atom)> {
    use minerva_logic::normal::{X, Y};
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
    let ranges = Lists::new(form.roles.count(), ranges.collect());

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
