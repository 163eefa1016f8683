//! The OBO flat file format, versions 1.2 and 1.4, read by its mapping to OWL as the OWL API has it.

mod annotations;
mod clause;
mod frames;
mod header;
mod ids;
mod logic;
mod tags;

use std::collections::BTreeSet;

use minerva_rdf::{ForeignSyntax, SyntaxError, TripleSink};

use self::clause::{Clause, lines};
use self::frames::{Frame, frames};
use self::ids::Ids;
use super::builder::{Builder, Built};
use super::keyword::{Entity, Keyword};
use super::scanner::{error_at, excerpt};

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
        if lines(text).next().is_none() {
            return Ok(());
        }
        let (header, frames) = frames(text);
        let mut reader = Reader {
            text,
            builder: Builder::new(sink),
            ids: Ids::of(text, &header, &frames, base),
            default_namespace: None,
            view_relation: None,
            vocabulary: BTreeSet::new(),
        };
        reader.header(&reader.clauses(&header)?)?;
        frames.iter().try_for_each(|frame| reader.frame(frame))?;
        let labelled = reader.label_vocabulary();
        reader.at(text.len(), labelled)
    }
}

/// What a stanza is about.
struct Subject {
    entity: Entity,
    iri: String,
}

/// A clause, with the offset and the number of its line.
struct Placed<'a> {
    offset: usize,
    line: u64,
    clause: Clause<'a>,
}

struct Reader<'a> {
    text: &'a str,
    builder: Builder<'a>,
    ids: Ids,
    /// The namespace of the frames that state none.
    default_namespace: Option<String>,
    /// The relation through which every definition is meant, if the header names one.
    view_relation: Option<String>,
    /// The tags' annotation properties that were used, each with its label.
    vocabulary: BTreeSet<(tags::Property<'static>, &'static str)>,
}

impl<'a> Reader<'a> {
    fn clauses(&self, frame: &Frame<'_>) -> Result<Vec<Placed<'a>>, SyntaxError> {
        let mut clauses = Vec::new();
        for mut stanza in frame.stanzas() {
            for line in stanza.body(self.text) {
                clauses.push(Placed {
                    offset: line.offset,
                    line: stanza.lines.at(self.text, line.offset),
                    clause: self.at(line.offset, line.clause())?,
                });
            }
        }
        Ok(clauses)
    }

    fn at<T>(&self, offset: usize, built: Built<T>) -> Result<T, SyntaxError> {
        built.map_err(|message| error_at(self.text, offset, message))
    }

    /// Reads each clause, with its line as the place of its triples and its errors.
    fn each(
        &mut self,
        clauses: &[Placed<'_>],
        mut read: impl FnMut(&mut Self, &Clause<'_>) -> Built,
    ) -> Result<(), SyntaxError> {
        clauses.iter().try_for_each(
            |Placed {
                 offset,
                 line,
                 clause,
             }| {
                self.builder.sink().line(*line);
                let outcome = read(self, clause)
                    .map_err(|cause| format!("in `{}`: {cause}", excerpt(clause.tag)));
                self.at(*offset, outcome)
            },
        )
    }

    fn frame(&mut self, frame: &Frame<'_>) -> Result<(), SyntaxError> {
        let (clauses, start) = (&self.clauses(frame)?, frame.first.start);
        let line = { frame.first.lines }.at(self.text, start);
        self.builder.sink().line(line);
        let id = frame.id.as_deref();
        let entity = match frame.kind {
            "Term" => Entity::Class,
            "Instance" => Entity::Individual,
            "Typedef" if id.is_some_and(|id| self.ids.is_metadata(id)) => {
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
        let id = self.at(start, id.ok_or_else(|| "the stanza has no `id`".to_owned()))?;
        let subject = Subject {
            entity,
            iri: self.ids.iri(id),
        };
        let whole = self
            .declare(&subject)
            .and_then(|()| self.definitions(&subject, clauses))
            .and_then(|()| self.inherit_namespace(&subject, clauses));
        self.at(start, whole)?;
        self.each(clauses, |reader, clause| {
            if reader.logic(&subject, clause)? {
                Ok(())
            } else {
                reader.annotation(&subject, clause)
            }
        })
    }

    fn inherit_namespace(&mut self, subject: &Subject, clauses: &[Placed<'_>]) -> Built {
        match &self.default_namespace {
            Some(namespace)
                if clauses
                    .iter()
                    .all(|placed| placed.clause.tag != "namespace") =>
            {
                self.assert_text(subject, "namespace", &namespace.clone())
            }
            _ => Ok(()),
        }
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
