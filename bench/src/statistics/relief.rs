//! How much each parameter influences a measure.

/// ReliefF for regression (Robnik-Šikonja and Kononenko's RReliefF), over every instance and its
/// `neighbours` nearest, equally weighted. Each instance has its parameters and its measure.
///
/// ```text
/// W[A] = N(dC & dA) / N(dC)  −  (N(dA) − N(dC & dA)) / (m − N(dC))
/// ```
///
/// Parameters are scaled to their ranges, and measures by MostoBM's (v − min) / max. A weight is from
/// −1 to 1; all are 0 if the measure does not vary.
pub(crate) fn relief(instances: &[(Vec<f64>, f64)], neighbours: usize) -> Vec<f64> {
    let count = instances.first().map_or(0, |instance| instance.0.len());
    let span = |values: &mut dyn Iterator<Item = f64>| {
        values.fold((f64::INFINITY, f64::NEG_INFINITY), |(min, max), value| {
            (min.min(value), max.max(value))
        })
    };
    let ranges: Vec<f64> = (0..count)
        .map(|parameter| span(&mut instances.iter().map(|it| it.0[parameter])))
        .map(|(min, max)| max - min)
        .collect();
    let (_, largest) = span(&mut instances.iter().map(|it| it.1));
    let share = |part: f64, whole: f64| if whole > 0.0 { part / whole } else { 0.0 };
    let difference = |a: usize, b: usize, parameter: usize| {
        share(
            (instances[a].0[parameter] - instances[b].0[parameter]).abs(),
            ranges[parameter],
        )
    };

    let (mut of_measure, mut of_parameter, mut of_both) = (0.0, vec![0.0; count], vec![0.0; count]);
    for one in 0..instances.len() {
        let distance = |other| {
            (
                (0..count).map(|it| difference(one, other, it)).sum::<f64>(),
                other,
            )
        };
        let mut nearest: Vec<_> = (0..instances.len())
            .filter(|&other| other != one)
            .map(distance)
            .collect();
        nearest.sort_by(|a, b| a.0.total_cmp(&b.0));
        nearest.truncate(neighbours);
        let weight = 1.0 / nearest.len() as f64;
        for (_, other) in nearest {
            let change = share((instances[one].1 - instances[other].1).abs(), largest);
            of_measure += weight * change;
            for parameter in 0..count {
                of_parameter[parameter] += weight * difference(one, other, parameter);
                of_both[parameter] += weight * change * difference(one, other, parameter);
            }
        }
    }
    if of_measure == 0.0 {
        return vec![0.0; count];
    }
    let unchanged = instances.len() as f64 - of_measure;
    let weight =
        |(both, parameter): (f64, f64)| both / of_measure - share(parameter - both, unchanged);
    of_both.into_iter().zip(of_parameter).map(weight).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn square(measure: impl Fn(f64, f64) -> f64) -> Vec<(Vec<f64>, f64)> {
        [(0.0, 0.0), (0.0, 1.0), (1.0, 0.0), (1.0, 1.0)]
            .map(|(a, b)| (vec![10.0 * a, b], measure(a, b)))
            .into()
    }

    #[test]
    fn the_weights_are_those_of_the_worked_example() {
        // Each corner has a neighbour along each axis. The measure changes by 3/4 along the first and
        // 1/4 along the second, so N(dC) = 2, N(dA) = 2, and N(dC & dA) is 3/2 and 1/2.
        assert_eq!(relief(&square(|a, b| 3.0 * a + b), 2), [0.5, -0.5]);
    }

    #[test]
    fn a_measure_that_does_not_vary_has_no_influences() {
        assert_eq!(relief(&square(|_, _| 5.0), 2), [0.0, 0.0]);
    }

    #[test]
    fn parameters_that_matter_only_together_are_found() {
        let mut random = fastrand::Rng::with_seed(1);
        let instance = |_| {
            let parameters = vec![random.f64(), random.f64(), random.f64()];
            let measure = f64::from((parameters[0] < 0.5) != (parameters[1] < 0.5));
            (parameters, measure)
        };
        let weights = relief(&Vec::from_iter((0..300).map(instance)), 10);
        assert!(
            weights[0].min(weights[1]) > weights[2].max(0.0),
            "{weights:?}"
        );
    }
}
