//! Finds the closures among a program's joins, so that they get their own algorithms whoever wrote
//! them. The least model stays the same.

use foldhash::{HashMap, HashSet};

use crate::{Atom, Join, Predicate, Rule};

/// What a join with the head `p(x, z)` says.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Shape {
    /// `e(x, z)`
    Copy(Predicate),
    /// `e(z, x)`
    Inverse(Predicate),
    /// `a(x, y), b(y, z)`
    Chain(Predicate, Predicate),
    Other,
}

fn shape(rule: &Rule) -> Shape {
    let Rule::Join(Join {
        head: Atom::Binary(_, x, z),
        body,
        calls,
    }) = rule
    else {
        return Shape::Other;
    };
    let chain = |one, other| match (one, other) {
        (Atom::Binary(a, from, y), Atom::Binary(b, via, to))
            if (from, y, to) == (*x, via, *z) && y != from && y != to =>
        {
            Some(Shape::Chain(a, b))
        }
        _ => None,
    };
    match body[..] {
        _ if x == z || !calls.is_empty() => Shape::Other,
        [Atom::Binary(e, a, b)] if (a, b) == (*x, *z) => Shape::Copy(e),
        [Atom::Binary(e, a, b)] if (b, a) == (*x, *z) => Shape::Inverse(e),
        [a, b] => chain(a, b).or(chain(b, a)).unwrap_or(Shape::Other),
        _ => Shape::Other,
    }
}

/// Whether `p`, which has no facts of its own, only copies some relations and steps along all of
/// them at one end. It is then the transitive closure of their union.
fn is_linear_closure(p: Predicate, shapes: &HashSet<Shape>) -> bool {
    let copied = Vec::from_iter(shapes.iter().filter_map(|shape| match shape {
        Shape::Copy(e) => Some(*e),
        _ => None,
    }));
    let are_steps =
        |step: &dyn Fn(Predicate) -> Shape| copied.iter().all(|e| shapes.contains(&step(*e)));
    shapes.len() == 2 * copied.len()
        && (are_steps(&|e| Shape::Chain(p, e)) || are_steps(&|e| Shape::Chain(e, p)))
}

/// The rules, with a closure in place of the joins that spell one out.
pub(crate) fn closures(rules: &[Rule], has_facts: impl Fn(Predicate) -> bool) -> Vec<Rule> {
    let mut shapes = HashMap::<Predicate, HashSet<Shape>>::default();
    for rule in rules {
        let own = match *rule {
            Rule::Transitive(p) => Shape::Chain(p, p),
            _ => shape(rule),
        };
        (rule.head().into_iter()).for_each(|head| _ = shapes.entry(head).or_default().insert(own));
    }
    let linear = shapes
        .iter()
        .filter(|(p, all)| !has_facts(**p) && is_linear_closure(**p, all));
    let linear = HashSet::from_iter(linear.map(|(p, _)| *p));
    let rewrite = |rule: &Rule| {
        let Some(p) = rule.head() else {
            return rule.clone();
        };
        let has = |shape| shapes[&p].contains(&shape);
        let is_equivalence = has(Shape::Chain(p, p)) && has(Shape::Inverse(p));
        match (shape(rule), rule) {
            (Shape::Chain(..), _) if linear.contains(&p) => Rule::Transitive(p),
            (own, _)
                if is_equivalence && [Shape::Chain(p, p), Shape::Inverse(p)].contains(&own) =>
            {
                Rule::SymmetricTransitive(p)
            }
            (_, Rule::Transitive(_)) if is_equivalence => Rule::SymmetricTransitive(p),
            (own, _) if own == Shape::Chain(p, p) => Rule::Transitive(p),
            _ => rule.clone(),
        }
    };
    let mut closed = HashSet::default();
    let is_first = |rule: &Rule| match *rule {
        Rule::Transitive(p) => closed.insert((p, false)),
        Rule::SymmetricTransitive(p) => closed.insert((p, true)),
        _ => true,
    };
    rules.iter().map(rewrite).filter(is_first).collect()
}
