//! Keeping a materialised graph up to date, for a store.
//!
//! A [`Plan`] holds an ontology's rules, ready to follow changes to the facts. Making one reads
//! only a [`Skeleton`] of the graph, so it costs what the ontology does, whatever the data's size.

mod canonical;
mod layout;
mod plan;
mod skeleton;

use std::collections::BTreeMap;

use minerva_rdf::Table;
use minerva_rules::maintain::Relation;

pub use plan::{HIERARCHY_TABLES, Maintained, Plan, Planned, Version};
pub use skeleton::Skeleton;

/// A graph, by table.
pub type Relations = BTreeMap<Table, Relation>;
