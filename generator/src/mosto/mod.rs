//! MostoBM: scenarios of data exchange, with the target data that each has to produce.

mod expected;
mod mapping;
mod parameters;
mod population;
mod real;
mod synthetic;
mod vocabulary;

use std::fmt::Write as _;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use self::mapping::Mapping;
pub use self::parameters::{Mosto, MostoParameter, Pattern};
use self::population::Population;
use self::vocabulary::Vocabulary;
use crate::output::Folder;
use crate::{GenerateError, Output};

/// Two ontologies, and the way from the first to the second.
struct Scenario {
    source: Vocabulary,
    target: Vocabulary,
    mappings: Vec<Mapping>,
}

/// What a scenario of MostoBM holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct MostoSummary {
    /// The classes of the source ontology.
    pub source_classes: u64,
    /// The classes of the target ontology.
    pub target_classes: u64,
    /// The CONSTRUCT queries.
    pub queries: u64,
    /// The triples of the source data.
    pub triples: u64,
    /// The triples of the expected target data.
    pub expected_triples: u64,
}

/// Writes `source.ttl`, `target.ttl`, `data/`, `queries/`, `expected.nt` and, last, `manifest.toml`.
///
/// `force` accepts a folder that is not empty, as [`Output::force`] does.
pub fn generate_mosto(
    mosto: &Mosto,
    seed: u64,
    folder: &Path,
    force: bool,
) -> Result<MostoSummary, GenerateError> {
    mosto.check()?;
    let scenario = mosto.scenario();
    let Scenario {
        source,
        target,
        mappings,
    } = &scenario;
    let output = Output {
        force,
        ..Output::new(folder)
    };
    let folder = Folder::prepare(&output)?;
    folder.write("source.ttl", source.turtle().as_bytes())?;
    folder.write("target.ttl", target.turtle().as_bytes())?;
    let width = mappings.len().to_string().len().max(2);
    for (number, mapping) in (1..).zip(mappings) {
        folder.write(
            &format!("queries/q{number:0width$}.rq"),
            mapping.sparql(source, target).as_bytes(),
        )?;
    }

    let population = Population::draw(mosto, source, seed);
    let summary = MostoSummary {
        source_classes: source.classes.len() as u64,
        target_classes: target.classes.len() as u64,
        queries: mappings.len() as u64,
        triples: stream(&folder.path("data/individuals.nt"), |out| {
            population.write(source, out)
        })?,
        expected_triples: stream(&folder.path("expected.nt"), |out| {
            expected::write(&scenario, &population, out)
        })?,
    };

    let mut manifest = format!(
        "benchmark = \"mosto\"\ntriples = {}\nexpected-triples = {}\n\n[parameters]\nseed = \"{seed}\"\n",
        summary.triples, summary.expected_triples
    );
    for (parameter, value) in mosto.settings() {
        let _ = writeln!(manifest, "{parameter} = {value}");
    }
    folder.write("manifest.toml", manifest.as_bytes())?;
    Ok(summary)
}

/// Writes N-Triples, and counts them.
struct Triples {
    out: BufWriter<File>,
    count: u64,
}

impl Triples {
    /// `object` is in the syntax of N-Triples, and the others are bare IRIs.
    fn add(
        &mut self,
        subject: impl std::fmt::Display,
        predicate: &str,
        object: impl std::fmt::Display,
    ) -> io::Result<()> {
        self.count += 1;
        writeln!(self.out, "<{subject}> <{predicate}> {object} .")
    }
}

fn stream(
    path: &Path,
    write: impl FnOnce(&mut Triples) -> io::Result<()>,
) -> Result<u64, GenerateError> {
    let written = File::create(path).and_then(|file| {
        let mut triples = Triples {
            out: BufWriter::with_capacity(1 << 16, file),
            count: 0,
        };
        write(&mut triples)?;
        triples.out.flush().map(|()| triples.count)
    });
    written.map_err(GenerateError::at(path))
}
