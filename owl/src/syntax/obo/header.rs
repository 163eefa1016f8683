//! The clauses before the first stanza.

use minerva_rdf::SyntaxError;
use minerva_rdf::vocab::rdfs;

use super::annotations::Property;
use super::clause::Clause;
use super::ids::{OBO, OBO_IN_OWL, is_iri};
use super::{Placed, Reader, Subject};
use crate::syntax::builder::Built;
use crate::syntax::functional;
use crate::syntax::keyword::{Entity, Keyword};

impl Reader<'_> {
    pub(super) fn header(&mut self, clauses: &[Placed<'_>]) -> Result<(), SyntaxError> {
        let release = clauses
            .iter()
            .find(|(_, clause)| clause.tag == "data-version");
        let (name, version) = match self.ids.ontology.as_deref() {
            Some(iri) if is_iri(iri) => (Some(iri.to_owned()), None),
            Some(id) => (
                Some(format!("{OBO}{id}.owl")),
                release.map(|(_, clause)| format!("{OBO}{id}/{}/{id}.owl", clause.value.text())),
            ),
            None => (None, None),
        };
        self.builder.ontology(name.as_deref(), version.as_deref());
        self.builder.sink().prefix("obo", OBO);
        self.builder.sink().prefix("oboInOwl", OBO_IN_OWL);
        self.each(clauses, Self::header_clause)
    }

    fn header_clause(&mut self, clause: &Clause<'_>) -> Built {
        let mut value = clause.value;
        match clause.tag {
            "ontology" | "data-version" => Ok(()),
            "idspace" => {
                let (prefix, namespace) = (value.word()?, value.word()?);
                self.builder.sink().prefix(&prefix, &namespace);
                Ok(())
            }
            "import" => self.build(Keyword::Import, |reader| {
                let target = value.word()?;
                if target.contains(['.', '/', ':']) {
                    reader
                        .builder
                        .iri(&reader.ids.namespaces.resolve(&target)?, "");
                } else {
                    reader.builder.iri(OBO, &format!("{target}.owl"));
                }
                Ok(())
            }),
            "owl-axioms" => functional::read_embedded(
                &value.text(),
                self.ids.namespaces.base.as_deref(),
                &mut self.builder,
            )
            .map_err(|error| error.to_string()),
            "subsetdef" => {
                self.vocabulary(clause, "SubsetProperty", Property::Reserved(rdfs::COMMENT))
            }
            "synonymtypedef" => self.vocabulary(
                clause,
                "SynonymTypeProperty",
                Property::Reserved(rdfs::LABEL),
            ),
            "property_value" => {
                self.build(Keyword::Annotation, |reader| {
                    reader.push_id(&value.word()?);
                    reader.push_value(value)
                })?;
                self.builder.end_statement()
            }
            tag => {
                if tag.starts_with("treat-xrefs-as") {
                    self.builder
                        .sink()
                        .warning(format!("the macro `{tag}` was not expanded"));
                }
                let property = match tag {
                    "remark" => Property::Reserved(rdfs::COMMENT),
                    "format-version" => Property::Tag("hasOBOFormatVersion"),
                    _ => Property::Tag(tag),
                };
                self.push_annotation(property, &value.text())?;
                self.builder.end_statement()
            }
        }
    }

    /// Declares a subset or a synonym type, which is an annotation property below `kind`.
    fn vocabulary(&mut self, clause: &Clause<'_>, kind: &str, described_by: Property<'_>) -> Built {
        let mut value = clause.value;
        let subject = Subject {
            entity: Entity::AnnotationProperty,
            iri: self.ids.iri(&value.word()?),
        };
        self.build(Keyword::SubAnnotationPropertyOf, |reader| {
            reader.builder.iri(&subject.iri, "");
            reader.builder.iri(OBO_IN_OWL, kind);
            Ok(())
        })?;
        if value.at_string() {
            self.assert_text(&subject, described_by, &value.string()?)
        } else {
            Ok(())
        }
    }
}
