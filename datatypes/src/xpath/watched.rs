//! Searches that can be stopped.
//!
//! The engine's backtracking reads the text at every step, so a text that looks at the switch stops
//! it. Its automata run through, in time up to the text's length times the pattern's size. Where
//! that product is large, the same automaton is simulated here, by Pike's algorithm.

use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::rc::Rc;

use fancy_regex::{Assertion, Expr, Input};
use regex_automata::nfa::thompson::{NFA, State};
use regex_automata::util::primitives::StateID;

/// Says whether a search is no longer wanted.
pub type Stop<'a> = &'a dyn Fn() -> bool;

/// What the whole pattern and each group matched.
pub(super) type Groups = Vec<Option<Range<usize>>>;

/// The search was no longer wanted.
pub(super) struct Stopped;

/// A text that unwinds the engine, which has no other way out, once `stop` holds.
pub(super) struct Text<'a>(&'a str, Stop<'a>);

impl<'a> Text<'a> {
    pub fn search<T>(
        text: &'a str,
        stop: Stop<'a>,
        search: impl FnOnce(&Self) -> T,
    ) -> Result<T, Stopped> {
        catch_unwind(AssertUnwindSafe(|| search(&Self(text, stop)))).map_err(|cause| {
            *cause
                .downcast()
                .unwrap_or_else(|other| resume_unwind(other))
        })
    }

    fn get(&self) -> &str {
        if (self.1)() {
            resume_unwind(Box::new(Stopped));
        }
        self.0
    }
}

impl Input for Text<'_> {
    type Match<'t>
        = Range<usize>
    where
        Self: 't;

    fn len(&self) -> usize {
        self.get().len()
    }

    fn as_bytes(&self) -> &[u8] {
        self.get().as_bytes()
    }

    fn is_char_boundary(&self, at: usize) -> bool {
        self.0.is_char_boundary(at)
    }

    fn is_ascii(&self) -> bool {
        self.get().is_ascii()
    }

    fn prev_codepoint_ix(&self, at: usize) -> usize {
        self.get().prev_codepoint_ix(at)
    }

    fn make_match(&self, start: usize, end: usize) -> Range<usize> {
        start..end
    }

    fn advance_position(&self, at: usize) -> usize {
        self.0.advance_position(at)
    }
}

/// Whether an automaton can run the expression.
fn is_regular(expr: &Expr) -> bool {
    use Assertion as A;
    match expr {
        Expr::Empty | Expr::Any { .. } | Expr::Literal { .. } | Expr::Delegate { .. } => true,
        Expr::Assertion(assertion) => matches!(
            assertion,
            A::StartText
                | A::EndText
                | A::StartLine { .. }
                | A::EndLine { .. }
                | A::WordBoundary
                | A::NotWordBoundary
        ),
        Expr::Concat(_) | Expr::Alt(_) | Expr::Group(_) | Expr::Repeat { .. } => {
            expr.children_iter().all(is_regular)
        }
        _ => false,
    }
}

/// About how many states of an automaton for the expression can be alive at once.
fn width(expr: &Expr) -> usize {
    let inner = expr
        .children_iter()
        .map(width)
        .fold(1, usize::saturating_add);
    match *expr {
        Expr::Repeat { lo, hi, .. } if is_regular(expr) => {
            inner.saturating_mul(if hi == usize::MAX { lo.max(1) } else { hi })
        }
        _ => inner,
    }
}

/// What decides how a pattern is searched for.
#[derive(Debug)]
pub(super) struct Shape {
    /// The work of its automata for each byte of a text, at worst.
    pub width: usize,
    /// The pattern in the syntax of automata, if it is one.
    regular: Option<String>,
}

impl Shape {
    /// `source` is in the engine's syntax, and `flags` are those of `(?ims)`.
    pub fn of(source: &str, flags: &str) -> Option<Self> {
        let flagged = match flags {
            "" => source.to_owned(),
            _ => format!("(?{flags}){source}"),
        };
        let tree = Expr::parse_tree(&flagged).ok()?.expr;
        let regular = is_regular(&tree).then(|| {
            let mut text = String::new();
            tree.to_str(&mut text, 0);
            text
        });
        Some(Self {
            width: width(&tree),
            regular,
        })
    }

    pub fn automaton(&self, most_bytes: usize) -> Option<Automaton> {
        let config = NFA::config().nfa_size_limit(Some(most_bytes));
        let built = NFA::compiler()
            .configure(config)
            .build(self.regular.as_ref()?);
        built.ok().map(Automaton)
    }
}

#[derive(Debug)]
pub(super) struct Automaton(NFA);

/// A state, with where each group starts and ends on the best way to it.
type Thread = (StateID, Rc<[Option<usize>]>);

/// The threads at one position, best first.
struct Threads {
    list: Vec<Thread>,
    /// For each state, the latest position at which some thread reached it.
    reached: Vec<Option<usize>>,
    pending: Vec<Thread>,
}

impl Automaton {
    /// The leftmost match at or after `start`, and of those the one that backtracking would find.
    pub fn find(
        &self,
        text: &str,
        start: usize,
        stop: Stop<'_>,
    ) -> Result<Option<Groups>, Stopped> {
        let (nfa, bytes) = (&self.0, text.as_bytes());
        let blank: Rc<[_]> = vec![None; nfa.group_info().slot_len()].into();
        let mut threads = Threads {
            list: Vec::new(),
            reached: vec![None; nfa.states().len()],
            pending: Vec::new(),
        };
        let (mut current, mut found) = (Vec::new(), None);
        for at in start..=bytes.len() {
            if stop() {
                return Err(Stopped);
            }
            if found.is_none() && text.is_char_boundary(at) {
                self.follow(
                    (nfa.start_anchored(), Rc::clone(&blank)),
                    bytes,
                    at,
                    &mut threads,
                );
            } else if found.is_some() && threads.list.is_empty() {
                break;
            }
            std::mem::swap(&mut current, &mut threads.list);
            for (state, slots) in current.drain(..) {
                let next = match nfa.state(state) {
                    State::ByteRange { trans } => trans.matches(bytes, at).then_some(trans.next),
                    State::Sparse(transitions) => transitions.matches(bytes, at),
                    State::Dense(transitions) => transitions.matches(bytes, at),
                    // Worse threads end here. Better ones go on, and may match later.
                    _ => {
                        found = Some(slots);
                        break;
                    }
                };
                if let Some(next) = next {
                    self.follow((next, slots), bytes, at + 1, &mut threads);
                }
            }
        }
        let groups = |slots: Rc<[_]>| {
            slots
                .chunks(2)
                .map(|ends: &[Option<_>]| Some(ends[0]?..ends[1]?))
                .collect()
        };
        Ok(found.map(groups))
    }

    /// Adds the states that read a byte or match, and that a thread reaches without reading.
    fn follow(&self, thread: Thread, bytes: &[u8], at: usize, threads: &mut Threads) {
        let Threads {
            list,
            reached,
            pending,
        } = threads;
        pending.push(thread);
        while let Some((state, mut slots)) = pending.pop() {
            if reached[state].replace(at) == Some(at) {
                continue;
            }
            match self.0.state(state) {
                State::Fail => {}
                State::Look { look, next } => {
                    let holds = self.0.look_matcher().matches(*look, bytes, at);
                    pending.extend(holds.then_some((*next, slots)));
                }
                State::Union { alternates } => {
                    pending.extend(
                        alternates
                            .iter()
                            .rev()
                            .map(|next| (*next, Rc::clone(&slots))),
                    );
                }
                State::BinaryUnion { alt1, alt2 } => {
                    pending.extend([(*alt2, Rc::clone(&slots)), (*alt1, slots)]);
                }
                State::Capture { next, slot, .. } => {
                    Rc::make_mut(&mut slots)[*slot] = Some(at);
                    pending.push((*next, slots));
                }
                _ => list.push((state, slots)),
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn random_pattern(rng: &mut fastrand::Rng, depth: u32) -> String {
        let mut part = || random_pattern(&mut rng.fork(), depth - 1);
        let [a, b] = [(); 2].map(|()| if depth > 0 { part() } else { String::new() });
        match rng.u8(..if depth > 0 { 12 } else { 4 }) {
            0..3 => ["a", "b", "é", ".", "[ab]", "B"][rng.usize(..6)].to_owned(),
            3 => ["^", "$", r"\b"][rng.usize(..3)].to_owned(),
            4..7 => a + &b,
            7 | 8 => format!("({a}|{b})"),
            _ => format!(
                "({a}[abé]){}",
                ["*", "+", "?", "*?", "{1,2}"][rng.usize(..5)]
            ),
        }
    }

    #[test]
    fn the_simulation_finds_what_the_engine_finds() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let (pattern, flags) = (random_pattern(&mut rng, 3), ["s", "i", "m"][rng.usize(..3)]);
            let engine = fancy_regex::Regex::new(&format!("(?{flags}){pattern}")).unwrap();
            let automaton = Shape::of(&pattern, flags)
                .unwrap()
                .automaton(1 << 20)
                .unwrap();
            for length in 0..8 {
                let text =
                    String::from_iter((0..length).map(|_| ['a', 'b', 'é', '\n'][rng.usize(..4)]));
                let expected = engine.captures(&text).unwrap();
                let expected = expected
                    .map(|groups| Vec::from_iter(groups.iter().map(|group| Some(group?.range()))));
                let found = automaton.find(&text, 0, &|| false).ok().unwrap();
                assert_eq!(found, expected, "{pattern} with {flags} on {text:?}");
            }
        }
    }
}
