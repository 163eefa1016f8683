//! The OWL 2 functional-style syntax.

use minerva_rdf::{ForeignSyntax, SyntaxError, TripleSink, limits};

use super::builder::{Builder, Built, Mark};
use super::keyword::Keyword;
use super::namespaces::Namespaces;
use super::scanner::{Delimiters, Lines, Scanner, excerpt};

static DELIMITERS: Delimiters = Delimiters::new(b"()<>\"=^@#");

/// Those of a document that has `#` in its prefixed names, as some libraries write and the OWL API
/// reads. A comment then needs a space or punctuation before it.
static DELIMITERS_BUT_HASH: Delimiters = Delimiters::new(b"()<>\"=^@");

/// The reader of the functional-style syntax.
#[derive(Clone, Copy, Debug)]
pub struct Functional;

impl ForeignSyntax for Functional {
    fn name(&self) -> &'static str {
        "OWL functional syntax"
    }

    fn extensions(&self) -> &'static [&'static str] {
        &["ofn", "fss", "owf"]
    }

    fn recognises(&self, head: &str) -> bool {
        let mut scanner = Scanner::new(head, &DELIMITERS);
        matches!(scanner.word(), "Prefix" | "Ontology") && scanner.eat("(")
    }

    fn read(
        &self,
        text: &str,
        base: Option<&str>,
        sink: &mut dyn TripleSink,
    ) -> Result<(), SyntaxError> {
        Parser::new(text, base, &mut Builder::new(sink), true).document()
    }
}

/// Reads a document that is quoted in another, whose ontology and line it belongs to.
pub(super) fn read_embedded(
    text: &str,
    base: Option<&str>,
    builder: &mut Builder<'_>,
) -> Result<(), SyntaxError> {
    Parser::new(text, base, builder, false).document()
}

/// Whether a document closes every parenthesis that it opens, when read by the standard.
fn is_balanced(text: &str) -> bool {
    let (mut scanner, mut depth) = (Scanner::new(text, &DELIMITERS), 0_i64);
    while let Some(next) = scanner.peek() {
        depth += i64::from(next == b'(') - i64::from(next == b')');
        match next {
            b'"' if scanner.quoted().is_err() => return false,
            b'<' if scanner.bracketed().is_err() => return false,
            b'"' | b'<' => {}
            _ => scanner.offset += usize::from(scanner.word().is_empty()),
        }
    }
    depth == 0
}

struct Parser<'a, 'b> {
    scanner: Scanner<'a>,
    builder: &'a mut Builder<'b>,
    namespaces: Namespaces,
    /// Present if the document stands alone.
    lines: Option<Lines>,
    /// The constructs that are open, each with where it starts.
    open: Vec<(Keyword, Mark, usize)>,
    /// Whether it has been decided what a `#` straight after a name means.
    knows_hash: bool,
}

impl<'a, 'b> Parser<'a, 'b> {
    fn new(text: &'a str, base: Option<&str>, builder: &'a mut Builder<'b>, alone: bool) -> Self {
        Self {
            scanner: Scanner::new(text, &DELIMITERS),
            builder,
            namespaces: Namespaces::new(base),
            lines: alone.then(Lines::default),
            open: Vec::new(),
            knows_hash: false,
        }
    }

    fn at<T>(&self, offset: usize, built: Built<T>) -> Result<T, SyntaxError> {
        built.map_err(|message| self.scanner.error(offset, message))
    }

    fn document(&mut self) -> Result<(), SyntaxError> {
        while self.scanner.eat_word("Prefix") {
            self.prefix()?;
        }
        if !self.scanner.eat_word("Ontology") {
            return Err(self.scanner.expected("`Prefix(` or `Ontology(`"));
        }
        self.report_line();
        self.scanner.expect("(")?;
        let (name, version) = (self.optional_iri()?, self.optional_iri()?);
        if self.lines.is_some() {
            self.builder.ontology(name.as_deref(), version.as_deref());
        }
        self.axioms()?;
        match self.scanner.peek() {
            None => Ok(()),
            Some(_) => Err(self
                .scanner
                .expected("nothing after the `)` that closes the ontology")),
        }
    }

    fn report_line(&mut self) {
        if let Some(lines) = &mut self.lines {
            self.builder
                .sink()
                .line(lines.at(self.scanner.text, self.scanner.offset));
        }
    }

    fn prefix(&mut self) -> Result<(), SyntaxError> {
        self.scanner.expect("(")?;
        let Some(prefix) = self.scanner.peek_word().strip_suffix(':') else {
            return Err(self.scanner.expected("a prefix with its colon"));
        };
        self.scanner.word();
        self.scanner.expect("=")?;
        let (start, reference) = (self.scanner.offset, self.scanner.bracketed()?);
        let namespace = self.at(start, self.namespaces.resolve(reference))?;
        self.namespaces.insert(prefix, &namespace);
        self.builder.sink().prefix(prefix, &namespace);
        self.scanner.expect(")")
    }

    /// Takes a word. By the standard, a `#` straight after it starts a comment. It is part of the
    /// word only if the document's parentheses do not balance that way, so valid ones are unharmed.
    fn name(&mut self) -> &'a str {
        let (start, word) = (self.scanner.offset, self.scanner.word());
        if self.knows_hash || !self.scanner.rest().starts_with('#') {
            return word;
        }
        self.knows_hash = true;
        if is_balanced(self.scanner.text) {
            return word;
        }
        let warning = "read `#` as part of a prefixed name, where the standard starts a comment";
        self.builder.sink().warning(warning.to_owned());
        self.scanner = Scanner::new(self.scanner.text, &DELIMITERS_BUT_HASH);
        self.scanner.offset = start;
        self.scanner.word()
    }

    fn optional_iri(&mut self) -> Result<Option<String>, SyntaxError> {
        let next = self.scanner.peek();
        let start = self.scanner.offset;
        if next == Some(b'<') {
            let reference = self.scanner.bracketed()?;
            Ok(Some(
                self.at(start, self.namespaces.resolve(reference))?
                    .into_owned(),
            ))
        } else if self.scanner.peek_word().contains(':') {
            let name = self.name();
            self.at(start, self.namespaces.expand(name)).map(Some)
        } else {
            Ok(None)
        }
    }

    /// Reads up to the parenthesis that closes the ontology.
    fn axioms(&mut self) -> Result<(), SyntaxError> {
        loop {
            let next = self.scanner.peek();
            let mut start = self.scanner.offset;
            match next {
                None => return Err(self.unclosed()),
                Some(b')') => {
                    self.scanner.offset += 1;
                    let Some((keyword, mark, opened)) = self.open.pop() else {
                        return Ok(());
                    };
                    start = opened;
                    let reduced = if self.open.is_empty() {
                        self.builder.reduce(keyword, mark)
                    } else {
                        self.builder.reduce_part(keyword, mark)
                    };
                    self.at(start, reduced)?;
                }
                Some(b'<') => {
                    let reference = self.scanner.bracketed()?;
                    self.builder
                        .iri(&self.at(start, self.namespaces.resolve(reference))?, "");
                }
                Some(b'"') => self.literal()?,
                Some(b'(') => self.begin(Keyword::Group, start)?,
                Some(_) => self.word(start)?,
            }
            if self.open.is_empty() {
                let ended = self.builder.end_statement();
                self.at(start, ended)?;
            }
        }
    }

    fn unclosed(&self) -> SyntaxError {
        match self.open.last() {
            Some((keyword, _, start)) => self
                .scanner
                .error(*start, format!("`{keyword:?}(` is never closed")),
            None => self
                .scanner
                .error(self.scanner.offset, "`Ontology(` is never closed")
                .with_help("the file may be cut short"),
        }
    }

    fn begin(&mut self, keyword: Keyword, start: usize) -> Result<(), SyntaxError> {
        if self.open.is_empty() {
            self.report_line();
        } else if self.open.len() >= limits::NESTING {
            return Err(self.scanner.error(start, super::too_deep()));
        }
        self.open.push((keyword, self.builder.mark(), start));
        self.scanner.expect("(")
    }

    fn word(&mut self, start: usize) -> Result<(), SyntaxError> {
        let word = self.name();
        if let Some(keyword) = Keyword::named(word) {
            return self.begin(keyword, start);
        }
        let pushed = if let Some(label) = word.strip_prefix("_:") {
            self.builder.anonymous(label);
            Ok(())
        } else if word.contains(':') {
            self.namespaces
                .split(word)
                .map(|(namespace, local)| self.builder.iri(namespace, &local))
        } else if word
            .starts_with(|first: char| first.is_ascii_digit() || matches!(first, '-' | '+'))
        {
            self.builder.number(word)
        } else if word.is_empty() {
            return Err(self.scanner.expected("a keyword, an IRI or a literal"));
        } else {
            Err(format!(
                "`{}` is neither a keyword of OWL 2 nor a prefixed name",
                excerpt(word)
            ))
        };
        self.at(start, pushed)
    }

    fn literal(&mut self) -> Result<(), SyntaxError> {
        let lexical = self.scanner.quoted()?;
        if self.scanner.eat("^^") {
            let datatype = self
                .optional_iri()?
                .ok_or_else(|| self.scanner.expected("a datatype"))?;
            self.builder.typed(&lexical, &datatype);
            return Ok(());
        }
        let language = self.scanner.language().unwrap_or_default();
        self.builder.tagged(&lexical, language);
        Ok(())
    }
}
