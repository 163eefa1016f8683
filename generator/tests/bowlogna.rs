//! The shape of BowlognaBench's data. The answers are checked in the command line's tests.

use std::collections::HashMap;
use std::fs;

use minerva_generator::{Benchmark, Bowlogna, Format, Output, generate};
use tempfile::TempDir;

fn run(bowlogna: Bowlogna) -> (TempDir, u64) {
    let folder = TempDir::new().unwrap();
    let mut output = Output::new(folder.path());
    output.format = Format::Turtle;
    let summary = generate(&Benchmark::Bowlogna(bowlogna), 0, &output, |_| {}).unwrap();
    (folder, summary.triples)
}

#[test]
fn one_department_has_the_papers_size_teaching_loads_and_missing_credits() {
    let (folder, triples) = run(Bowlogna::default());
    assert!((1_150_000..1_250_000).contains(&triples), "{triples}");

    let read = |field| {
        fs::read_to_string(
            folder
                .path()
                .join(format!("data/University0_0_{field}_public.ttl")),
        )
        .unwrap()
    };
    let public: String = (0..4).map(read).collect();
    assert!(!public.contains("hasMark") && !public.contains("hasFamilyName"));
    let units = public.matches("a bb:Teaching_Unit").count();
    let missing = units - public.matches("bb:hasNumberOfECTS").count();
    assert!(
        (0.004..0.013).contains(&(missing as f64 / units as f64)),
        "{missing} of {units}"
    );

    let mut loads = HashMap::<&str, u32>::new();
    for line in public.lines().filter(|line| line.contains("bb:isTaughtBy")) {
        *loads.entry(line).or_default() += 1;
    }
    // Under this power law, four times the load is reached by a quarter as many professors.
    let at_least = |units| loads.values().filter(|&&load| load >= units).count() as f64;
    for load in [2, 4, 8] {
        assert!(
            (2.8..6.0).contains(&(at_least(load) / at_least(4 * load))),
            "{load}"
        );
    }
}

#[test]
fn the_aggregates_are_the_same_at_any_thread_count() {
    let mut bowlogna = Bowlogna::default();
    (bowlogna.universities, bowlogna.semesters) = (2, 2);
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        let (folder, _) = pool.install(|| run(bowlogna));
        let read = |query| {
            fs::read_to_string(folder.path().join(format!("answers/q{query:02}.tsv"))).unwrap()
        };
        (1..=13).map(read).collect::<Vec<_>>()
    });
    assert_eq!(one, three);
}
