//! The reasons for a fact that a stratified rule has added: the rule, the facts that its body
//! matched, and its other conditions with their values.

use foldhash::{HashMap, HashSet};
use minerva_rdf::{Triple, vocab};

use super::{Explainer, Goal, Premise, Tree};
use crate::entail::Conclusion;
use crate::problem::Problem;
use crate::source::Consequence;
use crate::strata::ground;
use crate::user_rules::stratified::Literal;

/// One proof gives the reasons of this many such facts at most.
const MAX_UNFOLDED: usize = 200;

pub(super) struct Unfolder<'a> {
    problem: Problem<'a>,
    steps: &'a [Consequence],
    positions: HashMap<Triple, usize>,
    /// The facts that the current proof has given reasons for.
    shown: HashSet<Triple>,
}

impl<'a> Unfolder<'a> {
    pub fn new(problem: &Problem<'a>) -> Self {
        let steps = problem.consequences().map_or(&[][..], |all| &all.steps);
        Self {
            problem: *problem,
            steps,
            positions: steps.iter().map(|step| step.triple).zip(0..).collect(),
            shown: HashSet::default(),
        }
    }

    /// Gives reasons for the leaves of one proof that the input does not state.
    pub fn unfold(&mut self, trees: Vec<Tree<'a>>) -> Vec<Tree<'a>> {
        self.shown.clear();
        self.all(trees)
    }

    fn all(&mut self, trees: Vec<Tree<'_>>) -> Vec<Tree<'a>> {
        trees.into_iter().map(|tree| self.one(tree)).collect()
    }

    fn one(&mut self, tree: Tree<'_>) -> Tree<'a> {
        match tree {
            Tree::Stated(Premise::Fact(fact)) => match self.positions.get(&fact) {
                Some(at) => self.consequence(*at),
                None => Tree::Stated(Premise::Fact(fact)),
            },
            Tree::Stated(Premise::Axiom(axiom)) => {
                let mut axioms = self.problem.ontology.axioms.iter();
                match axioms.find(|own| std::ptr::eq(**own, axiom)) {
                    Some(own) => Tree::Stated(Premise::Axiom(own)),
                    None => Tree::Remark(self.problem.source.show_axiom(axiom)),
                }
            }
            Tree::Lemma(triple, steps) => Tree::Lemma(triple, self.all(steps)),
            Tree::Rule(rule, triple) => Tree::Rule(rule, triple),
            Tree::Remark(text) => Tree::Remark(text),
        }
    }

    fn remark(&self, fact: Triple, remark: &str) -> Tree<'a> {
        let fact = self.problem.source.show_labelled_triple(fact);
        Tree::Remark(format!("{fact}, {remark}"))
    }

    fn consequence(&mut self, at: usize) -> Tree<'a> {
        let (source, step) = (self.problem.source, &self.steps[at]);
        if self.shown.contains(&step.triple) {
            return self.remark(step.triple, "as above");
        }
        if self.shown.len() == MAX_UNFOLDED {
            return self.remark(step.triple, "whose reasons are left out for their length");
        }
        self.shown.insert(step.triple);
        let (rule, mut reasons) = (&source.stratified.rules[step.rule], Vec::new());
        for (literal, text) in rule.clause.body.iter().zip(&rule.conditions) {
            if let Literal::Atom(atom) = literal {
                let fact = ground(atom, &step.binding).map(|row| atom.predicate.triple(row));
                reasons.extend(fact.map(|fact| self.premise(fact, at)));
                continue;
            }
            let mut variables = literal.variables();
            variables.sort_unstable();
            variables.dedup();
            let values = Vec::from_iter(variables.into_iter().filter_map(|at| {
                let value = source.show_labelled(step.binding[at]?);
                Some(format!("?{} = {value}", rule.names[at]))
            }));
            reasons.push(Tree::Remark(match values[..] {
                [] => text.clone(),
                _ => format!("{text}, for {}", values.join(", ")),
            }));
        }
        reasons.push(Tree::Rule(step.rule, rule.triple));
        Tree::Lemma(step.triple, reasons)
    }

    /// Why a fact was entailed by the consequences before a position. Later ones may rest on it.
    fn premise(&mut self, fact: Triple, before: usize) -> Tree<'a> {
        let (source, dictionary) = (self.problem.source, self.problem.literals.dictionary);
        if self.positions.get(&fact).is_some_and(|at| *at < before)
            || source.dataset.graph.contains(fact, dictionary)
        {
            return self.one(Tree::Stated(Premise::Fact(fact)));
        }
        let facts = &source.graph_with(&self.steps[..before]);
        let explainer = Explainer::new(Problem {
            facts,
            ..self.problem
        });
        let goal = Goal::Conclusion(Conclusion {
            facts: vec![fact],
            ..Conclusion::default()
        });
        let object = (fact.predicate != vocab::rdf::TYPE).then_some(fact.object);
        let focus = Vec::from_iter([fact.subject].into_iter().chain(object));
        let justification = match source.schema.is_annotation_property(fact.predicate) {
            true => None,
            false => explainer.justify(&goal, &focus),
        };
        match justification {
            Some(premises) => Tree::Lemma(fact, self.all(explainer.arrange(&premises, &goal))),
            None => self.remark(fact, "which is entailed"),
        }
    }
}
