//! Monte Carlo sampling of one pattern's scenarios, in rounds sized by Cochran's formula.

use std::collections::HashMap;

use minerva_generator::{Mosto, Pattern};

use super::{Observation, Setting, Study, Verdict};
use crate::statistics::sample_size;
use crate::{BenchError, Failure};

pub(super) struct Scenario {
    pub parameters: Mosto,
    pub seed: u64,
}

/// The configurations in a random order, each once, shuffled only as far as they are asked for.
struct Shuffle {
    random: fastrand::Rng,
    length: u64,
    /// What Fisher and Yates's swaps have put at positions that are not yet drawn.
    moved: HashMap<u64, u64>,
    drawn: Vec<u64>,
}

impl Shuffle {
    /// `position` must be below the length.
    fn get(&mut self, position: usize) -> u64 {
        while self.drawn.len() <= position {
            let next = self.drawn.len() as u64;
            let displaced = self.moved.remove(&next).unwrap_or(next);
            let chosen = self.random.u64(next..self.length);
            self.drawn.push(match chosen == next {
                true => displaced,
                false => self.moved.insert(chosen, displaced).unwrap_or(chosen),
            });
        }
        self.drawn[position]
    }
}

/// Every system meets the same scenarios in the same order, so their observations are paired.
///
/// `execute` measures one scenario on the given systems, each with its position and its setting so far.
pub(super) fn sample<'a>(
    study: &Study,
    pattern: Pattern,
    systems: impl Iterator<Item = &'a str>,
    mut execute: impl FnMut(
        &Scenario,
        &[(usize, &Setting)],
    ) -> Result<Vec<Result<f64, Failure>>, BenchError>,
) -> Result<Vec<Setting>, BenchError> {
    let configurations = study.configurations(pattern);
    let mut shuffle = Shuffle {
        random: fastrand::Rng::with_seed(study.seed),
        length: configurations,
        moved: HashMap::new(),
        drawn: Vec::new(),
    };
    // Regression needs ten scenarios for each parameter.
    let first_round = configurations.min(if pattern.is_synthetic() { 70 } else { 40 });
    let mut settings: Vec<_> = systems
        .map(|name| Setting::new(name, pattern, configurations, first_round))
        .collect();
    // Those that have not been judged. They have all met the same scenarios.
    let mut open: Vec<usize> = (0..settings.len()).collect();
    while let Some(position) = open.first().map(|&it| settings[it].observations.len()) {
        let number = shuffle.get(position);
        let mut digits = number;
        let parameters = study.scenario(pattern, |values| {
            let digit = digits % values.len() as u64;
            digits /= values.len() as u64;
            values[digit as usize]
        });
        let scenario = Scenario {
            parameters,
            seed: study.seed.wrapping_add(number),
        };
        let results = execute(
            &scenario,
            &Vec::from_iter(open.iter().map(|&it| (it, &settings[it]))),
        )?;
        let parameters = study
            .axes(pattern)
            .map(|(it, _)| (it.symbol(), scenario.parameters.get(it)))
            .collect();
        let observation = Observation {
            parameters,
            seed: scenario.seed,
            value: 0.0,
        };
        for (system, result) in std::mem::take(&mut open).into_iter().zip(results) {
            let setting = &mut settings[system];
            let verdict = match result {
                Ok(value) => record(
                    study,
                    setting,
                    Observation {
                        value,
                        ..observation.clone()
                    },
                ),
                Err(failure) => Some(Verdict::Failed {
                    failure,
                    parameters: observation.parameters.clone(),
                    seed: scenario.seed,
                }),
            };
            match verdict {
                Some(verdict) => setting.verdict = verdict,
                None => open.push(system),
            }
        }
    }
    Ok(settings)
}

/// Adds an observation. At the end of a round, it judges the setting or asks for another round.
fn record(study: &Study, setting: &mut Setting, observation: Observation) -> Option<Verdict> {
    setting.observations.push(observation);
    let done = setting.observations.len() as u64;
    if done < setting.needed {
        return None;
    }
    setting.iterations += 1;
    setting.needed = sample_size(
        &setting.values(),
        setting.configurations,
        study.alpha,
        study.error,
    );
    if setting.needed <= done {
        Some(Verdict::Accepted)
    } else if setting.needed as f64 > study.max_share * setting.configurations as f64 {
        Some(Verdict::TooManyScenarios)
    } else if setting.iterations >= study.max_iterations {
        Some(Verdict::TooManyIterations)
    } else {
        None
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use minerva_generator::MostoParameter::{Individuals, Types};

    use super::*;

    /// One system is steady, one varies a little, one varies a lot, and one fails.
    fn settings(study: &Study) -> Vec<Setting> {
        let names = ["steady", "varying", "wild", "failing"];
        let execute = |scenario: &Scenario, wanting: &[(usize, &Setting)]| {
            let get = |parameter| f64::from(scenario.parameters.get(parameter));
            let results = [
                Ok(5.0),
                Ok(10.0 + get(Types)),
                Ok(get(Individuals).powi(4)),
                Err(Failure::error("no")),
            ];
            Ok(wanting
                .iter()
                .map(|&(position, _)| results[position].clone())
                .collect())
        };
        sample(study, study.patterns[0], names.into_iter(), execute).unwrap()
    }

    fn study() -> Study {
        Study::new(vec![Pattern::OntologyEvolution])
    }

    #[test]
    fn sampling_goes_on_until_cochrans_formula_is_met_or_asks_too_much() {
        let [steady, varying, wild, failing] = &settings(&study())[..] else {
            panic!()
        };
        assert_eq!(
            (
                &steady.verdict,
                steady.observations.len(),
                steady.iterations
            ),
            (&Verdict::Accepted, 40, 1)
        );
        // The mean is 15.5 and the variance 8.25, which ask for 145 of the 10,000 scenarios.
        assert_eq!(varying.verdict, Verdict::Accepted);
        assert!(
            (110..200).contains(&varying.observations.len()),
            "{}",
            varying.observations.len()
        );
        assert_eq!(
            (&wild.verdict, wild.observations.len()),
            (&Verdict::TooManyScenarios, 40)
        );
        assert!(
            matches!(failing.verdict, Verdict::Failed { .. }) && failing.observations.is_empty()
        );
        assert!(
            steady
                .observations
                .iter()
                .zip(&varying.observations)
                .all(|(a, b)| a.parameters == b.parameters)
        );
    }

    #[test]
    fn a_setting_that_needs_too_many_rounds_is_discarded() {
        assert_eq!(
            settings(&Study {
                max_iterations: 1,
                ..study()
            })[1]
                .verdict,
            Verdict::TooManyIterations
        );
    }

    #[test]
    fn a_small_space_is_covered_without_repeats() {
        let mut study = study();
        study
            .values
            .values_mut()
            .for_each(|values| values.truncate(2));
        let wild = &settings(&study)[2];
        let different: BTreeSet<_> = wild.observations.iter().map(|it| &it.parameters).collect();
        assert_eq!(
            (different.len(), wild.observations.len(), &wild.verdict),
            (16, 16, &Verdict::Accepted)
        );
    }
}
