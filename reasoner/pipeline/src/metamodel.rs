//! Sub-properties of `rdf:type`, `rdfs:subClassOf` and `rdfs:subPropertyOf`, as OWL 2 RL reads them.
//!
//! ```text
//! p rdfs:subPropertyOf rdf:type    s p o is entailed
//! ──────────────────────────────────────────────────
//!                  s rdf:type o
//! ```
//!
//! The conclusion may be an axiom, which no stage of reasoning can add. So such triples are *lifted*
//! before it starts: the graph is mapped again with them, until reasoning gives no more.

use foldhash::HashMap;
use horned_owl::model::{AnonymousIndividual, Build, ClassAssertion, Individual};
use minerva_owl::{Axiom, RAISABLE};
use minerva_rdf::vocab::{self, rdf, rdfs};
use minerva_rdf::{Graph, Table, TermId, Triple, object_of, subject_of};

use crate::error::Error;
use crate::materialize::Aliases;
use crate::options::{Focus, Options};
use crate::report::DoubtKind;
use crate::source::{Lifting, Source};

/// Each lifted triple, with the one that it comes from.
type Lifted = HashMap<Triple, Triple>;

impl Source {
    /// Lifts the triples of such sub-properties, whether they are stated or entailed.
    pub(crate) fn lift(&mut self) -> Result<(), Error> {
        let (mut lifted, mut entailed) = (Lifted::default(), None);
        while self.lifting != Lifting::Needless {
            let has_grown = self.lift_from(entailed.as_ref(), &mut lifted);
            if has_grown {
                self.map_with(&lifted)?;
            } else if entailed.is_some() {
                break;
            }
            let dictionary = &self.dataset.dictionary;
            let iris = self
                .raised(&lifted)
                .filter_map(|(property, _)| dictionary.iri(property));
            let focus = Some(Focus::new(
                Some(Vec::new()),
                iris.map(str::to_owned).collect(),
            ));
            self.lifting = Lifting::Done;
            let options = Options {
                focus,
                ..Options::default()
            };
            // A lifted triple is never taken back, so none may rest on a negation.
            let stratified = std::mem::take(&mut self.stratified);
            let materialized = self.materialize(&options, Aliases::Expanded);
            self.stratified = stratified;
            match materialized {
                Ok(graph) => {
                    let mut doubts = graph.report.completeness.doubts().iter();
                    if doubts.any(|doubt| doubt.kind != DoubtKind::Input) {
                        self.lifting = Lifting::Unfinished;
                    }
                    entailed = Some(graph.inferred);
                }
                // Whatever is asked next meets the same fault, and reports it.
                Err(_) => {
                    self.lifting = Lifting::Unfinished;
                    break;
                }
            }
        }
        Ok(())
    }

    /// Each property that lies directly below one of the three, with that one.
    fn raised<'s>(&'s self, lifted: &'s Lifted) -> impl Iterator<Item = (TermId, TermId)> + 's {
        let stated = self
            .dataset
            .graph
            .rows(Table::Link(rdfs::SUB_PROPERTY_OF))
            .iter();
        let lifted = lifted
            .keys()
            .filter(|triple| triple.predicate == rdfs::SUB_PROPERTY_OF);
        (stated.map(|row| (subject_of(*row), object_of(*row))))
            .chain(lifted.map(|triple| (triple.subject, triple.object)))
            .filter(|(sub, sup)| RAISABLE.contains(sup) && !vocab::is_reserved(*sub))
    }

    /// Returns whether some triple is new.
    fn lift_from(&self, entailed: Option<&Graph>, lifted: &mut Lifted) -> bool {
        let (graph, before) = (&self.dataset.graph, lifted.len());
        let mut raised = Vec::from_iter(self.raised(lifted));
        raised.sort_unstable();
        for graph_of_facts in [graph].into_iter().chain(entailed) {
            for &(property, predicate) in &raised {
                let table = Table::Link(property);
                for fact in graph_of_facts
                    .rows(table)
                    .iter()
                    .map(|row| table.triple(*row))
                {
                    let triple = Triple { predicate, ..fact };
                    if !graph.contains(triple, &self.dataset.dictionary) {
                        lifted.entry(triple).or_insert(fact);
                    }
                }
            }
        }
        lifted.len() > before
    }

    /// Takes the axioms of the graph with the lifted triples. The graph itself stays as it was
    /// stated, so the lifted types become assertions among the axioms.
    fn map_with(&mut self, lifted: &Lifted) -> Result<(), Error> {
        let dictionary = &self.dataset.dictionary;
        let (mut graph, added) = (
            self.dataset.graph.clone(),
            Graph::from_triples(lifted.keys().copied(), dictionary),
        );
        added
            .tables()
            .for_each(|(table, rows)| graph.extend(table, rows.to_vec()));
        let mut schema =
            minerva_owl::map(&graph, dictionary).map_err(|error| self.malformed(error))?;
        let build = Build::new();
        for triple in added
            .triples()
            .filter(|triple| triple.predicate == rdf::TYPE)
        {
            let is_class = matches!(triple.object, vocab::owl::THING | vocab::owl::NOTHING)
                || schema.classes.binary_search(&triple.object).is_ok();
            if let Some(class) = dictionary.iri(triple.object).filter(|_| is_class) {
                let i: Individual<_> = match dictionary.iri(triple.subject) {
                    Some(iri) => build.named_individual(iri).into(),
                    None => AnonymousIndividual(dictionary.text(triple.subject).into()).into(),
                };
                let component = ClassAssertion {
                    ce: build.class(class).into(),
                    i,
                }
                .into();
                schema.axioms.push(Axiom { component, triple });
            }
        }
        for axiom in &mut schema.axioms {
            axiom.triple = lifted.get(&axiom.triple).copied().unwrap_or(axiom.triple);
        }
        self.replace_schema(schema);
        Ok(())
    }
}
