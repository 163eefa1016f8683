//! `minerva-rs query`

use std::io::Write;
use std::mem::ManuallyDrop;
use std::path::PathBuf;

use clap::{ArgGroup, Args, ValueEnum};
use minerva_rdf::{Dictionary, Graph, Prefixes, Triple, vocab};
use minerva_reasoner::{Focus, KnowledgeBase, Options};
use minerva_sparql::{Aliases, Footprint, Query, ResultsFormat, RunOptions, View};

use crate::arguments::{Common, GraphArguments, RdfFormat, request};
use crate::console::{inert, say};
use crate::exit::{Failure, Outcome, Status};
use crate::output::format_of;
use crate::session::Session;

#[derive(Clone, Copy, ValueEnum)]
enum ResultsName {
    /// Aligned columns, with prefixed names
    #[value(alias = "txt")]
    Table,
    Tsv,
    Csv,
    /// CSV in which no cell can run as a formula
    Spreadsheet,
    #[value(alias = "srj")]
    Json,
    #[value(alias = "srx")]
    Xml,
}

#[derive(Args)]
#[command(group = ArgGroup::new("question").required(true))]
pub struct Arguments {
    /// The query; it can use the prefixes of the input
    #[arg(short, long, value_name = "TEXT", group = "question")]
    query: Option<String>,
    /// The file that holds the query; `-` is standard input
    #[arg(long, value_name = "FILE", group = "question")]
    query_file: Option<PathBuf>,
    /// List the members of a class expression in Manchester syntax, such as 'Person and like min 3'
    #[arg(long, value_name = "EXPRESSION", group = "question")]
    class: Option<String>,
    /// Show how the query would be answered, with estimated sizes, in place of its results
    #[arg(long, conflicts_with = "class")]
    explain_plan: bool,
    /// How to write the results of SELECT and ASK [default: table]
    #[arg(long, value_name = "FORMAT")]
    results_format: Option<ResultsName>,
    /// How to write the triples of CONSTRUCT and DESCRIBE [default: nt]
    #[arg(long)]
    format: Option<RdfFormat>,
    #[command(flatten)]
    common: Common,
    #[command(flatten)]
    graph: GraphArguments,
}

impl Arguments {
    /// The extension of the output file has to suit only one of the two kinds of result.
    fn run_options(&self) -> Result<RunOptions, Failure> {
        let path = self.common.output.as_deref();
        let (results, triples) = match (
            format_of(self.results_format, path, ResultsName::Table),
            format_of(self.format, path, RdfFormat::Nt),
        ) {
            (Err(failure), Err(_)) => return Err(failure),
            (results, triples) => (
                results.unwrap_or(ResultsName::Table),
                triples.unwrap_or(RdfFormat::Nt),
            ),
        };
        let mut options = RunOptions::default();
        options.rdf_format = triples.into();
        options.results_format = match results {
            ResultsName::Table => ResultsFormat::Table,
            ResultsName::Tsv => ResultsFormat::Tsv,
            ResultsName::Csv => ResultsFormat::Csv,
            ResultsName::Spreadsheet => ResultsFormat::Spreadsheet,
            ResultsName::Json => ResultsFormat::Json,
            ResultsName::Xml => ResultsFormat::Xml,
        };
        Ok(options)
    }
}

pub fn run(arguments: &Arguments) -> Outcome {
    let common = &arguments.common;
    let mut run_options = arguments.run_options()?;
    let file = arguments.query_file.as_deref();
    if file.is_some_and(|file| file == "-" && common.inputs.paths.iter().any(|path| path == file)) {
        return Err(Failure::new(
            "standard input cannot hold both the query and the input",
        ));
    }
    let (source, text) = request(file, arguments.query.as_deref(), "the query")?;
    let parse = |prefixes: &Prefixes| {
        let query = Query::parse(&text, common.inputs.base.as_deref(), prefixes);
        query.map_err(|error| Failure::new(format_args!("{source}: {error}")))
    };
    let mut session = Session::open(common)?;
    let mut options = session.graph_options(&arguments.graph);
    if let Some(graph) = session
        .stored_graph(&options)
        .filter(|_| arguments.class.is_none())
    {
        let query = parse(graph.prefixes())?;
        run_options.prefixes = graph.prefixes().clone();
        session.write("query", |out| {
            answer(arguments, &query, &graph.view(), &run_options, out)
        })?;
        return session.finish(Status::Done, &graph.report(), None);
    }

    let mut base = session.read()?;
    run_options.prefixes = base.as_ref().dataset.prefixes.clone();
    if let Some(class) = &arguments.class {
        return list_members(session, &mut base, class, &options, &run_options);
    }
    let query = parse(&run_options.prefixes)?;
    if let Footprint::Only {
        classes,
        properties,
        ..
    } = query.footprint()
    {
        options.focus = Some(Focus::new(classes, properties));
    }
    let source = base.as_mut();
    let graph = ManuallyDrop::new(
        session.check(source.materialize(&options, minerva_pipeline::Aliases::Folded))?,
    );
    let dataset = &source.dataset;
    session.write("query", |out| {
        source.pool.install(|| {
            let (folded, groups) = (&graph.folded.graph, &graph.folded.groups);
            let aliases = Aliases::new(groups.iter().map(|group| group.iter().copied()));
            let mut view = View::new(&dataset.dictionary, &[&dataset.graph, &graph.inferred])
                .with_named_graphs(&dataset.named_graphs);
            if !groups.is_empty() {
                view = view.with_aliased_graph(folded, &aliases);
            }
            answer(arguments, &query, &view, &run_options, out)
        })
    })?;
    super::materialize::conclude(session, &graph.report, graph.inconsistency.as_ref())
}

/// Writes a query's results, or its plan.
fn answer(
    arguments: &Arguments,
    query: &Query,
    view: &View,
    options: &RunOptions,
    out: &mut dyn Write,
) -> Result<(), Failure> {
    if arguments.explain_plan {
        return Ok(out.write_all(inert(&minerva_sparql::explain_plan(query, view)).as_bytes())?);
    }
    for warning in minerva_sparql::run(query, view, options, out)?.warnings {
        say(format_args!("warning: {warning}"));
    }
    Ok(())
}

/// Writes the members of a class as the results of a query, so that every format serves for them.
fn list_members(
    mut session: Session,
    base: &mut KnowledgeBase,
    class: &str,
    options: &Options,
    run_options: &RunOptions,
) -> Outcome {
    let instances = session.check(base.instances(class, options))?;
    let mut dictionary = Dictionary::new();
    let members = instances
        .individuals
        .iter()
        .map(|individual| dictionary.intern(individual.as_ref().into()));
    let triples: Vec<Triple> = members
        .map(|subject| Triple {
            subject,
            predicate: vocab::rdf::TYPE,
            object: vocab::owl::THING,
        })
        .collect();
    let members = Graph::from_triples(triples, &dictionary);
    let query = Query::parse(
        "SELECT ?individual { ?individual a ?class }",
        None,
        &run_options.prefixes,
    )?;
    session.write("write", |out| {
        Ok(minerva_sparql::run(
            &query,
            &View::new(&dictionary, &[&members]),
            run_options,
            out,
        )
        .map(drop)?)
    })?;
    session.finish(Status::Done, &instances.report, None)
}
