//! Regular languages: XSD patterns, closed under the Boolean operations, and counted by length.
//!
//! ```text
//! pattern ─► Regex ─► Nfa ─► Dfa ─► Census
//! ```

mod census;
mod class;
mod dfa;
mod language;
mod nfa;
mod regex;

pub(crate) use self::census::{Census, HUGE};
pub(crate) use self::language::Language;
pub(crate) use self::regex::{PatternError, Regex, named_class};
