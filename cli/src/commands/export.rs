//! `minerva-rs export`

use std::io::Write;

use clap::{Args, Subcommand, ValueEnum};
use minerva_pipeline::{Aliases, Source};
use minerva_rdf::{Graph, Prefixes};
use minerva_reasoner::{Completeness, Doubt, DoubtKind, Report};
use minerva_sql::{Dialect, Export, Form, Knowledge, Options, Prefix, SchemaName};

use crate::arguments::{Common, GraphArguments};
use crate::console::say;
use crate::exit::{Failure, Outcome, Status};
use crate::session::Session;
use crate::show::{count, counted, proof};

/// A doubt names this many of the views that lack facts.
const EXAMPLES: usize = 5;

#[derive(Args)]
pub struct Arguments {
    #[command(subcommand)]
    target: Target,
}

#[derive(Subcommand)]
enum Target {
    /// Write a script that makes a table for each class and property, in PostgreSQL or SQLite
    #[command(
        after_help = "Load it with `psql DATABASE -f FILE` or `sqlite3 DATABASE < FILE`. The \
        table minerva_catalog lists the tables, and minerva_terms says what their ids stand for."
    )]
    Sql(SqlArguments),
}

#[derive(Clone, Copy, ValueEnum)]
enum DialectName {
    #[value(alias = "postgres", alias = "pg")]
    Postgresql,
    #[value(alias = "sqlite3")]
    Sqlite,
}

#[derive(Clone, Copy, ValueEnum)]
enum FormName {
    /// Tables of the asserted and the inferred facts
    #[value(alias = "materialised", alias = "minerva")]
    Materialized,
    /// Tables of the asserted facts, and views that follow the inferred hierarchies
    #[value(alias = "views")]
    Dldb,
}

#[derive(Args)]
#[command(mut_arg("output", crate::arguments::plain_output))]
struct SqlArguments {
    /// The database that the script is for
    #[arg(long, default_value = "postgresql", ignore_case = true)]
    dialect: DialectName,
    /// What the tables hold
    #[arg(long, default_value = "materialized", ignore_case = true)]
    form: FormName,
    /// Put the tables in this schema of PostgreSQL, which is made if it is missing
    #[arg(long, value_name = "NAME")]
    schema: Option<SchemaName>,
    /// Start the name of every table with this, such as `kb_`
    #[arg(long, value_name = "TEXT")]
    table_prefix: Option<Prefix>,
    #[command(flatten)]
    common: Common,
    #[command(flatten)]
    graph: GraphArguments,
}

impl SqlArguments {
    fn options(&self) -> Result<Options, Failure> {
        if let Some(path) = &self.common.output
            && let Some(extension) = path.extension()
            && ["db", "sqlite", "sqlite3"]
                .iter()
                .any(|known| extension.eq_ignore_ascii_case(known))
        {
            return Err(Failure::new(format_args!(
                "{}: the output is a script, not a database\n  \
                 help: pipe it in: minerva-rs export sql INPUT… --dialect sqlite | sqlite3 DATABASE",
                path.display()
            )));
        }
        let dialect = match (self.dialect, self.schema.clone()) {
            (DialectName::Postgresql, schema) => Dialect::PostgreSql { schema },
            (DialectName::Sqlite, None) => Dialect::Sqlite,
            (DialectName::Sqlite, Some(_)) => {
                return Err(Failure::new(
                    "SQLite has no schemas\n  help: --table-prefix keeps the tables apart from others",
                ));
            }
        };
        let form = match self.form {
            FormName::Materialized => Form::Materialized,
            FormName::Dldb => Form::Dldb,
        };
        let prefix = self.table_prefix.clone().unwrap_or_default();
        Ok(Options {
            dialect,
            form,
            prefix,
        })
    }
}

pub fn run(arguments: &Arguments) -> Outcome {
    let Target::Sql(arguments) = &arguments.target;
    let sql = arguments.options()?;
    let mut session = Session::open(&arguments.common)?;
    let options = session.graph_options(&arguments.graph);
    let mut base = session.read()?;
    if let Some(stored) = session.stored_graph(&options) {
        let report = write(
            &mut session,
            base.as_ref(),
            &stored.inferred_graph(),
            stored.report(),
            &sql,
        )?;
        return session.finish(Status::Done, &report, None);
    }
    let source = base.as_mut();
    let graph = std::mem::ManuallyDrop::new(
        session.check(source.materialize(&options, Aliases::Expanded))?,
    );
    let report = write(
        &mut session,
        source,
        &graph.inferred,
        graph.report.clone(),
        &sql,
    )?;
    let Some(inconsistency) = &graph.inconsistency else {
        return session.finish(Status::Done, &report, None);
    };
    say(format_args!(
        "error: the input is inconsistent\n{}",
        proof::inconsistency(inconsistency)
    ));
    session.finish(Status::No, &report, Some(inconsistency))
}

/// Writes the script, and returns the report on what it holds.
fn write(
    session: &mut Session,
    source: &Source,
    inferred: &Graph,
    mut report: Report,
    options: &Options,
) -> Result<Report, Failure> {
    let (classes, properties) = source.signature();
    let dataset = &source.dataset;
    let knowledge = Knowledge {
        dataset,
        inferred,
        classes,
        properties,
    };
    session.write("write", |out| {
        let export = Export::new(&knowledge, options);
        if let Some(doubt) = doubt_of_views(&export, &dataset.prefixes) {
            let doubts = [report.completeness.doubts(), &[doubt]].concat();
            report.completeness = Completeness::NotProved(doubts);
        }
        let is_clash = |doubt: &Doubt| doubt.kind == DoubtKind::Inconsistent;
        let verdict = match report.completeness.doubts() {
            [] => "proved complete",
            doubts if doubts.iter().any(is_clash) => "the input is inconsistent",
            _ if !report.completeness.is_sound() => "not proved sound or complete",
            _ => "sound, but not proved complete",
        };
        writeln!(out, "-- Written by minerva-rs: {verdict}.")?;
        Ok(export.write(out)?)
    })?;
    Ok(report)
}

fn doubt_of_views(export: &Export, prefixes: &Prefixes) -> Option<Doubt> {
    let mut gaps: Vec<(&str, usize)> = export.gaps().collect();
    gaps.sort_by_key(|(_, missing)| std::cmp::Reverse(*missing));
    let total: usize = gaps.iter().map(|(_, missing)| missing).sum();
    let examples: Vec<String> = gaps
        .iter()
        .take(EXAMPLES)
        .map(|(iri, missing)| format!("{} of {}", count(*missing), prefixes.compact(iri)))
        .collect();
    let message = format!(
        "the views follow only the hierarchies and inverses, and lack {}: {}{}",
        counted(total, "entailed fact"),
        examples.join(", "),
        if gaps.len() > EXAMPLES { ", …" } else { "" }
    );
    (total > 0).then(|| minerva_pipeline::doubt(DoubtKind::Mode, message))
}
