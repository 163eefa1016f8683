//! Small datasets, and answers as text.

use minerva_rdf::{Dataset, Input, LoadOptions, Prefixes};
use minerva_sparql::{Query, QueryError, ResultsFormat, RunOptions, View, run};

pub const NAMESPACE: &str = "http://example.org/";

pub fn prefixes() -> Prefixes {
    let mut prefixes = Prefixes::default();
    prefixes.insert("", NAMESPACE);
    prefixes
}

/// Reads TriG that uses the usual prefixes.
pub fn dataset(trig: &str) -> Dataset {
    let header: String = prefixes()
        .iter()
        .map(|(prefix, iri)| format!("PREFIX {prefix}: <{iri}>\n"))
        .collect();
    let mut dataset = Dataset::default();
    dataset
        .load(
            &[Input::text("data.trig", header + trig)],
            &LoadOptions::default(),
        )
        .unwrap();
    dataset
}

pub fn view(dataset: &Dataset) -> View<'_> {
    View::new(&dataset.dictionary, &[&dataset.graph]).with_named_graphs(&dataset.named_graphs)
}

pub fn query(text: &str) -> Query {
    Query::parse(text, None, &prefixes()).unwrap_or_else(|error| panic!("{error} in {text}"))
}

pub fn written(
    view: &View<'_>,
    text: &str,
    change: impl FnOnce(&mut RunOptions),
) -> Result<String, QueryError> {
    let (mut options, mut out) = (RunOptions::default(), Vec::new());
    options.prefixes = prefixes();
    change(&mut options);
    run(
        &Query::parse(text, None, &prefixes())?,
        view,
        &options,
        &mut out,
    )?;
    Ok(String::from_utf8(out).unwrap())
}

/// The rows of the answer in order, with short names and one space between terms.
pub fn rows(view: &View<'_>, text: &str) -> Vec<String> {
    let table = written(view, text, |options| {
        options.results_format = ResultsFormat::Table
    })
    .unwrap();
    table
        .lines()
        .skip(2)
        .map(|line| Vec::from_iter(line.split_whitespace()).join(" "))
        .collect()
}

pub fn answer(trig: &str, text: &str) -> Vec<String> {
    rows(&view(&dataset(trig)), text)
}

pub fn sorted<T: Ord>(mut items: Vec<T>) -> Vec<T> {
    items.sort();
    items
}
