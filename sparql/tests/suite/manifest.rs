//! Reading the W3C's manifests and expected results.

use std::path::Path;

use minerva_rdf::{Dataset, LoadOptions, triple_term};
use oxrdf::{Graph, GraphName, NamedNode, NamedOrBlankNode, Quad, Term, TermRef, Triple};
use sparesults::{QueryResultsFormat, QueryResultsParser, SliceQueryResultsParserOutput};

pub const MF: &str = "http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#";
pub const QT: &str = "http://www.w3.org/2001/sw/DataAccess/tests/test-query#";
pub const UT: &str = "http://www.w3.org/2009/sparql/tests/test-update#";
pub const RDF: &str = minerva_rdf::vocab::rdf::NAMESPACE;
const RS: &str = "http://www.w3.org/2001/sw/DataAccess/tests/result-set#";

/// Where the suites are published.
pub const ROOT: &str = "https://w3c.github.io/rdf-tests/sparql/";

/// Each solution's bindings, sorted by variable.
pub type Solutions = Vec<Vec<(String, Term)>>;

#[derive(Debug)]
pub enum Answer {
    Boolean(bool),
    Solutions(Solutions),
    Graph(Vec<Triple>),
}

pub fn text(term: &Term) -> String {
    match term {
        Term::NamedNode(iri) => iri.as_str().to_owned(),
        Term::Literal(literal) => literal.value().to_owned(),
        Term::BlankNode(node) => node.to_string(),
    }
}

fn path(iri: &str) -> std::path::PathBuf {
    let corpus =
        std::env::var_os("MINERVA_CORPUS").expect("MINERVA_CORPUS names the unpacked corpus");
    let pack = if is_new(iri) { "w3c-1.2" } else { "w3c/sparql" };
    Path::new(&corpus)
        .join(pack)
        .join(iri.strip_prefix(ROOT).unwrap())
}

/// Whether a file is of the SPARQL 1.2 suite.
pub fn is_new(iri: &str) -> bool {
    iri.contains("/sparql12/")
}

pub fn read(iri: &str) -> String {
    std::fs::read_to_string(path(iri)).unwrap()
}

/// The statements of a file, whose blank nodes are its own.
pub fn quads(iri: &str) -> Vec<Quad> {
    let (mut dataset, mut options) = (Dataset::default(), LoadOptions::default());
    options.base = Some(iri.to_owned());
    let quads = dataset.read_quads(&[path(iri).into()], &options).unwrap();
    let scope = oxrdf::BlankNode::default();
    let term = |id| {
        triple_term::rename_blank_nodes(dataset.dictionary.term(id), &mut |node| {
            oxrdf::BlankNode::new_unchecked(format!("n{}{}", scope.as_str(), node.as_str()))
        })
    };
    let triples = (quads.graphs())
        .flat_map(|(name, graph)| graph.triples().map(move |triple| (name, triple)));
    let quad = |(name, t): (Option<_>, minerva_rdf::Triple)| {
        let name = name.map(|name| NamedOrBlankNode::try_from(term(name)).unwrap());
        let triple =
            Triple::from_terms(term(t.subject), term(t.predicate), term(t.object)).unwrap();
        triple.in_graph(name.map_or(GraphName::DefaultGraph, Into::into))
    };
    triples.map(quad).collect()
}

pub fn triples(iri: &str) -> Vec<Triple> {
    quads(iri).into_iter().map(Into::into).collect()
}

pub struct Document(Graph);

impl Document {
    pub fn load(iri: &str) -> Self {
        Self(triples(iri).into_iter().collect())
    }

    pub fn all(&self, subject: &Term, namespace: &str, local: &str) -> Vec<Term> {
        let Ok(subject) = NamedOrBlankNode::try_from(subject.clone()) else {
            return Vec::new();
        };
        let predicate = NamedNode::new_unchecked(format!("{namespace}{local}"));
        self.0
            .objects_for_subject_predicate(&subject, &predicate)
            .map(TermRef::into_owned)
            .collect()
    }

    pub fn one(&self, subject: &Term, namespace: &str, local: &str) -> Option<Term> {
        self.all(subject, namespace, local).pop()
    }

    fn instance(&self, namespace: &str, local: &str) -> Option<Term> {
        let class = NamedNode::new_unchecked(format!("{namespace}{local}"));
        self.0
            .subject_for_predicate_object(oxrdf::vocab::rdf::TYPE, &class)
            .map(|node| node.into_owned().into())
    }

    /// The items of the manifest's `mf:entries` or `mf:include`.
    pub fn list(&self, local: &str) -> Vec<Term> {
        let head = self.one(&self.instance(MF, "Manifest").unwrap(), MF, local);
        let cells = std::iter::successors(head, |cell| self.one(cell, RDF, "rest"));
        cells
            .filter_map(|cell| self.one(&cell, RDF, "first"))
            .collect()
    }

    fn into_answer(self) -> Answer {
        let Some(set) = self.instance(RS, "ResultSet") else {
            return Answer::Graph(self.0.iter().map(|triple| triple.into_owned()).collect());
        };
        if let Some(boolean) = self.one(&set, RS, "boolean") {
            return Answer::Boolean(text(&boolean) == "true");
        }
        let mut solutions = self.all(&set, RS, "solution");
        solutions.sort_by_key(|solution| {
            self.one(solution, RS, "index")
                .map(|at| text(&at).parse::<u32>().unwrap())
        });
        let binding = |node: &Term| {
            (
                text(&self.one(node, RS, "variable").unwrap()),
                self.one(node, RS, "value").unwrap(),
            )
        };
        let bindings = |solution: &Term| {
            by_name(
                self.all(solution, RS, "binding")
                    .iter()
                    .map(binding)
                    .collect(),
            )
        };
        Answer::Solutions(solutions.iter().map(bindings).collect())
    }
}

pub fn by_name(mut bindings: Vec<(String, Term)>) -> Vec<(String, Term)> {
    bindings.sort_by(|a, b| a.0.cmp(&b.0));
    bindings
}

pub fn parse_results(results: &str, format: QueryResultsFormat) -> Answer {
    match QueryResultsParser::from_format(format)
        .for_slice(results)
        .unwrap()
    {
        SliceQueryResultsParserOutput::Boolean(answer) => Answer::Boolean(answer),
        SliceQueryResultsParserOutput::Solutions(solutions) => Answer::Solutions(
            (solutions.map(Result::unwrap))
                .map(|row| {
                    by_name(
                        row.iter()
                            .map(|(name, term)| (name.as_str().to_owned(), term.clone()))
                            .collect(),
                    )
                })
                .collect(),
        ),
    }
}

pub fn expected(iri: &str) -> Answer {
    match iri
        .rsplit('.')
        .next()
        .and_then(QueryResultsFormat::from_extension)
    {
        Some(format) if is_new(iri) => crate::results::parse(&read(iri), format),
        Some(format) => parse_results(&read(iri), format),
        None => Document::load(iri).into_answer(),
    }
}
