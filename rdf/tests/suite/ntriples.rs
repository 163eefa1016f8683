//! N-Triples and N-Quads, whose fast path must be invisible.

use fastrand::Rng;
use minerva_rdf::{Format, Input};

use crate::support::*;

const IRIS: &[&str] = &[
    "<urn:a>",
    "<urn:ab>",
    "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>",
    "<http://example.org/a/path/that/is/longer/than/two/blocks#one>",
    "<http://example.org/a/path/that/is/longer/thin/two/blocks#one>",
    "<http://example.org/café>",
    "<http://example.org/caf\\u00E9>",
    "<http://example.org/\\U0001F600>",
];
const BLANKS: &[&str] = &["_:a", "_:a.b", "_:1-2", "_:é", "_:a_"];
const PIECES: &[&str] = &[
    "a", " ", "é", "\\n", "\\t", "\t", "\\\"", "\\\\", "\\u0041", "\\u000A", "\\'", "\\b", ">",
    "<", " .", "#", "\u{7f}", "\u{1}", "\u{fffd}", "\u{ffff}", "@en", "^^",
];
const SUFFIXES: &[&str] = &[
    "",
    "",
    "",
    "@en",
    "@EN-gb",
    "@en-gb",
    "^^<urn:a>",
    "^^<urn:\\u0061>",
    "^^<http://www.w3.org/2001/XMLSchema#string>",
    " @en",
    " ^^ <urn:a>",
];
const BAD_LINES: &[&str] = &[
    "<urn:a> <urn:a> .",
    "<urn:a> <urn:a> <urn:a>",
    "<urn:a> <urn:a> <urn:a b> .",
    "<urn:a> <urn:a> <relative> .",
    "<urn:a> <urn:a> <urn:a",
    "<urn:a> _:a <urn:a> .",
    "\"a\" <urn:a> <urn:a> .",
    "<urn:a> <urn:a> \"open .",
    "<urn:a> <urn:a> \"\\q\" .",
    "<urn:a> <urn:a> \"a\"@1 .",
    "<urn:a> <urn:a> \"a\"^^<relative> .",
    "<urn:a> <urn:a> <urn:a> <urn:a> <urn:a> .",
];

fn pick(random: &mut Rng, choices: &[&'static str]) -> &'static str {
    choices[random.usize(..choices.len())]
}

fn random_line(random: &mut Rng) -> String {
    let resource = |random: &mut Rng| {
        let choices = if random.u8(..5) == 0 { BLANKS } else { IRIS };
        pick(random, choices).to_owned()
    };
    let mut terms = vec![
        resource(random),
        pick(random, IRIS).to_owned(),
        resource(random),
    ];
    if random.bool() {
        let lexical: String = (0..random.usize(..4))
            .map(|_| pick(random, PIECES))
            .collect();
        terms[2] = format!("\"{lexical}\"{}", pick(random, SUFFIXES));
    }
    if random.u8(..6) == 0 {
        terms.push(resource(random));
    }
    match random.u8(..12) {
        0 => pick(random, &["", "  ", "# <urn:a> <urn:a> <urn:a> ."]).to_owned(),
        1 => format!("  {}  . # note", terms.join(" \t")),
        2 => terms.join("\t") + ".",
        _ => terms.join(" ") + " .",
    }
}

fn random_document(random: &mut Rng, lines: &[String]) -> String {
    let ending = pick(random, &["\n", "\n", "\r\n", "\r"]);
    lines.join(ending) + if random.bool() { ending } else { "" }
}

#[test]
fn the_reader_agrees_with_oxttl_wherever_chunks_end() {
    on_threads(3, || {
        for seed in 0..400 {
            let random = &mut Rng::with_seed(seed);
            let lines: Vec<_> = (0..random.usize(1..25))
                .map(|_| random_line(random))
                .collect();
            let text = random_document(random, &lines);
            let options = options(|options| {
                options.format = Some(Format::NQuads);
                options.chunk_bytes = 1 << random.u8(2..12) | random.usize(..4);
            });
            let expected = oxttl_shape(text.as_bytes()).unwrap();
            let from_file = load_file("a.nq", text.as_bytes(), &options).unwrap();
            let from_stream = load_inputs(&[Input::text("a.nq", &text)], &options).unwrap();
            assert_eq!(shape(&from_file), expected, "seed {seed}");
            assert_eq!(from_file.graph, from_stream.graph, "seed {seed}");
            assert_eq!(from_file.sources[0].triples, from_stream.sources[0].triples);
            // Equal terms have one id, however they were written.
            let Some(last) = from_file.graph.triples().last() else {
                continue;
            };
            let term = from_file.dictionary.term(last.object);
            assert_eq!(
                from_file.dictionary.find(term.as_ref()),
                Some(last.object),
                "seed {seed}"
            );
        }
    });
}

#[test]
fn a_bad_line_is_reported_by_its_number_or_skipped_alone() {
    on_threads(3, || {
        for seed in 0..200 {
            let random = &mut Rng::with_seed(seed);
            let mut lines: Vec<_> = (0..random.usize(1..20))
                .map(|_| random_line(random))
                .collect();
            let good = oxttl_shape(lines.join("\n").as_bytes()).unwrap();
            let at = random.usize(..=lines.len());
            lines.insert(at, pick(random, BAD_LINES).to_owned());
            let text = random_document(random, &lines);
            assert_eq!(oxttl_shape(text.as_bytes()), None, "seed {seed}");
            let mut options = options(|options| {
                options.format = Some(Format::NQuads);
                options.chunk_bytes = random.usize(8..400);
            });
            let error = load_file("a.nq", text.as_bytes(), &options).unwrap_err();
            assert_eq!(error.position.unwrap().0, at as u64 + 1, "seed {seed}");
            options.lenient = true;
            let dataset = load_file("a.nq", text.as_bytes(), &options).unwrap();
            assert_eq!(shape(&dataset), good, "seed {seed}");
            assert_eq!(
                dataset.warnings[0].place.line,
                Some(at as u64 + 1),
                "seed {seed}"
            );
        }
    });
}

#[test]
fn ids_and_output_depend_on_neither_threads_nor_chunks() {
    let random = &mut Rng::with_seed(7);
    let line = |_| {
        format!(
            "_:s{} <urn:p{}> <urn:o{}> .\n",
            random.u16(..4000),
            random.u8(..9),
            random.u16(..)
        )
    };
    let text: String = (0..40_000).map(line).collect();
    let output = |threads, chunk_bytes| {
        on_threads(threads, || {
            let options = options(|options| options.chunk_bytes = chunk_bytes);
            let dataset = load_file("a.nt", text.as_bytes(), &options).unwrap();
            (written(&dataset, Format::NTriples).unwrap(), dataset.graph)
        })
    };
    let expected = output(1, 1 << 24);
    assert_eq!(expected.0.lines().count(), expected.1.len());
    assert!(output(2, 300_000) == expected);
    assert!(output(8, 5_000) == expected);
}

#[test]
fn an_error_gives_the_column_in_characters() {
    let message = error(
        "a.nt",
        "<urn:a> <urn:b> <urn:c> .\n<urn:é> <urn:b> <urn:c d> .\n",
    );
    assert!(
        message.starts_with("a.nt:2:23: a space cannot stand in an IRI\n  help: "),
        "{message}"
    );
}

#[test]
fn skipped_lines_of_one_kind_make_one_warning() {
    let text = "<urn:a> <urn:b> <urn:c> .\n<urn:a> <urn:b> <x> .\n<urn:a> <urn:b> <y> .\n";
    let dataset =
        load_inputs(&[Input::text("a.nt", text)], &options(|o| o.lenient = true)).unwrap();
    let warnings: Vec<_> = dataset.warnings.iter().map(ToString::to_string).collect();
    assert_eq!(
        warnings,
        ["a.nt:2: skipped a line: the IRI `x` is relative (and 1 more like it)"]
    );
}
