//! Benchmark data and its reference answers.
//!
//! [`generate`] fills a folder with a benchmark's ontology, data, queries and correct answers. The
//! answers come from the generator's own model of the data. No reasoner takes part, so they can
//! judge one. [`generate_mosto`] does the same for a scenario of data exchange.
//!
//! This crate is a part of minerva-rs, and not a stable interface.
//!
//! ```
//! use minerva_generator::{Benchmark, Output, Universities, generate};
//!
//! let folder = tempfile::tempdir()?;
//! let benchmark = Benchmark::Lubm(Universities::new(0, 1)?);
//! let summary = generate(&benchmark, 0, &Output::new(folder.path()), |_| {})?;
//!
//! assert_eq!(summary.answers.len(), 14);
//! assert!(folder.path().join("answers/q14.tsv").exists());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod benchmark;
mod bowlogna;
mod campus;
mod distribution;
mod error;
mod lubm;
mod mosto;
mod output;
mod parameter;
mod pipeline;
mod random;
mod uobm;

pub use benchmark::{Benchmark, Query, generate};
pub use bowlogna::Bowlogna;
pub use campus::Universities;
pub use distribution::Distribution;
pub use error::{GenerateError, ParameterError};
pub use mosto::{Mosto, MostoParameter, MostoSummary, Pattern, generate_mosto};
pub use output::{Compression, Format, Output};
pub use parameter::{Probability, Span};
pub use pipeline::{Progress, Summary};
pub use uobm::{Dialect, Uobm};
