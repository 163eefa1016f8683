//! The places for connections. When all are taken, the one whose client has kept the server waiting
//! longest gives way.

use std::io;
use std::pin::Pin;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::task::{Context, Poll};
use std::time::{Duration, Instant};

use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};
use tokio::net::TcpStream;
use tokio::sync::{Notify, OwnedSemaphorePermit, Semaphore};
use tokio::time::timeout;

/// A client has this long to do its part, however full the server is.
const GRACE: Duration = Duration::from_millis(500);

/// Sending or reading less than this is no progress, so that a trickle holds no place.
const PROGRESS_BYTES: usize = 16 << 10;

/// What a connection is doing.
pub(crate) struct Activity {
    state: Mutex<State>,
    pub evicted: Notify,
}

struct State {
    /// Since when its client has made no progress; none while it is the server's turn.
    stalled: Option<Instant>,
    bytes: usize,
}

impl Activity {
    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn work(&self) {
        self.state().stalled = None;
    }

    pub fn wait_for_client(&self) {
        self.state().stalled = Some(Instant::now());
    }

    fn moved(&self, bytes: usize) {
        let mut state = self.state();
        state.bytes += bytes;
        if state.bytes >= PROGRESS_BYTES {
            (state.bytes, state.stalled) = (0, state.stalled.map(|_| Instant::now()));
        }
    }
}

pub(crate) struct Places {
    free: Arc<Semaphore>,
    count: u16,
    taken: Vec<Weak<Activity>>,
}

impl Places {
    pub fn new(count: u16) -> Self {
        Self {
            free: Arc::new(Semaphore::new(count.into())),
            count,
            taken: Vec::new(),
        }
    }

    /// A place for a new connection, until the permit is dropped.
    pub async fn take(&mut self) -> (OwnedSemaphorePermit, Arc<Activity>) {
        let place = loop {
            self.taken.retain(|activity| activity.strong_count() > 0);
            if self.free.available_permits() == 0 {
                self.evict();
            }
            if let Ok(Ok(place)) = timeout(GRACE / 4, Arc::clone(&self.free).acquire_owned()).await
            {
                break place;
            }
        };
        let activity = Arc::new(Activity {
            state: Mutex::new(State {
                stalled: Some(Instant::now()),
                bytes: 0,
            }),
            evicted: Notify::new(),
        });
        self.taken.push(Arc::downgrade(&activity));
        (place, activity)
    }

    fn evict(&self) {
        let stalled = self.taken.iter().filter_map(|activity| {
            let activity = activity.upgrade()?;
            let since = activity.state().stalled?;
            (since.elapsed() >= GRACE).then_some((since, activity))
        });
        if let Some((_, activity)) = stalled.min_by_key(|(since, _)| *since) {
            activity.evicted.notify_one();
        }
    }

    /// Returns once every connection has ended.
    pub async fn vacated(&self) {
        _ = self.free.acquire_many(self.count.into()).await;
    }
}

/// A stream that notes its client's progress.
pub(crate) struct Observed(pub TcpStream, pub Arc<Activity>);

impl Observed {
    fn noted(&self, written: Poll<io::Result<usize>>) -> Poll<io::Result<usize>> {
        if let Poll::Ready(Ok(bytes)) = written {
            self.1.moved(bytes);
        }
        written
    }
}

impl AsyncRead for Observed {
    fn poll_read(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        let before = buffer.filled().len();
        let read = Pin::new(&mut self.0).poll_read(context, buffer);
        self.1.moved(buffer.filled().len() - before);
        read
    }
}

impl AsyncWrite for Observed {
    fn poll_write(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        let written = Pin::new(&mut self.0).poll_write(context, bytes);
        self.noted(written)
    }

    // Without these two, hyper would copy each answer into a buffer of its own.
    fn poll_write_vectored(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        slices: &[io::IoSlice<'_>],
    ) -> Poll<io::Result<usize>> {
        let written = Pin::new(&mut self.0).poll_write_vectored(context, slices);
        self.noted(written)
    }

    fn is_write_vectored(&self) -> bool {
        self.0.is_write_vectored()
    }

    fn poll_flush(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.0).poll_flush(context)
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.0).poll_shutdown(context)
    }
}
