//! Any text is read or refused by each reader, and what is read is RDF.

#![no_main]

use minerva_owl::SYNTAXES;
use minerva_rdf::TripleSink;
use minerva_rdf::oxrdf::{NamedNodeRef, TermRef};

struct Checker;

impl TripleSink for Checker {
    fn triple(&mut self, subject: TermRef<'_>, _: NamedNodeRef<'_>, _: TermRef<'_>) {
        assert!(!subject.is_literal());
    }

    fn prefix(&mut self, _: &str, _: &str) {}

    fn line(&mut self, line: u64) {
        assert!(line > 0);
    }

    fn warning(&mut self, _: String) {}
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    for syntax in SYNTAXES {
        syntax.recognises(text);
        if let Err(error) = syntax.read(text, Some("http://example.org/"), &mut Checker) {
            assert!(error.line > 0 && error.column > 0);
        }
    }
});
