//! Headings, names and literals.

use minerva_rdf::vocab::{self, xsd};
use minerva_rdf::{TermId, is_language_tag};

use super::{Parsed, Parser};
use crate::syntax::keyword::Keyword;

/// The words that, with a colon, start a frame or a section.
const HEADINGS: [&str; 35] = [
    "Prefix",
    "Ontology",
    "Import",
    "Annotations",
    "Class",
    "Datatype",
    "ObjectProperty",
    "DataProperty",
    "AnnotationProperty",
    "Individual",
    "Rule",
    "EquivalentClasses",
    "DisjointClasses",
    "EquivalentProperties",
    "DisjointProperties",
    "SameIndividual",
    "DifferentIndividuals",
    "SubClassOf",
    "SuperClassOf",
    "EquivalentTo",
    "DisjointWith",
    "DisjointUnionOf",
    "HasKey",
    "Domain",
    "Range",
    "Characteristics",
    "SubPropertyOf",
    "SuperPropertyOf",
    "InverseOf",
    "Inverses",
    "SubPropertyChain",
    "Types",
    "Facts",
    "SameAs",
    "DifferentFrom",
];

/// The words that are never names.
const OPERATORS: [&str; 12] = [
    "and", "or", "not", "that", "some", "only", "value", "Self", "min", "max", "exactly", "inverse",
];

impl<'a> Parser<'a> {
    /// The heading that is next, without its colon.
    pub(super) fn heading(&self) -> Option<&'a str> {
        let (word, _) = self.scanner.peek_word().split_once(':')?;
        HEADINGS.contains(&word).then_some(word)
    }

    pub(super) fn eat_heading(&mut self, heading: &str) -> bool {
        self.heading() == Some(heading) && self.scanner.eat(heading) && self.scanner.eat(":")
    }

    pub(super) fn at_name(&mut self) -> bool {
        let word = self.scanner.peek_word();
        self.scanner.peek() == Some(b'<')
            || !(word.is_empty() || OPERATORS.contains(&word) || self.heading().is_some())
    }

    /// Takes a name and gives its IRI.
    pub(super) fn name(&mut self) -> Parsed<String> {
        if !self.at_name() {
            return Err(self.scanner.expected("a name"));
        }
        let start = self.scanner.offset;
        let iri = if self.scanner.peek() == Some(b'<') {
            let reference = self.scanner.bracketed()?;
            self.namespaces.resolve(reference).map(Into::into)
        } else {
            match self.scanner.word() {
                word @ ("integer" | "decimal" | "float" | "string") => {
                    Ok([xsd::NAMESPACE, word].concat())
                }
                word => self.namespaces.expand(word),
            }
        };
        let written = &self.scanner.text[start..self.scanner.offset];
        (self.lookup)(written, iri).map_err(|message| self.scanner.error(start, message))
    }

    pub(super) fn push_name(&mut self) -> Parsed {
        let iri = self.name()?;
        self.builder.iri(&iri, "");
        Ok(())
    }

    /// Pushes a property or an inverse.
    pub(super) fn property(&mut self) -> Parsed {
        if !self.scanner.eat_word("inverse") {
            return self.push_name();
        }
        let (mark, bracketed) = (self.builder.mark(), self.scanner.eat("("));
        self.push_name()?;
        if bracketed {
            self.scanner.expect(")")?;
        }
        self.reduce(Keyword::ObjectInverseOf, mark)
    }

    pub(super) fn individual(&mut self) -> Parsed {
        let Some(label) = self.scanner.peek_word().strip_prefix("_:") else {
            return self.push_name();
        };
        self.scanner.word();
        self.builder.anonymous(label);
        Ok(())
    }

    pub(super) fn at_literal(&mut self) -> bool {
        self.scanner.peek() == Some(b'"') || bare_literal(self.scanner.peek_word()).is_some()
    }

    pub(super) fn literal(&mut self) -> Parsed {
        if let Some((lexical, datatype)) = bare_literal(self.scanner.peek_word()) {
            self.scanner.word();
            self.builder
                .typed(lexical, vocab::iri(datatype).unwrap_or_default());
            return Ok(());
        }
        if self.scanner.peek() != Some(b'"') {
            return Err(self.scanner.expected("a literal"));
        }
        let lexical = self.scanner.quoted()?;
        if self.scanner.eat("^^") {
            let datatype = self.name()?;
            self.builder.typed(&lexical, &datatype);
            return Ok(());
        }
        let language = self.scanner.language().unwrap_or_default();
        if self.checks_tags && !language.is_empty() && !is_language_tag(language) {
            return self.here(Err(format!("`{language}` is not a language tag")));
        }
        self.builder.tagged(&lexical, language);
        Ok(())
    }

    /// Pushes a literal or an individual, and says whether it was a literal.
    pub(super) fn value(&mut self) -> Parsed<bool> {
        let is_literal = self.at_literal();
        if is_literal {
            self.literal()
        } else {
            self.individual()
        }
        .map(|()| is_literal)
    }
}

/// The lexical form and the datatype of a number or a truth value that is written without quotes.
fn bare_literal(word: &str) -> Option<(&str, TermId)> {
    if matches!(word, "true" | "false") {
        return Some((word, xsd::BOOLEAN));
    }
    let number = word.strip_suffix(['f', 'F']).unwrap_or(word);
    let is_number = number
        .bytes()
        .all(|byte| b"0123456789+-.eE".contains(&byte))
        && number.parse::<f64>().is_ok();
    let datatype = if number.len() < word.len() {
        xsd::FLOAT
    } else if number.contains(['e', 'E']) {
        xsd::DOUBLE
    } else if number.contains('.') {
        xsd::DECIMAL
    } else {
        xsd::INTEGER
    };
    is_number.then_some((number, datatype))
}
