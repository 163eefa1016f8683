//! `minerva-rs generate`

pub mod mosto;

use std::path::PathBuf;
use std::time::Instant;

use clap::{Args, Subcommand, value_parser};
use indicatif::{DecimalBytes, HumanCount, ProgressBar};
use minerva_generator::{
    Benchmark, Bowlogna, Compression, Dialect, Format, GenerateError, Output, Probability, Span,
    Universities, Uobm, generate,
};

use crate::console::say;
use crate::exit::{Failure, Outcome, Status};

#[derive(Args)]
pub struct Arguments {
    #[command(subcommand)]
    benchmark: Choice,
}

#[derive(Subcommand)]
enum Choice {
    /// The Lehigh University Benchmark
    Lubm {
        #[command(flatten)]
        target: Target,
        #[command(flatten)]
        size: Size,
    },
    /// The University Ontology Benchmark, in OWL Lite
    UobmLite {
        #[command(flatten)]
        target: Target,
        #[command(flatten)]
        links: Links,
    },
    /// The University Ontology Benchmark, in OWL DL
    UobmDl {
        #[command(flatten)]
        target: Target,
        #[command(flatten)]
        links: Links,
        #[command(flatten)]
        colleges: Colleges,
    },
    /// BowlognaBench, whose queries are analytic
    Bowlogna {
        #[command(flatten)]
        target: Target,
        #[command(flatten)]
        size: Curricula,
    },
    /// A scenario of MostoBM, for `exchange`
    Mosto(mosto::Arguments),
}

/// The arguments of every benchmark.
#[derive(Args)]
struct Target {
    /// The folder for ontology.ttl, data/, queries/ and answers/
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// The same seed gives the same bytes
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// The syntax of the data: nt, ttl or rdf
    #[arg(long, default_value = "nt")]
    format: Format,
    /// The compression of the data: none, gzip, zstd or bzip2
    #[arg(
        long,
        alias = "compress",
        value_name = "METHOD",
        default_value = "none"
    )]
    compression: Compression,
    /// Accept a folder that is not empty, and replace the benchmark in it
    #[arg(long)]
    force: bool,
    /// Use this many threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Print no progress and no summary
    #[arg(long)]
    quiet: bool,
}

const LIMIT: i64 = Universities::LIMIT as i64;

#[derive(Args)]
#[command(next_help_heading = "Size", allow_negative_numbers = true)]
struct Size {
    /// How many universities to generate
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = value_parser!(u32).range(1..=LIMIT))]
    universities: u32,
    /// The number of the first; most queries ask about number 0
    #[arg(long, value_name = "N", default_value_t = 0, value_parser = value_parser!(u32).range(0..=LIMIT))]
    first_university: u32,
}

impl Size {
    fn get(&self) -> Result<Universities, Failure> {
        Universities::new(self.first_university, self.universities).map_err(Failure::new)
    }
}

fn defaults() -> Uobm {
    Uobm::new(Dialect::Dl, Universities::default())
}

/// The parameters of both dialects of UOBM.
#[derive(Args)]
#[command(next_help_heading = "People")]
struct Links {
    /// How many courses a student takes
    #[arg(long, value_name = "MIN-MAX", default_value_t = defaults().courses)]
    courses: Span,
    /// The chance that such a course is in another department or university
    #[arg(long, value_name = "P", default_value_t = defaults().remote_course)]
    remote_course: Probability,
    /// How many friends a person names
    #[arg(long, value_name = "MIN-MAX", default_value_t = defaults().friends)]
    friends: Span,
    /// The chance that a friend is in another department or university
    #[arg(long, value_name = "P", default_value_t = defaults().remote_friend)]
    remote_friend: Probability,
    /// The chance that a person names somebody from their home town
    #[arg(long, value_name = "P", default_value_t = defaults().home_town)]
    home_town: Probability,
    /// The chance that this somebody is in another department or university
    #[arg(long, value_name = "P", default_value_t = defaults().remote_home_town)]
    remote_home_town: Probability,
    /// The chance that a person has hobbies
    #[arg(long, value_name = "P", default_value_t = defaults().hobby)]
    hobby: Probability,
    /// How many hobbies such a person states
    #[arg(long, value_name = "MIN-MAX", default_value_t = defaults().hobbies)]
    hobbies: Span,
    #[command(flatten)]
    size: Size,
}

impl Links {
    fn get(&self, dialect: Dialect) -> Result<Uobm, Failure> {
        let mut uobm = Uobm::new(dialect, self.size.get()?);
        (uobm.courses, uobm.remote_course) = (self.courses, self.remote_course);
        (uobm.friends, uobm.remote_friend) = (self.friends, self.remote_friend);
        (uobm.home_town, uobm.remote_home_town) = (self.home_town, self.remote_home_town);
        (uobm.hobby, uobm.hobbies) = (self.hobby, self.hobbies);
        Ok(uobm)
    }
}

#[derive(Args)]
#[command(next_help_heading = "People")]
struct Colleges {
    /// The chance that a university has a women's college; unless it is 0, University0 has one
    #[arg(long, value_name = "P", default_value_t = defaults().womens_college)]
    womens_college: Probability,
    /// How many students such a college has
    #[arg(long, value_name = "MIN-MAX", default_value_t = defaults().womens_college_students)]
    womens_college_students: Span,
}

#[derive(Args)]
#[command(next_help_heading = "Size", allow_negative_numbers = true)]
struct Curricula {
    /// How many universities to generate
    #[arg(long, value_name = "N", default_value_t = Bowlogna::default().universities)]
    universities: u32,
    /// How many departments each university has
    #[arg(long, value_name = "N", default_value_t = Bowlogna::default().departments)]
    departments: u32,
    /// How many fields of studies each department has
    #[arg(long, value_name = "N", default_value_t = Bowlogna::default().fields)]
    fields: u32,
    /// How many semesters the data covers
    #[arg(long, value_name = "N", default_value_t = Bowlogna::default().semesters)]
    semesters: u32,
    /// The chance that a teaching unit does not state its ECTS credits
    #[arg(long, value_name = "P", default_value_t = Bowlogna::default().missing_credits)]
    missing_credits: Probability,
}

impl Curricula {
    fn get(&self) -> Bowlogna {
        let mut bowlogna = Bowlogna::default();
        (bowlogna.universities, bowlogna.departments) = (self.universities, self.departments);
        (bowlogna.fields, bowlogna.semesters) = (self.fields, self.semesters);
        bowlogna.missing_credits = self.missing_credits;
        bowlogna
    }
}

pub fn run(arguments: &Arguments) -> Outcome {
    match &arguments.benchmark {
        Choice::Lubm { target, size } => write(&Benchmark::Lubm(size.get()?), target),
        Choice::Bowlogna { target, size } => write(&Benchmark::Bowlogna(size.get()), target),
        Choice::Mosto(arguments) => mosto::run(arguments),
        Choice::UobmLite { target, links } => {
            write(&Benchmark::Uobm(links.get(Dialect::Lite)?), target)
        }
        Choice::UobmDl {
            target,
            links,
            colleges,
        } => {
            let mut uobm = links.get(Dialect::Dl)?;
            uobm.womens_college = colleges.womens_college;
            uobm.womens_college_students = colleges.womens_college_students;
            write(&Benchmark::Uobm(uobm), target)
        }
    }
}

fn failure(error: GenerateError) -> Failure {
    match error {
        GenerateError::NotEmpty(_) => Failure::new(format_args!(
            "{error}\n  help: choose another, or add --force to replace the benchmark in it"
        )),
        _ => Failure::new(error),
    }
}

fn write(benchmark: &Benchmark, target: &Target) -> Outcome {
    let start = Instant::now();
    let mut output = Output::new(&target.output);
    (output.format, output.compression, output.force) =
        (target.format, target.compression, target.force);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(target.threads.map_or(0, usize::from));
    let bar = if target.quiet {
        ProgressBar::hidden()
    } else {
        ProgressBar::no_length()
    };
    let generated = pool.build().map_err(Failure::new)?.install(|| {
        generate(benchmark, target.seed, &output, |progress| {
            bar.set_length(progress.total);
            bar.set_position(progress.files);
        })
    });
    bar.finish_and_clear();
    let summary = generated.map_err(failure)?;
    if !target.quiet {
        say(format_args!(
            "{}: {} triples in {} files ({}), and the answers to {} queries, in {:.2} s",
            benchmark.name(),
            HumanCount(summary.triples),
            HumanCount(summary.files),
            DecimalBytes(summary.bytes),
            summary.answers.len(),
            start.elapsed().as_secs_f64(),
        ));
    }
    Ok(Status::Done)
}
