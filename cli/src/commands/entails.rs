//! `minerva-rs entails`

use std::path::PathBuf;

use clap::Args;
use minerva_reasoner::{Reasoning, Verdict};

use crate::arguments::{Common, input};
use crate::console::{inert, say};
use crate::exit::{Outcome, Status};
use crate::session::Session;
use crate::show::proof;

#[derive(Args)]
#[command(mut_arg("output", crate::arguments::plain_output))]
pub struct Arguments {
    /// The axioms and facts to test; a blank node in them means "something"
    #[arg(long, value_name = "FILE")]
    conclusion: PathBuf,
    #[command(flatten)]
    common: Common,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let (mut session, mut base) = Session::start(&arguments.common)?;
    let answer = base.entails(
        &[input(&arguments.conclusion)],
        &arguments.common.options(Reasoning::Complete),
    )?;
    session.warn(base.warnings());
    let (word, status) = match answer.verdict {
        Verdict::Yes => ("entailed", Status::Done),
        Verdict::No => ("not entailed", Status::No),
        _ => ("undecided", Status::Undecided),
    };
    let example = answer
        .not_entailed
        .as_ref()
        .map(|statement| format!("this does not follow: {}\n", inert(statement)));
    session.print(&format!("{word}\n{}", example.unwrap_or_default()))?;
    if let Some(inconsistency) = &answer.inconsistency {
        say(format_args!(
            "warning: the input is inconsistent, and so entails everything\n{}",
            proof::inconsistency(inconsistency)
        ));
    }
    session.finish(status, &answer.report, answer.inconsistency.as_ref())
}
