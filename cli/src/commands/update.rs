//! `minerva-rs update`

use std::mem::ManuallyDrop;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{ArgGroup, Args};
use minerva_sparql::{Update, UpdateOptions};
use minerva_store::Access;

use crate::arguments::request;
use crate::console::say;
use crate::exit::{Failure, Outcome, Status};
use crate::session::{open_store, start_store_threads};
use crate::show::{change, report};

#[derive(Args)]
#[command(group = ArgGroup::new("request").required(true))]
pub struct Arguments {
    /// The store's folder
    #[arg(long, value_name = "DIR")]
    store: PathBuf,
    /// The update; it can use the prefixes of the loaded files
    #[arg(short, long, value_name = "TEXT", group = "request")]
    update: Option<String>,
    /// The file that holds the update; `-` is standard input
    #[arg(long, value_name = "FILE", group = "request")]
    update_file: Option<PathBuf>,
    /// Resolve relative IRIs against this one
    #[arg(long, value_name = "IRI")]
    base: Option<String>,
    /// Use this many threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Exit with status 3 unless the changed store is proved complete
    #[arg(long)]
    require_complete: bool,
    /// Print no summary; doubts are still printed
    #[arg(long)]
    quiet: bool,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let (source, text) = request(
        arguments.update_file.as_deref(),
        arguments.update.as_deref(),
        "the update",
    )?;
    start_store_threads(
        arguments
            .threads
            .and_then(|threads| NonZeroUsize::new(threads.into())),
    )?;
    let store = ManuallyDrop::new(open_store(&arguments.store, Access::Write)?);
    let update = Update::parse(
        &text,
        arguments.base.as_deref(),
        store.snapshot().prefixes(),
    );
    let update = update.map_err(|error| Failure::new(format_args!("{source}: {error}")))?;
    let change = store.update(&update, &UpdateOptions::default())?;

    for warning in change.warnings() {
        say(format_args!("warning: {warning}"));
    }
    let completeness = store.snapshot().report().completeness;
    if !arguments.quiet {
        say(change::summary(&change));
    }
    if !arguments.quiet || !completeness.is_proved() {
        say(report::completeness(&completeness));
    }
    let is_unmet = arguments.require_complete && !completeness.is_proved();
    Ok(if is_unmet {
        Status::Undecided
    } else {
        Status::Done
    })
}
