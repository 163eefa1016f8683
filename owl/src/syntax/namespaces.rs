//! The prefixes and the base of one document.

use std::borrow::Cow;

use foldhash::HashMap;
use minerva_rdf::{Prefixes, iri};

use super::builder::Built;
use super::scanner::excerpt;

/// Turns what a document writes into absolute IRIs. It starts with OWL's standard prefixes.
pub struct Namespaces {
    prefixes: HashMap<String, String>,
    pub base: Option<String>,
}

impl Namespaces {
    pub fn new(base: Option<&str>) -> Self {
        Self::with(&Prefixes::default(), base)
    }

    pub fn with(prefixes: &Prefixes, base: Option<&str>) -> Self {
        let prefixes = prefixes
            .iter()
            .map(|(prefix, namespace)| (prefix.into(), namespace.into()));
        Self {
            prefixes: prefixes.collect(),
            base: base.map(str::to_owned),
        }
    }

    pub fn insert(&mut self, prefix: &str, namespace: &str) {
        self.prefixes
            .insert(prefix.to_owned(), namespace.to_owned());
    }

    pub fn get(&self, prefix: &str) -> Option<&str> {
        self.prefixes.get(prefix).map(String::as_str)
    }

    pub fn resolve<'r>(&self, reference: &'r str) -> Built<Cow<'r, str>> {
        match &self.base {
            _ if iri::is_absolute(reference) => Ok(Cow::Borrowed(reference)),
            Some(base) => Ok(Cow::Owned(iri::resolve(base, reference))),
            None => Err(format!(
                "the IRI <{}> is relative, and there is no base",
                excerpt(reference)
            )),
        }
    }

    /// The namespace and the local part of a prefixed name. A bare name has the empty prefix.
    pub fn split<'n>(&self, name: &'n str) -> Built<(&str, Cow<'n, str>)> {
        let (prefix, local) = name.split_once(':').unwrap_or(("", name));
        let namespace = self
            .get(prefix)
            .ok_or_else(|| format!("the prefix `{}:` is not declared", excerpt(prefix)))?;
        Ok((
            namespace,
            if local.contains('\\') {
                local.replace('\\', "").into()
            } else {
                local.into()
            },
        ))
    }

    pub fn expand(&self, name: &str) -> Built<String> {
        self.split(name)
            .map(|(namespace, local)| [namespace, &local].concat())
    }
}
