//! Users' own rules: reading them from text, and checking that they can be run.
//!
//! A rule that has nothing but atoms becomes one of SWRL's. Any other is [`stratified`].

mod files;
mod scan;
mod scopes;
mod sorts;
pub(crate) mod stratified;
mod swrl;
mod syntax;

use horned_owl::model::{Atom, DArgument, IArgument, Rule};
use minerva_datatypes::builtins::Builtin;
use minerva_owl::Name;

pub use self::files::RuleFile;
pub(crate) use self::files::{Stratified, read};
pub(crate) use self::scan::parse_terms;

/// Classes and properties in this namespace take part in reasoning, and are left out of results.
pub const HELPER_NAMESPACE: &str = "urn:minerva-rs:helper:";

/// Why a rule cannot be run.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum RuleError {
    #[error("is unsafe: nothing in its body gives ?{0} a value")]
    Unsafe(String),
    #[error("calls <{0}>, which is not a known built-in")]
    UnknownBuiltin(Name),
    #[error("uses ?{0} for both an individual and a literal")]
    MixedVariable(String),
    #[error("has a built-in or a data range in its head, where nothing can make one true")]
    TestInHead,
}

fn short(variable: &str) -> String {
    variable
        .rsplit(['#', '/', ':'])
        .next()
        .unwrap_or(variable)
        .to_owned()
}

/// The variables of an atom that stand for individuals, and those that stand for literals.
fn variables(atom: &Atom<Name>) -> (Vec<&str>, Vec<&str>) {
    fn individual(argument: &IArgument<Name>) -> Option<&str> {
        if let IArgument::Variable(variable) = argument {
            Some(&variable.0)
        } else {
            None
        }
    }
    match atom {
        Atom::ClassAtom { arg, .. } => (individual(arg).into_iter().collect(), Vec::new()),
        Atom::ObjectPropertyAtom { args: (a, b), .. }
        | Atom::SameIndividualAtom(a, b)
        | Atom::DifferentIndividualsAtom(a, b) => (
            [a, b].into_iter().filter_map(individual).collect(),
            Vec::new(),
        ),
        Atom::DataPropertyAtom { args: (a, b), .. } => (
            datum(a).into_iter().collect(),
            datum(b).into_iter().collect(),
        ),
        Atom::DataRangeAtom { arg, .. } => (Vec::new(), datum(arg).into_iter().collect()),
        Atom::BuiltInAtom { args, .. } => (Vec::new(), args.iter().filter_map(datum).collect()),
    }
}

fn datum(argument: &DArgument<Name>) -> Option<&str> {
    if let DArgument::Variable(variable) = argument {
        Some(&variable.0)
    } else {
        None
    }
}

fn is_test(atom: &Atom<Name>) -> bool {
    matches!(atom, Atom::BuiltInAtom { .. } | Atom::DataRangeAtom { .. })
}

pub(crate) fn check(rule: &Rule<Name>) -> Result<(), RuleError> {
    let all = || rule.body.iter().chain(&rule.head);
    let mut functions = Vec::new();
    for atom in all() {
        if let Atom::BuiltInAtom { pred, args } = atom {
            let builtin = Builtin::from_iri(pred)
                .ok_or_else(|| RuleError::UnknownBuiltin(pred.underlying()))?;
            functions.extend(args.split_first().filter(|_| builtin.is_function()));
            let parts = (1..args.len()).filter(|at| builtin.part(*at).is_some());
            functions.extend(parts.map(|at| (&args[at], &args[..1])));
        }
    }
    if rule.head.iter().any(is_test) {
        return Err(RuleError::TestInHead);
    }
    let individuals: Vec<&str> = all().flat_map(|atom| variables(atom).0).collect();
    let literals: Vec<&str> = all().flat_map(|atom| variables(atom).1).collect();
    if let Some(both) = literals
        .iter()
        .find(|variable| individuals.contains(variable))
    {
        return Err(RuleError::MixedVariable(short(both)));
    }

    let facts = rule
        .body
        .iter()
        .filter(|atom| !is_test(atom))
        .map(variables);
    let mut bound: Vec<&str> = facts
        .flat_map(|(individuals, literals)| individuals.into_iter().chain(literals))
        .collect();
    while let Some(ready) = functions.iter().position(|(_, inputs)| {
        inputs
            .iter()
            .filter_map(datum)
            .all(|input| bound.contains(&input))
    }) {
        bound.extend(datum(functions.swap_remove(ready).0));
    }
    // Inputs come last in a call, and are the better ones to blame.
    let unbound = literals
        .iter()
        .rev()
        .chain(&individuals)
        .filter(|variable| !bound.contains(variable));
    let is_result = |variable: &&&str| {
        functions
            .iter()
            .any(|(result, _)| datum(result) == Some(**variable))
    };
    unbound
        .min_by_key(is_result)
        .map_or(Ok(()), |variable| Err(RuleError::Unsafe(short(variable))))
}
