//! The same text, saved in other ways.

use std::io::Write;

use minerva_rdf::{Format, LoadOptions};

use crate::support::*;

#[track_caller]
fn assert_every_syntax_reads(save: impl Fn(&str) -> Vec<u8>) {
    for (format, text) in SAMPLES {
        for name in [&format!("a.{}", format.extension()), "unnamed"] {
            let dataset = load_file(name, &save(text), &LoadOptions::default());
            assert_eq!(
                dataset.map(|d| lines(&d)),
                Ok(vec![SAMPLE_TRIPLE.into()]),
                "{format}"
            );
        }
    }
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn bzip2(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn zstd(bytes: &[u8]) -> Vec<u8> {
    ruzstd::encoding::compress_to_vec(bytes, ruzstd::encoding::CompressionLevel::Fastest)
}

#[test]
fn unicode_is_read_in_every_width_with_or_without_a_mark() {
    for mark in ["", "\u{feff}"] {
        let marked = |text: &str| format!("{mark}{text}");
        assert_every_syntax_reads(|text| marked(text).into_bytes());
        for bytes in [u16::to_le_bytes, u16::to_be_bytes] {
            assert_every_syntax_reads(|text| marked(text).encode_utf16().flat_map(bytes).collect());
        }
        for bytes in [u32::to_le_bytes, u32::to_be_bytes] {
            assert_every_syntax_reads(|text| {
                marked(text)
                    .chars()
                    .map(u32::from)
                    .flat_map(bytes)
                    .collect()
            });
        }
    }
}

#[test]
fn any_line_ending_is_read() {
    for ending in ["\r\n", "\r", "\r\r\n", " \n\n"] {
        assert_every_syntax_reads(|text| text.replace('\n', ending).into_bytes());
    }
}

#[test]
fn compressed_files_are_read_through_all_their_members() {
    for pack in [gzip, bzip2, zstd] {
        assert_every_syntax_reads(|text| {
            let (first, second) = text.as_bytes().split_at(9);
            [pack(first), pack(second)].concat()
        });
    }
}

#[test]
fn a_compressed_file_that_is_cut_short_is_an_error() {
    let text: String = (0..9000)
        .map(|n| format!("<urn:s> <urn:p> <urn:{n}> .\n"))
        .collect();
    for pack in [gzip, bzip2, zstd] {
        let packed = pack(text.as_bytes());
        let error =
            load_file("a.nt", &packed[..packed.len() - 9], &LoadOptions::default()).unwrap_err();
        assert!(error.message.contains("damaged or cut short"), "{error}");
    }
}

#[test]
fn only_zeros_may_follow_the_last_member() {
    for pack in [gzip, bzip2] {
        assert_every_syntax_reads(|text| [pack(text.as_bytes()), vec![0; 100_000]].concat());
        for tail in [&b"\0\0x"[..], b"x"] {
            let packed = [&pack(b"<urn:s> <urn:p> <urn:o> ."), tail].concat();
            let error = load_file("a.nt", &packed, &LoadOptions::default()).unwrap_err();
            assert!(error.message.contains("damaged or cut short"), "{error}");
        }
    }
}

#[test]
fn a_skippable_frame_must_be_whole() {
    let skippable = [0x50, 0x2A, 0x4D, 0x18, 3, 0, 0, 0, 1, 2, 3];
    for length in 1..=skippable.len() {
        let packed = [&zstd(b"<urn:s> <urn:p> <urn:o> ."), &skippable[..length]].concat();
        let outcome = load_file("a.nt", &packed, &LoadOptions::default());
        assert_eq!(outcome.is_ok(), length == skippable.len(), "{length}");
    }
}

fn latin1(text: &str) -> Vec<u8> {
    text.chars().map(|c| c as u8).collect()
}

#[test]
fn xml_is_read_in_the_encoding_that_it_declares() {
    let (_, xml) = SAMPLES
        .iter()
        .find(|(format, _)| *format == Format::RdfXml)
        .unwrap();
    let declared = |name: &str| latin1(&format!("<?xml version='1.0' encoding='{name}'?>{xml}"));
    let read = |name| load_file("a.rdf", &declared(name), &LoadOptions::default());
    assert_eq!(lines(&read("ISO-8859-1").unwrap()), [SAMPLE_TRIPLE]);
    assert_eq!(
        lines(&read("windows-1251").unwrap()),
        [SAMPLE_TRIPLE.replace('é', "й")]
    );
    assert!(
        read("klingon")
            .unwrap_err()
            .message
            .contains("`klingon` is not known")
    );
}

#[test]
fn a_stale_declaration_gets_a_warning_in_a_file_and_is_ignored_in_text() {
    let xml = format!(
        "<?xml version='1.0' encoding='ISO-8859-1'?>{}",
        SAMPLES[4].1
    );
    assert_eq!(lines(&load("a.rdf", &xml).unwrap()), [SAMPLE_TRIPLE]);
    let dataset = load_file("a.rdf", xml.as_bytes(), &LoadOptions::default()).unwrap();
    assert!(dataset.warnings[0].message.contains("looks like UTF-8"));
}

#[test]
fn an_undeclared_legacy_encoding_is_never_guessed() {
    for (format, text) in SAMPLES {
        let name = format!("a.{}", format.extension());
        let error = load_file(&name, &latin1(text), &LoadOptions::default()).unwrap_err();
        let line = text.lines().position(|line| line.contains('é')).unwrap() as u64 + 1;
        assert!(error.message.to_uppercase().contains("UTF-8"), "{error}");
        assert_eq!(error.position.unwrap().0, line, "{error}");
    }
}
