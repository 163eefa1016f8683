//! Values, and the comparisons between them.

use std::cmp::Ordering;
use std::hash::{BuildHasher, Hash, Hasher};

use minerva_datatypes::xpath::{Atomic, NotAtomic};
use minerva_rdf::triple_term;
use oxrdf::vocab::xsd;
use oxrdf::{BlankNode, Literal, NamedNode, Term};

/// A term whose literal, if its datatype is known, has been parsed.
#[derive(Clone, Debug)]
pub(crate) enum Value {
    Blank(BlankNode),
    Iri(NamedNode),
    /// A boolean, a number, a date or a duration.
    Atomic(Atomic),
    /// A string, and its language if it has one.
    Text(String, Option<Box<str>>),
    /// Any other literal, and why it has no value.
    Opaque(Box<Literal>, NotAtomic),
    /// A triple term, in the form that [`triple_term`] gives it.
    Triple(Box<Term>),
}

impl Value {
    #[inline]
    pub fn atomic(&self) -> Option<&Atomic> {
        match self {
            Self::Atomic(atomic) => Some(atomic),
            _ => None,
        }
    }

    /// The text of a string, and its language.
    pub fn text(&self) -> Option<(&str, Option<&str>)> {
        match self {
            Self::Text(text, language) => Some((text, language.as_deref())),
            _ => None,
        }
    }

    /// About how much text it holds.
    #[inline]
    pub fn text_bytes(&self) -> usize {
        let (_, first, second) = self.spelling();
        first.len() + second.len()
    }

    /// The text of a string that has no language.
    pub fn plain(&self) -> Option<&str> {
        self.text()
            .filter(|(_, language)| language.is_none())
            .map(|(text, _)| text)
    }

    /// The values of the parts of two triple terms, pair by pair.
    fn parts_with(&self, other: &Self) -> Option<impl Iterator<Item = (Self, Self)>> {
        let parts = |value: &Self| match value {
            Self::Triple(term) => Some(triple_term::split(Term::as_ref(term))?.map(Self::from)),
            _ => None,
        };
        Some(parts(self)?.into_iter().zip(parts(other)?))
    }

    /// The effective boolean value.
    pub fn truth(&self) -> Option<bool> {
        match self {
            Self::Atomic(atomic) => atomic.truth(),
            Self::Text(text, _) => Some(!text.is_empty()),
            Self::Opaque(_, NotAtomic::IllTypedQuantity) => Some(false),
            _ => None,
        }
    }

    /// `=`, which is an error where a literal of an unknown datatype might have the other's value.
    #[inline]
    pub fn equals(&self, other: &Self) -> Option<bool> {
        use Value::{Atomic, Blank, Iri, Opaque, Text};
        match (self, other) {
            (Atomic(a), Atomic(b)) => a.equals(b),
            (Blank(a), Blank(b)) => Some(a == b),
            (Iri(a), Iri(b)) => Some(a == b),
            (Text(..), Text(..)) => Some(self.text() == other.text()),
            (Self::Triple(_), Self::Triple(_)) => (self.parts_with(other)?)
                .map(|(a, b)| a.equals(&b))
                .find(|equal| *equal != Some(true))
                .unwrap_or(Some(true)),
            (Opaque(a, _), Opaque(b, _)) => (a == b).then_some(true),
            (Opaque(..), Atomic(_) | Text(_, None)) | (Atomic(_) | Text(_, None), Opaque(..)) => {
                None
            }
            _ => Some(false),
        }
    }

    /// The order that `<` sees. The outer `None` is a type error, the inner one a comparison with NaN.
    #[inline]
    pub fn compare(&self, other: &Self) -> Option<Option<Ordering>> {
        match (self, other) {
            (Self::Atomic(a), Self::Atomic(b)) => a.compare(b),
            (Self::Text(a, language), Self::Text(b, other)) if language == other => {
                Some(Some(a.cmp(b)))
            }
            _ => None,
        }
    }

    /// The total order of `ORDER BY`, `MIN` and `MAX`, which extends that of `<`.
    pub fn total_cmp(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Self::Atomic(a), Self::Atomic(b)) => a.total_cmp(b),
            (Self::Triple(_), _) if let Some(parts) = self.parts_with(other) => parts
                .fold(Ordering::Equal, |order, (a, b)| {
                    order.then_with(|| a.total_cmp(&b))
                }),
            _ => self.spelling().cmp(&other.spelling()),
        }
    }

    /// A hash on which [equal](Self::equals) values agree, or `None` if there can be none.
    pub fn key(&self) -> Option<u64> {
        let mut hasher = foldhash::fast::FixedState::default().build_hasher();
        match self {
            Self::Atomic(atomic) => atomic.hash_by_value(&mut hasher).then_some(())?,
            // Only the objects of equal triple terms can be spelled differently.
            Self::Triple(_) => triple_term::parts(self.spelling().1)?[..2].hash(&mut hasher),
            _ => self.spelling().hash(&mut hasher),
        }
        Some(hasher.finish())
    }

    /// The place of its kind in the order, and the texts that tell apart all but atomic values.
    fn spelling(&self) -> (u8, &str, &str) {
        match self {
            Self::Blank(node) => (0, node.as_str(), ""),
            Self::Iri(iri) => (1, iri.as_str(), ""),
            Self::Atomic(_) => (2, "", ""),
            Self::Text(text, language) => (3, text, language.as_deref().unwrap_or_default()),
            Self::Opaque(literal, _) => (4, literal.datatype().as_str(), literal.value()),
            Self::Triple(term) => (
                5,
                triple_term::text_of(Term::as_ref(term)).unwrap_or_default(),
                "",
            ),
        }
    }
}

impl From<Term> for Value {
    fn from(term: Term) -> Self {
        match term {
            Term::BlankNode(node) => Self::Blank(node),
            Term::NamedNode(iri) => Self::Iri(iri),
            _ if triple_term::text_of(term.as_ref()).is_some() => Self::Triple(term.into()),
            Term::Literal(literal)
                if literal.language().is_some() || literal.datatype() == xsd::STRING =>
            {
                let language = literal.language().map(Into::into);
                Self::Text(literal.destruct().0, language)
            }
            Term::Literal(literal) => Atomic::parse(literal.value(), literal.datatype().as_str())
                .map_or_else(|why| Self::Opaque(literal.into(), why), Self::Atomic),
        }
    }
}

impl From<Value> for Term {
    fn from(value: Value) -> Self {
        match value {
            Value::Blank(node) => node.into(),
            Value::Iri(iri) => iri.into(),
            Value::Atomic(atomic) => atomic.to_literal().into(),
            Value::Text(text, None) => Literal::from(text).into(),
            Value::Text(text, Some(language)) => {
                Literal::new_language_tagged_literal_unchecked(text, language).into()
            }
            Value::Opaque(literal, _) => (*literal).into(),
            Value::Triple(term) => *term,
        }
    }
}

impl From<bool> for Value {
    fn from(truth: bool) -> Self {
        Self::Atomic(truth.into())
    }
}

impl From<u64> for Value {
    fn from(count: u64) -> Self {
        Self::Atomic(count.into())
    }
}

impl From<String> for Value {
    fn from(text: String) -> Self {
        Self::Text(text, None)
    }
}
