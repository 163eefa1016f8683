//! MostoBM's method of comparing data exchange systems.
//!
//! [`run`] samples scenarios of a [`Study`] until each system's mean is known well enough, ranks
//! the systems by statistical tests, and ranks the parameters by their influence.

mod analysis;
mod design;
mod results;
mod sampling;
mod system;
mod trial;

pub use self::design::{Measure, Study};
pub use self::results::{
    Influence, Observation, Pair, Place, Ranking, Sensitivity, Setting, StudyReport, Verdict,
};
pub use self::system::ExchangeSystem;
use crate::BenchError;
pub use crate::statistics::TestResult;

/// Runs a study of two or more systems. `progress` is told of each run of a system on a pattern.
///
/// A system that fails, or writes anything but the expected data, is discarded for that pattern.
pub fn run(
    study: &Study,
    systems: &[ExchangeSystem],
    mut progress: impl FnMut(&Setting),
) -> Result<StudyReport, BenchError> {
    study.check(systems)?;
    let mut settings = Vec::new();
    for &pattern in &study.patterns {
        let names = systems.iter().map(ExchangeSystem::name);
        settings.extend(sampling::sample(
            study,
            pattern,
            names,
            |scenario, wanting| {
                let trial = trial::Trial::prepare(scenario, study)?;
                let run = |&(position, setting): &(usize, &Setting)| {
                    progress(setting);
                    trial.measure(&systems[position])
                };
                Ok(wanting.iter().map(run).collect())
            },
        )?);
    }
    Ok(analysis::analyze(study, settings))
}
