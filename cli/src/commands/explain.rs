//! `minerva-rs explain`

use clap::{Args, ValueEnum};
use minerva_reasoner::{Question, Reasoning, Verdict};
use serde_json::json;

use crate::arguments::Common;
use crate::exit::{Outcome, Status};
use crate::output::format_of;
use crate::session::Session;
use crate::show::proof;

#[derive(Clone, Copy, ValueEnum)]
enum ProofFormat {
    /// A tree
    #[value(alias = "txt")]
    Text,
    /// A nested list
    #[value(alias = "md")]
    Markdown,
    Json,
}

#[derive(Args)]
#[command(
    after_help = "With neither --triple nor --unsatisfiable, it shows why the input is inconsistent or, if it is \
    not, why each unsatisfiable class is."
)]
pub struct Arguments {
    /// Why this fact or axiom holds: ':ann a :Person', ':Cat rdfs:subClassOf :Pet'
    #[arg(long, value_name = "S P O")]
    triple: Option<String>,
    /// Why this class can have no members
    #[arg(long, value_name = "CLASS", conflicts_with = "triple")]
    unsatisfiable: Option<String>,
    /// How to write the proof [default: text]
    #[arg(long)]
    format: Option<ProofFormat>,
    #[command(flatten)]
    common: Common,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let common = &arguments.common;
    let format = format_of(
        arguments.format,
        common.output.as_deref(),
        ProofFormat::Text,
    )?;
    let (question, denial, status_if_not) = match (&arguments.triple, &arguments.unsatisfiable) {
        (Some(triple), _) => (Question::Triple(triple.clone()), "not entailed", Status::No),
        (_, Some(class)) => (
            Question::Unsatisfiable(class.clone()),
            "not entailed: the class is satisfiable",
            Status::No,
        ),
        _ => (
            Question::Faults,
            "consistent, and no class is unsatisfiable",
            Status::Done,
        ),
    };
    let (mut session, mut base) = Session::start(common)?;
    let answer = session.check(base.explain(&question, &common.options(Reasoning::Complete)))?;
    let (verdict, status) = match answer.verdict {
        Verdict::Yes => ("explained", Status::Done),
        Verdict::No => (denial, status_if_not),
        _ => ("undecided", Status::Undecided),
    };
    let explanations = answer.explanations.iter();
    session.print(&match format {
        ProofFormat::Json => format!("{:#}\n", json!({ "verdict": verdict, "explanations": explanations.map(proof::json).collect::<Vec<_>>() })),
        _ if answer.explanations.is_empty() => format!("{verdict}\n"),
        ProofFormat::Text => explanations.map(proof::text).collect::<Vec<_>>().join("\n"),
        ProofFormat::Markdown => explanations.map(proof::markdown).collect::<Vec<_>>().join("\n"),
    })?;
    session.finish(status, &answer.report, None)
}
