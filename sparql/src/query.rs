//! A parsed query.

use minerva_rdf::Prefixes;
use spargebra::SparqlParser;

use crate::{Footprint, QueryError, syntax};

/// A SPARQL 1.1 query.
#[derive(Clone, Debug)]
pub struct Query {
    pub(crate) algebra: spargebra::Query,
    footprint: Footprint,
}

impl Query {
    /// Parses a query, in which `prefixes` can be used without being declared.
    pub fn parse(text: &str, base: Option<&str>, prefixes: &Prefixes) -> Result<Self, QueryError> {
        syntax::parse(
            text,
            base,
            prefixes,
            SparqlParser::parse_query,
            |algebra, _| {
                use spargebra::Query::{Ask, Construct, Describe, Select};
                let footprint = match &algebra {
                    Select { pattern, .. } | Construct { pattern, .. } | Ask { pattern, .. } => {
                        Footprint::of(pattern)
                    }
                    Describe { .. } => Footprint::Everything,
                };
                Ok(Self { algebra, footprint })
            },
        )
    }

    /// What the query can read.
    pub fn footprint(&self) -> Footprint {
        self.footprint.clone()
    }
}
