//! Brings the inferences of a snapshot up to date.

use std::sync::Arc;

use minerva_pipeline::maintain::{HIERARCHY_TABLES, Plan, Planned, Skeleton, Version};
use minerva_pipeline::{Aliases, Report, Source};
use minerva_rdf::{Dataset, Graph};
use minerva_rules::maintain::{Delta, Relation};

use crate::edit::intern;
use crate::layer::{Deltas, Layer};
use crate::snapshot::Status;
use crate::{Snapshot, StoreError};

/// An incremental update may take this many steps, and one more for every few triples of the store.
/// Past that, materialising again is quicker.
const FREE_STEPS: usize = 250_000;
const TRIPLES_A_STEP: usize = 4;

/// How the inferences were brought up to date, from the cheapest way to the dearest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Maintenance {
    /// Only what the change touches was looked at.
    #[default]
    Incremental,
    /// The whole graph was materialised.
    Full,
}

/// The rules that derived a snapshot's inferences, and what tells when they need compiling again.
pub(crate) struct Rules {
    plan: Plan,
    skeleton: Skeleton,
}

fn status(report: &Report, plan: Option<&Plan>) -> Arc<Status> {
    Arc::new(Status {
        completeness: report.completeness.clone(),
        axioms: report.axioms,
        program: plan.map(Plan::fingerprint),
    })
}

impl Snapshot {
    /// Takes everything from a knowledge base, and materialises it.
    pub(crate) fn adopt(
        &mut self,
        mut source: Source,
    ) -> Result<(Report, Option<Rules>), StoreError> {
        let (report, plan) = self.infer(&mut source)?;
        let settings = Arc::make_mut(&mut self.settings);
        settings.rules = source.rule_files.clone();
        settings.threads = std::num::NonZeroUsize::new(source.pool.current_num_threads());
        let dataset = source.into_dataset();
        settings.prefixes = dataset.prefixes;
        settings.imports = dataset.ontologies.into_iter().collect();
        self.dictionary = Arc::new(dataset.dictionary);
        self.asserted = Layer::from_graph(dataset.graph);
        self.shared = Layer::from_graph(dataset.shared);
        let named = dataset.named_graphs.into_iter();
        self.named = Arc::new(
            named
                .map(|(name, graph)| (name, Layer::from_graph(graph)))
                .collect(),
        );
        Ok((report, self.rules(plan)))
    }

    /// Replaces the inferences by those of a knowledge base.
    fn infer(&mut self, source: &mut Source) -> Result<(Report, Option<Plan>), StoreError> {
        let options = &self.settings.options;
        let (inferred, helpers, report, plan) = match source.plan(options, None)? {
            Some(Planned {
                plan,
                inferred,
                helpers,
                report,
            }) => (inferred, helpers, report, Some(plan)),
            None => {
                let graph = source.materialize(options, Aliases::Expanded)?;
                (graph.inferred, Vec::new(), graph.report, None)
            }
        };
        self.inferred = Layer::from_graph(inferred);
        self.helpers = helpers.into_iter().map(Relation::new).collect();
        self.status = status(&report, plan.as_ref());
        Ok((report, plan))
    }

    fn rules(&self, plan: Option<Plan>) -> Option<Rules> {
        plan.map(|plan| Rules {
            plan,
            skeleton: Skeleton::new(self.asserted.relations(), &self.dictionary),
        })
    }

    /// Makes the inferences, which are those of `old`, follow from the asserted triples. `rules`
    /// are those of `old` if they are at hand, and then become those of this snapshot.
    pub(crate) fn settle(
        &mut self,
        old: &Self,
        rules: &mut Option<Rules>,
    ) -> Result<Maintenance, StoreError> {
        let changes = self.asserted.since(&old.asserted);
        if changes.is_empty() {
            return Ok(Maintenance::Incremental);
        }
        if let Some(known) = rules.take().or_else(|| old.recompile()) {
            *rules = self.maintain(old, &changes, known)?;
            if rules.is_some() {
                return Ok(Maintenance::Incremental);
            }
        }
        let mut source = self.source()?;
        source.refuse_new_defects(|| old.skeletal().map(|(source, _)| source))?;
        let (_, plan) = self.infer(&mut source)?;
        self.dictionary = Arc::new(source.into_dataset().dictionary);
        // The old tables keep their indexes, and most of their rows are still right.
        let fresh = std::mem::replace(&mut self.inferred, old.inferred.clone());
        self.inferred.apply(&fresh.since(&old.inferred));
        for (fresh, old) in self.helpers.iter_mut().zip(&old.helpers) {
            *fresh = old.with(&fresh.since(old));
        }
        *rules = self.rules(plan);
        Ok(Maintenance::Full)
    }

    /// The ontology, without the data.
    fn skeletal(&self) -> Result<(Source, Skeleton), StoreError> {
        let skeleton = Skeleton::new(self.asserted.relations(), &self.dictionary);
        let dataset = Dataset {
            graph: skeleton.graph(self.asserted.relations(), &self.dictionary),
            ..self.bare_dataset()
        };
        Ok((
            self.read_onto(dataset, &[], &self.load_options())?,
            skeleton,
        ))
    }

    /// The rules that derived the inferences, unless this release compiles others.
    fn recompile(&self) -> Option<Rules> {
        let program = self.status.program?;
        let (mut source, skeleton) = self.skeletal().ok()?;
        let Planned { plan, .. } = source.plan(&self.settings.options, None).ok()??;
        (plan.fingerprint() == program).then_some(Rules { plan, skeleton })
    }

    /// Follows a change incrementally, and returns the rules; none if that cannot be done.
    fn maintain(
        &mut self,
        old: &Self,
        changes: &Deltas,
        mut rules: Rules,
    ) -> Result<Option<Rules>, StoreError> {
        let asserted = [old.asserted.relations(), self.asserted.relations()];
        if !changes
            .keys()
            .all(|table| rules.skeleton.survives(*table, asserted, &self.dictionary))
        {
            let (mut source, skeleton) = self.skeletal()?;
            source.refuse_new_defects(|| old.skeletal().map(|(source, _)| source))?;
            let compiled = source.plan(&self.settings.options, Some(&rules.plan))?;
            let Some(new) = compiled.filter(|new| new.plan.follows(&rules.plan)) else {
                return Ok(None);
            };
            self.take_hierarchies(&new.inferred);
            self.status = status(&new.report, Some(&new.plan));
            rules = Rules {
                plan: new.plan,
                skeleton,
            };
        }
        let before = Version {
            asserted: old.asserted.relations(),
            inferred: old.inferred.relations(),
            helpers: &old.helpers,
        };
        let steps = FREE_STEPS + (old.asserted.len() + old.inferred.len()) / TRIPLES_A_STEP;
        let Some(maintained) =
            rules
                .plan
                .update(before, self.asserted.relations(), &self.dictionary, steps)
        else {
            return Ok(None);
        };
        for literal in &maintained.literals {
            intern(&mut self.dictionary, literal.as_ref().into());
        }
        self.inferred.apply(&maintained.inferred);
        for (at, delta) in &maintained.helpers {
            self.helpers[*at] = self.helpers[*at].with(delta);
        }
        Ok(Some(rules))
    }

    fn take_hierarchies(&mut self, inferred: &Graph) {
        let delta = |table| {
            let old = self
                .inferred
                .relations()
                .get(&table)
                .map(|rows| rows.forward().to_vec());
            (
                table,
                Delta::between(&old.unwrap_or_default(), inferred.rows(table)),
            )
        };
        let deltas = HIERARCHY_TABLES.into_iter().map(delta);
        self.inferred
            .apply(&deltas.filter(|(_, delta)| !delta.is_empty()).collect());
    }
}
