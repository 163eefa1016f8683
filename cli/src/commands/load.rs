//! `minerva-rs load`

use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};

use clap::Args;
use minerva_reasoner::Error;
use minerva_store::{Access, Placement, StoreError};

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
    /// Put the triples that name no graph into this named graph
    #[arg(long, value_name = "IRI", requires = "paths")]
    graph: Option<String>,
    /// Take back what the same files gave before, in the same step
    #[arg(long, requires = "paths")]
    replace: bool,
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
    let is_stream = |path: &&PathBuf| {
        *path == Path::new("-")
            || path
                .metadata()
                .is_ok_and(|file| !file.is_file() && !file.is_dir())
    };
    if let Some(path) = (common.inputs.paths.iter().find(is_stream)).filter(|_| arguments.replace) {
        return Err(Failure::new(format_args!(
            "{}: --replace needs a file or a folder, as a store does not know a pipe again",
            path.display()
        )));
    }
    let mut placement = Placement::default();
    (placement.graph, placement.replace) = (arguments.graph.clone(), arguments.replace);
    let mut session = Session::new(common)?;
    let access = if common.inputs.paths.is_empty() {
        Access::Write
    } else {
        Access::Create
    };
    let store = ManuallyDrop::new(open_store(dir, access)?);
    let options = common.options(arguments.mode.or(store.snapshot().options().reasoning));
    let (inputs, reading) = session.inputs();
    let loaded = match store.load_as(&inputs, &placement, &reading, &options) {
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
