//! The `minerva-rs` command line: arguments, progress and messages.

mod arguments;
mod commands;
mod console;
mod exit;
mod output;
mod session;
mod show;

use std::process::ExitCode;

use clap::Parser;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const EXIT_STATUS: &str = "\
Exit status:
  0  done; standard error says so if completeness was not proved
  1  the answer is no: inconsistent, or not entailed
  2  bad usage or input
  3  undecided, or --require-complete was not met";

/// An OWL 2 reasoner that is fast on data and says whether its answers are complete.
#[derive(Parser)]
#[command(name = "minerva-rs", version, after_help = EXIT_STATUS, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
}

fn main() -> ExitCode {
    Cli::parse()
        .command
        .run()
        .unwrap_or_else(exit::Failure::report)
        .into()
}
