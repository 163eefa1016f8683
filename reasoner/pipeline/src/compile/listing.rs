//! The compiled program, as text.

use std::fmt::Write;

use super::print::Printer;
use super::{Horizon, Program};
use crate::error::Error;
use crate::horn::Derivation;
use crate::options::Options;
use crate::problem::Scope;
use crate::source::Source;
use crate::stages::Stages;
use crate::user_rules::HELPER_NAMESPACE;

impl Source {
    /// The rules that any data could need, each under the axiom that it comes from.
    pub fn list_rules(&self, options: &Options) -> Result<String, Error> {
        let scope = Scope {
            hierarchy: false,
            ..Scope::ALL
        };
        self.pose_on(
            &self.dataset.graph,
            options,
            &scope,
            &Stages::default(),
            |problem| {
                let mut program = Program::compile(problem, Horizon::AnyFacts);
                let mut rules = program.rules.take().unwrap_or_default();
                rules.sort_by_key(|rule| (rule.origin, rule.derivation));

                let mut prefixes = self.dataset.prefixes.clone();
                if prefixes.get("helper").is_none() {
                    prefixes.insert("helper", HELPER_NAMESPACE);
                }
                let printer = Printer {
                    index: program.index(),
                    literals: problem.literals,
                    prefixes: &prefixes,
                };
                let mut text = String::new();
                for same in
                    rules.chunk_by(|a, b| (a.origin, a.derivation) == (b.origin, b.derivation))
                {
                    let axiom = problem
                        .ontology
                        .axiom(same[0].origin)
                        .map(|axiom| self.show_axiom(axiom).replace(['\n', '\r'], " "));
                    let lead = match same[0].derivation {
                        Derivation::Stated => "",
                        Derivation::Shifted => "Shifted from: ",
                        Derivation::Classified if axiom.is_some() => {
                            "By the classifier, from axioms such as: "
                        }
                        Derivation::Classified => "By the classifier",
                    };
                    _ = writeln!(text, "\n# {lead}{}", axiom.unwrap_or_default());
                    same.iter()
                        .filter_map(|rule| printer.rule(&rule.horn))
                        .for_each(|line| _ = writeln!(text, "{line}"));
                }
                let used = prefixes
                    .iter()
                    .filter(|(prefix, _)| text.contains(&format!("{prefix}:")));
                let header: String = used
                    .map(|(prefix, namespace)| format!("@prefix {prefix}: <{namespace}> .\n"))
                    .collect();
                let mut declared = "";
                for rule in (self.stratified.rules.iter()).filter(|_| self.is_stratified(options)) {
                    text += "\n# Matched against what is entailed, a stratum at a time\n";
                    if std::mem::replace(&mut declared, &rule.prologue) != rule.prologue {
                        text += &rule.prologue;
                    }
                    _ = writeln!(text, "{}", rule.text);
                }
                Ok(header + &text)
            },
        )
    }
}
