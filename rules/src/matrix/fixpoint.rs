//! Runs a [`Circuit`] semi-naively on one set of matrices.
//!
//! ```text
//! Δ(A ∘ B) ⊆ ΔA ∘ B  ∪  A ∘ ΔB          Δ(A ∩ B) ⊆ ΔA ∩ B  ∪  A ∩ ΔB
//! ```
//!
//! A product is taken a row at a time (Gustavson): row `x` is the union of the rows of `B` that
//! `A[x]` names. One operation on a word stands for up to 64 matches, and a fact that is found again
//! only sets a bit that is set.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;

use super::algebra::{Circuit, Node, Term};
use super::bits::{Accumulator, Block, Matrix, Rows, for_members, push, word};

/// For this many rounds, all rows of `A` are tested against `ΔB`. After that, an index finds them.
const SCANNING_ROUNDS: usize = 48;

/// Rows are shared between threads in chunks of at least this many.
const ROWS_A_TASK: usize = 128;

/// A helper may have this many blocks for each fact, and this many more. A larger one is a sign
/// that some atom should have pruned the join before it.
const BLOCKS_A_FACT: usize = 8;
const FREE_BLOCKS: usize = 1 << 16;

/// Even an empty row takes room. All matrices together may have this many for each given block, and
/// this many more.
const ROWS_A_BLOCK: usize = 24;
const FREE_ROWS: usize = 1 << 20;

/// The matrices would outgrow these limits.
pub(super) struct TooLarge;

struct Run {
    size: usize,
    matrices: Vec<Matrix>,
    /// For some matrices, the rows that have an entry in each column.
    columns: Vec<Option<Vec<Vec<u32>>>>,
    /// Where a transpose is gathered. All are empty between rounds.
    buckets: Vec<Vec<Block>>,
    accumulator: Accumulator,
    round: usize,
}

/// Takes the given facts by matrix, and returns the matrices of the circuit's heads.
pub(super) fn run(
    circuit: &Circuit,
    size: usize,
    given: Vec<(usize, Rows)>,
) -> Result<Vec<Vec<Vec<Block>>>, TooLarge> {
    let blocks: usize = given.iter().map(|(_, rows)| rows.blocks.len()).sum();
    if circuit.nodes.len() * size > ROWS_A_BLOCK * blocks + FREE_ROWS {
        return Err(TooLarge);
    }
    let mut run = Run {
        size,
        matrices: circuit.nodes.iter().map(|_| Matrix::new(size)).collect(),
        columns: vec![None; circuit.nodes.len()],
        buckets: Vec::new(),
        accumulator: Accumulator::new(size),
        round: 0,
    };
    let mut new = given;
    while new.iter().any(|(_, rows)| !rows.blocks.is_empty()) {
        (circuit.stored()).for_each(|(at, _)| run.advance(at, Rows::default()));
        new.drain(..).for_each(|(at, rows)| run.advance(at, rows));
        let facts: usize = circuit
            .stored()
            .map(|(at, _)| run.matrices[at].entries)
            .sum();
        for (at, node) in circuit.nodes.iter().enumerate() {
            let room =
                (BLOCKS_A_FACT * facts + FREE_BLOCKS).saturating_sub(run.matrices[at].blocks);
            let rows = match *node {
                Node::Stored(_) => continue,
                Node::Transpose(of) => run.transpose(of),
                Node::Helper(term) => run.derive(at, &[term], room)?,
            };
            run.advance(at, rows);
        }
        for (_, at, terms) in &circuit.heads {
            new.push((*at, run.derive(*at, terms, usize::MAX)?));
        }
        run.round += 1;
    }
    let heads = circuit.heads.iter();
    Ok(Vec::from_iter(heads.map(|(_, at, _)| {
        std::mem::take(&mut run.matrices[*at].rows)
    })))
}

impl Run {
    fn advance(&mut self, at: usize, new: Rows) {
        if let Some(columns) = &mut self.columns[at] {
            (new.iter()).for_each(|(x, set)| for_members(set, |y| columns[y as usize].push(x)));
        }
        self.matrices[at].advance(new);
    }

    /// The recent entries of a matrix, turned.
    fn transpose(&mut self, of: usize) -> Rows {
        self.buckets.resize(self.size, Vec::new());
        let (mut turned, mut used) = (Rows::default(), Vec::new());
        for (x, set) in self.matrices[of].recent.iter() {
            self.accumulator.add(set);
            for_members(set, |y| push(&mut self.buckets[y as usize], x));
        }
        self.accumulator.drain_into(&[], &mut used);
        for_members(&used, |y| {
            turned.blocks.append(&mut self.buckets[y as usize]);
            turned.end_row(y);
        });
        turned
    }

    /// The rows to which some terms may add, ascending.
    fn candidates(&mut self, terms: &[Term]) -> Vec<u32> {
        let (matrices, found) = (&self.matrices, &mut self.accumulator);
        let mut add = |x: u32| found.add(&[Block::of(x)]);
        for term in terms {
            let (Term::Copy(a) | Term::Domain(a) | Term::Loops(a)) = *term else {
                continue;
            };
            matrices[a].recent.numbers().for_each(&mut add);
        }
        for term in terms {
            match *term {
                Term::Intersect(a, b) => [a, b]
                    .iter()
                    .flat_map(|at| matrices[*at].recent.numbers())
                    .for_each(&mut add),
                Term::Compose(a, b) if matrices[b].recent.blocks.is_empty() => {
                    matrices[a].recent.numbers().for_each(&mut add);
                }
                Term::Compose(a, _) if self.round < SCANNING_ROUNDS => {
                    (0..self.size as u32)
                        .filter(|x| !matrices[a].row(*x).is_empty())
                        .for_each(&mut add);
                }
                Term::Compose(a, b) => {
                    let columns = self.columns[a].get_or_insert_with(|| {
                        let mut columns = vec![Vec::new(); self.size];
                        for (x, set) in (0..).zip(&matrices[a].rows) {
                            for_members(set, |y| columns[y as usize].push(x));
                        }
                        columns
                    });
                    let users = (matrices[b].recent.numbers()).flat_map(|y| &columns[y as usize]);
                    users
                        .copied()
                        .chain(matrices[a].recent.numbers())
                        .for_each(&mut add);
                }
                _ => {}
            }
        }
        let (mut blocks, mut rows) = (Vec::new(), Vec::new());
        found.drain_into(&[], &mut blocks);
        for_members(&blocks, |x| rows.push(x));
        rows
    }

    /// What some terms add to a matrix in this round, if that takes at most `room` blocks.
    fn derive(&mut self, at: usize, terms: &[Term], room: usize) -> Result<Rows, TooLarge> {
        let (candidates, used) = (self.candidates(terms), AtomicUsize::new(0));
        let matrices = &self.matrices;
        let derive = |accumulator: &mut Accumulator, rows: &[u32]| {
            let (mut new, before) = (Rows::default(), used.load(Relaxed));
            for &x in rows {
                (terms.iter()).for_each(|term| gather(*term, x, matrices, accumulator));
                accumulator.drain_into(matrices[at].row(x), &mut new.blocks);
                new.end_row(x);
                if before + new.blocks.len() > room {
                    return Err(TooLarge);
                }
            }
            used.fetch_add(new.blocks.len(), Relaxed);
            Ok(new)
        };
        if candidates.len() < 2 * ROWS_A_TASK || rayon::current_num_threads() == 1 {
            return derive(&mut self.accumulator, &candidates);
        }
        let chunks = candidates.par_chunks(ROWS_A_TASK.max(candidates.len() / 64));
        let parts = chunks.map_init(|| Accumulator::new(self.size), derive);
        let mut new = Rows::default();
        (parts.collect::<Result<Vec<_>, _>>()?.into_iter()).for_each(|part| new.append(part));
        (new.blocks.len() <= room).then_some(new).ok_or(TooLarge)
    }
}

/// Adds what the recent entries of a term's operands give in one row.
#[inline]
fn gather(term: Term, x: u32, matrices: &[Matrix], out: &mut Accumulator) {
    let diagonal = Block::of(x);
    match term {
        Term::Copy(a) => out.add(matrices[a].recent_row(x)),
        Term::Domain(a) if !matrices[a].recent_row(x).is_empty() => out.add(&[diagonal]),
        Term::Loops(a) if word(matrices[a].recent_row(x), diagonal.index) & diagonal.bits != 0 => {
            out.add(&[diagonal]);
        }
        Term::Domain(_) | Term::Loops(_) => {}
        Term::Intersect(a, b) => {
            for (new, all) in [(a, b), (b, a)] {
                for &Block { index, bits } in matrices[new].recent_row(x) {
                    let bits = bits & word(matrices[all].row(x), index);
                    if bits != 0 {
                        out.add(&[Block { index, bits }]);
                    }
                }
            }
        }
        Term::Compose(a, b) => {
            let (a, b) = (&matrices[a], &matrices[b]);
            let mut recent = a.recent_row(x);
            for_members(recent, |y| out.add(b.row(y)));
            if b.recent.blocks.is_empty() {
                return;
            }
            for &Block { index, mut bits } in a.row(x) {
                if let Some((done, rest)) =
                    recent.split_first().filter(|(one, _)| one.index == index)
                {
                    (bits, recent) = (bits & !done.bits, rest);
                }
                bits &= b.changed[index as usize];
                (Block { index, bits }.members()).for_each(|y| out.add(b.recent_row(y)));
            }
        }
    }
}
