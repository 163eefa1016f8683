//! The work that is left, in the order in which it is taken up.

use super::graph::{FactId, NodeId};
use crate::normal::{Atom, ClauseId};

/// Work that needs no guess, but must wait until all facts are propagated.
#[derive(Clone, Copy)]
pub(super) enum Urgent {
    /// A node has a nominal.
    Nominal(FactId),
    /// An at-most restriction may be exceeded.
    AtMost(FactId),
    /// A value has a new range.
    Range(NodeId),
}

/// Work that may take a guess or make nodes. Tasks of one node sort in the order of the variants.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Task {
    /// Look for a model in which the node lacks the atom.
    Avoid(NodeId, Atom),
    /// Finish what the tasks before have set off.
    Pause,
    Disjunction(NodeId, ClauseId),
    AtMost(FactId),
    /// The values of a node may have to be told apart.
    Values(NodeId),
    /// A rule asks whether two individuals differ.
    Differ(NodeId, NodeId),
    /// A rule computes with a value that is not known.
    Sample(NodeId),
    /// An at-least restriction may need successors.
    Expand(FactId),
}

/// A queue that can go back to an earlier state.
#[derive(Default)]
pub(super) struct Queue {
    tasks: Vec<Task>,
    next: usize,
}

impl Queue {
    pub fn push(&mut self, task: Task) {
        if self.tasks[self.next..].last() != Some(&task) {
            self.tasks.push(task);
        }
    }

    pub fn peek(&self) -> Option<Task> {
        self.tasks.get(self.next).copied()
    }

    pub fn advance(&mut self) {
        self.next += 1;
    }

    /// Empties the queue, and returns what was waiting.
    pub fn take(&mut self) -> Vec<Task> {
        let Self { mut tasks, next } = std::mem::take(self);
        tasks.drain(..next);
        tasks
    }
}

/// The queues, most pressing first.
#[derive(Clone, Copy)]
pub(super) enum Priority {
    Choices,
    Expansions,
    /// What the input left to do, individual by individual. Each is finished before the next
    /// begins, so that a clash undoes little.
    Backlog,
}

#[derive(Default)]
pub(super) struct Agenda {
    pub urgent: Vec<Urgent>,
    queues: [Queue; 3],
    /// At-least restrictions of nodes that were blocked when their turn came, or that share a
    /// successor. They are looked at again when all else is done.
    pub deferred: Vec<FactId>,
}

/// A state of the agenda, at a time when nothing is urgent.
#[derive(Clone, Copy)]
pub(super) struct Bookmark {
    queues: [(u32, u32); 3],
    deferred: u32,
}

impl Agenda {
    pub fn queue(&mut self, priority: Priority) -> &mut Queue {
        &mut self.queues[priority as usize]
    }

    pub fn next(&self) -> Option<(Priority, Task)> {
        let first = |priority: Priority| Some((priority, self.queues[priority as usize].peek()?));
        let backlog = first(Priority::Backlog);
        if let Some((_, Task::Avoid(..))) = backlog {
            return backlog;
        }
        first(Priority::Choices)
            .or_else(|| first(Priority::Expansions))
            .or(backlog)
    }

    pub fn bookmark(&self) -> Bookmark {
        let queues = self
            .queues
            .each_ref()
            .map(|queue| (queue.tasks.len() as u32, queue.next as u32));
        Bookmark {
            queues,
            deferred: self.deferred.len() as u32,
        }
    }

    pub fn restore(&mut self, bookmark: Bookmark) {
        for (queue, (len, next)) in self.queues.iter_mut().zip(bookmark.queues) {
            queue.tasks.truncate(len as usize);
            queue.next = next as usize;
        }
        self.deferred.truncate(bookmark.deferred as usize);
    }
}
