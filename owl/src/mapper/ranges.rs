//! Data ranges.

use horned_owl::model::{DataRange, Datatype, FacetRestriction};
use horned_owl::vocab::Facet;
use minerva_rdf::vocab::{owl, rdf, rdfs, xsd};
use minerva_rdf::{TermId, TermKind};

use super::reserved::{self, CONSTRUCTORS};
use super::sorts::Sort;
use super::{Mapper, Step, Stop};
use crate::{Malformed, Name, NoteKind};

type Range = DataRange<Name>;

const FACETS: [(TermId, Facet); 11] = [
    (xsd::MIN_INCLUSIVE, Facet::MinInclusive),
    (xsd::MIN_EXCLUSIVE, Facet::MinExclusive),
    (xsd::MAX_INCLUSIVE, Facet::MaxInclusive),
    (xsd::MAX_EXCLUSIVE, Facet::MaxExclusive),
    (xsd::LENGTH, Facet::Length),
    (xsd::MIN_LENGTH, Facet::MinLength),
    (xsd::MAX_LENGTH, Facet::MaxLength),
    (xsd::PATTERN, Facet::Pattern),
    (xsd::TOTAL_DIGITS, Facet::TotalDigits),
    (xsd::FRACTION_DIGITS, Facet::FractionDigits),
    (rdf::LANG_RANGE, Facet::LangRange),
];

impl Mapper<'_> {
    pub(super) fn range(&mut self, node: TermId) -> Step<Range> {
        match self.view.kind(node) {
            TermKind::Iri => Ok(self.datatype(node)?.into()),
            TermKind::Blank if self.is_checked(node) => self.range(rdfs::LITERAL),
            TermKind::Blank => self.inside(node, |mapper| mapper.blank_range(node)),
            TermKind::Literal => Err(Stop::Skip(NoteKind::WrongSort)),
        }
    }

    pub(super) fn datatype(&mut self, term: TermId) -> Step<Datatype<Name>> {
        if matches!(term, rdfs::RESOURCE | owl::THING) {
            return self.datatype(rdfs::LITERAL);
        }
        if !reserved::is_datatype(term, self.view.dictionary) {
            if self.sorts.of(term) == Some(Sort::Object) && !self.view.is_a(term, rdfs::DATATYPE) {
                return Err(Stop::Skip(NoteKind::WrongSort));
            }
            self.datatypes.entry(term).or_insert(self.current);
        }
        Ok(Datatype(self.iri(term)))
    }

    fn blank_range(&mut self, node: TermId) -> Step<Range> {
        let mut parts = Vec::new();
        for constructor in CONSTRUCTORS {
            for object in self.view.objects(node, constructor) {
                parts.push(self.construct_range(node, constructor, object)?);
            }
        }
        match parts.len() {
            0 if self.view.has(node, owl::WITH_RESTRICTIONS) => {
                Err(Malformed::Missing("onDatatype").into())
            }
            0 => Err(Stop::Skip(NoteKind::UndefinedBlankNode)),
            1 => Ok(parts.remove(0)),
            _ => {
                self.note(NoteKind::SeveralConstructors);
                Ok(Range::DataIntersectionOf(parts))
            }
        }
    }

    /// The range that the triple `node constructor object` defines.
    pub(super) fn construct_range(
        &mut self,
        node: TermId,
        constructor: TermId,
        object: TermId,
    ) -> Step<Range> {
        match constructor {
            owl::INTERSECTION_OF if object == rdf::NIL => self.range(rdfs::LITERAL),
            owl::UNION_OF | owl::ONE_OF if object == rdf::NIL => self.complement(rdfs::LITERAL),
            owl::INTERSECTION_OF => self.ranges(object, Range::DataIntersectionOf),
            owl::UNION_OF => self.ranges(object, Range::DataUnionOf),
            owl::ONE_OF => self.list(object, Self::literal).map(Range::DataOneOf),
            owl::DATATYPE_COMPLEMENT_OF | owl::COMPLEMENT_OF => self.complement(object),
            owl::ON_DATATYPE => self.restricted(node, object),
            _ => Err(Stop::Skip(NoteKind::WrongSort)),
        }
    }

    fn complement(&mut self, node: TermId) -> Step<Range> {
        Ok(Range::DataComplementOf(Box::new(self.range(node)?)))
    }

    fn ranges(&mut self, list: TermId, join: fn(Vec<Range>) -> Range) -> Step<Range> {
        let mut parts = self.list(list, Self::range)?;
        Ok(if parts.len() == 1 {
            parts.remove(0)
        } else {
            join(parts)
        })
    }

    fn restricted(&mut self, node: TermId, base: TermId) -> Step<Range> {
        let mut facets = Vec::new();
        for list in self.view.objects(node, owl::WITH_RESTRICTIONS) {
            facets.extend(self.list(list, Self::facets)?.into_iter().flatten());
        }
        // Drafts of OWL 2 put the facets on the range itself.
        facets.extend(self.facets_on(node)?);
        match self.range(base)? {
            base if facets.is_empty() => Ok(base),
            Range::Datatype(datatype) => Ok(Range::DatatypeRestriction(datatype, facets)),
            Range::DatatypeRestriction(datatype, mut inner) => {
                inner.extend(facets);
                Ok(Range::DatatypeRestriction(datatype, inner))
            }
            _ => Err(Stop::Skip(NoteKind::Unsupported)),
        }
    }

    fn facets(&mut self, node: TermId) -> Step<Vec<FacetRestriction<Name>>> {
        let facets = self.facets_on(node)?;
        if facets.is_empty() {
            Err(Stop::Skip(NoteKind::Unsupported))
        } else {
            Ok(facets)
        }
    }

    fn facets_on(&mut self, node: TermId) -> Step<Vec<FacetRestriction<Name>>> {
        if [xsd::ENUMERATION, xsd::WHITE_SPACE, xsd::EXPLICIT_TIMEZONE]
            .iter()
            .any(|facet| self.view.has(node, *facet))
        {
            return Err(Stop::Skip(NoteKind::Unsupported));
        }
        let mut facets = Vec::new();
        for (predicate, facet) in FACETS {
            for value in self.view.objects(node, predicate) {
                if self.view.kind(value) != TermKind::Literal {
                    return Err(Malformed::BadFacet.into());
                }
                self.spend(1)?;
                facets.push(FacetRestriction {
                    f: facet.clone(),
                    l: self.literal(value)?,
                });
            }
        }
        Ok(facets)
    }
}
