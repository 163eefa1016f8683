//! `minerva-rs materialize`

#[cfg(feature = "cluster")]
mod cluster;

use std::io::Write;
use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use minerva_reasoner::{Format, Inconsistency, Report};

use crate::arguments::{Common, GraphArguments, RdfFormat, seconds};
use crate::console::say;
use crate::exit::{Failure, Outcome, Status};
use crate::output::format_of;
use crate::session::Session;
use crate::show::proof;

const INCONSISTENT: &str =
    "# The input is inconsistent. These are the consequences of its rules only.\n";

#[derive(Args)]
pub struct Arguments {
    /// The syntax to write [default: nt]
    #[arg(long)]
    format: Option<RdfFormat>,
    /// Leave out the triples of the input
    #[arg(long)]
    inferred_only: bool,
    #[command(flatten)]
    common: Common,
    #[command(flatten)]
    graph: GraphArguments,
    /// Share the work among the processes of this file, one `host:port` a line, on a trusted
    /// network; needs a build with the feature `cluster`
    #[arg(
        long,
        value_name = "FILE",
        requires = "process",
        conflicts_with = "store",
        help_heading = "Cluster"
    )]
    hosts: Option<PathBuf>,
    /// Be this process of the hosts file, counted from 0
    #[arg(long, value_name = "N", requires = "hosts", help_heading = "Cluster")]
    process: Option<usize>,
    /// Give up on a process that has not joined, or has been silent, for this long [default: 30]
    #[arg(long, value_name = "SECONDS", requires = "hosts", value_parser = seconds, help_heading = "Cluster")]
    peer_timeout: Option<Duration>,
}

pub fn run(arguments: &Arguments) -> Outcome {
    #[cfg(feature = "cluster")]
    if let (Some(hosts), Some(process)) = (&arguments.hosts, arguments.process) {
        return cluster::run(arguments, hosts, process);
    }
    if arguments.hosts.is_some() {
        return Err(Failure::new(
            "--hosts needs the feature `cluster`, which this build lacks\n  \
             help: install minerva-rs with `cargo install --locked --path cli --features cluster`",
        ));
    }
    let common = &arguments.common;
    let format = format_of(arguments.format, common.output.as_deref(), RdfFormat::Nt)?.into();
    let mut session = Session::open(common)?;
    let options = session.graph_options(&arguments.graph);
    if let Some(graph) = session.stored_graph(&options) {
        session.write("write", |out| {
            Ok(if arguments.inferred_only {
                graph.write_inferred(out, format)
            } else {
                graph.write(out, format)
            }?)
        })?;
        return session.finish(Status::Done, &graph.report(), None);
    }
    let mut base = session.read()?;
    let graph = session.check(base.materialize(&options))?;
    session.write("write", |out| {
        if graph.inconsistency().is_some() && !matches!(format, Format::RdfXml | Format::JsonLd) {
            out.write_all(INCONSISTENT.as_bytes())?;
        }
        Ok(if arguments.inferred_only {
            graph.write_inferred(out, format)
        } else {
            graph.write(out, format)
        }?)
    })?;
    let graph = std::mem::ManuallyDrop::new(graph);
    conclude(session, graph.report(), graph.inconsistency())
}

/// Ends a command that has used the materialised graph, with any clashes that it went on from.
pub fn conclude(
    session: Session,
    report: &Report,
    inconsistency: Option<&Inconsistency>,
) -> Outcome {
    if let Some(inconsistency) = inconsistency {
        say(format_args!(
            "error: the input is inconsistent\n{}",
            proof::inconsistency(inconsistency)
        ));
    }
    session.finish(
        if inconsistency.is_some() {
            Status::No
        } else {
            Status::Done
        },
        report,
        inconsistency,
    )
}
