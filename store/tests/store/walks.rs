//! Random updates, each compared with materialising the same triples afresh.

use std::collections::BTreeSet;

use fastrand::Rng;
use minerva_reasoner::{Error, Format, KnowledgeBase, Reasoning};
use minerva_store::{Access, Maintenance, Store, StoreError};

use crate::support::{document, graph, lines, mode, reading, select, update};

/// In a template, `C` is any class, `R` any property, `D` any data property and `I` any individual.
const SIMPLE_AXIOMS: &[&str] = &[
    "C rdfs:subClassOf C",
    "C owl:equivalentClass C",
    "C owl:disjointWith C",
    "C a owl:Class",
    "R rdfs:subPropertyOf R",
    "R owl:inverseOf R",
    "R rdfs:domain C",
    "R rdfs:range C",
    "R a owl:TransitiveProperty",
    "R a owl:SymmetricProperty",
    "R a owl:FunctionalProperty",
    "R a owl:InverseFunctionalProperty",
    "R a owl:ReflexiveProperty",
    "R a owl:IrreflexiveProperty",
    "D rdfs:domain C",
    "D a owl:InverseFunctionalProperty",
    "D rdfs:subPropertyOf rdfs:label",
    "owl:Thing rdfs:subClassOf C",
];

const COMPLEX_AXIOMS: &[&str] = &[
    "C owl:equivalentClass [ owl:intersectionOf ( C [ owl:onProperty R ; owl:someValuesFrom C ] ) ]",
    "[ owl:onProperty R ; owl:someValuesFrom C ] rdfs:subClassOf C",
    "C rdfs:subClassOf [ owl:onProperty R ; owl:allValuesFrom C ]",
    "C owl:equivalentClass [ owl:onProperty R ; owl:hasValue I ]",
    "C owl:equivalentClass [ owl:onProperty R ; owl:hasSelf true ]",
    "C rdfs:subClassOf [ owl:onProperty R ; owl:maxQualifiedCardinality 1 ; owl:onClass C ]",
    "[ owl:onProperty R ; owl:minCardinality 2 ] rdfs:subClassOf C",
    "[ owl:onProperty D ; owl:minCardinality 2 ] rdfs:subClassOf C",
    "[ owl:onProperty D ; owl:hasValue 1 ] rdfs:subClassOf C",
    "C rdfs:subClassOf [ owl:unionOf ( C C ) ]",
    "C rdfs:subClassOf [ owl:oneOf ( I ) ]",
    "I a [ owl:onProperty R ; owl:allValuesFrom C ]",
    "R owl:propertyChainAxiom ( R R )",
    "C owl:hasKey ( D )",
    "C owl:hasKey ( D R )",
    "[] a owl:AllDifferent ; owl:members ( :i0 :i1 :i2 )",
];

const FACTS: &[&str] = &[
    "I a C",
    "I a C",
    "I R I",
    "I R I",
    "I R I",
    "I R I",
    "I R I",
    "I D V",
    "I D V",
    "I owl:sameAs I",
    "I owl:differentFrom I",
    "I a owl:NamedIndividual",
    "I rdfs:label V",
    "I a :Undeclared",
    "I :undeclared I",
    "I :note V",
    "C :note V",
];

const RULES: &[&str] = &[
    "",
    "",
    ":c0(?x) :- :r0(?x, ?y), :r1(?y, ?z), :r2(?z, ?x) .",
    ":sum(?x, ?w) :- :d0(?x, ?v), swrlb:add(?w, ?v, 10) .",
    ":r2(?x, ?y) :- :c1(?x), :c2(?y) .",
    ":r1(?x, ?y) :- :d0(?x, ?v), :d1(?y, ?v) .",
    ":c3(?x) :- :r0(?x, ?y), owl:differentFrom(?x, ?y) .",
    "owl:differentFrom(?x, ?y) :- :c4(?x), :r0(?x, ?y) .",
];

fn pick(rng: &mut Rng, templates: &[&str]) -> String {
    let template = templates[rng.usize(..templates.len())];
    let words = template.split(' ').map(|word| match word {
        "C" => format!(":c{}", rng.u8(..5)),
        "R" => format!(":r{}", rng.u8(..3)),
        "D" => format!(":d{}", rng.u8(..2)),
        "I" => format!(":i{}", rng.u8(..7)),
        "V" => ["1", "01", "2", "3"][rng.usize(..4)].to_owned(),
        other => other.to_owned(),
    });
    words.collect::<Vec<_>>().join(" ") + " .\n"
}

struct Walk {
    reasoning: Reasoning,
    ontology: String,
    rules: &'static str,
}

impl Walk {
    /// The materialised graph and whether it is complete; none if it is inconsistent.
    fn expected(&self, triples: &BTreeSet<String>) -> Option<(BTreeSet<String>, bool)> {
        let text: String = triples.iter().chain([&self.ontology]).cloned().collect();
        let mut base = KnowledgeBase::load(&document(&text), &reading(self.rules)).unwrap();
        let graph = match base.materialize(&mode(self.reasoning)) {
            Err(Error::Inconsistent(_)) => return None,
            other => other.unwrap(),
        };
        let mut out = Vec::new();
        graph.write(&mut out, Format::NTriples).unwrap();
        Some((lines(out), graph.report().completeness.is_proved()))
    }
}

/// Returns how many of the updates were incremental, and changed some inference.
fn walk(seed: u64, reasoning: Reasoning) -> usize {
    let rng = &mut Rng::with_seed(seed);
    let mut ontology = ":d0 a owl:DatatypeProperty . :d1 a owl:DatatypeProperty .\n".to_owned();
    ontology.extend((0..rng.u8(..5)).map(|_| pick(rng, COMPLEX_AXIOMS)));
    let walk = Walk {
        reasoning,
        ontology,
        rules: RULES[rng.usize(..RULES.len())],
    };
    let mut triples: BTreeSet<String> =
        (0..rng.u8(..6)).map(|_| pick(rng, SIMPLE_AXIOMS)).collect();
    triples.extend((0..rng.u8(..10)).map(|_| pick(rng, FACTS)));
    let closures = [
        ":r0 a owl:TransitiveProperty .\n",
        ":r0 a owl:SymmetricProperty .\n",
    ];
    triples.extend(
        closures
            .into_iter()
            .take(rng.usize(..4) % 3)
            .map(str::to_owned),
    );
    if walk.expected(&triples).is_none() {
        return 0;
    }
    let dir = tempfile::tempdir().unwrap();
    let mut store = Store::open(dir.path(), Access::Create).unwrap();
    let text: String = triples.iter().chain([&walk.ontology]).cloned().collect();
    store
        .load(&document(&text), &reading(walk.rules), &mode(reasoning))
        .unwrap();

    let mut incremental = 0;
    for step in 0..25 {
        // Axioms outlive facts, so that most updates can be incremental.
        let is_deleted =
            |triple: &&String| rng.u8(..if triple.starts_with(":i") { 7 } else { 40 }) == 0;
        let deleted: BTreeSet<String> = triples.iter().filter(is_deleted).cloned().collect();
        let mut inserted: BTreeSet<String> = (0..rng.u8(..5)).map(|_| pick(rng, FACTS)).collect();
        inserted.extend((rng.u8(..8) == 0).then(|| pick(rng, SIMPLE_AXIOMS)));
        let next = &(&triples - &deleted) | &inserted;
        let [deleted, inserted] = [deleted, inserted].map(String::from_iter);
        let request = format!("DELETE DATA {{ {deleted} }} ; INSERT DATA {{ {inserted} }}");
        let context = format!(
            "seed {seed}, step {step}\n{}{}\n{}\n{request}",
            walk.ontology,
            walk.rules,
            String::from_iter(triples.clone())
        );

        let before = graph(&store.snapshot());
        let (outcome, expected) = (update(&store, &request), walk.expected(&next));
        if rng.u8(..6) == 0 {
            if rng.bool() {
                store.compact().unwrap();
            }
            drop(store);
            store = Store::open(dir.path(), Access::Write).unwrap();
        }
        let (snapshot, actual) = (store.snapshot(), graph(&store.snapshot()));
        match (outcome, expected) {
            (Ok(change), Some((expected, is_complete))) => {
                let (extra, missing) = (&actual - &expected, &expected - &actual);
                assert!(
                    actual == expected,
                    "extra {extra:#?}, missing {missing:#?}\n{context}"
                );
                assert_eq!(snapshot.is_complete(), is_complete, "{context}");
                let queried = select(&snapshot, "SELECT * { ?s ?p ?o }").len();
                assert_eq!(
                    queried,
                    snapshot.report().triples_read + snapshot.report().triples_derived,
                    "{context}"
                );
                incremental += usize::from(
                    change.maintenance == Maintenance::Incremental
                        && change.derived + change.retracted > 0,
                );
                triples = next;
            }
            (Err(StoreError::Inconsistent(_)), None) => assert_eq!(actual, before, "{context}"),
            (outcome, expected) => panic!(
                "{outcome:?}, but consistent: {}\n{context}",
                expected.is_some()
            ),
        }
    }
    incremental
}

/// `WALKS=1000 cargo test` goes further.
fn walks(reasoning: Reasoning, first_seed: u64, count: u64) {
    let count = std::env::var("WALKS").map_or(count, |count| count.parse().unwrap());
    let incremental: usize = (first_seed..first_seed + count)
        .map(|seed| walk(seed, reasoning))
        .sum();
    assert!(
        incremental as u64 > 3 * count,
        "only {incremental} updates were incremental"
    );
}

#[test]
fn rdfs_updates_equal_a_fresh_materialisation() {
    walks(Reasoning::Rdfs, 0, 4);
}

#[test]
fn rl_updates_equal_a_fresh_materialisation() {
    walks(Reasoning::Rl, 10_000, 8);
}

#[test]
fn hybrid_updates_equal_a_fresh_materialisation() {
    walks(Reasoning::Hybrid, 20_000, 16);
}

#[test]
fn complete_updates_equal_a_fresh_materialisation() {
    walks(Reasoning::Complete, 30_000, 8);
}
