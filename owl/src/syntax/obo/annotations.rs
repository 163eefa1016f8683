//! The clauses that have no logical meaning.

use std::borrow::Cow;

use minerva_rdf::vocab::{self, owl, rdfs, xsd};

use super::clause::{Clause, Qualifier, Value, Xref};
use super::ids::{OBO, OBO_IN_OWL};
use super::tags::{self, Property};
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

const REPLACED_BY: Property<'_> = Property::Obo("IAO_0100001");
const OBSOLESCENCE_REASON: Property<'_> = Property::Obo("IAO_0000231");
const TERMS_MERGED: &str = "IAO_0000227";

impl Reader<'_> {
    fn push_property(&mut self, property: Property<'_>) {
        match property {
            Property::Reserved(term) => self.builder.reserved(term),
            Property::Obo(local) => self.builder.iri(OBO, local),
            Property::Tag(local) => self.builder.iri(OBO_IN_OWL, local),
        }
    }

    /// Pushes the property of a tag or of a qualifier's key.
    pub(super) fn push_tag(&mut self, tag: &str) {
        match tags::known(tag) {
            Some((property, label)) => {
                self.vocabulary.extend(label.map(|label| (property, label)));
                self.push_property(property);
            }
            None if tag.contains(':') || self.ids.is_relation(tag) => self.push_id(tag),
            None if tag == "seeAlso" => self.push_property(Property::Reserved(rdfs::SEE_ALSO)),
            None => self.push_property(Property::Tag(tag)),
        }
    }

    /// Labels the properties of the tags that were used.
    pub(super) fn label_vocabulary(&mut self) -> Built {
        for (property, label) in std::mem::take(&mut self.vocabulary) {
            self.build(Keyword::AnnotationAssertion, |reader| {
                reader.push_tag("name");
                reader.push_property(property);
                reader.builder.string(label);
                Ok(())
            })?;
        }
        Ok(())
    }

    pub(super) fn push_annotation(&mut self, tag: &str, text: &str) -> Built {
        let mark = self.builder.mark();
        self.push_tag(tag);
        self.builder.string(text);
        self.builder.reduce(Keyword::Annotation, mark)
    }

    /// Pushes qualifiers as annotations of their axiom.
    pub(super) fn push_qualifiers(&mut self, qualifiers: &[Qualifier<'_>]) -> Built {
        let mut annotations = qualifiers
            .iter()
            .filter(|(key, _)| !LOGICAL_QUALIFIERS.contains(key));
        annotations.try_for_each(|(key, value)| self.push_annotation(key, value))
    }

    fn push_xrefs(&mut self, xrefs: &[Xref<'_>]) -> Built {
        xrefs.iter().try_for_each(|xref| {
            self.push_qualifiers(&xref.qualifiers)?;
            self.build(Keyword::Annotation, |reader| {
                reader.push_description(xref)?;
                reader.push_tag("xref");
                reader.builder.string(&xref.id);
                Ok(())
            })
        })
    }

    fn push_description(&mut self, xref: &Xref<'_>) -> Built {
        (xref.description.iter()).try_for_each(|text| self.push_annotation("name", text))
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

    pub(super) fn assert_text(&mut self, subject: &Subject, tag: &str, text: &str) -> Built {
        let mark = self.builder.mark();
        self.push_pair(tag, subject);
        self.builder.string(text);
        self.builder.reduce(Keyword::AnnotationAssertion, mark)
    }

    fn assert(
        &mut self,
        subject: &Subject,
        property: Property<'_>,
        push: impl FnOnce(&mut Self),
    ) -> Built {
        let mark = self.builder.mark();
        self.push_property(property);
        self.builder.iri(&subject.iri, "");
        push(self);
        self.builder.reduce(Keyword::AnnotationAssertion, mark)
    }

    pub(super) fn push_pair(&mut self, tag: &str, subject: &Subject) {
        self.push_tag(tag);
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
                self.assert_text(subject, "shorthand", &id)?
            }
            ("alt_id", id) if !id.is_empty() => self.merged(subject, &id)?,
            _ => {}
        }
        self.build(Keyword::AnnotationAssertion, |reader| {
            reader.push_qualifiers(&clause.qualifiers)?;
            reader.push_assertion(subject, clause)
        })
    }

    /// Pushes a clause's own annotations, its property, the subject and its value.
    fn push_assertion(&mut self, subject: &Subject, clause: &Clause<'_>) -> Built {
        let (mut value, mut scope) = (clause.value, None);
        let text = match clause.tag {
            "def" | "expand_expression_to" | "expand_assertion_to" if value.at_string() => {
                let text = value.string()?;
                self.push_xrefs(&value.xrefs()?).map(|()| text)?
            }
            "synonym" | "exact_synonym" | "narrow_synonym" | "broad_synonym"
            | "related_synonym" => {
                let text = value.string()?;
                scope = self.synonym(value)?;
                text
            }
            "xref" | "xref_analog" | "xref_unknown" => {
                let xref = value.xref(b"\"")?;
                self.push_description(&xref).map(|()| xref.id)?
            }
            "property_value" | "relationship" => {
                self.push_id(&value.word()?);
                self.builder.iri(&subject.iri, "");
                return self.push_value(value);
            }
            "subset" | "replaced_by" | "consider" => {
                self.push_pair(clause.tag, subject);
                return self.push_value(value);
            }
            tag if tags::is_boolean(tag) => {
                self.push_pair(clause.tag, subject);
                self.push_boolean(value.is_true());
                return Ok(());
            }
            _ => match value.text() {
                Cow::Owned(unescaped) => unescaped.trim_ascii().to_owned().into(),
                trimmed => trimmed,
            },
        };
        self.push_pair(scope.as_deref().unwrap_or(clause.tag), subject);
        self.builder.string(&text);
        Ok(())
    }

    /// Pushes what follows a synonym's text as annotations, and gives its scope.
    fn synonym<'v>(&mut self, mut value: Value<'v>) -> Built<Option<Cow<'v, str>>> {
        let mut scope = None;
        while let Some(word) = value.optional_word() {
            if tags::is_scope(&word) {
                scope = Some(word);
                continue;
            }
            self.build(Keyword::Annotation, |reader| {
                reader.push_tag("has_synonym_type");
                reader.push_id(&word);
                Ok(())
            })?;
        }
        self.push_xrefs(&value.xrefs()?).map(|()| scope)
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
