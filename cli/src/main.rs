//! The `minerva-rs` command line: arguments, progress and messages.

#![allow(
    rustdoc::broken_intra_doc_links,
    reason = "comments on arguments are their help"
)]

mod arguments;
mod commands;
mod console;
mod exit;
mod memory;
mod output;
mod scratch;
mod session;
mod show;

use std::process::ExitCode;

use clap::Parser;
use minerva_memory::Limit;
use minerva_rdf::ids;

use crate::exit::Failure;

const EXIT_STATUS: &str = "\
Exit status:
  0  done; standard error says so if completeness was not proved
  1  the answer is no: inconsistent, or not entailed
  2  bad usage or input
  3  undecided, or --require-complete was not met
  4  out of memory";

/// An OWL 2 reasoner that is fast on data and says whether its answers are complete.
#[derive(Parser)]
#[command(name = "minerva-rs", version, after_help = EXIT_STATUS, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
    /// Stop with status 4 past this much memory, such as 512M or 8G, or `none` [default: what the
    /// machine and the cgroup can spare]
    #[arg(long, global = true, value_name = "SIZE", display_order = 900)]
    memory_limit: Option<Limit>,
    /// Run out of ids at this many, for tests
    #[arg(long, global = true, hide = true)]
    id_limit: Option<u32>,
}

fn main() -> ExitCode {
    let cli = Cli::parse();
    memory::watch(cli.memory_limit.unwrap_or_default());
    cli.id_limit.into_iter().for_each(ids::lower_limit);
    ids::catch(|| cli.command.run())
        .unwrap_or_else(|error| Err(Failure::new(error)))
        .unwrap_or_else(Failure::report)
        .into()
}
