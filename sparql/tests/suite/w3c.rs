//! The W3C's query, update and syntax suites.

use minerva_rdf::Prefixes;
use minerva_sparql::{
    Query, QueryForm, ResultsFormat, RunOptions, Update, UpdateOptions, construct, run,
};
use oxrdf::{BlankNode, GraphName, Literal, NamedNode, Quad, Term};
use sparesults::QueryResultsFormat;

use crate::manifest::{self, Answer, Document, MF, QT, RDF, ROOT, Solutions, UT, text};
use crate::store::{Store, canonical};

/// The tests that must fail, each with the reason.
const EXCLUDED: &[(&str, &str)] = &[
    (
        "syntax-sparql3/syn-bad-26",
        "`?x<?a&&?b>?y` is read as two comparisons, as it always has been, where the longest token would be an IRI",
    ),
    ("codepoint-escapes/codepoint-esc-01-bad", ESCAPES),
    ("codepoint-escapes/codepoint-esc-03-bad", ESCAPES),
    (
        "expression/not-not",
        "a tagged string and an ill-typed boolean keep the truth values that SPARQL 1.1 gives them",
    ),
];

const ESCAPES: &str =
    "SPARQL 1.1 allows `\\u` escapes in names and keywords, and its queries keep working";

type Verdict = Result<(), String>;

#[test]
#[ignore = "needs MINERVA_CORPUS"]
fn the_sparql_1_0_suite_passes() {
    run_suite("sparql10/manifest.ttl", 480);
}

#[test]
#[ignore = "needs MINERVA_CORPUS"]
fn the_sparql_1_1_query_suite_passes() {
    run_suite("sparql11/manifest-sparql11-query.ttl", 300);
}

#[test]
#[ignore = "needs MINERVA_CORPUS"]
fn the_sparql_1_1_update_suite_passes() {
    run_suite("sparql11/manifest-sparql11-update.ttl", 150);
}

#[test]
#[ignore = "needs MINERVA_CORPUS"]
fn the_sparql_1_1_results_suite_passes() {
    run_suite("sparql11/manifest-sparql11-results.ttl", 10);
}

#[test]
#[ignore = "needs MINERVA_CORPUS"]
fn the_sparql_1_2_suite_passes() {
    run_suite("sparql12/manifest.ttl", 260);
}

fn run_suite(root: &str, at_least: usize) {
    let (mut manifests, mut problems) = (vec![format!("{ROOT}{root}")], Vec::new());
    let (mut passed, mut excluded) = (0, 0);
    while let Some(iri) = manifests.pop() {
        let manifest = Document::load(&iri);
        manifests.extend(manifest.list("include").iter().map(text));
        for test in manifest.list("entries") {
            let name = format!(
                "{}/{}",
                iri.rsplit('/').nth(1).unwrap(),
                text(&test).rsplit('#').next().unwrap()
            );
            match (
                judge(&manifest, &test),
                EXCLUDED.iter().find(|(excluded, _)| *excluded == name),
            ) {
                (Ok(()), None) => passed += 1,
                (Err(_), Some(_)) => excluded += 1,
                (Err(why), None) => problems.push(format!("{name}: {why}")),
                (Ok(()), Some((_, reason))) => {
                    problems.push(format!("{name} passes, but is excluded: {reason}"))
                }
            }
        }
    }
    println!("{root}: {passed} passed, {excluded} excluded");
    assert!(problems.is_empty(), "{}", problems.join("\n"));
    assert!(passed + excluded >= at_least);
}

fn judge(manifest: &Document, test: &Term) -> Verdict {
    let kind = text(&manifest.one(test, RDF, "type").unwrap()).replace(MF, "");
    let action = manifest.one(test, MF, "action").unwrap();
    if kind.contains("Syntax") {
        let (iri, prefixes) = (text(&action), Prefixes::default());
        let parsed = if iri.ends_with(".ru") {
            Update::parse(&manifest::read(&iri), Some(&iri), &prefixes).map(drop)
        } else {
            Query::parse(&manifest::read(&iri), Some(&iri), &prefixes).map(drop)
        };
        let is_sparql = matches!(
            parsed,
            Ok(()) | Err(minerva_sparql::QueryError::Unsupported(_))
        );
        return if is_sparql == kind.starts_with("Positive") {
            Ok(())
        } else {
            Err(format!("parsing gave {parsed:?}"))
        };
    }
    let result = manifest.one(test, MF, "result").unwrap();
    if kind == "UpdateEvaluationTest" {
        let iri = text(&manifest.one(&action, UT, "request").unwrap());
        let mut store = load(manifest, &action, UT);
        Update::parse(&manifest::read(&iri), Some(&iri), &Prefixes::default())
            .and_then(|update| store.apply(&update, &UpdateOptions::default()))
            .map_err(|error| error.to_string())?;
        return same(
            canonical(store.quads()),
            canonical(load(manifest, &result, UT).quads()),
        );
    }
    let lax = manifest.one(test, MF, "resultCardinality").is_some();
    judge_query(
        load(manifest, &action, QT),
        &text(&manifest.one(&action, QT, "query").unwrap()),
        &text(&result),
        lax,
    )
}

fn load(manifest: &Document, node: &Term, namespace: &str) -> Store {
    let mut store = Store::default();
    for file in manifest.all(node, namespace, "data") {
        for quad in manifest::quads(&text(&file)) {
            store
                .graphs
                .entry(quad.graph_name.clone())
                .or_default()
                .insert(quad.into());
        }
    }
    for graph in manifest.all(node, namespace, "graphData") {
        let file = text(&manifest.one(&graph, UT, "graph").unwrap_or(graph.clone()));
        let name = manifest
            .one(&graph, minerva_rdf::vocab::rdfs::NAMESPACE, "label")
            .map_or(file.clone(), |name| text(&name));
        store
            .graphs
            .entry(NamedNode::new_unchecked(name).into())
            .or_default()
            .extend(manifest::triples(&file));
    }
    store
}

fn judge_query(mut store: Store, iri: &str, result: &str, lax: bool) -> Verdict {
    let source = manifest::read(iri);
    let query = Query::parse(&source, Some(iri), &Prefixes::default())
        .map_err(|error| error.to_string())?;
    let algebra = spargebra::SparqlParser::new()
        .with_base_iri(iri)
        .unwrap()
        .parse_query(&source);
    let dataset = algebra.iter().filter_map(|algebra| algebra.dataset());
    for name in
        dataset.flat_map(|dataset| dataset.default.iter().chain(dataset.named.iter().flatten()))
    {
        store
            .graphs
            .entry(name.clone().into())
            .or_insert_with(|| manifest::triples(name.as_str()).into_iter().collect());
    }
    if matches!(query.form(), QueryForm::Construct | QueryForm::Describe) {
        let got = store.with_view(|view| construct(&query, view, &RunOptions::default()));
        let shape = |triples: Vec<oxrdf::Triple>| {
            canonical(
                triples
                    .into_iter()
                    .map(|t| t.in_graph(GraphName::DefaultGraph))
                    .collect(),
            )
        };
        let Answer::Graph(expected) = manifest::expected(result) else {
            return Err("a graph was not expected".to_owned());
        };
        return same(
            shape(got.map_err(|error| error.to_string())?),
            shape(expected),
        );
    }
    let extension = result
        .rsplit('.')
        .next()
        .filter(|end| !["ttl", "rdf"].contains(end))
        .unwrap_or("srj");
    let (mut options, mut out) = (RunOptions::default(), Vec::new());
    options.results_format = ResultsFormat::from_extension(extension).unwrap();
    store
        .with_view(|view| run(&query, view, &options, &mut out))
        .map_err(|error| error.to_string())?;
    let out = String::from_utf8(out).unwrap();
    if extension == "csv" {
        let lines = |text: &str| {
            Vec::from_iter(
                text.lines()
                    .map(|line| line.split("_:").next().unwrap().to_owned()),
            )
        };
        return same(lines(&out), lines(&manifest::read(result)));
    }
    let ordered = source
        .to_uppercase()
        .rsplit('}')
        .next()
        .unwrap()
        .contains("ORDER BY");
    let parse = if manifest::is_new(result) {
        crate::results::parse
    } else {
        manifest::parse_results
    };
    match (
        parse(&out, QueryResultsFormat::from_extension(extension).unwrap()),
        manifest::expected(result),
    ) {
        (Answer::Boolean(got), Answer::Boolean(expected)) => same(got, expected),
        (Answer::Solutions(got), Answer::Solutions(expected)) => {
            same(shape(got, ordered, lax), shape(expected, ordered, lax))
        }
        (got, expected) => Err(format!("{got:?} is not {expected:?}")),
    }
}

/// Solutions as a canonical graph. A number counts by its datatype and value, not by its spelling.
fn shape(mut solutions: Solutions, ordered: bool, lax: bool) -> Vec<String> {
    if lax {
        let mut seen = std::collections::HashSet::new();
        solutions.retain(|solution| seen.insert(solution.clone()));
    }
    let mut quads = oxrdf::Dataset::new();
    let mut counts = std::collections::HashMap::<String, usize>::new();
    for (at, solution) in solutions.into_iter().enumerate() {
        let (mut ground, mut blank) = (
            if ordered {
                format!("{at}:")
            } else {
                String::new()
            },
            Vec::new(),
        );
        for (name, term) in solution {
            match term {
                Term::BlankNode(_) => blank.push((name, term)),
                _ if minerva_rdf::triple_term::text_of(term.as_ref()).is_some() => {
                    blank.push((name, term))
                }
                Term::Literal(literal) if is_number(&literal) => {
                    let value =
                        Term::from(spareval::ExpressionTerm::from(Term::from(literal.clone())));
                    ground += &format!(" {name}={}^^{}", text(&value), literal.datatype());
                }
                other => ground += &format!(" {name}={other}"),
            }
        }
        let iri = |local: &str| NamedNode::new_unchecked(format!("urn:{local}"));
        let mut row = oxrdf::NamedOrBlankNode::from(BlankNode::default());
        if blank.is_empty() {
            row = iri(&counts
                .entry(ground.clone())
                .and_modify(|count| *count += 1)
                .or_default()
                .to_string())
            .into();
        }
        quads.insert(&Quad::new(
            row.clone(),
            iri("row"),
            Literal::from(ground),
            GraphName::DefaultGraph,
        ));
        for (name, node) in blank {
            quads.insert(&Quad::new(
                row.clone(),
                iri(&name),
                node,
                GraphName::DefaultGraph,
            ));
        }
    }
    canonical(quads)
}

fn is_number(literal: &Literal) -> bool {
    use oxrdf::vocab::xsd;
    [xsd::DECIMAL, xsd::FLOAT, xsd::DOUBLE].contains(&literal.datatype())
}

fn same<T: PartialEq + std::fmt::Debug>(got: T, expected: T) -> Verdict {
    if got == expected {
        Ok(())
    } else {
        Err(format!("got {got:?}\n  not {expected:?}"))
    }
}
