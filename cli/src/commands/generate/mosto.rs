//! `minerva-rs generate mosto`

use std::path::PathBuf;
use std::time::Instant;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use indicatif::HumanCount;
use minerva_generator::{Distribution, Mosto, MostoParameter, Pattern, generate_mosto};

use crate::console::say;
use crate::exit::{Outcome, Status};

pub fn pattern() -> impl TypedValueParser<Value = Pattern> {
    PossibleValuesParser::new(Pattern::ALL.map(Pattern::name))
        .try_map(|name| name.parse::<Pattern>())
}

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub struct Arguments {
    /// The kind of change between the source and the target
    #[arg(long, value_name = "P", value_parser = pattern())]
    pattern: Pattern,
    /// The folder for source.ttl, target.ttl, data/, queries/ and expected.nt
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// The same seed gives the same bytes
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// Accept a folder that is not empty, and replace the scenario in it
    #[arg(long)]
    force: bool,
    /// Print no summary
    #[arg(long)]
    quiet: bool,
    /// L: the levels of classes below the root [default: 2]
    #[arg(short = 'L', long, value_name = "N", help_heading = "Structure")]
    levels: Option<u32>,
    /// C: the classes that each class is related to on the next level [default: 2]
    #[arg(short = 'C', long, value_name = "N", help_heading = "Structure")]
    related_classes: Option<u32>,
    /// D: the data properties [default: 10]
    #[arg(short = 'D', long, value_name = "N", help_heading = "Structure")]
    data_properties: Option<u32>,
    /// I: the individuals [default: 1000]
    #[arg(short = 'I', long, value_name = "N", help_heading = "Data")]
    individuals: Option<u32>,
    /// IT: the types of each individual [default: 1]
    #[arg(long, visible_alias = "it", value_name = "N", help_heading = "Data")]
    types: Option<u32>,
    /// ID: the data values of each individual [default: 2]
    #[arg(long, visible_alias = "id", value_name = "N", help_heading = "Data")]
    values: Option<u32>,
    /// IO: the links from each individual [default: 1]
    #[arg(long, visible_alias = "io", value_name = "N", help_heading = "Data")]
    links: Option<u32>,
    /// How classes and properties are chosen: uniform, normal[:MEAN,DEVIATION], exponential[:RATE],
    /// zipf[:EXPONENT], pareto[:SHAPE] or empirical:WEIGHT,…
    #[arg(
        long,
        value_name = "NAME",
        default_value = "uniform",
        help_heading = "Data"
    )]
    distribution: Distribution,
    /// Another distribution for the types
    #[arg(long, value_name = "NAME", help_heading = "Data")]
    type_distribution: Option<Distribution>,
    /// Another distribution for the properties of values
    #[arg(long, value_name = "NAME", help_heading = "Data")]
    value_distribution: Option<Distribution>,
    /// Another distribution for the properties of links
    #[arg(long, value_name = "NAME", help_heading = "Data")]
    link_distribution: Option<Distribution>,
}

/// Says so if a parameter that was given changes nothing.
pub fn warn_if_unused(parameter: MostoParameter, patterns: &[Pattern]) {
    if !patterns
        .iter()
        .any(|pattern| pattern.parameters().contains(&parameter))
    {
        let names = Vec::from_iter(patterns.iter().map(|pattern| pattern.name()));
        say(format_args!(
            "warning: {} has no effect on {}",
            parameter.symbol(),
            names.join(", ")
        ));
    }
}

impl Arguments {
    fn scenario(&self) -> Mosto {
        let mut mosto = Mosto::new(self.pattern);
        let given = [
            self.levels,
            self.related_classes,
            self.data_properties,
            self.individuals,
            self.types,
            self.values,
            self.links,
        ];
        for (parameter, value) in MostoParameter::ALL.into_iter().zip(given) {
            if let Some(value) = value {
                warn_if_unused(parameter, &[self.pattern]);
                mosto.set(parameter, value);
            }
        }
        [
            mosto.type_distribution,
            mosto.value_distribution,
            mosto.link_distribution,
        ] = [
            &self.type_distribution,
            &self.value_distribution,
            &self.link_distribution,
        ]
        .map(|own| own.as_ref().unwrap_or(&self.distribution).clone());
        mosto
    }
}

pub fn run(arguments: &Arguments) -> Outcome {
    let start = Instant::now();
    let summary = generate_mosto(
        &arguments.scenario(),
        arguments.seed,
        &arguments.output,
        arguments.force,
    )
    .map_err(super::failure)?;
    if !arguments.quiet {
        say(format_args!(
            "{}: classes {} → {}, triples {} → {}, queries {}, in {:.2} s",
            arguments.pattern,
            HumanCount(summary.source_classes),
            HumanCount(summary.target_classes),
            HumanCount(summary.triples),
            HumanCount(summary.expected_triples),
            HumanCount(summary.queries),
            start.elapsed().as_secs_f64(),
        ));
    }
    Ok(Status::Done)
}
