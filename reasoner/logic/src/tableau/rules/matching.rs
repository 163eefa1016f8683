//! Finding the instances of a rule whose body the graph has, and whose head it lacks.

use std::rc::Rc;

use foldhash::HashMap;
use minerva_datatypes::Value;
use minerva_datatypes::builtins::Builtin;
use smallvec::SmallVec;

use crate::budget::{Budget, Undecided};
use crate::normal::{Atom, Condition, Operation, Restriction, Role, SafeRule, Term};
use crate::tableau::Tableau;
use crate::tableau::graph::{FactId, NodeId};
use crate::tableau::paths::{PathFinder, Reach};

/// What a variable stands for.
#[derive(Clone)]
pub(super) enum Argument {
    Node(NodeId),
    /// A value that a built-in has computed, which has no node yet.
    Computed(Value),
}

/// The head of a rule, with its arguments and the facts that match the body.
pub(super) struct Instance {
    pub rule: u32,
    pub arguments: SmallVec<[Argument; 2]>,
    pub reasons: Vec<FactId>,
}

/// A condition that the graph does not decide.
#[derive(Clone)]
pub(super) enum Open {
    /// Whether two individuals differ.
    Difference(NodeId, NodeId),
    /// Which case a value falls into, of those that this atom chooses between.
    Case(NodeId, Atom),
    /// What a value is, with those that it is compared to.
    Value(NodeId, Vec<Value>),
}

pub(super) enum Finding {
    Violation(Instance),
    /// The rest of the body holds, and the head does not.
    Open(Open),
    /// A violation whose path lies in copies of these nodes, so that it has no facts as reasons yet.
    Hidden(Vec<NodeId>),
}

enum Truth {
    Holds,
    Fails,
    Open(Open),
}

type Searched = Result<(), Undecided>;

pub(super) struct Matcher<'m, 'a> {
    tableau: &'m Tableau<'a>,
    /// Without them, a role that chains imply is matched by single edges only.
    finders: Option<&'m mut HashMap<Role, PathFinder>>,
    targets: HashMap<(NodeId, Role), Rc<[NodeId]>>,
    budget: &'m mut Budget,
    rule: u32,
    binding: Vec<Option<Argument>>,
    reasons: Vec<FactId>,
    paths: Vec<(NodeId, Role, NodeId)>,
    pub findings: Vec<Finding>,
}

impl<'m, 'a> Matcher<'m, 'a> {
    pub fn new(
        tableau: &'m Tableau<'a>,
        finders: Option<&'m mut HashMap<Role, PathFinder>>,
        budget: &'m mut Budget,
    ) -> Self {
        let (targets, binding, reasons, paths, findings) = Default::default();
        Self {
            tableau,
            finders,
            targets,
            budget,
            rule: 0,
            binding,
            reasons,
            paths,
            findings,
        }
    }

    fn current(&self) -> &'a SafeRule {
        &self.tableau.index.triggers.rules[self.rule as usize]
    }

    /// Finds the instances in which one condition has these arguments.
    pub fn search_from(&mut self, (rule, at): (u32, u32), nodes: &[NodeId]) -> Searched {
        self.rule = rule;
        let terms = self.current().body[at as usize].terms();
        self.search(
            rule,
            &Vec::from_iter(terms.into_iter().zip(nodes.iter().copied())),
        )
    }

    /// Finds the instances in which some terms stand for these nodes.
    pub fn search(&mut self, rule: u32, seed: &[(Term, NodeId)]) -> Searched {
        self.rule = rule;
        self.binding.clear();
        for &(term, node) in seed {
            match self.node(term) {
                Some(bound) if bound != node => return Ok(()),
                Some(_) => {}
                None => self.bind(term, Some(Argument::Node(node))),
            }
        }
        let is_fact =
            |condition: &&Condition| matches!(condition, Condition::Is(..) | Condition::Edge(..));
        self.join(&mut self.current().body.iter().filter(is_fact).collect())
    }

    fn bind(&mut self, term: Term, argument: Option<Argument>) {
        if let Term::Variable(at) = term {
            let at = at as usize;
            self.binding.resize(self.binding.len().max(at + 1), None);
            self.binding[at] = argument;
        }
    }

    fn argument(&self, term: Term) -> Option<Argument> {
        match term {
            Term::Variable(at) => self.binding.get(at as usize)?.clone(),
            Term::Constant(term) => Some(Argument::Node(
                self.tableau.element(self.tableau.rules.constants[&term]),
            )),
        }
    }

    /// The node of a term that is bound, if it has one.
    fn node(&self, term: Term) -> Option<NodeId> {
        match self.argument(term)? {
            Argument::Node(node) => Some(node),
            Argument::Computed(value) => (self.tableau.constants.get(&value).copied())
                .filter(|node| self.tableau.nodes[*node].is_alive()),
        }
    }

    fn value(&self, term: Term) -> Option<Value> {
        match self.argument(term)? {
            Argument::Node(node) => self.tableau.nodes[node].constant.as_deref().cloned(),
            Argument::Computed(value) => Some(value),
        }
    }

    /// Goes on with a term bound to each of some nodes in turn.
    fn try_each(
        &mut self,
        term: Term,
        nodes: impl Iterator<Item = NodeId>,
        mut rest: impl FnMut(&mut Self) -> Searched,
    ) -> Searched {
        for node in nodes {
            self.bind(term, Some(Argument::Node(node)));
            rest(self)?;
        }
        self.bind(term, None);
        Ok(())
    }

    fn individuals(&self) -> impl Iterator<Item = NodeId> + use<'m, 'a> {
        let tableau = self.tableau;
        tableau
            .named()
            .filter(|node| tableau.nodes[*node].is_alive())
    }

    fn is_path(&self, role: Role) -> bool {
        self.finders
            .as_ref()
            .is_some_and(|finders| finders.contains_key(&role))
    }

    /// Matches memberships and edges, the cheapest first.
    fn join(&mut self, left: &mut SmallVec<[&'a Condition; 8]>) -> Searched {
        self.budget.spend(2)?;
        let cost = |condition: &Condition| {
            let is_free = |term| usize::from(self.node(term).is_none());
            match *condition {
                Condition::Edge(role, from, to) => {
                    match (is_free(from) + is_free(to), self.is_path(role)) {
                        (2, is_path) => 5 + usize::from(is_path),
                        (free, is_path) => free + 2 * usize::from(is_path),
                    }
                }
                Condition::Is(_, term) => 4 * is_free(term),
                _ => 0,
            }
        };
        let Some(at) = (0..left.len()).min_by_key(|at| cost(left[*at])) else {
            return self.test(0, None);
        };
        let (condition, tableau) = (left[at], self.tableau);
        let (role, from, to) = match *condition {
            Condition::Is(_, term) | Condition::Edge(_, term, _) if cost(condition) >= 4 => {
                return self.try_each(term, self.individuals(), |this| this.join(left));
            }
            Condition::Edge(role, from, to) if self.node(from).is_none() => {
                (Some(role.inverse()), to, from)
            }
            Condition::Edge(role, from, to) => (Some(role), from, to),
            Condition::Is(_, term) => (None, term, term),
            _ => unreachable!("only memberships and edges are joined"),
        };
        let Some(source) = self.node(from) else {
            return Ok(());
        };
        let known = self.node(to);
        // Each match is a node, with its fact unless it takes a path.
        let matches: SmallVec<[(NodeId, Option<FactId>); 8]> = match (role, condition) {
            (Some(role), _) if self.is_path(role) => {
                let targets = self.targets(source, role)?;
                match known {
                    Some(known) => targets
                        .binary_search(&known)
                        .ok()
                        .map(|_| (known, None))
                        .into_iter()
                        .collect(),
                    None => targets.iter().map(|node| (*node, None)).collect(),
                }
            }
            (Some(role), _) => self
                .neighbours(source, role, known)?
                .map(|(node, fact)| (node, Some(fact)))
                .collect(),
            (None, Condition::Is(atom, _)) => tableau.nodes[source]
                .get(*atom)
                .map(|fact| (source, Some(fact)))
                .into_iter()
                .collect(),
            (None, _) => SmallVec::new(),
        };
        left.remove(at);
        for (node, fact) in matches {
            let lengths = (self.reasons.len(), self.paths.len());
            self.reasons.extend(fact);
            self.paths.extend(
                role.filter(|_| fact.is_none())
                    .map(|role| (source, role, node)),
            );
            match known {
                Some(_) => self.join(left)?,
                None => self.try_each(to, std::iter::once(node), |this| this.join(left))?,
            }
            self.reasons.truncate(lengths.0);
            self.paths.truncate(lengths.1);
        }
        left.insert(at, condition);
        Ok(())
    }

    /// The named individuals and the values at the end of one edge, or just `only`.
    fn neighbours(
        &mut self,
        from: NodeId,
        role: Role,
        only: Option<NodeId>,
    ) -> Result<impl Iterator<Item = (NodeId, FactId)> + use<'m, 'a>, Undecided> {
        let tableau = self.tableau;
        let degree = |node: NodeId| tableau.nodes[node].edges.len() as u64;
        self.budget
            .spend(only.map_or(u64::MAX, degree).min(degree(from)) / 4)?;
        let one = only.and_then(|to| {
            let mut edges = tableau.edges_between(from, to);
            edges
                .find(|(known, _)| tableau.index.form.roles.is_sub(*known, role))
                .map(|(_, fact)| (to, fact))
        });
        let all = only.is_none().then(|| {
            tableau.neighbours(
                from,
                Restriction {
                    count: 1,
                    role,
                    filler: Atom::TOP,
                },
            )
        });
        let all = all
            .into_iter()
            .flatten()
            .map(|neighbour| (neighbour.node, neighbour.reasons[0]));
        Ok(one.into_iter().chain(
            all.filter(|(node, _)| tableau.nodes[*node].is_named || tableau.nodes[*node].is_value),
        ))
    }

    fn targets(&mut self, from: NodeId, role: Role) -> Result<Rc<[NodeId]>, Undecided> {
        if let Some(finder) = self
            .finders
            .as_mut()
            .and_then(|finders| finders.get_mut(&role))
            && !self.targets.contains_key(&(from, role))
        {
            self.targets.insert(
                (from, role),
                finder.targets(self.tableau, Reach::Model, from).into(),
            );
            self.budget.spend(std::mem::take(&mut finder.steps))?;
        }
        Ok(self.targets.get(&(from, role)).cloned().unwrap_or_default())
    }

    /// Decides the differences and the tests from a position on. `open` is the first that was not.
    fn test(&mut self, at: usize, open: Option<Open>) -> Searched {
        self.budget.spend(1)?;
        let Some(condition) = self.current().body.get(at) else {
            return self.conclude(open);
        };
        let (reasons, terms) = (self.reasons.len(), condition.terms());
        let free = terms
            .iter()
            .copied()
            .find(|term| self.argument(*term).is_none());
        let truth = match (condition, free) {
            (Condition::Different(..), Some(term)) => {
                return self.try_each(term, self.individuals(), |this| this.test(at, open.clone()));
            }
            (Condition::Different(a, b), None) => self.differ(*a, *b),
            (Condition::Test(Operation::Builtin(builtin, _), _), Some(result)) => {
                let inputs = match self.values(&terms[1..]) {
                    Ok(inputs) => inputs,
                    // What follows cannot be tested without the result.
                    Err(unknown) => return self.conclude(open.or(Some(unknown))),
                };
                self.budget.spend(64)?;
                if let Some(value) = builtin.compute(&inputs).map_err(|_| Undecided::Datatype)? {
                    self.bind(result, Some(Argument::Computed(value)));
                    self.test(at + 1, open)?;
                    self.bind(result, None);
                }
                return Ok(());
            }
            (Condition::Test(operation, _), _) => self.evaluate(condition, operation, &terms)?,
            _ => Truth::Holds,
        };
        match truth {
            Truth::Holds => self.test(at + 1, open)?,
            Truth::Open(new) => self.test(at + 1, open.or(Some(new)))?,
            Truth::Fails => {}
        }
        self.reasons.truncate(reasons);
        Ok(())
    }

    fn holds_by(&mut self, facts: impl IntoIterator<Item = FactId>) -> Truth {
        self.reasons.extend(facts);
        Truth::Holds
    }

    fn differ(&mut self, a: Term, b: Term) -> Truth {
        match self.node(a).zip(self.node(b)).filter(|(a, b)| a != b) {
            Some((a, b)) => match self.tableau.apart(a, b) {
                Some(facts) => self.holds_by(facts),
                None => Truth::Open(Open::Difference(a.min(b), a.max(b))),
            },
            None => Truth::Fails,
        }
    }

    /// The values of some terms, or the first that is not known.
    fn values(&self, terms: &[Term]) -> Result<Vec<Value>, Open> {
        let known = Vec::from_iter(terms.iter().filter_map(|term| self.value(*term)));
        let unknown = terms
            .iter()
            .filter(|term| self.value(**term).is_none())
            .find_map(|term| self.node(*term));
        unknown.map_or(Ok(known.clone()), |node| Err(Open::Value(node, known)))
    }

    fn evaluate(
        &mut self,
        condition: &Condition,
        operation: &Operation,
        terms: &[Term],
    ) -> Result<Truth, Undecided> {
        let (tableau, form) = (self.tableau, &self.tableau.index.form);
        let truth = |holds| if holds { Truth::Holds } else { Truth::Fails };
        let Some(&first) = terms.first() else {
            return Ok(Truth::Fails);
        };
        let is_one_node = terms
            .iter()
            .all(|term| self.node(*term).is_some() && self.node(*term) == self.node(first));
        let (unknown, known) = match (operation, self.values(terms)) {
            (Operation::Opaque(term), _) => {
                let fact = self
                    .node(first)
                    .and_then(|node| tableau.nodes[node].get(form.opaque[term]));
                return Ok(fact.map_or(Truth::Fails, |fact| self.holds_by([fact])));
            }
            (Operation::In(range), Ok(values)) => {
                return Ok(truth(form.ranges[*range].contains(&values[0])));
            }
            (Operation::Builtin(builtin, _), Ok(values)) => {
                self.budget.spend(16)?;
                return builtin
                    .test(&values)
                    .map(truth)
                    .map_err(|_| Undecided::Datatype);
            }
            (Operation::SameValue, Ok(values)) => return Ok(truth(values[0] == values[1])),
            (Operation::DifferentValue, Ok(values)) => return Ok(truth(values[0] != values[1])),
            // A value with few candidates is given a constant. Any other can differ from all the rest.
            (Operation::SameValue, Err(_)) => return Ok(truth(is_one_node)),
            (Operation::DifferentValue, Err(_)) if is_one_node => return Ok(Truth::Fails),
            (_, Err(Open::Value(node, known))) => (node, known),
            _ => unreachable!("users' rules have no other tests"),
        };
        let has = |atom| tableau.nodes[unknown].get(atom);
        Ok(match (form.cases.get(condition), operation) {
            (Some(cases), _) if has(cases.inside).is_some() => self.holds_by(has(cases.inside)),
            (Some(cases), _) if has(cases.outside).is_none() => {
                Truth::Open(Open::Case(unknown, cases.chooser))
            }
            (Some(_), Operation::In(_)) => Truth::Fails,
            (_, Operation::Builtin(builtin, _)) => {
                Truth::Open(Open::Value(unknown, with_result(*builtin, known)))
            }
            _ => Truth::Open(Open::Value(unknown, known)),
        })
    }

    fn head_holds(&mut self) -> Result<bool, Undecided> {
        let (head, tableau) = (&self.current().head, self.tableau);
        let nodes: Option<SmallVec<[NodeId; 2]>> = head
            .terms()
            .into_iter()
            .map(|term| self.node(term))
            .collect();
        Ok(match (head, nodes.as_deref()) {
            (Condition::Is(atom, _), Some([node])) => tableau.nodes[*node].get(*atom).is_some(),
            (Condition::Edge(role, ..), Some([from, to])) => {
                self.neighbours(*from, *role, Some(*to))?.next().is_some()
                    || self.targets(*from, *role)?.binary_search(to).is_ok()
            }
            (Condition::Same(..), Some([a, b])) => a == b,
            (Condition::Different(..), Some([a, b])) => a != b && tableau.apart(*a, *b).is_some(),
            _ => false,
        })
    }

    fn conclude(&mut self, open: Option<Open>) -> Searched {
        if self.head_holds()? {
            return Ok(());
        }
        self.budget.spend(32)?;
        let finding = open.map_or_else(|| self.violation(), |open| Ok(Finding::Open(open)))?;
        self.findings.push(finding);
        Ok(())
    }

    fn violation(&mut self) -> Result<Finding, Undecided> {
        let (rule, tableau, mut reasons) = (self.current(), self.tableau, self.reasons.clone());
        for &(from, role, to) in &self.paths {
            if let Some(finder) = self
                .finders
                .as_mut()
                .and_then(|finders| finders.get_mut(&role))
            {
                let witness = finder.witness(tableau, from, to);
                self.budget.spend(std::mem::take(&mut finder.steps))?;
                match witness {
                    Ok(edges) => reasons.extend(edges),
                    Err(nodes) => return Ok(Finding::Hidden(nodes)),
                }
            }
        }
        for term in rule
            .body
            .iter()
            .chain([&rule.head])
            .flat_map(Condition::terms)
        {
            if let Term::Constant(term) = term {
                tableau.representative(tableau.rules.constants[&term], &mut reasons);
            }
        }
        let arguments = rule
            .head
            .terms()
            .into_iter()
            .filter_map(|term| self.argument(term))
            .collect();
        Ok(Finding::Violation(Instance {
            rule: self.rule,
            arguments,
            reasons,
        }))
    }
}

/// Some operands, with what a function makes of them. An unknown result may have to be just that.
fn with_result(builtin: Builtin, mut operands: Vec<Value>) -> Vec<Value> {
    operands.extend(builtin.compute(&operands).ok().flatten());
    operands
}
