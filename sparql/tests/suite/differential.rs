//! Random queries, against spareval without its optimiser.

use minerva_sparql::{RunOptions, select};
use oxrdf::{GraphName, Term};
use spareval::{QueryEvaluator, QueryResults, QuerySolution};

use crate::generate::{Generator, cases, iri};
use crate::store::Store;
use crate::support::{NAMESPACE, query};

pub fn lines(rows: impl IntoIterator<Item = Vec<Option<Term>>>) -> Vec<String> {
    let cell = |term: Option<Term>| {
        term.map_or("-".to_owned(), |term| {
            term.to_string().replace(NAMESPACE, "")
        })
    };
    crate::support::sorted(
        rows.into_iter()
            .map(|row| Vec::from_iter(row.into_iter().map(cell)).join(" "))
            .collect(),
    )
}

#[test]
fn random_queries_have_the_answers_that_spareval_gives() {
    compare(1000, |generator| generator.select(2));
}

/// As sets, since spareval counts an end once however many alternatives lead to it.
#[test]
fn random_paths_link_the_nodes_that_they_do_in_spareval() {
    compare(300, |generator| {
        generator.anything = true;
        let (subject, object) = generator
            .random
            .choice([("?x", "?y"), ("?x", "?x"), (":a", "?y"), ("?x", ":b")])
            .unwrap();
        format!(
            "SELECT DISTINCT ?x ?y {{ {subject} {} {object} }}",
            generator.path(3)
        )
    });
}

fn compare(usual: u64, make: impl Fn(&mut Generator) -> String) {
    let (mut answered, mut wrong) = (0, Vec::new());
    for seed in cases(usual) {
        let (mut generator, mut store) = (Generator::new(seed), Store::default());
        for (name, size) in [
            (GraphName::DefaultGraph, 30),
            (iri("g").into(), 12),
            (iri("a").into(), 12),
        ] {
            store
                .graphs
                .insert(name, generator.triples(size).into_iter().collect());
        }
        let text = format!("PREFIX : <{NAMESPACE}> {}", make(&mut generator));
        let query = query(&text);
        let ours = lines(
            store
                .with_view(|view| select(&query, view, &RunOptions::default()))
                .unwrap(),
        );

        let (algebra, quads) = (
            spargebra::SparqlParser::new().parse_query(&text).unwrap(),
            store.quads(),
        );
        let results = QueryEvaluator::new()
            .without_optimizations()
            .prepare(&algebra)
            .execute(&quads);
        let Ok(QueryResults::Solutions(solutions)) = results else {
            panic!("no solutions for {text}")
        };
        let columns = |row: QuerySolution| {
            query
                .variables()
                .iter()
                .map(|name| row.get(name).cloned())
                .collect()
        };
        let theirs = lines(solutions.map(Result::unwrap).map(columns));
        answered += u64::from(!ours.is_empty());
        if ours != theirs {
            let start =
                |rows: &[String]| format!("{} rows, {:?}", rows.len(), &rows[..rows.len().min(4)]);
            wrong.push(format!(
                "seed {seed}: {text}\n  {}\n  not {}",
                start(&ours),
                start(&theirs)
            ));
        }
    }
    wrong.sort_by_key(String::len);
    assert!(
        wrong.is_empty(),
        "{} differ:\n{}",
        wrong.len(),
        wrong[..wrong.len().min(8)].join("\n")
    );
    assert!(
        answered > cases(usual).end / 3,
        "only {answered} queries had an answer"
    );
}
