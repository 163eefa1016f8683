//! The W3C's tests of the RDFS and OWL 2 Direct Semantics entailment regimes, asked over HTTP.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use minerva_rdf::Dataset;
use minerva_reasoner::{KnowledgeBase, LoadOptions, Options, Reasoning};
use minerva_sparql::{Query, RunOptions, View};
use minerva_store::Store;
use oxrdf::Term;
use sparesults::{QueryResultsFormat, QueryResultsParser, SliceQueryResultsParserOutput};

use crate::support::serve_store;

/// Where the suite is published.
const ROOT: &str = "https://w3c.github.io/rdf-tests/sparql/sparql11/entailment/";

/// The tests that must fail, with the reason.
type Exclusions = &'static [(&'static [&'static str], &'static str)];

const DIRECT_EXCLUDED: Exclusions = &[
    (
        &[
            "paper-sparqldl-Q2",
            "paper-sparqldl-Q3",
            "parent3",
            "parent4",
            "parent5",
            "parent6",
            "parent7",
            "parent8",
            "simple1",
            "simple2",
            "simple3",
            "simple4",
            "simple5",
            "simple6",
            "simple7",
            "simple8",
        ],
        "it asks for the instances of a class expression, whose triples are matched against the graph as they are",
    ),
    (
        &["parent9", "parent10"],
        "it asks for the subclasses of a class expression, and the graph closes the hierarchy of named classes only",
    ),
    (
        &["paper-sparqldl-Q1"],
        "the graph does not put owl:Nothing below every class",
    ),
    (
        &["sparqldl-11", "sparqldl-12"],
        "the graph holds the stated domains and ranges, and not the entailed ones",
    ),
];

/// The excluded tests that ask only for instances, as Manchester class expressions.
const AS_CLASSES: &[(&str, &str)] = &[
    (
        "paper-sparqldl-Q3",
        ":hasPublication some (:publishedAt some (not :Workshop))",
    ),
    ("parent3", ":hasChild some owl:Thing"),
    ("parent4", ":hasChild min 1"),
    ("parent5", ":hasChild some :Female"),
    ("parent6", ":hasChild min 1 :Female"),
    ("parent7", ":hasChild max 1 :Female"),
    ("parent8", ":hasChild exactly 1 :Female"),
    ("simple1", ":A and :B"),
    ("simple2", ":A and :p some :B"),
    ("simple3", ":p some (:A and :B)"),
    ("simple4", ":B or :C"),
    ("simple5", ":p some (:A or :B)"),
    ("simple6", ":p only (:A or :B or :C)"),
    ("simple7", ":A and (:B or :C)"),
    ("simple8", ":p some (:p some :B)"),
];

#[test]
#[ignore = "needs MINERVA_CORPUS"]
fn the_rdfs_entailment_tests_pass() {
    run_suite("RDFS", Reasoning::Rdfs, &[], 36);
}

#[test]
#[ignore = "needs MINERVA_CORPUS"]
fn the_owl_direct_semantics_entailment_tests_pass() {
    run_suite("OWL-Direct", Reasoning::Complete, DIRECT_EXCLUDED, 47);
}

#[test]
#[ignore = "needs MINERVA_CORPUS"]
fn the_excluded_questions_for_instances_are_answered_as_class_expressions() {
    let (cases, mut problems) = (cases("OWL-Direct"), Vec::new());
    for (name, class) in AS_CLASSES {
        let case = cases.iter().find(|case| case.name == *name).unwrap();
        let instances = load(case)
            .unwrap()
            .instances(class, &Options::default())
            .unwrap();
        let mut got = Vec::from_iter(instances.individuals.iter().map(ToString::to_string));
        got.sort();
        let rows = solutions(&read(&case.result));
        let expected = Vec::from_iter(rows.iter().map(|row| row.split_once('=').unwrap().1.trim()));
        if got != expected {
            problems.push(format!("{name}: got {got:?}, not {expected:?}"));
        }
    }
    assert!(problems.is_empty(), "{}", problems.join("\n"));
}

/// A test, and the IRIs of its files.
struct Case {
    name: String,
    query: String,
    data: String,
    result: String,
}

fn run_suite(regime: &str, reasoning: Reasoning, exclusions: Exclusions, at_least: usize) {
    let mut unmet: HashMap<&str, &str> = exclusions
        .iter()
        .flat_map(|(names, reason)| names.iter().map(move |name| (*name, *reason)))
        .collect();
    let (mut passed, mut excluded, mut problems) = (0, 0, Vec::new());
    for case in cases(regime) {
        match (judge(&case, reasoning), unmet.remove(&*case.name)) {
            (Ok(()), None) => passed += 1,
            (Err(_), Some(_)) => excluded += 1,
            (Err(why), None) => problems.push(format!("{}: {why}", case.name)),
            (Ok(()), Some(reason)) => {
                problems.push(format!("{} passes, but is excluded: {reason}", case.name))
            }
        }
    }
    problems.extend(
        unmet
            .keys()
            .map(|name| format!("{name} is excluded, but is not a test")),
    );
    println!("{regime}: {passed} passed, {excluded} excluded");
    assert!(problems.is_empty(), "{}", problems.join("\n"));
    assert!(passed + excluded >= at_least);
}

fn path(iri: &str) -> PathBuf {
    let corpus =
        std::env::var_os("MINERVA_CORPUS").expect("MINERVA_CORPUS names the unpacked corpus");
    Path::new(&corpus)
        .join("w3c/sparql/sparql11/entailment")
        .join(iri.strip_prefix(ROOT).unwrap())
}

/// The manifest's entries for a regime.
fn cases(regime: &str) -> Vec<Case> {
    let iri = format!("{ROOT}manifest.ttl");
    let (mut manifest, mut options) = (Dataset::default(), minerva_rdf::LoadOptions::default());
    options.base = Some(iri.clone());
    manifest.load(&[path(&iri).into()], &options).unwrap();
    let text = format!(
        "SELECT ?test ?query ?data ?result {{
            ?manifest mf:entries/rdf:rest*/rdf:first ?test .
            ?test mf:result ?result ; mf:action ?action .
            ?action qt:query ?query ; qt:data ?data ; sd:entailmentRegime/(rdf:rest*/rdf:first)? ent:{regime} .
        }} ORDER BY ?test"
    );
    let query = Query::parse(&text, None, &manifest.prefixes).unwrap();
    let view = View::new(&manifest.dictionary, &[&manifest.graph]);
    let case = |row: Vec<Option<Term>>| {
        let [test, query, data, result] = std::array::from_fn(|at| match &row[at] {
            Some(Term::NamedNode(iri)) => iri.as_str().to_owned(),
            other => panic!("{other:?} is not an IRI"),
        });
        Case {
            name: test.rsplit('#').next().unwrap().to_owned(),
            query,
            data,
            result,
        }
    };
    let rows = minerva_sparql::select(&query, &view, &RunOptions::default()).unwrap();
    rows.into_iter().map(case).collect()
}

fn read(iri: &str) -> String {
    std::fs::read_to_string(path(iri)).unwrap()
}

fn load(case: &Case) -> Result<KnowledgeBase, String> {
    let mut options = LoadOptions::default();
    options.base = Some(case.data.clone());
    KnowledgeBase::load(&[path(&case.data).into()], &options).map_err(|error| error.to_string())
}

fn judge(case: &Case, reasoning: Reasoning) -> Result<(), String> {
    let mut options = Options::default();
    (options.reasoning, options.tautologies) = (reasoning, true);
    let store = Store::in_memory(load(case)?, &options).map_err(|error| error.to_string())?;
    let client = serve_store(Arc::new(store), |options| {
        options.base = Some(case.query.clone())
    });
    let response = client.query(
        &read(&case.query),
        &["Accept: application/sparql-results+xml"],
    );
    if response.status != 200 {
        return Err(response.body);
    }
    let (got, expected) = (solutions(&response.body), solutions(&read(&case.result)));
    if got == expected {
        Ok(())
    } else {
        Err(format!("got {got:#?}\n  not {expected:#?}"))
    }
}

/// An answer as sorted lines. Blank nodes are numbered as they first appear in those, which can wrongly
/// fail an answer that has several, but never wrongly pass one.
fn solutions(xml: &str) -> Vec<String> {
    let mut rows = match QueryResultsParser::from_format(QueryResultsFormat::Xml)
        .for_slice(xml)
        .unwrap()
    {
        SliceQueryResultsParserOutput::Boolean(answer) => return vec![answer.to_string()],
        SliceQueryResultsParserOutput::Solutions(rows) => Vec::from_iter(rows.map(|row| {
            let mut row = Vec::from_iter(
                row.unwrap()
                    .iter()
                    .map(|(name, term)| (name.to_string(), term.clone())),
            );
            row.sort_by(|a, b| a.0.cmp(&b.0));
            row
        })),
    };
    fn spell(row: &[(String, Term)], mut number: impl FnMut(&Term) -> usize) -> String {
        let binding = |(name, term): &(String, Term)| match term {
            Term::BlankNode(_) => format!("{name}=_:{} ", number(term)),
            _ => format!("{name}={term} "),
        };
        row.iter().map(binding).collect()
    }
    rows.sort_by_cached_key(|row| spell(row, |_| 0));
    let mut numbers = HashMap::new();
    let mut number = |node: &Term| {
        let next = numbers.len();
        *numbers.entry(node.clone()).or_insert(next)
    };
    rows.iter().map(|row| spell(row, &mut number)).collect()
}
