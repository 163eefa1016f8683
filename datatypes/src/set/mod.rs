//! Sets of data values: the meaning of OWL 2's data ranges.

mod facet;
mod line;
mod region;
mod samples;
mod space;
mod text;

use std::sync::{Arc, OnceLock};

pub use self::facet::FacetError;
use self::region::Region;
use crate::automata::HUGE;
use crate::datatype::Datatype;
use crate::steps::Connective;
use crate::value::Value;

/// A subset of `rdfs:Literal`, closed under complement, intersection and union.
///
/// Cloning is cheap, and the size is computed once.
#[derive(Clone, Debug)]
pub struct ValueSet(Arc<Parts>);

/// A region with finitely many corrections, so that enumerations never reach the automata.
#[derive(Debug)]
struct Parts {
    region: Region,
    /// The members outside the region, sorted.
    added: Vec<Value>,
    /// The non-members inside the region, sorted.
    removed: Vec<Value>,
    region_size: OnceLock<Option<u128>>,
}

impl ValueSet {
    /// `rdfs:Literal`. It also holds the values of unknown datatypes, so no union of the others is it.
    pub fn all() -> Self {
        Self::from_region(facet::value_space(Datatype::Literal))
    }

    /// The set with no members.
    pub fn empty() -> Self {
        Self::from_region(Region::default())
    }

    /// The value space of a datatype, or `None` if the datatype is unknown.
    pub fn datatype(iri: &str) -> Option<Self> {
        Some(Self::from_region(facet::value_space(Datatype::from_iri(
            iri,
        )?)))
    }

    /// The values of a datatype that meet all the facets, each given as its IRI and its value.
    ///
    /// # Errors
    ///
    /// If the datatype is unknown, does not have one of the facets, or cannot take its value.
    pub fn restriction(datatype_iri: &str, facets: &[(&str, Value)]) -> Result<Self, FacetError> {
        let datatype = Datatype::from_iri(datatype_iri)
            .ok_or_else(|| FacetError::UnknownDatatype(datatype_iri.into()))?;
        let mut region = facet::value_space(datatype);
        for (facet, value) in facets {
            region = region.join(
                &facet::constraint(datatype, datatype_iri, facet, value)?,
                Connective::And,
            );
        }
        Ok(Self::from_region(region))
    }

    /// Exactly these values.
    pub fn of(values: impl IntoIterator<Item = Value>) -> Self {
        let mut added: Vec<_> = values.into_iter().collect();
        added.sort();
        added.dedup();
        Self::new(Region::default(), added, Vec::new())
    }

    /// The rest of `rdfs:Literal`.
    #[must_use]
    pub fn complement(&self) -> Self {
        Self::new(
            self.0.region.complement(),
            self.0.removed.clone(),
            self.0.added.clone(),
        )
    }

    /// The values in both sets.
    #[must_use]
    pub fn intersection(&self, other: &Self) -> Self {
        let listed = [(self, other), (other, self)]
            .into_iter()
            .filter(|(set, _)| set.0.region.as_constant() == Some(false))
            .min_by_key(|(set, _)| set.0.added.len());
        match listed {
            Some((few, rest)) => {
                let common = few.0.added.iter().filter(|value| rest.contains(value));
                Self::new(Region::default(), common.cloned().collect(), Vec::new())
            }
            None => self.join(other, Connective::And),
        }
    }

    /// The values in either set.
    #[must_use]
    pub fn union(&self, other: &Self) -> Self {
        self.join(other, Connective::Or)
    }

    /// The values in any of the sets. They are joined half by half, as a join copies both sides.
    pub fn union_of(sets: &[Self]) -> Self {
        match sets.split_at(sets.len() / 2) {
            ([], []) => Self::empty(),
            ([], [only]) => only.clone(),
            (left, right) => Self::union_of(left).union(&Self::union_of(right)),
        }
    }

    /// Whether `value` is a member. This is always exact.
    pub fn contains(&self, value: &Value) -> bool {
        if self.0.region.contains(value) {
            self.0.removed.binary_search(value).is_err()
        } else {
            self.0.added.binary_search(value).is_ok()
        }
    }

    /// Whether the set is known to have no members.
    pub fn is_empty(&self) -> bool {
        self.0.added.is_empty() && self.size_up_to(1) == 0
    }

    /// The number of members, or `cap` if that is less or the set is not exact.
    pub fn size_up_to(&self, cap: u64) -> u64 {
        let size = self.region_size().unwrap_or(HUGE) + self.0.added.len() as u128
            - self.0.removed.len() as u128;
        u64::try_from(size).map_or(cap, |size| size.min(cap))
    }

    /// The first `limit` members of an exact set of fewer than 2⁶⁴, in a fixed order.
    /// Any other set may yield fewer.
    pub fn values(&self, limit: usize) -> Vec<Value> {
        let Parts {
            region,
            added,
            removed,
            ..
        } = &*self.0;
        let inside = region
            .values(limit.saturating_add(removed.len()))
            .filter(|value| removed.binary_search(value).is_err());
        added.iter().cloned().chain(inside).take(limit).collect()
    }

    /// False only if the size depends on patterns whose automata outgrew their limits. Then
    /// [`is_empty`](Self::is_empty) and [`size_up_to`](Self::size_up_to) take the set to be infinite.
    pub fn is_exact(&self) -> bool {
        self.region_size().is_some()
    }

    /// Whether it describes strings other than by listing them, so that joining it takes automata.
    pub fn has_patterns(&self) -> bool {
        !self.0.region.texts.is_empty()
    }

    fn new(region: Region, added: Vec<Value>, removed: Vec<Value>) -> Self {
        Self(Arc::new(Parts {
            region,
            added,
            removed,
            region_size: OnceLock::new(),
        }))
    }

    fn from_region(region: Region) -> Self {
        Self::new(region, Vec::new(), Vec::new())
    }

    fn region_size(&self) -> Option<u128> {
        *self.0.region_size.get_or_init(|| self.0.region.size())
    }

    fn join(&self, other: &Self, connective: Connective) -> Self {
        let region = self.0.region.join(&other.0.region, connective);
        let mut corrected: Vec<_> = [
            &self.0.added,
            &self.0.removed,
            &other.0.added,
            &other.0.removed,
        ]
        .into_iter()
        .flatten()
        .collect();
        corrected.sort();
        corrected.dedup();
        let (mut added, mut removed) = (Vec::new(), Vec::new());
        for value in corrected {
            match (
                connective.apply(self.contains(value), other.contains(value)),
                region.contains(value),
            ) {
                (true, false) => added.push(value.clone()),
                (false, true) => removed.push(value.clone()),
                _ => {}
            }
        }
        let joined = Self::new(region, added, removed);
        // Measuring strings takes automata, so a region that is left as it was keeps its size.
        let neutral = Some(matches!(connective, Connective::And));
        for (kept, gone) in [(self, other), (other, self)] {
            if gone.0.region.as_constant() == neutral {
                joined.0.region_size.get_or_init(|| kept.region_size());
            }
        }
        joined
    }
}

/// Adds sizes up to [`HUGE`], which a part of unknown size cannot change.
fn total(sizes: impl Iterator<Item = Option<u128>>) -> Option<u128> {
    let (mut total, mut known) = (0, true);
    for size in sizes {
        total += size.unwrap_or(0);
        known &= size.is_some();
        if total >= HUGE {
            return Some(HUGE);
        }
    }
    known.then_some(total)
}
