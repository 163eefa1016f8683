//! Numbering the variables and constants of spargebra's trees, scope by scope.

use foldhash::HashMap;
use oxrdf::{BlankNode, Term, Variable};
use spargebra::algebra::{GraphPattern, OrderExpression, QueryDataset};
use spargebra::term::{NamedNodePattern, TermPattern, TriplePattern};

use super::{Constant, Header, Node, Program, Select, Slot, Var, VarSet};
use crate::QueryError;
use crate::syntax::{TripleTerms, is_blank};

/// The deepest tree of operators. Chains of one operator, such as `UNION`, are flat.
const DEPTH: usize = 500;

pub(crate) struct Lowering {
    pub(super) names: Vec<String>,
    constants: Vec<Term>,
    numbers: HashMap<Term, Constant>,
    /// The variables and blank nodes of the current subquery, by their text.
    scope: HashMap<String, Var>,
    /// Every mention of a variable so far, from which an expression learns what it reads.
    pub(super) mentions: Vec<Var>,
    /// The hidden name that the parser gave to the result of each aggregate.
    pub(super) aggregates: Vec<(String, Var)>,
    template_blank_nodes: HashMap<BlankNode, usize>,
    triple_terms: TripleTerms,
    triple_slots: Vec<[Slot; 3]>,
    pub(super) depth: usize,
    /// The size of the tree, which bounds how deep evaluating it recurses.
    pub(super) size: usize,
    pub(super) is_volatile: bool,
}

impl Lowering {
    pub fn new(triple_terms: TripleTerms) -> Self {
        Self {
            names: vec!["the active graph".to_owned()],
            constants: Vec::new(),
            numbers: HashMap::default(),
            scope: HashMap::default(),
            mentions: Vec::new(),
            aggregates: Vec::new(),
            template_blank_nodes: HashMap::default(),
            triple_terms,
            triple_slots: Vec::new(),
            depth: 0,
            size: 0,
            is_volatile: false,
        }
    }

    pub fn finish(
        self,
        select: Select,
        base: Option<String>,
        dataset: Option<QueryDataset>,
    ) -> Program {
        let size = self.size + self.names.len();
        Program {
            header: Header {
                names: self.names,
                constants: self.constants,
                triple_slots: self.triple_slots,
                base,
                dataset,
                is_volatile: self.is_volatile,
            },
            select,
            size,
        }
    }

    pub fn var(&mut self, variable: &Variable) -> Var {
        self.named(match is_blank(variable) {
            true => variable.as_str().to_owned(),
            false => variable.to_string(),
        })
    }

    fn named(&mut self, name: String) -> Var {
        let var = *self.scope.entry(name).or_insert_with_key(|name| {
            let is_blank = name.starts_with('_');
            self.names.push(if is_blank {
                format!("_:{}", self.names.len())
            } else {
                name.clone()
            });
            Var(self.names.len() - 1)
        });
        self.mentions.push(var);
        var
    }

    /// An expression's text, with aggregates in place of the variables that hold their results.
    pub(super) fn shown(&self, mut text: String, vars: &VarSet) -> String {
        for (hidden, var) in self
            .aggregates
            .iter()
            .filter(|(_, var)| vars.contains(*var))
        {
            text = text.replace(hidden, &self.names[var.0]);
        }
        text
    }

    pub fn constant(&mut self, term: impl Into<Term>) -> Constant {
        *self.numbers.entry(term.into()).or_insert_with_key(|term| {
            self.constants.push(term.clone());
            Constant(self.constants.len() - 1)
        })
    }

    pub(super) fn deeper<T>(
        &mut self,
        lower: impl FnOnce(&mut Self) -> Result<T, QueryError>,
    ) -> Result<T, QueryError> {
        self.descend()?;
        let lowered = lower(self);
        self.depth -= 1;
        lowered
    }

    pub(super) fn descend(&mut self) -> Result<(), QueryError> {
        self.depth += 1;
        self.size += 1;
        if self.depth > DEPTH {
            return Err(QueryError::Invalid(format!(
                "operators nest deeper than the limit of {DEPTH}"
            )));
        }
        Ok(())
    }

    pub(super) fn node(&mut self, pattern: &TermPattern) -> Node {
        match pattern {
            TermPattern::Variable(variable) => Node::Var(self.var(variable)),
            TermPattern::BlankNode(node) => Node::Var(self.named(node.to_string())),
            TermPattern::NamedNode(iri) => Node::Constant(self.constant(iri.clone())),
            TermPattern::Literal(literal) => Node::Constant(self.constant(literal.clone())),
        }
    }

    pub(super) fn name(&mut self, pattern: &NamedNodePattern) -> Node {
        self.node(&pattern.clone().into())
    }

    /// A position of a template that is filled from the columns of `select`.
    pub fn slot(&mut self, pattern: impl Into<TermPattern>, select: &Select) -> Slot {
        match pattern.into() {
            TermPattern::BlankNode(node)
                if let Some(parts) = self.triple_terms.get(&node).cloned() =>
            {
                let slots = parts.map(|part| self.slot(part, select));
                self.triple_slots.push(slots);
                Slot::Triple(self.triple_slots.len() - 1)
            }
            TermPattern::BlankNode(node) => {
                let next = self.template_blank_nodes.len();
                Slot::Blank(*self.template_blank_nodes.entry(node).or_insert(next))
            }
            other => match self.node(&other) {
                Node::Var(var) => {
                    Slot::Column(select.columns.iter().position(|&column| column == var))
                }
                Node::Constant(constant) => Slot::Constant(constant),
            },
        }
    }

    /// The [`slot`](Self::slot) of each position of a triple.
    pub fn slots(&mut self, triple: TriplePattern, select: &Select) -> [Slot; 3] {
        [triple.subject, triple.predicate.into(), triple.object].map(|term| self.slot(term, select))
    }

    /// A query or subquery, and the names of its columns.
    pub fn select(
        &mut self,
        mut pattern: &GraphPattern,
    ) -> Result<(Select, Vec<Variable>), QueryError> {
        let (mut offset, mut limit, mut distinct, mut keys) = (0, None, false, &[][..]);
        if let GraphPattern::Slice {
            inner,
            start,
            length,
        } = pattern
        {
            (pattern, offset, limit) = (inner, *start, *length);
        }
        if let GraphPattern::Distinct { inner } = pattern {
            (distinct, pattern) = (true, inner);
        }
        let variables = if let GraphPattern::Project { inner, variables } = pattern {
            pattern = inner;
            variables.clone()
        } else {
            in_scope(pattern)
        };
        if let GraphPattern::OrderBy { inner, expression } = pattern {
            (pattern, keys) = (inner, expression);
        }
        let columns: Vec<Var> = variables
            .iter()
            .map(|variable| self.var(variable))
            .collect();
        let shared = variables
            .iter()
            .map(Variable::to_string)
            .zip(columns.iter().copied());
        let outer = std::mem::replace(&mut self.scope, shared.collect());
        let source = self.group(pattern)?;
        let mut order = Vec::new();
        for key in keys {
            let (OrderExpression::Asc(expression) | OrderExpression::Desc(expression)) = key;
            order.push((
                self.formula(expression)?,
                matches!(key, OrderExpression::Desc(_)),
            ));
        }
        self.scope = outer;
        Ok((
            Select {
                source,
                order,
                columns,
                distinct,
                offset,
                limit,
            },
            variables,
        ))
    }
}

pub(super) fn in_scope(pattern: &GraphPattern) -> Vec<Variable> {
    let mut variables = Vec::new();
    pattern.on_in_scope_variable(|variable| variables.push(variable.clone()));
    variables.retain(|variable| !is_blank(variable));
    variables.sort_unstable();
    variables.dedup();
    variables
}

/// The operands of a chain of one binary operator, from left to right.
pub(super) fn flatten<'t, T>(
    tree: &'t T,
    split: impl Fn(&'t T) -> Option<[&'t T; 2]>,
) -> Vec<&'t T> {
    let (mut operands, mut todo) = (Vec::new(), vec![tree]);
    while let Some(tree) = todo.pop() {
        match split(tree) {
            Some([left, right]) => todo.extend([right, left]),
            None => operands.push(tree),
        }
    }
    operands
}
