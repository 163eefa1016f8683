//! `minerva-rs check`

use clap::Args;
use minerva_reasoner::Verdict;

use crate::arguments::{Common, Mode, OnInconsistency};
use crate::exit::{Outcome, Status};
use crate::session::Session;
use crate::show::proof;

#[derive(Args)]
#[command(mut_arg("output", crate::arguments::plain_output))]
pub struct Arguments {
    #[command(flatten)]
    common: Common,
    #[command(flatten)]
    mode: Mode,
    /// Whether to explain the first clash, or every one
    #[arg(
        long,
        value_name = "ACTION",
        default_value = "fail",
        help_heading = "Reasoning"
    )]
    on_inconsistency: OnInconsistency,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let (mut session, base) = Session::start(&arguments.common)?;
    let mut options = arguments.common.options(arguments.mode.get());
    options.report_inconsistency = arguments.on_inconsistency == OnInconsistency::Report;
    let answer = base.check(&options)?;
    let (word, status) = match answer.verdict {
        Verdict::Yes => ("consistent", Status::Done),
        Verdict::No => ("inconsistent", Status::No),
        _ => ("undecided", Status::Undecided),
    };
    session.print(&format!(
        "{word}\n{}",
        answer
            .inconsistency
            .as_ref()
            .map(proof::inconsistency)
            .unwrap_or_default()
    ))?;
    session.finish(status, &answer.report, answer.inconsistency.as_ref())
}
