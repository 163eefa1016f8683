//! Accounting for the schema triples that no axiom has used.

use foldhash::HashSet;
use minerva_rdf::vocab::{owl, rdf, rdfs};
use minerva_rdf::{Table, TermId, TermKind, Triple};

use super::reserved::{AXIOM_PREDICATES, CONSTRUCTORS, FILLERS};
use super::sorts::Sort;
use super::{Mapper, Step, Stop, Visit};
use crate::{Malformed, MappingError, NoteKind};

impl Mapper<'_> {
    pub(super) fn leftovers(&mut self) -> Result<(), MappingError> {
        self.reified_axioms()?;
        self.pass_over_abandoned();
        self.unused_expressions()?;
        self.stray_triples()
    }

    /// Reads the axioms that an `owl:Axiom` annotates and the graph does not hold.
    ///
    /// Many writers give the annotation its own copy of each expression. That copy's axiom is
    /// already there, and is dropped.
    fn reified_axioms(&mut self) -> Result<(), MappingError> {
        let view = self.view;
        let absent = view
            .links(owl::ANNOTATED_PROPERTY)
            .filter(|triple| AXIOM_PREDICATES.contains(&triple.object))
            .filter_map(
                |Triple {
                     subject: node,
                     object: predicate,
                     ..
                 }| {
                    let subject = view.objects(node, owl::ANNOTATED_SOURCE).next()?;
                    let object = view.objects(node, owl::ANNOTATED_TARGET).next()?;
                    Some(Triple {
                        subject,
                        predicate,
                        object,
                    })
                    .filter(|triple| !view.graph.contains(*triple, view.dictionary))
                },
            );
        let stated = self.axioms.len();
        self.each(absent, Self::axiom)?;
        let mut reified = self.axioms.split_off(stated);
        if !reified.is_empty() {
            let mut seen: HashSet<_> = self.axioms.iter().map(|axiom| &axiom.component).collect();
            let new: Vec<bool> = reified
                .iter()
                .map(|axiom| seen.insert(&axiom.component))
                .collect();
            let mut new = new.into_iter();
            reified.retain(|_| new.next() == Some(true));
        }
        for axiom in reified {
            self.notes.add(NoteKind::ReifiedOnly, axiom.triple);
            self.axioms.push(axiom);
        }
        Ok(())
    }

    /// Marks all parts of the malformed axioms as visited, so that one defect gives one note.
    fn pass_over_abandoned(&mut self) {
        let (view, mut seen) = (self.view, HashSet::default());
        let links = [owl::ON_CLASS, owl::ON_DATA_RANGE, rdf::FIRST, rdf::REST];
        while let Some(node) = self.abandoned.pop() {
            if view.kind(node) == TermKind::Blank && seen.insert(node) {
                self.visits.insert(node, Visit::Done);
                let predicates = CONSTRUCTORS.into_iter().chain(FILLERS).chain(links);
                let parts = predicates.flat_map(|predicate| view.objects(node, predicate));
                self.abandoned.extend(parts);
            }
        }
    }

    /// Checks the blank expressions that are part of no axiom. They mean nothing.
    fn unused_expressions(&mut self) -> Result<(), MappingError> {
        let view = self.view;
        self.checking = true;
        let constructors = CONSTRUCTORS
            .into_iter()
            .flat_map(|predicate| view.triples(predicate));
        let blank = constructors
            .chain(view.members(owl::RESTRICTION))
            .chain(view.triples(owl::INVERSE_OF));
        let blank = blank.filter(|triple| view.kind(triple.subject) == TermKind::Blank);
        let unused: Vec<Triple> = blank
            .filter(|triple| !self.visits.contains_key(&triple.subject))
            .collect();
        // The domain or range of an annotation property is no logical axiom, but it is an axiom.
        let bounds = view.links(rdfs::DOMAIN).chain(view.links(rdfs::RANGE));
        let bounds: Vec<Triple> = bounds
            .filter(|triple| view.kind(triple.object) == TermKind::Blank)
            .collect();
        self.each(bounds, |mapper, triple| mapper.check(triple.object))?;
        self.each(unused, |mapper, triple| {
            if mapper.visits.contains_key(&triple.subject) {
                return Ok(());
            }
            mapper.check(triple.subject)?;
            Err(Stop::Skip(NoteKind::UnusedExpression))
        })?;
        self.checking = false;
        Ok(())
    }

    /// Stops at a blank expression only if it is malformed.
    fn check(&mut self, node: TermId) -> Step {
        let outcome = if self.view.has(node, owl::INVERSE_OF) {
            self.role(node).map(drop)
        } else if self.sorts.of(node) == Some(Sort::Data) {
            self.range(node).map(drop)
        } else {
            self.class(node).map(drop)
        };
        match outcome {
            Err(Stop::Skip(_)) => Ok(()),
            checked => checked,
        }
    }

    /// Notes the parts of constructs whose main triple is missing, and literals in place of terms.
    fn stray_triples(&mut self) -> Result<(), MappingError> {
        let view = self.view;
        let has_property =
            |node| view.has(node, owl::ON_PROPERTY) || view.has(node, owl::ON_PROPERTIES);
        let named = view
            .members(owl::RESTRICTION)
            .filter(|t| view.kind(t.subject) == TermKind::Iri);
        self.each(named.filter(|t| !has_property(t.subject)), |_, _| {
            Err(Malformed::NoProperty.into())
        })?;

        // OBO tools annotate axioms with cardinalities.
        let fillers = FILLERS
            .into_iter()
            .chain([owl::ON_CLASS, owl::ON_DATA_RANGE]);
        let fillers = fillers.flat_map(|predicate| view.triples(predicate));
        let fillers =
            fillers.filter(|t| !has_property(t.subject) && !view.is_a(t.subject, owl::AXIOM));
        let facets = view
            .triples(owl::WITH_RESTRICTIONS)
            .filter(|t| !view.has(t.subject, owl::ON_DATATYPE));
        for triple in fillers.chain(facets) {
            let named = view.kind(triple.subject) == TermKind::Iri;
            // One that an axiom holds has its note already.
            if self.visits.contains_key(&triple.subject)
                && !CONSTRUCTORS
                    .iter()
                    .any(|constructor| view.has(triple.subject, *constructor))
            {
                continue;
            }
            self.notes.add(
                if named {
                    NoteKind::Unsupported
                } else {
                    NoteKind::UnusedExpression
                },
                triple,
            );
        }

        let groups = [
            owl::ALL_DIFFERENT,
            owl::ALL_DISJOINT_CLASSES,
            owl::ALL_DISJOINT_PROPERTIES,
        ];
        for triple in groups.into_iter().flat_map(|class| view.members(class)) {
            if !view.has(triple.subject, owl::MEMBERS)
                && !view.has(triple.subject, owl::DISTINCT_MEMBERS)
            {
                self.notes.add(NoteKind::UnusedExpression, triple);
            }
        }
        let sourceless = view.triples(owl::ASSERTION_PROPERTY).filter(|triple| {
            !view.has(triple.subject, owl::SOURCE_INDIVIDUAL)
                && !view.is_a(triple.subject, owl::NEGATIVE_PROPERTY_ASSERTION)
        });
        self.each(sourceless, |_, _| {
            Err(Malformed::Missing("sourceIndividual").into())
        })?;
        for table in [rdf::TYPE, owl::SAME_AS, owl::DIFFERENT_FROM].map(Table::Value) {
            if let rows @ [first, ..] = view.graph.rows(table) {
                self.notes
                    .add_many(NoteKind::WrongSort, rows.len(), table.triple(*first));
            }
        }
        Ok(())
    }
}
