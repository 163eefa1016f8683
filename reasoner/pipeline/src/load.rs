//! Making a [`Source`] ready for questions.

use std::sync::Arc;
use std::time::Instant;

use minerva_rdf::{Dataset, Graph, Input};

use crate::error::{Error, numbering};
use crate::options::LoadOptions;
use crate::source::Source;

impl Source {
    /// Reads files, folders and texts, with their imports and the rules, on top of a dataset.
    pub fn load(dataset: Dataset, inputs: &[Input], options: &LoadOptions) -> Result<Self, Error> {
        let start = Instant::now();
        let mut this = Self::new(dataset, options)?;
        Arc::clone(&this.pool).install(|| numbering(|| this.read(inputs, options)))??;
        this.lift()?;
        this.read_time = start.elapsed();
        Ok(this)
    }

    /// Adds triples over its own dictionary, and reads the axioms again, as those triples may state
    /// some. Imports among them are not followed.
    pub fn add_graph(&mut self, graph: &Graph) -> Result<(), Error> {
        Arc::clone(&self.pool).install(|| {
            for (table, rows) in graph.tables() {
                self.dataset.graph.extend(table, rows.to_vec());
            }
            let schema = minerva_owl::map(&self.dataset.graph, &self.dataset.dictionary)
                .map_err(|error| self.malformed(error))?;
            self.replace_schema(schema);
            self.lifting = self.need_of_lifting();
            self.lift()
        })
    }
}
