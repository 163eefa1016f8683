//! SWRL rules, and rules in the text syntax.

use std::collections::BTreeSet;

use minerva_reasoner::{
    DoubtKind, Error, Input, KnowledgeBase, Options, Question, Reasoning, Verdict,
};
use proptest::prelude::*;

use crate::{document, lines, load, mode, random, seeded, threads};

fn with_rules(axioms: &str, rules: &str) -> Result<KnowledgeBase, Error> {
    let mut options = threads(2);
    options.rules = vec![Input::text("my.rules", rules)];
    KnowledgeBase::load(&[document(axioms)], &options)
}

fn inferred(mut base: KnowledgeBase) -> BTreeSet<String> {
    let graph = base.materialize(&Options::default()).unwrap();
    assert!(
        graph.report().completeness.is_proved(),
        "{:?}",
        graph.report().completeness
    );
    lines(graph.inferred())
}

fn set<const N: usize>(lines: [&str; N]) -> BTreeSet<String> {
    lines.map(str::to_owned).into()
}

const PEOPLE: &str = "DataPropertyAssertion(:age :ann \"30\"^^xsd:int) DataPropertyAssertion(:age :bob \"9\"^^xsd:integer)
    DataPropertyAssertion(:age :cy \"030\"^^xsd:integer) DataPropertyAssertion(:name :ann \"Ann\")";

#[test]
fn built_ins_compare_compute_and_join_strings() {
    let rules = ":Adult(?x) :- :age(?x, ?a), ?a >= 18 .
        :months(?x, ?m) :- swrlb:multiply(?m, ?a, 12), :age(?x, ?a), [xsd:integer[< 10]](?a) .
        :greeting(?x, ?g) :- :name(?x, ?n), swrlb:stringConcat(?g, \"Hello, \", ?n) .";
    assert_eq!(
        inferred(with_rules(PEOPLE, rules).unwrap()),
        set([
            "ann type Adult",
            "cy type Adult",
            "bob months 108",
            "ann greeting Hello, Ann"
        ])
    );
}

#[test]
fn literals_join_and_match_by_value() {
    let rules = ":peerOf(?x, ?y) :- :age(?x, ?a), :age(?y, ?a), :name(?x, ?n) . :Thirty(?x) :- :age(?x, 30.0) .";
    assert_eq!(
        inferred(with_rules(PEOPLE, rules).unwrap()),
        set([
            "ann peerOf ann",
            "ann peerOf cy",
            "ann type Thirty",
            "cy type Thirty"
        ])
    );
}

#[test]
fn swrl_rules_of_the_ontology_apply_to_named_individuals_only() {
    let base = load(
        "DLSafeRule(Body(ObjectPropertyAtom(:parent Variable(:x) Variable(:y)) ClassAtom(:Tall Variable(:y))) Head(ClassAtom(:Lucky Variable(:x))))
        ObjectPropertyAssertion(:parent :ann :bob) ClassAssertion(:Tall :bob) ClassAssertion(ObjectSomeValuesFrom(:parent :Tall) :cy)",
    );
    assert_eq!(inferred(base), set(["ann type Lucky"]));
}

#[test]
fn rules_read_what_only_the_tableau_finds() {
    let axioms = "ClassAssertion(:A :x) ClassAssertion(:B :x) SubClassOf(:A ObjectSomeValuesFrom(:r owl:Thing))
        SubClassOf(:B ObjectAllValuesFrom(:r :C)) SubClassOf(ObjectSomeValuesFrom(:r :C) :D) SubClassOf(:E :F)";
    assert_eq!(
        inferred(with_rules(axioms, ":E(?x) :- :D(?x) .").unwrap()),
        set(["x type D", "x type E", "x type F"])
    );
}

#[test]
fn rules_hold_in_each_case_of_a_disjunction() {
    let (either, both) = (
        "ClassAssertion(ObjectUnionOf(:A :B) :x)",
        ":C(?x) :- :A(?x) . :C(?x) :- :B(?x) .",
    );
    assert_eq!(
        inferred(with_rules(either, both).unwrap()),
        set(["x type C"])
    );
    assert_eq!(
        inferred(with_rules(either, ":C(?x) :- :A(?x) .").unwrap()),
        set([])
    );
}

#[test]
fn a_built_in_that_cannot_be_evaluated_is_a_doubt_and_not_false() {
    let rules = r#":Odd(?x) :- :name(?x, ?n), :pattern(?x, ?p), swrlb:matches(?n, ?p) ."#;
    let (open, close) = ("(".repeat(500), ")".repeat(500));
    let pattern = format!(r#"DataPropertyAssertion(:pattern :ann "{open}Ann{close}")"#);
    let mut base = with_rules(&[PEOPLE, &pattern].join(" "), rules).unwrap();
    let graph = base.materialize(&Options::default()).unwrap();
    let doubts = graph.report().completeness.doubts();
    assert_eq!(
        Vec::from_iter(doubts.iter().map(|doubt| doubt.kind)),
        [DoubtKind::Rules]
    );
    drop(graph);
    let question = [document("ClassAssertion(:Odd :ann)")];
    assert_eq!(
        base.entails(&question, &Options::default())
            .unwrap()
            .verdict,
        Verdict::Undecided
    );
}

#[test]
fn values_that_no_sample_satisfies_are_undecided_and_not_inconsistent() {
    let axioms = "ClassAssertion(DataSomeValuesFrom(:d xsd:integer) :x)";
    let rules = "false :- :d(?x, ?v), swrlb:multiply(?w, ?v, ?v), ?w != 15241578750190521 .";
    let decision = with_rules(axioms, rules)
        .unwrap()
        .check(&Options::default())
        .unwrap();
    assert_eq!(decision.verdict, Verdict::Undecided);
}

#[test]
fn a_rule_can_clash_and_is_explained_with_its_line() {
    let mut base = with_rules(PEOPLE, "# No children.\nfalse :- :age(?x, ?a), ?a < 18 .").unwrap();
    let proof = base
        .explain(&Question::Faults, &Options::default())
        .unwrap()
        .explanations
        .remove(0)
        .proof;
    assert_eq!(
        proof
            .premises
            .iter()
            .map(|step| (step.file.as_deref().unwrap(), step.line.unwrap()))
            .collect::<Vec<_>>(),
        [("input.ofn", 3), ("my.rules", 2)]
    );
}

#[test]
fn a_bad_rule_is_refused_with_its_place_and_cause() {
    for (rule, message) in [
        (
            ":knows(?x, ?y) :- :age(?x, ?a) .",
            "is unsafe: nothing in its body gives ?y a value",
        ),
        (
            ":Old(?x) :- :age(?x, ?a), ?a > ?limit .",
            "gives ?limit a value",
        ),
        (
            ":Old(?x) :- :age(?x, ?a), swrlb:isPrime(?a) .",
            "isPrime>, which is not a known built-in",
        ),
        (
            "ex:Old(?x) :- :age(?x, ?a) .",
            "my.rules:2:1: the prefix `ex:` is not declared",
        ),
        (
            ":Old(?x) :- :age(?x, ?a)",
            "expected `,` or `.`, not the end of the file",
        ),
        (":Old(?x) :- [:age some(?x) .", "never closed"),
    ] {
        let error = with_rules(PEOPLE, &format!("\n{rule}"))
            .err()
            .unwrap()
            .to_string();
        assert!(
            error.starts_with("my.rules:2:") && error.contains(message),
            "{error}"
        );
    }
}

#[test]
fn rules_that_keep_inventing_values_hit_the_limit() {
    for rule in [
        ":age(?x, ?b) :- :age(?x, ?a), swrlb:add(?b, ?a, 1) .",
        ":name(?x, ?b) :- :name(?x, ?a), swrlb:stringConcat(?b, ?a, ?a) .",
    ] {
        assert!(matches!(
            with_rules(PEOPLE, rule)
                .unwrap()
                .materialize(&Options::default()),
            Err(Error::TooManyValues)
        ));
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn printed_rules_read_back_and_derive_the_same_facts(axioms in random::ontology_without_rules()) {
        let (facts, ontology): (Vec<String>, Vec<String>) = axioms.into_iter().partition(|axiom| axiom.contains("Assertion(") || axiom.starts_with("Different"));
        let classes = (0..random::CLASSES).map(|class| format!("Declaration(Class(:C{class}))"));
        let properties = ["r0", "r1", "r2", "t"].map(|property| format!("Declaration(ObjectProperty(:{property}))"));
        let individuals = (0..random::INDIVIDUALS).map(|individual| format!("Declaration(NamedIndividual(:i{individual}))"));
        let data: String = classes.chain(properties).chain(individuals).chain(facts).collect::<String>() + "Declaration(DataProperty(:d))";
        let mut whole = load(&(ontology.join("\n") + &data));
        let rules = whole.rules(&mode(Reasoning::Rl)).unwrap();
        let mut from_rules = with_rules(&data, &rules).unwrap_or_else(|error| panic!("{error}\n{rules}"));

        let facts = |base: &mut KnowledgeBase, reasoning| {
            let graph = base.materialize(&mode(reasoning)).ok()?;
            Some(lines(graph.inferred()).into_iter().filter(|fact| fact.starts_with('i')).collect::<BTreeSet<_>>())
        };
        // A bracket in a rule means its whole class expression, which may give more than the rule did.
        if let Some(entailed) = facts(&mut whole, Reasoning::Complete) {
            let derived = facts(&mut from_rules, Reasoning::Rl).unwrap();
            prop_assert!(derived.is_subset(&entailed), "{}", rules);
            let is_asserted_by_an_axiom = ontology.iter().any(|axiom| axiom.contains("ObjectOneOf"));
            prop_assert!(is_asserted_by_an_axiom || facts(&mut whole, Reasoning::Rl).unwrap().is_subset(&derived), "{}", rules);
        }
    }
}
