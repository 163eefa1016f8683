//! The clauses before the first stanza.

use minerva_rdf::SyntaxError;

use super::clause::Clause;
use super::ids::{OBO, OBO_IN_OWL, is_iri};
use super::{Placed, Reader, Subject, tags};
use crate::syntax::builder::Built;
use crate::syntax::functional;
use crate::syntax::keyword::{Entity, Keyword};

impl Reader<'_> {
    pub(super) fn header(&mut self, clauses: &[Placed<'_>]) -> Result<(), SyntaxError> {
        let value_of = |tag| {
            let found = clauses.iter().find(|placed| placed.clause.tag == tag);
            found.map(|placed| placed.clause.value.text().into_owned())
        };
        self.default_namespace = value_of("default-namespace");
        self.view_relation = value_of("logical-definition-view-relation");
        let (name, version) = match self.ids.ontology.as_deref() {
            Some(iri) if is_iri(iri) => (Some(iri.to_owned()), None),
            Some(id) => (
                Some(format!("{OBO}{id}.owl")),
                value_of("data-version").map(|release| format!("{OBO}{id}/{release}/{id}.owl")),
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
            "subsetdef" => self.define_property(clause, "comment"),
            "synonymtypedef" => self.define_property(clause, "name"),
            "property_value" => {
                self.build(Keyword::Annotation, |reader| {
                    reader.push_qualifiers(&clause.qualifiers)?;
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
                self.build(Keyword::Annotation, |reader| {
                    reader.push_qualifiers(&clause.qualifiers)?;
                    reader.push_tag(tag);
                    reader.builder.string(&value.text());
                    Ok(())
                })?;
                self.builder.end_statement()
            }
        }
    }

    /// Declares a subset or a synonym type, which is an annotation property below that of its tag.
    fn define_property(&mut self, clause: &Clause<'_>, described_by: &str) -> Built {
        let mut value = clause.value;
        let subject = Subject {
            entity: Entity::AnnotationProperty,
            iri: self.ids.iri(&value.word()?),
        };
        self.build(Keyword::SubAnnotationPropertyOf, |reader| {
            reader.push_qualifiers(&clause.qualifiers)?;
            reader.builder.iri(&subject.iri, "");
            reader.push_tag(clause.tag);
            Ok(())
        })?;
        if value.at_string() {
            self.assert_text(&subject, described_by, &value.string()?)?;
        }
        let scope = value.optional_word().filter(|word| tags::is_scope(word));
        scope.map_or(Ok(()), |scope| {
            self.build(Keyword::AnnotationAssertion, |reader| {
                reader.push_pair("scope", &subject);
                reader.push_tag(&scope);
                Ok(())
            })
        })
    }
}
