//! Recursive rules over binary relations, evaluated as products of Boolean matrices.
//!
//! Such rules find most facts many times over, and a join pays for each time. Here whole sets of
//! neighbours are united, a word at a time.

mod algebra;
mod bits;
mod fixpoint;
mod parts;

use rayon::prelude::*;

use self::algebra::Circuit;
use self::bits::{for_members, len};
use self::parts::Parts;
use crate::store::Store;
use crate::walk::Walk;
use crate::{Predicate, Row, Rule, pair};

/// What a recursive relation is guessed to grow by.
const GROWTH: f64 = 1e6;

/// Whether a rule of a component joins what the component derives in a way that repeats its work.
/// Walks and closures do not.
fn repeats_work(rule: &Rule, is_own: impl Fn(Predicate) -> bool) -> bool {
    let Rule::Join(join) = rule else {
        return false;
    };
    let mut variables = join.body.iter().flat_map(|atom| atom.variables());
    join.body.len() > 1
        && join.body.iter().any(|atom| is_own(atom.predicate()))
        && variables.any(|x| !join.head.variables().contains(&x))
        && Walk::seed(join).is_none()
}

/// The facts, sorted, that the rules of one strongly connected component add to the stores. None if
/// they are better left to joins.
pub(crate) fn saturate(rules: &[&Rule], stores: &[Store]) -> Option<Vec<(Predicate, Vec<Row>)>> {
    let heads = foldhash::HashSet::from_iter(rules.iter().filter_map(|rule| rule.head()));
    let is_own = |predicate| heads.contains(&predicate);
    (rules.iter().any(|rule| repeats_work(rule, is_own))).then_some(())?;
    let size =
        |p: Predicate| (1 + stores[p.index()].len()) as f64 * if is_own(p) { GROWTH } else { 1.0 };
    let circuit = Circuit::new(rules, &size)?;
    let read = Vec::from_iter(circuit.stored().map(|(_, p)| &stores[p.index()]));
    let Parts {
        values,
        ascending,
        facts,
    } = Parts::new(&read);
    let results = (facts.into_par_iter().zip(&values)).map(|(facts, values)| {
        let given = circuit.stored().map(|(at, _)| at).zip(facts);
        fixpoint::run(&circuit, values.len(), given.collect()).ok()
    });
    let results: Vec<_> = results.collect::<Option<_>>()?;
    let read_out = circuit
        .heads
        .par_iter()
        .enumerate()
        .map(|(at, (head, ..))| {
            let set = |(part, x): (u32, u32)| &results[part as usize][at][x as usize][..];
            let mut rows = crate::runs::gather(
                &ascending,
                |(_, place)| len(set(*place)),
                |&(x, place), out| {
                    let (values, mut out) = (&values[place.0 as usize], out.iter_mut());
                    for_members(set(place), |y| {
                        (out.next().into_iter()).for_each(|row| *row = pair(x, values[y as usize]));
                    });
                },
            );
            stores[head.index()].drop_known(&mut rows);
            (*head, rows)
        });
    Some(read_out.collect())
}
