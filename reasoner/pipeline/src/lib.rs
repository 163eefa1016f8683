//! From an ontology and its facts to what they entail, with the proof that nothing was missed.
//!
//! One [`Program`] holds the normal form, its classification, the rules, and the axioms that those
//! leave uncovered. A single run, a store's updates and a cluster all evaluate its rules, and all
//! hand what they found back to it, since only it can make an [`Outcome`]:
//!
//! ```text
//! Source ─► Problem ─► Program::compile ─► Program::derive ─► Program::close_gap ─► Outcome
//!                                      └─► a store or a cluster ─► Program::conclude ─┘
//! ```
//!
//! Rules with negation or aggregates run first, and add facts to the [`Source`] by posing problems of
//! their own.
//!
//! The modules are declared in the order of their stages. Each uses only those before it.
//!
//! This crate is a part of minerva-rs, and not a stable interface, but for the types that
//! `minerva-reasoner` exports.

// Plain values.
mod stages;

mod options;

mod report;

mod proof;

mod error;

// The input, and one question about it.
mod user_rules;

mod source;

pub mod literals;

mod problem;

// Rules, and the lower bound that they give.
pub mod horn;

pub mod derive;

// The tableau over facts, and what is built on it.
mod audit;

mod abox;

mod classify;

mod compile;

mod gap;

mod outcome;

// Results.
mod entail;

pub mod graph;

mod strata;

mod explain;

mod decide;

mod materialize;

mod metamodel;

mod load;

pub mod maintain;

pub use self::compile::{Horizon, Program, RustModule};
pub use self::decide::Decision;
pub use self::error::{Error, InputError, MAX_INVENTED};
pub use self::materialize::{Aliases, Materialized};
pub use self::options::{Engine, Focus, LoadOptions, Options, Reasoning};
pub use self::outcome::{Findings, Outcome};
pub use self::problem::{Problem, Scope};
pub use self::proof::unexplained;
pub use self::proof::{Clash, Explanation, Explanations, Inconsistency, Question, Step, Verdict};
pub use self::report::{Completeness, Doubt, DoubtKind, Report, doubt, restored_report};
pub use self::source::{Source, show_term};
pub use self::stages::{Observer, Stage};
pub use self::user_rules::{HELPER_NAMESPACE, RuleFile};
