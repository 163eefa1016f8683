//! Small exchanges, and MostoBM's patterns against the generator's expected data.

use std::collections::BTreeSet;
use std::fs;

use minerva_exchange::{Error, Mapping, Options, Report, Side, Step, exchange};
use minerva_generator::{Mosto, MostoParameter, Pattern, generate_mosto};
use minerva_pipeline::Reasoning;
use minerva_rdf::{Format, Input};

const PREFIXES: &str =
    "@prefix s: <s:> . @prefix t: <t:> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
    @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .";
const SOURCE: &str = "s:Cat rdfs:subClassOf s:Pet . s:tom a s:Cat . s:rex a s:Pet .";
const TARGET: &str = "t:Companion rdfs:subClassOf t:Animal . t:Animal rdfs:subClassOf t:Being .";
const PETS: &str = "CONSTRUCT { ?x a t:Companion } WHERE { ?x a s:Pet }";

/// The outcome, and what was written with `rdf:type` as `a`.
fn run(
    source: &str,
    target: &str,
    queries: &[&str],
    options: &Options,
) -> (Result<Report, Error>, String) {
    let input = |name, text| [Input::text(name, format!("{PREFIXES}{text}"))];
    let mappings: Vec<_> = (1..)
        .zip(queries)
        .map(|(number, text)| Mapping::new(format!("m{number}"), *text))
        .collect();
    let mut out = Vec::new();
    let result = exchange(
        &input("source.ttl", source),
        &input("target.ttl", target),
        &mappings,
        options,
        &mut out,
    );
    (
        result,
        String::from_utf8(out)
            .unwrap()
            .replace("<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>", "a"),
    )
}

#[test]
fn each_reasoning_step_can_be_turned_off() {
    use Reasoning::{Complete, None};
    for (source, target, triples, steps) in [
        (Complete, Complete, 6, 5),
        (None, Complete, 3, 4),
        (Complete, None, 2, 4),
        (None, None, 1, 3),
    ] {
        let mut options = Options::default();
        (options.source.reasoning, options.target.reasoning) = (source, target);
        let (report, out) = run(SOURCE, TARGET, &[PETS], &options);
        let report = report.unwrap();
        assert_eq!(
            (out.lines().count(), report.written, report.times.len()),
            (triples, triples, steps)
        );
        assert_eq!(out.contains("<s:tom>"), source == Complete);
        assert_eq!(
            report
                .times
                .iter()
                .any(|(step, _)| *step == Step::ReasonOverTarget),
            target == Complete
        );
        assert!(report.is_complete());
    }
}

#[test]
fn the_ontology_is_written_only_on_request() {
    let mut options = Options::default();
    assert!(
        !run(SOURCE, TARGET, &[PETS], &options)
            .1
            .contains("subClassOf")
    );
    options.with_ontology = true;
    assert_eq!(
        run(SOURCE, TARGET, &[PETS], &options)
            .1
            .matches("subClassOf")
            .count(),
        3
    );
}

#[test]
fn turtle_is_written_with_the_prefixes_of_both_sides() {
    let mut options = Options::default();
    options.format = Format::Turtle;
    let source = "@prefix old: <urn:old:> . old:tom a s:Pet .";
    let (_, out) = run(
        source,
        "@prefix new: <urn:new:> . t:Companion rdfs:subClassOf new:Friend .",
        &[PETS],
        &options,
    );
    assert!(
        out.contains("old:tom a") && out.contains(" new:Friend"),
        "{out}"
    );
}

#[test]
fn the_order_of_mappings_changes_no_byte() {
    let mut queries = [
        PETS,
        "CONSTRUCT { ?x t:wears [ a t:Collar ] } WHERE { ?x a s:Pet }",
        "CONSTRUCT { ?x t:owns [ a t:Toy ] } WHERE { ?x a s:Cat }",
        "CONSTRUCT { ?x a t:Chained } WHERE { ?x a t:Companion }",
    ];
    let first = run(SOURCE, TARGET, &queries, &Options::default()).1;
    queries.reverse();
    let (report, second) = run(SOURCE, TARGET, &queries, &Options::default());
    assert_eq!(first, second);
    assert_eq!(Vec::from_iter(report.unwrap().idle_mappings()), ["m1"]);
    let blank_nodes: BTreeSet<_> = first
        .split_whitespace()
        .filter(|word| word.starts_with("_:"))
        .collect();
    assert_eq!(blank_nodes.len(), 3);
}

#[test]
fn a_blank_node_of_the_source_is_one_node_for_all_mappings_and_none_of_the_targets() {
    let queries = [PETS, "CONSTRUCT { ?x a t:Furry } WHERE { ?x a s:Cat }"];
    let target = "_:x a t:Stone . t:Stone owl:disjointWith t:Furry .";
    let (report, out) = run(
        "s:Cat rdfs:subClassOf s:Pet . _:x a s:Cat .",
        target,
        &queries,
        &Options::default(),
    );
    assert_eq!(report.unwrap().written, 2);
    assert!(
        out.lines().all(|line| line.starts_with("_:source0 ")),
        "{out}"
    );
}

#[test]
fn a_mapping_can_construct_axioms() {
    let queries = [
        "CONSTRUCT WHERE { ?c rdfs:subClassOf ?d }",
        "CONSTRUCT WHERE { ?x a s:Cat }",
    ];
    assert!(
        run(SOURCE, TARGET, &queries, &Options::default())
            .1
            .contains("<s:tom> a <s:Pet>")
    );
}

#[test]
fn every_broken_mapping_is_named_and_nothing_is_written() {
    let (result, out) = run(
        SOURCE,
        TARGET,
        &["CONSTRUCT {", PETS, "ASK {}"],
        &Options::default(),
    );
    let Err(Error::Mappings(broken)) = result else {
        panic!("{result:?}")
    };
    assert_eq!(
        Vec::from_iter(broken.iter().map(|it| &it.name)),
        ["m1", "m3"]
    );
    assert_eq!(out, "");
}

#[test]
fn an_inconsistency_names_its_side_and_nothing_is_written() {
    let clash = |class| format!("{class} rdfs:subClassOf owl:Nothing .");
    for (source, target, expected) in [
        (
            SOURCE.to_owned() + &clash("s:Cat"),
            TARGET.to_owned(),
            Side::Source,
        ),
        (SOURCE.to_owned(), clash("t:Companion"), Side::Target),
    ] {
        let (result, out) = run(&source, &target, &[PETS], &Options::default());
        assert!(
            matches!(result, Err(Error::Reasoning { side, .. }) if side == expected),
            "{result:?}"
        );
        assert_eq!(out, "");
    }
}

/// The sorted lines that a scenario gives, and those that it should.
fn given_and_expected(mosto: &Mosto, seed: u64, options: &Options) -> [Vec<String>; 2] {
    let folder = tempfile::tempdir().unwrap();
    let path = |name| folder.path().join(name);
    generate_mosto(mosto, seed, folder.path(), false).unwrap();
    let source = [Input::Path(path("source.ttl")), Input::Path(path("data"))];
    let (mappings, mut out) = (Mapping::read_folder(&path("queries")).unwrap(), Vec::new());
    let report = exchange(
        &source,
        &[Input::Path(path("target.ttl"))],
        &mappings,
        options,
        &mut out,
    )
    .unwrap();
    assert!(
        report.is_complete() && report.warnings.is_empty(),
        "{mosto:?}: {report:?}"
    );
    [
        String::from_utf8(out).unwrap(),
        fs::read_to_string(path("expected.nt")).unwrap(),
    ]
    .map(|text| {
        let mut lines: Vec<_> = text.lines().map(str::to_owned).collect();
        lines.sort_unstable();
        lines
    })
}

#[test]
fn every_pattern_gives_exactly_the_expected_target_for_random_parameters() {
    let distributions = [
        "uniform",
        "normal",
        "exponential",
        "zipf",
        "pareto",
        "empirical:0,3,1",
    ];
    let mut random = fastrand::Rng::with_seed(0);
    for pattern in Pattern::ALL {
        for seed in 0..12 {
            let mut mosto = Mosto::new(pattern);
            let least = u32::from(pattern == Pattern::SimplifyRelatedClasses);
            let ranges = [least..=3, least..=3, 0..=12, 1..=30, 0..=4, 0..=4, 0..=4];
            for (parameter, range) in MostoParameter::ALL.into_iter().zip(ranges) {
                mosto.set(parameter, random.u32(range));
            }
            [
                mosto.type_distribution,
                mosto.value_distribution,
                mosto.link_distribution,
            ] = [(); 3].map(|()| random.choice(distributions).unwrap().parse().unwrap());
            let [given, expected] = given_and_expected(&mosto, seed, &Options::default());
            assert_eq!(given, expected, "{mosto:?}, seed {seed}");
        }
    }
}

#[test]
fn no_pattern_is_met_without_reasoning() {
    let mut options = Options::default();
    (options.source.reasoning, options.target.reasoning) = (Reasoning::None, Reasoning::None);
    for pattern in Pattern::ALL {
        let mut mosto = Mosto::new(pattern);
        mosto.set(MostoParameter::Individuals, 30);
        let [given, expected] = given_and_expected(&mosto, 0, &options);
        assert!(given.len() < expected.len(), "{pattern}");
    }
}
