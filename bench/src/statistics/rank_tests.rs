//! Kruskal and Wallis's H test, and Wilcoxon's signed-rank test.

use statrs::distribution::{ChiSquared, ContinuousCDF, Normal};

/// The outcome of a statistical test.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct TestResult {
    /// H, or the lesser of Wilcoxon's two rank sums.
    pub statistic: f64,
    /// The chance of so extreme a statistic if there is no difference.
    pub p_value: f64,
}

const NO_DIFFERENCE: TestResult = TestResult {
    statistic: 0.0,
    p_value: 1.0,
};

/// The rank of each value, with ties sharing their mean, and the sum of t³ − t over the ties.
fn ranks(values: &[f64]) -> (Vec<f64>, f64) {
    let mut order: Vec<usize> = (0..values.len()).collect();
    order.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
    let (mut ranks, mut below, mut ties) = (vec![0.0; values.len()], 0.0, 0.0);
    for tied in order.chunk_by(|&a, &b| values[a] == values[b]) {
        let size = tied.len() as f64;
        tied.iter()
            .for_each(|&position| ranks[position] = below + (size + 1.0) / 2.0);
        below += size;
        ties += size.powi(3) - size;
    }
    (ranks, ties)
}

/// Whether the groups, none empty, have the same distribution. It needs two of them.
pub(crate) fn kruskal_wallis(groups: &[Vec<f64>]) -> Option<TestResult> {
    let distribution = ChiSquared::new(groups.len() as f64 - 1.0).ok()?;
    let (ranks, ties) = ranks(&groups.concat());
    let n = ranks.len() as f64;
    if ties == n.powi(3) - n {
        return Some(NO_DIFFERENCE);
    }
    let mut ranks = ranks.into_iter();
    let term = |group: &Vec<f64>| {
        ranks.by_ref().take(group.len()).sum::<f64>().powi(2) / group.len() as f64
    };
    let uncorrected =
        12.0 / (n * (n + 1.0)) * groups.iter().map(term).sum::<f64>() - 3.0 * (n + 1.0);
    let statistic = uncorrected.max(0.0) / (1.0 - ties / (n.powi(3) - n));
    Some(TestResult {
        statistic,
        p_value: distribution.sf(statistic),
    })
}

/// The two-sided test of paired differences, and whether the negative ones outweigh the positive.
///
/// Zeros are dropped. As in SciPy, the p-value is exact for up to 13 differences, or up to 50 without
/// ties and zeros. Otherwise it is the normal one, corrected for ties but not for continuity.
pub(crate) fn wilcoxon(differences: &[f64]) -> (TestResult, bool) {
    let signed: Vec<f64> = differences
        .iter()
        .copied()
        .filter(|&it| it != 0.0)
        .collect();
    if signed.is_empty() {
        return (NO_DIFFERENCE, false);
    }
    let (ranks, ties) = ranks(&Vec::from_iter(signed.iter().map(|it| it.abs())));
    let n = signed.len() as f64;
    let positive = ranks
        .iter()
        .zip(&signed)
        .filter(|(_, it)| **it > 0.0)
        .fold(0.0, |sum, (rank, _)| sum + rank);
    let negative = n * (n + 1.0) / 2.0 - positive;
    let statistic = f64::min(positive, negative);
    let is_plain = ties == 0.0 && signed.len() == differences.len();
    let tail = if differences.len() <= if is_plain { 50 } else { 13 } {
        exact_tail(&ranks, statistic)
    } else {
        let variance = (n * (n + 1.0) * (2.0 * n + 1.0) - ties / 2.0) / 24.0;
        Normal::standard().cdf((statistic - n * (n + 1.0) / 4.0) / variance.sqrt())
    };
    (
        TestResult {
            statistic,
            p_value: (2.0 * tail).min(1.0),
        },
        negative > positive,
    )
}

/// The chance that a random subset of the ranks sums to at most `limit`. All are multiples of ½.
fn exact_tail(ranks: &[f64], limit: f64) -> f64 {
    let mut chances = vec![0.0; (2.0 * limit) as usize + 1];
    chances[0] = 1.0;
    for rank in ranks {
        for sum in (0..chances.len()).rev() {
            let with_rank = sum
                .checked_sub((2.0 * rank) as usize)
                .map_or(0.0, |rest| chances[rest]);
            chances[sum] = (chances[sum] + with_rank) / 2.0;
        }
    }
    chances.iter().sum()
}

/// The expected values are those of `scipy.stats.kruskal` and `scipy.stats.wilcoxon` in SciPy 1.17.1.
#[cfg(test)]
mod tests {
    use super::*;

    /// `[i * step % modulus - shift for i in range(length)]`
    fn sample(length: i32, step: i32, modulus: i32, shift: i32) -> Vec<f64> {
        (0..length)
            .map(|i| f64::from(i * step % modulus - shift))
            .collect()
    }

    fn assert_close(result: TestResult, statistic: f64, p_value: f64) {
        let is_close = |given: f64, expected: f64| (given - expected).abs() <= 1e-8 * expected;
        assert!(
            is_close(result.statistic, statistic) && is_close(result.p_value, p_value),
            "{result:?}"
        );
    }

    #[test]
    fn kruskal_wallis_matches_scipy_on_samples_with_ties() {
        let groups = [sample(12, 5, 7, 0), sample(9, 3, 8, -2)];
        assert_close(
            kruskal_wallis(&groups).unwrap(),
            3.069435313025061,
            0.07977717866418309,
        );
        let groups = [
            sample(20, 5, 7, 0),
            sample(15, 3, 8, -1),
            sample(30, 4, 11, 2),
        ];
        assert_close(
            kruskal_wallis(&groups).unwrap(),
            3.045551753320814,
            0.21810561159198572,
        );
        let groups = [
            sample(70, 5, 13, 0),
            sample(80, 3, 17, -14),
            sample(75, 4, 11, -40),
        ];
        assert_close(
            kruskal_wallis(&groups).unwrap(),
            199.01950294143853,
            6.073849697056007e-44,
        );
    }

    #[test]
    fn wilcoxon_matches_scipy_with_and_without_ties_and_zeros() {
        assert_close(wilcoxon(&sample(12, 5, 7, 2)).0, 17.0, 0.181640625);
        assert_close(wilcoxon(&sample(13, 3, 8, 6)).0, 1.5, 0.0029296875);
        assert_close(wilcoxon(&sample(14, 3, 8, 6)).0, 4.0, 0.005885141541190977);
        assert_close(
            wilcoxon(&sample(40, 7, 11, 3)).0,
            117.5,
            0.0006822921373787613,
        );
        assert_close(
            wilcoxon(&sample(100, 5, 13, 9)).0,
            529.0,
            3.3419962933513373e-10,
        );
        assert_close(
            wilcoxon(&sample(50, 7, 997, -1)).0,
            0.0,
            1.7763568394002505e-15,
        );
        assert_close(
            wilcoxon(&sample(60, 7, 997, 100)).0,
            225.0,
            3.784174323743986e-07,
        );
        assert_close(
            wilcoxon(&sample(30, 70, 997, 301)).0,
            99.0,
            0.0050126127898693085,
        );
    }

    #[test]
    fn equal_values_show_no_difference() {
        assert_eq!(
            kruskal_wallis(&[vec![1.0; 3], vec![1.0; 2]]),
            Some(NO_DIFFERENCE)
        );
        assert_eq!(kruskal_wallis(&[vec![1.0; 3]]), None);
        assert_eq!(wilcoxon(&[0.0; 20]), (NO_DIFFERENCE, false));
    }
}
