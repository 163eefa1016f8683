//! Data exchange between ontologies, for minerva-rs.
//!
//! [`exchange`] loads a source and a target, reasons over the source, runs CONSTRUCT queries on it,
//! reasons over their results together with the target, and writes the target's data.
//!
//! This crate is a part of minerva-rs, and not a stable interface.
//!
//! ```
//! use minerva_exchange::{Mapping, Options, exchange};
//! use minerva_rdf::Input;
//!
//! let source = Input::text("pets.ttl", "<x:tom> a <x:Cat> .");
//! let target = Input::text("zoo.ttl", "<y:Feline> <http://www.w3.org/2000/01/rdf-schema#subClassOf> <y:Animal> .");
//! let cats = Mapping::new("cats", "CONSTRUCT { ?x a <y:Feline> } WHERE { ?x a <x:Cat> }");
//!
//! let mut out = Vec::new();
//! let report = exchange(&[source], &[target], &[cats], &Options::default(), &mut out)?;
//! assert_eq!((report.constructed, report.written), (1, 2));
//! assert!(String::from_utf8(out)?.contains("<y:Animal>"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod construct;
mod error;
mod mapping;
mod options;
mod report;
mod steps;

pub use error::{BrokenMapping, Error, Side};
pub use mapping::Mapping;
pub use options::Options;
pub use report::{Report, Step};
pub use steps::exchange;
