//! Interned class expressions. Complement is a bit of the id, so there are few shapes.

use std::ops::Not;

use foldhash::HashMap;
use minerva_rdf::TermId;

use super::{RangeId, Role};

/// A class expression or a data range.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Concept(u32);

impl Concept {
    /// `⊤`, of individuals or of values.
    pub const TOP: Self = Self(0);
    /// `⊥`
    pub const BOTTOM: Self = Self(1);

    /// Whether it is the complement of its shape.
    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }
}

impl Not for Concept {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// A concept, but for its complement bit.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    /// `⊤`
    Top,
    /// A named class.
    Class(TermId),
    /// A class that the input does not mention.
    Fresh(u32),
    /// `{a}`
    Nominal(TermId),
    /// `∃r.Self`
    Loop(Role),
    /// Two or more parts, ascending, none of them an intersection.
    And(Box<[Concept]>),
    /// The count is at least one.
    AtLeast(u64, Role, Concept),
    /// A known set of values.
    Range(RangeId),
    /// A datatype or a literal of unknown meaning.
    Opaque(TermId),
}

/// The concepts of a normal form, each interned once.
#[derive(Clone)]
pub struct Concepts {
    shapes: Vec<Shape>,
    ids: HashMap<Shape, Concept>,
}

impl Default for Concepts {
    fn default() -> Self {
        Self {
            shapes: vec![Shape::Top],
            ids: HashMap::default(),
        }
    }
}

impl Concepts {
    /// What a concept, or its complement, is made of.
    pub fn shape(&self, concept: Concept) -> &Shape {
        &self.shapes[concept.0 as usize / 2]
    }

    /// The one concept of this shape.
    pub fn intern(&mut self, shape: Shape) -> Concept {
        *self.ids.entry(shape).or_insert_with_key(|shape| {
            self.shapes.push(shape.clone());
            Concept(minerva_rdf::ids::checked(
                2 * (self.shapes.len() - 1),
                "class expressions and their complements",
            ))
        })
    }

    /// A class that nothing mentions yet.
    pub fn fresh(&mut self) -> Concept {
        self.intern(Shape::Fresh(self.shapes.len() as u32))
    }

    /// The parts of an intersection, or else the concept itself.
    pub(crate) fn conjuncts(&self, concept: Concept) -> Vec<Concept> {
        match self.shape(concept) {
            Shape::Top if !concept.is_negated() => Vec::new(),
            Shape::And(parts) if !concept.is_negated() => parts.to_vec(),
            _ => vec![concept],
        }
    }

    /// The parts of a union, or else the concept itself.
    pub(crate) fn disjuncts(&self, concept: Concept) -> Vec<Concept> {
        self.conjuncts(!concept).into_iter().map(Not::not).collect()
    }

    /// `C₁ ⊓ … ⊓ Cₙ`, flattened and simplified.
    pub fn and(&mut self, parts: impl IntoIterator<Item = Concept>) -> Concept {
        let mut parts: Vec<Concept> = parts
            .into_iter()
            .flat_map(|part| self.conjuncts(part))
            .collect();
        parts.sort_unstable();
        parts.dedup();
        match parts[..] {
            [] => Concept::TOP,
            [only] => only,
            [Concept::BOTTOM, ..] => Concept::BOTTOM,
            _ if parts.windows(2).any(|pair| pair[0] == !pair[1]) => Concept::BOTTOM,
            _ => self.intern(Shape::And(parts.into())),
        }
    }

    /// `C₁ ⊔ … ⊔ Cₙ`
    pub fn or(&mut self, parts: impl IntoIterator<Item = Concept>) -> Concept {
        !self.and(parts.into_iter().map(Not::not))
    }

    /// `≥n r.C`
    pub fn at_least(&mut self, count: u64, role: Role, filler: Concept) -> Concept {
        match (count, filler) {
            (0, _) => Concept::TOP,
            (_, Concept::BOTTOM) => Concept::BOTTOM,
            _ => self.intern(Shape::AtLeast(count, role, filler)),
        }
    }

    /// `≤n r.C`
    pub fn at_most(&mut self, count: u64, role: Role, filler: Concept) -> Concept {
        !self.at_least(count + 1, role, filler)
    }

    /// `∃r.C`
    pub fn some(&mut self, role: Role, filler: Concept) -> Concept {
        self.at_least(1, role, filler)
    }

    /// `∀r.C`
    pub fn all(&mut self, role: Role, filler: Concept) -> Concept {
        !self.some(role, !filler)
    }
}
