//! The connection that carries messages to one peer, and shows that it is alive.

use std::io::{self, BufReader, ErrorKind, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{Builder, JoinHandle};
use std::time::Duration;

use super::{Alarm, Fault};

/// The time between heartbeats, and between looks at the alarm.
pub(super) const BEAT: Duration = Duration::from_millis(100);

// A frame is one of these kinds, a length and that many bytes.
const MESSAGE: u8 = 0;
const HEARTBEAT: u8 = 1;
const FAULT: u8 = 2;
const GOODBYE: u8 = 3;

pub(super) struct Connection {
    peer: String,
    writer: Arc<Mutex<TcpStream>>,
    messages: Mutex<Receiver<Vec<u8>>>,
    threads: [JoinHandle<()>; 2],
}

impl Connection {
    /// Starts a thread that listens to the peer and one that reassures it. Neither depends on the
    /// work, so only a process that has stopped is silent for `timeout`.
    pub fn open(
        stream: TcpStream,
        [own, peer]: [String; 2],
        timeout: Duration,
        alarm: &Arc<Alarm>,
    ) -> io::Result<Self> {
        stream.set_read_timeout(Some(timeout))?;
        let writer = Arc::new(Mutex::new(stream.try_clone()?));
        let (sender, messages) = channel();
        let (name, raised) = (peer.clone(), Arc::clone(alarm));
        let listener = Builder::new().spawn(move || {
            if let Err(error) = listen(&stream, &sender, &raised) {
                raised.raise(lost(&name, &error, timeout));
                _ = stream.shutdown(Shutdown::Both);
            }
        })?;
        let (shared, alarm) = (Arc::clone(&writer), Arc::clone(alarm));
        let speaker = Builder::new().spawn(move || {
            loop {
                match alarm.wait(BEAT) {
                    None => write(&shared, HEARTBEAT, &[]),
                    Some(Ok(())) => return write(&shared, GOODBYE, &[]),
                    Some(Err(fault)) if fault.is_own => {
                        let told = format!("{own} has stopped: {fault}");
                        return write(&shared, FAULT, told.as_bytes());
                    }
                    Some(Err(fault)) => return write(&shared, FAULT, fault.to_string().as_bytes()),
                }
            }
        })?;
        Ok(Self {
            peer,
            writer,
            messages: Mutex::new(messages),
            threads: [listener, speaker],
        })
    }

    pub fn send(&self, message: &[u8]) {
        write(&self.writer, MESSAGE, message);
    }

    pub fn receive(&self, alarm: &Alarm) -> Result<Vec<u8>, Fault> {
        let messages = self.messages.lock().unwrap_or_else(PoisonError::into_inner);
        loop {
            match messages.recv_timeout(BEAT) {
                Ok(message) => return Ok(message),
                Err(RecvTimeoutError::Timeout) => alarm.check()?,
                Err(RecvTimeoutError::Disconnected) => {
                    let early = Fault::common(format_args!("{} has ended too early", self.peer));
                    return Err(alarm.raise(early));
                }
            }
        }
    }

    /// Whether both ends have said their last.
    pub fn is_finished(&self) -> bool {
        self.threads.iter().all(JoinHandle::is_finished)
    }
}

/// A failure to write is left to the listener, which may yet read the reason for it.
fn write(stream: &Mutex<TcpStream>, kind: u8, bytes: &[u8]) {
    let frame = [&[kind][..], &(bytes.len() as u64).to_le_bytes(), bytes].concat();
    let mut stream = stream.lock().unwrap_or_else(PoisonError::into_inner);
    _ = stream.write_all(&frame);
}

fn listen(stream: &TcpStream, messages: &Sender<Vec<u8>>, alarm: &Alarm) -> io::Result<()> {
    let mut reader = BufReader::new(stream);
    loop {
        let mut header = [0; 9];
        reader.read_exact(&mut header)?;
        let [kind, length @ ..] = header;
        let length = u64::from_le_bytes(length);
        let mut bytes = Vec::with_capacity(length.min(1 << 24) as usize);
        if reader.by_ref().take(length).read_to_end(&mut bytes)? as u64 != length {
            return Err(ErrorKind::UnexpectedEof.into());
        }
        match kind {
            MESSAGE => _ = messages.send(bytes),
            HEARTBEAT => {}
            FAULT => {
                alarm.raise(Fault::common(String::from_utf8_lossy(&bytes)));
                return Ok(());
            }
            GOODBYE => return Ok(()),
            _ => return Err(ErrorKind::InvalidData.into()),
        }
    }
}

fn lost(peer: &str, error: &io::Error, timeout: Duration) -> Fault {
    let cause = match error.kind() {
        ErrorKind::WouldBlock | ErrorKind::TimedOut => format!(
            "it has been silent for {timeout:?}\n  help: if it is only slow, raise --peer-timeout"
        ),
        ErrorKind::UnexpectedEof | ErrorKind::ConnectionReset => {
            "its connection has closed".to_owned()
        }
        _ => error.to_string(),
    };
    Fault::common(format_args!("{peer} is lost: {cause}"))
}
