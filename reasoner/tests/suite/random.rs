//! Random axioms in functional syntax, over a small signature.
//!
//! The classes are `C0`…, the individuals `i0`…, and the properties `r0`…; only `t` has chains.

use proptest::collection::vec;
use proptest::prelude::*;

pub const CLASSES: usize = 5;
pub const INDIVIDUALS: usize = 4;
pub const PROPERTIES: usize = 3;

fn name(letter: char, count: usize) -> BoxedStrategy<String> {
    (0..count)
        .prop_map(move |number| format!(":{letter}{number}"))
        .boxed()
}

fn simple_role() -> BoxedStrategy<String> {
    let property = name('r', PROPERTIES);
    prop_oneof![3 => property.clone(), 1 => property.prop_map(|property| format!("ObjectInverseOf({property})"))].boxed()
}

fn role() -> BoxedStrategy<String> {
    prop_oneof![4 => simple_role(), 1 => Just(":t".to_owned())].boxed()
}

fn class() -> BoxedStrategy<String> {
    let leaf = prop_oneof![
        14 => name('C', CLASSES),
        1 => name('i', INDIVIDUALS).prop_map(|individual| format!("ObjectOneOf({individual})")),
        1 => (0..6).prop_map(|value| format!("DataHasValue(:d \"{value}\"^^xsd:integer)")),
        1 => simple_role().prop_map(|role| format!("ObjectHasSelf({role})")),
        1 => (0..3, 1..3).prop_map(|(low, count)| format!(
            "DataMinCardinality({count} :d DatatypeRestriction(xsd:integer xsd:minInclusive \"{low}\"^^xsd:integer xsd:maxInclusive \"2\"^^xsd:integer))"
        )),
    ];
    leaf.prop_recursive(2, 6, 2, |part| {
        prop_oneof![
            3 => (part.clone(), part.clone()).prop_map(|(a, b)| format!("ObjectIntersectionOf({a} {b})")),
            2 => (part.clone(), part.clone()).prop_map(|(a, b)| format!("ObjectUnionOf({a} {b})")),
            1 => part.clone().prop_map(|a| format!("ObjectComplementOf({a})")),
            4 => (role(), part.clone()).prop_map(|(r, a)| format!("ObjectSomeValuesFrom({r} {a})")),
            2 => (role(), part.clone()).prop_map(|(r, a)| format!("ObjectAllValuesFrom({r} {a})")),
            1 => (2..4, simple_role(), part.clone()).prop_map(|(n, r, a)| format!("ObjectMinCardinality({n} {r} {a})")),
            1 => (1..3, simple_role(), part).prop_map(|(n, r, a)| format!("ObjectMaxCardinality({n} {r} {a})")),
        ]
    })
    .boxed()
}

fn axiom() -> BoxedStrategy<String> {
    let (named, individual) = (|| name('C', CLASSES), || name('i', INDIVIDUALS));
    prop_oneof![
        6 => (named(), class()).prop_map(|(a, b)| format!("SubClassOf({a} {b})")),
        3 => (class(), named()).prop_map(|(a, b)| format!("SubClassOf({a} {b})")),
        3 => (named(), class()).prop_map(|(a, b)| format!("EquivalentClasses({a} {b})")),
        2 => (simple_role(), role()).prop_map(|(r, s)| format!("SubObjectPropertyOf({r} {s})")),
        1 => (role(), simple_role()).prop_map(|(r, s)| format!("SubObjectPropertyOf(ObjectPropertyChain({r} {s}) :t)")),
        1 => Just("TransitiveObjectProperty(:t)".to_owned()),
        1 => simple_role().prop_map(|r| format!("FunctionalObjectProperty({r})")),
        4 => (named(), individual()).prop_map(|(a, i)| format!("ClassAssertion({a} {i})")),
        4 => (name('r', PROPERTIES), individual(), individual()).prop_map(|(r, i, j)| format!("ObjectPropertyAssertion({r} {i} {j})")),
        1 => (0..3, individual()).prop_map(|(value, i)| format!("DataPropertyAssertion(:d {i} \"{value}\"^^xsd:integer)")),
        1 => Just("DifferentIndividuals(:i0 :i1)".to_owned()),
    ]
    .boxed()
}

/// A rule with a class expression, a link, a difference or a built-in in its body.
fn rule() -> BoxedStrategy<String> {
    let (x, y, v) = ("Variable(:x)", "Variable(:y)", "Variable(:v)");
    let link = move || role().prop_map(move |r| format!("ObjectPropertyAtom({r} {x} {y})"));
    let body = prop_oneof![
        3 => (link(), class()).prop_map(move |(link, a)| format!("{link} ClassAtom({a} {y})")),
        1 => link().prop_map(move |link| format!("{link} DifferentIndividualsAtom({x} {y})")),
        1 => (0..2).prop_map(move |low| format!(
            "DataPropertyAtom(:d {x} {v}) BuiltInAtom(<http://www.w3.org/2003/11/swrlb#greaterThan> {v} \"{low}\"^^xsd:integer) SameIndividualAtom({x} {y})"
        )),
    ];
    let head = prop_oneof![
        3 => class().prop_map(move |a| format!("ClassAtom({a} {x})")),
        1 => name('r', PROPERTIES).prop_map(move |r| format!("ObjectPropertyAtom({r} {y} {x})")),
        1 => Just(format!("SameIndividualAtom({x} {y})")),
    ];
    (body, head)
        .prop_map(|(body, head)| format!("DLSafeRule(Body({body}) Head({head}))"))
        .boxed()
}

/// A rule, a finite data range, a datatype of unknown meaning, or an axiom that bears on nothing else.
fn extra() -> BoxedStrategy<String> {
    let named = || name('C', CLASSES);
    prop_oneof![
        5 => rule(),
        1 => named().prop_map(|a| format!("SubClassOf({a} DataSomeValuesFrom(:d DataOneOf(\"1\"^^xsd:integer \"2\"^^xsd:integer)))")),
        1 => named().prop_map(|a| format!("EquivalentClasses({a} DataHasValue(:w \"x\"^^:Unknown))")),
        1 => Just("EquivalentClasses(:Other ObjectAllValuesFrom(:other ObjectUnionOf(:Left :Right)))".to_owned()),
    ]
    .boxed()
}

pub fn ontology_without_rules() -> impl Strategy<Value = Vec<String>> {
    vec(axiom(), 5..14)
}

pub fn ontology() -> impl Strategy<Value = Vec<String>> {
    (ontology_without_rules(), vec(extra(), 0..4))
        .prop_map(|(axioms, extras)| [axioms, extras].concat())
}
