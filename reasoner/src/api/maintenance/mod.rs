//! What a store needs of the reasoner. It is not a stable API.
//!
//! A [`Plan`] holds an ontology's rules, ready to follow changes to the facts. Making one reads
//! only an [`Outline`] of the graph, so it costs what the ontology does, whatever the data's size.

mod calls;
mod layout;
mod outline;
mod parts;
mod plan;

use std::collections::BTreeMap;

use minerva_rdf::Table;
use minerva_rules::maintain::Relation;

pub use outline::Outline;
pub use parts::RuleFile;
pub use plan::{HIERARCHY_TABLES, Maintained, Materialized, Plan, Version};

/// A graph, by table.
pub type Relations = BTreeMap<Table, Relation>;
