//! The OBO flat file format, versions 1.2 and 1.4, read by its mapping to OWL.

mod annotations;
mod clause;
mod header;
mod ids;
mod logic;

use minerva_rdf::{ForeignSyntax, SyntaxError, TripleSink};

use self::clause::{Clause, Line, lines};
use self::ids::Ids;
use super::builder::{Builder, Built};
use super::keyword::{Entity, Keyword};
use super::scanner::{Lines, error_at, excerpt};

/// The reader of the OBO format.
#[derive(Clone, Copy, Debug)]
pub struct Obo;

impl ForeignSyntax for Obo {
    fn name(&self) -> &'static str {
        "OBO"
    }

    fn extensions(&self) -> &'static [&'static str] {
        &["obo"]
    }

    fn recognises(&self, head: &str) -> bool {
        let starts = [
            "format-version:",
            "data-version:",
            "default-namespace:",
            "[Term]",
            "[Typedef]",
            "[Instance]",
        ];
        lines(head)
            .next()
            .is_some_and(|line| starts.iter().any(|start| line.text.starts_with(start)))
    }

    fn read(
        &self,
        text: &str,
        base: Option<&str>,
        sink: &mut dyn TripleSink,
    ) -> Result<(), SyntaxError> {
        let mut reader = Reader {
            text,
            builder: Builder::new(sink),
            ids: Ids::of(text, base),
            lines: Lines::default(),
        };
        let (mut rest, mut clauses) = (lines(text), Vec::new());
        let mut stanza = None;
        loop {
            clauses.clear();
            let mut next = None;
            for line in rest.by_ref() {
                if line.stanza().is_some() {
                    next = Some(line);
                    break;
                }
                clauses.push((line.offset, reader.at(line.offset, line.clause())?));
            }
            match stanza {
                None => reader.header(&clauses)?,
                Some(line) => reader.stanza(line, &clauses)?,
            }
            if next.is_none() {
                return Ok(());
            }
            stanza = next;
        }
    }
}

/// What a stanza is about.
struct Subject {
    entity: Entity,
    iri: String,
}

/// A clause and the offset of its line.
type Placed<'a> = (usize, Clause<'a>);

struct Reader<'a> {
    text: &'a str,
    builder: Builder<'a>,
    ids: Ids,
    lines: Lines,
}

impl Reader<'_> {
    fn at<T>(&self, offset: usize, built: Built<T>) -> Result<T, SyntaxError> {
        built.map_err(|message| error_at(self.text, offset, message))
    }

    /// Reads each clause, with its line as the place of its triples and its errors.
    fn each(
        &mut self,
        clauses: &[Placed<'_>],
        mut read: impl FnMut(&mut Self, &Clause<'_>) -> Built,
    ) -> Result<(), SyntaxError> {
        clauses.iter().try_for_each(|(offset, clause)| {
            self.builder.sink().line(self.lines.at(self.text, *offset));
            let outcome = read(self, clause)
                .map_err(|cause| format!("in `{}`: {cause}", excerpt(clause.tag)));
            self.at(*offset, outcome)
        })
    }

    fn stanza(&mut self, start: Line<'_>, clauses: &[Placed<'_>]) -> Result<(), SyntaxError> {
        self.builder
            .sink()
            .line(self.lines.at(self.text, start.offset));
        let id = clauses
            .iter()
            .find(|(_, clause)| clause.tag == "id")
            .and_then(|(_, clause)| { clause.value }.optional_word());
        let entity = match start.stanza().unwrap_or_default() {
            "Term" => Entity::Class,
            "Instance" => Entity::Individual,
            "Typedef"
                if id
                    .as_deref()
                    .is_some_and(|id| self.ids.metadata.contains(id)) =>
            {
                Entity::AnnotationProperty
            }
            "Typedef" => Entity::ObjectProperty,
            other => {
                self.builder
                    .sink()
                    .warning(format!("a `[{}]` stanza was passed over", excerpt(other)));
                return Ok(());
            }
        };
        let id = self.at(
            start.offset,
            id.ok_or_else(|| "the stanza has no `id`".to_owned()),
        )?;
        let subject = Subject {
            entity,
            iri: self.ids.iri(&id),
        };
        let whole = self
            .declare(&subject)
            .and_then(|()| self.definitions(&subject, clauses));
        self.at(start.offset, whole)?;
        self.each(clauses, |reader, clause| {
            if reader.logic(&subject, clause)? {
                Ok(())
            } else {
                reader.annotation(&subject, clause)
            }
        })
    }

    /// Builds a construct from the arguments that `push` pushes.
    fn build(&mut self, keyword: Keyword, push: impl FnOnce(&mut Self) -> Built) -> Built {
        let mark = self.builder.mark();
        push(self)?;
        self.builder.reduce(keyword, mark)
    }

    fn declare(&mut self, subject: &Subject) -> Built {
        let mark = self.builder.mark();
        self.builder.entity(subject.entity, &subject.iri);
        self.builder.reduce(Keyword::Declaration, mark)
    }

    fn push_id(&mut self, id: &str) {
        self.builder.iri(&self.ids.iri(id), "");
    }
}
