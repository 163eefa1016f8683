//! A document as frames. Stanzas of one kind with one `id` are one frame (OBO 1.4, section 4.1.1).

use foldhash::HashMap;

use super::clause::{Clause, Line, lines};
use crate::syntax::scanner::Lines;

/// Consecutive clauses: the header, or those below one `[Term]` or the like.
#[derive(Clone, Copy)]
pub struct Stanza {
    pub start: usize,
    end: usize,
    /// The count of lines up to its start.
    pub lines: Lines,
}

impl Stanza {
    /// The lines of its clauses, with their offsets in the document.
    pub fn body(self, text: &str) -> impl Iterator<Item = Line<'_>> {
        let all = lines(&text[self.start..self.end]).filter(|line| line.stanza().is_none());
        all.map(move |line| Line {
            offset: self.start + line.offset,
            ..line
        })
    }
}

/// All that a document says of one entity.
pub struct Frame<'a> {
    /// `Term`, `Typedef` or whatever else stands in the brackets.
    pub kind: &'a str,
    pub id: Option<String>,
    pub first: Stanza,
    later: Vec<Stanza>,
}

impl Frame<'_> {
    pub fn stanzas(&self) -> impl Iterator<Item = Stanza> {
        [self.first].into_iter().chain(self.later.iter().copied())
    }

    /// The well-formed clauses. The others are left for the main pass to report.
    pub fn clauses<'t>(&self, text: &'t str) -> impl Iterator<Item = Clause<'t>> {
        let lines = self.stanzas().flat_map(|stanza| stanza.body(text));
        lines.filter_map(|line| line.clause().ok())
    }
}

/// The header, and the other frames in the order of their first stanzas.
pub fn frames(text: &str) -> (Frame<'_>, Vec<Frame<'_>>) {
    let open = |kind, start, lines| Frame {
        kind,
        id: None,
        first: Stanza {
            start,
            end: text.len(),
            lines,
        },
        later: Vec::new(),
    };
    let (mut counted, mut stanzas) = (Lines::default(), Vec::<Frame>::new());
    let mut header = open("", 0, counted);
    for line in lines(text) {
        let current = stanzas.last_mut().unwrap_or(&mut header);
        if let Some(kind) = line.stanza() {
            current.first.end = line.offset;
            counted.at(text, line.offset);
            stanzas.push(open(kind, line.offset, counted));
        } else if current.id.is_none()
            && let Ok(Clause {
                tag: "id",
                mut value,
                ..
            }) = line.clause()
        {
            current.id = value.optional_word().map(Into::into);
        }
    }
    let (mut frames, mut numbers) = (Vec::<Frame>::new(), HashMap::default());
    for stanza in stanzas {
        let known =
            (stanza.id.clone()).map(|id| *numbers.entry((stanza.kind, id)).or_insert(frames.len()));
        match known.and_then(|number| frames.get_mut(number)) {
            Some(frame) => frame.later.push(stanza.first),
            None => frames.push(stanza),
        }
    }
    (header, frames)
}
