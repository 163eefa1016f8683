//! However triples are kept, queries see the same graph.

use std::collections::BTreeSet;

use minerva_rdf::vocab::{owl, rdf};
use minerva_rdf::{Dictionary, Graph, Row, Table, TermId, Triple};
use minerva_sparql::{Aliases, Run, RunOptions, Tables, View, select};

use crate::differential::lines;
use crate::generate::{Generator, NODES, cases, iri};
use crate::support::{query, rows};

fn generator(seed: u64) -> Generator {
    let mut generator = Generator::new(seed);
    generator.anything = true;
    generator
}

fn interned(
    generator: &mut Generator,
    count: usize,
    dictionary: &mut Dictionary,
) -> BTreeSet<Triple> {
    let intern = |triple: oxrdf::Triple| Triple {
        subject: dictionary.intern(triple.subject.as_ref().into()),
        predicate: dictionary.intern(triple.predicate.as_ref().into()),
        object: dictionary.intern(triple.object.as_ref()),
    };
    generator.triples(count).into_iter().map(intern).collect()
}

fn assert_same_answers(
    generator: &mut Generator,
    view: &View<'_>,
    dictionary: &Dictionary,
    triples: BTreeSet<Triple>,
) {
    let graph = Graph::from_triples(triples, dictionary);
    let plain = View::new(dictionary, &[&graph]);
    for text in [
        "SELECT * { ?s ?p ?o }".to_owned(),
        generator.select(0),
        generator.select(0),
        generator.select(1),
    ] {
        let answer = |view| lines(select(&query(&text), view, &RunOptions::default()).unwrap());
        assert_eq!(answer(view), answer(&plain), "{text}");
    }
}

/// A base, less removed rows, plus added rows, each kept in both orders.
struct Overlay(Vec<(Table, [[Vec<Row>; 3]; 2])>);

impl Overlay {
    fn new(graphs: [Graph; 3]) -> Self {
        let tables: BTreeSet<Table> = graphs.iter().flat_map(Tables::tables).collect();
        let turned = |table, bits| {
            graphs.each_ref().map(|graph| {
                crate::support::sorted(
                    graph
                        .rows(table)
                        .iter()
                        .map(|row| row.rotate_left(bits))
                        .collect(),
                )
            })
        };
        Self(
            tables
                .into_iter()
                .map(|table| (table, [turned(table, 0), turned(table, 32)]))
                .collect(),
        )
    }

    fn runs(&self, wanted: Table, order: usize) -> Vec<Run<'_>> {
        let found = self
            .0
            .iter()
            .filter(|(table, _)| *table == wanted)
            .map(|(_, orders)| &orders[order]);
        found
            .flat_map(|[base, removed, added]| [Run::without(base, removed), Run::new(added)])
            .collect()
    }
}

impl Tables for Overlay {
    fn tables(&self) -> Vec<Table> {
        self.0.iter().map(|(table, _)| *table).collect()
    }

    fn by_subject(&self, table: Table) -> Vec<Run<'_>> {
        self.runs(table, 0)
    }

    /// Only links, so that one property is read from stored and from sorted rows.
    fn by_object(&self, table: Table) -> Option<Vec<Run<'_>>> {
        matches!(table, Table::Link(_)).then(|| self.runs(table, 1))
    }
}

#[test]
fn overlays_answer_as_the_graph_that_they_amount_to() {
    for seed in cases(200) {
        let (mut generator, mut dictionary) = (generator(seed), Dictionary::new());
        let base = interned(&mut generator, 35, &mut dictionary);
        let changes = interned(&mut generator, 25, &mut dictionary);
        let parts = [base.clone(), &base & &changes, &changes - &base];
        let overlay = Overlay::new(parts.map(|part| Graph::from_triples(part, &dictionary)));
        assert_same_answers(
            &mut generator,
            &View::from_tables(&dictionary, &[&overlay]),
            &dictionary,
            &base ^ &changes,
        );
    }
}

#[test]
fn aliases_answer_as_their_expansion() {
    for seed in cases(200) {
        let (mut generator, mut dictionary) = (generator(seed), Dictionary::new());
        let mut nodes = NODES.map(|node| dictionary.intern_iri(iri(node).as_str()));
        generator.random.shuffle(&mut nodes);
        let groups = [&nodes[..2], &nodes[2..generator.random.usize(3..=5)]];
        let aliases = Aliases::new(groups.map(|group| group.to_vec()));
        let names = |term: TermId| {
            groups
                .iter()
                .find(|group| group.contains(&term))
                .map_or(vec![term], |group| group.to_vec())
        };

        let asserted = interned(&mut generator, 12, &mut dictionary);
        let fold = |t: Triple| Triple {
            subject: aliases.representative(t.subject),
            object: aliases.representative(t.object),
            ..t
        };
        let derived = Vec::from_iter(
            interned(&mut generator, 8, &mut dictionary)
                .into_iter()
                .map(fold),
        );
        let mut expanded = asserted.clone();
        for triple in &derived {
            for subject in names(triple.subject) {
                expanded.extend(names(triple.object).into_iter().map(|object| Triple {
                    subject,
                    object,
                    ..*triple
                }));
            }
        }
        for subject in nodes {
            let others = names(subject).into_iter().filter(|&name| name != subject);
            expanded.extend(others.map(|object| Triple {
                subject,
                predicate: owl::SAME_AS,
                object,
            }));
        }
        let (asserted, derived) = (
            Graph::from_triples(asserted, &dictionary),
            Graph::from_triples(derived, &dictionary),
        );
        let view = View::new(&dictionary, &[&asserted]).with_aliased_graph(&derived, &aliases);
        assert_same_answers(&mut generator, &view, &dictionary, expanded);
    }
}

#[test]
fn a_group_of_100_000_names_is_queried_without_its_pairs() {
    let mut dictionary = Dictionary::new();
    let names = Vec::from_iter(
        (0..100_000).map(|number| dictionary.intern_iri(iri(&format!("n{number}")).as_str())),
    );
    let [knows, class] = ["knows", "C"].map(|local| dictionary.intern_iri(iri(local).as_str()));
    let facts = [(knows, names[0]), (rdf::TYPE, class)].map(|(predicate, object)| Triple {
        subject: names[0],
        predicate,
        object,
    });
    let (derived, aliases) = (
        Graph::from_triples(facts, &dictionary),
        Aliases::new([names]),
    );
    let view = View::new(&dictionary, &[]).with_aliased_graph(&derived, &aliases);
    assert_eq!(
        rows(
            &view,
            "SELECT (COUNT(*) AS ?n) { :n7 owl:sameAs ?x . ?x a :C }"
        ),
        ["99999"]
    );
    assert_eq!(
        rows(&view, "SELECT (COUNT(*) AS ?n) { ?x :knows :n9 }"),
        ["100000"]
    );
    assert_eq!(
        rows(&view, "SELECT ?p { :n1 ?p :n2 } ORDER BY ?p"),
        [":knows", "owl:sameAs"]
    );
    assert_eq!(
        rows(&view, "SELECT * { ?x owl:sameAs ?y } LIMIT 3").len(),
        3
    );
}

#[test]
fn threads_share_a_view() {
    let dataset = crate::support::dataset(":a :p :b . :c :p :b .");
    let view = crate::support::view(&dataset);
    std::thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| assert_eq!(rows(&view, "SELECT ?x { ?x :p :b }"), [":a", ":c"]));
        }
    });
}
