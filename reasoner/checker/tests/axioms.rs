//! Each kind of axiom is false in one small interpretation if it should be, and only then. The
//! expected results are model-labelled, from the tables of the Direct Semantics.

use minerva_checker::{Datum, Element, Interpretation, Name};
use minerva_datatypes::Value;
use minerva_rdf::{Dataset, Input, LoadOptions};

fn name(local: &str) -> Name {
    format!("http://example.org/{local}").into()
}

/// ```text
/// a: A ─r─► b: B ─r─► unnamed: A, B        a ─d─► 1, 2
///      ─s─►                                b ─d─► 2       b ─e─► 2
/// ```
fn interpretation() -> Interpretation {
    let element = |classes: &[&str], is_named| Element {
        classes: classes.iter().copied().map(name).collect(),
        is_named,
        is_cut: false,
    };
    let datum = |text| Datum {
        value: Value::parse(text, "http://www.w3.org/2001/XMLSchema#integer", None).ok(),
        ..Datum::default()
    };
    let edges = |edges: &[(usize, &str, usize)]| {
        Vec::from_iter(
            edges
                .iter()
                .map(|&(from, property, to)| (from, name(property), to)),
        )
    };
    Interpretation {
        elements: vec![
            element(&["A"], true),
            element(&["B"], true),
            element(&["A", "B"], false),
        ],
        data: vec![datum("1"), datum("2")],
        individuals: [(name("a"), 0), (name("b"), 1), (name("alias"), 1)]
            .into_iter()
            .collect(),
        links: edges(&[(0, "r", 1), (0, "s", 1), (1, "r", 2)]),
        values: edges(&[(0, "d", 0), (0, "d", 1), (1, "d", 1), (1, "e", 1)]),
        ..Interpretation::default()
    }
}

fn is_violated(interpretation: &Interpretation, axioms: &str) -> bool {
    let axioms = (axioms
        .replace("?x", "Variable(:x)")
        .replace("?y", "Variable(:y)")
        .replace("?v", "Variable(:v)"))
    .replace("#1", "\"1\"^^xsd:integer");
    let text = format!(
        "Prefix(:=<http://example.org/>) Prefix(swrlb:=<http://www.w3.org/2003/11/swrlb#>)
        Ontology(Declaration(DataProperty(:d)) Declaration(DataProperty(:e))
        Declaration(ObjectProperty(:r)) Declaration(ObjectProperty(:s)) {axioms})"
    );
    let (mut dataset, mut options) = (Dataset::default(), LoadOptions::default());
    options.foreign = minerva_owl::SYNTAXES;
    dataset
        .load(&[Input::text("input.ofn", text)], &options)
        .unwrap();
    let schema = minerva_owl::map(&dataset.graph, &dataset.dictionary).unwrap();
    let components = Vec::from_iter(schema.axioms.iter().map(|axiom| &axiom.component));
    interpretation.first_violated(&components).is_some()
}

/// Axioms that hold, each followed by similar ones that do not.
const PAIRS: &str = "
    SubClassOf(owl:Thing ObjectUnionOf(:A :B))
    SubClassOf(owl:Thing ObjectIntersectionOf(:A :B))
    DisjointClasses(:A ObjectOneOf(:b))
    DisjointClasses(:A :B)
    EquivalentClasses(:B ObjectSomeValuesFrom(ObjectInverseOf(:r) owl:Thing))
    EquivalentClasses(:B ObjectSomeValuesFrom(:r owl:Thing))
    SubClassOf(:A ObjectAllValuesFrom(:r :B))
    SubClassOf(:B ObjectAllValuesFrom(:r ObjectComplementOf(:A)))
    ClassAssertion(ObjectExactCardinality(1 :r :B) :a)
    ClassAssertion(ObjectMinCardinality(2 :r :B) :a)
    ClassAssertion(ObjectHasValue(:r :alias) :a)
    ClassAssertion(ObjectHasSelf(:r) :a)
    ClassAssertion(DataMinCardinality(2 :d) :a)
    ClassAssertion(DataMaxCardinality(1 :d) :a)
    ClassAssertion(DataHasValue(:d #1) :a)
    ClassAssertion(DataHasValue(:d #1) :b)
    DataPropertyRange(:e DatatypeRestriction(xsd:integer xsd:minExclusive #1))
    DataPropertyRange(:d DatatypeRestriction(xsd:integer xsd:minExclusive #1))
    ObjectPropertyDomain(:s :A)
    ObjectPropertyDomain(:r :A)
    ObjectPropertyRange(:r :B)
    ObjectPropertyRange(:r :A)
    FunctionalObjectProperty(:r)
    FunctionalObjectProperty(:r) TransitiveObjectProperty(:r)
    AsymmetricObjectProperty(:r)
    AsymmetricObjectProperty(:r) SubObjectPropertyOf(ObjectInverseOf(:s) :r)
    IrreflexiveObjectProperty(:s) SubObjectPropertyOf(ObjectPropertyChain(:r :r) :s)
    IrreflexiveObjectProperty(:s) SubObjectPropertyOf(ObjectPropertyChain(:r ObjectInverseOf(:r)) :s)
    DisjointObjectProperties(:r ObjectInverseOf(:s))
    DisjointObjectProperties(:r :s)
    SubClassOf(:B ObjectSomeValuesFrom(owl:topObjectProperty :A))
    SubClassOf(:B ObjectAllValuesFrom(owl:topObjectProperty :A))
    FunctionalDataProperty(:e)
    DisjointDataProperties(:d :e)
    NegativeObjectPropertyAssertion(:r :b :a)
    NegativeObjectPropertyAssertion(:r :a :b)
    HasKey(owl:Thing () (:e))
    HasKey(owl:Thing () (:d))
    DLSafeRule(Body(ClassAtom(:B ?x)) Head(SameIndividualAtom(?x :alias)))
    DLSafeRule(Body(ClassAtom(:B ?x)) Head(ClassAtom(:A ?x)))
    DLSafeRule(Body(ObjectPropertyAtom(:r ?x ?y)) Head(ObjectPropertyAtom(:s ?x ?y)))
    DLSafeRule(Body(ObjectPropertyAtom(:r ?x ?y) DifferentIndividualsAtom(?x ?y)) Head(ObjectPropertyAtom(:s ?y ?x)))
    DLSafeRule(Body(DataPropertyAtom(:d ?x ?v) BuiltInAtom(swrlb:equal ?v #1)) Head(ClassAtom(:A ?x)))
    DLSafeRule(Body(DataPropertyAtom(:d ?x ?v) BuiltInAtom(swrlb:greaterThan ?v #1)) Head(ClassAtom(:A ?x)))";

#[test]
fn each_kind_of_axiom_can_hold_and_can_fail() {
    for (at, axioms) in PAIRS.trim().lines().enumerate() {
        assert_eq!(
            is_violated(&interpretation(), axioms),
            at % 2 == 1,
            "{axioms}"
        );
    }
}

#[test]
fn a_cut_excuses_missing_neighbours_and_nothing_else() {
    let endless = "SubClassOf(:B ObjectSomeValuesFrom(:r :B))";
    let mut cut = interpretation();
    assert!(is_violated(&cut, endless));
    cut.elements[2].is_cut = true;
    assert!(!is_violated(&cut, endless));
    assert!(is_violated(&cut, "DisjointClasses(:A :B)"));
    assert!(is_violated(
        &cut,
        "SubClassOf(:A ObjectSomeValuesFrom(:r :A))"
    ));
}
