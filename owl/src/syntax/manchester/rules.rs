//! SWRL rules, as the OWL API adds them to the syntax: `Rule: Person(?x) -> Agent(?x)`.

use super::expressions::Domain;
use super::{Parsed, Parser};
use crate::syntax::BUILT_INS;
use crate::syntax::keyword::Keyword;

/// Where built-ins are. The syntax does not tell their atoms from those of classes and properties.
const LIBRARIES: [&str; 3] = [
    BUILT_INS,
    "http://swrl.stanford.edu/ontologies/built-ins/",
    "http://sqwrl.stanford.edu/ontologies/built-ins/",
];

const VARIABLES: &str = "urn:swrl:var#";

impl Parser<'_> {
    pub(super) fn rule(&mut self) -> Parsed {
        let mark = self.builder.mark();
        self.annotations(0)?;
        let body = self.builder.mark();
        if !self.scanner.eat("->") {
            self.commas(Self::atom)?;
            self.scanner.expect("->")?;
        }
        self.reduce(Keyword::Body, body)?;
        let head = self.builder.mark();
        if self.scanner.peek().is_some() && self.heading().is_none() {
            self.commas(Self::atom)?;
        }
        self.reduce(Keyword::Head, head)?;
        self.reduce(Keyword::DLSafeRule, mark)
    }

    fn atom(&mut self) -> Parsed {
        let mark = self.builder.mark();
        let equality = match self.scanner.peek_word() {
            "SameAs" | "sameAs" => Some(Keyword::SameIndividualAtom),
            "DifferentFrom" | "differentFrom" => Some(Keyword::DifferentIndividualsAtom),
            _ => None,
        };
        if let Some(keyword) = equality {
            self.scanner.word();
            self.arguments()?;
            return self.reduce(keyword, mark);
        }
        let is_built_in = self
            .peek_name()
            .is_some_and(|name| LIBRARIES.iter().any(|library| name.starts_with(library)));
        let (declared, domain) = (self.declared_domain(), self.domain_ahead());
        self.expression(domain)?;
        let has_literal = self.arguments()?;
        let keyword = match self.builder.count(mark) - 1 {
            1 if !is_built_in => domain.choose(Keyword::ClassAtom, Keyword::DataRangeAtom),
            2 if !is_built_in => declared
                .unwrap_or(Domain::of_value(has_literal))
                .choose(Keyword::ObjectPropertyAtom, Keyword::DataPropertyAtom),
            _ => Keyword::BuiltInAtom,
        };
        self.reduce(keyword, mark)
    }

    /// Pushes the arguments of an atom, and says whether any is a literal.
    fn arguments(&mut self) -> Parsed<bool> {
        let mut has_literal = false;
        self.scanner.expect("(")?;
        self.commas(|parser| {
            if parser.scanner.eat("?") {
                return parser.variable();
            }
            has_literal |= parser.value()?;
            Ok(())
        })?;
        self.scanner.expect(")").map(|()| has_literal)
    }

    fn variable(&mut self) -> Parsed {
        let (mark, word) = (self.builder.mark(), self.scanner.peek_word());
        if word.is_empty() || word.contains(':') {
            self.push_name()?;
        } else {
            self.builder.iri(VARIABLES, self.scanner.word());
        }
        self.reduce(Keyword::Variable, mark)
    }
}
