//! The search for a model: guessing, and going back.

use foldhash::HashSet;

use super::agenda::{Bookmark, Priority, Task, Urgent};
use super::graph::{FactId, Ground, NodeId, Progress, Why};
use super::learn::Lesson;
use super::{Clash, Step, Tableau};
use crate::budget::{Budget, Undecided};
use crate::normal::Atom;

/// The trail may hold this many facts, beyond some for each given one.
const MAX_FACTS: usize = 30_000_000;

/// A lesson goes back to the level where it first applies, unless that undoes more facts than this.
const MAX_JUMP: usize = 500;

/// Starting over undoes this many facts at most.
const MAX_RESTART: usize = 20_000;

/// The state just before a guess.
pub(super) struct Level {
    facts: usize,
    undo: usize,
    agenda: Bookmark,
}

/// Asks for a model with an individual that has one atom, and perhaps lacks another.
pub(super) struct Question {
    has: Atom,
    lacks: Option<Atom>,
    avoid: Vec<Atom>,
    /// The level that holds the assumptions, while there is one, and the first of them.
    pub level: Option<u32>,
    pub fact: Option<FactId>,
}

impl Tableau<'_> {
    /// Builds a model of the individuals afresh, and returns whether there is one.
    ///
    /// The model lacks as many of the facts in `avoid` as it conveniently can. The first of them,
    /// in ascending order, it has only if it is entailed.
    pub fn find_model(
        &mut self,
        avoid: &[(NodeId, Atom)],
        budget: &mut Budget,
    ) -> Result<bool, Undecided> {
        self.is_model = false;
        self.backtrack(0);
        while !self.inconsistent {
            self.charge(budget)?;
            match self.propagate() {
                Ok(true) => break,
                Ok(false) => {}
                Err(Clash) => self.inconsistent = true,
            }
        }
        if !self.inconsistent {
            self.plan_backlog(avoid);
            self.inconsistent = !self.search(budget)?;
        }
        self.is_model = !self.inconsistent;
        Ok(self.is_model)
    }

    fn plan_backlog(&mut self, avoid: &[(NodeId, Atom)]) {
        let first: HashSet<NodeId> = avoid.iter().map(|(node, _)| *node).collect();
        let mut tasks: Vec<(bool, NodeId, Task)> = Vec::new();
        for task in [Priority::Backlog, Priority::Choices, Priority::Expansions]
            .into_iter()
            .flat_map(|priority| self.agenda.queue(priority).take())
        {
            let node = match task {
                Task::Avoid(..) | Task::Pause => continue,
                Task::Disjunction(node, _)
                | Task::Values(node)
                | Task::Differ(node, _)
                | Task::Sample(node) => node,
                Task::AtMost(fact) | Task::Expand(fact) => self.facts[fact].ground.nodes()[0],
            };
            tasks.push((!first.contains(&node), node, task));
        }
        tasks.extend(
            avoid
                .iter()
                .map(|&(node, atom)| (false, node, Task::Avoid(node, atom))),
        );
        tasks.extend(first.iter().map(|node| (false, *node, Task::Pause)));
        tasks.sort();
        self.steps += 4 * tasks.len() as u64;
        tasks
            .into_iter()
            .for_each(|(.., task)| self.agenda.queue(Priority::Backlog).push(task));
    }

    /// Looks for a model of the individuals with some element that has one atom, lacks another,
    /// and lacks as many of `avoid` as it conveniently can. Reads the model, if there is one.
    pub fn ask<T>(
        &mut self,
        (has, lacks): (Atom, Option<Atom>),
        avoid: &[Atom],
        budget: &mut Budget,
        read: impl FnOnce(&Self, NodeId) -> T,
    ) -> Result<Option<T>, Undecided> {
        if !self.is_model {
            self.inconsistent = self.inconsistent || !self.search(budget)?;
            if self.inconsistent {
                return Ok(None);
            }
        }
        let (base, first_node) = (self.levels.len() as u32, self.active.len());
        self.question = Some(Question {
            has,
            lacks,
            avoid: avoid.to_vec(),
            level: None,
            fact: None,
        });
        let found = self.search(budget);
        let level = self.question.take().and_then(|question| question.level);
        self.is_model = level == Some(base + 1);
        let answer = (found == Ok(true)).then(|| read(self, self.subject));
        if answer.is_some() && self.is_model {
            self.remember_trees(first_node);
        }
        level
            .into_iter()
            .for_each(|level| self.backtrack(level - 1));
        self.nogoods.forget_assumed();
        self.sharing = Default::default();
        found.map(|_| answer)
    }

    fn charge(&mut self, budget: &mut Budget) -> Result<(), Undecided> {
        budget.spend(std::mem::take(&mut self.steps) + 1)?;
        if self.facts.len() > MAX_FACTS + 64 * self.given {
            Err(Undecided::Budget)
        } else {
            Ok(())
        }
    }

    /// Goes on from the current state. Returns whether it has reached a model.
    fn search(&mut self, budget: &mut Budget) -> Result<bool, Undecided> {
        self.activity.begin_search();
        let mut is_restart_due = false;
        loop {
            self.charge(budget)?;
            let mut outcome = self.step(budget)?;
            while outcome.is_err() {
                let Some(lesson) = self.trace() else {
                    return Ok(false);
                };
                outcome = self.apply_lesson(&lesson).map(|()| false);
                is_restart_due |= self.activity.end_clash();
            }
            if is_restart_due && self.propagated == self.facts.len() && !matches!(outcome, Ok(true))
            {
                is_restart_due = false;
                self.restart();
            }
            if let Ok(true) = outcome {
                self.assert_invariants();
                self.auditor.iter().for_each(|audit| audit(self));
                return Ok(true);
            }
        }
    }

    /// Does the most pressing piece of work. Returns whether there was none.
    fn step(&mut self, budget: &mut Budget) -> Result<Step<bool>, Undecided> {
        match self.propagate() {
            Ok(true) => {}
            unfinished => return Ok(unfinished),
        }
        match self.apply_rules(budget)? {
            Ok(true) => {}
            unfinished => return Ok(unfinished),
        }
        if self
            .question
            .as_ref()
            .is_some_and(|question| question.level.is_none())
        {
            return Ok(self.pose().map(|()| false));
        }
        let next = self.agenda.next();
        if !matches!(next, Some((_, Task::Avoid(..)))) {
            match self.guess_active() {
                Ok(false) => {}
                guessed => return Ok(guessed.map(|_| false)),
            }
        }
        let Some((priority, task)) = next else {
            if self.resume_deferred() {
                return Ok(Ok(false));
            }
            return match self.apply_keys()? {
                Ok(true) => self.check_rules(budget),
                unfinished => Ok(unfinished),
            };
        };
        // A guess saves the agenda with its task still waiting, to be taken up again after a clash.
        let is_done = match task {
            Task::Pause => Ok(true),
            Task::Avoid(node, atom) => self.avoid(node, atom).map(|()| true),
            Task::Disjunction(node, clause) => self.choose(node, clause),
            Task::AtMost(fact) => self.reduce(fact),
            Task::Values(node) => self.fix_values(node),
            Task::Differ(a, b) => self.decide_difference(a, b, budget)?,
            Task::Sample(value) => self.sample_value(value)?,
            Task::Expand(fact) => self.expand(fact)?,
        };
        if let Ok(true) = is_done {
            self.agenda.queue(priority).advance();
        }
        Ok(is_done.map(|_| false))
    }

    fn avoid(&mut self, node: NodeId, atom: Atom) -> Step {
        let node = self.representative(node, &mut Vec::new());
        if self.nodes[node].label.contains_key(&atom) {
            Ok(())
        } else {
            self.add_member(node, atom, false, Why::Guess)
        }
    }

    /// Opens a level without a guess, and makes the question's assumptions in it.
    fn pose(&mut self) -> Step {
        self.open_level();
        let subject = self.subject;
        self.activate(subject);
        let fact = self.push_fact(Ground::Same(subject, subject), true, Why::Assumed(&[]));
        let Some(question) = &mut self.question else {
            return Ok(());
        };
        (question.level, question.fact) = (Some(self.levels.len() as u32), Some(fact));
        question.avoid.iter().for_each(|atom| {
            self.agenda
                .queue(Priority::Choices)
                .push(Task::Avoid(subject, *atom))
        });
        let (has, lacks) = (question.has, question.lacks);
        self.derive(subject, Atom::TOP, &[])?;
        self.derive(subject, has, &[fact])?;
        lacks
            .into_iter()
            .try_for_each(|atom| self.add_member(subject, atom, false, Why::Follows(&[fact])))?;
        self.nodes[subject].context = self.hints.context(has).zip(Some(fact));
        self.seed_from(subject, has, fact)
    }

    fn apply_lesson(&mut self, lesson: &Lesson) -> Step {
        self.learn(lesson);
        let culprit = self.facts[lesson.culprit];
        let level_start = self.levels[culprit.level as usize - 1].facts;
        let guess = self.facts[FactId(level_start as u32)];
        let latest = self.facts[FactId(self.facts.len() as u32 - 1)]
            .ground
            .nodes()[0];
        // A clash at the node of the guess costs too little to be worth a costlier guess elsewhere.
        if let (Ground::Member(node, atom), true) = (guess.ground, guess.holds)
            && self.nodes[latest].order > self.nodes[node].order
        {
            self.blame(node, atom);
        }

        let question = self
            .question
            .as_ref()
            .and_then(|question| question.level)
            .filter(|level| *level < culprit.level);
        let latest_reason = lesson
            .reasons
            .first()
            .map(|reason| self.facts[*reason].level);
        let earliest = culprit
            .ground
            .nodes()
            .map(|node| self.nodes[node].level)
            .into_iter()
            .chain(question)
            .chain(latest_reason)
            .max();
        let is_near =
            |earliest: &u32| level_start - self.levels[*earliest as usize].facts <= MAX_JUMP;
        self.backtrack(earliest.filter(is_near).unwrap_or(culprit.level - 1));

        if lesson.assumed
            && (self.question.as_ref()).is_some_and(|question| question.level.is_none())
        {
            self.pose()?;
        }
        let why = match lesson.assumed {
            true => Why::Assumed(&lesson.reasons),
            false => Why::Follows(&lesson.reasons),
        };
        match culprit.ground {
            // A difference was guessed. Both nodes were alive then, and so they are now.
            Ground::Same(a, b) if !culprit.holds => self.merge(a, b, why),
            ground => self.negate(ground, culprit.holds, why),
        }
    }

    /// Takes back the latest guesses, so that they can be made in a better order. The question
    /// stays, and so do the nodes, as what has been learned is about them.
    fn restart(&mut self) {
        let is_far = |level: &Level| self.facts.len() - level.facts > MAX_RESTART;
        let youngest = self.active.last().map_or(0, |id| self.nodes[*id].level);
        self.backtrack(youngest.max(self.levels.partition_point(is_far) as u32));
    }

    /// Goes back to before the question, which is then posed again.
    pub(super) fn retract_question(&mut self) {
        if let Some(level) = self.question.as_ref().and_then(|question| question.level) {
            self.backtrack(level - 1);
        }
    }

    pub(super) fn open_level(&mut self) {
        self.levels.push(Level {
            facts: self.facts.len(),
            undo: self.undo.len(),
            agenda: self.agenda.bookmark(),
        });
    }

    /// Takes back all levels above this one.
    fn backtrack(&mut self, to: u32) {
        let Some(level) = self
            .levels
            .drain((to as usize).min(self.levels.len())..)
            .next()
        else {
            return;
        };
        for urgent in self.agenda.urgent.drain(..) {
            if let Urgent::AtMost(fact) = urgent {
                self.facts[fact].progress = Progress::Waiting;
            }
        }
        self.steps += (self.facts.len() - level.facts) as u64;
        self.truncate(level.facts, level.undo);
        self.agenda.restore(level.agenda);
        if let Some(question) = self
            .question
            .as_mut()
            .filter(|question| question.level > Some(to))
        {
            (question.level, question.fact) = (None, None);
        }
    }
}
