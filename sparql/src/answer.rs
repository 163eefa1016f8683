//! Answering a query: as text, as terms, or with its plan.

use std::io::Write;

use minerva_rdf::Triple;
use oxrdf::{NamedOrBlankNode, Term};

use crate::eval::{Halt, Machine};
use crate::plan::{SelectPlan, explain};
use crate::results::{RowWriter, write_boolean, write_graph};
use crate::terms::{Terms, UNBOUND};
use crate::{Query, QueryError, QueryForm, RunOptions, Summary, View};

/// Answers a query of any form, and writes the answer. `out` needs no buffer of its own.
///
/// Rows are written as they are found, so after an error `out` may hold the start of an answer.
pub fn run(
    query: &Query,
    view: &View<'_>,
    options: &RunOptions,
    out: &mut dyn Write,
) -> Result<Summary, QueryError> {
    let mut prefixes = options.prefixes.clone();
    for prefix in &query.declared {
        query
            .prefixes
            .get(prefix)
            .into_iter()
            .for_each(|namespace| prefixes.insert(prefix, namespace));
    }
    query.program.with_plan(
        view,
        Terms::new(view.dictionary),
        options,
        |machine, plan| {
            let failed = |error| machine.budget.fail(error);
            let rows = match query.form() {
                QueryForm::Select => {
                    let mut writer =
                        RowWriter::new(out, options.results_format, query.variables(), &prefixes)
                            .map_err(failed)?;
                    let mut rows = 0;
                    machine.select(plan, UNBOUND, &mut |columns| {
                        rows += 1;
                        machine.budget.answer(rows)?;
                        let is_wanted = || machine.budget.hold(0).is_ok();
                        writer
                            .row(columns, machine.terms, is_wanted)
                            .map_err(failed)
                    })?;
                    machine.budget.verify()?;
                    machine
                        .budget
                        .warnings
                        .borrow_mut()
                        .extend(writer.warning());
                    writer.finish().map_err(failed)?;
                    rows
                }
                QueryForm::Ask => {
                    let answer = has_solution(machine, plan)?;
                    write_boolean(out, options.results_format, answer).map_err(failed)?;
                    u64::from(answer)
                }
                QueryForm::Construct | QueryForm::Describe => {
                    let triples = graph(query, machine, plan)?;
                    let rows = triples.len() as u64;
                    write_graph(out, options.rdf_format, triples, machine.terms, &prefixes)
                        .map_err(failed)?;
                    rows
                }
            };
            let warnings = machine.budget.warnings.take();
            Ok(Summary { rows, warnings })
        },
    )
}

/// The rows of a `SELECT`, with a term or nothing for each of [`Query::variables`].
pub fn select(
    query: &Query,
    view: &View<'_>,
    options: &RunOptions,
) -> Result<Vec<Vec<Option<Term>>>, QueryError> {
    require(query.form() == QueryForm::Select, "SELECT")?;
    query.program.with_plan(
        view,
        Terms::with_unique_blank_nodes(view.dictionary),
        options,
        |machine, plan| {
            let mut rows = Vec::new();
            machine.select(plan, UNBOUND, &mut |columns| {
                rows.push(
                    columns
                        .iter()
                        .map(|&id| (id != UNBOUND).then(|| machine.terms.term(id)))
                        .collect(),
                );
                machine.budget.answer(rows.len() as u64)
            })?;
            Ok(rows)
        },
    )
}

/// Whether the pattern of a query, usually an `ASK`, has a solution.
pub fn ask(query: &Query, view: &View<'_>, options: &RunOptions) -> Result<bool, QueryError> {
    query
        .program
        .with_plan(view, Terms::new(view.dictionary), options, has_solution)
}

/// The triples of a `CONSTRUCT` or a `DESCRIBE`, each once.
///
/// New blank nodes differ from those of every other call, so answers can be merged.
pub fn construct(
    query: &Query,
    view: &View<'_>,
    options: &RunOptions,
) -> Result<Vec<oxrdf::Triple>, QueryError> {
    require(
        matches!(query.form(), QueryForm::Construct | QueryForm::Describe),
        "CONSTRUCT or DESCRIBE",
    )?;
    query.program.with_plan(
        view,
        Terms::with_unique_blank_nodes(view.dictionary),
        options,
        |machine, plan| {
            let triples = graph(query, machine, plan)?.into_iter();
            Ok(triples
                .filter_map(|triple| owned(machine.terms, triple))
                .collect())
        },
    )
}

/// The plan that the query would run with: its steps in order, each with the rows expected after it.
pub fn explain_plan(query: &Query, view: &View<'_>) -> String {
    let (terms, options) = (Terms::new(view.dictionary), RunOptions::default());
    let text = query
        .program
        .with_plan(view, terms, &options, |machine, plan| {
            Ok(explain(machine, plan, &query.prefixes))
        });
    text.unwrap_or_else(|error| error.to_string())
}

fn require(holds: bool, form: &str) -> Result<(), QueryError> {
    if holds {
        Ok(())
    } else {
        Err(QueryError::Invalid(format!(
            "a {form} query is needed here"
        )))
    }
}

fn has_solution<'a>(machine: &Machine<'a>, plan: &SelectPlan<'a>) -> Result<bool, Halt> {
    let mut found = false;
    machine.select(plan, UNBOUND, &mut |_| {
        found = true;
        Err(Halt::Enough)
    })?;
    machine.budget.verify().map(|()| found)
}

fn graph<'a>(
    query: &Query,
    machine: &Machine<'a>,
    plan: &SelectPlan<'a>,
) -> Result<Vec<Triple>, Halt> {
    let triples = match query.form() {
        QueryForm::Describe => machine.describe(plan)?,
        _ => machine.construct(plan, &query.template)?,
    };
    machine.budget.verify().map(|()| triples)
}

/// The triple as terms, if it is RDF.
pub(crate) fn owned(terms: &Terms<'_>, triple: Triple) -> Option<oxrdf::Triple> {
    let subject = NamedOrBlankNode::try_from(terms.term(triple.subject)).ok()?;
    let predicate = terms.term(triple.predicate).try_into().ok()?;
    Some(oxrdf::Triple {
        subject,
        predicate,
        object: terms.term(triple.object),
    })
}
