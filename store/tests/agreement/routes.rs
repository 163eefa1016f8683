//! The ways of asking about a case. Each enters its answers in the ledger.

use minerva_reasoner::oxrdf::{Term, Triple};
use minerva_reasoner::{
    Engine, Error, Focus, KnowledgeBase, Options, Question, Reasoning, Verdict,
};
use minerva_sparql::{Query, RunOptions, Update, UpdateOptions};
use minerva_store::{Store, StoreError};

use crate::case::{Case, Documents, document, sentences};
use crate::facts::{self, Fact, Facts, SAME_AS, TYPE};
use crate::ledger::{Fault, Ledger, Route};

/// Far more than these inputs need, and little enough that a hard one does not hold up the run.
const BUDGET: u64 = 5_000_000;

/// Asks in every way, and returns the doubt if something that should be proved was not.
pub fn compare(case: &Case) -> Result<Option<String>, Fault> {
    let mut trial = Trial {
        case,
        candidates: facts::candidates(case),
        ledger: Ledger::new(case.is_partial()),
    };
    let base = &mut load(&case.documents())?;
    trial.materialize("materialize", base, &options(Reasoning::Complete))?;
    trial.annotations()?;
    trial.check("check", base)?;
    trial.classify(base)?;
    trial.materialize("rdfs", base, &options(Reasoning::Rdfs))?;
    trial.materialize("rl", base, &options(Reasoning::Rl))?;
    trial.materialize("hybrid", base, &options(Reasoning::Hybrid))?;
    let mut plainly = options(Reasoning::Complete);
    plainly.engine = Engine::Datafrog;
    trial.materialize("datafrog", base, &plainly)?;
    trial.query(base)?;
    trial.instances(base)?;
    trial.entails(base)?;
    trial.explain(base)?;
    trial.negation()?;
    let plain = &mut load(&case.plain_documents())?;
    if !merges_vocabulary(plain) {
        trial.materialize(
            "materialize on the plain input",
            plain,
            &options(Reasoning::Complete),
        )?;
        trial.check("check on the plain input", plain)?;
    }
    trial.loaded_store()?;
    trial.updated_store()?;
    Ok(trial.ledger.doubt)
}

/// Whether a class or a property is the same individual as something else. Roundabout triples then
/// hold of the aliases too, and say more than the plain ones.
fn merges_vocabulary(plain: &mut KnowledgeBase) -> bool {
    let is_vocabulary = |name: &str| [":A", ":B", ":C", ":D", ":r", ":s", ":t"].contains(&name);
    plain
        .materialize(&options(Reasoning::Complete))
        .is_ok_and(|graph| {
            graph
                .inferred()
                .map(fact_of)
                .any(|fact| fact.predicate == SAME_AS && is_vocabulary(&fact.subject))
        })
}

fn options(reasoning: Reasoning) -> Options {
    let mut options = Options::default();
    (options.reasoning, options.budget) = (reasoning, BUDGET);
    options
}

fn failure(route: Route, error: impl ToString) -> Fault {
    Fault::new(format!("{route} fails"), error.to_string())
}

fn load(documents: &Documents) -> Result<KnowledgeBase, Fault> {
    documents.load().map_err(|error| failure("load", error))
}

fn fact_of(triple: Triple) -> Fact {
    Fact::of([
        triple.subject.into(),
        triple.predicate.into(),
        triple.object,
    ])
}

/// Whether a focus asks for the fact.
fn is_wanted(focus: &Focus, fact: &Fact) -> bool {
    match (fact.predicate.as_str(), &focus.classes) {
        (TYPE, Some(classes)) => classes.contains(&facts::expand(&fact.object)),
        (TYPE, None) => true,
        (predicate, _) => focus.properties.contains(&facts::expand(predicate)),
    }
}

fn update(store: &Store, request: &str) -> Result<(), StoreError> {
    let update = Update::parse(request, None, store.snapshot().prefixes()).unwrap();
    store.update(&update, &UpdateOptions::default()).map(drop)
}

struct Trial<'a> {
    case: &'a Case,
    candidates: Facts,
    ledger: Ledger,
}

impl Trial<'_> {
    /// One of the candidates that pass a test.
    fn pick(&self, test: impl Fn(&Fact) -> bool) -> Option<Fact> {
        let facts: Vec<_> = self.candidates.iter().filter(|fact| test(fact)).collect();
        Some(facts[self.case.pick.checked_rem(facts.len())?].clone())
    }

    /// The only error that these inputs may give is their inconsistency.
    fn refused(&mut self, route: Route, error: Error) -> Result<(), Fault> {
        match error {
            Error::Inconsistent(_) => self.ledger.consistent(route, false),
            other => Err(failure(route, other)),
        }
    }

    fn materialize(
        &mut self,
        route: Route,
        base: &mut KnowledgeBase,
        options: &Options,
    ) -> Result<(), Fault> {
        let graph = match base.materialize(options) {
            Ok(graph) => graph,
            Err(error) => return self.refused(route, error),
        };
        let is_proved = match options.reasoning {
            Reasoning::Complete => self.ledger.is_proved(graph.report()),
            _ => graph.report().completeness.is_proved(),
        };
        let listed: Facts = graph
            .asserted()
            .chain(graph.inferred())
            .map(fact_of)
            .collect();
        // A value that the input does not name is held against every later route.
        let is_value = |fact: &&Fact| [":p", ":q", ":w"].contains(&fact.predicate.as_str());
        let values = listed
            .iter()
            .filter(is_value)
            .filter(|fact| fact.subject.starts_with(':'));
        self.candidates.extend(values.cloned());
        let wanted = |fact: &&Fact| {
            options
                .focus
                .as_ref()
                .is_none_or(|focus| is_wanted(focus, fact))
        };
        self.ledger.listing(
            route,
            self.candidates.iter().filter(wanted),
            &listed,
            is_proved,
        )
    }

    /// An individual has the annotations that are stated of it or of an alias, and no others.
    fn annotations(&mut self) -> Result<(), Fault> {
        let individuals = facts::individuals(self.case);
        for fact in self.candidates.iter().filter(|fact| fact.is_annotation()) {
            let is_stated = |of: &&&str| {
                self.case
                    .facts
                    .contains(&format!("{of} {} {}", fact.predicate, fact.object))
            };
            let is_alias = |other: &&str| match fact.subject == *other {
                true => Some(true),
                false => self
                    .ledger
                    .follows(&Fact::new(&fact.subject, SAME_AS, other)),
            };
            let aliases: Option<Vec<bool>> =
                individuals.iter().filter(is_stated).map(is_alias).collect();
            if let Some(aliases) = aliases.filter(|_| self.ledger.follows(fact).is_some()) {
                self.ledger
                    .fact("owl:sameAs", fact, aliases.contains(&true))?;
            }
        }
        Ok(())
    }

    fn check(&mut self, route: Route, base: &KnowledgeBase) -> Result<(), Fault> {
        let answer = base.check(&options(Reasoning::Complete));
        let answer = answer.map_err(|error| failure(route, error))?;
        match answer.verdict {
            Verdict::No => self.ledger.consistent(route, false),
            _ if !self.ledger.is_proved(&answer.report) => Ok(()),
            Verdict::Yes => self.ledger.consistent(route, true),
            _ => Err(failure(route, "undecided, without a doubt")),
        }
    }

    fn classify(&mut self, base: &KnowledgeBase) -> Result<(), Fault> {
        let classification = match base.classify(&options(Reasoning::Complete)) {
            Ok(classification) => classification,
            Err(error) => return self.refused("classify", error),
        };
        let is_proved = self.ledger.is_proved(&classification.report);
        let candidates = self.candidates.iter().filter(|fact| fact.is_inclusion());
        self.ledger.listing(
            "classify",
            candidates,
            &facts::inclusions(&classification),
            is_proved,
        )
    }

    /// As for a query that reads one class, and for one that reads one other predicate.
    fn query(&mut self, base: &mut KnowledgeBase) -> Result<(), Fault> {
        let class = self.pick(|fact| fact.predicate == TYPE);
        let class =
            class.map(|fact| Focus::new(Some(vec![facts::expand(&fact.object)]), Vec::new()));
        let other = self.pick(|fact| fact.predicate != TYPE);
        let other =
            other.map(|fact| Focus::new(Some(Vec::new()), vec![facts::expand(&fact.predicate)]));
        class.into_iter().chain(other).try_for_each(|focus| {
            let mut options = options(Reasoning::Complete);
            options.focus = Some(focus);
            self.materialize("query", base, &options)
        })
    }

    /// The members of a class expression, which only `entails` can confirm, and of a named class.
    fn instances(&mut self, base: &mut KnowledgeBase) -> Result<(), Fault> {
        let named = self
            .pick(|fact| fact.predicate == TYPE)
            .map(|fact| fact.object);
        let named = named.as_ref().map(|class| (class, class));
        for (manchester, turtle) in [(&self.case.query.text, &self.case.query.turtle)]
            .into_iter()
            .chain(named)
        {
            let found = match base.instances(manchester, &options(Reasoning::Complete)) {
                Ok(found) => found,
                Err(error) => return self.refused("instances", error),
            };
            let membership = |individual: &str| Fact::new(individual, TYPE, turtle);
            let members = found
                .individuals
                .iter()
                .map(|member| facts::turtle(&Term::from(member.clone())));
            let listed = members.map(|member| membership(&member)).collect();
            let candidates: Facts = facts::individuals(self.case)
                .into_iter()
                .map(membership)
                .collect();
            let is_proved = self.ledger.is_proved(&found.report);
            self.ledger
                .listing("instances", &candidates, &listed, is_proved)?;
            for fact in candidates.difference(&self.candidates.clone()) {
                self.entail(base, &[fact])?;
            }
        }
        Ok(())
    }

    /// What is known to follow is asked at once, and each other fact by itself.
    fn entails(&mut self, base: &mut KnowledgeBase) -> Result<(), Fault> {
        // An annotation has no logical meaning, and an inconsistent input entails all facts alike.
        let mut facts = self.candidates.clone();
        facts.retain(|fact| !fact.is_annotation());
        let (following, others): (Vec<_>, Vec<_>) = facts.iter().partition(|fact| {
            self.ledger.is_inconsistent() || self.ledger.follows(fact) == Some(true)
        });
        if !following.is_empty() {
            self.entail(base, &following)?;
        }
        others
            .into_iter()
            .try_for_each(|fact| self.entail(base, &[fact]))
    }

    fn entail(&mut self, base: &mut KnowledgeBase, facts: &[&Fact]) -> Result<(), Fault> {
        let conclusion = [document("conclusion.ttl", &sentences(facts))];
        let answer = base.entails(&conclusion, &options(Reasoning::Complete));
        let answer = answer.map_err(|error| failure("entails", error))?;
        if answer.inconsistency.is_some() {
            self.ledger.consistent("entails", false)?;
        }
        match (answer.verdict, facts) {
            (Verdict::Yes, _) => facts
                .iter()
                .try_for_each(|fact| self.ledger.fact("entails", fact, true)),
            // "Not entailed" claims a model, whatever the report says.
            (Verdict::No, [fact]) => self.ledger.fact("entails", fact, false),
            (Verdict::No, _) => {
                facts
                    .iter()
                    .try_for_each(|fact| self.entail(base, &[fact]))?;
                Err(Fault::new(
                    "entails denies together what it does not deny apart",
                    sentences(facts),
                ))
            }
            _ if !self.ledger.is_proved(&answer.report) => Ok(()),
            _ => Err(failure("entails", "undecided, without a doubt")),
        }
    }

    /// Asks about one fact that follows and one that does not, or about the inconsistency.
    fn explain(&mut self, base: &mut KnowledgeBase) -> Result<(), Fault> {
        let is_inconsistent = self.ledger.is_inconsistent();
        let facts =
            [true, false].map(|holds| self.pick(|fact| self.ledger.follows(fact) == Some(holds)));
        let facts = facts.into_iter().flatten().filter(|_| !is_inconsistent);
        for fact in facts.map(Some).chain(is_inconsistent.then_some(None)) {
            let question = fact
                .as_ref()
                .map_or(Question::Faults, |fact| Question::Triple(fact.to_string()));
            let found = base.explain(&question, &options(Reasoning::Complete));
            let found = found.map_err(|error| failure("explain", error))?;
            let holds = found.verdict == Verdict::Yes;
            if holds && found.explanations.is_empty() {
                return Err(Fault::new(
                    "explain gives no reason",
                    format!("{question:?}"),
                ));
            }
            match fact {
                _ if !holds && !self.ledger.is_proved(&found.report) => {}
                Some(fact) => self.ledger.fact("explain", &fact, holds)?,
                None => self.ledger.consistent("explain", !holds)?,
            }
        }
        Ok(())
    }

    /// A rule that negates a fact fires just if that fact does not follow.
    fn negation(&mut self) -> Result<(), Fault> {
        let is_negatable = |fact: &Fact| {
            let is_named = |term: &String| term.starts_with(':');
            let has_plain_predicate = is_named(&fact.predicate) || fact.predicate == TYPE;
            has_plain_predicate && is_named(&fact.subject) && is_named(&fact.object)
        };
        let facts = [true, false].map(|holds| {
            self.pick(|fact| is_negatable(fact) && self.ledger.follows(fact) == Some(holds))
        });
        for fact in facts.into_iter().flatten() {
            let Fact {
                subject,
                predicate,
                object,
            } = &fact;
            let rule = format!(":Lacking[{subject}] :- NOT [{subject}, {predicate}, {object}] .");
            let mut base = load(&self.case.documents().with_rules(&rule))?;
            let graph = match base.materialize(&options(Reasoning::Complete)) {
                Ok(graph) => graph,
                Err(error) => return self.refused("negation", error),
            };
            let has_fired = (graph.inferred().map(fact_of)).any(|one| one.object == ":Lacking");
            // Whatever is missing, a rule that has fired claims a model unless it is doubted.
            let completeness = &graph.report().completeness;
            if completeness.is_proved() || (has_fired && completeness.is_sound()) {
                self.ledger.fact("negation", &fact, !has_fired)?;
            }
        }
        Ok(())
    }

    fn loaded_store(&mut self) -> Result<(), Fault> {
        let store = Store::in_memory(load(&self.case.documents())?, &options(Reasoning::Complete));
        self.read_store("a loaded store", store)
    }

    /// The store starts without some facts and perhaps an axiom, and holds other triples on the way.
    fn updated_store(&mut self) -> Result<(), Fault> {
        let Case {
            axioms,
            facts,
            transient,
            pick,
            ..
        } = self.case;
        let (axioms, late_axioms) =
            axioms.split_at(axioms.len().saturating_sub(usize::from(pick % 4 == 1)));
        // An update cannot refer to a blank node that is in the store already.
        let is_early =
            |(index, fact): &(usize, &String)| fact.contains("_:") || pick >> index & 1 == 0;
        let (early, late): (Vec<_>, Vec<_>) = facts.iter().enumerate().partition(is_early);
        let early: Vec<String> = early.into_iter().map(|(_, fact)| fact.clone()).collect();
        let late = sentences(late.into_iter().map(|(_, fact)| fact).chain(late_axioms));
        let transient = sentences(transient.iter().filter(|triple| !early.contains(triple)));

        let base = load(&self.case.documents_with(axioms, &early))?;
        let store = Store::in_memory(base, &options(Reasoning::Complete)).and_then(|store| {
            match update(&store, &format!("INSERT DATA {{ {transient} }}")) {
                // They are no part of the input, so their clash says nothing about it.
                Err(StoreError::Inconsistent(_)) => {}
                other => other?,
            }
            update(
                &store,
                &format!("DELETE DATA {{ {transient} }} ; INSERT DATA {{ {late} }}"),
            )?;
            Ok(store)
        });
        self.read_store("an updated store", store)
    }

    fn read_store(&mut self, route: Route, store: Result<Store, StoreError>) -> Result<(), Fault> {
        let snapshot = match store {
            Ok(store) => store.snapshot(),
            Err(StoreError::Inconsistent(_)) => return self.ledger.consistent(route, false),
            Err(other) => return Err(failure(route, other)),
        };
        let query =
            Query::parse("SELECT ?s ?p ?o { ?s ?p ?o }", None, snapshot.prefixes()).unwrap();
        let rows =
            minerva_sparql::select(&query, &snapshot.view(), &RunOptions::default()).unwrap();
        let fact = |row: &Vec<Option<Term>>| {
            Fact::of([0, 1, 2].map(|column| row[column].clone().unwrap()))
        };
        let is_proved = self.ledger.is_proved(&snapshot.report());
        self.ledger.listing(
            route,
            &self.candidates,
            &rows.iter().map(fact).collect(),
            is_proved,
        )
    }
}
