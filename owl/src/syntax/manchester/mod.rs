//! The Manchester syntax.

mod expressions;
mod frames;
mod query;
mod rules;
mod tokens;

use foldhash::HashSet;
use minerva_rdf::{ForeignSyntax, SyntaxError, TripleSink};

pub use self::query::parse_class_expression;
use super::builder::{Builder, Built, Mark};
use super::keyword::Keyword;
use super::namespaces::Namespaces;
use super::scanner::{Delimiters, Scanner};

static DELIMITERS: Delimiters = Delimiters::new(b"()[]{},<>\"=^@#?");

type Parsed<T = ()> = Result<T, SyntaxError>;

/// The reader of the Manchester syntax.
#[derive(Clone, Copy, Debug)]
pub struct Manchester;

impl ForeignSyntax for Manchester {
    fn name(&self) -> &'static str {
        "Manchester syntax"
    }

    fn extensions(&self) -> &'static [&'static str] {
        &["omn"]
    }

    fn recognises(&self, head: &str) -> bool {
        let first = Scanner::new(head, &DELIMITERS).word();
        first.starts_with("Prefix:") || matches!(first, "Ontology:" | "Class:" | "ObjectProperty:")
    }

    fn read(
        &self,
        text: &str,
        base: Option<&str>,
        sink: &mut dyn TripleSink,
    ) -> Result<(), SyntaxError> {
        let mut parser = Parser::new(text, Namespaces::new(base), sink);
        // `p min 1` does not say what kind of property `p` is. Its frame, or an import, does.
        parser.builder.declares_properties = false;
        parser.document()
    }
}

/// The declarations that decide between the object and the data form of a construct.
#[derive(Default)]
struct Kinds {
    object_properties: HashSet<String>,
    data_properties: HashSet<String>,
    datatypes: HashSet<String>,
}

/// Has the last word on a name, given how it was written and what that expands to.
type Lookup<'a> = &'a dyn Fn(&str, Built<String>) -> Built<String>;

struct Parser<'a> {
    scanner: Scanner<'a>,
    builder: Builder<'a>,
    namespaces: Namespaces,
    kinds: Kinds,
    lookup: Lookup<'a>,
    /// Whether a malformed language tag is an error, because the sink does not repair it.
    checks_tags: bool,
}

impl<'a> Parser<'a> {
    fn new(text: &'a str, namespaces: Namespaces, sink: &'a mut dyn TripleSink) -> Self {
        Self {
            scanner: Scanner::new(text, &DELIMITERS),
            builder: Builder::new(sink),
            namespaces,
            kinds: Kinds::default(),
            lookup: &|_, iri| iri,
            checks_tags: false,
        }
    }

    fn here<T>(&self, built: Built<T>) -> Parsed<T> {
        built.map_err(|message| self.scanner.error(self.scanner.offset, message))
    }

    fn reduce(&mut self, keyword: Keyword, mark: Mark) -> Parsed {
        let reduced = self.builder.reduce(keyword, mark);
        self.here(reduced)
    }

    /// Reads items that commas separate.
    fn commas(&mut self, mut item: impl FnMut(&mut Self) -> Parsed) -> Parsed {
        item(self)?;
        while self.scanner.eat(",") {
            item(self)?;
        }
        Ok(())
    }
}
