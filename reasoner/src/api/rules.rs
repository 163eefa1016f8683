//! The compiled program, as text.

use std::fmt::Write;

use super::{Error, KnowledgeBase, Options, Reasoning};
use crate::compile::{self, Live, Printer, Symbol};
use crate::horn::Derivation;
use crate::pipeline::Scope;
use crate::user_rules::HELPER_NAMESPACE;

impl KnowledgeBase {
    /// The Horn rules that the ontology compiles to, each under the axiom that it comes from.
    ///
    /// They are those that any data could need, in the syntax that [`LoadOptions::rules`](super::LoadOptions::rules) reads.
    pub fn rules(&self, options: &Options) -> Result<String, Error> {
        self.with_task(
            options,
            &Scope {
                hierarchy: false,
                ..Scope::ALL
            },
            |task| {
                let base = task.prepare();
                let (index, form) = (&base.index, &base.index.form);
                let subsumers = task.classify(&base);
                let mut rules = compile::compile(
                    index,
                    (task.reasoning >= Reasoning::Hybrid).then_some(&subsumers),
                );
                let asserted = form
                    .assertions
                    .members
                    .iter()
                    .map(|(_, atom)| Symbol::Is(*atom));
                Live::keep(
                    &mut rules,
                    form,
                    Symbol::named(form)
                        .chain(asserted)
                        .chain([Symbol::Different]),
                );
                compile::keep_needed(&mut rules, form, |symbol| {
                    symbol.table(index).is_some() || symbol == Symbol::Different
                });
                rules.sort_by_key(|rule| (rule.origin, rule.derivation));

                let mut prefixes = self.dataset.prefixes.clone();
                if prefixes.get("helper").is_none() {
                    prefixes.insert("helper", HELPER_NAMESPACE);
                }
                let printer = Printer {
                    index,
                    literals: task.literals,
                    prefixes: &prefixes,
                };
                let mut text = String::new();
                for same in
                    rules.chunk_by(|a, b| (a.origin, a.derivation) == (b.origin, b.derivation))
                {
                    let axiom = task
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
                Ok(header + &text)
            },
        )
    }
}
