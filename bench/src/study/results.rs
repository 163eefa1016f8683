//! What a study found.

use std::collections::BTreeMap;

use minerva_generator::Pattern;
use serde::Serialize;

use super::{Measure, TestResult};
use crate::Failure;

/// What a study found. Parameters appear under their symbols in the paper.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct StudyReport {
    /// What was measured.
    pub measure: Measure,
    /// The thresholds, the seed and the values of the parameters, by name.
    pub design: Vec<(&'static str, String)>,
    /// Each system on each pattern.
    pub settings: Vec<Setting>,
    /// One for each pattern and, if there are several, a last one for all together.
    pub rankings: Vec<Ranking>,
    /// The influences of the parameters, combined for each system and for each pattern.
    pub sensitivities: Vec<Sensitivity>,
}

/// One system on one pattern.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Setting {
    /// The system's name.
    pub system: String,
    /// The pattern's name.
    pub pattern: &'static str,
    /// The number of configurations that there are to choose from.
    pub configurations: u64,
    /// How many of them Cochran's formula last asked for.
    pub needed: u64,
    /// The rounds of sampling that were finished.
    pub iterations: u32,
    /// Whether it takes part in the analysis.
    pub verdict: Verdict,
    /// The scenarios that it ran. Those of two systems on one pattern begin alike.
    pub observations: Vec<Observation>,
    /// The parameters that vary, the most influential first. Empty if it was discarded.
    pub influences: Vec<Influence>,
}

impl Setting {
    pub(super) fn new(system: &str, pattern: Pattern, configurations: u64, needed: u64) -> Self {
        Self {
            system: system.to_owned(),
            pattern: pattern.name(),
            configurations,
            needed,
            iterations: 0,
            verdict: Verdict::Accepted,
            observations: Vec::new(),
            influences: Vec::new(),
        }
    }

    /// The measure in each of its scenarios.
    pub fn values(&self) -> Vec<f64> {
        self.observations
            .iter()
            .map(|observation| observation.value)
            .collect()
    }
}

/// Whether a setting takes part in the analysis, or else why not.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Verdict {
    /// Its mean is known well enough.
    Accepted,
    /// It needs more than the allowed share of the configurations.
    TooManyScenarios,
    /// It needs more than the allowed rounds of sampling.
    TooManyIterations,
    /// The system did not produce the expected data of a scenario.
    Failed {
        /// What happened instead.
        failure: Failure,
        /// The scenario's parameters.
        parameters: BTreeMap<&'static str, u32>,
        /// The seed of its data.
        seed: u64,
    },
}

/// The measure of one system in one scenario.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Observation {
    /// The scenario's parameters.
    pub parameters: BTreeMap<&'static str, u32>,
    /// The seed of its data.
    pub seed: u64,
    /// In the unit of the [`Measure`].
    pub value: f64,
}

/// How much a parameter influences the measure.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Influence {
    /// Its symbol.
    pub parameter: &'static str,
    /// Its weight in ReliefF, from −1 to 1.
    pub weight: f64,
}

/// The order of the systems that were accepted on all of some patterns.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Ranking {
    /// The names of those patterns.
    pub patterns: Vec<&'static str>,
    /// The level of significance after Bonferroni's correction.
    pub level: f64,
    /// Whether the systems differ at all. It needs two of them.
    pub kruskal_wallis: Option<TestResult>,
    /// Each two systems, if the systems differ.
    pub pairs: Vec<Pair>,
    /// The best first.
    pub places: Vec<Place>,
}

/// Wilcoxon's test of two systems, on the scenarios that both ran.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Pair {
    /// The system with the lower measures, by the sum of their ranks.
    pub better: String,
    /// The other.
    pub worse: String,
    /// The number of those scenarios.
    pub scenarios: usize,
    /// The test.
    pub wilcoxon: TestResult,
    /// Whether its p-value is below the ranking's level.
    pub is_significant: bool,
}

/// A system's place in a ranking.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Place {
    /// One more than the number of systems that are significantly better.
    pub rank: usize,
    /// The system's name.
    pub system: String,
    /// The mean of its measure, with each pattern weighing the same.
    pub mean: f64,
}

/// The majoritarian compromise of the influences in the settings of one system or one pattern.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Sensitivity {
    /// The system, or none for all.
    pub system: Option<String>,
    /// The pattern, or none for all.
    pub pattern: Option<&'static str>,
    /// Groups of tied parameters, the most influential first.
    pub parameters: Vec<Vec<&'static str>>,
}
