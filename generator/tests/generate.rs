//! The generator's promises about its files. The answers are checked against the reasoner in the
//! command line's tests.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::fs;
use std::path::Path;

use minerva_generator::{
    Benchmark, Dialect, Format, GenerateError, Output, Probability, Summary, Universities, Uobm,
    generate,
};
use minerva_rdf::{Dataset, Input, LoadOptions};
use petgraph::unionfind::UnionFind;
use tempfile::TempDir;

fn lubm(first: u32, count: u32) -> Benchmark {
    Benchmark::Lubm(Universities::new(first, count).unwrap())
}

fn uobm(dialect: Dialect, count: u32, adjust: impl FnOnce(&mut Uobm)) -> Benchmark {
    let mut uobm = Uobm::new(dialect, Universities::new(0, count).unwrap());
    adjust(&mut uobm);
    Benchmark::Uobm(uobm)
}

fn run(benchmark: &Benchmark, seed: u64) -> (TempDir, Summary) {
    let folder = TempDir::new().unwrap();
    let summary = generate(benchmark, seed, &Output::new(folder.path()), |_| {}).unwrap();
    (folder, summary)
}

fn files(folder: &Path) -> BTreeMap<String, String> {
    let read = |entry: fs::DirEntry| {
        (
            entry.file_name().into_string().unwrap(),
            fs::read_to_string(entry.path()).unwrap(),
        )
    };
    fs::read_dir(folder)
        .unwrap()
        .map(Result::unwrap)
        .map(read)
        .collect()
}

fn data(benchmark: &Benchmark) -> String {
    files(&run(benchmark, 0).0.path().join("data"))
        .into_values()
        .collect()
}

/// Subject, the local name of the predicate, and object.
fn triples(ntriples: &str) -> impl Iterator<Item = (&str, &str, &str)> {
    ntriples.lines().map(|line| {
        let mut terms = line.split(' ');
        let [subject, predicate, object] = [(); 3].map(|()| terms.next().unwrap());
        (
            subject,
            predicate.rsplit('#').next().unwrap().trim_end_matches('>'),
            object,
        )
    })
}

fn host(iri: &str) -> &str {
    iri.trim_end_matches('>').split('/').nth(2).unwrap()
}

fn university(iri: &str) -> &str {
    host(iri).rsplit('.').nth(1).unwrap()
}

#[test]
fn a_seed_gives_the_same_bytes_at_any_thread_count() {
    for benchmark in [lubm(0, 2), uobm(Dialect::Dl, 2, |_| {})] {
        let [one, three] = [1, 3].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .build()
                .unwrap();
            let (folder, _) = pool.install(|| run(&benchmark, 7));
            ["data", "answers"].map(|part| files(&folder.path().join(part)))
        });
        assert!(one == three, "{}", benchmark.name());
    }
}

#[test]
fn another_seed_gives_other_data() {
    assert_ne!(run(&lubm(0, 1), 0).1.triples, run(&lubm(0, 1), 1).1.triples);
}

#[test]
fn lubm_runs_over_different_universities_add_up() {
    let part = |first, count| files(&run(&lubm(first, count), 0).0.path().join("data"));
    let mut joined = part(0, 1);
    joined.extend(part(1, 1));
    assert!(joined == part(0, 2));
}

#[test]
fn every_format_holds_the_same_graph() {
    let graph = |format, file: &str| {
        let folder = TempDir::new().unwrap();
        let mut output = Output::new(folder.path());
        output.format = format;
        generate(&lubm(0, 1), 0, &output, |_| {}).unwrap();
        let mut dataset = Dataset::default();
        dataset
            .load(
                &[Input::Path(folder.path().join("data").join(file))],
                &LoadOptions::default(),
            )
            .unwrap();
        let Dataset {
            graph,
            dictionary,
            prefixes,
            ..
        } = &dataset;
        let mut text = Vec::new();
        minerva_rdf::write(
            &mut text,
            &[graph],
            dictionary,
            prefixes,
            minerva_rdf::Format::NTriples,
        )
        .unwrap();
        String::from_utf8(text)
            .unwrap()
            .lines()
            .map(str::to_owned)
            .collect::<BTreeSet<_>>()
    };
    let plain = graph(Format::NTriples, "University0_0.nt");
    assert!(plain.len() > 5000);
    assert!(plain == graph(Format::RdfXml, "University0_0.rdf"));
    assert!(plain == graph(Format::Turtle, "University0_0.ttl"));
}

#[test]
fn uobm_has_the_sizes_of_the_paper_and_no_empty_query() {
    for (dialect, statements) in [
        (Dialect::Lite, 210_000..=250_000),
        (Dialect::Dl, 220_000..=260_000),
    ] {
        let (folder, summary) = run(&uobm(dialect, 1, |_| {}), 0);
        let text: String = files(&folder.path().join("data")).into_values().collect();
        let distinct = text.lines().collect::<std::collections::HashSet<_>>().len();
        let individuals = triples(&text)
            .map(|triple| triple.0)
            .collect::<BTreeSet<_>>()
            .len();
        assert_eq!(distinct as u64, summary.triples);
        assert!(statements.contains(&summary.triples), "{summary:?}");
        assert!((10_000..=20_000).contains(&individuals), "{individuals}");
        assert!(!summary.answers.contains(&0), "{summary:?}");
    }
}

#[test]
fn uobm_is_one_graph_even_without_remote_links() {
    let never = Probability::new(0.0).unwrap();
    let text = data(&uobm(Dialect::Dl, 2, |uobm| {
        (
            uobm.remote_course,
            uobm.remote_friend,
            uobm.remote_home_town,
        ) = (never, never, never);
    }));
    let mut ids = HashMap::new();
    for (subject, ..) in triples(&text) {
        let next = ids.len();
        ids.entry(subject).or_insert(next);
    }
    // Degrees and the ontology's individuals would join the universities too easily.
    let mut components = UnionFind::new(ids.len());
    for (subject, _, object) in triples(&text).filter(|triple| !triple.1.ends_with("DegreeFrom")) {
        if let Some(&object) = ids.get(object) {
            components.union(ids[subject], object);
        }
    }
    assert!((0..ids.len()).all(|id| components.equiv(0, id)));
    assert!(
        triples(&text)
            .filter(|triple| triple.1 == "takesCourse")
            .all(|(s, _, o)| host(s) == host(o))
    );
}

#[test]
fn uobm_links_cross_universities_and_never_dangle() {
    let text = data(&uobm(Dialect::Lite, 2, |_| {}));
    let described: std::collections::HashSet<_> = triples(&text).map(|triple| triple.0).collect();
    for property in ["takesCourse", "isFriendOf", "hasSameHomeTownWith"] {
        let links: Vec<_> = triples(&text)
            .filter(|triple| triple.1 == property)
            .collect();
        assert!(
            links.iter().any(|(s, _, o)| university(s) != university(o)),
            "{property}"
        );
        assert!(
            links.iter().all(|(.., object)| described.contains(object)),
            "{property}"
        );
    }
}

#[test]
fn probabilities_of_zero_leave_their_features_out() {
    let never = Probability::new(0.0).unwrap();
    let text = data(&uobm(Dialect::Dl, 1, |uobm| {
        (uobm.hobby, uobm.home_town, uobm.womens_college) = (never, never, never);
    }));
    for term in [
        "#like>",
        "#love>",
        "Lover>",
        "#hasSameHomeTownWith>",
        "#WomanCollege>",
    ] {
        assert!(!text.contains(term), "{term}");
    }
}

#[test]
fn an_impossible_parameter_names_its_range_and_nothing_is_written() {
    let folder = TempDir::new().unwrap();
    let benchmark = uobm(Dialect::Dl, 1, |uobm| {
        uobm.courses = "0-99".parse().unwrap()
    });
    let error = generate(&benchmark, 0, &Output::new(folder.path()), |_| {}).unwrap_err();
    assert_eq!(
        error.to_string(),
        "the number of courses must be within 1-20, not `0-99`"
    );
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);

    let error = Universities::new(0, 0).unwrap_err();
    assert_eq!(
        error.to_string(),
        "the number of universities must be from 1 to 1000000, not `0`"
    );
}

#[test]
fn only_force_replaces_a_benchmark_and_it_spares_other_files() {
    let (folder, _) = run(&lubm(5, 1), 0);
    let mine = folder.path().join("data/University-notes.ttl");
    fs::write(&mine, "").unwrap();
    let mut output = Output::new(folder.path());
    assert!(matches!(
        generate(&lubm(0, 1), 0, &output, |_| {}),
        Err(GenerateError::NotEmpty(_))
    ));
    assert!(folder.path().join("data/University5_0.nt").exists());

    output.force = true;
    generate(&lubm(0, 1), 0, &output, |_| {}).unwrap();
    assert!(!folder.path().join("data/University5_0.nt").exists());
    assert!(mine.exists());
}
