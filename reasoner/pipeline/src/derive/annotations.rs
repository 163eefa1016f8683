//! Annotations have no logical meaning. But as in OWL 2 RL they follow their hierarchy, so that
//! `skos:prefLabel` gives `rdfs:label`, and they hold under every alias. The engine does both.

use foldhash::HashMap;
use horned_owl::model::Component;
use minerva_logic::normal::Sort;
use minerva_rdf::{Table, TermId};

use super::lowering::Lowering;
use crate::horn::Symbol;
use crate::problem::Problem;

/// Adds the wanted tables of annotations, and the rules between them.
pub(super) fn lower(problem: &Problem, lowering: &mut Lowering) {
    for (table, _) in problem.facts.tables() {
        if let Table::Link(property) | Table::Value(property) = table
            && problem.scope.covers(table)
            && problem.source.schema.is_annotation_property(property)
        {
            lowering.predicate(Symbol::Annotation(table));
        }
    }
    for (sub, sup) in annotation_inclusions(problem) {
        for sort in [Sort::Object, Sort::Data] {
            if problem.scope.covers(sort.table(sup)) {
                lowering.copy(
                    Symbol::Stated(sort.table(sub)),
                    Symbol::Annotation(sort.table(sup)),
                );
            }
        }
    }
}

/// Each annotation property with each other one above it, ascending.
pub(crate) fn annotation_inclusions(problem: &Problem) -> Vec<(TermId, TermId)> {
    let dictionary = problem.literals.dictionary;
    let mut parents: HashMap<TermId, Vec<TermId>> = HashMap::default();
    for axiom in &problem.ontology.axioms {
        if let Component::SubAnnotationPropertyOf(axiom) = &axiom.component
            && let (Some(sub), Some(sup)) = (
                dictionary.find_iri(&axiom.sub.0),
                dictionary.find_iri(&axiom.sup.0),
            )
        {
            parents.entry(sub).or_default().push(sup);
        }
    }
    let mut inclusions = Vec::new();
    for &sub in parents.keys() {
        let mut above = vec![sub];
        let mut next = 0;
        while let Some(property) = above.get(next) {
            next += 1;
            for parent in parents.get(property).into_iter().flatten() {
                above.extend((!above.contains(parent)).then_some(*parent));
            }
        }
        inclusions.extend(above[1..].iter().map(|sup| (sub, *sup)));
    }
    inclusions.sort_unstable();
    inclusions
}
