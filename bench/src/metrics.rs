//! The combined metric of the LUBM paper (Guo, Pan and Heflin, section 2.4).

use crate::BenchError;

/// The constants of the combined metric.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
pub struct Weights {
    alpha: f64,
    beta: f64,
    epsilon: f64,
}

impl Default for Weights {
    /// Those of the paper's evaluation: α = β = 1 and ε = 0.0001.
    fn default() -> Self {
        Self {
            alpha: 1.0,
            beta: 1.0,
            epsilon: 0.0001,
        }
    }
}

impl Weights {
    /// An `alpha` above 1 favours correct answers over speed, and a `beta` above 1 soundness over
    /// completeness. `epsilon` is the least that speed can score.
    pub fn new(alpha: f64, beta: f64, epsilon: f64) -> Result<Self, BenchError> {
        let checks = [
            ("alpha", alpha, 1000.0, "from 0 to 1000"),
            ("beta", beta, 1000.0, "from 0 to 1000"),
            ("epsilon", epsilon, 1.0, "from 0 to 1"),
        ];
        for (name, value, max, allowed) in checks {
            if !(0.0..=max).contains(&value) {
                return Err(BenchError::Option {
                    name,
                    allowed,
                    given: value.to_string(),
                });
            }
        }
        Ok(Self {
            alpha,
            beta,
            epsilon,
        })
    }

    /// One query's share of the combined metric, which is the mean of these.
    ///
    /// ```text
    /// F = (β² + 1)·C·S / (β²·C + S)      P = max(1 − T/N, ε)      score = (α² + 1)·P·F / (α²·P + F)
    /// ```
    pub fn score(&self, completeness: f64, soundness: f64, milliseconds: f64, triples: u64) -> f64 {
        let quality = f_measure(self.beta, completeness, soundness);
        let speed = (1.0 - milliseconds / triples as f64).max(self.epsilon);
        f_measure(self.alpha, speed, quality)
    }
}

impl std::fmt::Display for Weights {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(
            f,
            "α = {}, β = {}, ε = {}",
            self.alpha, self.beta, self.epsilon
        )
    }
}

fn f_measure(weight: f64, first: f64, second: f64) -> f64 {
    let denominator = weight * weight * first + second;
    if denominator == 0.0 {
        0.0
    } else {
        (weight * weight + 1.0) * first * second / denominator
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_close(left: f64, right: f64) {
        assert!((left - right).abs() < 1e-12, "{left} is not {right}");
    }

    #[test]
    fn the_score_follows_the_papers_formulas() {
        // F = 2·0.5 / 1.5 = 2/3 and P = 0.9.
        assert_close(Weights::default().score(0.5, 1.0, 100.0, 1000), 36.0 / 47.0);
        // F = 5·0.5 / 3 = 5/6, and the score is 10·0.9·F / (9·0.9 + F).
        assert_close(
            Weights::new(3.0, 2.0, 0.0)
                .unwrap()
                .score(0.5, 1.0, 100.0, 1000),
            225.0 / 268.0,
        );
    }

    #[test]
    fn speed_never_scores_below_epsilon() {
        assert_close(
            Weights::new(1.0, 1.0, 0.25)
                .unwrap()
                .score(1.0, 1.0, 1e9, 1000),
            0.4,
        );
    }

    #[test]
    fn wholly_wrong_answers_score_zero() {
        assert_eq!(
            Weights::new(0.0, 0.0, 0.0)
                .unwrap()
                .score(0.0, 0.0, 1e9, 1000),
            0.0
        );
    }

    #[test]
    fn a_weight_out_of_range_names_the_range() {
        let error = Weights::new(1.0, f64::NAN, 0.1).unwrap_err();
        assert_eq!(error.to_string(), "beta must be from 0 to 1000, not `NaN`");
    }
}
