//! The shape of MostoBM's scenarios. The expected data is checked in the tests of data exchange.

use std::fs;

use minerva_generator::{Mosto, MostoParameter, MostoSummary, Pattern, generate_mosto};

/// The summary, the source data and the expected data for L, C, D, I, IT, ID and IO.
fn run(pattern: Pattern, numbers: [u32; 7], seed: u64) -> (MostoSummary, String, String) {
    let (folder, mut mosto) = (tempfile::tempdir().unwrap(), Mosto::new(pattern));
    MostoParameter::ALL
        .into_iter()
        .zip(numbers)
        .for_each(|(parameter, value)| mosto.set(parameter, value));
    let summary = generate_mosto(&mosto, seed, folder.path(), false).unwrap();
    let read = |name| fs::read_to_string(folder.path().join(name)).unwrap();
    (summary, read("data/individuals.nt"), read("expected.nt"))
}

#[test]
fn the_tree_is_on_the_side_that_the_paper_says() {
    let sides = [
        (13, 13),
        (13, 13),
        (1, 13),
        (1, 13),
        (1, 13),
        (13, 1),
        (13, 1),
    ];
    for (pattern, classes) in Pattern::ALL.into_iter().zip(sides) {
        let (summary, ..) = run(pattern, [2, 3, 4, 5, 1, 1, 1], 0);
        assert_eq!(
            (summary.source_classes, summary.target_classes),
            classes,
            "{pattern}"
        );
    }
}

#[test]
fn the_data_has_as_many_different_triples_as_the_papers_formula() {
    for pattern in &Pattern::ALL[6..] {
        let (summary, data, _) = run(*pattern, [2, 2, 3, 20, 3, 4, 5], 1);
        let different = std::collections::BTreeSet::from_iter(data.lines()).len() as u64;
        assert_eq!(
            [summary.triples, different],
            [20 * (1 + 3 + 4 + 5); 2],
            "{pattern}"
        );
    }
}

#[test]
fn the_seed_alone_decides_the_data() {
    let run = |seed| run(Pattern::VocabularyAdaptation, [0, 0, 0, 20, 1, 1, 1], seed);
    assert_eq!(run(1), run(1));
    assert_ne!(run(1).1, run(2).1);
}

#[test]
fn an_extracted_class_gets_a_new_individual_that_takes_the_values() {
    let (.., expected) = run(Pattern::ExtractRelatedClasses, [1, 1, 1, 1, 1, 1, 0], 0);
    let expected = expected
        .replace("<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>", "a")
        .replace("http://example.org/mosto/data/", "")
        .replace("http://example.org/mosto/target#", "");
    assert_eq!(
        expected,
        "<i0> <p1> <i0-part1> .\n<i0> a <A0> .\n<i0-part1> <d0> \"value 0\" .\n<i0-part1> a <A1> .\n"
    );
}
