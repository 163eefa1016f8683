//! Entailment of axioms and facts: each is entailed if what would contradict it cannot exist.

use foldhash::{HashMap, HashSet};
use horned_owl::model::{
    Build, Component, DataRange, ObjectPropertyExpression, SubObjectPropertyOf,
};
use minerva_owl::{Axiom, Name};
use minerva_rdf::{Graph, Table, TermId, TermKind, Triple, member_row, row, vocab};

use crate::Reasoning;
use crate::budget::Exhausted;
use crate::classify::Saturated;
use crate::compile::{Bound, Symbol};
use crate::complete::{Abox, Detail};
use crate::normal::{
    Atom, Concept, Index, Limit, Normalizer, Origin, Role, Shape, Sort, Statement,
};
use crate::pipeline::{Consistency, Scope, Selection, Task, find_model};
use crate::stages::Stage;
use crate::tableau::Hints;

/// Statements that may follow from the input.
#[derive(Clone, Default)]
pub(crate) struct Conclusion {
    pub axioms: Vec<Axiom>,
    pub facts: Vec<Triple>,
    /// Blank nodes from this id on mean "something"; earlier ones are those of the input.
    pub variables_from: Option<TermId>,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Entailment {
    /// With the individuals at which the rules clash, if the input is inconsistent.
    Entailed(Option<Vec<(TermId, Origin)>>),
    /// The statement that does not follow, and what may have hidden that it does.
    NotEntailed {
        statement: Option<Triple>,
        limits: Vec<(Limit, Origin)>,
        rules_in_doubt: bool,
    },
    /// The budget ran out, or the conclusion has a form that cannot be tested.
    Undecided { is_supported: bool },
}

/// Decides a conclusion; with none, whether the input is inconsistent.
pub(crate) fn decide(task: &Task, conclusion: Option<&Conclusion>) -> Entailment {
    let has_rules = task
        .ontology
        .axioms
        .iter()
        .any(|axiom| matches!(axiom.component, Component::Rule(_)));
    let mut scope = if has_rules {
        Scope {
            hierarchy: false,
            ..Scope::ALL
        }
    } else {
        Scope::without_facts(false)
    };
    if let (Selection::Only(classes), Selection::Only(properties)) =
        (&mut scope.classes, &mut scope.properties)
    {
        for fact in conclusion.iter().flat_map(|conclusion| &conclusion.facts) {
            if fact.predicate == vocab::rdf::TYPE {
                classes.insert(fact.object)
            } else {
                properties.insert(fact.predicate)
            };
        }
    }
    let task = Task {
        scope: &scope,
        ..*task
    };
    let base = task.prepare();
    let outcome = task.run(&base);
    if let Consistency::Refuted(clashes) = outcome.consistency {
        return Entailment::Entailed(Some(clashes));
    }
    let rules_in_doubt = has_rules && !outcome.obstacles.is_empty();
    let Some(conclusion) = conclusion else {
        return match outcome.consistency {
            Consistency::Proved => Entailment::NotEntailed {
                statement: None,
                limits: base.index.form.limits.clone(),
                rules_in_doubt: outcome.gap.rules_in_doubt,
            },
            _ => Entailment::Undecided { is_supported: true },
        };
    };

    let lower = outcome.lower.as_ref();
    let is_derived =
        |fact: &Triple| lower.is_some_and(|lower| is_derived(*fact, &base.index, lower, &task));
    let facts: Vec<Triple> = conclusion
        .facts
        .iter()
        .copied()
        .filter(|fact| !is_derived(fact))
        .collect();
    if facts.is_empty() && conclusion.axioms.is_empty() {
        return Entailment::Entailed(None);
    }
    task.stages.time(Stage::Complete, || {
        let mut refuter = Refuter {
            normalizer: task.normalizer(),
            task: &task,
            conclusion,
            goals: Vec::new(),
            is_supported: true,
        };
        refuter.refute(&facts);
        let Refuter {
            normalizer,
            goals,
            is_supported,
            ..
        } = refuter;
        let base = Saturated::new(normalizer.finish(), task.budget);
        match first_satisfiable(
            &task,
            &base,
            lower,
            &goals,
            outcome.consistency == Consistency::Proved,
        ) {
            Ok(Some(statement)) => Entailment::NotEntailed {
                statement: Some(statement),
                limits: base.index.form.limits.clone(),
                rules_in_doubt,
            },
            Ok(None) if is_supported => Entailment::Entailed(None),
            Ok(None) => Entailment::Undecided { is_supported },
            Err(Exhausted) => Entailment::Undecided { is_supported: true },
        }
    })
}

/// Whether a property relates everything to everything; none if that is undecided.
pub(crate) fn is_universal(task: &Task, property: TermId) -> Option<bool> {
    let build = Build::new();
    let role = |property| {
        Some(ObjectPropertyExpression::from(
            build.object_property(task.literals.dictionary.iri(property)?),
        ))
    };
    let triple = Triple {
        subject: vocab::owl::TOP_OBJECT_PROPERTY,
        predicate: vocab::rdfs::SUB_PROPERTY_OF,
        object: property,
    };
    let component = SubObjectPropertyOf {
        sub: role(triple.subject)?.into(),
        sup: role(property)?,
    }
    .into();
    let conclusion = Conclusion {
        axioms: vec![Axiom { component, triple }],
        ..Conclusion::default()
    };
    decide(
        &Task {
            reasoning: Reasoning::Complete,
            ..*task
        },
        Some(&conclusion),
    )
    .verdict()
}

impl Entailment {
    pub fn verdict(&self) -> Option<bool> {
        match self {
            Self::Entailed(_) => Some(true),
            Self::NotEntailed { .. } => Some(false),
            Self::Undecided { .. } => None,
        }
    }
}

fn is_derived(fact: Triple, index: &Index, lower: &Bound, task: &Task) -> bool {
    let (subject, object) = (
        lower.representative(fact.subject),
        lower.representative(fact.object),
    );
    let of_role = |property, sort| {
        index
            .form
            .roles
            .find(property, sort)
            .is_some_and(|role| lower.contains(Symbol::Role(role), row(subject, object)))
    };
    match Table::of(fact, task.literals.dictionary).0 {
        Table::Link(vocab::owl::SAME_AS) => subject == object,
        Table::Class(class) => index
            .form
            .classes
            .get(&class)
            .is_some_and(|atom| lower.contains(Symbol::Is(*atom), member_row(subject))),
        Table::Link(property) => of_role(property, Sort::Object),
        Table::Value(property) => of_role(property, Sort::Data),
    }
}

/// The statement of the first goal that has an instance in some model.
fn first_satisfiable(
    task: &Task,
    base: &Saturated,
    lower: Option<&Bound>,
    goals: &[(Atom, Triple)],
    is_consistent: bool,
) -> Result<Option<Triple>, Exhausted> {
    let (hints, no_facts, mut budget) = (
        Hints::new(&base.index, &base.saturation, true),
        Graph::default(),
        task.budget,
    );
    // Without nominals, consistent facts cannot affect what else exists.
    let (facts, lower) = if base.index.form.has_nominals || !is_consistent {
        (task.facts, lower)
    } else {
        (&no_facts, None)
    };
    let mut abox = Abox::new(
        &base.index,
        &hints,
        facts,
        lower,
        task.literals,
        Detail::All,
    );
    if let Consistency::Refuted(_) = budget.lend(2, |budget| find_model(&mut abox, budget)) {
        return Ok(None);
    }
    let mut verdict = Ok(None);
    for &(goal, statement) in goals {
        match budget.lend(2, |budget| {
            abox.tableau.ask((goal, None), &[], budget, |_, _| ())
        }) {
            Ok(Some(())) => return Ok(Some(statement)),
            Ok(None) => {}
            Err(exhausted) => verdict = Err(exhausted),
        }
    }
    verdict
}

/// Names a counterexample for each statement of a conclusion.
struct Refuter<'a> {
    normalizer: Normalizer<'a>,
    task: &'a Task<'a>,
    conclusion: &'a Conclusion,
    goals: Vec<(Atom, Triple)>,
    is_supported: bool,
}

/// What a conclusion says of one of its blank nodes.
#[derive(Default)]
struct Variable {
    classes: Vec<Concept>,
    /// Edges to individuals and to other blank nodes, each with its fact.
    edges: Vec<(Role, TermId, Triple)>,
}

impl Refuter<'_> {
    fn goal(&mut self, parts: impl IntoIterator<Item = Concept>, statement: Triple) {
        let counterexample = self.normalizer.form.concepts.and(parts);
        self.goals
            .push((self.normalizer.implying(counterexample), statement));
    }

    fn nominal(&mut self, individual: TermId) -> Concept {
        self.normalizer
            .form
            .concepts
            .intern(Shape::Nominal(individual))
    }

    fn fresh_nominal(&mut self) -> Concept {
        let term = self.normalizer.fresh_term();
        self.nominal(term)
    }

    fn is_variable(&self, term: TermId) -> bool {
        self.conclusion
            .variables_from
            .is_some_and(|first| term >= first)
            && !self.normalizer.form.is_fresh(term)
            && self.task.literals.dictionary.kind(term) == TermKind::Blank
    }

    fn refute(&mut self, facts: &[Triple]) {
        let mut variables: HashMap<TermId, Variable> = HashMap::default();
        let mut order = Vec::new();
        let mut say = |this: &mut Self,
                       individual: TermId,
                       class: Concept,
                       statement: Triple,
                       variables: &mut HashMap<TermId, Variable>| {
            if this.is_variable(individual) {
                variables.entry(individual).or_default().classes.push(class);
                order.push((individual, statement));
            } else {
                let individual = this.nominal(individual);
                this.goal([individual, !class], statement);
            }
        };
        for axiom in &self.conclusion.axioms {
            if let Component::ClassAssertion(assertion) = &axiom.component {
                let (individual, class) = (
                    self.normalizer.term(&assertion.i),
                    self.normalizer.concept(&assertion.ce),
                );
                say(self, individual, class, axiom.triple, &mut variables);
            } else {
                self.axiom(&axiom.component, axiom.triple);
            }
        }
        for &fact in facts {
            let (mut subject, mut object) = (fact.subject, fact.object);
            let class = match Table::of(fact, self.task.literals.dictionary).0 {
                Table::Class(class) => self.normalizer.class(class),
                Table::Link(property @ (vocab::owl::SAME_AS | vocab::owl::DIFFERENT_FROM)) => {
                    if self.is_variable(object) {
                        self.is_supported &= !self.is_variable(subject);
                        (subject, object) = (object, subject);
                    }
                    if property == vocab::owl::SAME_AS {
                        self.nominal(object)
                    } else {
                        !self.nominal(object)
                    }
                }
                Table::Link(property) => {
                    let role = self.normalizer.property(property, Sort::Object);
                    if self.is_variable(subject) || self.is_variable(object) {
                        for (from, role, to) in
                            [(subject, role, object), (object, role.inverse(), subject)]
                        {
                            if self.is_variable(from) {
                                say(self, from, Concept::TOP, fact, &mut variables);
                                variables
                                    .entry(from)
                                    .or_default()
                                    .edges
                                    .push((role, to, fact));
                            }
                        }
                        continue;
                    }
                    let object = self.nominal(object);
                    self.normalizer.form.concepts.some(role, object)
                }
                Table::Value(property) => {
                    let role = self.normalizer.property(property, Sort::Data);
                    let value = match self.task.literals.value(object) {
                        Some(value) => self.normalizer.value(value),
                        None => self.normalizer.form.concepts.intern(Shape::Opaque(object)),
                    };
                    self.normalizer.form.concepts.some(role, value)
                }
            };
            say(self, subject, class, fact, &mut variables);
        }
        self.roll_up(&variables, &order);
    }

    /// Turns each tree of blank nodes into a class, which must have a member.
    fn roll_up(&mut self, variables: &HashMap<TermId, Variable>, order: &[(TermId, Triple)]) {
        let mut seen = HashSet::default();
        let anchor = |this: &Self, variable: TermId| {
            variables[&variable]
                .edges
                .iter()
                .copied()
                .find(|(_, to, _)| !this.is_variable(*to))
        };
        let (anchored, free): (Vec<_>, Vec<_>) = order
            .iter()
            .copied()
            .partition(|(variable, _)| anchor(self, *variable).is_some());
        for (variable, statement) in anchored.into_iter().chain(free) {
            if seen.contains(&variable) {
                continue;
            }
            let anchor = anchor(self, variable);
            let Some(class) = self.class_of(
                variable,
                anchor.map(|(.., fact)| fact),
                variables,
                &mut seen,
            ) else {
                self.is_supported = false;
                continue;
            };
            let (start, role) = match anchor {
                Some((role, individual, _)) => (self.nominal(individual), role.inverse()),
                None => (
                    Concept::TOP,
                    self.normalizer
                        .property(vocab::owl::TOP_OBJECT_PROPERTY, Sort::Object),
                ),
            };
            let exists = self.normalizer.form.concepts.some(role, class);
            self.goal([start, !exists], statement);
        }
    }

    /// None if the blank nodes form a cycle.
    fn class_of(
        &mut self,
        variable: TermId,
        via: Option<Triple>,
        variables: &HashMap<TermId, Variable>,
        seen: &mut HashSet<TermId>,
    ) -> Option<Concept> {
        if !seen.insert(variable) {
            return None;
        }
        let mut parts = variables[&variable].classes.clone();
        for &(role, to, fact) in variables[&variable]
            .edges
            .iter()
            .filter(|(.., fact)| Some(*fact) != via)
        {
            let filler = if self.is_variable(to) {
                self.class_of(to, Some(fact), variables, seen)?
            } else {
                self.nominal(to)
            };
            parts.push(self.normalizer.form.concepts.some(role, filler));
        }
        Some(self.normalizer.form.concepts.and(parts))
    }

    fn axiom(&mut self, axiom: &Component<Name>, triple: Triple) {
        match axiom {
            Component::Rule(_) => {
                self.is_supported &= self
                    .task
                    .ontology
                    .axioms
                    .iter()
                    .any(|known| known.component == *axiom)
            }
            Component::DatatypeDefinition(definition) => {
                let sides = [
                    self.normalizer
                        .range(&DataRange::Datatype(definition.kind.clone())),
                    self.normalizer.range(&definition.range),
                ];
                let role = self.normalizer.form.roles.fresh(Sort::Data);
                for [a, b] in [sides, [sides[1], sides[0]]] {
                    let difference = self.normalizer.form.concepts.and([a, !b]);
                    let has_one = self.normalizer.form.concepts.some(role, difference);
                    self.goal([has_one], triple);
                }
            }
            _ => self
                .normalizer
                .statements(axiom)
                .into_iter()
                .for_each(|statement| self.statement(statement, triple)),
        }
    }

    fn statement(&mut self, statement: Statement, triple: Triple) {
        match statement {
            Statement::Inclusion(sub, sup) => match *self.normalizer.form.concepts.shape(sup) {
                // Said with a marker, reflexivity can be tested on a property with chains too.
                Shape::Loop(role) if !sup.is_negated() => {
                    let marker = self.normalizer.form.concepts.fresh();
                    let unreached = self.normalizer.form.concepts.all(role, !marker);
                    self.goal([sub, marker, unreached], triple);
                }
                _ => self.goal([sub, !sup], triple),
            },
            Statement::Disjoint(concepts) | Statement::Different(concepts) => {
                for (at, a) in concepts.iter().enumerate() {
                    concepts[..at]
                        .iter()
                        .for_each(|b| self.goal([*a, *b], triple));
                }
            }
            Statement::RoleInclusion(_, sup)
                if self.normalizer.form.roles.term(sup) == Some(vocab::owl::TOP_DATA_PROPERTY) => {}
            Statement::RoleInclusion(steps, sup) => {
                let marker = self.normalizer.marker(self.normalizer.form.roles.sort(sup));
                let concepts = &mut self.normalizer.form.concepts;
                let parts = [
                    steps
                        .iter()
                        .rev()
                        .fold(marker, |end, step| concepts.some(*step, end)),
                    concepts.all(sup, !marker),
                ];
                self.goal(parts, triple);
            }
            Statement::DisjointRoles(a, b) => {
                let roles = &mut self.normalizer.form.roles;
                let both = roles.fresh(roles.sort(a));
                roles
                    .inclusions
                    .extend([(both, a, Origin::NONE), (both, b, Origin::NONE)]);
                let has_one = self.normalizer.form.concepts.some(both, Concept::TOP);
                self.goal([has_one], triple);
            }
            Statement::Key(class, roles) => {
                let mut parts = vec![class];
                for role in roles {
                    let shared = self.fresh_nominal();
                    parts.push(self.normalizer.form.concepts.some(role, shared));
                }
                let (first, second, link) = (
                    self.fresh_nominal(),
                    self.fresh_nominal(),
                    self.normalizer.form.roles.fresh(Sort::Object),
                );
                let concepts = &mut self.normalizer.form.concepts;
                let twin = concepts.and(parts.iter().copied().chain([second, !first]));
                parts.extend([first, concepts.some(link, twin)]);
                self.goal(parts, triple);
            }
        }
    }
}
