//! The statistical methods of MostoBM's evaluation.

mod cochran;
mod compromise;
mod rank_tests;
mod relief;

pub(crate) use cochran::sample_size;
pub(crate) use compromise::majoritarian_compromise;
pub use rank_tests::TestResult;
pub(crate) use rank_tests::{kruskal_wallis, wilcoxon};
pub(crate) use relief::relief;

/// Not a number if there are no values.
pub(crate) fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}
