//! The clauses that have no logical meaning.

use minerva_rdf::TermId;
use minerva_rdf::vocab::{self, owl, rdfs, xsd};

use super::clause::{Clause, Value, Xref};
use super::ids::{OBO, OBO_IN_OWL};
use super::{Reader, Subject};
use crate::syntax::builder::Built;
use crate::syntax::keyword::{Entity, Keyword};

/// The qualifiers that shape an axiom instead of annotating it.
const LOGICAL_QUALIFIERS: [&str; 7] = [
    "cardinality",
    "minCardinality",
    "maxCardinality",
    "all_some",
    "all_only",
    "gci_relation",
    "gci_filler",
];

const DEFINITION: Property<'_> = Property::Obo("IAO_0000115");
const REPLACED_BY: Property<'_> = Property::Obo("IAO_0100001");
const OBSOLESCENCE_REASON: Property<'_> = Property::Obo("IAO_0000231");
const TERMS_MERGED: &str = "IAO_0000227";

/// An annotation property.
#[derive(Clone, Copy)]
pub enum Property<'a> {
    Reserved(TermId),
    /// A local name under [`OBO`].
    Obo(&'a str),
    /// A local name under [`OBO_IN_OWL`].
    Tag(&'a str),
}

impl Reader<'_> {
    fn push_property(&mut self, property: Property<'_>) {
        match property {
            Property::Reserved(term) => self.builder.reserved(term),
            Property::Obo(local) => self.builder.iri(OBO, local),
            Property::Tag(local) => self.builder.iri(OBO_IN_OWL, local),
        }
    }

    pub(super) fn push_annotation(&mut self, property: Property<'_>, text: &str) -> Built {
        let mark = self.builder.mark();
        self.push_property(property);
        self.builder.string(text);
        self.builder.reduce(Keyword::Annotation, mark)
    }

    /// Pushes a clause's qualifiers as annotations of its axiom.
    pub(super) fn push_qualifiers(&mut self, clause: &Clause<'_>) -> Built {
        for (key, value) in clause
            .qualifiers
            .iter()
            .filter(|(key, _)| !LOGICAL_QUALIFIERS.contains(key))
        {
            let mark = self.builder.mark();
            if key.contains(':') {
                self.push_id(key)
            } else {
                self.push_property(property_of(key))
            }
            self.builder.string(value);
            self.builder.reduce(Keyword::Annotation, mark)?;
        }
        Ok(())
    }

    fn push_xrefs(&mut self, xrefs: &[Xref<'_>]) -> Built {
        xrefs.iter().try_for_each(|(id, description)| {
            self.build(Keyword::Annotation, |reader| {
                reader.push_description(description.as_deref())?;
                reader.push_property(property_of("xref"));
                reader.builder.string(id);
                Ok(())
            })
        })
    }

    fn push_description(&mut self, description: Option<&str>) -> Built {
        description.map_or(Ok(()), |text| {
            self.push_annotation(Property::Reserved(rdfs::LABEL), text)
        })
    }

    /// Pushes the second half of a `property_value`: an identifier, or a literal and its datatype.
    pub(super) fn push_value(&mut self, mut value: Value<'_>) -> Built {
        let quoted = value.at_string();
        let text = if quoted {
            value.string()?
        } else {
            value.word()?
        };
        match value.optional_word() {
            Some(datatype) => self.builder.typed(&text, &self.ids.iri(&datatype)),
            None if quoted => self.builder.string(&text),
            None => self.push_id(&text),
        }
        Ok(())
    }

    pub(super) fn assert_text(
        &mut self,
        subject: &Subject,
        property: Property<'_>,
        text: &str,
    ) -> Built {
        self.assert(subject, property, |reader| reader.builder.string(text))
    }

    fn assert(
        &mut self,
        subject: &Subject,
        property: Property<'_>,
        push: impl FnOnce(&mut Self),
    ) -> Built {
        let mark = self.builder.mark();
        self.push_pair(property, subject);
        push(self);
        self.builder.reduce(Keyword::AnnotationAssertion, mark)
    }

    fn push_pair(&mut self, property: Property<'_>, subject: &Subject) {
        self.push_property(property);
        self.builder.iri(&subject.iri, "");
    }

    fn push_boolean(&mut self, value: bool) {
        self.builder.typed(
            if value { "true" } else { "false" },
            vocab::iri(xsd::BOOLEAN).unwrap_or_default(),
        );
    }

    pub(super) fn annotation(&mut self, subject: &Subject, clause: &Clause<'_>) -> Built {
        match (clause.tag, clause.value.text()) {
            ("id", id) if self.ids.is_shorthand(&id) => {
                self.assert_text(subject, Property::Tag("shorthand"), &id)?
            }
            ("alt_id", id) if !id.is_empty() => self.merged(subject, &id)?,
            _ => {}
        }
        self.build(Keyword::AnnotationAssertion, |reader| {
            reader.push_qualifiers(clause)?;
            reader.push_assertion(subject, clause)
        })
    }

    /// Pushes a clause's own annotations, its property, the subject and its value.
    fn push_assertion(&mut self, subject: &Subject, clause: &Clause<'_>) -> Built {
        let (mut value, mut property) = (clause.value, property_of(clause.tag));
        let text = match clause.tag {
            "def" if value.at_string() => {
                let text = value.string()?;
                self.push_xrefs(&value.xrefs()?).map(|()| text)?
            }
            "synonym" | "exact_synonym" | "narrow_synonym" | "broad_synonym"
            | "related_synonym" => {
                let text = value.string()?;
                property = self.synonym(clause.tag, value)?;
                text
            }
            "xref" | "xref_analog" | "xref_unknown" => {
                let (id, description) = value.xref(b"\"")?;
                self.push_description(description.as_deref()).map(|()| id)?
            }
            "property_value" | "relationship" => {
                self.push_id(&value.word()?);
                self.builder.iri(&subject.iri, "");
                return self.push_value(value);
            }
            "subset" | "replaced_by" => {
                self.push_pair(property, subject);
                return self.push_value(value);
            }
            tag if tag.starts_with("is_") && tag != "is_a" => {
                self.push_pair(property, subject);
                self.push_boolean(value.is_true());
                return Ok(());
            }
            "expand_expression_to" | "expand_assertion_to" if value.at_string() => {
                value.string()?
            }
            _ => value.text(),
        };
        self.push_pair(property, subject);
        self.builder.string(&text);
        Ok(())
    }

    /// Pushes what follows a synonym's text as annotations, and gives the property of its scope.
    fn synonym(&mut self, tag: &str, mut value: Value<'_>) -> Built<Property<'static>> {
        let scope = |word: &str| match word {
            "EXACT" | "exact_synonym" => Some("hasExactSynonym"),
            "NARROW" | "narrow_synonym" => Some("hasNarrowSynonym"),
            "BROAD" | "broad_synonym" => Some("hasBroadSynonym"),
            "RELATED" => Some("hasRelatedSynonym"),
            _ => None,
        };
        let mut property = scope(tag);
        while let Some(word) = value.optional_word() {
            match scope(&word) {
                None => self.build(Keyword::Annotation, |reader| {
                    reader.push_property(Property::Tag("hasSynonymType"));
                    reader.push_id(&word);
                    Ok(())
                })?,
                found => property = found,
            }
        }
        self.push_xrefs(&value.xrefs()?)?;
        Ok(Property::Tag(property.unwrap_or("hasRelatedSynonym")))
    }

    /// An alternative identifier is that of an obsolete entity, merged into the subject.
    fn merged(&mut self, subject: &Subject, id: &str) -> Built {
        if subject.entity == Entity::Individual {
            return Ok(());
        }
        let old = Subject {
            entity: subject.entity,
            iri: self.ids.iri(id),
        };
        self.declare(&old)?;
        self.assert(&old, Property::Reserved(owl::DEPRECATED), |reader| {
            reader.push_boolean(true)
        })?;
        self.assert(&old, REPLACED_BY, |reader| {
            reader.builder.iri(&subject.iri, "")
        })?;
        self.assert(&old, OBSOLESCENCE_REASON, |reader| {
            reader.builder.iri(OBO, TERMS_MERGED)
        })
    }
}

/// The annotation property of a tag.
fn property_of(tag: &str) -> Property<'_> {
    match tag {
        "name" => Property::Reserved(rdfs::LABEL),
        "comment" => Property::Reserved(rdfs::COMMENT),
        "seeAlso" => Property::Reserved(rdfs::SEE_ALSO),
        "is_obsolete" => Property::Reserved(owl::DEPRECATED),
        "def" => DEFINITION,
        "replaced_by" => REPLACED_BY,
        "expand_expression_to" => Property::Obo("IAO_0000424"),
        "expand_assertion_to" => Property::Obo("IAO_0000425"),
        "is_anti_symmetric" => Property::Obo("IAO_0000427"),
        "namespace" => Property::Tag("hasOBONamespace"),
        "alt_id" => Property::Tag("hasAlternativeId"),
        "subset" => Property::Tag("inSubset"),
        "xref" | "xref_analog" | "xref_unknown" => Property::Tag("hasDbXref"),
        _ => Property::Tag(tag),
    }
}
