//! XPath's regular expressions in the syntax of the engine, which is close to Perl's.
//!
//! Only what the two spell differently is rewritten. The rest passes through, so the engine finds
//! the faults, and its extensions such as `\b` and `(?i)` stay available.

use std::iter::Peekable;
use std::str::Chars;

use crate::automata::named_class;
use crate::value::is_space;

/// How the engine is to run `{min,max}`.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Repeats {
    /// As copies in an automaton. One copy of `\w` takes some 50 KB.
    WrittenOut,
    /// With a counter, by backtracking. A look-ahead that always holds forces that on it.
    Counted,
}

/// With `ignore_space`, which is the flag `x`, white space outside classes is dropped.
pub(super) fn translate(pattern: &str, ignore_space: bool, repeats: Repeats) -> String {
    let mut writer = Writer {
        chars: pattern.chars().peekable(),
        text: String::new(),
        groups: 0,
    };
    // Where the latest atom and each open group start in the text.
    let (mut atom, mut open) = (0, Vec::new());
    while let Some(c) = writer.chars.next() {
        let start = writer.text.len();
        match c {
            _ if ignore_space && is_space(c) => continue,
            '\\' => {
                while ignore_space && writer.chars.next_if(|&c| is_space(c)).is_some() {}
                writer.escape();
            }
            '[' => writer.class(),
            '(' => {
                open.push(start);
                writer.groups += u32::from(writer.chars.peek() != Some(&'?'));
                writer.text.push(c);
            }
            '{' if repeats == Repeats::Counted => {
                writer.text.insert_str(atom, "(?:");
                writer.text.push_str("(?!(?!))){");
            }
            _ => writer.text.push(c),
        }
        atom = match c {
            ')' => open.pop().unwrap_or(start),
            '{' => atom,
            _ => start,
        };
    }
    writer.text
}

struct Writer<'a> {
    chars: Peekable<Chars<'a>>,
    text: String,
    /// The capturing groups that have been opened.
    groups: u32,
}

impl Writer<'_> {
    /// Rewrites what follows a backslash.
    fn escape(&mut self) {
        let Some(name) = self.chars.next() else {
            return self.text.push('\\');
        };
        if let Some(mut group) = name.to_digit(10).filter(|&group| group > 0) {
            while let Some(digit) = self.chars.peek().and_then(|c| c.to_digit(10))
                && group * 10 + digit <= self.groups
            {
                group = group * 10 + digit;
                self.chars.next();
            }
            // A reference to a group that took no part matches the empty string.
            return self.text += &format!(r"(?:(?({group})\{group}|))");
        }
        let mut escape = format!("\\{name}");
        if "pPxu".contains(name) && self.chars.peek() == Some(&'{') {
            while !escape.ends_with('}')
                && let Some(c) = self.chars.next()
            {
                escape.push(c);
            }
        }
        let is_foreign = "iIcC".contains(name) || escape[1..].contains("{Is");
        match is_foreign.then(|| named_class(&escape)).flatten() {
            Some(ranges) => {
                let range = |(first, last): (char, char)| {
                    format!(r"\x{{{:X}}}-\x{{{:X}}}", first as u32, last as u32)
                };
                self.text += &format!("[{}]", ranges.into_iter().map(range).collect::<String>());
            }
            None => self.text += &escape,
        }
    }

    /// Rewrites a class after its `[`. The subtraction `[^a-[b]]` becomes `[[^a]--[[b]]]`.
    fn class(&mut self) {
        self.text.push_str("[[");
        // What ends each open class.
        let mut closers = vec!["]]"];
        // A `]` that comes first is an ordinary character to the engine.
        self.text.extend(self.chars.next_if_eq(&'^'));
        self.text.extend(self.chars.next_if_eq(&']').map(|_| r"\]"));
        while let Some(closer) = closers.last_mut() {
            match self.chars.next() {
                None => return,
                Some('\\') => self.escape(),
                Some('-') if *closer == "]]" && self.chars.next_if_eq(&'[').is_some() => {
                    *closer = "]";
                    self.text.push_str("]--[[");
                    closers.push("]]");
                }
                Some('[') => {
                    self.text.push('[');
                    closers.push("]");
                }
                Some(']') => {
                    self.text.push_str(closer);
                    closers.pop();
                }
                // Doubled, these are operators to the engine.
                Some(c @ ('&' | '~')) => self.text.extend(['\\', c]),
                Some('-') if self.text.ends_with('-') && !self.text.ends_with(r"\-") => {
                    self.text.push_str(r"\-");
                }
                Some(c) => self.text.push(c),
            }
        }
    }
}
