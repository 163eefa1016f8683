//! Ontologies whose plain treatment is quadratic or worse, proved within a small budget.

use std::collections::BTreeSet;

use minerva_reasoner::{Options, Verdict};

use crate::{lines, load, subsumptions};

fn each(count: usize, axiom: impl Fn(usize) -> String) -> String {
    (0..count).map(|at| axiom(at) + "\n").collect()
}

fn within(steps: u64) -> Options {
    let mut options = Options::default();
    options.budget = steps;
    options
}

fn classify(axioms: &str, steps: u64) -> BTreeSet<String> {
    let base = load(axioms);
    let all = base.classify(&within(steps)).unwrap();
    assert_eq!(all.report.completeness.doubts(), []);
    subsumptions(&all)
}

#[test]
fn many_values_and_intervals_of_one_property_are_told_apart() {
    let number = |at: usize| format!(r#""{at}"^^xsd:integer"#);
    let values = each(300, |at| {
        format!("EquivalentClasses(:V{at} DataHasValue(:d {}))", number(at))
    });
    let tens = each(30, |at| {
        let (from, to) = (number(10 * at), number(10 * at + 10));
        format!(
            "EquivalentClasses(:T{at} DataSomeValuesFrom(:d DatatypeRestriction(xsd:integer xsd:minInclusive {from} xsd:maxExclusive {to})))"
        )
    });
    let open = "SubClassOf(:Open DataSomeValuesFrom(:d xsd:integer))";
    let expected = (0..300).map(|at| format!("V{at} < T{}", at / 10)).collect();
    assert_eq!(
        classify(&(values.clone() + &tens + open), 5_000_000),
        expected
    );

    let mut base = load(&format!(
        r#"{values}{tens} DataPropertyAssertion(:d :x "123.0"^^xsd:decimal)"#
    ));
    let graph = base.materialize(&Options::default()).unwrap();
    let mut types = lines(graph.inferred());
    types.retain(|line| line.starts_with("x type"));
    assert_eq!(Vec::from_iter(types), ["x type T12", "x type V123"]);
}

#[test]
fn any_two_of_many_disjoint_properties_clash() {
    let all = format!(
        "DisjointObjectProperties({})",
        each(70, |at| format!(":p{at}"))
    );
    let apart = each(70, |at| {
        format!("ObjectPropertyAssertion(:p{at} :x :y{at})")
    });
    let verdict = |more: &str| {
        load(&format!("{all}{apart}{more}"))
            .check(&Options::default())
            .unwrap()
            .verdict
    };
    assert_eq!(verdict(""), Verdict::Yes);
    for (a, b) in [(0, 1), (0, 69), (17, 18), (34, 35), (60, 40)] {
        assert_eq!(
            verdict(&format!("ObjectPropertyAssertion(:p{a} :x :y{b})")),
            Verdict::No
        );
    }
}

#[test]
fn a_long_intersection_needs_every_part() {
    let parts = |count| each(count, |at| format!(":P{at}"));
    let pairs = classify(
        &format!(
            "SubClassOf(ObjectIntersectionOf({0}) :Whole) SubClassOf(:All ObjectIntersectionOf({0})) SubClassOf(:Most ObjectIntersectionOf({1}))",
            parts(1100),
            parts(1099)
        ),
        5_000_000,
    );
    assert!(pairs.contains("All < Whole") && !pairs.contains("Most < Whole"));
}

/// Each stage develops from one of two forms of the last, and passes down which way it came. So the
/// tree below the adult has a different node for each of its 2³⁰ paths.
#[test]
fn a_tree_of_very_many_paths_gets_a_model_by_sharing() {
    let stages = each(30, |at| {
        let next = at + 1;
        let form = |side: &str| {
            format!(
                "SubClassOf(:S{at} ObjectUnionOf(ObjectSomeValuesFrom(:from :{side}{at}) ObjectSomeValuesFrom(:from :Other{side}{at})))
                SubClassOf(:{side}{at} ObjectIntersectionOf(:S{next} ObjectAllValuesFrom(:from :Via{side}{at})))
                SubClassOf(:Other{side}{at} :{side}{at})"
            )
        };
        form("L") + &form("R")
    });
    let pairs = classify(
        &format!(
            "{stages} TransitiveObjectProperty(:from) SubClassOf(ObjectSomeValuesFrom(:from :S2) :Grown)"
        ),
        60_000_000,
    );
    assert!(
        pairs.contains("S0 < Grown")
            && pairs.contains("S1 < Grown")
            && !pairs.contains("S2 < Grown")
    );
}
