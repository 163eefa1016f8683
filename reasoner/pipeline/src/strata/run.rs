//! One run of all strata, with the check that nothing changed behind a rule's back.

use std::collections::BTreeSet;
use std::rc::Rc;
use std::time::Instant;

use minerva_rdf::{Table, object_of, subject_of, vocab};

use super::Entailed;
use super::dependencies::{Dependencies, Stratum};
use crate::error::Error;
use crate::graph::{Inferred, MAX_EXPANDED};
use crate::options::Options;
use crate::outcome::solve;
use crate::problem::{Scope, Selection};
use crate::report::{Doubt, DoubtKind, doubt};
use crate::source::{Consequence, Consequences, Lifting, Source};
use crate::stages::{Stage, Stages};
use crate::user_rules::stratified::{Polarity, Predicate, on_one_line};

/// A recursion that makes up terms may need this many runs of the reasoner.
const MAX_INVENTING_ROUNDS: usize = 1000;

/// A rule, and something that it has read.
type Read = (usize, (Predicate, Polarity));

/// Runs the strata, again each time that a hidden dependency comes to light.
pub(super) fn all(source: &mut Source, options: &Options) -> Result<Consequences, Error> {
    let (start, stages) = (Instant::now(), Stages::new(source.observer.clone()));
    let scope = Scope {
        hierarchy: false,
        ..Scope::ALL
    };
    let mut dependencies =
        source.pose_on(&source.dataset.graph, options, &scope, &stages, |problem| {
            Ok(Dependencies::new(problem))
        })?;
    loop {
        let strata = dependencies.strata(source)?;
        let rules = &source.stratified.rules;
        let mut run = Run {
            predicates: strata
                .iter()
                .flat_map(|one| one.predicates(rules))
                .collect(),
            seen: vec![None; rules.len()],
            source,
            options,
            start,
            stages: &stages,
            steps: Vec::new(),
            doubts: Vec::new(),
            faulty: BTreeSet::new(),
        };
        if run.strata(&strata, &mut dependencies)? {
            return Ok(run.finish());
        }
    }
}

struct Run<'r> {
    source: &'r mut Source,
    options: &'r Options,
    start: Instant,
    stages: &'r Stages,
    /// All that some stratum needs.
    predicates: BTreeSet<Predicate>,
    /// By rule, the facts that it was last matched against.
    seen: Vec<Option<Rc<Entailed>>>,
    steps: Vec<Consequence>,
    doubts: Vec<Doubt>,
    /// The rules in which something could not be evaluated.
    faulty: BTreeSet<usize>,
}

impl Run<'_> {
    fn doubt(&mut self, doubt: Doubt) {
        if !self.doubts.contains(&doubt) {
            self.doubts.push(doubt);
        }
    }

    fn blame(&self, doubt: Doubt, rules: impl IntoIterator<Item = usize>) -> Doubt {
        let text = |at: usize| on_one_line(&self.source.stratified.rules[at].text);
        Doubt {
            axioms: rules.into_iter().map(text).collect(),
            ..doubt
        }
    }

    /// What the input entails with the consequences of some rules; nothing if that is inconsistent.
    fn entail(&mut self, has: impl Fn(usize) -> bool) -> Result<Option<Entailed>, Error> {
        let facts = (self.source).graph_with(self.steps.iter().filter(|step| has(step.rule)));
        let (classes, properties) =
            (self.predicates.iter().copied()).partition(|one| matches!(one, Predicate::Class(_)));
        let select = |all: Vec<_>| Selection::Only(all.into_iter().map(Predicate::name).collect());
        let scope = Scope {
            facts: true,
            classes: select(classes),
            properties: select(properties),
            hierarchy: false,
        };
        let mut options = self.options.clone();
        options.timeout = (options.timeout).map(|all| all.saturating_sub(self.start.elapsed()));
        let found = self
            .source
            .pose_on(&facts, &options, &scope, self.stages, |problem| {
                let (outcome, lower) = solve(problem);
                if outcome.clashes().is_some() {
                    return Ok(None);
                }
                let index = outcome.program.index();
                let mut inferred = Inferred::new(problem, false).with_helpers();
                if let Some(lower) = lower {
                    let expanded = inferred.alias_triples(index, &lower);
                    if expanded > MAX_EXPANDED {
                        return Err(Error::TooManyTriples(expanded));
                    }
                    inferred.add_facts(index, lower);
                }
                let completeness = outcome.report(problem, &[]).completeness;
                Ok(Some((
                    inferred.graph,
                    completeness,
                    problem.literals.new_literals(),
                )))
            })?;
        let Some((inferred, completeness, literals)) = found else {
            return Ok(None);
        };
        self.source.intern_invented(&literals);
        (completeness.doubts().iter()).for_each(|doubt| self.doubt(doubt.clone()));
        let rows = |predicate: &Predicate| {
            let tables = predicate.tables().into_iter();
            let runs = tables.flat_map(|table| [facts.rows(table), inferred.rows(table)]);
            (
                *predicate,
                minerva_rows::union(runs.map(<[_]>::to_vec).collect()),
            )
        };
        Ok(Some(self.predicates.iter().map(rows).collect()))
    }

    /// The reads that have missed some of these facts. The rules that are `running` will be matched
    /// again, so only what they negate counts.
    fn stale(&self, entailed: &Entailed, running: &[usize]) -> Vec<Read> {
        let mut stale = Vec::new();
        for (at, rule) in self.source.stratified.rules.iter().enumerate() {
            let Some(seen) = &self.seen[at] else { continue };
            for read @ (predicate, polarity) in rule.clause.reads() {
                let (now, before) = (&entailed[&predicate], &seen[&predicate]);
                if (polarity == Polarity::Negative || !running.contains(&at))
                    && now != before
                    && now.iter().any(|row| before.binary_search(row).is_err())
                {
                    stale.push((at, read));
                }
            }
        }
        stale
    }

    /// Returns whether it is done. If not, there are new dependencies.
    fn strata(
        &mut self,
        strata: &[Stratum],
        dependencies: &mut Dependencies,
    ) -> Result<bool, Error> {
        let raised = self.raised_properties();
        self.predicates.extend(&raised);
        let Some(mut entailed) = self.entail(|_| true)? else {
            return Ok(true);
        };
        let count = |entailed: &Entailed| raised.iter().map(|one| entailed[one].len()).sum();
        let lifted: usize = count(&entailed);
        for (level, stratum) in strata.iter().enumerate() {
            let mut rounds = 0;
            loop {
                let fire = || self.source.fire(stratum, &entailed);
                let fired = self.stages.time(Stage::Derive, fire)?;
                for (rule, why) in fired.faults {
                    let message = format!("a part of this rule could not be evaluated: {why}");
                    self.doubt(self.blame(doubt(DoubtKind::Rules, message), [rule]));
                    self.faulty.insert(rule);
                }
                let seen = Rc::new(fired.seen);
                (stratum.rules.iter()).for_each(|at| self.seen[*at] = Some(Rc::clone(&seen)));
                if fired.steps.is_empty() {
                    break;
                }
                self.steps.extend(fired.steps);
                let now = self.entail(|_| true)?;
                let stale = now.as_ref().map(|now| self.stale(now, &stratum.rules));
                if stale.as_ref().is_none_or(|stale| !stale.is_empty())
                    && self.trace(&strata[..=level], dependencies)?
                {
                    return Ok(false);
                }
                let Some((now, stale)) = now.zip(stale) else {
                    // If it stays, whatever is asked next meets the same clash, and explains it.
                    return Ok(!self.postpone_negations(&strata[level..], dependencies));
                };
                if !stale.is_empty() {
                    let message = "what these rules read changed after their turn";
                    let rules = BTreeSet::from_iter(stale.iter().map(|(rule, _)| *rule));
                    self.doubt(self.blame(doubt(DoubtKind::Rules, message), rules));
                }
                entailed = now;
                let stale = self.stale(&entailed, &[]);
                if stale.iter().all(|(rule, _)| !stratum.rules.contains(rule)) {
                    break;
                }
                rounds += usize::from(fired.has_invented);
                if rounds == MAX_INVENTING_ROUNDS {
                    let message = format!(
                        "these rules still made up new terms after {rounds} rounds, and were stopped"
                    );
                    self.doubt(self.blame(doubt(DoubtKind::Rules, message), stratum.rules.clone()));
                    break;
                }
            }
        }
        if count(&entailed) > lifted {
            let message = "what rules with NOT, AGGREGATE, BIND or FILTER derive for a sub-property of rdf:type, \
                           rdfs:subClassOf or rdfs:subPropertyOf is not applied";
            self.doubt(doubt(DoubtKind::Input, message));
        }
        Ok(true)
    }

    /// The rules that negate or aggregate, and have added something.
    fn negating(&self) -> BTreeSet<usize> {
        let mut active = BTreeSet::from_iter(self.steps.iter().map(|step| step.rule));
        active.retain(|at| {
            let mut reads = self.source.stratified.rules[*at].clause.reads().into_iter();
            reads.any(|(_, polarity)| polarity == Polarity::Negative)
        });
        active
    }

    /// A clash hides what the rules that are `left` would add, and that may be just what a negation
    /// has missed. So each negation that has fired is put after them, as far as it can be. Returns
    /// whether that changes the strata.
    fn postpone_negations(&self, left: &[Stratum], dependencies: &mut Dependencies) -> bool {
        let suspects = self.negating();
        let mut others = Vec::from_iter(left.iter().flat_map(|one| one.rules.iter().copied()));
        others.retain(|rule| !suspects.contains(rule));
        let postponed = (suspects.iter()).filter(|rule| dependencies.postpone(**rule, &others));
        postponed.count() > 0
    }

    /// The sub-properties of `rdf:type` and its like. Their triples were lifted before this run.
    fn raised_properties(&self) -> Vec<Predicate> {
        let graph = &self.source.dataset.graph;
        let rows = graph.rows(Table::Link(vocab::rdfs::SUB_PROPERTY_OF)).iter();
        rows.filter(|_| self.source.lifting != Lifting::Needless)
            .filter(|row| minerva_owl::RAISABLE.contains(&object_of(**row)))
            .map(|row| Predicate::Property(subject_of(*row)))
            .collect()
    }

    /// Finds the rules whose consequences have changed what was read, or would have but for a clash.
    /// Returns whether that gives a new dependency.
    ///
    /// A component is blamed if it makes the difference: first among only the rules that it depends
    /// on, which does not depend on any order, and failing that among all that ran before it.
    fn trace(
        &mut self,
        strata: &[Stratum],
        dependencies: &mut Dependencies,
    ) -> Result<bool, Error> {
        // With a budget that ran out, a fact may be found late without having a cause.
        if self
            .doubts
            .iter()
            .any(|doubt| doubt.kind == DoubtKind::Budget)
        {
            return Ok(false);
        }
        let running = strata.last().map_or(&[][..], |stratum| &stratum.rules);
        let active = BTreeSet::from_iter(self.steps.iter().map(|step| step.rule));
        let mut components = Vec::from_iter(strata.iter().flat_map(|one| &one.components));
        components.retain(|rules| rules.iter().any(|rule| active.contains(rule)));
        let cones = Vec::from_iter(components.iter().map(|one| dependencies.upstream(one[0])));
        let mut earlier = vec![false; self.seen.len()];
        let prefixes = Vec::from_iter(components.iter().map(|rules| {
            rules.iter().for_each(|rule| earlier[*rule] = true);
            earlier.clone()
        }));
        for contexts in [cones, prefixes] {
            let mut has_learned = false;
            for (rules, context) in components.iter().zip(contexts) {
                let with = self.entail(|rule| context[rule])?;
                let mut stale = with.map_or(Vec::new(), |with| self.stale(&with, running));
                if !stale.is_empty() {
                    let without = self.entail(|rule| context[rule] && !rules.contains(&rule))?;
                    let anyway = without.map_or(Vec::new(), |known| self.stale(&known, running));
                    stale.retain(|read| !anyway.contains(read));
                }
                for (rule, read) in stale {
                    has_learned |= dependencies.observe(rules[0], rule, read);
                }
            }
            if has_learned {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn finish(mut self) -> Consequences {
        let mut risky = self.negating();
        let active = self.steps.iter().map(|step| step.rule);
        risky.extend(active.filter(|rule| self.faulty.contains(rule)));
        if !self.doubts.is_empty() && !risky.is_empty() {
            let message = "what these rules negate, count or compute may be incomplete, so what follows from them may be wrong";
            let unsound = self.blame(doubt(DoubtKind::Unsound, message), risky);
            self.doubts.insert(0, unsound);
        }
        Consequences {
            options: self.options.clone(),
            facts: self.source.graph_with(&self.steps),
            steps: self.steps,
            doubts: self.doubts,
            times: self.stages.times(),
        }
    }
}
