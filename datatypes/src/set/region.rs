//! The part of a set that datatypes and facets describe: one piece for each space.

use std::collections::BTreeMap;

use super::line::{self, Cut};
use super::space::{Line, Place, Text};
use super::text;
use crate::automata::{HUGE, Language};
use crate::steps::{Connective, Steps};
use crate::value::Value;

#[derive(Clone, Debug, Default)]
pub(super) struct Region {
    pub lines: BTreeMap<Line, line::Intervals>,
    pub texts: BTreeMap<Text, text::Words>,
    /// Whether the spaces with no entry are inside. Among them are the infinitely many values of
    /// datatypes that this crate does not know.
    pub rest: bool,
}

impl Region {
    /// True if it is plainly everything, and false if it is plainly nothing.
    pub fn as_constant(&self) -> Option<bool> {
        (self.lines.is_empty() && self.texts.is_empty()).then_some(self.rest)
    }

    pub fn contains(&self, value: &Value) -> bool {
        if let Some(is_all) = self.as_constant() {
            return is_all;
        }
        match Place::of(value) {
            Place::Line(line, position) => self
                .lines
                .get(&line)
                .map_or(self.rest, |intervals| *intervals.at(&Cut::before(position))),
            Place::Text {
                space,
                word,
                measured,
            } => self.texts.get(&space).map_or(self.rest, |words| {
                words
                    .as_constant()
                    .unwrap_or_else(|| words.at(&(measured.chars().count() as u64)))
                    .contains(word)
            }),
        }
    }

    pub fn complement(&self) -> Self {
        Self {
            lines: self
                .lines
                .iter()
                .map(|(&line, intervals)| (line, intervals.map(|inside| !inside)))
                .collect(),
            texts: self
                .texts
                .iter()
                .map(|(&space, words)| (space, words.map(Language::complement)))
                .collect(),
            rest: !self.rest,
        }
    }

    pub fn join(&self, other: &Self, connective: Connective) -> Self {
        let rests = [self.rest, other.rest];
        Self {
            lines: join_spaces([&self.lines, &other.lines], rests, |l, r| {
                connective.apply(*l, *r)
            }),
            texts: join_spaces(
                [&self.texts, &other.texts],
                rests.map(Language::Constant),
                |l, r| l.join(r, connective),
            ),
            rest: connective.apply(self.rest, other.rest),
        }
    }

    /// The size up to [`HUGE`], or `None` past the automata's limits.
    pub fn size(&self) -> Option<u128> {
        if self.rest {
            return Some(HUGE);
        }
        let lines = self
            .lines
            .iter()
            .map(|(&line, intervals)| Some(line::size(line, intervals)));
        super::total(
            lines.chain(
                self.texts
                    .iter()
                    .map(|(&space, words)| text::size(space, words)),
            ),
        )
    }

    /// At most `limit` members, in a fixed order.
    pub fn values(&self, limit: usize) -> impl Iterator<Item = Value> {
        let lines = self
            .lines
            .iter()
            .flat_map(|(&line, intervals)| line::values(line, intervals));
        lines
            .chain(
                self.texts
                    .iter()
                    .flat_map(move |(&space, words)| text::values(space, words, limit)),
            )
            .take(limit)
    }
}

/// Joins two sides space by space. A side's `rest` stands in where it has no entry.
fn join_spaces<S: Ord + Copy, K: Ord + Clone, V: PartialEq + Clone>(
    [left, right]: [&BTreeMap<S, Steps<K, V>>; 2],
    rests: [V; 2],
    join: impl Fn(&V, &V) -> V,
) -> BTreeMap<S, Steps<K, V>> {
    let rest = join(&rests[0], &rests[1]);
    let [left_rest, right_rest] = rests.map(Steps::constant);
    let spaces = left
        .keys()
        .chain(right.keys().filter(|space| !left.contains_key(space)));
    spaces
        .map(|space| {
            (
                *space,
                left.get(space)
                    .unwrap_or(&left_rest)
                    .zip(right.get(space).unwrap_or(&right_rest), &join),
            )
        })
        .filter(|(_, steps)| steps.as_constant() != Some(&rest))
        .collect()
}
