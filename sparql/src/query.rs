//! A parsed query.

use std::fmt;

use minerva_rdf::Prefixes;
use oxrdf::{NamedNode, Variable};
use spargebra::SparqlParser;
use spargebra::algebra::QueryDataset;

use crate::algebra::{Lowering, Program, Slot};
use crate::{Footprint, QueryError, syntax};

/// The four forms of query.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum QueryForm {
    /// `SELECT`, which gives rows.
    Select,
    /// `ASK`, which gives yes or no.
    Ask,
    /// `CONSTRUCT`, which gives a graph.
    Construct,
    /// `DESCRIBE`, which gives a graph.
    Describe,
}

/// A SPARQL 1.1 query. It belongs to no data, and can run on many views and threads.
#[derive(Clone)]
pub struct Query {
    pub(crate) program: Program,
    /// The triples of a `CONSTRUCT`.
    pub(crate) template: Vec<[Slot; 3]>,
    /// Those that it was parsed with, and its own.
    pub(crate) prefixes: Prefixes,
    /// The prefixes that it declares itself.
    pub(crate) declared: Vec<String>,
    form: QueryForm,
    variables: Vec<Variable>,
    footprint: Footprint,
}

impl Query {
    /// Parses a query, in which `prefixes` can be used without being declared.
    ///
    /// It also refuses what could never run: `SERVICE` without `SILENT`, and unknown functions.
    pub fn parse(text: &str, base: Option<&str>, prefixes: &Prefixes) -> Result<Self, QueryError> {
        syntax::parse(
            text,
            base,
            prefixes,
            SparqlParser::parse_query,
            |algebra, declared| {
                use spargebra::Query::{Ask, Construct, Describe, Select};
                let (form, triples) = match &algebra {
                    Select { .. } => (QueryForm::Select, &[][..]),
                    Ask { .. } => (QueryForm::Ask, &[][..]),
                    Construct { template, .. } => (QueryForm::Construct, &template[..]),
                    Describe { .. } => (QueryForm::Describe, &[][..]),
                };
                let (Select {
                    pattern,
                    dataset,
                    base_iri,
                }
                | Ask {
                    pattern,
                    dataset,
                    base_iri,
                }
                | Construct {
                    pattern,
                    dataset,
                    base_iri,
                    ..
                }
                | Describe {
                    pattern,
                    dataset,
                    base_iri,
                }) = &algebra;
                let mut lowering = Lowering::new();
                let (mut select, mut variables) = lowering.select(pattern)?;
                if let Some(order) = syntax::star_order(text).filter(|_| form == QueryForm::Select)
                {
                    // The parser sorts them by name, but people expect the order in which they wrote them.
                    let mut columns: Vec<_> = variables.into_iter().zip(select.columns).collect();
                    columns.sort_by_key(|(variable, _)| order.get(variable.as_str()));
                    (variables, select.columns) = columns.into_iter().unzip();
                }
                let template = triples.iter().cloned().map(|triple| {
                    [triple.subject, triple.predicate.into(), triple.object]
                        .map(|term| lowering.slot(term, &select))
                });
                let template = template.collect();
                let mut prefixes = prefixes.clone();
                for (prefix, namespace) in declared
                    .iter()
                    .filter(|(_, iri)| NamedNode::new(*iri).is_ok())
                {
                    prefixes.insert(*prefix, *namespace);
                }
                Ok(Self {
                    program: lowering.finish(select, base_iri.clone(), dataset.clone()),
                    template,
                    prefixes,
                    declared: declared
                        .iter()
                        .map(|(prefix, _)| (*prefix).to_owned())
                        .collect(),
                    form,
                    variables: if form == QueryForm::Select {
                        variables
                    } else {
                        Vec::new()
                    },
                    footprint: if form == QueryForm::Describe {
                        Footprint::Everything
                    } else {
                        Footprint::of(pattern)
                    },
                })
            },
        )
    }

    /// Which of the four forms it has.
    pub fn form(&self) -> QueryForm {
        self.form
    }

    /// The columns of a `SELECT`. The other forms have none.
    pub fn variables(&self) -> &[Variable] {
        &self.variables
    }

    /// What the query can read, so that only that needs to be derived.
    pub fn footprint(&self) -> Footprint {
        self.footprint.clone()
    }

    /// Replaces its `FROM` and `FROM NAMED` clauses, as the SPARQL protocol's parameters do.
    #[must_use]
    pub fn with_dataset(mut self, default: Vec<NamedNode>, named: Vec<NamedNode>) -> Self {
        self.program.header.dataset = Some(QueryDataset {
            default,
            named: Some(named),
        });
        self
    }
}

impl fmt::Debug for Query {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Query")
            .field("form", &self.form)
            .field("variables", &self.variables)
            .finish_non_exhaustive()
    }
}
