//! Both engines against naive evaluation, on seeded random programs.

use std::borrow::Cow;
use std::collections::BTreeSet;

use minerva_rules::{
    Atom, Counting, Database, Join, NoExternals, Predicate, Rule, Variable, evaluate,
    evaluate_plainly, first, pair, second,
};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

const VALUES: u32 = 9;
const VARIABLES: u32 = 3;
/// Predicates below this number are unary, and as many again are binary.
const UNARY: u32 = 3;

type Facts = BTreeSet<(u32, u32, u32)>;

fn binary() -> impl Strategy<Value = Predicate> {
    (UNARY..2 * UNARY).prop_map(Predicate)
}

fn atom() -> impl Strategy<Value = Atom> {
    (0..2 * UNARY, 0..VARIABLES, 0..VARIABLES).prop_map(|(predicate, x, y)| match predicate {
        ..UNARY => Atom::Unary(Predicate(predicate), Variable(x)),
        _ => Atom::Binary(Predicate(predicate), Variable(x), Variable(y)),
    })
}

fn rule() -> impl Strategy<Value = Rule> {
    let join = (atom(), vec(atom(), 1..4)).prop_map(|(head, body)| Join {
        head,
        body,
        calls: Vec::new(),
    });
    let walk = (binary(), binary(), any::<[bool; 2]>()).prop_map(|(q, p, [swapped, inverse])| {
        let atom = |predicate, x, y, swapped| match swapped {
            false => Atom::Binary(predicate, Variable(x), Variable(y)),
            true => Atom::Binary(predicate, Variable(y), Variable(x)),
        };
        Join {
            head: atom(q, 0, 2, swapped),
            body: vec![atom(p, 1, 2, inverse), atom(q, 0, 1, swapped)],
            calls: Vec::new(),
        }
    });
    let at_least = |(head, count, of)| Rule::AtLeast {
        head: Predicate(head),
        count,
        of,
        counting: Counting::Declared,
    };
    prop_oneof![
        12 => join.prop_filter("unsafe", Join::is_safe).prop_map(Rule::Join),
        3 => walk.prop_map(Rule::Join),
        3 => binary().prop_map(Rule::Transitive),
        2 => binary().prop_map(Rule::SymmetricTransitive),
        1 => binary().prop_map(Rule::Equal),
        2 => binary().prop_map(Rule::Functional),
        2 => (0..UNARY, 2..4_u32, binary()).prop_map(at_least),
    ]
}

/// Stands for equality among the facts of the naive evaluation.
const SAME: u32 = u32::MAX;

/// Applies every rule to every binding until nothing changes, copying facts between equal values.
fn naive(rules: &[Rule], mut facts: Facts, groups: &[Vec<u32>]) -> Facts {
    facts.extend((0..VALUES).map(|value| (SAME, value, value)));
    loop {
        let mut next = facts.clone();
        let has = |predicate: u32, a, b| facts.contains(&(predicate, a, b));
        let differ = |a, b| {
            groups.iter().any(|group| {
                group.iter().any(|x| {
                    group
                        .iter()
                        .any(|y| x != y && has(SAME, *x, a) && has(SAME, *y, b))
                })
            })
        };
        for code in 0..VALUES.pow(VARIABLES) {
            let binding @ [x, y, z] = [
                code % VALUES,
                code / VALUES % VALUES,
                code / VALUES / VALUES,
            ];
            let ground = |atom: &Atom| match *atom {
                Atom::Unary(predicate, x) => (predicate.0, binding[x.0 as usize], 0),
                Atom::Binary(predicate, x, y) => {
                    (predicate.0, binding[x.0 as usize], binding[y.0 as usize])
                }
            };
            for rule in rules {
                match *rule {
                    Rule::Join(ref join)
                        if join.body.iter().all(|atom| facts.contains(&ground(atom))) =>
                    {
                        next.extend([ground(&join.head)])
                    }
                    Rule::Transitive(p) | Rule::SymmetricTransitive(p) if has(p.0, x, y) => {
                        next.extend(has(p.0, y, z).then_some((p.0, x, z)));
                        next.extend(
                            matches!(rule, Rule::SymmetricTransitive(_)).then_some((p.0, y, x)),
                        );
                    }
                    Rule::Equal(p) if has(p.0, x, y) => next.extend([(SAME, x, y), (SAME, y, x)]),
                    Rule::Functional(p) if has(p.0, x, y) && has(p.0, x, z) => {
                        next.extend([(SAME, y, z)])
                    }
                    Rule::AtLeast {
                        head, count, of, ..
                    } if has(of.0, x, y) && has(of.0, x, z) && differ(y, z) => {
                        let has_third =
                            (0..VALUES).any(|w| has(of.0, x, w) && differ(w, y) && differ(w, z));
                        next.extend((count == 2 || has_third).then_some((head.0, x, 0)));
                    }
                    _ => {}
                }
            }
        }
        for &(predicate, a, b) in &facts {
            for other in 0..VALUES {
                next.extend(has(SAME, a, other).then_some((predicate, other, b)));
                next.extend(
                    (predicate >= UNARY && has(SAME, b, other)).then_some((predicate, a, other)),
                );
            }
        }
        if next == facts {
            return facts;
        }
        facts = next;
    }
}

proptest! {
    #![proptest_config(Config { cases: 900, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn the_engine_derives_what_naive_evaluation_does(
        rules in vec(rule(), 1..7),
        given in vec((0..2 * UNARY, 0..VALUES, 0..VALUES), 4..20),
        is_plain in proptest::bool::weighted(0.33),
        // Values that lie far apart take the paths for sparse relations.
        spread in proptest::sample::select(&[1_u32, 40, 100_000][..]),
        groups in vec(proptest::sample::subsequence((0..VALUES).collect::<Vec<_>>(), 2..4), 0..4),
    ) {
        let given: Facts = given.into_iter().map(|(predicate, a, b)| (predicate, a, if predicate < UNARY { 0 } else { b })).collect();
        let mut database = Database::default();
        for predicate in 0..2 * UNARY {
            let own = given.iter().filter(|fact| fact.0 == predicate);
            database.add(predicate >= UNARY, Cow::Owned(own.map(|(_, a, b)| pair(a * spread, b * spread)).collect()));
        }
        groups.iter().for_each(|group| database.distinct(group.iter().map(|value| value * spread).collect()));
        let engine = if is_plain { evaluate_plainly } else { evaluate };
        let model = engine(&rules, database, &NoExternals);

        let expected = naive(&rules, given, &groups);
        let clashes = groups.iter().any(|group| group.iter().any(|a| group.iter().any(|b| a != b && expected.contains(&(SAME, *a, *b)))));
        prop_assert_eq!(!model.equality.conflicts().is_empty(), clashes);
        if !clashes {
            let aliases = |value: u32| (0..VALUES).filter(|other| model.equality.find(other * spread) == value).collect::<Vec<_>>();
            let mut found: Facts = (0..VALUES).flat_map(|a| aliases(model.equality.find(a * spread)).into_iter().map(move |b| (SAME, a, b))).collect();
            for predicate in 0..2 * UNARY {
                for row in model.facts(Predicate(predicate)) {
                    let objects = if predicate < UNARY { vec![0] } else { aliases(second(row)) };
                    let subjects = aliases(first(row));
                    prop_assert!(!subjects.is_empty() && !objects.is_empty(), "a fact is not about representatives");
                    for fact in subjects.into_iter().flat_map(|a| objects.iter().map(move |b| (predicate, a, *b))) {
                        prop_assert!(found.insert(fact), "a fact is stored twice");
                    }
                }
            }
            prop_assert_eq!(found, expected);
        }
    }
}

/// Many classes are defined by one property, whose facts come late.
#[test]
fn joins_that_share_a_property_find_its_recent_facts() {
    const CLASSES: u32 = 40;
    let (x, y) = (Variable(0), Variable(1));
    let join = |head, body| {
        let calls = Vec::new();
        Rule::Join(Join { head, body, calls })
    };
    let mut database = Database::default();
    let edges = (0..CLASSES).map(|class| pair(100 + class, class)).collect();
    let stated = database.add(true, Cow::Owned(edges));
    let edge = database.add(true, Cow::Owned(vec![pair(200, 0)]));
    let mut rules = vec![join(
        Atom::Binary(edge, x, y),
        vec![Atom::Binary(stated, x, y)],
    )];
    let mut defined = Vec::new();
    for class in 0..CLASSES {
        let filler = database.add(false, Cow::Owned(vec![pair(class, 0)]));
        let head = database.add(false, Cow::Borrowed(&[]));
        let (member, step) = (Atom::Unary(head, x), Atom::Binary(edge, x, y));
        rules.push(join(member, vec![Atom::Unary(filler, y), step]));
        rules.push(join(step, vec![Atom::Unary(filler, y), member]));
        rules.push(join(
            Atom::Binary(stated, x, y),
            vec![member, Atom::Binary(stated, x, y)],
        ));
        defined.push(head);
    }
    let model = evaluate(&rules, database, &NoExternals);
    for (class, head) in (0..).zip(defined) {
        let members: Vec<u32> = model.facts(head).map(first).collect();
        let early = (class == 0).then_some(200);
        assert_eq!(
            members,
            Vec::from_iter([100 + class].into_iter().chain(early))
        );
    }
}
