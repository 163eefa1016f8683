//! Taking the arguments of a construct, each checked for what it has to be.

use std::ops::Range;

use minerva_rdf::vocab::{owl, rdf, swrl};

use super::output::{Span, Term};
use super::{Builder, Built, Value};
use crate::syntax::keyword::{Entity, Keyword};

/// Takes one argument and gives its node.
pub type Take<'a> = fn(&mut Builder<'a>) -> Built<Term>;

impl Value {
    pub fn description(self) -> &'static str {
        match self {
            Self::Iri(_) => "an IRI",
            Self::Entity(Entity::Class, _) => "a class",
            Self::Entity(Entity::Datatype, _) => "a datatype",
            Self::Entity(Entity::ObjectProperty, _) => "an object property",
            Self::Entity(Entity::DataProperty, _) => "a data property",
            Self::Entity(Entity::AnnotationProperty, _) => "an annotation property",
            Self::Entity(Entity::Individual, _) => "an individual",
            Self::Anonymous(_) => "an anonymous individual",
            Self::Literal(_) => "a literal",
            Self::Number(_) => "a number",
            Self::Class(_) => "a class expression",
            Self::Range(_) => "a data range",
            Self::Inverse(_) => "an inverse property",
            Self::Variable(_) => "a variable",
            Self::Atom(_) => "an atom",
            Self::Annotation(_) => "an annotation",
            Self::Sequence(..) => "a list",
        }
    }
}

impl<'a> Builder<'a> {
    pub(super) fn peek(&self) -> Option<Value> {
        self.stack.get(self.next).copied()
    }

    pub(super) fn remaining(&self) -> usize {
        self.stack.len() - self.next
    }

    pub(super) fn finished(&self) -> Built {
        self.peek().map_or(Ok(()), |extra| {
            Err(format!("has {} too many", extra.description()))
        })
    }

    /// Takes the next argument if `accept` makes something of it.
    pub(super) fn take<T>(
        &mut self,
        needed: &str,
        accept: impl FnOnce(&mut Self, Value) -> Option<T>,
    ) -> Built<T> {
        let value = self.peek().ok_or_else(|| format!("lacks {needed}"))?;
        self.next += 1;
        accept(self, value)
            .ok_or_else(|| format!("needs {needed} where it has {}", value.description()))
    }

    /// Takes all remaining arguments.
    pub(super) fn rest(&mut self, take: Take<'a>) -> Built<Vec<Term>> {
        (0..self.remaining()).map(|_| take(self)).collect()
    }

    /// Takes all remaining arguments, as an `rdf:List`.
    pub(super) fn list(&mut self, take: Take<'a>) -> Built<Term> {
        let items = self.rest(take)?;
        Ok(self.output.list(&items))
    }

    /// Moves arguments to where they outlive the construct.
    pub(super) fn hold(&mut self, count: usize) -> Range<usize> {
        let start = self.held.len();
        self.held
            .extend_from_slice(&self.stack[self.next..][..count]);
        self.next += count;
        start..self.held.len()
    }

    pub(super) fn leading_annotations(&mut self) -> Range<usize> {
        let arguments = self.stack[self.next..].iter();
        self.hold(
            arguments
                .take_while(|value| matches!(value, Value::Annotation(_)))
                .count(),
        )
    }

    /// Takes a chain, a group, a body or a head, and the items in it.
    pub(super) fn sequence(&mut self, keyword: Keyword, take: Take<'a>) -> Built<Vec<Term>> {
        let items = self.take("a list", |_, value| match value {
            Value::Sequence(found, start, end) if found == keyword => Some(start..end),
            _ => None,
        })?;
        let (next, height) = (self.next, self.stack.len());
        self.stack.extend_from_slice(&self.held[items]);
        self.next = height;
        let terms = self.rest(take);
        self.stack.truncate(height);
        self.next = next;
        terms
    }

    /// The IRI of a value that can be such an entity, which is declared on its first use.
    fn named(&mut self, entity: Entity, value: Value) -> Option<Span> {
        let (iri, certain) = match value {
            Value::Iri(iri) => (iri, self.declares_properties),
            Value::Entity(found, iri) if found == entity => (iri, true),
            _ => return None,
        };
        match entity {
            // Its position in a triple tells an individual.
            Entity::Individual => {}
            Entity::ObjectProperty | Entity::DataProperty if !certain => {}
            _ => self.output.declare(entity, iri),
        }
        Some(iri)
    }

    fn take_named(&mut self, entity: Entity, needed: &str) -> Built<Term> {
        self.take(needed, |builder, value| {
            builder.named(entity, value).map(Term::Iri)
        })
    }

    pub(super) fn bare_iri(&mut self) -> Built<Span> {
        self.take("an IRI", |_, value| {
            if let Value::Iri(iri) = value {
                Some(iri)
            } else {
                None
            }
        })
    }

    pub(super) fn any_iri(&mut self) -> Built<Term> {
        self.take("an IRI", |_, value| match value {
            Value::Iri(iri) | Value::Entity(_, iri) => Some(Term::Iri(iri)),
            _ => None,
        })
    }

    pub(super) fn class(&mut self) -> Built<Term> {
        self.take("a class expression", |builder, value| match value {
            Value::Class(node) => Some(node),
            _ => builder.named(Entity::Class, value).map(Term::Iri),
        })
    }

    pub(super) fn named_class(&mut self) -> Built<Term> {
        self.take_named(Entity::Class, "a named class")
    }

    pub(super) fn range(&mut self) -> Built<Term> {
        self.take("a data range", |builder, value| match value {
            Value::Range(node) => Some(node),
            _ => builder.named(Entity::Datatype, value).map(Term::Iri),
        })
    }

    pub(super) fn datatype(&mut self) -> Built<Term> {
        self.take_named(Entity::Datatype, "a datatype")
    }

    /// An object property, and whether its inverse is meant.
    pub(super) fn directed_property(&mut self) -> Built<(Span, bool)> {
        self.take("an object property", |builder, value| match value {
            Value::Inverse(iri) => Some((iri, true)),
            _ => Some((builder.named(Entity::ObjectProperty, value)?, false)),
        })
    }

    pub(super) fn role(&mut self) -> Built<Term> {
        let (iri, inverse) = self.directed_property()?;
        if !inverse {
            return Ok(Term::Iri(iri));
        }
        let node = self.output.blank();
        self.output.triple(node, owl::INVERSE_OF, Term::Iri(iri));
        Ok(node)
    }

    pub(super) fn data_property(&mut self) -> Built<Term> {
        self.take_named(Entity::DataProperty, "a data property")
    }

    pub(super) fn annotation_property(&mut self) -> Built<Term> {
        self.take_named(Entity::AnnotationProperty, "an annotation property")
    }

    pub(super) fn individual(&mut self) -> Built<Term> {
        self.take("an individual", |builder, value| match value {
            Value::Anonymous(node) => Some(node),
            _ => builder.named(Entity::Individual, value).map(Term::Iri),
        })
    }

    pub(super) fn literal(&mut self) -> Built<Term> {
        self.take("a literal", |_, value| {
            if let Value::Literal(literal) = value {
                Some(literal)
            } else {
                None
            }
        })
    }

    pub(super) fn annotation_subject(&mut self) -> Built<Term> {
        if matches!(self.peek(), Some(Value::Anonymous(_))) {
            self.individual()
        } else {
            self.any_iri()
        }
    }

    pub(super) fn annotation_value(&mut self) -> Built<Term> {
        if matches!(self.peek(), Some(Value::Literal(_))) {
            self.literal()
        } else {
            self.annotation_subject()
        }
    }

    /// A variable, or else what `take` takes.
    fn variable_or(&mut self, take: Take<'a>) -> Built<Term> {
        let Some(Value::Variable(iri)) = self.peek() else {
            return take(self);
        };
        self.next += 1;
        self.output
            .triple(Term::Iri(iri), rdf::TYPE, swrl::VARIABLE);
        Ok(Term::Iri(iri))
    }

    pub(super) fn individual_argument(&mut self) -> Built<Term> {
        self.variable_or(Self::individual)
    }

    pub(super) fn data_argument(&mut self) -> Built<Term> {
        self.variable_or(Self::literal)
    }

    pub(super) fn atom(&mut self) -> Built<Term> {
        self.take("an atom", |_, value| {
            if let Value::Atom(node) = value {
                Some(node)
            } else {
                None
            }
        })
    }
}
