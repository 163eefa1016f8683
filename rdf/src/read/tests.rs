//! The fast paths and the pieces of Turtle and RDF/XML must be invisible.

use std::io::{self, Read};

use fastrand::Rng;

use super::{Batch, Settings, Sink, rdfxml, turtle};
use crate::{SyntaxError, Warning};

type Reader = fn(Box<dyn Read + '_>, &mut Sink) -> Result<(), SyntaxError>;

/// All that a reader gives.
#[derive(Debug, Default, PartialEq)]
struct Found {
    quads: Vec<String>,
    lines: Vec<u64>,
    warnings: Vec<Warning>,
    error: Option<String>,
}

/// What a reader gives, and how many batches that takes.
fn read(reader: Reader, source: impl Read, settings: Settings) -> (Found, usize) {
    let (mut found, mut batches) = (Found::default(), 0);
    let mut keep = |mut batch: Batch| {
        // Sealing drops the triples of a batch without lines, so they are taken from its tables.
        batch.seal();
        let text = |term: u32| batch.terms.text(term);
        for (table, range) in &batch.tables {
            for &[subject, object] in &batch.pairs[range.clone()] {
                let predicate = match *table {
                    crate::Table::Class(_) => "a",
                    crate::Table::Link(name) | crate::Table::Value(name) => text(name.0),
                };
                (found.quads).push([text(subject), predicate, text(object)].join(" "));
            }
        }
        for &(at, graph) in &batch.graph_names {
            (found.quads).push(batch.triples[at].map(text).join(" ") + text(graph));
        }
        found.lines.append(&mut batch.lines);
        (batch.remarks.place("", 0)).for_each(|warning| warning.add_to(&mut found.warnings));
        batches += 1;
    };
    let mut sink = Sink::new(settings, &mut keep);
    let error = reader(Box::new(source), &mut sink).err();
    let last = sink.finish();
    keep(last);
    found.error = error.map(|error| format!("{error:?}"));
    found.quads.sort();
    (found, batches)
}

/// Compares the plain reader, which runs when lines are wanted, with every quicker way.
fn compare(reader: Reader, document: fn(&mut Rng) -> String) {
    let (mut sound, mut divided) = (0, 0);
    for seed in 0..600 {
        let random = &mut Rng::with_seed(seed);
        let mut text = document(random);
        if seed % 3 == 0 {
            let at = text.floor_char_boundary(random.usize(..text.len()));
            let end = text.ceil_char_boundary(text.len().min(at + random.usize(..3)));
            text.replace_range(at..end, pick(random, DAMAGE));
        }
        if seed % 5 == 0 {
            text = text.replace('\n', "\r\n");
        }
        let plain = Settings {
            lenient: random.bool(),
            with_lines: true,
            ..Settings::default()
        };
        let (mut expected, _) = read(reader, text.as_bytes(), plain);
        let piece_bytes = random.usize(40..400);
        let mut settings = Settings {
            piece_bytes,
            ..plain
        };
        let (found, batches) = read(reader, text.as_bytes(), settings);
        assert_eq!(found, expected, "seed {seed}\n{text}");
        expected.lines.clear();
        for piece_bytes in [0, piece_bytes] {
            (settings.with_lines, settings.piece_bytes) = (false, piece_bytes);
            let (found, _) = read(reader, text.as_bytes(), settings);
            assert_eq!(found, expected, "seed {seed}\n{text}");
        }
        sound += usize::from(expected.error.is_none());
        divided += usize::from(batches > 6);
    }
    assert!(sound > 350 && divided > 150, "{sound}, {divided}");
}

const DAMAGE: &[&str] = &[
    "", " ", "\"", "<", ">", ".", ":", "&", "\\", "/", "é", "#", "-", "\n", "\0", "@", "}", "1",
];

fn pick(random: &mut Rng, choices: &[&'static str]) -> &'static str {
    choices[random.usize(..choices.len())]
}

/// Mostly one of the first three choices.
fn usually(random: &mut Rng, choices: &[&'static str]) -> &'static str {
    let count = if random.u8(..4) == 0 {
        choices.len()
    } else {
        3
    };
    pick(random, &choices[..count])
}

fn random_turtle(random: &mut Rng) -> String {
    const NAMES: &[&str] = &[
        ":a",
        "x:b-1.c",
        "<urn:c>",
        "<d>",
        "<#é>",
        ":",
        "y:1",
        "x:é",
        ":a:b",
        ":a\\.",
        ":%41",
        "<urn:\\u0041>",
    ];
    const VALUES: &[&str] = &[
        "\"a\"",
        "\"b\"@EN-gb",
        "\"1\"^^x:int",
        "\"c\"^^xsd:string",
        "\"\"",
        "\"\\n\"",
        "'d'",
        "\"e\" @en",
        "\"é\t\"^^<t>",
        "1",
        "true",
        "_:n",
        "[]",
        "( 1 :a )",
        "[ :p :a, :b ; a :C ]",
        "\"\"\"f .\n:a :b :c .\n:a :b :c .\n\"\"\"",
        "\"\u{ffff}\"",
        "\"g\"@AR--rtl",
        "<<( :a :p <<( _:n :p 1 )>> )>>",
        ":a ~ :r {| :p :b, :c ; :p \"h\" {| :p 1 |} |}",
        "<< :a :p << :b :p 2 ~ _:n >> >>",
    ];
    let mut text = "@prefix : <urn:e:> .\n@prefix x: <urn:x:> .\nPREFIX y: <urn:y:>\n\
                    @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .\n"
        .to_owned();
    let mut in_graph = false;
    for _ in 0..random.usize(1..80) {
        match random.u8(..40) {
            0 if !in_graph => text += pick(random, &["@prefix x: <urn:z:> .\n", "BASE <b/>\n"]),
            1 if !in_graph => text += "@prefix : <urn:e:> .\n",
            2 => text += "# a comment .\n",
            3 | 4 => {
                text += if in_graph {
                    "}\n"
                } else {
                    pick(random, &[":g {\n", ":h {\n", "{\n"])
                };
                in_graph = !in_graph;
            }
            _ => {}
        }
        text += usually(
            random,
            &[":s", "<urn:s>", "x:s", "_:n", "[]", "[ :p 1 ]", "( :a )"],
        );
        for more in (0..random.usize(1..4)).rev() {
            text += " ";
            text += if random.u8(..4) == 0 {
                "a"
            } else {
                usually(random, NAMES)
            };
            for more in (0..random.usize(1..3)).rev() {
                let choices = match random.u8(..) {
                    0 => &["<<( [] :p 1 )>>", "[ :p 1 ] {| :p 2 |}", "( 1 ) ~"],
                    1..128 => NAMES,
                    _ => VALUES,
                };
                text.extend([
                    " ",
                    usually(random, choices),
                    if more > 0 { "," } else { "" },
                ]);
            }
            text += match more {
                0 => usually(
                    random,
                    &[" .\n", ".\n", " .\n\n", " . ", " ; .\n", " # c .\n.\n"],
                ),
                _ => usually(random, &[" ;\n", ";", " ;\t", " ;; ", " ; # c\n"]),
            };
        }
    }
    text + if in_graph { "}" } else { "" }
}

fn random_rdfxml(random: &mut Rng) -> String {
    const NODES: &[&str] = &["x:C", "r:Description", "D", "r:Bag", "x:é", "rel:C"];
    const NAMED: &[&str] = &[
        " r:about=\"urn:a\"",
        " r:about=\"#b\"",
        " r:about=\"\"",
        "",
        " r:ID=\"c\"",
        " r:about='d'",
        " r:about=\"&e;f\"",
        " r:about=\"g h\"",
        " r:nodeID=\"n\"",
        " r:about=\"i\" xml:lang=\"de\" xml:base=\"j/\"",
        " r:about=\"k\" xmlns:x=\"urn:y:\"",
        " r:about=\"l\" x:p=\"m\"",
    ];
    const PROPERTIES: &[&str] = &[
        "<x:p>a</x:p>",
        "<x:p r:resource=\"urn:b\"/>",
        "<r:type r:resource=\"#C\" />",
        "<q></q>",
        "<q/>",
        "<q> </q>",
        "<q>\"\\\n</q>",
        "<q>&lt;é</q >",
        "<q xml:lang=\"EN-gb\">c</q>",
        "<q xml:lang=\"\">c</q>",
        "<q xml:lang=\"en_GB\">c</q>",
        "<q r:datatype=\"urn:t\">1</q>",
        "<q r:datatype=\"#t\">1</q>",
        "<r:li>d</r:li>",
        "<rel:p>e</rel:p>",
        "<q r:datatype=\"http://www.w3.org/2001/XMLSchema#string\">f</q>",
        "<q r:resource=\"&e;\"/>",
        "<q r:resource=\"g\"></q>",
        "<q r:ID=\"h\">i</q>",
        "<q>\n <D r:about=\"j\"/> </q>",
        "<q><D r:about=\"k\"><q>l</q></D></q>",
        "<q r:parseType=\"Resource\"><q>m</q></q>",
        "<q r:parseType=\"Collection\"><D r:about=\"n\"></D><D r:about=\"o\"/></q>",
        "<q r:parseType=\"Literal\"><r:RDF><D></D><D r:about=\"p\"/></r:RDF></q>",
        "<q><![CDATA[</D><D r:about=\"q\"/>]]></q>",
        "<q r:annotation=\"#s\">t</q>",
        "<q r:version=\"1.2\" r:parseType=\"Triple\"><D r:about=\"u\"/></q>",
        "<q r:version=\"1.2\" r:parseType=\"Triple\"><r:Description r:about=\"v\"><q>w</q></r:Description></q>",
        "<!-- </D><D r:about=\"r\"/> -->",
    ];
    let mut text = format!(
        "<!DOCTYPE r:RDF [<!ENTITY e \"urn:e:\">]>\n<r:RDF xmlns:r=\"{}\"\n xmlns:x=\"urn:x:\" \
         xmlns=\"urn:d:\" xmlns:rel=\"#\"{}>",
        crate::vocab::rdf::NAMESPACE,
        pick(
            random,
            &[
                "",
                " xml:lang=\"fr\"",
                " xml:base=\"urn:z\"",
                " r:version=\"1.2\" xmlns:i=\"http://www.w3.org/2005/11/its\" i:dir=\"rtl\""
            ]
        )
    );
    for _ in 0..random.usize(1..60) {
        let (name, space) = (usually(random, NODES), pick(random, &["\n", "\n  ", ""]));
        text.extend([space, "<", name, usually(random, NAMED)]);
        if random.u8(..8) == 0 {
            text += pick(random, &["/>", " />"]);
            continue;
        }
        text += ">";
        for _ in 0..random.usize(..5) {
            let property = if random.bool() { usually } else { pick }(random, PROPERTIES);
            text.extend([space, property]);
        }
        text.extend([space, "</", name, ">"]);
    }
    text + "</r:RDF>\n"
}

const TURTLE: Reader = |source, sink| turtle::read(source, "http://e.org/a/b", true, sink);
const RDFXML: Reader = |source, sink| rdfxml::read(source, "http://e.org/a/b", sink);

#[test]
fn turtle_reads_the_same_by_every_way() {
    compare(TURTLE, random_turtle);
}

#[test]
fn rdfxml_reads_the_same_by_every_way() {
    compare(RDFXML, random_rdfxml);
}

const IN_PIECES: Settings = Settings {
    strict: false,
    scope: 0,
    lenient: false,
    with_lines: false,
    piece_bytes: 4 << 10,
};

#[test]
fn a_stream_that_fails_among_pieces_is_an_error_at_its_place() {
    struct Broken;
    impl Read for Broken {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::Error::other("the disk has gone"))
        }
    }
    let text = "<urn:a> <urn:b> <urn:c> .\n".repeat(10_000);
    let (found, _) = read(TURTLE, text.as_bytes().chain(Broken), IN_PIECES);
    let error = found.error.unwrap();
    assert!(
        error.contains("the disk has gone") && error.contains("line: 10001"),
        "{error}"
    );
}

#[test]
fn pieces_do_not_each_get_the_entity_budget() {
    let text = format!(
        "<!DOCTYPE a [<!ENTITY e '{}'>]><r:RDF xmlns:r='{}'>{}</r:RDF>",
        "e".repeat(1 << 14),
        crate::vocab::rdf::NAMESPACE,
        "<r:Bag r:about='urn:a' xml:space='&e;'></r:Bag>".repeat(2_000)
    );
    let error = read(RDFXML, text.as_bytes(), IN_PIECES).0.error.unwrap();
    assert!(error.contains("entity expansion past the limit"), "{error}");
}
