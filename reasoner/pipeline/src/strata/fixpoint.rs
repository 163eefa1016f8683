//! Runs the rules of one stratum over entailed facts, semi-naively, until they add no more.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::ControlFlow::{Break, Continue};

use foldhash::{HashMap, HashSet};
use minerva_rdf::{Row, TermId, object_of, row, subject_of};
use minerva_sparql::Calculator;
use oxrdf::Term;

use super::Entailed;
use super::dependencies::Stratum;
use super::matching::{Binding, Matcher, ground};
use super::relation::{Relation, Terms};
use crate::error::{Error, InputError, MAX_INVENTED};
use crate::literals::MAX_INVENTED_BYTES;
use crate::source::{Consequence, Source};
use crate::user_rules::stratified::{Clause, Literal, Pattern, Predicate, order};

/// What running a stratum has given.
#[derive(Default)]
pub(super) struct Fired {
    pub steps: Vec<Consequence>,
    /// The facts that the rules have been matched against.
    pub seen: Entailed,
    /// The rules in which something could not be evaluated, with the reason.
    pub faults: BTreeMap<usize, String>,
    /// Whether they have made up a term.
    pub has_invented: bool,
}

/// One way to match a clause: from all facts, or from the recent ones of an atom.
struct Plan<'p> {
    /// The position of the user's rule. What any other clause derives is entailed already.
    rule: Option<usize>,
    clause: &'p Clause,
    seed: Option<&'p Pattern>,
    rest: Vec<&'p Literal>,
}

fn plans(rule: Option<usize>, clause: &Clause) -> impl Iterator<Item = Plan<'_>> {
    let atoms = (clause.body.iter().enumerate()).filter_map(|(at, literal)| match literal {
        Literal::Atom(pattern) => Some(Some((at, pattern))),
        _ => None,
    });
    [None].into_iter().chain(atoms).filter_map(move |seed| {
        let (at, seed) = seed.unzip();
        let mut bound = vec![false; clause.variables];
        let seeded = at.iter().flat_map(|at| clause.body[*at].variables());
        seeded.for_each(|variable| bound[variable] = true);
        let rest = (0..clause.body.len()).filter(|other| Some(*other) != at);
        let rest = order(rest.map(|at| &clause.body[at]), &mut bound).ok()?;
        Some(Plan {
            rule,
            clause,
            seed,
            rest,
        })
    })
}

/// The terms that recursion has made up. Only that can go on for ever.
#[derive(Default)]
struct Invented {
    terms: HashSet<TermId>,
    bytes: usize,
}

impl Invented {
    /// Counts the new terms of a row. Returns whether they are still within the limits.
    fn admit(&mut self, row: Row, known: usize, calculator: &Calculator) -> bool {
        [subject_of(row), object_of(row)].into_iter().all(|term| {
            if term.index() < known || !self.terms.insert(term) {
                return true;
            }
            let bytes = calculator.term(term).to_string().len();
            self.bytes += bytes;
            self.terms.len() <= MAX_INVENTED + known
                && self.bytes.max(64 * bytes) <= MAX_INVENTED_BYTES
        })
    }
}

impl Source {
    /// Runs a stratum, and adds the terms that it makes up to the dictionary.
    pub(super) fn fire(&mut self, stratum: &Stratum, entailed: &Entailed) -> Result<Fired, Error> {
        let (expressions, dictionary) = (&self.stratified.expressions, &self.dataset.dictionary);
        let run = |calculator: &Calculator| {
            let fired = self.saturate(stratum, entailed, calculator)?;
            let rows = fired.seen.values().flatten();
            let bindings = (fired.steps.iter()).flat_map(|step| step.binding.iter().flatten());
            let terms = rows.flat_map(|row| [subject_of(*row), object_of(*row)]);
            let new = (terms.chain(bindings.copied())).filter(|id| id.index() >= dictionary.len());
            let new = BTreeSet::from_iter(new).into_iter();
            let new: Vec<(TermId, Term)> = new.map(|id| (id, calculator.term(id))).collect();
            Ok::<_, Error>((fired, new))
        };
        let (mut fired, new) = (self.pool)
            .install(|| minerva_sparql::calculate(expressions, dictionary, run))
            .map_err(|error| InputError::at(None, format!("in the rules: {error}")))??;
        if new.is_empty() {
            return Ok(fired);
        }
        let dictionary = &mut self.dataset.dictionary;
        let ids = (new.iter()).map(|(id, term)| (*id, dictionary.intern(term.as_ref())));
        let ids: HashMap<TermId, TermId> = ids.collect();
        let renumber = |term: TermId| ids.get(&term).copied().unwrap_or(term);
        for step in &mut fired.steps {
            let (triple, binding) = (&mut step.triple, step.binding.iter_mut().flatten());
            let terms = binding.chain([&mut triple.subject, &mut triple.object]);
            terms.for_each(|term| *term = renumber(*term));
        }
        for rows in fired.seen.values_mut() {
            let renumbered = |old| row(renumber(subject_of(old)), renumber(object_of(old)));
            rows.iter_mut().for_each(|row| *row = renumbered(*row));
            rows.sort_unstable();
        }
        fired.has_invented = true;
        Ok(fired)
    }

    fn saturate(
        &self,
        stratum: &Stratum,
        entailed: &Entailed,
        calculator: &Calculator,
    ) -> Result<Fired, Error> {
        let rules = &self.stratified.rules;
        let own = (stratum.rules.iter()).flat_map(|at| plans(Some(*at), &rules[*at].clause));
        let shortcuts = stratum.shortcuts.iter().flat_map(|one| plans(None, one));
        let plans = Vec::from_iter(own.chain(shortcuts));
        let relations = (stratum.predicates(rules).into_iter())
            .map(|predicate| (predicate, Relation::new(&entailed[&predicate])));
        let mut matcher = Matcher::new(Terms::new(calculator), relations.collect());
        let (mut fired, mut invented) = (Fired::default(), Invented::default());
        let known = self.dataset.dictionary.len();
        // None in the first round, in which all facts are recent.
        let mut recent: Option<HashMap<Predicate, BTreeSet<Row>>> = None;
        while recent.as_ref().is_none_or(|recent| !recent.is_empty()) {
            let (mut new, mut failure) = (HashMap::<_, BTreeSet<Row>>::default(), None);
            for plan in &plans {
                let conclude = &mut |binding: &mut Binding| {
                    for head in &plan.clause.head {
                        let Some(row) = ground(head, binding).filter(|row| {
                            !matcher.relations[&head.predicate].contains(*row)
                                && new.entry(head.predicate).or_default().insert(*row)
                        }) else {
                            continue;
                        };
                        if recent.is_some() && !invented.admit(row, known, calculator) {
                            failure = Some(Error::TooManyValues);
                            return Break(());
                        }
                        let Some(rule) = plan.rule else { continue };
                        if let Some(literal) = misplaced(head, row, calculator) {
                            let what = format!("puts {literal} where an individual must stand");
                            failure = Some(self.rule_error(rule, &what).into());
                            return Break(());
                        }
                        fired.steps.push(Consequence {
                            triple: head.predicate.triple(row),
                            rule,
                            binding: (*binding).into(),
                        });
                    }
                    Continue(())
                };
                let binding = &mut vec![None; plan.clause.variables];
                let mut rest = |binding: &mut Binding| matcher.solve(&plan.rest, binding, conclude);
                _ = match (plan.seed, &recent) {
                    (None, None) => rest(binding),
                    (Some(seed), Some(recent)) => {
                        let rows = recent.get(&seed.predicate).into_iter().flatten();
                        matcher.try_rows(seed, rows.copied(), binding, &mut rest)
                    }
                    _ => Continue(()),
                };
                if let Some((why, rule)) = matcher.take_fault().zip(plan.rule) {
                    fired.faults.entry(rule).or_insert(why);
                }
                failure.take().map_or(Ok(()), Err)?;
            }
            for (predicate, rows) in &new {
                let relation = matcher.relations.entry(*predicate).or_default();
                (rows.iter()).for_each(|row| relation.insert(*row, &matcher.terms));
            }
            recent = Some(new);
        }
        let relations = matcher.relations.iter();
        fired.seen =
            (relations.map(|(predicate, all)| (*predicate, all.rows().collect()))).collect();
        Ok(fired)
    }
}

/// A literal in a conclusion that cannot have one there.
fn misplaced(head: &Pattern, row: Row, calculator: &Calculator) -> Option<Term> {
    use minerva_rdf::vocab::owl::{DIFFERENT_FROM, SAME_AS};
    let relates_individuals = [SAME_AS, DIFFERENT_FROM].contains(&head.predicate.name());
    let object = relates_individuals.then(|| object_of(row));
    let mut terms = [subject_of(row)].into_iter().chain(object);
    (terms.find(|term| calculator.is_literal(*term))).map(|term| calculator.term(term))
}
