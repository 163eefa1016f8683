//! How many samples an estimate of a mean needs.

use statrs::distribution::{ContinuousCDF, Normal};

use super::mean;

/// The samples, out of `population`, that put the mean within `error` of itself with confidence
/// 1 − `alpha`, judging the variance by `values`. `alpha` must be between 0 and 1.
///
/// ```text
/// n₀ = (z·s / (error·mean))²      n = n₀ / (1 + n₀/N)
/// ```
pub(crate) fn sample_size(values: &[f64], population: u64, alpha: f64, error: f64) -> u64 {
    let mean = mean(values);
    let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
    if squares == 0.0 {
        return 1;
    }
    let z = Normal::standard().inverse_cdf(1.0 - alpha / 2.0);
    let unlimited = z * z * squares / (values.len() - 1) as f64 / (error * mean).powi(2);
    let corrected = 1.0 / (1.0 / unlimited + 1.0 / population as f64);
    (corrected.ceil() as u64).min(population)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_size_is_that_of_the_worked_example() {
        // The mean is 10 and s = 2, so n₀ = (1.959964 · 2 / 0.3)² = 170.73. Of 1,000, n = 145.83.
        let values = [8.0, 10.0, 12.0];
        assert_eq!(sample_size(&values, u64::MAX, 0.05, 0.03), 171);
        assert_eq!(sample_size(&values, 1000, 0.05, 0.03), 146);
    }

    #[test]
    fn values_that_do_not_vary_need_one_sample() {
        assert_eq!(sample_size(&[0.0, 0.0], 1000, 0.05, 0.03), 1);
        assert_eq!(sample_size(&[7.0], 1000, 0.05, 0.03), 1);
    }
}
