//! Loading files again, replacing them, and dumping what they gave.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use minerva_reasoner::{Format, Input, Options};
use minerva_store::{Access, Loaded, Placement, Store, Target, Upload};
use oxrdf::dataset::CanonicalizationAlgorithm;
use proptest::prelude::*;
use tempfile::TempDir;

use crate::support::{PREFIXES, holds, mode, reading, select, update};

/// A store beside the files that it is loaded from.
struct Site {
    folder: TempDir,
    store: Store,
}

impl Site {
    fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let store = Store::open(&folder.path().join("db"), Access::Create).unwrap();
        Self { folder, store }
    }

    fn put(&self, name: &str, trig: &str) -> &Self {
        let path = self.folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, format!("{PREFIXES}\n{trig}")).unwrap();
        self
    }

    fn load_as(&self, name: &str, graph: Option<&str>, replace: bool) -> Loaded {
        let mut placement = Placement::default();
        (placement.graph, placement.replace) = (graph.map(str::to_owned), replace);
        let inputs = [self.folder.path().join(name).into()];
        (self
            .store
            .load_as(&inputs, &placement, &reading(""), &Options::default()))
        .unwrap()
    }

    fn load(&self, name: &str) -> Loaded {
        self.load_as(name, None, false)
    }

    fn replace(&self, name: &str) -> Loaded {
        self.load_as(name, None, true)
    }

    fn reopened(self) -> Self {
        let Self { folder, store } = self;
        drop(store);
        let store = Store::open(&folder.path().join("db"), Access::Write).unwrap();
        Self { folder, store }
    }

    fn has_on_disk(&self, text: &str) -> bool {
        ["base", "log"].into_iter().any(|name| {
            let bytes = fs::read(self.folder.path().join("db").join(name)).unwrap();
            String::from_utf8_lossy(&bytes).contains(text)
        })
    }
}

fn dump(store: &Store, format: Format) -> String {
    let mut out = Vec::new();
    store.snapshot().dump(&mut out, format).unwrap();
    String::from_utf8(out).unwrap()
}

fn warns(loaded: &Loaded, part: &str) -> bool {
    loaded.warnings.iter().any(|warning| warning.contains(part))
}

const CREWED: &str =
    "[ owl:onProperty :captain ; owl:someValuesFrom owl:Thing ] rdfs:subClassOf :Crewed .
    :pearl :captain [ :name 'Annika' ] .";

#[test]
fn an_unchanged_file_adds_nothing_under_any_spelling_of_its_path() {
    let site = Site::new();
    site.put("in/a.ttl", CREWED).load("in/a.ttl");
    let json = r#"{"x:p": {"x:q": [{"x:r": 1}, {"@id": "_:a"}]}}"#;
    fs::write(site.folder.path().join("in/b.jsonld"), json).unwrap();
    let functional = "Ontology(SubClassOf(<x:A> ObjectSomeValuesFrom(<x:r> <x:B>)))";
    fs::write(site.folder.path().join("in/c.ofn"), functional).unwrap();
    site.load("in");
    let site = site.reopened();
    for name in ["in/a.ttl", "in/../in/./a.ttl", "in"] {
        for loaded in [site.load(name), site.replace(name)] {
            assert_eq!(
                (loaded.change.inserted, loaded.change.deleted),
                (0, 0),
                "{name}"
            );
            assert!(!warns(&loaded, "changed"));
        }
    }
}

#[test]
fn an_unchanged_file_brings_back_what_an_update_deleted() {
    let site = Site::new();
    let first = site.put("a.ttl", CREWED).load("a.ttl");
    update(&site.store, "CLEAR ALL").unwrap();
    assert_eq!(site.load("a.ttl").change.inserted, first.change.inserted);
}

#[test]
fn a_changed_file_gets_a_warning_and_replacing_takes_back_every_version() {
    let site = Site::new();
    site.put("a.ttl", CREWED).load("a.ttl");
    let changed = site.put("a.ttl", ":opal :captain [] .").load("a.ttl");
    assert!(warns(&changed, "a.ttl: changed") && holds(&site.store, ":opal a :Crewed"));
    let site = site.reopened();
    let change = site
        .put("a.ttl", ":jade :captain :bob .")
        .replace("a.ttl")
        .change;
    assert_eq!((change.inserted, change.deleted, change.derived), (1, 6, 0));
    assert_eq!(
        dump(&site.store, Format::NQuads),
        "<x:jade> <x:captain> <x:bob> .\n"
    );
    assert!(!holds(&site.store, "?x a :Crewed") && !site.has_on_disk("Annika"));
}

#[test]
fn a_replacement_that_fails_takes_nothing_back() {
    let site = Site::new();
    site.put("a.ttl", CREWED).load("a.ttl");
    let mut placement = Placement::default();
    placement.replace = true;
    for text in [":a :b", ":a a owl:Nothing ."] {
        let inputs = [site.put("a.ttl", text).folder.path().join("a.ttl").into()];
        assert!(
            (site
                .store
                .load_as(&inputs, &placement, &reading(""), &Options::default()))
            .is_err()
        );
        assert!(holds(&site.store, ":pearl a :Crewed"));
    }
}

#[test]
fn replacing_a_folder_takes_back_the_files_that_left_it() {
    let site = Site::new();
    site.put("in/a.ttl", ":a :p 1 .")
        .put("in/b.ttl", ":b :p 1 .")
        .load("in");
    fs::remove_file(site.folder.path().join("in/b.ttl")).unwrap();
    assert!(warns(&site.replace("in"), "b.ttl: no longer in the folder"));
    assert_eq!(
        select(&site.store.snapshot(), "SELECT ?x { ?x :p 1 }"),
        ["<x:a>"]
    );
}

#[test]
fn an_import_lasts_while_something_imports_it() {
    let site = Site::new();
    let importer =
        |name| format!(":{name} a owl:Ontology ; owl:imports <lib.ttl> . :{name}1 a :Tug .");
    site.put("lib.ttl", ":Tug rdfs:subClassOf :Boat .");
    site.put("a.ttl", &importer("a")).load("a.ttl");
    site.put("b.ttl", &importer("b")).load("b.ttl");
    assert!(
        site.put("a.ttl", ":a1 a :Tug .")
            .replace("a.ttl")
            .report
            .completeness
            .is_proved()
    );
    assert!(holds(&site.store, ":a1 a :Boat"));
    site.put("b.ttl", ":b1 a :Tug .").replace("b.ttl");
    assert!(!holds(&site.store, "?x a :Boat"));
    assert!(
        site.put("b.ttl", &importer("b"))
            .replace("b.ttl")
            .report
            .completeness
            .is_proved()
    );
    assert!(holds(&site.store, ":a1 a :Boat"));
}

#[test]
fn an_import_is_missing_once_its_file_is_another_ontology() {
    let site = Site::new();
    site.put("in/a.ttl", ":a a owl:Ontology ; owl:imports :lib .");
    assert!(
        site.put("in/lib.ttl", ":lib a owl:Ontology .")
            .load("in")
            .report
            .completeness
            .is_proved()
    );
    site.put("in/lib.ttl", ":other a owl:Ontology .")
        .replace("in/lib.ttl");
    assert!(!site.store.snapshot().is_complete());
}

#[test]
fn a_prefix_follows_a_replacement_that_leaves_its_namespace() {
    let site = Site::new();
    site.put("a.ttl", "@prefix v: <urn:v1:> . v:a :p 1 .")
        .load("a.ttl");
    site.put("a.ttl", "@prefix v: <urn:v2:> . v:a :p 1 .")
        .replace("a.ttl");
    assert!(holds(&site.store, "v:a :p 1"));
}

#[test]
fn a_file_of_rules_is_the_same_under_another_spelling() {
    let site = Site::new();
    site.put("in/a.ttl", ":a a :A .").load("in/a.ttl");
    let mut site = site;
    for (name, class) in [("x.rules", "Old"), ("in/../x.rules", "New")] {
        let (path, mut options) = (site.folder.path().join(name), reading(""));
        fs::write(&path, format!(":{class}(?x) :- :A(?x) .")).unwrap();
        options.rules.push(path.into());
        site.store.load(&[], &options, &Options::default()).unwrap();
        site = site.reopened();
    }
    assert!(holds(&site.store, ":a a :New") && !holds(&site.store, ":a a :Old"));
}

#[test]
fn each_kind_of_rewrite_drops_deleted_text_and_keeps_updates_right() {
    let large = format!("INSERT DATA {{ :a :note '{}' }}", "x".repeat(1 << 20));
    let rewrites: [&dyn Fn(&Store); 3] = [
        &|store| store.compact().unwrap(),
        &|store| _ = store.load(&[], &reading(""), &Options::default()).unwrap(),
        &|store| _ = update(store, &large).unwrap(),
    ];
    for rewrite in rewrites {
        let site = Site::new();
        site.put(
            "a.trig",
            &format!(":secretGraph {{ :a :pin 'secret' }} {CREWED}"),
        )
        .load("a.trig");
        update(&site.store, "DROP GRAPH :secretGraph").unwrap();
        assert!(site.has_on_disk("secret"));
        rewrite(&site.store);
        assert!(!site.has_on_disk("secret"));
        update(&site.store, "INSERT DATA { :opal :captain :bob }").unwrap();
        let crewed = select(
            &site.reopened().store.snapshot(),
            "SELECT ?x { ?x a :Crewed }",
        );
        assert_eq!(crewed, ["<x:opal>", "<x:pearl>"]);
    }
}

/// A graph, where 0 is the default one, and the number of a triple.
type Statement = (u8, u8);

#[derive(Clone, Debug)]
enum Step {
    Load {
        file: u8,
        statements: BTreeSet<Statement>,
        graph: u8,
        replace: bool,
    },
    Insert(Statement),
    Delete(Statement),
    Drop(u8),
    Upload {
        graph: u8,
        triples: BTreeSet<u8>,
        replace: bool,
    },
    Compact,
    Reopen,
}

fn step() -> impl Strategy<Value = Step> {
    let statement = || (0..4_u8, 0..4_u8);
    let statements = prop::collection::btree_set(statement(), 1..6);
    prop_oneof![
        4 => (0..3_u8, statements, 0..2_u8, any::<bool>())
            .prop_map(|(file, statements, graph, replace)| Step::Load { file, statements, graph, replace }),
        3 => statement().prop_map(Step::Insert),
        3 => statement().prop_map(Step::Delete),
        1 => (0..4_u8).prop_map(Step::Drop),
        1 => (0..4_u8, prop::collection::btree_set(0..4_u8, 0..3), any::<bool>())
            .prop_map(|(graph, triples, replace)| Step::Upload { graph, triples, replace }),
        1 => Just(Step::Compact),
        1 => Just(Step::Reopen),
    ]
}

fn triple(number: u8) -> String {
    format!("<x:s{number}> <x:p> <x:o>")
}

fn block(&(graph, number): &Statement) -> String {
    match graph {
        0 => format!("{} .", triple(number)),
        _ => format!("GRAPH :g{graph} {{ {} }}", triple(number)),
    }
}

/// Each statement with who stands behind it: files by number, and none for all else.
#[derive(Default)]
struct Model(BTreeMap<Statement, BTreeSet<Option<u8>>>);

impl Model {
    fn take(&mut self, step: &Step, site: &Site) {
        let iri = |graph: u8| (graph > 0).then(|| format!("x:g{graph}"));
        match *step {
            Step::Load {
                file,
                ref statements,
                graph,
                replace,
            } => {
                let name = format!("{file}.trig");
                site.put(&name, &String::from_iter(statements.iter().map(block)));
                site.load_as(&name, iri(graph).as_deref(), replace);
                self.0.retain(|_, backers| {
                    backers.retain(|backer| !replace || *backer != Some(file));
                    !backers.is_empty()
                });
                for &(own, number) in statements {
                    let graph = if own == 0 { graph } else { own };
                    self.0
                        .entry((graph, number))
                        .or_default()
                        .insert(Some(file));
                }
            }
            Step::Insert(statement) => {
                update(
                    &site.store,
                    &format!("INSERT DATA {{ {} }}", block(&statement)),
                )
                .unwrap();
                self.0.entry(statement).or_default().insert(None);
            }
            Step::Delete(statement @ (graph, number)) => {
                let change = update(
                    &site.store,
                    &format!("DELETE DATA {{ {} }}", block(&statement)),
                );
                self.0.remove(&statement);
                let is_left = graph == 0 && self.0.keys().any(|other| other.1 == number);
                assert_eq!(change.unwrap().left_in_named_graphs, usize::from(is_left));
            }
            Step::Drop(graph) => {
                site.store.drop_graph(iri(graph).as_deref()).unwrap();
                self.0.retain(|statement, _| statement.0 != graph);
            }
            Step::Upload {
                graph,
                ref triples,
                replace,
            } => {
                let mut upload = Upload::default();
                let text = String::from_iter(triples.iter().map(|number| block(&(0, *number))));
                upload.inputs.push(Input::text("body.ttl", text));
                (upload.target, upload.replace) = (Target::Graph(iri(graph)), replace);
                site.store.upload(&upload).unwrap();
                self.0
                    .retain(|statement, _| !replace || statement.0 != graph);
                for number in triples {
                    self.0.entry((graph, *number)).or_default().insert(None);
                }
            }
            Step::Compact => site.store.compact().unwrap(),
            Step::Reopen => {}
        }
    }

    fn assert_same(&self, store: &Store) {
        let lines = self.0.keys().map(|&(graph, number)| match graph {
            0 => format!("{} .", triple(number)),
            _ => format!("{} <x:g{graph}> .", triple(number)),
        });
        let dumped = dump(store, Format::NQuads);
        assert_eq!(
            BTreeSet::from_iter(dumped.lines().map(str::to_owned)),
            lines.collect()
        );
        let subjects =
            BTreeSet::from_iter(self.0.keys().map(|(_, number)| format!("<x:s{number}>")));
        assert_eq!(
            select(&store.snapshot(), "SELECT ?s { ?s ?p ?o }"),
            Vec::from_iter(subjects)
        );
    }
}

/// Lines of N-Quads whose blank nodes form lists and cycles, span graphs and name them.
fn dataset() -> impl Strategy<Value = Vec<String>> {
    const RDF: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
    let node = || prop_oneof!["<x:[ab]>", "_:n[0-3]", Just(format!("<{RDF}nil>"))];
    let text = || {
        prop::collection::vec(any::<char>(), 0..4)
            .prop_map(|text| oxrdf::Literal::from(String::from_iter(text)))
    };
    let suffix = prop_oneof![
        "",
        "@en(-gb)?",
        r"\^\^<x:t>",
        r"\^\^<http://www\.w3\.org/2001/XMLSchema#(integer|boolean)>"
    ];
    let literal = (
        prop_oneof![
            text().prop_map(|text| text.to_string()),
            "\"(01|true|1[.]0)\""
        ],
        suffix,
    );
    let object = prop_oneof![2 => node(), 1 => literal.prop_map(|(text, suffix)| text + &suffix)];
    let predicate = prop_oneof![
        "<x:[pq]>",
        "(first|rest)".prop_map(|name| format!("<{RDF}{name}>"))
    ];
    let graph = prop_oneof!["", "<x:[ag]>", "_:n[34]"];
    let line =
        (node(), predicate, object, graph).prop_map(|(s, p, o, g)| format!("{s} {p} {o} {g} .\n"));
    prop::collection::vec(line, 0..16)
}

/// What oxttl reads in TriG or N-Quads, with blank nodes named canonically.
fn canonical(text: &str, format: Format) -> oxrdf::Dataset {
    let mut dataset: oxrdf::Dataset = match format {
        Format::TriG => oxttl::TriGParser::new()
            .for_slice(text)
            .map(Result::unwrap)
            .collect(),
        _ => oxttl::NQuadsParser::new()
            .for_slice(text)
            .map(Result::unwrap)
            .collect(),
    };
    dataset.canonicalize(CanonicalizationAlgorithm::Unstable);
    dataset
}

/// The dump of a store in which each triple term is a blank node that its parts describe.
fn unfolded(store: &Store) -> oxrdf::Dataset {
    let unfold = "DELETE { GRAPH ?g { ?s :quotes ?t } } INSERT { GRAPH ?g { ?s :quotes [ :s ?a ; :p ?b ; :o ?c ] } }
        WHERE { GRAPH ?g { ?s :quotes ?t } FILTER(isTriple(?t)) BIND(SUBJECT(?t) AS ?a) BIND(PREDICATE(?t) AS ?b) BIND(OBJECT(?t) AS ?c) }";
    update(store, &format!("PREFIX : <x:> {unfold}")).unwrap();
    canonical(&dump(store, Format::NQuads), Format::NQuads)
}

fn stored(dir: &Path, name: &str, text: &str) -> Store {
    let store = Store::open(dir, Access::Create).unwrap();
    let options = mode(minerva_reasoner::Reasoning::Rdfs);
    store
        .load(&[Input::text(name, text)], &reading(""), &options)
        .unwrap();
    drop(store);
    Store::open(dir, Access::Write).unwrap()
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 48,
        rng_seed: prop::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_store_and_its_follower_hold_what_something_still_states(steps in prop::collection::vec(step(), 1..20)) {
        let (mut site, mut model) = (Site::new(), Model::default());
        site.store.load(&crate::support::document(""), &reading(""), &Options::default()).unwrap();
        let follower = Store::open(&site.folder.path().join("db"), Access::Read).unwrap();
        for step in &steps {
            model.take(step, &site);
            if let Step::Reopen = step {
                site = site.reopened();
            }
            follower.refresh().unwrap();
            model.assert_same(&site.store);
            model.assert_same(&follower);
            assert_eq!(follower.snapshot().version(), site.store.snapshot().version());
        }
    }

    #[test]
    fn dump_and_load_keep_the_blank_nodes_of_triple_terms(
        lines in dataset(),
        quoted in prop::collection::vec(r"_:n[0-3] <x:quotes> <<\( (_:n[0-5]|<x:a>) <x:p> (_:n[0-5]|<x:a>) \)>> <x:g> \.\n", 1..4),
    ) {
        let folder = tempfile::tempdir().unwrap();
        let first = stored(&folder.path().join("first"), "a.nq", &[lines, quoted].concat().concat());
        let dumps = [("dump.nq", Format::NQuads), ("dump.trig", Format::TriG)].map(|(name, format)| (name, dump(&first, format)));
        let expected = unfolded(&first);
        for (name, dumped) in dumps {
            assert_eq!(unfolded(&stored(&folder.path().join(name), name, &dumped)), expected, "{dumped}");
        }
    }

    #[test]
    fn dump_and_load_give_back_any_dataset(lines in dataset()) {
        let (folder, text) = (tempfile::tempdir().unwrap(), lines.concat());
        let (first, expected) = (stored(&folder.path().join("first"), "a.nq", &text), canonical(&text, Format::NQuads));
        for format in [Format::NQuads, Format::TriG] {
            let (dumped, name) = (dump(&first, format), format!("dump.{}", format.extension()));
            assert_eq!(canonical(&dumped, format), expected, "{dumped}");
            let second = stored(&folder.path().join(&name), &name, &dumped);
            assert_eq!(canonical(&dump(&second, Format::NQuads), Format::NQuads), expected, "{dumped}");
        }
    }
}
