//! An ontology of classes with superclasses, and properties with a domain and a range.

use std::collections::BTreeSet;
use std::fmt::Write;

use crate::output::XSD;

/// A position in [`Vocabulary::classes`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct ClassId(pub u32);

/// A position in [`Vocabulary::attributes`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct AttributeId(pub u32);

/// A position in [`Vocabulary::relations`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct RelationId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Datatype {
    String,
    Integer,
}

impl Datatype {
    /// Its value with this number, in N-Triples.
    pub fn literal(self, number: u32) -> String {
        match self {
            Self::String => format!("\"value {number}\""),
            Self::Integer => format!("\"{number}\"^^<{XSD}integer>"),
        }
    }
}

pub(super) struct Class {
    pub iri: String,
    pub superclasses: Vec<ClassId>,
}

/// A data property.
pub(super) struct Attribute {
    pub iri: String,
    pub domain: ClassId,
    pub range: Datatype,
}

/// An object property.
pub(super) struct Relation {
    pub iri: String,
    pub domain: ClassId,
    pub range: ClassId,
}

pub(super) struct Vocabulary {
    /// Prefixes and their namespaces. Entities are added by names with these prefixes.
    prefixes: Vec<(&'static str, &'static str)>,
    pub classes: Vec<Class>,
    pub attributes: Vec<Attribute>,
    pub relations: Vec<Relation>,
}

impl Vocabulary {
    pub fn new(prefixes: &[(&'static str, &'static str)]) -> Self {
        Self {
            prefixes: prefixes.to_vec(),
            classes: Vec::new(),
            attributes: Vec::new(),
            relations: Vec::new(),
        }
    }

    pub fn add_class(&mut self, name: &str, superclasses: &[ClassId]) -> ClassId {
        self.classes.push(Class {
            iri: self.expand(name),
            superclasses: superclasses.to_vec(),
        });
        ClassId(self.classes.len() as u32 - 1)
    }

    pub fn add_attribute(&mut self, name: &str, domain: ClassId, range: Datatype) -> AttributeId {
        self.attributes.push(Attribute {
            iri: self.expand(name),
            domain,
            range,
        });
        AttributeId(self.attributes.len() as u32 - 1)
    }

    pub fn add_relation(&mut self, name: &str, domain: ClassId, range: ClassId) -> RelationId {
        self.relations.push(Relation {
            iri: self.expand(name),
            domain,
            range,
        });
        RelationId(self.relations.len() as u32 - 1)
    }

    pub fn class(&self, id: ClassId) -> &Class {
        &self.classes[id.0 as usize]
    }

    pub fn attribute(&self, id: AttributeId) -> &Attribute {
        &self.attributes[id.0 as usize]
    }

    pub fn relation(&self, id: RelationId) -> &Relation {
        &self.relations[id.0 as usize]
    }

    /// These classes and all above them.
    pub fn with_superclasses(&self, mut pending: Vec<ClassId>) -> BTreeSet<ClassId> {
        let mut found = BTreeSet::new();
        while let Some(class) = pending.pop() {
            if found.insert(class) {
                pending.extend(&self.class(class).superclasses);
            }
        }
        found
    }

    fn expand(&self, name: &str) -> String {
        let expand = |(prefix, namespace): &(&str, &str)| {
            Some(format!(
                "{namespace}{}",
                name.strip_prefix(prefix)?.strip_prefix(':')?
            ))
        };
        self.prefixes
            .iter()
            .find_map(expand)
            .expect("the patterns declare their prefixes")
    }

    /// The prefixed name of one of its IRIs.
    pub fn compact(&self, iri: &str) -> String {
        let compact = |(prefix, namespace): &(&str, &str)| {
            Some(format!("{prefix}:{}", iri.strip_prefix(namespace)?))
        };
        self.prefixes
            .iter()
            .find_map(compact)
            .unwrap_or_else(|| format!("<{iri}>"))
    }

    pub fn prefixes(&self) -> &[(&'static str, &'static str)] {
        &self.prefixes
    }

    pub fn turtle(&self) -> String {
        let standard = [
            ("owl", "http://www.w3.org/2002/07/owl#"),
            ("rdfs", "http://www.w3.org/2000/01/rdf-schema#"),
            ("xsd", XSD),
        ];
        let name = |class| self.compact(&self.class(class).iri);
        let mut text = String::new();
        for (prefix, namespace) in self.prefixes.iter().chain(&standard) {
            let _ = writeln!(text, "@prefix {prefix}: <{namespace}> .");
        }
        text.push('\n');
        for Class { iri, superclasses } in &self.classes {
            let _ = write!(text, "{} a owl:Class", self.compact(iri));
            for &superclass in superclasses {
                let _ = write!(text, " ; rdfs:subClassOf {}", name(superclass));
            }
            text.push_str(" .\n");
        }
        let mut property = |iri: &str, kind: &str, domain, range: &str| {
            let (iri, domain) = (self.compact(iri), name(domain));
            let _ = writeln!(
                text,
                "{iri} a owl:{kind} ; rdfs:domain {domain} ; rdfs:range {range} ."
            );
        };
        for Attribute { iri, domain, range } in &self.attributes {
            let range = match range {
                Datatype::String => "xsd:string",
                Datatype::Integer => "xsd:integer",
            };
            property(iri, "DatatypeProperty", *domain, range);
        }
        for Relation { iri, domain, range } in &self.relations {
            property(iri, "ObjectProperty", *domain, &name(*range));
        }
        text
    }
}
