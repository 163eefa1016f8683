//! How to read, and how to reason.

use std::fmt;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use minerva_rdf::Input;

use crate::stages::Observer;
use minerva_logic::budget::DEFAULT_STEPS;

/// How to read the input.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct LoadOptions {
    /// The threads to use, for reading and all later work. By default, one for each core.
    pub threads: Option<NonZeroUsize>,
    /// The IRI that relative ones resolve against. By default, that of each file.
    pub base: Option<String>,
    /// Skip the lines of a dump that cannot be read, with a warning.
    pub lenient: bool,
    /// Refuse input that is outside OWL 2 DL, or whose imports are missing.
    pub strict: bool,
    /// An XML catalog that maps imported IRIs to files.
    pub catalog: Option<PathBuf>,
    /// Files of rules, in the syntax that `KnowledgeBase::rules` writes or in RDFox's.
    pub rules: Vec<Input>,
    /// Is told of progress, in reading and all later work.
    pub observer: Option<Arc<dyn Observer>>,
}

impl fmt::Debug for LoadOptions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("LoadOptions")
            .field("threads", &self.threads)
            .field("base", &self.base)
            .field("lenient", &self.lenient)
            .field("strict", &self.strict)
            .field("catalog", &self.catalog)
            .field("rules", &self.rules)
            .finish_non_exhaustive()
    }
}

/// How much to infer, from least to most.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Reasoning {
    /// Nothing.
    None,
    /// Hierarchies, domains and ranges of named classes and properties.
    Rdfs,
    /// The Horn rules of the ontology, which cover OWL 2 RL, without the classifier.
    Rl,
    /// Those rules, and the ones that the classifier adds.
    Hybrid,
    /// All that is entailed.
    #[default]
    Complete,
}

impl fmt::Display for Reasoning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::None => "none",
            Self::Rdfs => "rdfs",
            Self::Rl => "rl",
            Self::Hybrid => "hybrid",
            Self::Complete => "complete",
        })
    }
}

/// What evaluates the compiled rules. The graph is the same.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// Our own joins, closures and matrices.
    #[default]
    Tuned,
    /// datafrog's variables and leapjoins, which are plainer and slower.
    Datafrog,
}

/// The part of the graph that is wanted. The rest may be left out, which saves its work.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Focus {
    /// The IRIs of the classes whose members are wanted; none means all classes.
    pub classes: Option<Vec<String>>,
    /// The IRIs of the other predicates that are wanted.
    pub properties: Vec<String>,
}

impl Focus {
    /// A focus on some classes, or all, and some properties.
    pub fn new(classes: Option<Vec<String>>, properties: Vec<String>) -> Self {
        Self {
            classes,
            properties,
        }
    }
}

/// How to reason.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// How much to infer.
    pub reasoning: Reasoning,
    /// The steps that each stage of the classifier and the tableau may take, and more in proportion
    /// past five million triples. What it does not decide is reported, and is the same in every run.
    pub budget: u64,
    /// The time after which they stop, likewise.
    pub timeout: Option<Duration>,
    /// Also derive `x a owl:Thing`, `x owl:sameAs x`, `C rdfs:subClassOf C` and the like.
    pub tautologies: bool,
    /// Materialise the consequences of the rules even if the input is inconsistent.
    pub report_inconsistency: bool,
    /// Materialise only this.
    pub focus: Option<Focus>,
    /// What evaluates the rules.
    pub engine: Engine,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            reasoning: Reasoning::default(),
            budget: DEFAULT_STEPS,
            timeout: None,
            tautologies: false,
            report_inconsistency: false,
            focus: None,
            engine: Engine::default(),
        }
    }
}
