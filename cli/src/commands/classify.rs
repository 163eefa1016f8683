//! `minerva-rs classify`

use clap::{Args, ValueEnum};
use minerva_reasoner::Format;

use crate::arguments::{Common, Mode};
use crate::console::say;
use crate::exit::{Outcome, Status};
use crate::output::format_of;
use crate::session::Session;
use crate::show::{count, hierarchy};

/// This many unsatisfiable names are listed on standard error.
const EXAMPLES: usize = 10;

#[derive(Clone, Copy, ValueEnum)]
enum HierarchyFormat {
    /// An indented tree, with labels
    #[value(alias = "txt")]
    Tree,
    /// N-Triples
    #[value(alias = "ntriples")]
    Nt,
    /// Turtle
    #[value(alias = "turtle")]
    Ttl,
    /// RDF/XML
    #[value(alias = "rdfxml", alias = "xml", alias = "owl")]
    Rdf,
    /// JSON-LD
    #[value(alias = "json")]
    Jsonld,
    /// OWL's functional syntax
    Ofn,
    /// Graphviz
    #[value(alias = "gv")]
    Dot,
}

#[derive(Args)]
pub struct Arguments {
    /// How to write the hierarchies [default: tree]
    #[arg(long)]
    format: Option<HierarchyFormat>,
    /// Leave out what the input states
    #[arg(long)]
    inferred_only: bool,
    /// Exit with status 1 if a class or a property can have no members
    #[arg(long)]
    fail_on_unsatisfiable: bool,
    #[command(flatten)]
    common: Common,
    #[command(flatten)]
    mode: Mode,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let Arguments {
        common,
        inferred_only,
        ..
    } = arguments;
    let format = format_of(
        arguments.format,
        common.output.as_deref(),
        HierarchyFormat::Tree,
    )?;
    let (mut session, base) = Session::start(common)?;
    let all = session.check(base.classify(&common.options(arguments.mode.get())))?;
    let prefixes = &base.as_ref().dataset.prefixes;
    session.write("write", |out| {
        let mut rdf = |format| {
            base.as_ref()
                .pool
                .install(|| hierarchy::rdf(out, &all, *inferred_only, prefixes, format))
        };
        Ok(match format {
            HierarchyFormat::Nt => rdf(Format::NTriples),
            HierarchyFormat::Ttl => rdf(Format::Turtle),
            HierarchyFormat::Rdf => rdf(Format::RdfXml),
            HierarchyFormat::Jsonld => rdf(Format::JsonLd),
            HierarchyFormat::Tree if *inferred_only => hierarchy::inferences(out, &all),
            HierarchyFormat::Tree => hierarchy::tree(out, &all),
            HierarchyFormat::Ofn => hierarchy::functional(out, &all, *inferred_only, prefixes),
            HierarchyFormat::Dot => hierarchy::dot(out, &all, *inferred_only),
        }?)
    })?;

    let hierarchies = [&all.classes, &all.object_properties, &all.data_properties];
    let unsatisfiable: Vec<_> = hierarchies
        .into_iter()
        .flat_map(|hierarchy| &hierarchy.unsatisfiable)
        .collect();
    if !unsatisfiable.is_empty() {
        let names: Vec<String> = unsatisfiable
            .iter()
            .take(EXAMPLES)
            .map(|entity| entity.name())
            .collect();
        let more = unsatisfiable
            .len()
            .checked_sub(EXAMPLES + 1)
            .map(|more| format!(" and {} more", count(more + 1)));
        let level = if arguments.fail_on_unsatisfiable {
            "error"
        } else {
            "warning"
        };
        say(format_args!(
            "{level}: unsatisfiable: {}{}\n  help: `minerva-rs explain` shows why",
            names.join(", "),
            more.unwrap_or_default()
        ));
    }
    let fails = arguments.fail_on_unsatisfiable && !unsatisfiable.is_empty();
    let status = session.finish(Status::Done, &all.report, None)?;
    Ok(if fails { Status::No } else { status })
}
