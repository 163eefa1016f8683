//! Answering a query, with spareval's operators over our ids.

use std::convert::Infallible;
use std::io::Write;

use minerva_rdf::{TermId, Triple};
use oxrdf::Term;
use spareval::{InternalQuad, QueryEvaluator, QueryResults, QueryableDataset};

use crate::results::{RowWriter, write_boolean, write_graph};
use crate::terms::{Terms, UNBOUND};
use crate::view::Order;
use crate::{Query, QueryError, RunOptions, Summary, View};

struct Adapter<'a>(&'a View<'a>, &'a Terms<'a>);

impl<'a> QueryableDataset<'a> for Adapter<'a> {
    type InternalTerm = TermId;
    type Error = Infallible;

    fn internal_quads_for_pattern(
        &self,
        s: Option<&TermId>,
        p: Option<&TermId>,
        o: Option<&TermId>,
        graph: Option<Option<&TermId>>,
    ) -> impl Iterator<Item = Result<InternalQuad<TermId>, Infallible>> + use<'a> {
        let named = self
            .0
            .named
            .iter()
            .map(|(name, index)| (Some(*name), index));
        let (mut quads, mut keys, mut values) = (Vec::new(), Vec::new(), Vec::new());
        for (graph_name, index) in named.chain([(None, &self.0.default)]) {
            if !graph.map_or(graph_name.is_some(), |wanted| wanted.copied() == graph_name) {
                continue;
            }
            for predicate in p.map_or_else(|| index.properties(), |p| vec![*p]) {
                let backwards = s.is_none() && o.is_some();
                let relation = index.property(
                    predicate,
                    if backwards {
                        Order::ByObject
                    } else {
                        Order::BySubject
                    },
                );
                match s.or(o) {
                    Some(key) => keys = vec![*key],
                    None => relation.keys(&mut keys),
                }
                for &key in &keys {
                    relation.values(key, &mut values);
                    for &value in &values {
                        let (subject, object) = if backwards {
                            (value, key)
                        } else {
                            (key, value)
                        };
                        if o.is_none_or(|o| *o == object) {
                            quads.push(Ok(InternalQuad {
                                subject,
                                predicate,
                                object,
                                graph_name,
                            }));
                        }
                    }
                }
            }
        }
        quads.into_iter()
    }

    fn internalize_term(&self, term: Term) -> Result<TermId, Infallible> {
        Ok(self.1.id(term.as_ref()))
    }

    fn externalize_term(&self, id: TermId) -> Result<Term, Infallible> {
        Ok(self.1.term(id))
    }
}

/// Answers a query and writes the answer.
pub fn run(
    query: &Query,
    view: &View<'_>,
    options: &RunOptions,
    out: &mut dyn Write,
) -> Result<Summary, QueryError> {
    let terms = Terms::new(view.dictionary);
    let failed = |error: spareval::QueryEvaluationError| QueryError::Unsupported(error.to_string());
    let mut rows = 0;
    match QueryEvaluator::new()
        .prepare(&query.algebra)
        .execute(Adapter(view, &terms))
        .map_err(failed)?
    {
        QueryResults::Boolean(answer) => {
            rows = u64::from(answer);
            write_boolean(out, options.results_format, answer)?;
        }
        QueryResults::Solutions(solutions) => {
            let variables = solutions.variables().to_vec();
            let mut writer =
                RowWriter::new(out, options.results_format, &variables, &options.prefixes)?;
            for solution in solutions {
                let id = |term: &Option<Term>| {
                    term.as_ref()
                        .map_or(UNBOUND, |term| terms.id(term.as_ref()))
                };
                writer.row(
                    &Vec::from_iter(solution.map_err(failed)?.values().iter().map(id)),
                    &terms,
                )?;
                rows += 1;
            }
            writer.finish()?;
        }
        QueryResults::Graph(found) => {
            let mut triples = Vec::new();
            for triple in found {
                let triple = triple.map_err(failed)?;
                triples.push(Triple {
                    subject: terms.id(triple.subject.as_ref().into()),
                    predicate: terms.id(triple.predicate.as_ref().into()),
                    object: terms.id(triple.object.as_ref()),
                });
            }
            rows = triples.len() as u64;
            write_graph(out, options.rdf_format, triples, &terms, &options.prefixes)?;
        }
    }
    Ok(Summary { rows })
}
