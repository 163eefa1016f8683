//! Reads this process's share of the input, and deals it out.

use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::Instant;

use minerva_rdf::{Graph, Input, Piece, Shares, TermId};

use super::skeleton::{self, Excerpt};
use super::tables::{Tables, add_to, route, translated};
use super::terms::{Terms, hash};
use super::{Fault, Member, Mesh};
use minerva_pipeline::{LoadOptions, Source};

impl<'m> Member<'m> {
    /// Reads the input together with the other processes, which must see the same files.
    pub fn load(mesh: &'m Mesh, inputs: &[Input], options: &LoadOptions) -> Result<Self, Fault> {
        let start = Instant::now();
        let mut source = Source::new(Default::default(), options).map_err(Fault::new)?;
        let pool = Arc::clone(&source.pool);
        let threads = mesh.gather(pool.current_num_threads())?.into_iter().min();
        pool.install(|| {
            let shares = Shares::new(inputs, &source.reading).map_err(Fault::new)?;
            agree_on_input(mesh, &shares)?;
            let mut dealer = Dealer {
                terms: Terms::new(mesh),
                facts: Tables::new(),
                schema: Excerpt::default(),
            };
            let findings = dealer.read(&shares, &source)?;
            source.dataset = shares.finish(mesh.gather(findings)?).map_err(Fault::new)?;
            let (mut terms, mut asserted) = (dealer.terms, Graph::default());
            add_to(&mut asserted, dealer.facts);
            dealer.schema.unite(mesh, &mut source.dataset)?;
            let names = skeleton::finish(&mut source, &mut terms, &mut asserted, options)?;
            source.read_time = start.elapsed();
            Ok(Self {
                source,
                names,
                terms,
                asserted,
                threads: (threads.and_then(NonZeroUsize::new)).unwrap_or(NonZeroUsize::MIN),
            })
        })
    }
}

fn agree_on_input(mesh: &Mesh, shares: &Shares) -> Result<(), Fault> {
    let hashes = format!("hashes like {:x}", hash(("a text of some length", 1_usize)));
    let documents = shares.documents();
    let documents = documents.map(|(name, bytes)| format!("{name}, of {bytes} bytes"));
    let documents = (1..).zip(documents.chain(["none".to_owned()]));
    let settings = documents.map(|(number, document)| (format!("input file {number}"), document));
    let platform = ("their kind of machine".to_owned(), hashes);
    mesh.agree(settings.chain([platform]).collect())
}

struct Dealer<'m> {
    terms: Terms<'m>,
    /// What has been dealt to this process.
    facts: Tables,
    /// What it has read for the skeleton.
    schema: Excerpt,
}

impl Dealer<'_> {
    fn read(&mut self, shares: &Shares, source: &Source) -> Result<minerva_rdf::Findings, Fault> {
        let (mesh, mut outcome) = (self.terms.mesh, Ok(true));
        let share = (mesh.process(), mesh.processes());
        let findings = shares.read(share, source.reading.progress.as_ref(), &mut |piece| {
            outcome = self.deal(Some(piece));
            match outcome {
                Ok(_) => ControlFlow::Continue(()),
                Err(_) => ControlFlow::Break(()),
            }
        });
        let findings = outcome.and(findings.map_err(Fault::new))?;
        while self.deal(None)? {}
        Ok(findings)
    }

    /// One round, in which each process deals out a piece if it has one. Returns whether any had.
    fn deal(&mut self, piece: Option<Piece>) -> Result<bool, Fault> {
        let mesh = self.terms.mesh;
        if !mesh.any(piece.is_some())? {
            return Ok(false);
        }
        let texts = piece.iter().flat_map(|Piece { dictionary, .. }| {
            (0..dictionary.len() as u32).map(|id| dictionary.text(TermId(id)))
        });
        let ids = self.terms.intern(texts)?;
        let tables = piece.iter().flat_map(|piece| &piece.tables);
        let rows = translated(tables.map(|(table, rows)| (*table, &rows[..])), &ids);
        route(mesh, rows, &mut self.facts)?;
        piece.iter().for_each(|piece| self.schema.add_schema(piece));
        Ok(true)
    }
}
