//! The input together with what it entails.

use std::fmt;
use std::io::{self, Write};

use minerva_pipeline::{Aliases, Error, Inconsistency, Materialized, Options, Report};
use minerva_rdf::{Format, Graph, TermId};
use oxrdf::NamedOrBlankNode;

use super::KnowledgeBase;

/// The result of [`KnowledgeBase::materialize`].
pub struct Materialization<'a> {
    base: &'a KnowledgeBase,
    derived: Materialized,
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
        self.triples(&self.base.source.dataset.graph)
    }

    /// The entailed triples that the input lacks.
    pub fn inferred(&self) -> impl Iterator<Item = oxrdf::Triple> {
        self.triples(&self.derived.inferred)
    }

    fn triples(&self, graph: &Graph) -> impl Iterator<Item = oxrdf::Triple> {
        let term = |term: TermId| self.base.source.dataset.dictionary.term(term);
        graph.triples().filter_map(move |triple| {
            oxrdf::Triple::from_terms(
                term(triple.subject),
                term(triple.predicate),
                term(triple.object),
            )
            .ok()
        })
    }

    /// Writes the asserted and the inferred triples. N-Quads and TriG keep each asserted one in its
    /// graphs; the other syntaxes have each once.
    pub fn write(&self, out: &mut (dyn Write + Send), format: Format) -> io::Result<()> {
        let source = &self.base.source;
        (source.pool).install(|| source.dataset.write(out, &self.derived.inferred, format))
    }

    /// Writes the inferred triples only.
    pub fn write_inferred(&self, out: &mut (dyn Write + Send), format: Format) -> io::Result<()> {
        let (dataset, graphs) = (&self.base.source.dataset, [&self.derived.inferred]);
        self.base.source.pool.install(|| {
            minerva_rdf::write(out, &graphs, &dataset.dictionary, &dataset.prefixes, format)
        })
    }

    /// The knowledge base that it came from.
    pub fn knowledge_base(&self) -> &KnowledgeBase {
        self.base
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
        let derived = self.source.materialize(options, Aliases::Expanded)?;
        Ok(Materialization {
            base: self,
            derived,
        })
    }

    /// Finds the members of a class expression in Manchester syntax, such as `Person and like min 3`.
    pub fn instances(&mut self, expression: &str, options: &Options) -> Result<Instances, Error> {
        let (members, report) = self.source.instances(expression, options)?;
        let terms = members
            .into_iter()
            .map(|member| self.source.dataset.dictionary.term(member));
        let individuals = terms.filter_map(|term| term.try_into().ok()).collect();
        Ok(Instances {
            individuals,
            report,
        })
    }
}
