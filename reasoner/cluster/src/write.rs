//! Writes this process's share of the graph.

use std::io::Write;

use foldhash::HashMap;
use minerva_rdf::{Table, TermId, object_of, subject_of, vocab};

use super::tables::rows_of;
use super::{Entailed, Fault, Member};

/// The triples whose objects are fetched at once.
const ROUND_TRIPLES: usize = 1 << 13;

impl Member<'_> {
    /// Writes as N-Triples the triples whose subject this process keeps, while the others write
    /// theirs, and returns their number.
    pub fn write(
        &self,
        entailed: &Entailed,
        inferred_only: bool,
        out: &mut dyn Write,
    ) -> Result<usize, Fault> {
        let (skeleton, terms) = (&self.source.dataset.dictionary, &self.terms);
        // Every table is named in the skeleton.
        let names = (0..).zip(&self.names.0);
        let names: HashMap<TermId, &str> =
            (names.map(|(id, global)| (*global, skeleton.text(TermId(id))))).collect();
        let a = skeleton.text(vocab::rdf::TYPE);
        let asserted = self.asserted.tables().filter(|_| !inferred_only);
        let mut rows = rows_of(asserted.chain(entailed.graph.tables())).peekable();
        let (mut text, mut count) = (String::new(), 0);
        while terms.mesh.any(rows.peek().is_some())? {
            let round = Vec::from_iter(rows.by_ref().take(ROUND_TRIPLES));
            let binary = round.iter().filter(|(table, _)| table.is_binary());
            let objects = Vec::from_iter(binary.map(|(_, row)| object_of(*row)));
            text.clear();
            terms.with_texts(&objects, |objects| {
                let mut objects = objects.iter();
                for run in round.chunk_by(|a, b| a.0 == b.0) {
                    let name = names[&run[0].0.name()];
                    for (table, row) in run {
                        let (predicate, object) = match table {
                            Table::Class(_) => (a, name),
                            _ => (name, objects.next().copied().unwrap_or_default()),
                        };
                        let subject = terms.own_text(subject_of(*row));
                        text.extend([subject, " ", predicate, " ", object, " .\n"]);
                    }
                }
            })?;
            out.write_all(text.as_bytes()).map_err(|error| {
                Fault::new(format_args!("the output cannot be written: {error}"))
            })?;
            count += round.len();
        }
        Ok(count)
    }
}
