//! One scenario on disk, and the runs of systems on it.

use std::fs;

use minerva_generator::generate_mosto;
use minerva_rdf::{Dataset, Input, LoadOptions};
use tempfile::TempDir;

use super::sampling::Scenario;
use super::system::OUTPUT;
use super::{ExchangeSystem, Measure, Study};
use crate::driver::run_and_account;
use crate::{BenchError, Failure};

pub(super) struct Trial<'a> {
    study: &'a Study,
    folder: TempDir,
    expected: Dataset,
}

impl<'a> Trial<'a> {
    pub fn prepare(scenario: &Scenario, study: &'a Study) -> Result<Self, BenchError> {
        let folder = TempDir::new().map_err(BenchError::at(&std::env::temp_dir()))?;
        generate_mosto(&scenario.parameters, scenario.seed, folder.path(), false)?;
        let (path, mut expected) = (folder.path().join("expected.nt"), Dataset::default());
        expected
            .load(&[Input::Path(path.clone())], &LoadOptions::default())
            .map_err(BenchError::at(&path))?;
        fs::remove_file(&path).map_err(BenchError::at(&path))?;
        Ok(Self {
            study,
            folder,
            expected,
        })
    }

    /// The median of the study's runs. The first has its output checked.
    pub fn measure(&self, system: &ExchangeSystem) -> Result<f64, Failure> {
        let mut values = Vec::new();
        for run in 0..self.study.runs {
            // It is absent at first. An earlier run's output must not pass for this one's.
            let _ = fs::remove_file(self.folder.path().join(OUTPUT));
            let usage = run_and_account(system.command(self.folder.path()), self.study.timeout)?;
            if run == 0 {
                self.check_output()?;
            }
            values.push(match self.study.measure {
                Measure::CpuTime => usage.cpu_time.as_secs_f64() * 1e3,
                Measure::WallTime => usage.wall_time.as_secs_f64() * 1e3,
                Measure::PeakMemory => usage
                    .peak_memory
                    .ok_or_else(|| Failure::error("its memory could not be measured"))?
                    as f64,
            });
        }
        values.sort_by(f64::total_cmp);
        Ok(values[(values.len() - 1) / 2].midpoint(values[values.len() / 2]))
    }

    fn check_output(&self) -> Result<(), Failure> {
        let (mut dataset, expected) = (self.expected.clone(), &self.expected.graph);
        let given = dataset
            .load_apart(
                &[Input::Path(self.folder.path().join(OUTPUT))],
                &LoadOptions::default(),
            )
            .map_err(|error| Failure::error(format_args!("its output cannot be read: {error}")))?;
        if given == *expected {
            return Ok(());
        }
        let correct = given
            .triples()
            .filter(|&triple| expected.contains(triple, &dataset.dictionary))
            .count();
        Err(Failure::error(format_args!(
            "its output lacks {} of the {} expected triples, and has {} others",
            expected.len() - correct,
            expected.len(),
            given.len() - correct
        )))
    }
}
