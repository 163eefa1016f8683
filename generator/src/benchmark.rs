//! The benchmarks, with their embedded ontologies and queries.

use crate::pipeline::{self, Progress, Summary};
use crate::{Bowlogna, Dialect, GenerateError, Output, Universities, Uobm, bowlogna, lubm, uobm};

/// A benchmark, with the parameters that size and shape its data.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Benchmark {
    /// The Lehigh University Benchmark.
    Lubm(Universities),
    /// The University Ontology Benchmark.
    Uobm(Uobm),
    /// BowlognaBench, whose queries are analytic.
    Bowlogna(Bowlogna),
}

/// One of a benchmark's queries.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Query {
    /// The stem of its files, such as `q01`.
    pub name: String,
    /// The SPARQL text.
    pub text: String,
}

/// `queries` and `ontologies` in this crate link to the project's folders, and `cargo package`
/// follows links.
macro_rules! embed {
    ($folder:literal: $($name:literal)*) => {
        [$(($name, include_str!(concat!("../queries/", $folder, "/", $name, ".rq")))),*]
    };
}

const LUBM: [(&str, &str); 14] = embed!("lubm": "q01" "q02" "q03" "q04" "q05" "q06" "q07" "q08" "q09" "q10" "q11" "q12" "q13" "q14");

/// In the namespace of UOBM DL.
const UOBM: [(&str, &str); 15] = embed!("uobm": "q01" "q02" "q03" "q04" "q05" "q06" "q07" "q08" "q09"
    "q10" "q11" "q12" "q13" "q14" "q15");

const BOWLOGNA: [(&str, &str); 13] = embed!("bowlogna": "q01" "q02" "q03" "q04" "q05" "q06" "q07" "q08"
    "q09" "q10" "q11" "q12" "q13");

impl Benchmark {
    /// Its name on the command line.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Lubm(_) => "lubm",
            Self::Bowlogna(_) => "bowlogna",
            Self::Uobm(Uobm {
                dialect: Dialect::Lite,
                ..
            }) => "uobm-lite",
            Self::Uobm(Uobm {
                dialect: Dialect::Dl,
                ..
            }) => "uobm-dl",
        }
    }

    /// Its ontology, in Turtle.
    pub fn ontology(&self) -> &'static str {
        match self {
            Self::Lubm(_) => include_str!("../ontologies/univ-bench.ttl"),
            Self::Bowlogna(_) => concat!(
                include_str!("../ontologies/bowlogna-public.ttl"),
                include_str!("../ontologies/bowlogna-private.ttl")
            ),
            Self::Uobm(uobm) => match uobm.dialect {
                Dialect::Lite => include_str!("../ontologies/uobm-lite.ttl"),
                Dialect::Dl => include_str!("../ontologies/uobm-dl.ttl"),
            },
        }
    }

    /// Its queries, in the paper's order.
    pub fn queries(&self) -> Vec<Query> {
        let query = |name: &str, text| Query {
            name: name.to_owned(),
            text,
        };
        match self {
            Self::Lubm(_) => LUBM
                .iter()
                .map(|&(name, text)| query(name, text.to_owned()))
                .collect(),
            Self::Bowlogna(_) => BOWLOGNA
                .iter()
                .map(|&(name, text)| query(name, text.to_owned()))
                .collect(),
            Self::Uobm(Uobm { dialect, .. }) => UOBM[..dialect.queries()]
                .iter()
                .map(|(name, text)| {
                    query(
                        name,
                        text.replace(Dialect::Dl.namespace(), dialect.namespace()),
                    )
                })
                .collect(),
        }
    }

    /// Its parameters under their names on the command line, with values in TOML.
    pub(crate) fn settings(&self) -> Vec<(&'static str, String)> {
        match self {
            Self::Lubm(universities) => universities.settings(),
            Self::Uobm(uobm) => uobm.settings(),
            Self::Bowlogna(bowlogna) => bowlogna.settings(),
        }
    }
}

/// Writes `ontology.ttl`, `data/`, `queries/`, `answers/` and, last, `manifest.toml`.
///
/// It runs on the current rayon pool. The bytes depend on neither the pool's size nor the machine,
/// and memory does not grow with the size of the data.
pub fn generate(
    benchmark: &Benchmark,
    seed: u64,
    output: &Output,
    progress: impl FnMut(Progress),
) -> Result<Summary, GenerateError> {
    match benchmark {
        &Benchmark::Lubm(universities) => pipeline::run(
            benchmark,
            seed,
            &lubm::Lubm { universities, seed },
            output,
            progress,
        ),
        &Benchmark::Bowlogna(parameters) => {
            parameters.check()?;
            let campuses = bowlogna::Campuses::new(parameters, seed);
            pipeline::run(benchmark, seed, &campuses, output, progress)
        }
        Benchmark::Uobm(parameters) => {
            parameters.check()?;
            pipeline::run(
                benchmark,
                seed,
                &uobm::World::new(parameters, seed),
                output,
                progress,
            )
        }
    }
}
