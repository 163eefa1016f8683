//! The OWL 2 datatype map as values and sets of values, for minerva-rs.
//!
//! A [`Value`] is what a literal denotes, and a [`ValueSet`] is what a data range denotes.
//! [`builtins`] has SWRL's comparisons and functions, and [`xpath`] has
//! what SPARQL computes with.
//!
//! This crate is a part of minerva-rs, and not a stable interface.
//!
//! ```
//! use minerva_datatypes::{Value, ValueSet};
//!
//! let xsd = |name: &str| format!("http://www.w3.org/2001/XMLSchema#{name}");
//! let limit = Value::parse("2.5", &xsd("decimal"), None)?;
//! let small = ValueSet::restriction(&xsd("unsignedByte"), &[(&xsd("maxInclusive"), limit)])?;
//!
//! assert_eq!(small.size_up_to(100), 3);
//! assert!(small.contains(&Value::parse("2.0", &xsd("decimal"), None)?));
//! assert!(!small.contains(&Value::parse("2.0", &xsd("double"), None)?));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod automata;
pub mod builtins;
mod datatype;
mod set;
mod steps;
mod unevaluated;
mod value;
pub mod xpath;

pub use crate::datatype::is_outside_the_map;
pub use crate::set::{FacetError, ValueSet};
pub use crate::unevaluated::Unevaluated;
pub use crate::value::{LiteralError, Value};
