//! Times queries on a file of triples: `time_queries DATA QUERY…`.
//!
//! Each query gets a line of its path, its rows, the CPU seconds of a first run on a new view,
//! and those of its fastest later run. A run parses, plans, evaluates and writes TSV to memory. The
//! answer and the plan are saved beside the query, with `.out` and `.plan` added to its name.

use std::error::Error;
use std::fs;
use std::path::PathBuf;
use std::time::Duration;

use cpu_time::ProcessTime;
use minerva_rdf::{Dataset, LoadOptions};
use minerva_sparql::{Query, QueryError, ResultsFormat, RunOptions, View, explain_plan, run};

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let data = PathBuf::from(arguments.next().ok_or("usage: time_queries DATA QUERY…")?);
    let mut dataset = Dataset::default();
    dataset.load(&[data.into()], &LoadOptions::default())?;
    let mut options = RunOptions::default();
    options.results_format = ResultsFormat::Tsv;

    for path in arguments {
        let (text, mut out) = (fs::read_to_string(&path)?, Vec::new());
        let view = View::new(&dataset.dictionary, &[&dataset.graph]);
        let parse = || Query::parse(&text, None, &dataset.prefixes);
        let mut time = || -> Result<_, QueryError> {
            out.clear();
            let start = ProcessTime::now();
            let rows = run(&parse()?, &view, &options, &mut out)?.rows;
            Ok((rows, start.elapsed()))
        };
        let (rows, first) = time()?;
        let (mut best, mut runs, start) = (Duration::MAX, 0, ProcessTime::now());
        while runs < 3 || (runs < 2000 && start.elapsed() < Duration::from_millis(100)) {
            best = best.min(time()?.1);
            runs += 1;
        }
        println!(
            "{path}\t{rows}\t{}\t{}",
            first.as_secs_f64(),
            best.as_secs_f64()
        );
        fs::write(format!("{path}.out"), out)?;
        fs::write(format!("{path}.plan"), explain_plan(&parse()?, &view))?;
    }
    Ok(())
}
