//! Random rules with negation and aggregates, in a store and after its updates, against naive
//! evaluation. `STRATIFIED_CASES` sets their number.

mod naive;
mod program;

use std::collections::BTreeSet;

use fastrand::Rng;
use minerva_reasoner::oxrdf::Term;
use minerva_reasoner::{Input, KnowledgeBase, LoadOptions, Options};
use minerva_sparql::{Query, RunOptions, Update, UpdateOptions};
use minerva_store::Store;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use crate::program::{Fact, turtle};

const PREFIXES: &str = "@prefix : <x:> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
    @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .";

fn facts(store: &Store) -> BTreeSet<Fact> {
    let snapshot = store.snapshot();
    assert!(snapshot.is_complete(), "{:?}", snapshot.report());
    let text = "SELECT ?s ?p ?o { ?s ?p ?o FILTER(STRSTARTS(STR(?s), 'x:i')) }";
    let query = Query::parse(text, None, snapshot.prefixes()).unwrap();
    let rows = minerva_sparql::select(&query, &snapshot.view(), &RunOptions::default()).unwrap();
    let number = |term: &Option<Term>| match term.as_ref()? {
        Term::Literal(literal) => literal.value().parse::<i64>().ok(),
        Term::NamedNode(iri) => iri.as_str().strip_prefix("x:")?[1..].parse().ok(),
        _ => None,
    };
    let fact = |row: &Vec<Option<Term>>| {
        let (subject, object) = (number(&row[0]).unwrap(), number(&row[2]).unwrap());
        match number(&row[1]) {
            Some(property) => (property as usize, subject, object),
            None => (object as usize, subject, 0),
        }
    };
    rows.iter().map(fact).collect()
}

/// Returns whether the rules have a stratification and derive something.
fn compare(seed: u64) -> bool {
    let random = &mut Rng::with_seed(seed);
    let rules = program::rules(random);
    let mut given = BTreeSet::from_iter((0..random.u8(8..30)).map(|_| program::fact(random)));
    let ontology = program::ontology(&rules, random.bool());
    let data = ontology + &String::from_iter(given.iter().copied().map(turtle));
    let text = program::text(&rules, random);
    let mut input = format!("seed {seed}\n{text}{data}");

    let mut options = LoadOptions::default();
    (options.threads, options.rules) = (1.try_into().ok(), vec![Input::text("in.dlog", text)]);
    let base = KnowledgeBase::load(
        &[Input::text("in.ttl", format!("{PREFIXES}\n{data}"))],
        &options,
    );
    let base = base.unwrap_or_else(|error| panic!("{error}\n{input}"));
    let store = Store::in_memory(base, &Options::default());
    let Some(expected) = naive::model(&rules, &given) else {
        // A cycle is harmless, and may go unseen, if it passes through a rule that can never fire.
        let error = store.err().map(|error| error.to_string());
        assert!(
            error.is_none_or(|error| error.contains("cannot be stratified")),
            "{input}"
        );
        return false;
    };
    let store = store.unwrap_or_else(|error| panic!("{error}\n{input}"));
    assert_eq!(facts(&store), expected, "{input}");
    let derives = expected.len() > given.len();

    for _ in 0..2 {
        let (new, old) = (program::fact(random), random.choice(given.clone()).unwrap());
        given.remove(&old);
        given.insert(new);
        let request = format!(
            "DELETE DATA {{ {} }} ; INSERT DATA {{ {} }}",
            turtle(old),
            turtle(new)
        );
        let update = Update::parse(&request, None, store.snapshot().prefixes()).unwrap();
        input += &request;
        store.update(&update, &UpdateOptions::default()).unwrap();
        assert_eq!(Some(facts(&store)), naive::model(&rules, &given), "{input}");
    }
    derives
}

#[test]
fn a_store_holds_the_perfect_model_before_and_after_updates() {
    let cases = std::env::var("STRATIFIED_CASES").map_or(200, |count| count.parse().unwrap());
    let mut runner = TestRunner::new(Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..Config::default()
    });
    let deriving = std::cell::Cell::new(0);
    let outcome = runner.run(&any::<u64>(), |seed| {
        deriving.set(deriving.get() + u32::from(compare(seed)));
        Ok(())
    });
    outcome.unwrap();
    assert!(
        deriving.get() > cases / 3,
        "too few programs derive anything"
    );
}
