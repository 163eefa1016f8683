//! The working memory of one step.

use std::cell::RefCell;
use std::ops::Deref;

/// No step is entered again while it runs, so each can keep its buffers and cursors in a cell.
/// A copy of the plan, for another thread, starts with empty ones.
#[derive(Default)]
pub(crate) struct Scratch<T>(RefCell<T>);

impl<T: Default> Clone for Scratch<T> {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl<T> Deref for Scratch<T> {
    type Target = RefCell<T>;

    fn deref(&self) -> &RefCell<T> {
        &self.0
    }
}
