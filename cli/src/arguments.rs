//! The arguments that several commands share.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::{Arg, Args, ValueEnum};
use minerva_memory::{Size, SizeError};
use minerva_reasoner::{Engine, Format, Input, LoadOptions, Options, Reasoning};

use crate::exit::Failure;

/// What to read, and how.
#[derive(Args)]
pub struct Inputs {
    /// Files and folders in any RDF or OWL syntax; `-` is standard input
    #[arg(value_name = "INPUT", required = true)]
    pub paths: Vec<PathBuf>,
    /// Add the rules of this file, in the syntax that `rules` prints or in RDFox's
    #[arg(long, value_name = "FILE", help_heading = "Input")]
    rules: Vec<PathBuf>,
    /// Resolve relative IRIs against this one, not against each file's own
    #[arg(long, value_name = "IRI", help_heading = "Input")]
    pub base: Option<String>,
    /// Find imports and JSON-LD contexts through this XML catalog, besides any catalog-v001.xml next to the inputs
    #[arg(long, value_name = "FILE", help_heading = "Input")]
    catalog: Option<PathBuf>,
    /// Skip the lines of a dump that cannot be read, and report them
    #[arg(long, help_heading = "Input")]
    lenient: bool,
    /// Refuse input that is outside OWL 2 DL, or whose imports are missing
    #[arg(long, conflicts_with = "lenient", help_heading = "Input")]
    strict: bool,
    /// Use this many threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

pub fn input(path: &Path) -> Input {
    if path == Path::new("-") {
        Input::Stdin
    } else {
        path.into()
    }
}

impl Inputs {
    pub fn options(&self) -> LoadOptions {
        let mut options = LoadOptions::default();
        options.threads = self
            .threads
            .and_then(|threads| NonZeroUsize::new(threads.into()));
        options.base.clone_from(&self.base);
        options.catalog.clone_from(&self.catalog);
        options.rules = self.rules.iter().map(|path| input(path)).collect();
        (options.lenient, options.strict) = (self.lenient, self.strict);
        options
    }
}

/// The arguments of every command that reasons.
#[derive(Args)]
#[command(mut_arg("paths", |paths| paths.required(false).required_unless_present("store")))]
pub struct Common {
    #[command(flatten)]
    pub inputs: Inputs,
    /// Use the store in this folder in place of INPUT
    #[arg(long, value_name = "DIR")]
    pub store: Option<PathBuf>,
    /// Write the result to this file, all or nothing; its extension picks the format
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Let each stage of the classifier and the tableau take this many steps, and more in proportion
    /// past five million triples
    #[arg(long, value_name = "STEPS", default_value_t = Options::default().budget, help_heading = "Reasoning")]
    budget: u64,
    /// Stop the classifier and the tableau after this long; the result so far is sound
    #[arg(long, value_name = "SECONDS", value_parser = seconds, help_heading = "Reasoning")]
    timeout: Option<Duration>,
    /// Exit with status 3 unless the result is proved complete
    #[arg(long, help_heading = "Reasoning")]
    pub require_complete: bool,
    /// Write completeness, counts and times to this file, as JSON
    #[arg(long, value_name = "FILE")]
    pub report: Option<PathBuf>,
    /// Print no progress and no summary; warnings and doubts are still printed
    #[arg(long)]
    pub quiet: bool,
}

/// The help for `--output`, in a command that has one format.
pub fn plain_output(output: Arg) -> Arg {
    output.help("Write the result to this file, all or nothing")
}

/// A number of bytes, or a size such as `16M`.
pub fn bytes(text: &str) -> Result<usize, SizeError> {
    let Size(bytes) = text.parse()?;
    Ok(usize::try_from(bytes).unwrap_or(usize::MAX))
}

/// The name and the text of a request that is given as a file, as `-`, or in place.
pub fn request(
    file: Option<&Path>,
    text: Option<&str>,
    name: &str,
) -> Result<(String, String), Failure> {
    let input = match file {
        Some(path) if path == Path::new("-") => Input::Stdin,
        Some(path) => path.into(),
        None => Input::text(name, text.unwrap_or_default()),
    };
    minerva_rdf::read_text(&input).map_err(Failure::new)
}

pub fn seconds(text: &str) -> Result<Duration, String> {
    let seconds = text
        .parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.ok_or_else(|| "expected a number of seconds, such as 30 or 0.5".to_owned())
}

impl Common {
    pub fn options(&self, reasoning: Reasoning) -> Options {
        let mut options = Options::default();
        (options.reasoning, options.budget, options.timeout) =
            (reasoning, self.budget, self.timeout);
        options
    }
}

#[derive(Clone, Copy, ValueEnum)]
enum ReasoningName {
    /// Infer nothing
    None,
    /// Hierarchies, domains and ranges
    Rdfs,
    /// Rules without the classifier, which cover OWL 2 RL
    Rl,
    /// The classifier and rules: a lower bound
    Hybrid,
    /// All that is entailed
    Complete,
}

/// The choice of how much to infer.
#[derive(Args)]
pub struct Mode {
    /// How much to infer [default: complete; for a store's graph, the store's mode]
    #[arg(long, value_name = "MODE", help_heading = "Reasoning")]
    reasoning: Option<ReasoningName>,
}

impl Mode {
    pub fn get(&self) -> Reasoning {
        self.or(Reasoning::Complete)
    }

    /// The mode that was asked for, or else this one.
    pub fn or(&self, default: Reasoning) -> Reasoning {
        self.reasoning.map_or(default, |name| match name {
            ReasoningName::None => Reasoning::None,
            ReasoningName::Rdfs => Reasoning::Rdfs,
            ReasoningName::Rl => Reasoning::Rl,
            ReasoningName::Hybrid => Reasoning::Hybrid,
            ReasoningName::Complete => Reasoning::Complete,
        })
    }
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum OnInconsistency {
    /// Stop, and explain the first clash
    Fail,
    /// Explain every clash, and go on with the consequences of the rules; the exit status is still 1
    Report,
}

#[derive(Clone, Copy, ValueEnum)]
enum EngineName {
    /// Joins, closures and bit matrices of our own
    Tuned,
    /// datafrog's variables and leapjoins: the same graph, more slowly
    Datafrog,
}

/// How to build the materialised graph.
#[derive(Args)]
pub struct GraphArguments {
    #[command(flatten)]
    pub mode: Mode,
    /// Also derive `x a owl:Thing`, `x owl:sameAs x` and `C rdfs:subClassOf C`
    #[arg(long, help_heading = "Reasoning")]
    tautologies: bool,
    /// What to do if the input contradicts itself
    #[arg(
        long,
        value_name = "ACTION",
        default_value = "fail",
        help_heading = "Reasoning"
    )]
    on_inconsistency: OnInconsistency,
    /// What evaluates the rules
    #[arg(long, default_value = "tuned", help_heading = "Reasoning")]
    engine: EngineName,
}

impl GraphArguments {
    pub fn options(&self, common: &Common) -> Options {
        let mut options = common.options(self.mode.get());
        (options.tautologies, options.report_inconsistency) = (
            self.tautologies,
            self.on_inconsistency == OnInconsistency::Report,
        );
        options.engine = match self.engine {
            EngineName::Tuned => Engine::Tuned,
            EngineName::Datafrog => Engine::Datafrog,
        };
        options
    }
}

/// A syntax for RDF output.
#[derive(Clone, Copy, ValueEnum)]
pub enum RdfFormat {
    /// N-Triples
    #[value(alias = "ntriples")]
    Nt,
    /// Turtle
    #[value(alias = "turtle")]
    Ttl,
    /// RDF/XML
    #[value(alias = "rdfxml", alias = "xml", alias = "owl")]
    Rdf,
    /// N-Quads
    #[value(alias = "nquads")]
    Nq,
    /// TriG
    Trig,
    /// JSON-LD
    #[value(alias = "json")]
    Jsonld,
}

impl From<RdfFormat> for Format {
    fn from(format: RdfFormat) -> Self {
        match format {
            RdfFormat::Nt => Self::NTriples,
            RdfFormat::Ttl => Self::Turtle,
            RdfFormat::Rdf => Self::RdfXml,
            RdfFormat::Nq => Self::NQuads,
            RdfFormat::Trig => Self::TriG,
            RdfFormat::Jsonld => Self::JsonLd,
        }
    }
}
