//! The four forms of query, with grouping and the solution modifiers.

use foldhash::HashSet;
use oxrdf::Variable;
use spargebra::algebra::{
    AggregateExpression, AggregateFunction, Expression, GraphPattern, OrderExpression, QueryDataset,
};
use spargebra::term::{NamedNodePattern, TriplePattern};

use super::Parser;
use super::lexer::Kind;
use super::parser::{Aggregation, Parsed};
use super::pattern::{extend_scope, filtered, join};
use super::triples::Place;
use crate::QueryForm;

/// A query as it was written.
pub(crate) struct QueryTree {
    pub form: QueryForm,
    pub pattern: GraphPattern,
    pub template: Vec<TriplePattern>,
    pub dataset: Option<QueryDataset>,
    /// Whether it is a `SELECT *`, whose columns are sorted by name.
    pub is_star: bool,
}

/// What stands before `WHERE`.
#[derive(Default)]
struct Head {
    /// `None` for all variables.
    columns: Option<Vec<Column>>,
    /// The offset of the `*` of `SELECT *`.
    star: Option<usize>,
    distinct: bool,
    aggregates: Vec<(Variable, AggregateExpression)>,
}

struct Column {
    /// The variable, after its offset.
    name: (usize, Variable),
    expression: Option<Expression>,
    /// The variables that must have one value in a group.
    reads: Vec<(Variable, usize)>,
}

impl Parser<'_> {
    /// `QueryUnit`
    pub fn query(&mut self) -> Parsed<QueryTree> {
        self.prologue()?;
        let (mut head, mut template) = (Head::default(), None);
        let form = if self.sees("SELECT") {
            head = self.select_clause()?;
            QueryForm::Select
        } else if self.eat("CONSTRUCT")? {
            template = self.sees("{").then(|| self.template()).transpose()?;
            QueryForm::Construct
        } else if self.eat("DESCRIBE")? {
            head.columns = self.described()?;
            QueryForm::Describe
        } else if self.eat("ASK")? {
            QueryForm::Ask
        } else {
            return self.expected("`SELECT`, `CONSTRUCT`, `DESCRIBE` or `ASK`");
        };
        let dataset = self.dataset("FROM")?;
        let source = if form == QueryForm::Construct && template.is_none() {
            self.expect("WHERE")?;
            let triples = template.insert(self.template()?).clone();
            self.matching_block(triples, Vec::new())
        } else if self.eat("WHERE")? || form != QueryForm::Describe || self.sees("{") {
            self.group()?
        } else {
            GraphPattern::default()
        };
        let (is_star, pattern) = (head.star.is_some(), self.modified(head, source)?);
        self.take(Kind::End, "the end of the query")?;
        Ok(QueryTree {
            form,
            pattern,
            template: template.unwrap_or_default(),
            dataset,
            is_star,
        })
    }

    /// `SubSelect`
    pub(super) fn subquery(&mut self) -> Parsed<GraphPattern> {
        let head = self.select_clause()?;
        self.eat("WHERE")?;
        let source = self.group()?;
        self.modified(head, source)
    }

    /// The `FROM` or `USING` clauses, if there are any.
    pub(super) fn dataset(&mut self, keyword: &str) -> Parsed<Option<QueryDataset>> {
        let (is_given, mut graphs) = (self.sees(keyword), [Vec::new(), Vec::new()]);
        while self.eat(keyword)? {
            graphs[usize::from(self.eat("NAMED")?)].push(self.iri()?);
        }
        let [default, named] = graphs;
        Ok(is_given.then_some(QueryDataset {
            default,
            named: Some(named),
        }))
    }

    fn template(&mut self) -> Parsed<Vec<TriplePattern>> {
        self.expect("{")?;
        let block = self.triples(Place::Template)?;
        self.expect("}").map(|()| block.triples)
    }

    fn select_clause(&mut self) -> Parsed<Head> {
        self.expect("SELECT")?;
        let mut head = Head {
            distinct: self.sees("DISTINCT"),
            ..Head::default()
        };
        // Keeping every duplicate is one way to reduce.
        self.eat(if head.distinct { "DISTINCT" } else { "REDUCED" })?;
        if self.sees("*") {
            head.star = Some(self.advance()?.at);
            return Ok(head);
        }
        while self.sees_variable() || self.sees("(") {
            self.aggregation = Some(Aggregation {
                aggregates: head.aggregates,
                reads: Vec::new(),
            });
            let (name, expression) = if self.eat("(")? {
                let expression = self.expression()?;
                self.expect("AS")?;
                let name = (self.next.at, self.variable()?);
                self.expect(")")?;
                (name, Some(expression))
            } else {
                ((self.next.at, self.operand_variable()?), None)
            };
            let Aggregation { aggregates, reads } = self.aggregation.take().unwrap_or_default();
            head.aggregates = aggregates;
            head.columns.get_or_insert_default().push(Column {
                name,
                expression,
                reads,
            });
        }
        match head.columns {
            Some(_) => Ok(head),
            None => self.expected("`*`, a variable or `(`"),
        }
    }

    /// What `DESCRIBE` names, as columns.
    fn described(&mut self) -> Parsed<Option<Vec<Column>>> {
        if self.eat("*")? {
            return Ok(None);
        }
        let mut columns = Vec::new();
        while columns.is_empty() || self.sees_variable() || self.sees_iri() {
            let at = self.next.at;
            let (variable, expression) = match self.variable_or_iri()? {
                NamedNodePattern::Variable(variable) => (variable, None),
                NamedNodePattern::NamedNode(iri) => (self.hidden_variable(), Some(iri.into())),
            };
            columns.push(Column {
                name: (at, variable),
                expression,
                reads: Vec::new(),
            });
        }
        Ok(Some(columns))
    }

    /// Reads all that follows `WHERE`, and applies it and the head in the order of section 18.2.4.
    fn modified(&mut self, head: Head, source: GraphPattern) -> Parsed<GraphPattern> {
        let mut scope = HashSet::default();
        extend_scope(&mut scope, &source);
        let (mut pattern, keys) = self.group_clause(source, &mut scope)?;
        self.aggregation = Some(Aggregation {
            aggregates: head.aggregates,
            reads: Vec::new(),
        });
        let (having, order) = (self.having_clause()?, self.order_clause()?);
        let Aggregation {
            mut aggregates,
            reads,
        } = self.aggregation.take().unwrap_or_default();
        let slice = self.slice_clauses()?;

        let is_grouped = !keys.is_empty() || !aggregates.is_empty();
        if is_grouped {
            if let Some(at) = head.star {
                return self.fail(
                    at,
                    "SELECT * cannot be used with GROUP BY or aggregates; name the columns",
                );
            }
            // In HAVING and ORDER BY, a variable that the grouping hides stands for a sample.
            let columns = head.columns.iter().flatten().map(|column| &column.name.1);
            keys.iter()
                .chain(columns)
                .for_each(|variable| _ = scope.remove(variable));
            for (variable, _) in reads.into_iter().filter(|(read, _)| scope.remove(read)) {
                let (name, expr) = (AggregateFunction::Sample, variable.clone().into());
                aggregates.push((
                    variable,
                    AggregateExpression::FunctionCall {
                        name,
                        expr,
                        distinct: false,
                    },
                ));
            }
            scope = keys.iter().cloned().collect();
            pattern = GraphPattern::Group {
                inner: pattern.into(),
                variables: keys,
                aggregates,
            };
        }
        pattern = filtered(pattern, having);
        if self.eat("VALUES")? {
            let values = self.values()?;
            extend_scope(&mut scope, &values);
            pattern = join(pattern, values);
        }

        let mut variables =
            Vec::from_iter(scope.iter().filter(|_| head.columns.is_none()).cloned());
        variables.sort_unstable();
        let mut projected = HashSet::default();
        for Column {
            name,
            expression,
            reads,
        } in head.columns.into_iter().flatten()
        {
            if let Some((variable, at)) = reads
                .iter()
                .find(|(read, _)| is_grouped && !scope.contains(read))
            {
                let cause = format!(
                    "{variable} has no one value in a group; add it to GROUP BY, or use SAMPLE({variable})"
                );
                return self.fail(*at, cause);
            }
            if projected.insert(name.1.clone()) {
                variables.push(name.1.clone());
            } else {
                // A column may be named again, but not given a value then.
                scope.insert(name.1.clone());
            }
            if let Some(expression) = expression {
                pattern = self.extend(pattern, expression, name, &mut scope)?;
            }
        }
        if !order.is_empty() {
            pattern = GraphPattern::OrderBy {
                inner: pattern.into(),
                expression: order,
            };
        }
        pattern = GraphPattern::Project {
            inner: pattern.into(),
            variables,
        };
        if head.distinct {
            pattern = GraphPattern::Distinct {
                inner: pattern.into(),
            };
        }
        Ok(match slice {
            (None, None) => pattern,
            (start, length) => GraphPattern::Slice {
                inner: pattern.into(),
                start: start.unwrap_or(0),
                length,
            },
        })
    }

    /// The keys of `GROUP BY`, and the pattern that binds them.
    fn group_clause(
        &mut self,
        mut pattern: GraphPattern,
        scope: &mut HashSet<Variable>,
    ) -> Parsed<(GraphPattern, Vec<Variable>)> {
        let mut keys = Vec::new();
        if !self.eat("GROUP")? {
            return Ok((pattern, keys));
        }
        self.expect("BY")?;
        while keys.is_empty() || self.sees_variable() || self.sees_constraint() {
            let (at, has_brackets) = (self.next.at, self.eat("(")?);
            let expression = if has_brackets {
                self.expression()?
            } else {
                self.key()?
            };
            let name = match &expression {
                _ if has_brackets && self.eat("AS")? => (self.next.at, self.variable()?),
                Expression::Variable(variable) => (at, variable.clone()),
                _ => (at, self.hidden_variable()),
            };
            if has_brackets {
                self.expect(")")?;
            }
            if !keys.contains(&name.1) {
                keys.push(name.1.clone());
            }
            if expression != name.1.clone().into() {
                pattern = self.extend(pattern, expression, name, scope)?;
            }
        }
        Ok((pattern, keys))
    }

    fn key(&mut self) -> Parsed<Expression> {
        if self.sees_variable() {
            self.operand_variable().map(Into::into)
        } else if self.sees_constraint() {
            self.constraint()
        } else {
            self.expected("a variable, `(` or a function")
        }
    }

    fn having_clause(&mut self) -> Parsed<Vec<Expression>> {
        let (is_given, mut conditions) = (self.eat("HAVING")?, Vec::new());
        while is_given && (conditions.is_empty() || self.sees_constraint()) {
            conditions.push(self.constraint()?);
        }
        Ok(conditions)
    }

    fn order_clause(&mut self) -> Parsed<Vec<OrderExpression>> {
        let mut keys = Vec::new();
        if !self.eat("ORDER")? {
            return Ok(keys);
        }
        self.expect("BY")?;
        while keys.is_empty()
            || self.sees_variable()
            || self.sees_constraint()
            || self.sees_any(&["ASC", "DESC"])
        {
            let descends = self.eat("DESC")?;
            if (descends || self.eat("ASC")?) && !self.sees("(") {
                return self.expected("`(`");
            }
            let direction = if descends {
                OrderExpression::Desc
            } else {
                OrderExpression::Asc
            };
            keys.push(direction(self.key()?));
        }
        Ok(keys)
    }

    /// `OFFSET` and `LIMIT`, which may come in either order.
    fn slice_clauses(&mut self) -> Parsed<(Option<usize>, Option<usize>)> {
        let (offset, limit) = (self.count_after("OFFSET")?, self.count_after("LIMIT")?);
        Ok((
            if offset.is_some() {
                offset
            } else {
                self.count_after("OFFSET")?
            },
            limit,
        ))
    }

    fn count_after(&mut self, keyword: &str) -> Parsed<Option<usize>> {
        if !self.eat(keyword)? {
            return Ok(None);
        }
        if self.next.kind != Kind::Number
            || !self.next.text.bytes().all(|byte| byte.is_ascii_digit())
        {
            return self.expected("a whole number");
        }
        Ok(Some(self.advance()?.text.parse().unwrap_or(usize::MAX)))
    }
}
