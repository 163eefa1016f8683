//! The hook through which other crates add syntaxes to the loader.

use oxrdf::{NamedNodeRef, TermRef};

/// A syntax that is not RDF's, but whose documents can be read as triples.
pub trait ForeignSyntax: Sync {
    /// The name that messages use.
    fn name(&self) -> &'static str;

    /// Its usual file extensions, in lower case and without the dot.
    fn extensions(&self) -> &'static [&'static str];

    /// Whether a document that starts like this is in this syntax.
    fn recognises(&self, head: &str) -> bool;

    /// Reads a document, which is already decompressed, decoded and rid of its byte-order mark.
    fn read(
        &self,
        text: &str,
        base: Option<&str>,
        sink: &mut dyn TripleSink,
    ) -> Result<(), SyntaxError>;
}

/// Takes what a reader finds in one document. Blank node labels are local to that document.
pub trait TripleSink {
    /// A statement.
    fn triple(&mut self, subject: TermRef<'_>, predicate: NamedNodeRef<'_>, object: TermRef<'_>);

    /// A prefix that the document declares, without its colon.
    fn prefix(&mut self, prefix: &str, namespace: &str);

    /// The triples and warnings that follow come from this line, counted from one.
    fn line(&mut self, line: u64);

    /// Something that was read with a doubt, or passed over.
    fn warning(&mut self, message: String);
}

/// Why a document cannot be read, and where.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{line}:{column}: {message}")]
pub struct SyntaxError {
    /// The line, counted from one.
    pub line: u64,
    /// The column in characters, counted from one.
    pub column: u64,
    /// The cause.
    pub message: String,
    /// What to do about it.
    pub help: Option<String>,
}

impl SyntaxError {
    /// An error without advice.
    pub fn new(line: u64, column: u64, message: impl Into<String>) -> Self {
        Self {
            line,
            column,
            message: message.into(),
            help: None,
        }
    }

    /// Adds advice.
    #[must_use]
    pub fn with_help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }
}
