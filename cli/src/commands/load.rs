//! `minerva-rs load`

use std::mem::ManuallyDrop;

use clap::Args;
use minerva_reasoner::Error;
use minerva_store::{Access, StoreError};

use crate::arguments::{Common, Mode};
use crate::console::{self, say};
use crate::exit::{Failure, Outcome, Status};
use crate::session::{Session, open_store};
use crate::show::change;

#[derive(Args)]
#[command(
    mut_arg("store", |store| store.required(true).help("The store's folder")),
    mut_arg("output", |output| output.hide(true)),
    after_help = "The store keeps --reasoning, --budget and the rules for its updates. With no INPUT, it is \
    materialised again with these."
)]
pub struct Arguments {
    #[command(flatten)]
    common: Common,
    #[command(flatten)]
    mode: Mode,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let common = &arguments.common;
    let Some(dir) = common.store.as_ref().filter(|_| common.output.is_none()) else {
        return Err(Failure::new(
            "`load` writes to the store, so it takes no --output",
        ));
    };
    let mut session = Session::new(common)?;
    let access = if common.inputs.paths.is_empty() {
        Access::Write
    } else {
        Access::Create
    };
    let store = ManuallyDrop::new(open_store(dir, access)?);
    let options = common.options(arguments.mode.or(store.snapshot().options().reasoning));
    let (inputs, reading) = session.inputs();
    let loaded = match store.load(&inputs, &reading, &options) {
        Err(StoreError::Inconsistent(why)) => {
            return session
                .check(Err(Error::Inconsistent(why)))
                .map_err(|failure| match failure {
                    Failure::Inconsistent(why) => Failure::Refused(why),
                    other => other,
                });
        }
        other => other?,
    };
    console::stop_progress();
    session.warn(&loaded.warnings);
    if !common.quiet {
        say(change::summary(&loaded.change));
    }
    session.finish(Status::Done, &loaded.report, None)
}
