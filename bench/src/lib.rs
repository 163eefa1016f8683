//! A harness that measures the speed, completeness and soundness of OWL systems.
//!
//! [`run`] puts the queries of a [`Suite`] to each [`System`] and returns a [`Report`] with the
//! metrics of the LUBM paper. Every system, minerva-rs included, runs outside this process, so its
//! memory can be measured and it can be stopped. [`study`] compares data exchange systems.
//!
//! This crate is a part of minerva-rs, and not a stable interface.
//!
//! ```no_run
//! use minerva_bench::{Options, Suite, System, run};
//!
//! let suite = Suite::open("lubm-1".as_ref())?;
//! let systems = System::read_all("systems.toml".as_ref())?;
//! let report = run(&suite, &systems, &Options::default(), |_| {})?;
//! print!("{}", report.table());
//! # Ok::<(), minerva_bench::BenchError>(())
//! ```

mod answers;
mod driver;
mod error;
mod metrics;
mod report;
mod run;
pub mod session;
mod statistics;
pub mod study;
mod suite;
mod system;
mod template;
pub mod updates;

pub use answers::Comparison;
pub use error::{BenchError, Failure};
pub use metrics::Weights;
pub use report::{Answered, Outcome, QueryInfo, QueryReport, Report, SystemReport};
pub use run::{Options, Step, run};
pub use suite::Suite;
pub use system::System;
