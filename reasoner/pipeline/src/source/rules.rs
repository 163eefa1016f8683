//! The files of users' rules, and what their stratified rules have concluded.

use std::time::Duration;

use foldhash::HashSet;
use minerva_owl::Axiom;
use minerva_rdf::{Graph, Input, TermId, Triple};

use super::Source;
use crate::error::InputError;
use crate::options::{Options, Reasoning};
use crate::report::Doubt;
use crate::stages::Stage;
use crate::user_rules::stratified::on_one_line;
use crate::user_rules::{self, RuleFile};

/// A fact that a stratified rule has added.
#[derive(Clone)]
pub(crate) struct Consequence {
    pub triple: Triple,
    pub rule: usize,
    /// The value of each variable that the body binds.
    pub binding: Box<[Option<TermId>]>,
}

/// All that the stratified rules have added, when the reasoner was run in one way.
#[derive(Clone)]
pub(crate) struct Consequences {
    pub options: Options,
    /// Each rests on the input and on those before it.
    pub steps: Vec<Consequence>,
    /// They and the triples of the input.
    pub facts: Graph,
    /// Why some may be missing, or wrong.
    pub doubts: Vec<Doubt>,
    pub times: Vec<(Stage, Duration)>,
}

impl Source {
    pub(super) fn read_rules(&mut self, inputs: &[Input]) -> Result<(), InputError> {
        for input in inputs {
            let (name, text) = minerva_rdf::read_text(input).map_err(InputError::load)?;
            self.rule_files.push(RuleFile { name, text });
        }
        let rules = user_rules::read(&self.rule_files, &mut self.dataset, &mut self.schema)?;
        let with_rules = HashSet::from_iter(rules.places.iter().map(|(_, place)| &place.file));
        let empty = (self.rule_files.iter()).filter(|file| !with_rules.contains(&file.name));
        (self.warnings).extend(empty.map(|file| format!("{}: it holds no rule", file.name)));
        self.rule_places = rules.places.into_iter().collect();
        (self.stratified, self.consequences) = (rules.stratified, None);
        for (rule, triple) in rules.plain {
            let checked = user_rules::check(&rule);
            let component = rule.into();
            let axiom = Axiom { component, triple };
            if let Err(error) = checked {
                let what = format!("the rule `{}` {error}", self.show_axiom(&axiom));
                return Err(InputError::at(self.rule_places.get(&triple).cloned(), what));
            }
            self.schema.axioms.push(axiom);
        }
        Ok(())
    }

    /// A fault of the stratified rule at this position. `what` goes on from "the rule".
    pub(crate) fn rule_error(&self, rule: usize, what: &str) -> InputError {
        let rule = &self.stratified.rules[rule];
        let message = format!("the rule `{}` {what}", on_one_line(&rule.text));
        InputError::at(self.rule_places.get(&rule.triple).cloned(), message)
    }

    /// Fails if some rule has `NOT`, `AGGREGATE`, `BIND` or `FILTER`, which `runner` cannot run.
    pub fn refuse_stratified_rules(&self, runner: &str) -> Result<(), InputError> {
        let what = format!("has NOT, AGGREGATE, BIND or FILTER, which {runner} cannot run");
        match self.stratified.rules[..] {
            [] => Ok(()),
            _ => Err(self.rule_error(0, &what)),
        }
    }

    /// Whether stratified rules take part in a question with these options.
    pub(crate) fn is_stratified(&self, options: &Options) -> bool {
        !self.stratified.rules.is_empty() && options.reasoning > Reasoning::None
    }

    /// Whether stratified rules have to be run before a question with these options.
    pub(crate) fn lacks_consequences(&self, options: &Options) -> bool {
        let settings = |options: &Options| (options.reasoning, options.budget, options.timeout);
        self.is_stratified(options)
            && (self.consequences.as_ref())
                .is_none_or(|known| settings(&known.options) != settings(options))
    }
}
