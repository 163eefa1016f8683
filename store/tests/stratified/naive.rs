//! The perfect model of some rules, by the textbook's definition.

use std::collections::{BTreeMap, BTreeSet};

use crate::program::{Fact, Literal, Rule, is_integer};

type Binding = BTreeMap<usize, i64>;

fn with(mut binding: Binding, variable: usize, value: i64) -> Option<Binding> {
    (*binding.entry(variable).or_insert(value) == value).then_some(binding)
}

fn matches(body: &[Literal], facts: &BTreeSet<Fact>, start: Binding) -> BTreeSet<Binding> {
    let extend = |literal: &Literal, binding: Binding| -> Vec<Binding> {
        match *literal {
            Literal::Atom(atom) => (facts.iter().filter(|fact| fact.0 == atom.predicate))
                .filter_map(|&(_, subject, object)| {
                    let binding = with(binding.clone(), atom.subject, subject)?;
                    match atom.object {
                        Some(variable) => with(binding, variable, object),
                        None => Some(binding),
                    }
                })
                .collect(),
            Literal::Not(_, ref body) => Vec::from_iter(
                matches(body, facts, binding.clone())
                    .is_empty()
                    .then_some(binding),
            ),
            Literal::Filter(a, b) => {
                let holds =
                    binding[&a] < binding[&b] || (!is_integer(a) && binding[&a] > binding[&b]);
                Vec::from_iter(holds.then_some(binding))
            }
            Literal::Bind(a, b, sum) => Vec::from_iter(with(
                binding.clone(),
                sum,
                (binding[&a] + binding[&b]).min(5),
            )),
            Literal::Aggregate {
                ref body,
                on,
                function,
                distinct,
                of,
                result,
            } => {
                let group = matches(body, facts, [(on, binding[&on])].into());
                let mut values = Vec::from_iter(group.iter().map(|one| one[&of]));
                values.sort_unstable();
                if distinct {
                    values.dedup();
                }
                let value = values.first().map(|least| match function {
                    "COUNT" => values.len() as i64,
                    "SUM" => values.iter().sum(),
                    "MIN" => *least,
                    _ => values[values.len() - 1],
                });
                Vec::from_iter(value.and_then(|value| with(binding, result, value)))
            }
        }
    };
    body.iter().fold([start].into(), |all, literal| {
        all.into_iter()
            .flat_map(|one| extend(literal, one))
            .collect()
    })
}

/// Each predicate of a body, with how far below the head's stratum its own must be.
fn reads(body: &[Literal], gap: usize) -> Vec<(usize, usize)> {
    let of = |literal: &Literal| match literal {
        Literal::Atom(atom) => vec![(atom.predicate, gap)],
        Literal::Not(_, body) | Literal::Aggregate { body, .. } => reads(body, 1),
        Literal::Filter(..) | Literal::Bind(..) => Vec::new(),
    };
    body.iter().flat_map(of).collect()
}

/// None if the rules have no stratification.
pub fn model(rules: &[Rule], given: &BTreeSet<Fact>) -> Option<BTreeSet<Fact>> {
    let mut strata = [0; 12];
    for _ in 0..200 {
        for rule in rules {
            for (read, gap) in reads(&rule.body, 0) {
                strata[rule.head.predicate] = strata[rule.head.predicate].max(strata[read] + gap);
            }
        }
    }
    strata
        .iter()
        .all(|stratum| *stratum < strata.len())
        .then_some(())?;
    let mut facts = given.clone();
    for stratum in 0..strata.len() {
        let mut before = None;
        while before.replace(facts.len()) != Some(facts.len()) {
            for Rule { head, body, .. } in rules {
                if strata[head.predicate] == stratum {
                    facts.extend(matches(body, &facts, Binding::new()).iter().map(|one| {
                        let object = head.object.map_or(0, |variable| one[&variable]);
                        (head.predicate, one[&head.subject], object)
                    }));
                }
            }
        }
    }
    Some(facts)
}
