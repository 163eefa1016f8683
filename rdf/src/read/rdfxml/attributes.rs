//! What the attributes of one element say.

use std::borrow::Cow;

use super::scope::Scope;
use crate::names::is_ncname;
use crate::read::sink::push_labelled;
use crate::read::{Sink, language};
use crate::term::{XSD_STRING, push_literal};
use crate::vocab::rdf;
use crate::window::quote;
use crate::xml::{Attribute, Reader, XML_NAMESPACE};
use crate::{SyntaxError, iri, limits};

#[derive(Clone, Copy)]
pub(super) enum ParseType {
    Resource,
    Collection,
    Literal,
    Triple,
}

/// The namespace of `its:dir`.
pub(crate) const ITS: &str = "http://www.w3.org/2005/11/its";

/// Whether a name in RDF's namespace belongs to the syntax, now or once, and so names nothing.
pub(crate) fn is_syntax_name(local: &str) -> bool {
    matches!(
        local,
        "RDF" | "ID" | "about" | "parseType" | "resource" | "nodeID" | "datatype"
    ) || matches!(local, "aboutEach" | "aboutEachPrefix" | "bagID")
}

/// Each term is in canonical form, and is empty if its attribute is absent.
#[derive(Default)]
pub(super) struct Attributes {
    pub about: String,
    pub id: String,
    pub node_id: String,
    pub resource: String,
    pub datatype: String,
    /// `rdf:annotation` or `rdf:annotationNodeID`
    pub reifier: String,
    pub parse_type: Option<ParseType>,
    /// The predicate and object of each property attribute.
    properties: Vec<(String, String)>,
    name_bytes: usize,
    doubts: Vec<String>,
}

impl Attributes {
    /// Takes in the element that has just started, at this depth.
    pub fn read(
        &mut self,
        xml: &mut Reader,
        scope: &mut Scope,
        depth: usize,
        sink: &mut Sink,
    ) -> Result<(), SyntaxError> {
        self.clear();
        let inherited = |attribute: &Attribute| {
            let name = (attribute.name.namespace(), attribute.name.local());
            matches!(name, (XML_NAMESPACE, _) | (rdf::NAMESPACE, "version"))
        };
        let outcome = (xml.attributes().filter(inherited))
            .try_for_each(|attribute| self.inherited(attribute, scope, depth, sink.settings.strict))
            .and_then(|()| {
                (xml.attributes()
                    .filter(|attribute| attribute.name.namespace() == ITS))
                .try_for_each(|attribute| set_direction(attribute, scope, depth))
            })
            .and_then(|()| {
                (xml.attributes().filter(|attribute| !inherited(attribute)))
                    .try_for_each(|attribute| self.own(attribute, scope, sink.settings.scope))
            });
        for doubt in self.doubts.drain(..) {
            sink.warn(Some(xml.line()), doubt);
        }
        outcome.map_err(|message| xml.error(message))
    }

    #[inline]
    pub fn clear(&mut self) {
        self.about.clear();
        self.id.clear();
        self.node_id.clear();
        self.resource.clear();
        self.datatype.clear();
        self.reifier.clear();
        self.parse_type = None;
        self.properties.clear();
        self.name_bytes = 0;
    }

    pub fn has_properties(&self) -> bool {
        !self.properties.is_empty()
    }

    #[inline]
    pub fn emit_properties(&self, subject: &str, sink: &mut Sink) {
        for (predicate, object) in &self.properties {
            sink.triple(subject, predicate, object);
        }
    }

    fn inherited(
        &mut self,
        given: Attribute,
        scope: &mut Scope,
        depth: usize,
        strict: bool,
    ) -> Result<(), String> {
        match given.name.local() {
            "base" => scope.set_base(depth, given.value.trim_ascii()),
            "lang" => {
                let (language, doubt) = language::repair(given.value, strict)?;
                self.doubts.extend(doubt);
                scope.set_tagging(depth, |tagging| tagging.language = language.into_owned());
            }
            "version" if given.name.namespace() == rdf::NAMESPACE => {
                scope.set_tagging(depth, |tagging| tagging.is_versioned = given.value != "1.1");
            }
            _ => {}
        }
        Ok(())
    }

    fn own(&mut self, given: Attribute, scope: &Scope, blank_scope: u64) -> Result<(), String> {
        let Attribute { name, value } = given;
        let unqualified = name.namespace().is_empty();
        // The first RDF/XML wrote these without a prefix.
        let built_in = name.namespace() == rdf::NAMESPACE
            || (unqualified
                && matches!(
                    name.local(),
                    "about" | "ID" | "resource" | "parseType" | "type"
                ));
        let doubts = &mut self.doubts;
        match if built_in { name.local() } else { "" } {
            "about" => set_reference(&mut self.about, value, scope, doubts),
            "resource" => set_reference(&mut self.resource, value, scope, doubts),
            "datatype" => set_reference(&mut self.datatype, value, scope, doubts),
            "ID" => {
                if !is_ncname(value) {
                    doubts.push(format!(
                        "accepted the `rdf:ID` {}, which is not an XML name",
                        quote(value)
                    ));
                }
                set_reference(&mut self.id, &format!("#{value}"), scope, doubts);
            }
            "nodeID" if is_ncname(&format!("_{value}")) && !value.is_empty() => {
                if !is_ncname(value) {
                    doubts.push(format!(
                        "accepted the `rdf:nodeID` {}, which is not an XML name",
                        quote(value)
                    ));
                }
                push_labelled(&mut self.node_id, blank_scope, value);
            }
            "nodeID" => {
                return Err(format!(
                    "the `rdf:nodeID` {} is not an XML name",
                    quote(value)
                ));
            }
            "annotation" | "annotationNodeID" if !self.reifier.is_empty() => {
                return Err("a property can have only one annotation".to_owned());
            }
            "annotation" => set_reference(&mut self.reifier, value, scope, doubts),
            "annotationNodeID" if is_ncname(value) => {
                push_labelled(&mut self.reifier, blank_scope, value)
            }
            "annotationNodeID" => {
                return Err(format!(
                    "the `rdf:annotationNodeID` {} is not an XML name",
                    quote(value)
                ));
            }
            "parseType" if value == "Triple" && scope.is_versioned() => {
                self.parse_type = Some(ParseType::Triple)
            }
            _ if name.namespace() == ITS
                && scope.is_versioned()
                && matches!(name.local(), "dir" | "version") => {}
            "parseType" => self.parse_type = Some(parse_type(value, doubts)),
            "type" => {
                let mut class = String::new();
                set_reference(&mut class, value, scope, doubts);
                self.properties
                    .push((crate::vocab::text_of(rdf::TYPE).to_owned(), class));
            }
            local if is_syntax_name(local) || matches!(local, "li" | "Description") => {
                return Err(format!(
                    "{} cannot be an attribute",
                    quote(name.qualified())
                ));
            }
            _ if name
                .qualified()
                .get(..3)
                .is_some_and(|start| start.eq_ignore_ascii_case("xml")) => {}
            _ if unqualified => {
                let name = quote(name.qualified());
                doubts.push(format!(
                    "passed over the attribute {name}, which has no namespace"
                ));
            }
            _ => {
                let (mut predicate, mut object) = (String::new(), String::new());
                scope.push_name(&mut predicate, name);
                push_literal(&mut object, value, XSD_STRING, scope.language());
                // A long namespace makes a short tag large.
                self.name_bytes += predicate.len();
                if self.name_bytes > limits::TERM_BYTES {
                    return Err(limits::term_too_long());
                }
                self.properties.push((predicate, object));
            }
        }
        Ok(())
    }
}

fn set_direction(given: Attribute, scope: &mut Scope, depth: usize) -> Result<(), String> {
    match (given.name.local(), given.value) {
        ("dir", direction @ ("ltr" | "rtl" | "")) => scope.set_tagging(depth, |tagging| {
            direction.clone_into(&mut tagging.direction)
        }),
        ("dir", other) if scope.is_versioned() => {
            return Err(format!(
                "the `its:dir` {} is neither `ltr` nor `rtl`",
                quote(other)
            ));
        }
        _ => {}
    }
    Ok(())
}

#[inline]
fn set_reference(out: &mut String, value: &str, scope: &Scope, doubts: &mut Vec<String>) {
    let reference = iri::escape(value.trim_ascii());
    if matches!(reference, Cow::Owned(_)) || reference.len() != value.len() {
        doubts.push(format!(
            "read the IRI {} as {}",
            quote(value),
            quote(&reference)
        ));
    }
    out.clear();
    scope.push_reference(out, &reference);
}

fn parse_type(value: &str, doubts: &mut Vec<String>) -> ParseType {
    match value {
        "Resource" => ParseType::Resource,
        "Collection" | "daml:collection" => ParseType::Collection,
        "Literal" => ParseType::Literal,
        "Triple" => {
            doubts.push(
                "read `rdf:parseType=\"Triple\"` as text, since there is no `rdf:version=\"1.2\"`"
                    .to_owned(),
            );
            ParseType::Literal
        }
        _ => {
            let value = quote(value);
            doubts.push(format!(
                "read the content of the unknown `rdf:parseType` {value} as text"
            ));
            ParseType::Literal
        }
    }
}
