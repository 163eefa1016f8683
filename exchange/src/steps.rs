//! The five steps, in order.

use std::io::Write;
use std::time::Instant;

use minerva_pipeline::{Aliases, Reasoning, Source};
use minerva_rdf::Input;
use minerva_rdf::{Graph, Prefixes, Table, vocab};
use minerva_sparql::{Query, View};

use crate::{Error, Mapping, Options, Report, Side, Step, construct, mapping};

/// Moves the data of `source` into the vocabulary of `target`, and writes it to `out`.
///
/// The result holds the mappings' triples and the facts about individuals that follow from them in
/// the target. Nothing is written before every other step has succeeded.
pub fn exchange(
    source: &[Input],
    target: &[Input],
    mappings: &[Mapping],
    options: &Options,
    out: &mut (dyn Write + Send),
) -> Result<Report, Error> {
    let mut run = Run {
        options,
        report: Report::default(),
        clock: Instant::now(),
    };
    let (source, mut target, queries) = run.load(source, target, mappings)?;
    let prefixes = joined_prefixes(&target, &source);
    let constructed = run.map(source, &mut target, mappings, &queries)?;
    run.unload(&mut target, &constructed, &prefixes, out)?;
    Ok(run.report)
}

struct Run<'a> {
    options: &'a Options,
    report: Report,
    /// When the current step began.
    clock: Instant,
}

impl Run<'_> {
    fn finish(&mut self, step: Step) {
        let start = std::mem::replace(&mut self.clock, Instant::now());
        self.report.times.push((step, self.clock - start));
    }

    fn load(
        &mut self,
        source: &[Input],
        target: &[Input],
        mappings: &[Mapping],
    ) -> Result<(Source, Source, Vec<Query>), Error> {
        let mut options = self.options.load.clone();
        let source =
            Source::load(Default::default(), source, &options).map_err(Side::Source.blame())?;
        options.rules.clear();
        let target =
            Source::load(Default::default(), target, &options).map_err(Side::Target.blame())?;

        let prefixes = joined_prefixes(&source, &target);
        let queries = source
            .pool
            .install(|| mapping::parse_all(mappings, options.base.as_deref(), &prefixes))?;
        self.report.read = source.dataset.graph.len();
        self.report.warnings = [&source.warnings[..], &target.warnings].concat();
        self.finish(Step::Load);
        Ok((source, target, queries))
    }

    /// Reasons over the source, and adds what the mappings make of it to the target.
    fn map(
        &mut self,
        mut source: Source,
        target: &mut Source,
        mappings: &[Mapping],
        queries: &[Query],
    ) -> Result<Graph, Error> {
        let mut options = self.options.source.clone();
        options.focus = mapping::focus(queries);
        let graph = self.reason(Side::Source, &mut source, &options)?;
        let (base, dataset) = (&source, &source.dataset);
        let dictionary = &mut target.dataset.dictionary;
        let (constructed, counts) = base.pool.install(|| {
            let view = View::new(&dataset.dictionary, &[&dataset.graph, &graph])
                .with_named_graphs(&dataset.named_graphs);
            construct::run(mappings, queries, &view, &dataset.dictionary, dictionary)
        })?;
        drop(graph);
        drop(source);
        target
            .add_graph(&constructed)
            .map_err(Side::Target.blame())?;
        self.report.mappings = mappings
            .iter()
            .map(|mapping| mapping.name.clone())
            .zip(counts)
            .collect();
        self.report.constructed = constructed.len();
        self.finish(Step::Map);
        Ok(constructed)
    }

    fn reason(
        &mut self,
        side: Side,
        base: &mut Source,
        options: &minerva_pipeline::Options,
    ) -> Result<Graph, Error> {
        let mut options = options.clone();
        options.report_inconsistency = false;
        let graph = base
            .materialize(&options, Aliases::Expanded)
            .map_err(side.blame())?;
        if options.reasoning != Reasoning::None {
            let (step, slot) = match side {
                Side::Source => (Step::ReasonOverSource, &mut self.report.source),
                Side::Target => (Step::ReasonOverTarget, &mut self.report.target),
            };
            *slot = Some(graph.report);
            self.finish(step);
        }
        Ok(graph.inferred)
    }

    /// Reasons over the target, and writes it.
    fn unload(
        &mut self,
        target: &mut Source,
        constructed: &Graph,
        prefixes: &Prefixes,
        out: &mut (dyn Write + Send),
    ) -> Result<(), Error> {
        let options = self.options;
        let graph = self.reason(Side::Target, target, &options.target)?;
        let (base, dataset) = (&*target, &target.dataset);
        self.report.written = base.pool.install(|| {
            let facts;
            let graphs = if options.with_ontology {
                [&dataset.graph, &graph]
            } else {
                facts = without_hierarchies(&graph);
                [constructed, &facts]
            };
            minerva_rdf::write(out, &graphs, &dataset.dictionary, prefixes, options.format)
                .map(|()| graphs[0].len() + graphs[1].len())
                .map_err(Error::Write)
        })?;
        self.finish(Step::Write);
        Ok(())
    }
}

fn joined_prefixes(preferred: &Source, other: &Source) -> Prefixes {
    let mut prefixes = other.dataset.prefixes.clone();
    for (prefix, namespace) in preferred.dataset.prefixes.iter() {
        prefixes.insert(prefix, namespace);
    }
    prefixes
}

fn without_hierarchies(inferred: &Graph) -> Graph {
    let hierarchies = [
        vocab::rdfs::SUB_CLASS_OF,
        vocab::rdfs::SUB_PROPERTY_OF,
        vocab::owl::EQUIVALENT_CLASS,
        vocab::owl::EQUIVALENT_PROPERTY,
    ]
    .map(Table::Link);
    let mut facts = Graph::default();
    for (table, rows) in inferred
        .tables()
        .filter(|(table, _)| !hierarchies.contains(table))
    {
        facts.extend(table, rows.to_vec());
    }
    facts
}
