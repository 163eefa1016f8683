//! One module for each command: its arguments, and a `run`.

mod bench;
mod bench_updates;
mod check;
mod classify;
mod dump;
mod entails;
mod exchange;
mod explain;
mod export;
mod generate;
mod load;
mod manual;
mod materialize;
mod query;
mod rules;
mod serve;
mod update;

use clap::Subcommand;

use crate::exit::Outcome;

#[derive(Subcommand)]
pub enum Command {
    /// Compute the hierarchies of classes and properties
    Classify(classify::Arguments),
    /// Write the input together with what it entails
    #[command(alias = "materialise")]
    Materialize(materialize::Arguments),
    /// Answer a SPARQL query, or list the members of a class, with all that is entailed
    Query(query::Arguments),
    /// Say whether the input is consistent
    Check(check::Arguments),
    /// Say whether the input entails a conclusion
    Entails(entails::Arguments),
    /// Show the axioms and facts behind a result
    Explain(explain::Arguments),
    /// Print the Horn rules that the ontology compiles to
    Rules(rules::Arguments),
    /// Add files to a store, which is made if there is none, and materialise it
    Load(load::Arguments),
    /// Change a store with SPARQL Update, and keep its inferences up to date
    Update(update::Arguments),
    /// Write what was asserted in a store, each triple in its graphs
    Dump(dump::Arguments),
    /// Answer SPARQL over HTTP, and show a page for browsing
    Serve(serve::Arguments),
    /// Move data into another ontology, by CONSTRUCT queries and reasoning
    Exchange(exchange::Arguments),
    /// Write the materialised knowledge base for a relational database
    Export(export::Arguments),
    /// Write a benchmark: its ontology, data, queries and correct answers
    Generate(generate::Arguments),
    /// Measure our reasoning modes, or other systems, on a benchmark
    Bench(bench::Arguments),
    /// Print the script that completes commands and flags in a shell
    Completions(manual::CompletionsArguments),
    /// Print the manual page
    Man(manual::ManArguments),
    /// Load once, then answer the queries of `bench`
    #[command(hide = true)]
    BenchSession(bench::SessionArguments),
}

impl Command {
    pub fn run(self) -> Outcome {
        match self {
            Self::Classify(arguments) => classify::run(&arguments),
            Self::Materialize(arguments) => materialize::run(&arguments),
            Self::Query(arguments) => query::run(&arguments),
            Self::Check(arguments) => check::run(&arguments),
            Self::Entails(arguments) => entails::run(&arguments),
            Self::Explain(arguments) => explain::run(&arguments),
            Self::Rules(arguments) => rules::run(&arguments),
            Self::Load(arguments) => load::run(&arguments),
            Self::Update(arguments) => update::run(&arguments),
            Self::Dump(arguments) => dump::run(&arguments),
            Self::Serve(arguments) => serve::run(&arguments),
            Self::Exchange(arguments) => exchange::run(&arguments),
            Self::Export(arguments) => export::run(&arguments),
            Self::Generate(arguments) => generate::run(&arguments),
            Self::Bench(arguments) => bench::run(&arguments),
            Self::Completions(arguments) => manual::completions(&arguments),
            Self::Man(arguments) => manual::man(&arguments),
            Self::BenchSession(arguments) => bench::run_session(&arguments),
        }
    }
}
