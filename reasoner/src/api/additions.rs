//! Adding triples that were computed, not read.

use minerva_rdf::{Dictionary, Graph};

use super::{Error, KnowledgeBase};

impl KnowledgeBase {
    /// The dictionary, for the terms of a graph that is to be added. It is not a stable API.
    #[doc(hidden)]
    pub fn dictionary_mut(&mut self) -> &mut Dictionary {
        &mut self.dataset.dictionary
    }

    /// Adds triples over its own dictionary, and reads the axioms again, as those triples may state
    /// some. Imports among them are not followed. It is not a stable API.
    #[doc(hidden)]
    pub fn add_graph(&mut self, graph: &Graph) -> Result<(), Error> {
        std::sync::Arc::clone(&self.pool).install(|| {
            for (table, rows) in graph.tables() {
                self.dataset.graph.extend(table, rows.to_vec());
            }
            let schema = minerva_owl::map(&self.dataset.graph, &self.dataset.dictionary)
                .map_err(|error| self.malformed(error))?;
            let earlier = std::mem::replace(&mut self.schema, schema).axioms;
            self.schema.set_aside_rules(crate::user_rules::check);
            let of_rule_files = earlier
                .into_iter()
                .filter(|axiom| self.rule_places.contains_key(&axiom.triple));
            self.schema.axioms.extend(of_rule_files);
            Ok(())
        })
    }
}
