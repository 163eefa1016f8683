//! The mapper and the readers, tested from text to rendered axioms.

mod imports;
mod limits;
mod manchester;
mod mapping;
mod mismatch;
mod obo;
mod oversights;
mod repairs;
mod syntaxes;

use minerva_owl::{MappingError, NoteKind, SYNTAXES, Schema, map, render};
use minerva_rdf::{Dataset, Input, LoadError, LoadOptions, TermId};

const PREFIXES: &str = "@prefix : <http://example.org/> . \
    @prefix owl: <http://www.w3.org/2002/07/owl#> . \
    @prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> . \
    @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . \
    @prefix xsd: <http://www.w3.org/2001/XMLSchema#> . \
    @prefix swrl: <http://www.w3.org/2003/11/swrl#> . ";

fn options() -> LoadOptions {
    let mut options = LoadOptions::default();
    options.foreign = SYNTAXES;
    options
}

fn load(name: &str, text: &str) -> Result<Dataset, LoadError> {
    let mut dataset = Dataset::default();
    dataset
        .load(&[Input::text(name, text)], &options())
        .map(|()| dataset)
}

fn local(iri: &str) -> String {
    iri.rsplit(['#', '/']).next().unwrap().to_owned()
}

/// A document and what it maps to.
struct Read {
    dataset: Dataset,
    schema: Schema,
}

fn try_turtle(text: &str) -> Result<Read, MappingError> {
    let dataset = load("test.ttl", &format!("{PREFIXES}{text}")).unwrap();
    map(&dataset.graph, &dataset.dictionary).map(|schema| Read { dataset, schema })
}

fn turtle(text: &str) -> Read {
    try_turtle(text).unwrap()
}

fn read(name: &str, text: &str) -> Read {
    let dataset = load(name, text).unwrap();
    Read {
        schema: map(&dataset.graph, &dataset.dictionary).unwrap(),
        dataset,
    }
}

fn sorted(lines: impl IntoIterator<Item = impl Into<String>>) -> Vec<String> {
    let mut lines: Vec<String> = lines.into_iter().map(Into::into).collect();
    lines.sort();
    lines
}

impl Read {
    fn axioms(&self) -> Vec<String> {
        sorted(
            self.schema
                .axioms
                .iter()
                .map(|axiom| render(&axiom.component, &local)),
        )
    }

    #[track_caller]
    fn assert_axioms(&self, expected: &[&str]) {
        assert_eq!(self.axioms(), sorted(expected.iter().copied()));
    }

    fn names(&self, terms: &[TermId]) -> String {
        sorted(
            terms
                .iter()
                .map(|term| local(self.dataset.dictionary.iri(*term).unwrap())),
        )
        .join(" ")
    }

    /// The notes on anything but a missing declaration.
    fn notes(&self) -> Vec<NoteKind> {
        self.schema
            .notes
            .iter()
            .map(|note| note.kind)
            .filter(|kind| !kind.is_missing_declaration())
            .collect()
    }

    /// Every triple with local names, and `_` for each blank node.
    fn triples(&self) -> Vec<String> {
        let Dataset {
            graph, dictionary, ..
        } = &self.dataset;
        let show = |term| match (dictionary.iri(term), dictionary.literal(term)) {
            (Some(iri), _) => local(iri),
            (_, Some(literal)) => {
                format!(
                    "'{}'{}",
                    literal.lexical,
                    literal
                        .language
                        .map_or_else(|| local(literal.datatype), str::to_owned)
                )
            }
            _ => "_".to_owned(),
        };
        sorted(
            graph
                .triples()
                .map(|t| [t.subject, t.predicate, t.object].map(show).join(" ")),
        )
    }

    #[track_caller]
    fn assert_triples(&self, expected: &[&str]) {
        let triples = self.triples();
        for triple in expected {
            assert!(
                triples.iter().any(|found| found == triple),
                "no `{triple}` in {triples:#?}"
            );
        }
    }
}
