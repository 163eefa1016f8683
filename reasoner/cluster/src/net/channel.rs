//! The connections that timely uses. It panics when one breaks, so it never sees that happen.

use std::io::{self, ErrorKind, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::time::{Duration, Instant};

use timely::communication::Hooks;
use timely::communication::allocator::ProcessBuilder;
use timely::communication::allocator::zero_copy::allocator::TcpBuilder;
use timely::communication::allocator::zero_copy::initialize::initialize_networking_from_sockets;
use timely::communication::allocator::zero_copy::stream::Stream;

use super::connection::BEAT;
use super::{Alarm, Fault, Mesh};

/// How long a broken channel waits for the connection to give a better reason.
const GRACE: Duration = Duration::from_secs(2);

/// Spare buffers of a megabyte that each queue keeps.
const SPARE_BUFFERS: usize = 2;

#[derive(Default)]
struct State {
    /// The dataflow needs nothing more, so peers may hang up.
    idle: AtomicBool,
    /// The workers have gone.
    closed: AtomicBool,
}

/// Timely's threads for the network. It must outlive the workers.
pub struct Channels(Arc<State>);

impl Channels {
    /// Hands the mesh's channels to timely, and returns what each worker builds its channels from.
    pub fn open(mesh: &Mesh, threads: usize) -> Result<(Self, Vec<TcpBuilder>), Fault> {
        let state = Arc::<State>::default();
        let channels = (mesh.take_channels()?.into_iter().enumerate()).map(|(peer, stream)| {
            stream.map(|stream| Channel {
                stream,
                peer: mesh.name(peer),
                state: Arc::clone(&state),
                alarm: Arc::clone(mesh.alarm()),
            })
        });
        let mut hooks = Hooks::default();
        hooks.refill.limit = Some(SPARE_BUFFERS);
        let local = ProcessBuilder::new_typed_vector(threads, hooks.refill.clone(), None);
        let (channels, process) = (channels.collect(), mesh.process());
        let (builders, guard) = initialize_networking_from_sockets(
            local, channels, process, threads, hooks,
        )
        .map_err(|error| Fault::new(format_args!("the threads cannot be started: {error}")))?;
        // To drop it would be to wait for peers that may be gone.
        std::mem::forget(guard);
        Ok((Self(state), builders))
    }

    /// From now on, a peer that hangs up is not lost.
    pub fn retire(&self) {
        self.0.idle.store(true, SeqCst);
    }
}

impl Drop for Channels {
    fn drop(&mut self) {
        self.0.closed.store(true, SeqCst);
    }
}

struct Channel {
    stream: TcpStream,
    peer: String,
    state: Arc<State>,
    alarm: Arc<Alarm>,
}

impl Channel {
    /// Ends the calling thread without a word, once no worker is left to notice.
    fn hang_up(&self) -> ! {
        let start = Instant::now();
        while !self.state.closed.load(SeqCst) {
            if start.elapsed() > GRACE && !self.state.idle.load(SeqCst) {
                let lost = format_args!("{} is lost: its connection has closed", self.peer);
                self.alarm.raise(Fault::common(lost));
            }
            std::thread::sleep(BEAT);
        }
        std::panic::resume_unwind(Box::new(()))
    }

    fn transfer(&self, mut attempt: impl FnMut(&TcpStream) -> io::Result<usize>) -> usize {
        loop {
            match attempt(&self.stream) {
                Ok(bytes @ 1..) => return bytes,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                _ => self.hang_up(),
            }
        }
    }
}

impl Read for Channel {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        Ok(self.transfer(|mut stream| stream.read(buffer)))
    }
}

impl Write for Channel {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        Ok(self.transfer(|mut stream| stream.write(bytes)))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Stream for Channel {
    fn try_clone(&self) -> io::Result<Self> {
        Ok(Self {
            stream: self.stream.try_clone()?,
            peer: self.peer.clone(),
            state: Arc::clone(&self.state),
            alarm: Arc::clone(&self.alarm),
        })
    }

    /// The stream blocks already, which is all that timely asks for.
    fn set_nonblocking(&self, _: bool) -> io::Result<()> {
        Ok(())
    }

    fn shutdown(&self, how: Shutdown) -> io::Result<()> {
        _ = self.stream.shutdown(how);
        Ok(())
    }
}
