//! From RDF to a script, and from a database back to triples.

use std::collections::{BTreeSet, HashMap};

use minerva_rdf::oxrdf::{Literal, NamedNode, TermRef};
use minerva_rdf::{Graph, Triple, vocab};
use minerva_reasoner::{Input, KnowledgeBase, LoadOptions, Materialization};
use minerva_sql::{Export, Knowledge, Options};

use crate::database::Database;

pub fn turtle(text: &str) -> KnowledgeBase {
    let text = format!(
        "@prefix : <http://example.org/> . @prefix owl: <{}> . @prefix rdfs: <{}> .\n{text}",
        vocab::owl::NAMESPACE,
        vocab::rdfs::NAMESPACE
    );
    KnowledgeBase::load(&[Input::text("test.ttl", &text)], &LoadOptions::default()).unwrap()
}

pub fn materialize(base: &mut KnowledgeBase) -> Materialization<'_> {
    base.materialize(&Default::default()).unwrap()
}

/// The script, and the number of facts that it says it lacks.
pub fn export(graph: &Materialization, options: &Options) -> (String, usize) {
    let source = graph.knowledge_base().as_ref();
    let (classes, properties) = source.signature();
    let dictionary = &source.dataset.dictionary;
    let id = |term: TermRef| dictionary.find(term).unwrap();
    let inferred = graph.inferred().map(|triple| Triple {
        subject: id(triple.subject.as_ref().into()),
        predicate: id(triple.predicate.as_ref().into()),
        object: id(triple.object.as_ref()),
    });
    let knowledge = Knowledge {
        dataset: &source.dataset,
        inferred: &Graph::from_triples(inferred, dictionary),
        classes,
        properties,
    };
    let (export, mut script) = (Export::new(&knowledge, options), Vec::new());
    export.write(&mut script).unwrap();
    let missing = export.gaps().map(|(_, missing)| missing).sum();
    (String::from_utf8(script).unwrap(), missing)
}

pub fn triples_of(graph: &Materialization) -> BTreeSet<String> {
    let triples = graph.asserted().chain(graph.inferred());
    triples.map(|triple| triple.to_string()).collect()
}

/// Every triple that the tables of the catalog hold. Their names are used without quotes.
pub fn triples_in(database: &Database, prefix: &str) -> BTreeSet<String> {
    let text = database.exact_text();
    let rows = database.query(&format!(
        "SELECT id, kind, {text}, language, datatype FROM {prefix}minerva_terms"
    ));
    let mut terms: HashMap<&str, String> = rows.iter().map(|row| term(row)).collect();
    terms.insert("a", format!("<{}type>", vocab::rdf::NAMESPACE));

    let catalog = database.query(&format!(
        "SELECT name, kind, id FROM {prefix}minerva_catalog"
    ));
    let queries = catalog
        .iter()
        .map(|row| match row.split('|').collect::<Vec<_>>()[..] {
            [name, "class", id] => format!("SELECT {name}.id, 'a', {id} FROM {name};\n"),
            [name, "property", id] => format!("SELECT subject, {id}, {name}.object FROM {name};\n"),
            _ => panic!("{row}"),
        });
    let rows = database.query(&queries.collect::<String>());
    let spell = |row: &String| {
        row.split('|')
            .map(|id| &*terms[id])
            .collect::<Vec<_>>()
            .join(" ")
    };
    let triples: BTreeSet<String> = rows.iter().map(spell).collect();
    assert_eq!(triples.len(), rows.len(), "a triple is there twice");
    triples
}

fn term(row: &str) -> (&str, String) {
    let [id, kind, hex, language, datatype] = row.split('|').collect::<Vec<_>>()[..] else {
        panic!("{row}")
    };
    let byte = |at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap();
    let value = String::from_utf8((0..hex.len()).step_by(2).map(byte).collect()).unwrap();
    let text = match (kind, language) {
        ("iri", _) => format!("<{value}>"),
        ("blank", _) => value,
        (_, "") => {
            Literal::new_typed_literal(value, NamedNode::new_unchecked(datatype)).to_string()
        }
        _ => Literal::new_language_tagged_literal_unchecked(value, language).to_string(),
    };
    (id, text)
}
