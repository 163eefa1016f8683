//! Telling classes from data ranges, which share their vocabulary.

use foldhash::HashMap;
use minerva_rdf::vocab::{owl, rdf, rdfs};
use minerva_rdf::{Table, TermId, TermKind};

use super::reserved;
use super::view::View;
use crate::{MAX_NESTING, Schema};

/// What a set holds, or what a property leads to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    Object,
    Data,
}

impl Sort {
    /// The sort of a single value.
    pub fn of_value(kind: TermKind) -> Self {
        if kind == TermKind::Literal {
            Self::Data
        } else {
            Self::Object
        }
    }
}

/// Finds the sorts of nodes, each once.
pub struct Sorts<'a> {
    view: &'a View<'a>,
    known: &'a Schema,
    found: HashMap<TermId, Option<Sort>>,
}

impl<'a> Sorts<'a> {
    pub fn new(view: &'a View<'a>, known: &'a Schema) -> Self {
        Self {
            view,
            known,
            found: HashMap::default(),
        }
    }

    /// Whether the node is a class or a data range, if anything says so.
    pub fn of(&mut self, node: TermId) -> Option<Sort> {
        self.at_depth(node, 0)
    }

    fn at_depth(&mut self, node: TermId, depth: usize) -> Option<Sort> {
        let named = self.view.kind(node) == TermKind::Iri;
        if named && let Some(sort) = self.declared(node) {
            return Some(sort);
        }
        if depth > MAX_NESTING || node == rdfs::RESOURCE {
            return None;
        }
        if let Some(sort) = self.found.get(&node) {
            return *sort;
        }
        // A cycle finds this entry and ends.
        self.found.insert(node, None);
        // People type a blank enumeration of literals `owl:Class`, so its parts count for more.
        let sort = self
            .structural(node, depth + 1)
            .or_else(|| self.declared(node))
            .or_else(|| {
                let used = named && !self.view.graph.rows(Table::Class(node)).is_empty();
                (used || self.view.has(node, rdfs::SUB_CLASS_OF)).then_some(Sort::Object)
            });
        self.found.insert(node, sort);
        sort
    }

    fn declared(&self, node: TermId) -> Option<Sort> {
        let is_a = |class| self.view.is_a(node, class);
        if node == rdfs::RESOURCE {
            None
        } else if reserved::is_datatype(node, self.view.dictionary) {
            Some(Sort::Data)
        } else if is_a(owl::CLASS) || matches!(node, owl::THING | owl::NOTHING) {
            Some(Sort::Object)
        } else if is_a(rdfs::DATATYPE)
            || is_a(owl::DATA_RANGE)
            || self.known.datatypes.binary_search(&node).is_ok()
        {
            Some(Sort::Data)
        } else if is_a(rdfs::CLASS)
            || reserved::is_metaclass(node)
            || self.known.classes.binary_search(&node).is_ok()
        {
            Some(Sort::Object)
        } else {
            None
        }
    }

    fn structural(&mut self, node: TermId, depth: usize) -> Option<Sort> {
        let view = self.view;
        if view.has(node, owl::ON_PROPERTY) {
            return Some(Sort::Object);
        }
        if view.has(node, owl::ON_DATATYPE) || view.has(node, owl::DATATYPE_COMPLEMENT_OF) {
            return Some(Sort::Data);
        }
        let first = |list| view.objects(list, rdf::FIRST).next();
        if let Some(member) = view.objects(node, owl::ONE_OF).find_map(first) {
            return Some(Sort::of_value(view.kind(member)));
        }
        let lists = view
            .objects(node, owl::INTERSECTION_OF)
            .chain(view.objects(node, owl::UNION_OF));
        lists
            .filter_map(first)
            .chain(view.objects(node, owl::COMPLEMENT_OF))
            .chain(view.objects(node, owl::EQUIVALENT_CLASS))
            .find_map(|part| self.at_depth(part, depth))
    }
}
