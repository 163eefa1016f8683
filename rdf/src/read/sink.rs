//! Where a reader that streams through a whole document puts what it finds.

use std::fmt::Write;

use super::batch::{Local, SUCCESSORS};
use super::{Batch, Settings};

const BATCH_TRIPLES: usize = 8 << 10;
const BATCH_TEXT_BYTES: usize = 4 << 20;

/// Gathers triples, given as canonical text, and hands them on a batch at a time.
pub(crate) struct Sink<'a> {
    pub settings: Settings,
    /// The line of the triples that follow. It matters only [`with_lines`](Settings::with_lines).
    pub line: u64,
    batch: Batch,
    /// The previous triple's subject.
    subject: Option<Local>,
    /// The previous triple's predicate, as its place in `successors`.
    predicate: usize,
    /// The predicate that last came after each predicate.
    successors: [Option<Local>; SUCCESSORS],
    /// The text of the batch's triples, repeats included, of which a reader may still hold copies.
    given_bytes: usize,
    anonymous_nodes: u64,
    /// Whether some triple term may hold one of those, where it cannot be renumbered.
    pub embeds_anonymous_nodes: bool,
    /// While there is a list here, triples go to the last one, and are not stated.
    pub quoted: Vec<Vec<[String; 3]>>,
    deliver: &'a mut (dyn FnMut(Batch) + Send),
}

impl<'a> Sink<'a> {
    pub fn new(settings: Settings, deliver: &'a mut (dyn FnMut(Batch) + Send)) -> Self {
        let batch = Batch::with_capacity(BATCH_TRIPLES / 2);
        Self {
            settings,
            line: 0,
            batch,
            subject: None,
            predicate: 0,
            successors: [None; SUCCESSORS],
            given_bytes: 0,
            anonymous_nodes: 0,
            embeds_anonymous_nodes: false,
            quoted: Vec::new(),
            deliver,
        }
    }

    #[inline]
    pub fn triple(&mut self, subject: &str, predicate: &str, object: &str) {
        match self.quoted.last_mut() {
            // One is all that a triple term can be, and a second shows the mistake.
            Some(triples) => triples.extend(
                (triples.len() < 2).then(|| [subject, predicate, object].map(str::to_owned)),
            ),
            None => self.quad(subject, predicate, object, None),
        }
    }

    /// The text of a triple term, or the limit that it would pass.
    pub fn triple_term(
        &mut self,
        subject: &str,
        predicate: &str,
        object: &str,
    ) -> Result<String, String> {
        let is_anonymous = |term: &str| {
            let label = term.strip_prefix("_:b").unwrap_or_default();
            label
                .trim_start_matches(|c: char| c.is_ascii_digit())
                .starts_with('n')
        };
        self.embeds_anonymous_nodes |= is_anonymous(subject) || is_anonymous(object);
        crate::triple_term::text(subject, predicate, object)
    }

    pub fn quad(&mut self, subject: &str, predicate: &str, object: &str, graph: Option<&str>) {
        self.given_bytes +=
            subject.len() + predicate.len() + object.len() + graph.map_or(0, str::len);
        let terms = &mut self.batch.terms;
        let subject = terms.intern_guessing(subject, &mut self.subject);
        let predicate = terms.intern_guessing(predicate, &mut self.successors[self.predicate]);
        self.predicate = predicate as usize % SUCCESSORS;
        let triple = [subject, predicate, terms.intern(object)];
        let graph = graph.map(|graph| terms.intern(graph));
        self.batch.push(triple, graph);
        if self.settings.with_lines {
            self.batch.lines.push(self.line);
        }
        if self.batch.triples.len() >= BATCH_TRIPLES || self.given_bytes >= BATCH_TEXT_BYTES {
            self.flush();
        }
    }

    /// Hands on what has been gathered.
    #[cold]
    pub fn flush(&mut self) {
        (self.subject, self.successors) = (None, [None; SUCCESSORS]);
        self.given_bytes = 0;
        let next = Batch::with_capacity(BATCH_TRIPLES);
        (self.deliver)(std::mem::replace(&mut self.batch, next));
    }

    /// After [`flush`](Self::flush), hands on the batches of another sink, as if their text had been
    /// read here after so many lines.
    pub fn adopt(&mut self, batches: Vec<Batch>, lines_before: u64, anonymous_nodes: u64) {
        let stem = format!("_:b{}n", self.settings.scope);
        for mut batch in batches {
            if anonymous_nodes > 0 {
                batch.terms.renumber(&stem, self.anonymous_nodes);
            }
            batch
                .lines
                .iter_mut()
                .for_each(|line| *line += lines_before);
            batch.remarks.shift(lines_before);
            (self.deliver)(batch);
        }
        self.anonymous_nodes += anonymous_nodes;
    }

    /// The number of nodes that [`push_anonymous`](Self::push_anonymous) has made.
    pub fn anonymous_nodes(&self) -> u64 {
        self.anonymous_nodes
    }

    pub fn prefix(&mut self, prefix: &str, namespace: &str) {
        self.batch
            .prefixes
            .push((prefix.to_owned(), namespace.to_owned()));
    }

    pub fn warn(&mut self, line: Option<u64>, message: String) {
        self.batch.remarks.add(line, message);
    }

    /// Appends a blank node that no other part of any document names.
    pub fn push_anonymous(&mut self, out: &mut String) {
        self.anonymous_nodes += 1;
        let _ = write!(out, "_:b{}n{}", self.settings.scope, self.anonymous_nodes);
    }

    /// A blank node that no other part of any document names.
    pub fn anonymous(&mut self) -> String {
        let mut node = String::with_capacity(16);
        self.push_anonymous(&mut node);
        node
    }

    /// The batch that has not been handed on.
    pub fn finish(self) -> Batch {
        self.batch
    }
}

/// Appends the blank node that has this label in the document of this scope.
pub(super) fn push_labelled(out: &mut String, scope: u64, label: &str) {
    // XML allows a label to end with a full stop, and N-Triples does not.
    let _ = if label.ends_with('.') {
        write!(out, "_:b{scope}x{label}_")
    } else {
        write!(out, "_:b{scope}_{label}")
    };
}
