//! Runs the rules that have `NOT`, `AGGREGATE`, `BIND` or `FILTER`, a stratum at a time.
//!
//! ```text
//! K₀ = the input        Kᵢ = Kᵢ₋₁ ∪ { heads of stratum i, where the body is true of what Kᵢ entails }
//! ```
//!
//! Every later question is asked of the last `K`. This is right if nothing that a rule has read
//! changes after its turn. The strata follow the dependencies that rules and compiled axioms show,
//! but equality and reasoning by cases can make others. So the condition is *checked*: after each
//! addition, all that has been read is entailed again and compared. A difference is traced to the
//! rule that made it, which adds a dependency, and the strata are run again or have a cycle.
//!
//! Each `K` is reasoned about as any input is. Where that is not proved complete, a fact may be
//! taken as not entailed although it is, and the result then carries a doubt of its soundness.

mod dependencies;
mod fixpoint;
mod groups;
mod matching;
mod relation;
mod run;
mod shortcuts;

use foldhash::HashMap;
use minerva_rdf::{Graph, Row};

pub(crate) use self::matching::ground;
use crate::error::{Error, numbering};
use crate::options::{Options, Reasoning};
use crate::source::{Consequence, Source};
use crate::user_rules::stratified::Predicate;

/// The facts of some predicates, under every alias, ascending.
type Entailed = HashMap<Predicate, Vec<Row>>;

impl Source {
    /// Runs the stratified rules, unless that has been done with these options. [`Source::pose`]
    /// needs it.
    pub fn run_strata(&mut self, options: &Options) -> Result<(), Error> {
        if options.reasoning == Reasoning::None {
            self.consequences = None;
        } else if self.lacks_consequences(options) {
            self.consequences = None;
            self.consequences = Some(numbering(|| run::all(self, options))??);
        }
        Ok(())
    }

    /// Does some work on the source or, if its stratified rules are yet to be run, on a copy.
    pub fn with_strata<T>(
        &self,
        options: &Options,
        work: impl FnOnce(&Self) -> Result<T, Error>,
    ) -> Result<T, Error> {
        if !self.lacks_consequences(options) {
            return work(self);
        }
        let mut copy = self.pool.install(|| self.clone());
        copy.run_strata(options)?;
        work(&copy)
    }

    /// The triples of the input, with some consequences.
    pub(crate) fn graph_with<'c>(&self, steps: impl IntoIterator<Item = &'c Consequence>) -> Graph {
        let triples = steps.into_iter().map(|step| step.triple);
        let mut graph = self.dataset.graph.clone();
        for (table, rows) in Graph::from_triples(triples, &self.dataset.dictionary).into_tables() {
            graph.extend(table, rows);
        }
        graph
    }
}
