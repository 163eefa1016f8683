//! Extreme and irregular input ends, with a sound result that says what it lacks.

use std::time::Duration;

use minerva_reasoner::{DoubtKind, Options, Reasoning, Verdict};

use crate::{lines, load, mode, subsumptions};

fn classify(axioms: &str) -> std::collections::BTreeSet<String> {
    let base = load(axioms);
    let all = base.classify(&Options::default()).unwrap();
    assert!(
        all.report.completeness.is_proved(),
        "{:?}",
        all.report.completeness
    );
    subsumptions(&all)
}

#[test]
fn ten_thousand_nested_expressions_are_classified() {
    let nested =
        |open: &str, inner: &str| format!("{}{inner}{}", open.repeat(10_000), ")".repeat(10_000));
    let some = "ObjectSomeValuesFrom(:r ";
    let pairs = classify(&format!(
        "SubClassOf(:A {}) SubClassOf({} :B) SubClassOf(:X :Y)",
        nested(some, ":X"),
        nested(some, ":Y")
    ));
    assert_eq!(pairs, ["A < B".to_owned(), "X < Y".to_owned()].into());
    assert!(
        classify(&format!(
            "SubClassOf(:A {})",
            nested("ObjectComplementOf(", ":B")
        ))
        .contains("A < B")
    );
}

#[test]
fn a_hierarchy_a_hundred_thousand_deep_is_classified() {
    let base = load(
        &(0..100_000)
            .map(|level| format!("SubClassOf(:C{} :C{level})\n", level + 1))
            .collect::<String>(),
    );
    let all = base.classify(&Options::default()).unwrap();
    assert!(all.report.completeness.is_proved());
    assert_eq!(all.classes.nodes.len(), 100_002);
    assert!(
        all.classes
            .nodes
            .iter()
            .enumerate()
            .skip(1)
            .all(|(at, node)| node.parents == [at - 1])
    );
}

#[test]
fn a_cardinality_of_a_million_is_classified() {
    let pairs = classify(
        "SubClassOf(:Many ObjectMinCardinality(1000000 :r :X)) SubClassOf(ObjectSomeValuesFrom(:r :X) :Some)
        SubClassOf(:TooMany ObjectIntersectionOf(:Many ObjectMaxCardinality(999999 :r)))",
    );
    assert_eq!(
        pairs,
        ["Many < Some".to_owned(), "TooMany < Nothing".to_owned()].into()
    );
}

/// Twelve pigeons in eleven holes, which takes any resolution proof very long.
fn pigeons() -> String {
    let mut axioms = String::from("SubClassOf(:Told :Parent)\n");
    for pigeon in 0..12 {
        axioms += &format!(
            "SubClassOf(:Hard ObjectUnionOf({}))\n",
            (0..11)
                .map(|hole| format!(":P{pigeon}H{hole} "))
                .collect::<String>()
        );
    }
    for hole in 0..11 {
        axioms += &format!(
            "DisjointClasses({})\n",
            (0..12)
                .map(|pigeon| format!(":P{pigeon}H{hole} "))
                .collect::<String>()
        );
    }
    axioms
}

#[test]
fn a_budget_that_runs_out_leaves_a_sound_result_and_names_the_rest() {
    let base = load(&pigeons());
    let (mut by_steps, mut by_time) = (Options::default(), Options::default());
    by_steps.budget = 1_000_000;
    by_time.timeout = Some(Duration::from_secs(2));
    for options in [by_steps, by_time] {
        let all = base.classify(&options).unwrap();
        let [doubt] = all.report.completeness.doubts() else {
            panic!("one doubt was expected")
        };
        assert_eq!(doubt.kind, DoubtKind::Budget);
        assert!(doubt.undecided_names.contains(&":Hard".to_owned()));
        assert_eq!(subsumptions(&all), ["Told < Parent".to_owned()].into());
    }
}

#[test]
fn undecided_facts_are_counted_by_predicate() {
    let mut base = load(
        &(pigeons()
            + "SubClassOf(:Start ObjectUnionOf(:Easy :Hard)) ClassAssertion(:Start :x) ClassAssertion(:Start :y)"),
    );
    let mut options = Options::default();
    options.budget = 1_000_000;
    let graph = base.materialize(&options).unwrap();
    let doubt = graph
        .report()
        .completeness
        .doubts()
        .iter()
        .find(|doubt| !doubt.undecided_facts.is_empty())
        .unwrap();
    assert!(
        doubt.undecided_facts.contains(&(":Easy".to_owned(), 2)),
        "{doubt:?}"
    );
    assert!(
        doubt
            .axioms
            .iter()
            .any(|axiom| axiom.contains(":Easy or :Hard"))
    );
    assert!(!lines(graph.inferred()).contains("x type Easy"));
}

#[test]
fn consistency_that_the_budget_cannot_decide_is_undecided() {
    let mut options = Options::default();
    options.budget = 1_000_000;
    assert_eq!(
        load(&(pigeons() + "ClassAssertion(:Hard :x)"))
            .check(&options)
            .unwrap()
            .verdict,
        Verdict::Undecided
    );
}

#[test]
fn an_irregular_chain_is_named_and_still_applied_to_facts() {
    let mut base = load(
        "SubObjectPropertyOf(ObjectPropertyChain(:up :level :down) :level)
        ObjectPropertyAssertion(:up :a :b) ObjectPropertyAssertion(:up :b :c) ObjectPropertyAssertion(:level :c :d)
        ObjectPropertyAssertion(:down :d :e) ObjectPropertyAssertion(:down :e :f)",
    );
    let graph = base.materialize(&Options::default()).unwrap();
    let [doubt] = graph.report().completeness.doubts() else {
        panic!("one doubt was expected")
    };
    assert!(
        doubt.message.contains("irregular") && doubt.axioms[0].contains(":up o :level o :down"),
        "{doubt:?}"
    );
    assert_eq!(
        lines(graph.inferred()),
        ["a level f".to_owned(), "b level e".to_owned()].into()
    );
}

#[test]
fn counting_on_a_transitive_property_is_named() {
    let base = load(
        "TransitiveObjectProperty(:r) SubClassOf(:A ObjectMaxCardinality(2 :r)) SubClassOf(:B :A)",
    );
    let all = base.classify(&Options::default()).unwrap();
    let [doubt] = all.report.completeness.doubts() else {
        panic!("one doubt was expected")
    };
    assert!(
        doubt.message.contains("non-simple") && doubt.axioms[0].contains(":r max 2"),
        "{doubt:?}"
    );
    assert!(subsumptions(&all).contains("B < A"));
}

#[test]
fn rules_are_proved_complete_by_shape_only_where_they_are() {
    let horn = "SubClassOf(:A ObjectSomeValuesFrom(:r :B)) SubClassOf(ObjectSomeValuesFrom(:r :B) :C) ClassAssertion(:A :x)";
    let is_proved = |more: &str| {
        load(&format!("{horn} {more}"))
            .materialize(&mode(Reasoning::Hybrid))
            .unwrap()
            .report()
            .completeness
            .is_proved()
    };
    assert!(is_proved(""));
    assert!(is_proved("SubClassOf(:Unused ObjectUnionOf(:D :E))"));
    assert!(!is_proved("SubClassOf(:C ObjectUnionOf(:D :E))"));
    assert!(!is_proved("ClassAssertion(ObjectAllValuesFrom(:r :D) :x)"));
    assert!(!is_proved("FunctionalObjectProperty(:r)"));
}

/// All the successors could be one, and showing that must not cost their number squared.
#[test]
fn a_count_is_refuted_on_a_node_with_many_successors() {
    let edges: String = (0..5_000)
        .map(|at| format!("ObjectPropertyAssertion(:r :hub :n{at}) "))
        .collect();
    let inferred = |more: &str| {
        let mut base = load(&format!(
            "EquivalentClasses(:Busy ObjectMinCardinality(3 :r)) DisjointClasses(:X :Y :Z) \
             ClassAssertion(:X :n7) ClassAssertion(:Y :n4000) {edges} {more}"
        ));
        let mut options = Options::default();
        options.budget = 10_000_000;
        let graph = base.materialize(&options).unwrap();
        assert!(graph.report().completeness.is_proved());
        lines(graph.inferred())
    };
    assert!(inferred("").is_empty());
    let busy = inferred("ClassAssertion(:Z :n4999)");
    assert_eq!(busy, ["hub type Busy".to_owned()].into());
}

#[test]
fn a_number_too_long_to_read_is_a_doubt_where_its_value_matters() {
    let long = format!("\"{}\"^^xsd:integer", "9".repeat(30_000));
    let is_proved = |axioms: String| {
        load(&axioms)
            .check(&Options::default())
            .unwrap()
            .report
            .completeness
            .is_proved()
    };
    let (fact, range) = (
        format!("DataPropertyAssertion(:d :a {long})"),
        "DataPropertyRange(:d xsd:string)",
    );
    assert!(!is_proved(format!("{fact} {range}")));
    assert!(!is_proved(format!(
        "ClassAssertion(DataHasValue(:d {long}) :a) {range}"
    )));
    assert!(is_proved(fact));
}
