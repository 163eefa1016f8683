//! The tuned engine against datafrog, on programs and data that reach its closures and matrices.

use std::borrow::Cow;

use minerva_rules::{
    Atom, Database, Join, NoExternals, Predicate, Row, Rule, Variable, evaluate, evaluate_plainly,
    pair,
};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};

/// `p` and `q` are derived, `a` and `b` are given, and `u` is unary.
const NAMES: &str = "pqabu";

/// Reads `pxz axy pyz`: a head and a body, each atom as a predicate and its variables.
fn join(text: &str) -> Rule {
    let atom = |word: &str| {
        let predicate = Predicate(NAMES.find(&word[..1]).unwrap() as u32);
        match Vec::from_iter(word[1..].bytes().map(|x| Variable(u32::from(b'z' - x))))[..] {
            [x, y] => Atom::Binary(predicate, x, y),
            ref member => Atom::Unary(predicate, member[0]),
        }
    };
    let mut atoms = text.split(' ').map(atom);
    let (head, body, calls) = (atoms.next().unwrap(), atoms.collect(), Vec::new());
    Rule::Join(Join { head, body, calls })
}

/// Requires the same facts of both engines, and returns their number.
fn compare(rules: &[Rule], facts: [Vec<Row>; 5]) -> usize {
    let [tuned, plain] = [evaluate, evaluate_plainly].map(|engine| {
        let mut database = Database::default();
        for (name, mut rows) in NAMES.chars().zip(facts.clone()) {
            rows.sort_unstable();
            rows.dedup();
            database.add(name != 'u', Cow::Owned(rows));
        }
        let model = engine(rules, database, &NoExternals);
        assert!(
            model
                .derived
                .iter()
                .all(|rows| rows.is_sorted_by(|a, b| a < b))
        );
        [0, 1].map(|at| {
            let mut rows = Vec::from_iter(model.facts(Predicate(at)));
            rows.sort_unstable();
            rows
        })
    });
    assert!(tuned == plain, "the engines differ on {rules:?}");
    tuned.iter().map(Vec::len).sum()
}

/// Paths, cycles, branches and filters, with any predicates and directions.
fn rule() -> impl Strategy<Value = Rule> {
    let shapes = [
        "xz xz",
        "xz xy yz",
        "xz xy yz",
        "xz xy yw wz",
        "xz xy yz xw wz",
        "xz xy yz y",
        "xz xy yz zw x",
        "xx xy yx",
        "xz xy yy yz",
        "xz xy yz xz",
        "xz xy yw yv vw wz",
        "xz xy wz",
        "xy xy yz zx",
    ];
    let choices = vec((select(&["p", "p", "q", "a", "b"][..]), any::<bool>()), 6);
    (select(shapes.to_vec()), choices).prop_map(|(shape, choices)| {
        let atoms = shape.split(' ').zip(choices).enumerate();
        let atoms = atoms.map(
            |(at, (variables, (name, is_turned)))| match (at, variables.len()) {
                (0, _) => format!("{}{variables}", if name == "q" { "q" } else { "p" }),
                (_, 1) => format!("u{variables}"),
                _ if is_turned => format!("{name}{}", String::from_iter(variables.chars().rev())),
                _ => format!("{name}{variables}"),
            },
        );
        join(&Vec::from_iter(atoms).join(" "))
    })
}

fn closures() -> impl Strategy<Value = Vec<Rule>> {
    let parts = [
        "pxz axz",
        "pxz bxz",
        "pxz pxy ayz",
        "pxz pxy byz",
        "pxz axy pyz",
        "pxz bxy pyz",
        "pxz pxy pyz",
        "pxz pzx",
        "axz pxz",
        "qxz pzx",
    ];
    let equal = proptest::option::weighted(0.1, Just(Rule::Functional(Predicate(3))));
    (proptest::sample::subsequence(parts.to_vec(), 2..6), equal)
        .prop_map(|(texts, equal)| texts.into_iter().map(join).chain(equal).collect())
}

/// Some copies of small graphs, whose values are interleaved.
fn facts() -> impl Strategy<Value = [Vec<Row>; 5]> {
    let edges = |most| vec((0..9_u32, 0..9_u32), 0..most);
    let graphs = [edges(2), edges(4), edges(14), edges(14), edges(8)];
    (graphs, select(&[1_u32, 1, 12, 35][..])).prop_map(|(graphs, copies)| {
        std::array::from_fn(|at| {
            let copy = |(x, y): (u32, u32), copy| {
                pair(
                    x * copies + copy,
                    if at == 4 { 0 } else { y * copies + copy },
                )
            };
            let edges = graphs[at].iter();
            edges
                .flat_map(|edge| (0..copies).map(move |number| copy(*edge, number)))
                .collect()
        })
    })
}

proptest! {
    #![proptest_config(Config { cases: 250, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn recursive_joins_give_the_same_facts(mut rules in vec(rule(), 1..4), facts in facts()) {
        // A product of unrelated atoms would connect all the copies.
        let is_product = |rule: &Rule| matches!(rule, Rule::Join(join) if join.body.len() == 2
            && join.body[0].variables().iter().all(|x| !join.body[1].variables().contains(x)));
        prop_assume!(facts[2].len() < 14 || !rules.iter().any(is_product));
        rules.push(join("pxz axz"));
        compare(&rules, facts);
    }

    #[test]
    fn closures_that_rules_spell_out_give_the_same_facts(rules in closures(), facts in facts()) {
        compare(&rules, facts);
    }
}

#[test]
fn a_deep_recursion_over_many_words_gives_the_same_facts() {
    const NODES: u32 = 700;
    let scatter = |node: u32| node * 337 % NODES;
    let chain = Vec::from_iter((1..NODES).map(|node| pair(scatter(node), scatter(node - 1))));
    let starts = (0..5)
        .map(|node| pair(scatter(0), scatter(node * 90)))
        .collect();
    let rules = [join("pxz axy pyw azw"), join("pxz pxy pyz uy")];
    let members = vec![pair(scatter(200), 0), pair(scatter(400), 0)];
    assert!(compare(&rules, [starts, Vec::new(), chain, Vec::new(), members]) > 2000);
}

#[test]
fn a_product_that_would_be_far_larger_than_the_result_is_left_to_joins() {
    // `a ∘ b` relates 6,000 values with a hundred words each, of which `p` continues one.
    let into_hub = Vec::from_iter((1..6000).map(|node| pair(node, 0)));
    let out_of_hub = Vec::from_iter((1..100).map(|node| pair(0, 60 * node)));
    let facts = [
        vec![pair(60, 7000)],
        Vec::new(),
        into_hub,
        out_of_hub,
        Vec::new(),
    ];
    assert_eq!(compare(&[join("pxz pwz byw axy")], facts), 5999);
}

#[test]
fn triangles_among_hubs_give_the_same_facts() {
    let node = |seed: u32| (seed.wrapping_mul(2_654_435_761) >> 26).pow(2) / 4;
    let edges = Vec::from_iter((0..1500).map(|at| pair(node(at), node(at * at + 7))));
    let rules = [join("pxy axy ayz azx"), join("qxy pxy pyz axz")];
    assert!(
        compare(
            &rules,
            [Vec::new(), Vec::new(), edges, Vec::new(), Vec::new()]
        ) > 500
    );
}
