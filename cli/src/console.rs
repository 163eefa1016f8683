//! Standard error: messages, and a progress bar on a terminal.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use minerva_reasoner::{Observer, Stage};

/// Work that ends sooner than this shows no progress.
const DELAY: Duration = Duration::from_millis(300);

/// The bar that is on the terminal, which a message must not run into.
static BAR: Mutex<Option<ProgressBar>> = Mutex::new(None);

fn bar() -> MutexGuard<'static, Option<ProgressBar>> {
    BAR.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Text from the input, with what a terminal would obey written out.
pub fn inert(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for character in text.chars() {
        if character.is_control() && character != '\n' {
            safe.extend(character.escape_default())
        } else {
            safe.push(character)
        }
    }
    safe
}

/// Prints a line. There is nowhere to report it if that fails.
pub fn say(message: impl Display) {
    let print = || _ = writeln!(io::stderr(), "{}", inert(&message.to_string()));
    match &*bar() {
        Some(bar) => bar.suspend(print),
        None => print(),
    }
}

/// Shows the current stage until [`stop_progress`], if standard error is a terminal.
pub fn start_progress() -> Option<Arc<dyn Observer>> {
    if !io::stderr().is_terminal() {
        return None;
    }
    *bar() = Some(ProgressBar::hidden());
    // Without the thread, the bar stays hidden.
    _ = std::thread::Builder::new().spawn(|| {
        std::thread::sleep(DELAY);
        if let Some(bar) = &*bar() {
            bar.set_draw_target(ProgressDrawTarget::stderr());
            bar.enable_steady_tick(Duration::from_millis(100));
        }
    });
    Some(Arc::new(Progress))
}

pub fn stop_progress() {
    if let Some(bar) = bar().take() {
        bar.finish_and_clear();
    }
}

/// Names the work that is going on.
pub fn show_activity(activity: &'static str) {
    show("{spinner} {msg} {elapsed}", activity);
}

fn show(template: &str, activity: &'static str) {
    if let (Some(bar), Ok(style)) = (&*bar(), ProgressStyle::with_template(template)) {
        bar.set_style(style);
        bar.set_message(activity);
    }
}

struct Progress;

impl Observer for Progress {
    fn stage(&self, stage: Stage) {
        match stage {
            Stage::Read => show(
                "{spinner} {msg} {wide_bar} {bytes}/{total_bytes} {elapsed}",
                "reading",
            ),
            Stage::Classify => show_activity("classifying"),
            Stage::Compile => show_activity("compiling rules"),
            Stage::Derive => show_activity("deriving facts"),
            Stage::Complete => show_activity("deciding what the rules may have missed"),
            _ => show_activity("explaining"),
        }
    }

    fn read(&self, done: u64, total: u64) {
        if let Some(bar) = &*bar() {
            bar.set_length(total.max(done));
            bar.set_position(done);
        }
    }
}
