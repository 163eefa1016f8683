//! `minerva-rs rules`

use clap::Args;

use crate::arguments::{Common, Mode};
use crate::console::inert;
use crate::exit::{Outcome, Status};
use crate::session::Session;

#[derive(Args)]
#[command(mut_arg("report", |report| report.hide(true)), mut_arg("require_complete", |flag| flag.hide(true)))]
#[command(mut_arg("output", crate::arguments::plain_output))]
pub struct Arguments {
    #[command(flatten)]
    common: Common,
    #[command(flatten)]
    mode: Mode,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let common = &arguments.common;
    if common.report.is_some() || common.require_complete {
        return Err(crate::exit::Failure::new(
            "`rules` derives nothing, so it takes neither --report nor --require-complete",
        ));
    }
    let (mut session, base) = Session::start(common)?;
    session.print(&inert(&base.rules(&common.options(arguments.mode.get()))?))?;
    Ok(Status::Done)
}
