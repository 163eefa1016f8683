//! From spargebra's trees to groups in normal form.

use foldhash::HashMap;
use oxrdf::{BlankNode, Term, Variable};
use spargebra::algebra::{
    AggregateExpression, AggregateFunction, GraphPattern, OrderExpression, PropertyPathExpression,
    QueryDataset,
};
use spargebra::term::{NamedNodePattern, TermPattern};

use super::{
    Aggregate, Constant, Group, Grouping, Header, Node, Part, Path, Pattern, Program, Rows, Select,
    Slot, Var, VarSet, unknown_function,
};
use crate::QueryError;

/// The deepest tree of operators. Chains of one operator, such as `UNION`, are flat.
const DEPTH: usize = 500;

pub(crate) struct Lowering {
    names: Vec<String>,
    constants: Vec<Term>,
    numbers: HashMap<Term, Constant>,
    /// The variables and blank nodes of the current subquery, by their text.
    scope: HashMap<String, Var>,
    /// Every mention of a variable so far, from which an expression learns what it reads.
    pub(super) mentions: Vec<Var>,
    /// The random name that the parser gave to the result of each aggregate.
    aggregates: Vec<(String, Var)>,
    template_blank_nodes: HashMap<BlankNode, usize>,
    depth: usize,
    /// The size of the tree, which bounds how deep evaluating it recurses.
    size: usize,
}

impl Lowering {
    pub fn new() -> Self {
        Self {
            names: vec!["the active graph".to_owned()],
            constants: Vec::new(),
            numbers: HashMap::default(),
            scope: HashMap::default(),
            mentions: Vec::new(),
            aggregates: Vec::new(),
            template_blank_nodes: HashMap::default(),
            depth: 0,
            size: 0,
        }
    }

    pub fn finish(
        self,
        select: Select,
        base: Option<oxiri::Iri<String>>,
        dataset: Option<QueryDataset>,
    ) -> Program {
        let size = self.size + self.names.len();
        Program {
            header: Header {
                names: self.names,
                constants: self.constants,
                base,
                dataset,
            },
            select,
            size,
        }
    }

    pub(super) fn var(&mut self, variable: &Variable) -> Var {
        self.named(variable.to_string())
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

    fn descend(&mut self) -> Result<(), QueryError> {
        self.depth += 1;
        self.size += 1;
        if self.depth > DEPTH {
            return Err(QueryError::Invalid(format!(
                "operators nest deeper than the limit of {DEPTH}"
            )));
        }
        Ok(())
    }

    fn node(&mut self, pattern: &TermPattern) -> Node {
        match pattern {
            TermPattern::Variable(variable) => Node::Var(self.var(variable)),
            TermPattern::BlankNode(node) => Node::Var(self.named(node.to_string())),
            TermPattern::NamedNode(iri) => Node::Constant(self.constant(iri.clone())),
            TermPattern::Literal(literal) => Node::Constant(self.constant(literal.clone())),
        }
    }

    fn name(&mut self, pattern: &NamedNodePattern) -> Node {
        self.node(&pattern.clone().into())
    }

    /// A position of a template that is filled from the columns of `select`.
    pub fn slot(&mut self, pattern: impl Into<TermPattern>, select: &Select) -> Slot {
        match pattern.into() {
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
        if let GraphPattern::Distinct { inner } | GraphPattern::Reduced { inner } = pattern {
            (distinct, pattern) = (matches!(pattern, GraphPattern::Distinct { .. }), inner);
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

    pub(super) fn group(&mut self, mut pattern: &GraphPattern) -> Result<Group, QueryError> {
        use GraphPattern as P;
        // The elements of a group hang off the left edge of the tree, however many there are.
        let mut edge = Vec::new();
        while let P::Join { left, .. }
        | P::LeftJoin { left, .. }
        | P::Minus { left, .. }
        | P::Filter { inner: left, .. }
        | P::Extend { inner: left, .. } = pattern
        {
            edge.push(pattern);
            pattern = left;
        }
        self.size += edge.len();
        let depth = self.depth;
        self.descend()?;
        let mut group = self.operand(pattern)?;
        for operator in edge.into_iter().rev() {
            match operator {
                P::Join { right, .. } => {
                    let tail = group.tail.len();
                    group = group.join(self.group(right)?);
                    if group.tail.len() < tail {
                        self.descend()?;
                    }
                }
                P::LeftJoin {
                    right, expression, ..
                } => {
                    let conditions = expression
                        .as_ref()
                        .map(|all| self.conjuncts(all))
                        .transpose()?;
                    group.optional(self.group(right)?, conditions.unwrap_or_default());
                }
                P::Minus { right, .. } => group.minus(self.group(right)?),
                P::Filter { expr, .. } => self
                    .conjuncts(expr)?
                    .into_iter()
                    .for_each(|one| group.filter(one)),
                P::Extend {
                    variable,
                    expression,
                    ..
                } => {
                    group.bind(self.var(variable), self.formula(expression)?);
                }
                _ => unreachable!("the edge holds only the operators above"),
            }
        }
        self.depth = depth;
        Ok(group)
    }

    fn operand(&mut self, pattern: &GraphPattern) -> Result<Group, QueryError> {
        use GraphPattern as P;
        let matching = |pattern, nodes: &[Node]| {
            let vars: VarSet = nodes.iter().filter_map(|node| node.var()).collect();
            Group::of(Part {
                pattern,
                certain: vars.clone(),
                possible: vars,
            })
        };
        Ok(match pattern {
            P::Bgp { patterns } => {
                self.size += patterns.len();
                patterns.iter().fold(Group::default(), |group, triple| {
                    let nodes = [
                        self.node(&triple.subject),
                        self.name(&triple.predicate),
                        self.node(&triple.object),
                    ];
                    group.join(matching(Pattern::Triple(nodes), &nodes))
                })
            }
            P::Path {
                subject,
                path,
                object,
            } => {
                let ends = [self.node(subject), self.node(object)];
                matching(
                    Pattern::Path(ends[0], self.path(path, false)?, ends[1]),
                    &ends,
                )
            }
            P::Union { .. } => {
                let operands = flatten(pattern, |pattern| match pattern {
                    P::Union { left, right } => Some([left, right]),
                    _ => None,
                });
                let branches = operands.into_iter().map(|branch| self.group(branch));
                let branches = branches.collect::<Result<Vec<_>, _>>()?;
                let (mut certain, mut possible) = (branches[0].certain.clone(), VarSet::default());
                for branch in &branches {
                    certain = certain.and(&branch.certain);
                    possible.add(&branch.possible);
                }
                Group::of(Part {
                    pattern: Pattern::Union(branches),
                    certain,
                    possible,
                })
            }
            P::Graph { name, inner } => {
                let (name, inner) = (self.name(name), self.group(inner)?);
                let mut certain: VarSet = name.var().into_iter().collect();
                let mut possible = certain.clone();
                certain.add(&inner.certain);
                possible.add(&inner.possible);
                Group::of(Part {
                    pattern: Pattern::Graph(name, Box::new(inner)),
                    certain,
                    possible,
                })
            }
            P::Values {
                variables,
                bindings,
            } => {
                let columns: Vec<Var> = variables
                    .iter()
                    .map(|variable| self.var(variable))
                    .collect();
                let is_full = |at: &usize| bindings.iter().all(|row| row[*at].is_some());
                let certain = (0..columns.len())
                    .filter(is_full)
                    .map(|at| columns[at])
                    .collect();
                let rows = (bindings.iter()).map(|row| {
                    row.iter()
                        .map(|cell| cell.clone().map(|term| self.constant(term)))
                        .collect()
                });
                table(columns, Rows::Values(rows.collect()), &certain)
            }
            P::Group {
                inner,
                variables,
                aggregates,
            } => self.grouping(inner, variables, aggregates)?,
            P::Service { silent: true, .. } => Group::default(),
            P::Service { name, .. } => {
                let cause = format!("SERVICE {name} is refused: queries never use the network");
                return Err(QueryError::Unsupported(cause));
            }
            _ => {
                let (select, _) = self.select(pattern)?;
                if !select.distinct
                    && select.offset == 0
                    && select.limit.is_none()
                    && select.order.is_empty()
                {
                    return Ok(select.source);
                }
                let certain = select.source.certain.clone();
                table(select.columns.clone(), Rows::Select(select), &certain)
            }
        })
    }

    fn grouping(
        &mut self,
        inner: &GraphPattern,
        keys: &[Variable],
        named: &[(Variable, AggregateExpression)],
    ) -> Result<Group, QueryError> {
        let source = self.group(inner)?;
        let keys: Vec<Var> = keys.iter().map(|key| self.var(key)).collect();
        let (mut columns, mut aggregates) = (keys.clone(), Vec::new());
        for (variable, aggregate) in named {
            let var = self.var(variable);
            columns.push(var);
            self.aggregates.push((variable.to_string(), var));
            self.names[var.0] = super::lower_expr::abridged(aggregate);
            aggregates.push(match aggregate {
                AggregateExpression::CountSolutions { distinct } => Aggregate {
                    function: AggregateFunction::Count,
                    argument: None,
                    distinct: *distinct,
                },
                AggregateExpression::FunctionCall {
                    name: AggregateFunction::Custom(name),
                    ..
                } => {
                    return Err(unknown_function(name));
                }
                AggregateExpression::FunctionCall {
                    name,
                    expr,
                    distinct,
                } => Aggregate {
                    function: name.clone(),
                    argument: Some(self.formula(expr)?),
                    distinct: *distinct,
                },
            });
        }
        let visible = in_scope(inner)
            .iter()
            .map(|variable| self.var(variable))
            .collect();
        let certain = source.certain.clone();
        Ok(table(
            columns,
            Rows::Grouped(Grouping {
                source,
                keys,
                aggregates,
                visible,
            }),
            &certain,
        ))
    }

    fn path(&mut self, path: &PropertyPathExpression, inverse: bool) -> Result<Path, QueryError> {
        use PropertyPathExpression as P;
        self.deeper(|this| {
            let mut all = |paths: Vec<&P>| -> Result<Vec<Path>, QueryError> {
                paths
                    .into_iter()
                    .map(|path| this.path(path, inverse))
                    .collect()
            };
            Ok(match path {
                P::Sequence(first, second) if inverse => Path::Sequence(all(vec![second, first])?),
                P::Sequence(first, second) => Path::Sequence(all(vec![first, second])?),
                P::Alternative(..) => Path::Alternative(all(flatten(path, |path| match path {
                    P::Alternative(left, right) => Some([left, right]),
                    _ => None,
                }))?),
                P::NamedNode(iri) => Path::Property {
                    property: this.constant(iri.clone()),
                    inverse,
                },
                P::NegatedPropertySet(iris) => Path::Negated {
                    excluded: iris.iter().map(|iri| this.constant(iri.clone())).collect(),
                    inverse,
                },
                P::Reverse(inner) => this.path(inner, !inverse)?,
                P::ZeroOrMore(inner) | P::OneOrMore(inner) | P::ZeroOrOne(inner) => Path::Repeat {
                    path: Box::new(this.path(inner, inverse)?),
                    zero: !matches!(path, P::OneOrMore(_)),
                    many: !matches!(path, P::ZeroOrOne(_)),
                },
            })
        })
    }
}

fn table(columns: Vec<Var>, rows: Rows, certain: &VarSet) -> Group {
    let possible: VarSet = columns.iter().copied().collect();
    Group::of(Part {
        pattern: Pattern::Table(columns, Box::new(rows)),
        certain: possible.and(certain),
        possible,
    })
}

fn in_scope(pattern: &GraphPattern) -> Vec<Variable> {
    let mut variables = Vec::new();
    pattern.on_in_scope_variable(|variable| variables.push(variable.clone()));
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
