//! Reading one document of Turtle or RDF/XML on all threads.
//!
//! Where a statement ends cannot be told without reading all that comes before, so the cuts between
//! pieces are guesses. A piece counts only if those before it did, and if it reads as whole
//! statements that leave the reader's state as they found it. That proves the cut at its end.
//!
//! At the first piece that does not count, the streaming reader takes over for a while. So it alone
//! reports errors, and the result is what it would have given.

use std::mem::take;

use super::{Batch, Settings, Sink};
use crate::tape::Tape;
use crate::window::{Position, Window};

/// The most pieces for each thread between two rounds of checking.
const ROUND_PIECES: usize = 8;

/// The streaming reader starts with this many pieces' worth, so a small document has no pieces.
const FIRST_WAIT_PIECES: u64 = 2;

/// A syntax, in the state that its reader has between two statements.
pub(super) trait Divisible: Sync {
    /// What the streaming reader must know of a piece that it did not read.
    type Trace: Send;

    /// A late offset at which a statement probably starts. It parts no CR from its LF.
    fn cut(&self, text: &[u8]) -> Option<usize>;

    /// Reads a piece, or gives `None` if it does not count.
    fn read(&self, text: &str, sink: &mut Sink) -> Option<Self::Trace>;
}

/// Decides when a streaming reader hands over to pieces.
#[derive(Clone, Copy)]
pub(super) struct Ahead {
    /// The offset in the document from which on to try.
    due: u64,
    /// How long the latest wait was. It doubles while trying does not pay.
    wait: u64,
}

impl Ahead {
    pub const NEVER: Self = Self {
        due: u64::MAX,
        wait: 0,
    };

    pub fn new(settings: Settings) -> Self {
        match FIRST_WAIT_PIECES * settings.piece_bytes as u64 {
            0 => Self::NEVER,
            wait => Self { due: wait, wait },
        }
    }

    #[inline]
    pub fn is_due(self, offset: u64) -> bool {
        offset >= self.due
    }

    /// Reads pieces from the offset `from` in the window, where a statement starts. Afterwards the
    /// window is empty, and goes on with a statement.
    #[cold]
    pub fn read<S: Divisible>(
        &mut self,
        syntax: &S,
        window: &mut Window,
        from: usize,
        sink: &mut Sink,
    ) -> Vec<S::Trace> {
        sink.flush();
        let mut traces = Vec::new();
        window.lend(from, |tape, position| {
            read_rounds(syntax, tape, position, sink, &mut traces)
        });
        self.wait = if traces.len() > ROUND_PIECES {
            Self::new(sink.settings).wait
        } else {
            self.wait * 2
        };
        self.due = window.discarded() + self.wait;
        traces
    }
}

/// A piece that was read.
struct Outcome<T> {
    batches: Vec<Batch>,
    anonymous_nodes: u64,
    /// The position at its end, counted from its start.
    end: Position,
    trace: T,
}

fn read_piece<S: Divisible>(
    syntax: &S,
    text: &[u8],
    settings: Settings,
) -> Option<Outcome<S::Trace>> {
    let mut batches = Vec::new();
    let mut keep = |mut batch: Batch| {
        batch.seal();
        batches.push(batch);
    };
    let mut sink = Sink::new(settings, &mut keep);
    let trace = syntax.read(simdutf8::basic::from_utf8(text).ok()?, &mut sink)?;
    if sink.embeds_anonymous_nodes {
        return None;
    }
    let anonymous_nodes = sink.anonymous_nodes();
    let last = sink.finish();
    keep(last);
    Some(Outcome {
        batches,
        anonymous_nodes,
        end: Position::START.after(text),
        trace,
    })
}

/// While the threads read one round, this one hands on the round before and cuts the next.
/// Returns the length of the pieces that counted, and the position after them.
fn read_rounds<S: Divisible>(
    syntax: &S,
    tape: &mut Tape,
    mut position: Position,
    sink: &mut Sink,
    traces: &mut Vec<S::Trace>,
) -> (u64, Position) {
    let (settings, threads) = (sink.settings, rayon::current_num_threads());
    let mut hand_on = |outcomes: Vec<Outcome<S::Trace>>| {
        for outcome in outcomes {
            sink.adopt(outcome.batches, position.line - 1, outcome.anonymous_nodes);
            position = position.then(outcome.end);
            traces.push(outcome.trace);
        }
    };
    let mut cutter = Cutter {
        tape,
        piece_bytes: settings.piece_bytes,
        carried: Vec::new(),
        spare: Vec::new(),
        stuck: false,
    };
    let (mut length, mut counted) = (0, Vec::new());
    let mut round = cutter.round(syntax, threads);
    while !round.is_empty() {
        let mut outcomes: Vec<_> = round.iter().map(|_| None).collect();
        let mut next = rayon::in_place_scope(|scope| {
            for (text, outcome) in round.iter().zip(&mut outcomes) {
                scope.spawn(move |_| *outcome = read_piece(syntax, text, settings));
            }
            hand_on(take(&mut counted));
            cutter.round(syntax, (2 * round.len()).min(ROUND_PIECES * threads))
        });
        counted = outcomes.into_iter().map_while(|outcome| outcome).collect();
        for text in round.drain(..counted.len()) {
            length += text.len() as u64;
            cutter.spare.push(text);
        }
        let failed = !round.is_empty();
        round.append(&mut next);
        if failed {
            break;
        }
    }
    hand_on(counted);
    let unread = round.into_iter().chain([cutter.carried]);
    unread.rev().for_each(|text| tape.put_back(text));
    (length, position)
}

/// Takes pieces from a tape.
struct Cutter<'t, 'a> {
    tape: &'t mut Tape<'a>,
    piece_bytes: usize,
    /// What was read past the latest cut.
    carried: Vec<u8>,
    /// Buffers to use again.
    spare: Vec<Vec<u8>>,
    /// Whether the stream has ended, or has shown no place to cut.
    stuck: bool,
}

impl Cutter<'_, '_> {
    fn round(&mut self, syntax: &impl Divisible, count: usize) -> Vec<Vec<u8>> {
        let mut pieces = Vec::new();
        while pieces.len() < count && !self.stuck {
            self.stuck = !self.tape.append_to(&mut self.carried, self.piece_bytes);
            let Some(cut) = syntax.cut(&self.carried).filter(|&cut| cut > 0) else {
                self.stuck = true;
                break;
            };
            let mut rest = self.spare.pop().unwrap_or_default();
            rest.clear();
            rest.extend_from_slice(&self.carried[cut..]);
            self.carried.truncate(cut);
            pieces.push(std::mem::replace(&mut self.carried, rest));
        }
        pieces
    }
}
