//! Short names for namespaces.

use std::borrow::Cow;
use std::collections::BTreeMap;

use crate::names::{is_local_name, is_prefix};
use crate::vocab::{owl, rdf, rdfs, xsd};

/// Prefixes and their namespaces. The default knows `rdf`, `rdfs`, `owl` and `xsd`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Prefixes {
    namespaces: BTreeMap<String, String>,
}

impl Default for Prefixes {
    fn default() -> Self {
        let mut prefixes = Self {
            namespaces: BTreeMap::new(),
        };
        prefixes.insert("rdf", rdf::NAMESPACE);
        prefixes.insert("rdfs", rdfs::NAMESPACE);
        prefixes.insert("owl", owl::NAMESPACE);
        prefixes.insert("xsd", xsd::NAMESPACE);
        prefixes
    }
}

impl Prefixes {
    /// Binds a prefix, given without its colon, in place of any earlier binding.
    ///
    /// A prefix that Turtle could not write, as XML's `_a` or `a.`, is not kept.
    pub fn insert(&mut self, prefix: impl Into<String>, namespace: impl Into<String>) {
        let prefix = prefix.into();
        if is_prefix(&prefix) {
            self.namespaces.insert(prefix, namespace.into());
        }
    }

    /// The namespace of a prefix.
    pub fn get(&self, prefix: &str) -> Option<&str> {
        self.namespaces.get(prefix).map(String::as_str)
    }

    /// Every prefix with its namespace, in alphabetical order.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.namespaces
            .iter()
            .map(|(prefix, namespace)| (prefix.as_str(), namespace.as_str()))
    }

    /// The IRI as a prefixed name that is valid in Turtle and SPARQL, or else in angle brackets.
    pub fn compact<'a>(&self, iri: &'a str) -> Cow<'a, str> {
        Cow::Owned(match self.split(iri) {
            Some((prefix, local)) => format!("{prefix}:{local}"),
            None => format!("<{iri}>"),
        })
    }

    /// The prefix of the longest namespace that leaves a valid local name, and that name.
    pub fn split<'a>(&self, iri: &'a str) -> Option<(&str, &'a str)> {
        self.iter()
            .filter_map(|(prefix, namespace)| Some((prefix, iri.strip_prefix(namespace)?)))
            .filter(|(_, local)| is_local_name(local))
            .min_by_key(|(prefix, local)| (local.len(), prefix.is_empty(), prefix.len()))
    }

    /// The IRI that a prefixed name, or an IRI in angle brackets, stands for.
    pub fn expand(&self, name: &str) -> Option<String> {
        if let Some(iri) = name.strip_prefix('<') {
            return iri.strip_suffix('>').map(str::to_owned);
        }
        let (prefix, local) = name.split_once(':')?;
        Some(format!("{}{}", self.get(prefix)?, local.replace('\\', "")))
    }
}
