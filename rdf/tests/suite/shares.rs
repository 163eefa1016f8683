//! A load that is divided among several readers.

use std::ops::ControlFlow;

use minerva_rdf::{Dataset, Input, LoadError, LoadOptions, Piece, Shares};

use crate::support::{load_inputs, options};

fn spell(dictionary: &minerva_rdf::Dictionary, triple: minerva_rdf::Triple) -> String {
    let terms = [triple.subject, triple.predicate, triple.object];
    terms.map(|term| dictionary.text(term)).join(" ")
}

/// The triples of each share, and what they found together.
fn read(
    inputs: &[Input],
    options: &LoadOptions,
    count: usize,
) -> Result<(Vec<Vec<String>>, Dataset), LoadError> {
    let shares = Shares::new(inputs, options)?;
    let (mut triples, mut findings) = (vec![Vec::new(); count], Vec::new());
    for (index, triples) in triples.iter_mut().enumerate() {
        let mut consume = |Piece { dictionary, tables }| {
            for (table, rows) in tables {
                triples.extend(
                    rows.iter()
                        .map(|row| spell(&dictionary, table.triple(*row))),
                );
            }
            ControlFlow::Continue(())
        };
        findings.push(shares.read((index, count), None, &mut consume)?);
    }
    Ok((triples, shares.finish(findings)?))
}

fn numbered(lines: usize, end: &str) -> String {
    let line = |at| format!("_:n{} <urn:p> \"{at}\" .{end}", at % 7);
    (0..lines).map(line).collect()
}

#[test]
fn the_shares_hold_each_statement_of_a_whole_load_once() {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in [
        ("a.nt", format!("\u{feff}{}", numbered(90, "\n"))),
        ("b.ttl", "@prefix : <urn:x:> . [] :p [ :q _:n1 ] .".into()),
        ("c.nt", String::new()),
        (
            "d.nq",
            numbered(40, "\r\n") + "<urn:s> <urn:p> <urn:o> <urn:g> .",
        ),
        ("e.md", numbered(30, "\n")),
        ("f.nt", numbered(20, "\r")),
    ] {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    let (inputs, options) = ([folder.path().into()], LoadOptions::default());
    let whole = load_inputs(&inputs, &options).unwrap();
    let triples = whole.graph.triples();
    let mut expected = Vec::from_iter(triples.map(|triple| spell(&whole.dictionary, triple)));
    expected.sort();
    for count in [1, 2, 3, 7, 300] {
        let (shares, dataset) = read(&inputs, &options, count).unwrap();
        let mut found = shares.concat();
        found.sort();
        assert_eq!(found, expected, "{count} shares");
        assert_eq!(dataset.warnings, whole.warnings);
        assert_eq!(dataset.sources.len(), whole.sources.len());
        assert_eq!(dataset.prefixes.get(""), Some("urn:x:"));
    }
}

#[test]
fn one_file_of_lines_is_shared_evenly_and_its_faults_keep_their_lines() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("big.nt");
    std::fs::write(&path, numbered(9000, "\r\n") + "oops\n").unwrap();
    let inputs = [path.into()];

    let strict = LoadOptions::default();
    let error = read(&inputs, &strict, 3).unwrap_err();
    assert_eq!(error, load_inputs(&inputs, &strict).unwrap_err());

    let lenient = options(|options| options.lenient = true);
    let (shares, dataset) = read(&inputs, &lenient, 3).unwrap();
    assert!(shares.iter().all(|share| share.len().abs_diff(3000) < 100));
    assert_eq!(dataset.warnings[0].place.line, Some(9001));
}

#[test]
fn a_pipe_cannot_be_shared() {
    let error = read(&[Input::Stdin], &LoadOptions::default(), 2).unwrap_err();
    assert!(error.to_string().contains("a pipe cannot be shared"));
}
