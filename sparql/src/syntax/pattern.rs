//! Group graph patterns, and `VALUES`.

use foldhash::HashSet;
use oxrdf::Variable;
use spargebra::algebra::{Expression, GraphPattern};

use super::Parser;
use super::parser::Parsed;
use super::triples::Place;

/// The keywords that start a part of a group.
const PARTS: [&str; 8] = [
    "{", "OPTIONAL", "MINUS", "GRAPH", "SERVICE", "FILTER", "BIND", "VALUES",
];

/// The join, of which the empty pattern is the identity.
pub(super) fn join(left: GraphPattern, right: GraphPattern) -> GraphPattern {
    let is_empty = |pattern: &GraphPattern| matches!(pattern, GraphPattern::Bgp { patterns } if patterns.is_empty());
    match (is_empty(&left), is_empty(&right)) {
        (true, _) => right,
        (_, true) => left,
        _ => GraphPattern::Join {
            left: left.into(),
            right: right.into(),
        },
    }
}

/// The pattern under the conjunction of some conditions.
pub(super) fn filtered(inner: GraphPattern, conditions: Vec<Expression>) -> GraphPattern {
    match conjunction(conditions) {
        Some(expr) => GraphPattern::Filter {
            expr,
            inner: inner.into(),
        },
        None => inner,
    }
}

fn conjunction(conditions: Vec<Expression>) -> Option<Expression> {
    conditions
        .into_iter()
        .reduce(|a, b| Expression::And(a.into(), b.into()))
}

/// Adds the variables that a pattern has in scope.
pub(super) fn extend_scope(scope: &mut HashSet<Variable>, pattern: &GraphPattern) {
    pattern.on_in_scope_variable(|variable| {
        scope.extend(
            Some(variable)
                .filter(|variable| !super::is_blank(variable))
                .cloned(),
        );
    });
}

impl Parser<'_> {
    /// `GroupGraphPattern`
    pub(super) fn group(&mut self) -> Parsed<GraphPattern> {
        self.group_and_filters()
            .map(|(pattern, filters)| filtered(pattern, filters))
    }

    /// A group's own filters are kept apart, since after `OPTIONAL` they see the left side too.
    fn group_and_filters(&mut self) -> Parsed<(GraphPattern, Vec<Expression>)> {
        self.expect("{")?;
        let outer = (self.aggregation.take(), self.label_scope);
        let group = if self.sees("SELECT") {
            (self.subquery()?, Vec::new())
        } else {
            self.parts()?
        };
        (self.aggregation, self.label_scope) = outer;
        if !self.eat("}")? {
            return self.expected("`.` or `}`");
        }
        Ok(group)
    }

    /// `GroupGraphPatternSub`
    fn parts(&mut self) -> Parsed<(GraphPattern, Vec<Expression>)> {
        let (mut pattern, mut filters) = (GraphPattern::default(), Vec::new());
        let mut scope = HashSet::default();
        self.label_scope = self.fresh();
        loop {
            let block = self.triples(Place::Pattern)?;
            let triples = self.matching_block(block.triples, block.paths);
            extend_scope(&mut scope, &triples);
            pattern = join(pattern, triples);
            if !self.sees_any(&PARTS) {
                return Ok((pattern, filters));
            }
            // Only a filter leaves the triples around it in one basic graph pattern.
            if self.eat("FILTER")? {
                filters.push(self.constraint()?);
            } else {
                pattern = self.part(pattern, &mut scope)?;
                self.label_scope = self.fresh();
            }
            self.eat(".")?;
        }
    }

    /// `GraphPatternNotTriples`, applied to what came before it.
    fn part(&mut self, left: GraphPattern, scope: &mut HashSet<Variable>) -> Parsed<GraphPattern> {
        if self.eat("OPTIONAL")? {
            let (right, filters) = self.group_and_filters()?;
            extend_scope(scope, &right);
            return Ok(GraphPattern::LeftJoin {
                left: left.into(),
                right: right.into(),
                expression: conjunction(filters),
            });
        }
        if self.eat("MINUS")? {
            return Ok(GraphPattern::Minus {
                left: left.into(),
                right: self.group()?.into(),
            });
        }
        if self.eat("BIND")? {
            self.expect("(")?;
            let expression = self.expression()?;
            self.expect("AS")?;
            let target = (self.next.at, self.variable()?);
            self.expect(")")?;
            return self.extend(left, expression, target, scope);
        }
        let right = if self.eat("GRAPH")? {
            GraphPattern::Graph {
                name: self.variable_or_iri()?,
                inner: self.group()?.into(),
            }
        } else if self.eat("SERVICE")? {
            GraphPattern::Service {
                silent: self.eat("SILENT")?,
                name: self.variable_or_iri()?,
                inner: self.group()?.into(),
            }
        } else if self.eat("VALUES")? {
            self.values()?
        } else {
            self.chain("UNION", Self::group, |left, right| GraphPattern::Union {
                left,
                right,
            })?
        };
        extend_scope(scope, &right);
        Ok(join(left, right))
    }

    /// Gives an expression's value to a variable, written at some offset, which must be new.
    pub(super) fn extend(
        &self,
        inner: GraphPattern,
        expression: Expression,
        (at, variable): (usize, Variable),
        scope: &mut HashSet<Variable>,
    ) -> Parsed<GraphPattern> {
        if !scope.insert(variable.clone()) {
            return self.fail(
                at,
                format!("{variable} is already in use, and AS needs a new variable"),
            );
        }
        Ok(GraphPattern::Extend {
            inner: inner.into(),
            variable,
            expression,
        })
    }

    /// `DataBlock`
    pub(super) fn values(&mut self) -> Parsed<GraphPattern> {
        let (start, has_brackets) = (self.next.at, self.eat("(")?);
        let variables = if has_brackets {
            self.until(")", Self::variable)?
        } else {
            vec![self.variable()?]
        };
        if HashSet::from_iter(&variables).len() < variables.len() {
            return self.fail(start, "VALUES has a variable twice");
        }
        let cell = |this: &mut Self| {
            if this.eat("UNDEF")? {
                Ok(None)
            } else {
                this.data_value("an IRI, a literal or `UNDEF`").map(Some)
            }
        };
        self.expect("{")?;
        self.in_data = true;
        let bindings = self.until("}", |this| {
            if !has_brackets {
                return Ok(vec![cell(this)?]);
            }
            let start = this.next.at;
            this.expect("(")?;
            let row = this.until(")", cell)?;
            if row.len() != variables.len() {
                let cause = format!(
                    "a row needs one value for each of the {} variables; UNDEF leaves one out",
                    variables.len()
                );
                return this.fail(start, cause);
            }
            Ok(row)
        })?;
        self.in_data = false;
        Ok(GraphPattern::Values {
            variables,
            bindings,
        })
    }
}
