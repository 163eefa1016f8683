//! `minerva-rs materialize`

use std::io::Write;

use clap::Args;
use minerva_reasoner::{Format, Materialization};

use crate::arguments::{Common, GraphArguments, RdfFormat};
use crate::console::say;
use crate::exit::{Outcome, Status};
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
}

pub fn run(arguments: &Arguments) -> Outcome {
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
    finish(session, graph)
}

/// Ends a command that has used the materialised graph, with any clashes that it went on from.
pub fn finish(session: Session, graph: Materialization) -> Outcome {
    let graph = std::mem::ManuallyDrop::new(graph);
    let inconsistency = graph.inconsistency();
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
        graph.report(),
        inconsistency,
    )
}
