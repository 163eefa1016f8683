//! Things that a person should know about a load that went through.

use std::fmt;

/// Past this many kinds in one batch, warnings of a new kind are counted with the last.
const MOST_KINDS: usize = 64;

/// A place in an input.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Place {
    /// The input's name, as it was given.
    pub file: String,
    /// The line, counted from one, if it is known.
    pub line: Option<u64>,
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            Some(line) => write!(f, "{}:{line}", self.file),
            None => f.write_str(&self.file),
        }
    }
}

/// The first of some warnings that differ only in what they quote, and their number.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Warning {
    /// Where the first one arose.
    pub place: Place,
    /// What the first one says.
    pub message: String,
    /// How many there were.
    pub count: u64,
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.place, self.message)?;
        match self.count {
            0 | 1 => Ok(()),
            count => write!(f, " (and {} more like it)", count - 1),
        }
    }
}

impl Warning {
    /// Adds this to a list, or to the count of one there that is like it.
    pub(crate) fn add_to(self, warnings: &mut Vec<Self>) {
        match warnings
            .iter_mut()
            .find(|other| alike(&other.message, &self.message))
        {
            Some(other) => other.count += self.count,
            None => warnings.push(self),
        }
    }
}

/// Whether two messages are the same outside backticks.
fn alike(a: &str, b: &str) -> bool {
    a.split('`').step_by(2).eq(b.split('`').step_by(2))
}

/// The warnings of one batch, whose file is not known yet.
#[derive(Default)]
pub(crate) struct Remarks(Vec<Warning>);

impl Remarks {
    pub fn add(&mut self, line: Option<u64>, message: String) {
        Warning {
            place: Place {
                file: String::new(),
                line,
            },
            message,
            count: 1,
        }
        .add_to(&mut self.0);
        if self.0.len() > MOST_KINDS {
            self.0.truncate(MOST_KINDS);
            self.0[MOST_KINDS - 1].count += 1;
        }
    }

    /// Moves the warnings down by some lines.
    pub fn shift(&mut self, lines: u64) {
        for warning in &mut self.0 {
            warning.place.line = warning.place.line.map(|line| lines + line);
        }
    }

    /// The warnings, for a batch that follows `lines_before` lines of `file`.
    pub fn place(mut self, file: &str, lines_before: u64) -> impl Iterator<Item = Warning> {
        self.shift(lines_before);
        self.0.into_iter().map(move |mut warning| {
            file.clone_into(&mut warning.place.file);
            warning
        })
    }
}
