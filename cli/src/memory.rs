//! `--memory-limit`, and how a command ends when memory runs out.

use std::io::{self, IsTerminal, Write};

use minerva_memory::{Allocator, Limit, Limiter, Shortage, Size};

use crate::exit::Status;
use crate::scratch;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

const SAVE_MEMORY: &str =
    "a weaker --reasoning, or a query in place of the whole graph, needs less";

pub fn watch(limit: Limit) {
    minerva_memory::watch(limit, stop);
}

/// The flag that gives another process of this program the same limit.
pub fn flag() -> Option<String> {
    match minerva_memory::limit() {
        Limit::System => None,
        Limit::AtMost(Size(bytes)) => Some(format!("--memory-limit={bytes}")),
        Limit::None => Some("--memory-limit=none".to_owned()),
    }
}

/// It allocates nothing, so it does not go through the console.
fn stop(shortage: Shortage) -> ! {
    let mut out = io::stderr();
    let erase_progress = if out.is_terminal() { "\r\x1b[2K" } else { "" };
    let mut say = |cause: std::fmt::Arguments, help: &str| {
        _ = writeln!(
            out,
            "{erase_progress}error: out of memory: {cause}\n  help: {help}\n  help: {SAVE_MEMORY}"
        );
    };
    match shortage {
        Shortage::Exceeded(size, Limiter::Chosen) => say(
            format_args!("the work needs more than the memory limit of {size}"),
            "raise --memory-limit",
        ),
        Shortage::Exceeded(size, Limiter::Machine) => say(
            format_args!("the work needs more than the {size} that this machine can spare"),
            "free some memory, or use a larger machine; `--memory-limit none` goes on regardless",
        ),
        Shortage::Exceeded(size, Limiter::Cgroup) => say(
            format_args!("the work needs more than the {size} that its cgroup can spare"),
            "raise the memory limit of the container, service or job",
        ),
        Shortage::Refused { block, held } => say(
            format_args!("the system refused {block} more, with {held} in use"),
            "raise the limit that `ulimit -v` or `ulimit -d` shows, or use a larger machine",
        ),
    }
    scratch::remove_all();
    std::process::exit(Status::OutOfMemory as i32)
}
