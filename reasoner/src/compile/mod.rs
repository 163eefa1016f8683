//! Compiles a classified ontology to Horn rules, and runs them.

mod bound;
mod classified;
mod lower;
mod print;
mod proof;
mod prune;
mod stated;

#[cfg(feature = "cluster")]
pub(crate) use self::bound::lower;
pub(crate) use self::bound::{Bound, evaluate, evaluate_roles, ordered_pairs};
pub(crate) use self::print::{Printer, show_term};
pub(crate) use self::proof::{Returns, shape_obstacles};
pub(crate) use self::prune::{Live, Symbol, keep_needed};
use crate::classify::Subsumers;
use crate::horn::Rule;
use crate::normal::Index;

/// The rules of an ontology. With `subsumers` they go beyond OWL 2 RL: they include what the
/// classifier found, and disjunctions shifted over negated predicates.
pub(crate) fn compile(index: &Index, subsumers: Option<&Subsumers>) -> Vec<Rule> {
    let mut compiler = stated::Compiler {
        index,
        shift: subsumers.is_some(),
        rules: Vec::new(),
    };
    compiler.roles();
    compiler.clauses();
    compiler.foralls();
    compiler.atoms();
    let mut rules = compiler.rules;
    rules.extend(index.form.user_rules.iter().cloned());
    rules.extend(subsumers.into_iter().flat_map(classified::rules));
    prune::drop_redundant(&mut rules, &index.form);
    rules
}
