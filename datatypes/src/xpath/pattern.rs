//! The regular expressions of `fn:matches`, `fn:replace` and `fn:tokenize`.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use fancy_regex::{CompileError, Error, ParseError, Regex, RegexBuilder};

use super::translate::{Repeats, translate};
use super::watched::{Automaton, Groups, Shape, Stop, Stopped, Text};
use crate::unevaluated::{MAX_BYTES, Unevaluated};

/// How many compiled expressions a thread keeps.
const CACHED: usize = 64;

/// The largest automaton, in bytes.
const AUTOMATON_BYTES: usize = 4 << 20;

/// The most steps back that one search may take.
const BACKTRACKS: usize = 10_000_000;

/// The most steps of an automaton that a search which must be stoppable takes without a pause, and
/// the most if the pattern also backtracks, so that only the engine can run it.
const UNWATCHED_STEPS: [usize; 2] = [1 << 26, 1 << 30];

type Entry = (String, String, Result<Rc<Pattern>, Unevaluated>);

thread_local! {
    static CACHE: RefCell<Vec<Entry>> = RefCell::default();
}

/// A compiled regular expression.
///
/// It runs as an automaton, in linear time, unless it has back-references or its counted
/// repetitions are too large to write out. Then it backtracks, within a limit.
#[derive(Debug)]
pub struct Pattern {
    regex: Regex,
    /// The start of its text, for messages.
    name: String,
    /// The flag `q`: no character is special, in the pattern or in a replacement.
    is_quoted: bool,
    /// Which of `i`, `m` and `s` it has.
    modes: String,
    shape: OnceCell<Option<Shape>>,
    automaton: OnceCell<Option<Automaton>>,
}

/// A part of a replacement.
enum Piece {
    Char(char),
    Group(usize),
}

impl Pattern {
    /// Compiles a pattern with any of the flags `i`, `m`, `q`, `s` and `x`. A rule or a filter
    /// tests many strings with one pattern, so each thread keeps the latest.
    ///
    /// # Errors
    ///
    /// If the pattern or a flag is invalid, or the pattern is too large.
    pub fn new(pattern: &str, flags: &str) -> Result<Rc<Self>, Unevaluated> {
        CACHE.with_borrow_mut(|cache| {
            if let Some(known) = cache.iter().find(|e| e.0 == pattern && e.1 == flags) {
                return known.2.clone();
            }
            let compiled = Self::compile(pattern, flags).map(Rc::new);
            cache.truncate(CACHED - 1);
            cache.insert(0, (pattern.into(), flags.into(), compiled.clone()));
            compiled
        })
    }

    fn compile(pattern: &str, flags: &str) -> Result<Self, Unevaluated> {
        let name: String = pattern.chars().take(80).collect();
        if let Some(flag) = flags.chars().find(|&flag| !"imqsx".contains(flag)) {
            return Err(invalid(&name, &format!("{flag:?} is not a flag")));
        }
        let is_quoted = flags.contains('q');
        let build = |repeats| {
            let source = if is_quoted {
                fancy_regex::escape(pattern).into_owned()
            } else {
                translate(pattern, flags.contains('x'), repeats)
            };
            RegexBuilder::new(&source)
                .case_insensitive(flags.contains('i'))
                .multi_line(flags.contains('m'))
                .dot_matches_new_line(flags.contains('s'))
                .delegate_size_limit(AUTOMATON_BYTES)
                .backtrack_limit(BACKTRACKS)
                .optimize(repeats == Repeats::WrittenOut)
                .build()
                .map_err(|error| explain(&name, &error))
        };
        let regex = match build(Repeats::WrittenOut) {
            Err(Unevaluated::CostlyPattern { .. }) => build(Repeats::Counted),
            built => built,
        }?;
        Ok(Self {
            regex,
            name,
            is_quoted,
            modes: "ims".chars().filter(|&flag| flags.contains(flag)).collect(),
            shape: OnceCell::new(),
            automaton: OnceCell::new(),
        })
    }

    /// Frees the patterns that this thread keeps.
    pub fn forget_all() {
        CACHE.take();
    }

    fn costly(&self, reason: &'static str) -> Unevaluated {
        let pattern = self.name.clone();
        Unevaluated::CostlyPattern { pattern, reason }
    }

    /// The automaton to simulate, if the engine could take too long on the text without a pause.
    fn automaton_for(&self, text: &str) -> Result<Option<&Automaton>, Unevaluated> {
        let shape = (self.shape).get_or_init(|| Shape::of(self.regex.as_str(), &self.modes));
        let steps = shape
            .as_ref()
            .map_or(0, |shape| shape.width.saturating_mul(text.len()));
        if steps <= UNWATCHED_STEPS[0] {
            return Ok(None);
        }
        match (self.automaton).get_or_init(|| shape.as_ref()?.automaton(4 * AUTOMATON_BYTES)) {
            None if steps > UNWATCHED_STEPS[1] => {
                Err(self.costly("it is too large for so long a text"))
            }
            automaton => Ok(automaton.as_ref()),
        }
    }

    /// The first match at or after `start`.
    fn find(
        &self,
        text: &str,
        start: usize,
        stop: Stop<'_>,
    ) -> Result<Option<Groups>, Unevaluated> {
        let found = match self.automaton_for(text)? {
            Some(automaton) => automaton.find(text, start, stop).map(Ok),
            None => Text::search(text, stop, |text| {
                let groups = self.regex.captures_from_pos(text, start);
                let groups = groups.map_err(|error| explain(&self.name, &error))?;
                Ok(groups.map(|groups| groups.iter().collect()))
            }),
        };
        found.map_err(|Stopped| self.costly("it was stopped"))?
    }

    /// As [`matches`](Self::matches), which fails soon after `stop` holds.
    pub fn matches_until(&self, text: &str, stop: Stop<'_>) -> Result<bool, Unevaluated> {
        if self.automaton_for(text)?.is_some() {
            return Ok(self.find(text, 0, stop)?.is_some());
        }
        let found = Text::search(text, stop, |text| {
            (self.regex.is_match(text)).map_err(|error| explain(&self.name, &error))
        });
        found.map_err(|Stopped| self.costly("it was stopped"))?
    }

    /// `fn:matches`: whether some part of the text matches.
    ///
    /// # Errors
    ///
    /// If the search backtracks too much.
    pub fn matches(&self, text: &str) -> Result<bool, Unevaluated> {
        self.regex
            .is_match(text)
            .map_err(|error| explain(&self.name, &error))
    }

    /// `fn:tokenize`: the parts of the text between the matches.
    ///
    /// # Errors
    ///
    /// If the pattern matches the empty string, or the search backtracks too much.
    pub fn tokenize<'t>(&self, text: &'t str) -> Result<Vec<&'t str>, Unevaluated> {
        self.refuse_empty_match()?;
        let parts = self.regex.split(text).filter(|_| !text.is_empty());
        parts
            .map(|part| part.map_err(|error| explain(&self.name, &error)))
            .collect()
    }

    /// `fn:replace`. In the replacement, `$1` is a group, and a backslash escapes `$` or itself.
    ///
    /// # Errors
    ///
    /// As [`tokenize`](Self::tokenize), and if the replacement is invalid or the result too long.
    pub fn replace(&self, text: &str, replacement: &str) -> Result<String, Unevaluated> {
        let matches = self.regex.captures_iter(text).map(|groups| {
            let groups = groups.map_err(|error| explain(&self.name, &error))?;
            Ok(groups.iter().map(|group| Some(group?.range())).collect())
        });
        self.substitute(text, replacement, matches)
    }

    /// As [`replace`](Self::replace), which fails soon after `stop` holds.
    pub fn replace_until(
        &self,
        text: &str,
        replacement: &str,
        stop: Stop<'_>,
    ) -> Result<String, Unevaluated> {
        let (mut start, mut last_end) = (0, None);
        let matches = std::iter::from_fn(|| {
            while start <= text.len() {
                let groups = match self.find(text, start, stop).transpose()? {
                    Ok(groups) => groups,
                    error => return Some(error),
                };
                let found = groups.first()?.clone()?;
                // As in the engine, an empty match moves on, and does not count next to another.
                let step = text[found.end..].chars().next().map_or(1, char::len_utf8);
                start = found.end + if found.is_empty() { step } else { 0 };
                if last_end.replace(found.end) != Some(found.end) {
                    return Some(Ok(groups));
                }
            }
            None
        });
        self.substitute(text, replacement, matches)
    }

    fn substitute(
        &self,
        text: &str,
        replacement: &str,
        matches: impl Iterator<Item = Result<Groups, Unevaluated>>,
    ) -> Result<String, Unevaluated> {
        self.refuse_empty_match()?;
        let pieces = self.pieces(replacement).ok_or_else(|| {
            let reason = "in its replacement, `$` needs a digit and `\\` needs `\\` or `$`";
            invalid(&self.name, reason)
        })?;
        let (mut result, mut copied) = (String::new(), 0);
        for groups in matches {
            let groups = groups?;
            let group = |n: usize| groups.get(n).cloned().flatten();
            let found = group(0).unwrap_or(copied..copied);
            result.push_str(&text[copied..found.start.max(copied)]);
            copied = found.end;
            for piece in &pieces {
                match *piece {
                    Piece::Char(c) => result.push(c),
                    Piece::Group(n) => result.extend(group(n).map(|range| &text[range])),
                }
                if result.len() > MAX_BYTES {
                    return Err(Unevaluated::StringTooLong);
                }
            }
        }
        Ok(result + &text[copied..])
    }

    fn refuse_empty_match(&self) -> Result<(), Unevaluated> {
        if self.matches("")? {
            let reason = "it matches the empty string, so it cannot replace or separate";
            return Err(invalid(&self.name, reason));
        }
        Ok(())
    }

    fn pieces(&self, replacement: &str) -> Option<Vec<Piece>> {
        let (mut pieces, mut chars) = (Vec::new(), replacement.chars().peekable());
        while let Some(c) = chars.next() {
            pieces.push(match c {
                '\\' if !self.is_quoted => Piece::Char(chars.next_if(|c| "\\$".contains(*c))?),
                '$' if !self.is_quoted => {
                    // A further digit belongs to the number only if there is such a group.
                    let mut group = chars.next()?.to_digit(10)? as usize;
                    while let Some(digit) = chars.peek().and_then(|c| c.to_digit(10))
                        && group * 10 + (digit as usize) < self.regex.captures_len().max(10)
                    {
                        group = group * 10 + digit as usize;
                        chars.next();
                    }
                    Piece::Group(group)
                }
                _ => Piece::Char(c),
            });
        }
        Some(pieces)
    }
}

fn invalid(name: &str, reason: &str) -> Unevaluated {
    Unevaluated::InvalidPattern {
        pattern: name.into(),
        reason: reason.into(),
    }
}

/// Tells the engine's limits from the pattern's faults.
fn explain(name: &str, error: &Error) -> Unevaluated {
    let reason = match error {
        Error::ParseError(_, ParseError::RecursionExceeded) => "it nests too deep",
        Error::ParseError(_, fault) => return invalid(name, &fault.to_string()),
        Error::CompileError(fault) => match &**fault {
            CompileError::InnerError(inner) => match inner.syntax_error() {
                // Its last line says what is wrong. The others quote the translated pattern.
                Some(syntax) => {
                    let message = syntax.to_string();
                    return invalid(name, message.rsplit("error: ").next().unwrap_or(&message));
                }
                None => "it is too large",
            },
            CompileError::PatternTooComplex | CompileError::DfaBuildError(..) => "it is too large",
            fault => return invalid(name, &fault.to_string()),
        },
        _ => "it backtracks too much",
    };
    Unevaluated::CostlyPattern {
        pattern: name.into(),
        reason,
    }
}
