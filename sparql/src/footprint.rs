//! What a query can read.

use std::collections::BTreeSet;

use oxrdf::vocab::rdf;
use spargebra::algebra::{
    AggregateExpression, Expression, GraphPattern, OrderExpression, PropertyPathExpression,
};
use spargebra::term::{NamedNodePattern, TermPattern};

/// The triples that can affect a query's answer, so that only those need to be derived.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Footprint {
    /// Any triple can.
    Everything,
    /// Only the members of some classes and the triples of some properties can.
    Only {
        /// The IRIs of the classes, sorted, or `None` if any `rdf:type` triple can matter.
        classes: Option<Vec<String>>,
        /// The IRIs of the properties other than `rdf:type`, sorted.
        properties: Vec<String>,
    },
}

impl Footprint {
    pub(crate) fn of(pattern: &GraphPattern) -> Self {
        let mut reads = Reads::default();
        reads.pattern(pattern);
        if reads.everything {
            return Self::Everything;
        }
        let any_class = reads.properties.remove(rdf::TYPE.as_str());
        let list = |iris: BTreeSet<&str>| iris.into_iter().map(str::to_owned).collect();
        Self::Only {
            classes: (!any_class).then(|| list(reads.classes)),
            properties: list(reads.properties),
        }
    }
}

#[derive(Default)]
struct Reads<'a> {
    everything: bool,
    classes: BTreeSet<&'a str>,
    properties: BTreeSet<&'a str>,
}

impl<'a> Reads<'a> {
    fn pattern(&mut self, pattern: &'a GraphPattern) {
        use GraphPattern as P;
        match pattern {
            P::Bgp { patterns } => {
                for triple in patterns {
                    match (&triple.predicate, &triple.object) {
                        (NamedNodePattern::Variable(_), _) => self.everything = true,
                        (NamedNodePattern::NamedNode(property), TermPattern::NamedNode(class))
                            if *property == rdf::TYPE =>
                        {
                            self.classes.insert(class.as_str());
                        }
                        (NamedNodePattern::NamedNode(property), _) => {
                            self.properties.insert(property.as_str());
                        }
                    }
                }
            }
            P::Path { path, .. } => self.path(path),
            P::Join { left, right } | P::Union { left, right } | P::Minus { left, right } => {
                self.pattern(left);
                self.pattern(right);
            }
            P::LeftJoin {
                left,
                right,
                expression,
            } => {
                self.pattern(left);
                self.pattern(right);
                expression
                    .iter()
                    .for_each(|expression| self.expression(expression));
            }
            P::Filter {
                expr: expression,
                inner,
            }
            | P::Extend {
                inner, expression, ..
            } => {
                self.pattern(inner);
                self.expression(expression);
            }
            P::OrderBy { inner, expression } => {
                self.pattern(inner);
                for OrderExpression::Asc(key) | OrderExpression::Desc(key) in expression {
                    self.expression(key);
                }
            }
            P::Group {
                inner, aggregates, ..
            } => {
                self.pattern(inner);
                for (_, aggregate) in aggregates {
                    if let AggregateExpression::FunctionCall { expr, .. } = aggregate {
                        self.expression(expr);
                    }
                }
            }
            P::Graph { inner, .. }
            | P::Project { inner, .. }
            | P::Distinct { inner }
            | P::Reduced { inner }
            | P::Slice { inner, .. } => self.pattern(inner),
            P::Values { .. } | P::Service { .. } => {}
        }
    }

    fn path(&mut self, path: &'a PropertyPathExpression) {
        use PropertyPathExpression as P;
        match path {
            P::NamedNode(property) => {
                self.properties.insert(property.as_str());
            }
            P::Reverse(inner) | P::OneOrMore(inner) => self.path(inner),
            P::Sequence(first, second) | P::Alternative(first, second) => {
                self.path(first);
                self.path(second);
            }
            P::ZeroOrMore(_) | P::ZeroOrOne(_) | P::NegatedPropertySet(_) => self.everything = true,
        }
    }

    fn expression(&mut self, expression: &'a Expression) {
        use Expression as E;
        match expression {
            E::NamedNode(_) | E::Literal(_) | E::Variable(_) | E::Bound(_) => {}
            E::Exists(pattern) => self.pattern(pattern),
            E::UnaryPlus(a) | E::UnaryMinus(a) | E::Not(a) => self.expression(a),
            E::Or(a, b)
            | E::And(a, b)
            | E::Equal(a, b)
            | E::SameTerm(a, b)
            | E::Greater(a, b)
            | E::GreaterOrEqual(a, b)
            | E::Less(a, b)
            | E::LessOrEqual(a, b)
            | E::Add(a, b)
            | E::Subtract(a, b)
            | E::Multiply(a, b)
            | E::Divide(a, b) => [a, b].into_iter().for_each(|part| self.expression(part)),
            E::If(a, b, c) => [a, b, c].into_iter().for_each(|part| self.expression(part)),
            E::In(a, list) => list
                .iter()
                .chain([&**a])
                .for_each(|part| self.expression(part)),
            E::Coalesce(list) | E::FunctionCall(_, list) => {
                list.iter().for_each(|part| self.expression(part));
            }
        }
    }
}
