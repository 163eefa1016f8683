//! From spargebra's graph patterns to groups in normal form.

use oxrdf::Variable;
use spargebra::algebra::{
    AggregateExpression, AggregateFunction, GraphPattern, PropertyPathExpression,
};

use super::lower::{flatten, in_scope};
use super::{
    Aggregate, Group, Grouping, Lowering, Node, Part, Path, Pattern, Rows, Var, VarSet,
    unknown_function,
};
use crate::QueryError;

impl Lowering {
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
            if variable.as_str().starts_with('[') {
                self.aggregates.push((variable.to_string(), var));
                self.names[var.0] = super::lower_expr::abridged(aggregate);
            }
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
