//! Explanations are sufficient, minimal, and made of the input's own lines.

use std::collections::BTreeSet;

use minerva_reasoner::{Error, Explanation, Options, Question, Step, Verdict};
use proptest::prelude::*;

use crate::{document, lines, load, random, seeded};

/// The positions of the stated axioms, in a document with one on each line.
fn stated(step: &Step, found: &mut BTreeSet<usize>) {
    found.extend(step.line.map(|line| line as usize - 3));
    step.premises
        .iter()
        .for_each(|premise| stated(premise, found));
}

fn explain(axioms: &str, question: Question) -> Vec<Explanation> {
    load(axioms)
        .explain(&question, &Options::default())
        .unwrap()
        .explanations
}

/// Checks that the explanation's lines give the result, and that no fewer do.
fn assert_justifies(axioms: &[String], explanation: &Explanation, holds: impl Fn(&str) -> bool) {
    let mut positions = BTreeSet::new();
    stated(&explanation.proof, &mut positions);
    let without = |left_out: Option<&usize>| {
        positions
            .iter()
            .filter(|at| Some(*at) != left_out)
            .map(|at| format!("{}\n", axioms[*at]))
            .collect::<String>()
    };
    assert!(explanation.is_minimal);
    assert!(holds(&without(None)), "{explanation:#?} is not enough");
    for at in &positions {
        assert!(
            !holds(&without(Some(at))),
            "{explanation:#?} does not need {}",
            axioms[*at]
        );
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn an_explanation_entails_its_conclusion_and_needs_each_member(axioms in random::ontology(), pick: prop::sample::Index) {
        let text = axioms.join("\n");
        let inferred = match load(&text).materialize(&Options::default()) {
            Ok(graph) => lines(graph.inferred()),
            Err(Error::Inconsistent(_)) => {
                let [explanation] = &explain(&text, Question::Faults)[..] else { panic!("one explanation was expected") };
                assert_justifies(&axioms, explanation, |part| load(part).check(&Options::default()).unwrap().verdict == Verdict::No);
                return Ok(());
            }
            Err(other) => panic!("{other}"),
        };
        let name = |local: &str| if local == "Nothing" { "owl:Nothing".to_owned() } else { format!(":{local}") };
        let goal = |line: &String| match line.split(' ').collect::<Vec<_>>()[..] {
            [s, "type", o] => Some((format!(":{s} a :{o}"), format!("ClassAssertion(:{o} :{s})"))),
            [s, "sameAs", o] => Some((format!(":{s} owl:sameAs :{o}"), format!("SameIndividual(:{s} :{o})"))),
            [s, "subClassOf", o] if s != "Thing" => Some((format!(":{s} rdfs:subClassOf {}", name(o)), format!("SubClassOf(:{s} {})", name(o)))),
            [s, p @ ("r0" | "r1" | "r2" | "t"), o] => Some((format!(":{s} :{p} :{o}"), format!("ObjectPropertyAssertion(:{p} :{s} :{o})"))),
            _ => None,
        };
        let goals: Vec<(String, String)> = inferred.iter().filter_map(goal).collect();
        if !goals.is_empty() {
            let (triple, conclusion) = pick.get(&goals);
            let [explanation] = &explain(&text, Question::Triple(triple.clone()))[..] else { panic!("{triple} was not explained") };
            assert_justifies(&axioms, explanation, |part| load(part).entails(&[document(conclusion)], &Options::default()).unwrap().verdict == Verdict::Yes);
        }
    }
}

#[test]
fn root_unsatisfiable_classes_come_before_those_that_inherit_the_fault() {
    let axioms = "SubClassOf(:Aquarium ObjectSomeValuesFrom(:holds :Whale))
        SubClassOf(:Whale :Fish) SubClassOf(:Whale :Mammal) DisjointClasses(:Fish :Mammal)
        SubClassOf(:Beluga :Whale)";
    let explanations = explain(axioms, Question::Faults);
    let order: Vec<_> = explanations
        .iter()
        .map(|explanation| {
            (
                explanation.proof.statement.split(' ').next().unwrap(),
                explanation.is_inherited,
            )
        })
        .collect();
    assert_eq!(order[0], (":Whale", false));
    assert_eq!(
        order[1..].iter().copied().collect::<BTreeSet<_>>(),
        [(":Aquarium", true), (":Beluga", true)].into()
    );
}

#[test]
fn what_is_not_entailed_has_no_explanation() {
    let mut base = load("SubClassOf(:A :B) ClassAssertion(:B :x)");
    for question in [
        Question::Triple(":x a :A".into()),
        Question::Unsatisfiable(":A".into()),
        Question::Faults,
    ] {
        let answer = base.explain(&question, &Options::default()).unwrap();
        assert_eq!(
            (answer.verdict, answer.explanations.len()),
            (Verdict::No, 0)
        );
    }
}

#[test]
fn a_proof_shows_labels_and_the_facts_between() {
    let axioms = "AnnotationAssertion(rdfs:label :X1 \"house cat\"@en) AnnotationAssertion(rdfs:label :X1 \"Hauskatze\"@de)
        SubClassOf(:X1 :Pet) SubClassOf(ObjectSomeValuesFrom(:feeds :Pet) :Keeper)
        ClassAssertion(:X1 :tom) ObjectPropertyAssertion(:feeds :ann :tom)";
    let proof = explain(axioms, Question::Triple("ann a Keeper".into()))
        .remove(0)
        .proof;
    assert_eq!(proof.premises[0].text, ":tom a :Pet");
    assert_eq!(proof.premises[0].premises[0].text, ":tom a 'house cat'");
    assert_eq!(
        proof.premises[0].premises[0].file.as_deref(),
        Some("input.ofn")
    );
}

#[test]
fn a_report_explains_every_clash_and_keeps_the_consequences() {
    let mut base = load(
        "DisjointClasses(:A :B) SubClassOf(:C :D) ClassAssertion(:C :fine) FunctionalDataProperty(:age)
        ClassAssertion(:A :x) ClassAssertion(:B :x) ClassAssertion(:A :y) ClassAssertion(:B :y)
        DataPropertyAssertion(:age :x \"1\"^^xsd:int) DataPropertyAssertion(:age :x \"2\"^^xsd:int)",
    );
    let mut options = Options::default();
    options.report_inconsistency = true;
    let graph = base.materialize(&options).unwrap();
    let clashes = &graph.inconsistency().unwrap().clashes;
    let sizes: Vec<_> = clashes
        .iter()
        .map(|clash| {
            (
                clash.individual.as_deref().unwrap(),
                clash.explanation.as_ref().unwrap().proof.premises.len(),
            )
        })
        .collect();
    assert_eq!(sizes, [(":x", 3), (":x", 3), (":y", 3)]);
    assert!(lines(graph.inferred()).contains("fine type D"));
    assert!(!graph.report().completeness.is_proved());
}
