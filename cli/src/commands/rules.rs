//! `minerva-rs rules`

use clap::{Args, ValueEnum};

use crate::arguments::{Common, Mode};
use crate::console::{inert, say};
use crate::exit::{Outcome, Status};
use crate::session::Session;

#[derive(Clone, Copy, ValueEnum)]
enum RulesFormat {
    /// The syntax that --rules reads
    Text,
    /// A Rust module that needs only the crate `crepe`
    Crepe,
}

#[derive(Args)]
#[command(mut_arg("report", |report| report.hide(true)), mut_arg("require_complete", |flag| flag.hide(true)))]
#[command(mut_arg("output", crate::arguments::plain_output))]
pub struct Arguments {
    /// How to write the rules
    #[arg(long, default_value = "text")]
    format: RulesFormat,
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
    let options = common.options(arguments.mode.get());
    match arguments.format {
        RulesFormat::Text => session.print(&inert(&base.rules(&options)?))?,
        RulesFormat::Crepe => {
            let module = base.rust_module(&options)?;
            for rule in &module.left_out {
                say(format_args!("warning: the module lacks {rule}"));
            }
            session.print(&module.code)?;
        }
    }
    Ok(Status::Done)
}
