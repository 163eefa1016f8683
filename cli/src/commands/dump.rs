//! `minerva-rs dump`

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::Args;
use minerva_store::{Access, Store};

use crate::arguments::RdfFormat;
use crate::console::say;
use crate::exit::{Outcome, Status};
use crate::output::{Output, format_of};
use crate::session::start_store_threads;

#[derive(Args)]
pub struct Arguments {
    /// The store's folder
    #[arg(long, value_name = "DIR")]
    store: PathBuf,
    /// The syntax to write; named graphs need nq or trig [default: nq]
    #[arg(long)]
    format: Option<RdfFormat>,
    /// Write the result to this file, all or nothing; its extension picks the format
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Use this many threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Print only warnings, as this command does anyway
    #[arg(long)]
    quiet: bool,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let path = arguments.output.as_deref();
    let format = format_of(arguments.format, path, RdfFormat::Nq)?;
    start_store_threads((arguments.threads).and_then(|threads| NonZeroUsize::new(threads.into())))?;
    let mut output = Output::open(path)?;
    let snapshot = Store::open(&arguments.store, Access::Read)?.snapshot();
    snapshot.dump(&mut output, format.into())?;
    output.finish()?;
    for part in snapshot.left_out_of_dump() {
        say(format_args!("warning: a dump has no place for {part}"));
    }
    Ok(Status::Done)
}
