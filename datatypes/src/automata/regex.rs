//! The syntax of XSD regular expressions, which always match a whole string.

use std::rc::Rc;

use super::class::{self, CharClass};

/// How deep groups and class subtractions may nest.
const MAX_DEPTH: usize = 100;

#[derive(Clone, Debug)]
pub(crate) enum Regex {
    Class(Rc<CharClass>),
    Sequence(Vec<Regex>),
    Choice(Vec<Regex>),
    Repeat {
        body: Box<Regex>,
        min: u32,
        max: Option<u32>,
    },
}

/// Why a pattern is refused, as a clause for a message.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PatternError(pub &'static str);

type Parsed<T> = Result<T, PatternError>;

impl Regex {
    pub fn parse(pattern: &str) -> Parsed<Self> {
        let mut parser = Parser { rest: pattern };
        let regex = parser.choice(0)?;
        if parser.rest.is_empty() {
            Ok(regex)
        } else {
            Err(PatternError("a `)` has no `(`"))
        }
    }
}

/// The inclusive ranges of an escape such as `\i` or `\P{IsGreek}`.
pub(crate) fn named_class(escape: &str) -> Option<Vec<(char, char)>> {
    let class = Parser { rest: escape }.item().ok()?.into_class();
    let inside = class.pieces().filter(|(_, _, inside)| **inside);
    inside
        .map(|(from, to, _)| {
            let last = to.unwrap_or(&class::ALPHABET) - 1;
            class::character(from.copied().unwrap_or(0)).zip(class::character(last))
        })
        .collect()
}

struct Parser<'a> {
    rest: &'a str,
}

/// What a character or an escape stands for. Only a single character can end a range.
enum Item {
    Single(char),
    Class(CharClass),
}

impl Item {
    fn into_class(self) -> CharClass {
        match self {
            Self::Single(c) => class::ranges(&[(c, c)]),
            Self::Class(class) => class,
        }
    }
}

impl<'a> Parser<'a> {
    fn eat(&mut self, prefix: &str) -> bool {
        self.rest
            .strip_prefix(prefix)
            .map(|rest| self.rest = rest)
            .is_some()
    }

    fn next(&mut self) -> Parsed<char> {
        let c = self
            .rest
            .chars()
            .next()
            .ok_or(PatternError("it ends inside a class or an escape"))?;
        self.rest = &self.rest[c.len_utf8()..];
        Ok(c)
    }

    fn until_brace(&mut self) -> Parsed<&'a str> {
        let inside;
        (inside, self.rest) = self
            .rest
            .split_once('}')
            .ok_or(PatternError("a `{` has no `}`"))?;
        Ok(inside)
    }

    fn choice(&mut self, depth: usize) -> Parsed<Regex> {
        let mut branches = Vec::new();
        loop {
            let mut pieces = Vec::new();
            while !self.rest.is_empty() && !self.rest.starts_with(['|', ')']) {
                let atom = self.atom(depth)?;
                pieces.push(match self.quantifier()? {
                    Some((min, max)) => Regex::Repeat {
                        body: atom.into(),
                        min,
                        max,
                    },
                    None => atom,
                });
            }
            branches.push(Regex::Sequence(pieces));
            if !self.eat("|") {
                return Ok(Regex::Choice(branches));
            }
        }
    }

    fn quantifier(&mut self) -> Parsed<Option<(u32, Option<u32>)>> {
        for (symbol, min, max) in [("?", 0, Some(1)), ("*", 0, None), ("+", 1, None)] {
            if self.eat(symbol) {
                return Ok(Some((min, max)));
            }
        }
        if !self.eat("{") {
            return Ok(None);
        }
        let count = |text: &str| {
            text.parse::<u32>()
                .map_err(|_| PatternError("a repetition count is not a 32-bit number"))
        };
        let inside = self.until_brace()?;
        let (min, max) = inside.split_once(',').unwrap_or((inside, inside));
        let (min, max) = (
            count(min)?,
            (!max.is_empty()).then(|| count(max)).transpose()?,
        );
        if max.is_some_and(|max| max < min) {
            return Err(PatternError("a repetition's maximum is below its minimum"));
        }
        Ok(Some((min, max)))
    }

    fn atom(&mut self, depth: usize) -> Parsed<Regex> {
        let class = if self.eat("(") {
            let group = self.choice(deeper(depth)?)?;
            return if self.eat(")") {
                Ok(group)
            } else {
                Err(PatternError("a `(` has no `)`"))
            };
        } else if self.eat("[") {
            self.bracketed(depth)?
        } else if self.eat(".") {
            class::negate(&class::ranges(&[('\n', '\n'), ('\r', '\r')]))
        } else if self.rest.starts_with(['?', '*', '+', '{']) {
            return Err(PatternError("a quantifier has nothing to repeat"));
        } else {
            self.item()?.into_class()
        };
        Ok(Regex::Class(class.into()))
    }

    /// Reads a class after its `[`.
    fn bracketed(&mut self, depth: usize) -> Parsed<CharClass> {
        let negated = self.eat("^");
        let mut ranges = vec![self.range()?];
        while !self.rest.starts_with(']') && !self.rest.starts_with("-[") {
            ranges.push(self.range()?);
        }
        let mut members = class::union(&ranges);
        if negated {
            members = class::negate(&members);
        }
        if self.eat("-[") {
            members = members.zip(&self.bracketed(deeper(depth)?)?, |member, removed| {
                member & !removed
            });
        }
        if self.eat("]") {
            Ok(members)
        } else {
            Err(PatternError("a `[` has no `]`"))
        }
    }

    fn range(&mut self) -> Parsed<CharClass> {
        let first = self.item()?;
        let hyphen_is_other = self.rest.starts_with("-]") || self.rest.starts_with("-[");
        match first {
            Item::Single(first) if !hyphen_is_other && self.eat("-") => match self.item()? {
                Item::Single(last) if first <= last => Ok(class::ranges(&[(first, last)])),
                _ => Err(PatternError(
                    "a range does not go from a character up to another",
                )),
            },
            _ => Ok(first.into_class()),
        }
    }

    fn item(&mut self) -> Parsed<Item> {
        match self.next()? {
            '\\' => self.escape(),
            '[' | ']' => Err(PatternError("a bracket needs a backslash here")),
            c => Ok(Item::Single(c)),
        }
    }

    fn escape(&mut self) -> Parsed<Item> {
        let name = self.next()?;
        let class = match name {
            'n' => return Ok(Item::Single('\n')),
            'r' => return Ok(Item::Single('\r')),
            't' => return Ok(Item::Single('\t')),
            _ if name.is_ascii_punctuation() => return Ok(Item::Single(name)),
            'p' | 'P' if self.eat("{") => class::property(self.until_brace()?),
            _ => class::shorthand(name.to_ascii_lowercase()),
        };
        let class = class.ok_or(PatternError(
            "it has an escape, category or block that XSD does not define",
        ))?;
        Ok(Item::Class(if name.is_ascii_uppercase() {
            class::negate(&class)
        } else {
            class
        }))
    }
}

fn deeper(depth: usize) -> Parsed<usize> {
    if depth < MAX_DEPTH {
        Ok(depth + 1)
    } else {
        Err(PatternError("it nests more than 100 deep"))
    }
}
