//! A parsed query.

use std::fmt;

use minerva_rdf::Prefixes;
use oxrdf::{NamedNode, Variable};
use spargebra::algebra::QueryDataset;

use crate::Cancellation;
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
        Self::parse_until(text, base, prefixes, &Cancellation::default())
    }

    /// As [`parse`](Self::parse), which a switch can stop. Long prefixes let a short text take much memory.
    pub fn parse_until(
        text: &str,
        base: Option<&str>,
        prefixes: &Prefixes,
        cancellation: &Cancellation,
    ) -> Result<Self, QueryError> {
        syntax::parse(text, base, prefixes, cancellation, |parser| {
            let (tree, mut lowering) = (
                parser.query()?,
                Lowering::new(std::mem::take(&mut parser.triple_terms)),
            );
            let (mut select, mut variables) = lowering.select(&tree.pattern)?;
            if tree.is_star {
                // They are numbered by name, but people expect the order in which they wrote them.
                let mut columns: Vec<_> = variables.into_iter().zip(select.columns).collect();
                columns.sort_by_key(|(variable, _)| parser.first_mentions.get(variable.as_str()));
                (variables, select.columns) = columns.into_iter().unzip();
            }
            if tree.form != QueryForm::Select {
                variables.clear();
            }
            let template = tree
                .template
                .into_iter()
                .map(|triple| lowering.slots(triple, &select));
            let (template, mut prefixes) = (template.collect(), prefixes.clone());
            for (prefix, namespace) in &parser.declared {
                prefixes.insert(*prefix, namespace);
            }
            Ok(Self {
                program: lowering.finish(select, parser.base.clone(), tree.dataset),
                template,
                prefixes,
                declared: parser
                    .declared
                    .iter()
                    .map(|(prefix, _)| (*prefix).to_owned())
                    .collect(),
                form: tree.form,
                variables,
                footprint: match tree.form {
                    QueryForm::Describe => Footprint::Everything,
                    _ => Footprint::of(&tree.pattern),
                },
            })
        })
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
