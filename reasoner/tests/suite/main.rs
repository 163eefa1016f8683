//! Tests of the reasoner through its public API. Expected results are model-labelled. Those under
//! `cases/` were confirmed with HermiT, unless their file says otherwise.

mod cases;
mod counting;
mod explanations;
mod invariance;
mod limits;
mod metamodelling;
mod random;
mod reference;
mod scale;
mod stages;
mod stratified;
mod user_rules;

use std::collections::BTreeSet;

use minerva_reasoner::oxrdf::Triple;
use minerva_reasoner::{Classification, Input, KnowledgeBase, LoadOptions, Options, Reasoning};

const NAMESPACE: &str = "http://example.org/";

/// An ontology document around some axioms in functional syntax.
fn document(axioms: &str) -> Input {
    Input::text(
        "input.ofn",
        format!("Prefix(:=<{NAMESPACE}>)\nOntology(\n{axioms}\n)"),
    )
}

fn threads(count: usize) -> LoadOptions {
    let mut options = LoadOptions::default();
    options.threads = std::num::NonZeroUsize::new(count);
    options
}

fn load(axioms: &str) -> KnowledgeBase {
    KnowledgeBase::load(&[document(axioms)], &threads(1)).unwrap_or_else(|error| panic!("{error}"))
}

fn mode(reasoning: Reasoning) -> Options {
    let mut options = Options::default();
    options.reasoning = reasoning;
    options
}

fn local(iri: &str) -> &str {
    iri.trim_end_matches('>').rsplit(['/', '#']).next().unwrap()
}

/// Triples as `subject predicate object`, by their local names and lexical forms.
fn lines(triples: impl Iterator<Item = Triple>) -> BTreeSet<String> {
    let line = |triple: Triple| {
        let object = match &triple.object {
            minerva_reasoner::oxrdf::Term::Literal(literal) => literal.value().to_owned(),
            other => local(&other.to_string()).to_owned(),
        };
        format!(
            "{} {} {object}",
            local(&triple.subject.to_string()),
            local(triple.predicate.as_str())
        )
    };
    triples.map(line).collect()
}

/// Every pair of names that the hierarchies order, as `lower < upper`.
fn subsumptions(all: &Classification) -> BTreeSet<String> {
    let mut pairs = BTreeSet::new();
    for hierarchy in [&all.classes, &all.object_properties, &all.data_properties] {
        let mut above: Vec<BTreeSet<&str>> = Vec::new();
        for node in &hierarchy.nodes {
            let own = node.members.iter().map(|member| local(member.iri()));
            let all: BTreeSet<&str> = node
                .parents
                .iter()
                .flat_map(|parent| above[*parent].clone())
                .chain(own.clone())
                .collect();
            let top = local(hierarchy.nodes[0].members[0].iri());
            pairs.extend(own.flat_map(|lower| {
                all.iter()
                    .filter(move |upper| ![lower, top].contains(upper))
                    .map(move |upper| format!("{lower} < {upper}"))
            }));
            above.push(all);
        }
        pairs.extend(hierarchy.unsatisfiable.iter().map(|entity| {
            format!(
                "{} < {}",
                local(entity.iri()),
                local(hierarchy.bottom.iri())
            )
        }));
    }
    pairs
}

fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1);
    proptest::test_runner::Config {
        cases,
        rng_seed,
        failure_persistence: None,
        ..Default::default()
    }
}
