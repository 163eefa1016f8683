//! What a study varies and measures.

use std::collections::BTreeMap;
use std::fmt::{self, Display};
use std::str::FromStr;
use std::time::Duration;

use minerva_generator::{Distribution, Mosto, MostoParameter, Pattern};

use super::ExchangeSystem;
use crate::BenchError;

/// The performance variable. Less is better.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Measure {
    /// User and system time in milliseconds, with that of the children it waited for: `cpu`.
    #[default]
    CpuTime,
    /// Elapsed time in milliseconds: `wall`. Other processes affect it, so it needs several runs.
    WallTime,
    /// The largest resident size in bytes: `memory`.
    PeakMemory,
}

impl FromStr for Measure {
    type Err = BenchError;

    fn from_str(text: &str) -> Result<Self, BenchError> {
        match text {
            "cpu" => Ok(Self::CpuTime),
            "wall" => Ok(Self::WallTime),
            "memory" => Ok(Self::PeakMemory),
            _ => refuse("the measure", "cpu, wall or memory", text),
        }
    }
}

impl Display for Measure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::CpuTime => "CPU time",
            Self::WallTime => "wall time",
            Self::PeakMemory => "peak memory",
        })
    }
}

/// The design of a study.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Study {
    /// Either synthetic patterns or real-world ones.
    pub patterns: Vec<Pattern>,
    /// The values of each parameter. One that is absent has the generator's default.
    pub values: BTreeMap<MostoParameter, Vec<u32>>,
    /// How types and properties are chosen for the data.
    pub distribution: Distribution,
    /// What is measured.
    pub measure: Measure,
    /// The runs of each scenario, whose median counts.
    pub runs: u32,
    /// The limit on one run.
    pub timeout: Duration,
    /// The level of significance, and one minus the confidence of Cochran's formula.
    pub alpha: f64,
    /// The error of the mean that Cochran's formula allows, as a share of that mean.
    pub error: f64,
    /// A setting that needs more than this share of all configurations is discarded.
    pub max_share: f64,
    /// So is one that needs more than this many rounds of sampling.
    pub max_iterations: u32,
    /// It decides which scenarios are drawn, and their data.
    pub seed: u64,
}

fn refuse<T>(
    name: &'static str,
    allowed: &'static str,
    given: impl Display,
) -> Result<T, BenchError> {
    Err(BenchError::Option {
        name,
        allowed,
        given: given.to_string(),
    })
}

/// With more, the number of configurations could overflow.
const MAX_VALUES: usize = 500;

impl Study {
    /// The paper's thresholds, and its values of the parameters for this kind of pattern.
    pub fn new(patterns: Vec<Pattern>) -> Self {
        let is_synthetic = patterns.iter().any(|pattern| pattern.is_synthetic());
        let steps = if is_synthetic { 5 } else { 10 };
        let values = |parameter| match parameter {
            MostoParameter::DataProperties => (1..=steps).map(|step| 25 * step).collect(),
            MostoParameter::Individuals => (0..steps).map(|step| (250 * step).max(1)).collect(),
            _ => (1..=steps).collect(),
        };
        Self {
            patterns,
            values: MostoParameter::ALL
                .map(|parameter| (parameter, values(parameter)))
                .into(),
            distribution: Distribution::default(),
            measure: Measure::default(),
            runs: 1,
            timeout: Duration::from_secs(600),
            alpha: 0.05,
            error: 0.03,
            max_share: 0.2,
            max_iterations: 5,
            seed: 0,
        }
    }

    /// The parameters of a pattern that have values here.
    pub(super) fn axes(&self, pattern: Pattern) -> impl Iterator<Item = (MostoParameter, &[u32])> {
        pattern
            .parameters()
            .iter()
            .filter_map(|parameter| Some((*parameter, &self.values.get(parameter)?[..])))
    }

    pub(super) fn configurations(&self, pattern: Pattern) -> u64 {
        self.axes(pattern)
            .map(|(_, values)| values.len() as u64)
            .product()
    }

    /// The scenario with the value that `choose` picks for each parameter.
    pub(super) fn scenario(
        &self,
        pattern: Pattern,
        mut choose: impl FnMut(&[u32]) -> u32,
    ) -> Mosto {
        let mut mosto = Mosto::new(pattern);
        self.axes(pattern)
            .for_each(|(parameter, values)| mosto.set(parameter, choose(values)));
        for distribution in [
            &mut mosto.type_distribution,
            &mut mosto.value_distribution,
            &mut mosto.link_distribution,
        ] {
            distribution.clone_from(&self.distribution);
        }
        mosto
    }

    pub(super) fn check(&self, systems: &[ExchangeSystem]) -> Result<(), BenchError> {
        if systems.len() < 2 {
            return refuse("the number of systems", "at least 2", systems.len());
        }
        if let Some(name) = repeated(&Vec::from_iter(systems.iter().map(ExchangeSystem::name))) {
            return Err(BenchError::SameName((*name).to_owned()));
        }
        let synthetic = self
            .patterns
            .iter()
            .filter(|pattern| pattern.is_synthetic())
            .count();
        let is_mixed = synthetic != 0 && synthetic != self.patterns.len();
        if self.patterns.is_empty() || is_mixed || repeated(&self.patterns).is_some() {
            let names = Vec::from_iter(self.patterns.iter().map(|pattern| pattern.name()));
            return refuse(
                "the patterns",
                "different, and all synthetic or all real-world",
                names.join(","),
            );
        }
        for (parameter, values) in &self.values {
            if !(1..=MAX_VALUES).contains(&values.len()) || repeated(values).is_some() {
                return refuse(
                    parameter.symbol(),
                    "1 to 500 different values",
                    format_args!("{values:?}"),
                );
            }
        }
        if !(self.alpha > 0.0 && self.alpha < 1.0) {
            return refuse("alpha", "between 0 and 1", self.alpha);
        }
        for (name, share) in [
            ("the error", self.error),
            ("the largest share", self.max_share),
        ] {
            if !(share > 0.0 && share <= 1.0) {
                return refuse(name, "above 0 and at most 1", share);
            }
        }
        for (name, count) in [
            ("the number of runs", self.runs),
            ("the number of iterations", self.max_iterations),
        ] {
            if count == 0 {
                return refuse(name, "at least 1", count);
            }
        }
        for &pattern in &self.patterns {
            for extreme in [u32::min, u32::max] {
                self.scenario(pattern, |values| {
                    values.iter().copied().fold(values[0], extreme)
                })
                .check()?;
            }
        }
        Ok(())
    }
}

fn repeated<T: PartialEq>(items: &[T]) -> Option<&T> {
    items
        .iter()
        .enumerate()
        .find(|(position, item)| items[..*position].contains(item))
        .map(|(_, item)| item)
}
