//! Ways of asking that must not change the answer, on random ontologies.

use std::collections::BTreeSet;

use minerva_reasoner::{Error, Focus, KnowledgeBase, Options, Reasoning, Verdict};
use proptest::prelude::*;

use crate::random::{self, CLASSES, INDIVIDUALS, PROPERTIES};
use crate::{NAMESPACE, document, lines, load, mode, seeded, subsumptions, threads};

/// The facts about the signature and whether they are proved complete; none if inconsistent.
fn facts(base: &mut KnowledgeBase, options: &Options) -> Option<(BTreeSet<String>, bool)> {
    match base.materialize(options) {
        Ok(graph) => {
            let mut facts = lines(graph.asserted().chain(graph.inferred()));
            facts.retain(|fact| {
                fact.starts_with('i')
                    && !fact.contains("_:")
                    && !fact.ends_with("NamedIndividual")
                    && !fact.contains("differentFrom")
            });
            Some((facts, graph.report().completeness.is_proved()))
        }
        Err(Error::Inconsistent(_)) => None,
        Err(other) => panic!("{other}"),
    }
}

fn hierarchy(base: &KnowledgeBase) -> Option<BTreeSet<String>> {
    let all = base.classify(&Options::default()).ok()?;
    assert!(all.report.completeness.is_proved());
    Some(subsumptions(&all))
}

/// Gives the classes, properties and individuals each other's names, and a second time gives them back.
fn rename(text: &str) -> String {
    let mut renamed = String::new();
    let mut previous = ' ';
    for next in text.chars() {
        let count = [('C', CLASSES), ('r', PROPERTIES), ('i', INDIVIDUALS)]
            .into_iter()
            .find(|(letter, _)| *letter == previous);
        renamed.push(
            count
                .zip(next.to_digit(10))
                .and_then(|((_, count), number)| char::from_digit(count as u32 - 1 - number, 10))
                .unwrap_or(next),
        );
        previous = next;
    }
    renamed
}

fn rename_all(lines: BTreeSet<String>) -> BTreeSet<String> {
    lines.iter().map(|line| rename(line)).collect()
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn renaming_and_reordering_axioms_changes_nothing(
        (axioms, shuffled) in random::ontology().prop_flat_map(|axioms| (Just(axioms.clone()), Just(axioms).prop_shuffle()))
    ) {
        let mut base = load(&axioms.join("\n"));
        let mut other = KnowledgeBase::load(&[document(&rename(&shuffled.join("\n")))], &threads(2)).unwrap();
        prop_assert_eq!(hierarchy(&base), hierarchy(&other).map(rename_all));
        let renamed = facts(&mut other, &Options::default()).map(|(facts, is_proved)| (rename_all(facts), is_proved));
        prop_assert_eq!(facts(&mut base, &Options::default()), renamed);
    }

    #[test]
    fn each_mode_finds_what_weaker_ones_do_and_claims_no_more(axioms in random::ontology()) {
        let mut base = load(&axioms.join("\n"));
        let modes = [Reasoning::None, Reasoning::Rdfs, Reasoning::Rl, Reasoning::Hybrid, Reasoning::Complete];
        let results = modes.map(|reasoning| facts(&mut base, &mode(reasoning)));
        for pair in results.windows(2) {
            match pair {
                [Some((weaker, is_proved)), Some((stronger, _))] => prop_assert!(weaker.is_subset(stronger) && (!is_proved || weaker == stronger)),
                [Some((_, is_proved)), None] => prop_assert!(!is_proved),
                [None, stronger] => prop_assert!(stronger.is_none()),
                _ => unreachable!(),
            }
        }
    }

    /// `entails` asks the tableau one plain question, with no rules, bounds or batches.
    #[test]
    fn the_materialised_facts_are_those_entailed_one_by_one(axioms in random::ontology()) {
        let mut base = load(&axioms.join("\n"));
        if let Some((facts, is_proved)) = facts(&mut base, &Options::default()) {
            prop_assert!(is_proved);
            let mentioned: Vec<usize> = (0..INDIVIDUALS).filter(|i| axioms.iter().any(|axiom| axiom.contains(&format!(":i{i}")))).collect();
            for &i in &mentioned {
                let types = (0..CLASSES).map(|class| (format!("type C{class}"), format!(":C{class}")));
                let links = mentioned.iter().flat_map(|j| ["r0", "t"].map(|r| (format!("{r} i{j}"), format!("ObjectHasValue(:{r} :i{j})"))));
                let same = mentioned.iter().filter(|j| **j != i).map(|j| (format!("sameAs i{j}"), format!("ObjectOneOf(:i{j})")));
                for (fact, class) in types.chain(links).chain(same) {
                    let answer = base.entails(&[document(&format!("SubClassOf(ObjectOneOf(:i{i}) {class})"))], &Options::default()).unwrap();
                    prop_assert_eq!(answer.verdict == Verdict::Yes, facts.contains(&format!("i{i} {fact}")), "i{} {}", i, fact);
                }
            }
        }
    }

    #[test]
    fn the_hierarchy_is_what_is_entailed_pair_by_pair(axioms in random::ontology()) {
        let declarations: String = (0..CLASSES).map(|class| format!("Declaration(Class(:C{class}))")).collect();
        let mut base = load(&(declarations + &axioms.join("\n")));
        if let Some(pairs) = hierarchy(&base) {
            for (a, b) in (0..CLASSES).flat_map(|a| (0..CLASSES).filter(move |b| a != *b).map(move |b| (a, b))) {
                let answer = base.entails(&[document(&format!("SubClassOf(:C{a} :C{b})"))], &Options::default()).unwrap();
                let is_listed = pairs.contains(&format!("C{a} < C{b}")) || pairs.contains(&format!("C{a} < Nothing"));
                prop_assert_eq!(answer.verdict == Verdict::Yes, is_listed, "C{} < C{}", a, b);
            }
        }
    }

    #[test]
    fn a_focus_gives_all_the_facts_that_it_names(axioms in random::ontology()) {
        let mut base = load(&axioms.join("\n"));
        let mut options = Options::default();
        let in_focus = |(mut facts, is_proved): (BTreeSet<String>, bool)| {
            facts.retain(|fact| fact.ends_with("type C0") || fact.contains(" t "));
            (facts, is_proved)
        };
        let all = facts(&mut base, &options).map(in_focus);
        options.focus = Some(Focus::new(Some(vec![format!("{NAMESPACE}C0")]), vec![format!("{NAMESPACE}t")]));
        prop_assert_eq!(facts(&mut base, &options).map(in_focus), all);
    }
}
