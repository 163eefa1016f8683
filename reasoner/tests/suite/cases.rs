//! Each file of `cases/` is an ontology whose comments say what it entails, and what it does not.
//!
//! ```text
//! # yes: AXIOM      entailed; between names, `classify` or `materialize` must find it too
//! # no: AXIOM       not entailed
//! # inconsistent
//! ```

use std::path::Path;

use minerva_reasoner::{Input, KnowledgeBase, Options, Verdict};

use crate::{document, lines, local, subsumptions, threads};

/// The line that stands for an axiom between names, in a hierarchy or among the facts.
fn line(axiom: &str) -> Option<String> {
    let (kind, arguments) = axiom
        .strip_suffix(')')?
        .split_once('(')
        .filter(|(_, arguments)| !arguments.contains('('))?;
    let name = |argument: &str| {
        argument
            .split('"')
            .nth(1)
            .unwrap_or_else(|| local(argument).rsplit(':').next().unwrap())
            .to_owned()
    };
    match (
        kind,
        &arguments.split(' ').map(name).collect::<Vec<_>>()[..],
    ) {
        ("SubClassOf" | "SubObjectPropertyOf" | "SubDataPropertyOf", [lower, upper]) => {
            Some(format!("{lower} < {upper}"))
        }
        ("ClassAssertion", [class, individual]) => Some(format!("{individual} type {class}")),
        ("ObjectPropertyAssertion" | "DataPropertyAssertion", [property, subject, object]) => {
            Some(format!("{subject} {property} {object}"))
        }
        ("SameIndividual", [a, b]) => Some(format!("{a} sameAs {b}")),
        _ => None,
    }
}

fn run(path: &Path) {
    let (text, options, case) = (
        std::fs::read_to_string(path).unwrap(),
        Options::default(),
        path.display(),
    );
    let mut base = KnowledgeBase::load(&[Input::from(path)], &threads(2)).unwrap();
    let is_inconsistent = text.lines().any(|line| line == "# inconsistent");
    assert_eq!(
        base.check(&options).unwrap().verdict,
        if is_inconsistent {
            Verdict::No
        } else {
            Verdict::Yes
        },
        "{case}"
    );
    if is_inconsistent {
        assert!(
            base.classify(&options).is_err() && base.materialize(&options).is_err(),
            "{case}"
        );
        return;
    }
    let mut found = subsumptions(&base.classify(&options).unwrap());
    let graph = base.materialize(&options).unwrap();
    assert!(
        graph.report().completeness.is_proved(),
        "{case}: {:?}",
        graph.report().completeness
    );
    found.extend(lines(graph.asserted().chain(graph.inferred())));

    let expectation = |line: &str| {
        line.strip_prefix("# yes: ")
            .map(|axiom| (true, axiom.to_owned()))
            .or_else(|| Some((false, line.strip_prefix("# no: ")?.to_owned())))
    };
    let expectations: Vec<(bool, String)> = text.lines().filter_map(expectation).collect();
    assert!(!expectations.is_empty(), "{case} expects nothing");
    for (is_entailed, axiom) in expectations {
        let verdict = base.entails(&[document(&axiom)], &options).unwrap().verdict;
        assert_eq!(
            verdict,
            if is_entailed {
                Verdict::Yes
            } else {
                Verdict::No
            },
            "{case}: {axiom}"
        );
        assert!(
            line(&axiom).is_none_or(|line| found.contains(&line) == is_entailed),
            "{case}: {axiom} in {found:#?}"
        );
    }
}

#[test]
fn each_case_entails_what_it_says_and_no_more() {
    let cases: Vec<_> =
        std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases"))
            .unwrap()
            .collect();
    assert!(!cases.is_empty());
    cases
        .into_iter()
        .for_each(|entry| run(&entry.unwrap().path()));
}
