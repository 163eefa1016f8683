//! `minerva-rs update`

use std::mem::ManuallyDrop;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use clap::{ArgGroup, Args};
use minerva_sparql::{Update, UpdateOptions};
use minerva_store::Access;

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
    let (source, text) = match &arguments.update_file {
        Some(path) if path == Path::new("-") => (
            "standard input".to_owned(),
            std::io::read_to_string(std::io::stdin()),
        ),
        Some(path) => (path.display().to_string(), std::fs::read_to_string(path)),
        None => (
            "the update".to_owned(),
            Ok(arguments.update.clone().unwrap_or_default()),
        ),
    };
    let text = text.map_err(|error| Failure::new(format_args!("{source}: {error}")))?;
    start_store_threads(
        arguments
            .threads
            .and_then(|threads| NonZeroUsize::new(threads.into())),
    )?;
    let store = ManuallyDrop::new(open_store(&arguments.store, Access::Write)?);
    let update = Update::parse(
        text.trim_start_matches('\u{feff}'),
        arguments.base.as_deref(),
        store.snapshot().prefixes(),
    );
    let update = update.map_err(|error| Failure::new(format_args!("{source}: {error}")))?;
    let change = store.update(&update, &UpdateOptions::default())?;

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
