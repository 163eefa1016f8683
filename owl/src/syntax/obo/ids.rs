//! From OBO's identifiers to IRIs.

use std::fmt::Write;

use foldhash::{HashMap, HashSet};

use super::frames::Frame;
use crate::syntax::namespaces::Namespaces;

/// The namespace of the OBO Foundry's terms and ontologies.
pub const OBO: &str = "http://purl.obolibrary.org/obo/";

/// The namespace of the annotation properties that stand for OBO's tags.
pub const OBO_IN_OWL: &str = "http://www.geneontology.org/formats/oboInOwl#";

/// What a document says about its identifiers, wherever it says it.
pub struct Ids {
    /// The value of the `ontology` tag.
    pub ontology: Option<String>,
    pub namespaces: Namespaces,
    /// The prefixed identifier that a relation such as `part_of` is short for.
    shorthands: HashMap<String, String>,
    /// The identifiers of the relations that have a frame.
    relations: HashSet<String>,
    /// The IRIs of the relations that are annotation properties.
    metadata: HashSet<String>,
    /// The relations that hold between classes, not between their members.
    pub class_level: HashSet<String>,
}

/// Whether the identifier is an IRI already.
pub fn is_iri(id: &str) -> bool {
    id.contains("://") || id.starts_with("urn:") || id.starts_with("mailto:")
}

impl Ids {
    /// Reads the header and the relations. Faulty lines are left for the main pass to report.
    pub fn of(text: &str, header: &Frame<'_>, frames: &[Frame<'_>], base: Option<&str>) -> Self {
        let mut ids = Self {
            ontology: None,
            namespaces: Namespaces::new(base),
            shorthands: HashMap::default(),
            relations: HashSet::default(),
            metadata: HashSet::default(),
            class_level: HashSet::default(),
        };
        ids.namespaces.insert("oboInOwl", OBO_IN_OWL);
        for mut clause in header.clauses(text) {
            match (clause.tag, clause.value.word(), clause.value.word()) {
                ("ontology", Ok(name), _) => ids.ontology = Some(name.into_owned()),
                ("idspace", Ok(prefix), Ok(namespace)) if is_iri(&namespace) => {
                    ids.namespaces.insert(&prefix, &namespace)
                }
                _ => {}
            }
        }
        for frame in frames.iter().filter(|frame| frame.kind == "Typedef") {
            ids.relation(text, frame);
        }
        ids
    }

    fn relation(&mut self, text: &str, frame: &Frame<'_>) {
        let Some(id) = &frame.id else { return };
        let (mut expanded, mut is_metadata, mut is_class_level) = (None, false, false);
        for mut clause in frame.clauses(text) {
            match clause.tag {
                "xref" => {
                    // The last reference to BFO or RO counts, or else the first of all.
                    let xref = clause
                        .value
                        .optional_word()
                        .filter(|xref| xref.contains(':'));
                    let counts = |xref: &str| xref.starts_with("BFO:") || xref.starts_with("RO:");
                    expanded = xref
                        .filter(|xref| expanded.is_none() || counts(xref))
                        .or(expanded);
                }
                "is_metadata_tag" => is_metadata |= clause.value.is_true(),
                "is_class_level" => is_class_level |= clause.value.is_true(),
                _ => {}
            }
        }
        if let Some(xref) = expanded.filter(|_| !id.contains(':')) {
            self.shorthands.insert(id.clone(), xref.into_owned());
        }
        self.relations.insert(id.clone());
        self.metadata.extend(is_metadata.then(|| self.iri(id)));
        self.class_level.extend(is_class_level.then(|| id.clone()));
    }

    pub fn is_relation(&self, id: &str) -> bool {
        self.relations.contains(id)
    }

    /// Whether a relation is an annotation property, under any of its identifiers.
    pub fn is_metadata(&self, id: &str) -> bool {
        !self.metadata.is_empty() && self.metadata.contains(&self.iri(id))
    }

    /// Whether a relation's IRI comes from its `xref`.
    pub fn is_shorthand(&self, id: &str) -> bool {
        self.shorthands.contains_key(id)
    }

    pub fn iri(&self, id: &str) -> String {
        let id = self.shorthands.get(id).map_or(id, String::as_str);
        let (mut iri, local) = match id.split_once(':') {
            Some(_) if is_iri(id) && minerva_rdf::iri::is_absolute(id) => return id.to_owned(),
            Some((prefix, local)) => match self.namespaces.get(prefix) {
                Some(namespace) => return [namespace, local].concat(),
                None if local.contains('_') => ([OBO, prefix, "_#"].concat(), local),
                None => ([OBO, prefix, "_"].concat(), local),
            },
            None => match self.ontology.as_deref() {
                Some(ontology) if is_iri(ontology) => ([ontology, "#"].concat(), id),
                ontology => ([OBO, ontology.unwrap_or("TEMP"), "#"].concat(), id),
            },
        };
        for character in local.chars() {
            if character.is_ascii_punctuation() && !matches!(character, '-' | '_' | '.' | '*') {
                let _ = write!(iri, "%{:02X}", u32::from(character));
            } else {
                iri.push(character);
            }
        }
        iri
    }
}
