//! What SPARQL 1.2 adds to triples: triple terms, reified triples and annotations.
//!
//! The trees have no pattern for a triple term. One that is not a constant becomes a blank node that
//! no label can name, and its parts are kept in [`TripleTerms`]. A pattern then takes the node's
//! value apart with `SUBJECT`, `PREDICATE` and `OBJECT`, and a template puts it together.

use foldhash::{HashMap, HashSet};
use minerva_rdf::triple_term::{self, REIFIES};
use oxrdf::{BlankNode, Literal, NamedNode, Term, Variable};
use spargebra::algebra::{Expression, GraphPattern};
use spargebra::term::{NamedNodePattern, TermPattern, TriplePattern};

use super::Parser;
use super::lexer::Kind;
use super::parser::Parsed;
use super::pattern::{filtered, join};
use super::triples::Block;
use crate::algebra::Builtin;

/// The parts of the triple term that each of some blank nodes stands for.
pub(crate) type TripleTerms = HashMap<BlankNode, [TermPattern; 3]>;

/// Whether a variable stands for a blank node of a pattern, and so is no part of a solution.
pub(crate) fn is_blank(variable: &Variable) -> bool {
    variable.as_str().starts_with("_:")
}

/// The variable by which an expression reads a position of a pattern, or else the constant there.
fn operand(pattern: &TermPattern) -> Expression {
    match pattern {
        TermPattern::Variable(variable) => variable.clone().into(),
        TermPattern::BlankNode(node) => Variable::new_unchecked(node.to_string()).into(),
        TermPattern::NamedNode(iri) => iri.clone().into(),
        TermPattern::Literal(literal) => literal.clone().into(),
    }
}

impl Parser<'_> {
    /// `TripleTerm` or `ReifiedTriple`, which stands for its reifier.
    pub(super) fn nested_triple(&mut self, block: &mut Block) -> Parsed<TermPattern> {
        let opening = self.advance()?;
        let is_reified = opening.text == "<<";
        let subject = self.nested_node(is_reified, block)?;
        let predicate = self.verb(block.place)?;
        let object = self.nested_node(is_reified, block)?;
        let mut node = self.triple_term(opening.at, [subject, predicate.into(), object])?;
        if is_reified {
            node = self.reify(node, block)?;
        }
        self.expect(if is_reified { ">>" } else { ")>>" })
            .map(|()| node)
    }

    fn nested_node(&mut self, may_be_reified: bool, block: &mut Block) -> Parsed<TermPattern> {
        if self.sees("(") || (self.sees("<<") && !may_be_reified) {
            return self.expected("a term");
        }
        if !self.sees("[") {
            return self.node(block);
        }
        let at = self.advance()?.at;
        self.expect("]")?;
        self.new_node(at, block.place)
    }

    fn triple_term(&mut self, at: usize, parts: [TermPattern; 3]) -> Parsed<TermPattern> {
        let constant = |part: &TermPattern| {
            Term::try_from(part.clone())
                .ok()
                .filter(|term| !term.is_blank_node())
        };
        if let [Some(subject), Some(predicate), Some(object)] = parts.each_ref().map(constant)
            && let Some(term) = self.joined(at, [subject, predicate, object])?
        {
            return Ok(term.into());
        }
        let node = self.anonymous();
        self.triple_terms.insert(node.clone(), parts);
        Ok(node.into())
    }

    fn joined(&self, at: usize, parts: [Term; 3]) -> Parsed<Option<Literal>> {
        triple_term::join(parts.each_ref().map(Term::as_ref)).or_else(|cause| self.fail(at, cause))
    }

    /// Reads `Reifier` if it is there, and adds that it, or a new one, reifies the term.
    fn reify(&mut self, term: TermPattern, block: &mut Block) -> Parsed<TermPattern> {
        let at = self.next.at;
        let is_named = self.eat("~")?
            && (self.sees_variable()
                || self.sees_iri()
                || self.sees("[")
                || self.next.kind == Kind::BlankNode);
        let reifier = match is_named {
            true => self.nested_node(false, block)?,
            false => self.new_node(at, block.place)?,
        };
        block.triples.push(TriplePattern {
            subject: reifier.clone(),
            predicate: NamedNode::new_unchecked(REIFIES).into(),
            object: term,
        });
        Ok(reifier)
    }

    /// `Annotation`, after a triple.
    pub(super) fn annotation(&mut self, triple: [TermPattern; 3], block: &mut Block) -> Parsed<()> {
        let term = self.triple_term(self.next.at, triple)?;
        while self.sees_any(&["~", "{|"]) {
            let reifier = self.reify(term.clone(), block)?;
            if self.eat("{|")? {
                self.properties(&reifier, block)?;
                self.expect("|}")?;
            }
        }
        Ok(())
    }

    /// `TripleTermData`
    pub(super) fn constant_triple(&mut self) -> Parsed<Literal> {
        let at = self.advance()?.at;
        let parts = [
            self.iri()?.into(),
            self.property()?.into(),
            self.data_value("a term")?.into(),
        ];
        self.expect(")>>")?;
        self.joined(at, parts)?
            .map_or_else(|| self.fail(at, "this is no triple"), Ok)
    }

    /// `ExprTripleTerm`
    pub(super) fn triple_expression(&mut self) -> Parsed<Expression> {
        self.advance()?;
        let mut parts = Vec::new();
        for position in 0..3 {
            parts.push(match position {
                _ if self.sees_variable() => self.operand_variable()?.into(),
                0 => self.iri()?.into(),
                1 => self.property()?.into(),
                _ if self.sees("<<(") => self.triple_expression()?,
                _ => operand(&Term::from(self.constant("a term")?).into()),
            });
        }
        self.expect(")>>").map(|()| Builtin::Triple.call(parts))
    }

    /// The term at a position of a `DATA` block; none if a triple term in it is no triple.
    pub(super) fn ground(&self, at: usize, pattern: TermPattern) -> Parsed<Option<Term>> {
        let Some(parts) = self.parts_of(&pattern) else {
            return Ok(Term::try_from(pattern).ok());
        };
        let [subject, predicate, object] = parts.clone().map(|part| self.ground(at, part));
        match (subject?, predicate?, object?) {
            (Some(subject), Some(predicate), Some(object)) => Ok(self
                .joined(at, [subject, predicate, object])?
                .map(Term::from)),
            _ => Ok(None),
        }
    }

    fn parts_of(&self, pattern: &TermPattern) -> Option<&[TermPattern; 3]> {
        match pattern {
            TermPattern::BlankNode(node) => self.triple_terms.get(node),
            _ => None,
        }
    }

    /// The pattern that matches triples and paths, and the parts of their triple terms.
    pub(super) fn matching_block(
        &self,
        triples: Vec<TriplePattern>,
        paths: Vec<GraphPattern>,
    ) -> GraphPattern {
        let mut positions = Vec::new();
        if !self.triple_terms.is_empty() {
            for triple in &triples {
                let predicate = NamedNodePattern::clone(&triple.predicate).into();
                positions.extend([triple.subject.clone(), predicate, triple.object.clone()]);
            }
            for path in &paths {
                if let GraphPattern::Path {
                    subject, object, ..
                } = path
                {
                    positions.extend([subject.clone(), object.clone()]);
                }
            }
        }
        let mut pattern = (paths.into_iter()).fold(GraphPattern::Bgp { patterns: triples }, join);
        let (mut bound, mut conditions) = (HashSet::default(), Vec::new());
        positions.retain(|position| bound.insert(position.clone()));
        while let Some(position) = positions.pop() {
            let Some(parts) = self.parts_of(&position) else {
                continue;
            };
            conditions.push(Builtin::IsTriple.call(vec![operand(&position)]));
            for (part, accessor) in
                parts
                    .iter()
                    .zip([Builtin::Subject, Builtin::Predicate, Builtin::Object])
            {
                let expression = accessor.call(vec![operand(&position)]);
                match operand(part) {
                    Expression::Variable(variable) if bound.insert(part.clone()) => {
                        let inner = pattern.into();
                        pattern = GraphPattern::Extend {
                            inner,
                            variable,
                            expression,
                        };
                        positions.push(part.clone());
                    }
                    known => conditions.push(Expression::SameTerm(known.into(), expression.into())),
                }
            }
        }
        filtered(pattern, conditions)
    }
}
