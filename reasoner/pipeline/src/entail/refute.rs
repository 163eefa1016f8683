//! Turns each statement of a conclusion into a class of its counterexamples.

use foldhash::{HashMap, HashSet};
use horned_owl::model::{Component, DataRange};
use minerva_owl::Name;
use minerva_rdf::{Table, TermId, TermKind, Triple, vocab};

use super::Conclusion;
use crate::problem::Problem;
use minerva_logic::normal::{Atom, Concept, Normalizer, Origin, Role, Shape, Sort, Statement};

/// Names a counterexample for each statement of a conclusion.
pub(super) struct Refuter<'a, 'n> {
    pub normalizer: &'a mut Normalizer<'n>,
    pub problem: &'a Problem<'a>,
    pub conclusion: &'a Conclusion,
    pub goals: Vec<(Atom, Triple)>,
    pub is_supported: bool,
}

/// What a conclusion says of one of its blank nodes.
#[derive(Default)]
struct Variable {
    classes: Vec<Concept>,
    /// Edges to individuals and to other blank nodes, each with its fact.
    edges: Vec<(Role, TermId, Triple)>,
}

impl Refuter<'_, '_> {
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
            && self.problem.literals.dictionary.kind(term) == TermKind::Blank
    }

    pub fn refute(&mut self, facts: &[Triple]) {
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
            let class = match Table::of(fact, self.problem.literals.dictionary).0 {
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
                    let value = self.problem.literals.value(object);
                    let value = self.normalizer.stated_literal(object, value);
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
                    .problem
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
            Statement::DisjointRoles(all) => {
                for (at, &a) in all.iter().enumerate() {
                    for &b in &all[..at] {
                        let roles = &mut self.normalizer.form.roles;
                        let both = roles.fresh(roles.sort(a));
                        (roles.inclusions).extend([a, b].map(|one| (both, one, Origin::NONE)));
                        let has_one = self.normalizer.form.concepts.some(both, Concept::TOP);
                        self.goal([has_one], triple);
                    }
                }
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
