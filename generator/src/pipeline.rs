//! Runs a benchmark's parts in parallel, and writes what they produce in order.

use std::fmt::Write;

use rayon::prelude::*;

use crate::output::{AnswerFiles, Answers, Document, Folder};
use crate::{Benchmark, GenerateError, Output};

/// A data set made of parts. Each part is a file, and can be made without the others.
pub(crate) trait Source: Sync {
    type Part: Sync;

    /// The prefix and the namespace of the classes and properties.
    fn vocabulary(&self) -> (&'static str, &'static str);

    /// The header of each query's answers: its variables, separated by tabs.
    fn headers(&self) -> &[&'static str];

    fn parts(&self) -> impl Iterator<Item = Self::Part>;

    fn file_stem(&self, part: &Self::Part) -> String;

    /// States the part's facts, and the answers that they add.
    fn produce(&self, part: &Self::Part, document: &mut Document, answers: &mut Answers);

    /// Adds the answers that are known only once every part has been produced.
    fn conclude(&self, _answers: &mut Answers) {}
}

/// How far generation has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// Data files written.
    pub files: u64,
    /// Data files in all.
    pub total: u64,
}

/// What was generated.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// Data files.
    pub files: u64,
    /// Triples in the data files. One that two files both state counts twice.
    pub triples: u64,
    /// The size of the data files.
    pub bytes: u64,
    /// The number of answers of each query.
    pub answers: Vec<u64>,
}

/// Enough that threads seldom wait for the slowest part of a batch.
const PARTS_PER_THREAD: usize = 16;

pub(crate) fn run<S: Source>(
    benchmark: &Benchmark,
    seed: u64,
    source: &S,
    output: &Output,
    mut progress: impl FnMut(Progress),
) -> Result<Summary, GenerateError> {
    let folder = Folder::prepare(output)?;
    let queries = benchmark.queries();
    folder.write("ontology.ttl", benchmark.ontology().as_bytes())?;
    for query in &queries {
        folder.write(&format!("queries/{}.rq", query.name), query.text.as_bytes())?;
    }
    let mut answer_files = AnswerFiles::create(&folder, &queries, source.headers())?;

    let (prefix, namespace) = source.vocabulary();
    let write = |document: &mut Document, part: &S::Part| {
        let mut answers = Answers::new(queries.len());
        document.start();
        source.produce(part, document, &mut answers);
        let (text, triples) = document.finish();
        Ok((
            folder.write_data(&source.file_stem(part), text)?,
            triples,
            answers,
        ))
    };

    let mut summary = Summary::default();
    let total = source.parts().count() as u64;
    let mut parts = source.parts();
    while summary.files < total {
        let batch: Vec<_> = parts
            .by_ref()
            .take(PARTS_PER_THREAD * rayon::current_num_threads())
            .collect();
        let written: Result<Vec<_>, GenerateError> = batch
            .par_iter()
            .map_init(|| Document::new(output.format, prefix, namespace), write)
            .collect();
        for (bytes, triples, answers) in written? {
            summary.files += 1;
            summary.bytes += bytes;
            summary.triples += triples;
            answer_files.append(answers)?;
        }
        progress(Progress {
            files: summary.files,
            total,
        });
    }
    let mut aggregates = Answers::new(queries.len());
    source.conclude(&mut aggregates);
    answer_files.append(aggregates)?;
    summary.answers = answer_files.finish()?;
    folder.write(
        "manifest.toml",
        manifest(benchmark, seed, &summary).as_bytes(),
    )?;
    Ok(summary)
}

fn manifest(benchmark: &Benchmark, seed: u64, summary: &Summary) -> String {
    let (name, triples) = (benchmark.name(), summary.triples);
    // The seed is quoted because TOML's integers are signed.
    let mut text =
        format!("benchmark = \"{name}\"\ntriples = {triples}\n\n[parameters]\nseed = \"{seed}\"\n");
    for (parameter, value) in benchmark.settings() {
        let _ = writeln!(text, "{parameter} = {value}");
    }
    text
}
