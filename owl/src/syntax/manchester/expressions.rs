//! Class expressions and data ranges, read with a stack of pending operators and no recursion.

use minerva_rdf::limits;
use minerva_rdf::vocab::{owl, rdf, rdfs, xsd};

use super::{Parsed, Parser};
use crate::syntax::builder::Mark;
use crate::syntax::keyword::Keyword;
use crate::syntax::too_deep;

/// Whether an expression is about individuals or about literals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Domain {
    Object,
    Data,
}

impl Domain {
    pub fn of_value(is_literal: bool) -> Self {
        if is_literal { Self::Data } else { Self::Object }
    }

    pub fn choose(self, object: Keyword, data: Keyword) -> Keyword {
        if self == Self::Data { data } else { object }
    }
}

/// An operator that waits for the operand being read.
enum Pending {
    Or(Mark, Domain),
    And(Mark, Domain),
    Prefix(Keyword, Mark),
    Parenthesis,
}

impl Parser<'_> {
    /// Pushes a class expression or a data range.
    pub(super) fn expression(&mut self, mut domain: Domain) -> Parsed {
        let mark = self.builder.mark();
        let mut pending = vec![Pending::Or(mark, domain), Pending::And(mark, domain)];
        loop {
            while let Some(inner) = self.operand(domain, &mut pending)? {
                domain = inner;
                // A pair of parentheses is three entries.
                if pending.len() > 4 * limits::NESTING {
                    return self.here(Err(too_deep()));
                }
            }
            match self.close_operators(&mut pending)? {
                Some(next) => domain = next,
                None => return Ok(()),
            }
        }
    }

    /// Applies the operators that are complete, and gives the domain of the next operand, if any.
    fn close_operators(&mut self, pending: &mut Vec<Pending>) -> Parsed<Option<Domain>> {
        while let Some(operator) = pending.pop() {
            match operator {
                Pending::And(_, domain)
                    if self.scanner.eat_word("and") || self.scanner.eat_word("that") =>
                {
                    pending.push(operator);
                    return Ok(Some(domain));
                }
                Pending::Or(_, domain) if self.scanner.eat_word("or") => {
                    pending.extend([operator, Pending::And(self.builder.mark(), domain)]);
                    return Ok(Some(domain));
                }
                Pending::And(mark, _) | Pending::Or(mark, _) if self.builder.count(mark) == 1 => {}
                Pending::And(mark, domain) => self.reduce(
                    domain.choose(Keyword::ObjectIntersectionOf, Keyword::DataIntersectionOf),
                    mark,
                )?,
                Pending::Or(mark, domain) => self.reduce(
                    domain.choose(Keyword::ObjectUnionOf, Keyword::DataUnionOf),
                    mark,
                )?,
                Pending::Prefix(keyword, mark) => self.reduce(keyword, mark)?,
                Pending::Parenthesis => self.scanner.expect(")")?,
            }
        }
        Ok(None)
    }

    /// Reads a whole operand, or else an operator, and then gives the domain of what must follow.
    fn operand(&mut self, domain: Domain, pending: &mut Vec<Pending>) -> Parsed<Option<Domain>> {
        let mark = self.builder.mark();
        if self.scanner.eat_word("not") {
            pending.push(Pending::Prefix(
                domain.choose(Keyword::ObjectComplementOf, Keyword::DataComplementOf),
                mark,
            ));
            return Ok(Some(domain));
        }
        if self.scanner.eat("(") {
            pending.extend([
                Pending::Parenthesis,
                Pending::Or(mark, domain),
                Pending::And(mark, domain),
            ]);
            return Ok(Some(domain));
        }
        if self.scanner.eat("{") {
            self.commas(if domain == Domain::Data {
                Self::literal
            } else {
                Self::individual
            })?;
            self.scanner.expect("}")?;
            self.reduce(
                domain.choose(Keyword::ObjectOneOf, Keyword::DataOneOf),
                mark,
            )?;
            return Ok(None);
        }
        if domain == Domain::Data {
            self.push_name()?;
            return self.facets(mark).map(|()| None);
        }
        let declared = self.declared_domain();
        self.property()?;
        self.restriction(mark, declared, pending)
    }

    /// Reads what follows a property. If nothing does, the name was a class.
    fn restriction(
        &mut self,
        mark: Mark,
        declared: Option<Domain>,
        pending: &mut Vec<Pending>,
    ) -> Parsed<Option<Domain>> {
        use Keyword as K;
        let operator = self.scanner.peek_word();
        let (object, data) = match operator {
            "some" => (K::ObjectSomeValuesFrom, K::DataSomeValuesFrom),
            "only" => (K::ObjectAllValuesFrom, K::DataAllValuesFrom),
            "min" => (K::ObjectMinCardinality, K::DataMinCardinality),
            "max" => (K::ObjectMaxCardinality, K::DataMaxCardinality),
            "exactly" => (K::ObjectExactCardinality, K::DataExactCardinality),
            "value" => (K::ObjectHasValue, K::DataHasValue),
            "Self" => (K::ObjectHasSelf, K::ObjectHasSelf),
            _ => return Ok(None),
        };
        self.scanner.word();
        let complete = match operator {
            "Self" => Some(Domain::Object),
            "value" => Some(Domain::of_value(self.value()?)),
            "some" | "only" => None,
            _ => {
                let pushed = self.builder.number(self.scanner.word());
                self.here(pushed)?;
                self.builder.swap();
                (!self.at_operand()).then_some(declared.unwrap_or(Domain::Object))
            }
        };
        if let Some(domain) = complete {
            return self
                .reduce(domain.choose(object, data), mark)
                .map(|()| None);
        }
        let domain = declared.unwrap_or_else(|| self.domain_ahead());
        pending.push(Pending::Prefix(domain.choose(object, data), mark));
        Ok(Some(domain))
    }

    fn at_operand(&mut self) -> bool {
        self.at_name()
            || matches!(self.scanner.peek(), Some(b'(' | b'{'))
            || matches!(self.scanner.peek_word(), "not" | "inverse")
    }

    /// The name that is next, which stays next.
    pub(super) fn peek_name(&mut self) -> Option<String> {
        let saved = self.scanner;
        let name = self.at_name().then(|| self.name().ok()).flatten();
        self.scanner = saved;
        name
    }

    /// The kind that the next name is declared with, if it is a property of just one kind.
    pub(super) fn declared_domain(&mut self) -> Option<Domain> {
        let name = self.peek_name()?;
        let is_data = self.kinds.data_properties.contains(&name);
        (is_data != self.kinds.object_properties.contains(&name))
            .then_some(Domain::of_value(is_data))
    }

    /// Tells a data range from a class expression by the first name or value in it.
    pub(super) fn domain_ahead(&mut self) -> Domain {
        let saved = self.scanner;
        while self.scanner.eat("(") || self.scanner.eat_word("not") {}
        let is_data = if self.scanner.eat("{") {
            self.at_literal()
        } else {
            self.peek_name().is_some_and(|name| {
                self.kinds.datatypes.contains(&name) || is_built_in_datatype(&name)
            })
        };
        self.scanner = saved;
        Domain::of_value(is_data)
    }

    fn facets(&mut self, mark: Mark) -> Parsed {
        if !self.scanner.eat("[") {
            return Ok(());
        }
        self.commas(|parser| {
            let signs = [
                ("<=", xsd::MAX_INCLUSIVE),
                (">=", xsd::MIN_INCLUSIVE),
                ("<", xsd::MAX_EXCLUSIVE),
                (">", xsd::MIN_EXCLUSIVE),
            ];
            let words = [
                ("length", xsd::LENGTH),
                ("minLength", xsd::MIN_LENGTH),
                ("maxLength", xsd::MAX_LENGTH),
                ("pattern", xsd::PATTERN),
                ("langRange", rdf::LANG_RANGE),
                ("langPattern", rdf::LANG_RANGE),
                ("totalDigits", xsd::TOTAL_DIGITS),
                ("fractionDigits", xsd::FRACTION_DIGITS),
            ];
            let scanner = &mut parser.scanner;
            let facet = signs.into_iter().find(|(sign, _)| scanner.eat(sign));
            let facet =
                facet.or_else(|| words.into_iter().find(|(word, _)| scanner.eat_word(word)));
            parser
                .builder
                .reserved(facet.ok_or_else(|| scanner.expected("a facet"))?.1);
            parser.literal()
        })?;
        self.scanner.expect("]")?;
        self.reduce(Keyword::DatatypeRestriction, mark)
    }
}

fn is_built_in_datatype(iri: &str) -> bool {
    iri.starts_with(xsd::NAMESPACE)
        || iri.strip_prefix(rdfs::NAMESPACE) == Some("Literal")
        || matches!(
            iri.strip_prefix(rdf::NAMESPACE),
            Some("PlainLiteral" | "XMLLiteral" | "langString" | "HTML" | "JSON")
        )
        || matches!(iri.strip_prefix(owl::NAMESPACE), Some("real" | "rational"))
}
