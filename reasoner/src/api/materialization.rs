//! The input together with what it entails.

use std::fmt;
use std::io::{self, Write};

use horned_owl::model::{Build, SubClassOf};
use minerva_owl::Axiom;
use minerva_rdf::{Format, Graph, Table, TermId, Triple, subject_of, vocab};
use oxrdf::{Literal, NamedOrBlankNode, Term};

use super::error::numbering;
use super::{Error, Focus, Inconsistency, InputError, KnowledgeBase, Options, Reasoning, Report};
use crate::Stage;
use crate::classify::Taxonomy;
use crate::graph::{Folded, Inferred, taxonomies};
use crate::pipeline::{Consistency, Scope, Selection, Task};
use crate::user_rules::HELPER_NAMESPACE;

/// Aliases and closed hierarchies are quadratic, and may take this many triples.
pub(super) const MAX_SPELT_OUT: u64 = 1_000_000_000;

/// The result of [`KnowledgeBase::materialize`].
pub struct Materialization<'a> {
    base: &'a KnowledgeBase,
    derived: Derived,
}

struct Derived {
    graph: Graph,
    folded: Folded,
    report: Report,
    inconsistency: Option<Inconsistency>,
    /// The literals whose ids follow those of the dictionary.
    literals: Vec<Literal>,
}

impl fmt::Debug for Materialization<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Materialization")
            .field("report", self.report())
            .finish_non_exhaustive()
    }
}

impl Materialization<'_> {
    /// Whether the graph is proved complete, with counts and times.
    pub fn report(&self) -> &Report {
        &self.derived.report
    }

    /// Every clash, if the input is inconsistent and [`Options::report_inconsistency`] is set.
    pub fn inconsistency(&self) -> Option<&Inconsistency> {
        self.derived.inconsistency.as_ref()
    }

    /// The triples of the input.
    pub fn asserted(&self) -> impl Iterator<Item = oxrdf::Triple> {
        self.triples(&self.base.dataset.graph)
    }

    /// The entailed triples that the input lacks.
    pub fn inferred(&self) -> impl Iterator<Item = oxrdf::Triple> {
        self.triples(&self.derived.graph)
    }

    fn triples(&self, graph: &Graph) -> impl Iterator<Item = oxrdf::Triple> {
        let term = |term: TermId| self.base.dataset.dictionary.term(term);
        graph.triples().filter_map(move |triple| {
            oxrdf::Triple::from_terms(
                term(triple.subject),
                term(triple.predicate),
                term(triple.object),
            )
            .ok()
        })
    }

    /// Writes the asserted and the inferred triples, each once.
    pub fn write(&self, out: &mut (dyn Write + Send), format: Format) -> io::Result<()> {
        self.write_graphs(
            out,
            &[&self.base.dataset.graph, &self.derived.graph],
            format,
        )
    }

    /// Writes the inferred triples only.
    pub fn write_inferred(&self, out: &mut (dyn Write + Send), format: Format) -> io::Result<()> {
        self.write_graphs(out, &[&self.derived.graph], format)
    }

    fn write_graphs(
        &self,
        out: &mut (dyn Write + Send),
        graphs: &[&Graph],
        format: Format,
    ) -> io::Result<()> {
        let dataset = &self.base.dataset;
        self.base.pool.install(|| {
            minerva_rdf::write(out, graphs, &dataset.dictionary, &dataset.prefixes, format)
        })
    }

    /// The knowledge base that it came from.
    pub fn knowledge_base(&self) -> &KnowledgeBase {
        self.base
    }

    pub(super) fn into_parts(self) -> (Graph, Report) {
        (self.derived.graph, self.derived.report)
    }

    /// The facts that hold under every alias, and the groups of aliases. It is not a stable API.
    #[doc(hidden)]
    pub fn folded(&self) -> (&Graph, &[Vec<TermId>]) {
        (&self.derived.folded.graph, &self.derived.folded.groups)
    }

    /// The inferred triples as dense ids, for the crates of minerva-rs. It is not a stable API.
    #[doc(hidden)]
    pub fn inferred_graph(&self) -> &Graph {
        &self.derived.graph
    }
}

/// The result of [`KnowledgeBase::instances`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Instances {
    /// The individuals of the input that are entailed to be in the class.
    pub individuals: Vec<NamedOrBlankNode>,
    /// Whether they are proved to be all.
    pub report: Report,
}

impl KnowledgeBase {
    /// Derives the types, property assertions and `owl:sameAs` links of the input's individuals,
    /// under every alias, and the closed hierarchies of named classes and properties.
    pub fn materialize(&mut self, options: &Options) -> Result<Materialization<'_>, Error> {
        self.materialize_with(options, false)
    }

    /// Like [`KnowledgeBase::materialize`], but leaves aliases to [`Materialization::folded`]. It is
    /// not a stable API.
    #[doc(hidden)]
    pub fn materialize_folded(&mut self, options: &Options) -> Result<Materialization<'_>, Error> {
        self.materialize_with(options, true)
    }

    fn materialize_with(
        &mut self,
        options: &Options,
        fold: bool,
    ) -> Result<Materialization<'_>, Error> {
        let scope = options
            .focus
            .as_ref()
            .map_or(Scope::ALL, |focus| self.scope(focus));
        let derived = self.with_task(options, &scope, |task| self.derive(task, options, fold))?;
        derived
            .literals
            .iter()
            .for_each(|literal| _ = self.dataset.dictionary.intern(literal.as_ref().into()));
        Ok(Materialization {
            base: self,
            derived,
        })
    }

    fn scope(&self, focus: &Focus) -> Scope {
        let select = |iris: &Vec<String>| {
            Selection::Only(
                iris.iter()
                    .filter_map(|iri| self.dataset.dictionary.find_iri(iri))
                    .collect(),
            )
        };
        let properties = select(&focus.properties);
        let of_hierarchies = [
            vocab::rdfs::SUB_CLASS_OF,
            vocab::rdfs::SUB_PROPERTY_OF,
            vocab::owl::EQUIVALENT_CLASS,
            vocab::owl::EQUIVALENT_PROPERTY,
        ];
        let hierarchy = of_hierarchies
            .into_iter()
            .any(|property| properties.contains(property));
        Scope {
            facts: true,
            classes: focus.classes.as_ref().map_or(Selection::All, select),
            properties,
            hierarchy,
        }
    }

    fn derive(&self, task: &Task, options: &Options, fold: bool) -> Result<Derived, Error> {
        if task.reasoning == Reasoning::None {
            let report = self.report(task, vec![super::Doubt::weak_mode(task.reasoning)]);
            return Ok(Derived {
                graph: Graph::default(),
                folded: Folded::default(),
                report,
                inconsistency: None,
                literals: Vec::new(),
            });
        }
        let base = task.prepare();
        let mut outcome = task.run(&base);
        let inconsistency = match &outcome.consistency {
            Consistency::Refuted(clashes) if options.report_inconsistency => {
                Some(self.inconsistency(task, clashes, true))
            }
            Consistency::Refuted(clashes) => {
                return Err(Error::Inconsistent(
                    self.inconsistency(task, clashes, false),
                ));
            }
            _ => None,
        };
        let mut inferred = Inferred::new(task, options.tautologies);
        let taxonomies = if task.scope.hierarchy {
            taxonomies(&outcome.subsumers, task.reasoning).into()
        } else {
            Vec::new()
        };
        let lower = outcome.lower.take();
        let fold = fold
            && lower
                .as_ref()
                .is_some_and(|lower| !lower.model.equality.is_trivial());
        let of_aliases = lower
            .iter()
            .filter(|_| !fold)
            .map(|lower| inferred.alias_triples(&base.index, lower));
        let spelt_out: u64 = of_aliases
            .chain(taxonomies.iter().map(Taxonomy::least_closure))
            .sum();
        if spelt_out > MAX_SPELT_OUT {
            return Err(Error::TooManyTriples(spelt_out));
        }
        let mut folded = Folded::default();
        task.stages.time(Stage::Derive, || {
            match lower {
                Some(lower) if fold => folded = inferred.fold_facts(&base.index, lower),
                Some(lower) => inferred.add_facts(&base.index, lower),
                None => {}
            }
            taxonomies
                .iter()
                .for_each(|taxonomy| inferred.add_hierarchy(taxonomy));
            inferred.add_annotations();
        });
        let report = self.report(task, self.doubts(task, &outcome, &taxonomies));
        let report = Report {
            triples_derived: inferred.graph.len() + folded.graph.len(),
            gap: outcome.gap.size,
            gap_entailed: outcome.found,
            ..report
        };
        Ok(Derived {
            graph: inferred.graph,
            folded,
            report,
            inconsistency,
            literals: task.literals.new_literals(),
        })
    }

    /// Finds the members of a class expression in Manchester syntax, such as `Person and like min 3`.
    pub fn instances(&mut self, expression: &str, options: &Options) -> Result<Instances, Error> {
        let dataset = &mut self.dataset;
        let parse = || {
            minerva_owl::parse_class_expression(
                expression,
                &dataset.prefixes,
                &self.schema,
                &dataset.dictionary,
            )
        };
        let sub = self
            .pool
            .install(parse)
            .map_err(|error| InputError::syntax("the class expression", error))?;
        let iri = format!("{HELPER_NAMESPACE}answer");
        let class = numbering(|| dataset.dictionary.intern_iri(&iri))?;
        let triple = Triple {
            subject: class,
            predicate: vocab::rdfs::SUB_CLASS_OF,
            object: class,
        };
        let definition = Axiom {
            component: SubClassOf {
                sub,
                sup: Build::new().class(iri).into(),
            }
            .into(),
            triple,
        };
        let scope = Scope {
            facts: true,
            classes: Selection::Only([class].into_iter().collect()),
            ..Scope::without_facts(false)
        };
        let this = &*self;
        this.with_task(options, &scope, move |task| {
            let mut ontology = task.ontology.clone();
            ontology.axioms.push(&definition);
            let task = Task {
                ontology: &ontology,
                ..*task
            };
            let base = task.prepare();
            let mut outcome = task.run(&base);
            if let Consistency::Refuted(clashes) = &outcome.consistency {
                return Err(Error::Inconsistent(
                    this.inconsistency(&task, clashes, false),
                ));
            }
            let mut inferred = Inferred::new(&task, false).with_helpers();
            outcome
                .lower
                .take()
                .into_iter()
                .for_each(|lower| inferred.add_facts(&base.index, lower));
            let members = inferred
                .graph
                .rows(Table::Class(class))
                .iter()
                .map(|row| this.dataset.dictionary.term(subject_of(*row)));
            let individuals = members
                .filter_map(|term: Term| term.try_into().ok())
                .collect();
            Ok(Instances {
                individuals,
                report: this.report(&task, this.doubts(&task, &outcome, &[])),
            })
        })
    }
}
