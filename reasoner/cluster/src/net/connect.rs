//! Opens the connections. A process calls those with lower numbers, and is called by the rest.

use std::io::{self, ErrorKind, Read, Write};
use std::net::{TcpListener, TcpStream, ToSocketAddrs};
use std::time::{Duration, Instant};

use super::{Fault, Hosts};

/// What each end of a connection says first. It must never change, or versions could not be told.
const GREETING: &[u8; 12] = b"minerva-rs\0\x01";

const RETRY: Duration = Duration::from_millis(10);

/// The longest that one attempt to connect, or a caller who says nothing, holds up the rest.
const PATIENCE: Duration = Duration::from_secs(3);

/// The connection and the channel to a peer.
pub(super) type Pair = [TcpStream; 2];

/// Who is at one end of a connection, and which of a [`Pair`] it is.
#[derive(Clone, Copy)]
struct Hello {
    process: usize,
    processes: usize,
    slot: usize,
}

impl Hello {
    fn write(self, mut stream: &TcpStream) -> io::Result<()> {
        let numbers = [self.process, self.processes, self.slot].map(|n| (n as u32).to_le_bytes());
        stream.write_all(&[GREETING, numbers.as_flattened()].concat())
    }

    fn read(mut stream: &TcpStream, within: Duration) -> io::Result<Self> {
        let (mut greeting, mut numbers) = ([0; GREETING.len()], [[0; 4]; 3]);
        stream.set_read_timeout(Some(within.max(RETRY)))?;
        stream.read_exact(&mut greeting)?;
        if greeting != *GREETING {
            return Err(io::Error::other("another program answers there"));
        }
        stream.read_exact(numbers.as_flattened_mut())?;
        stream.set_read_timeout(None)?;
        stream.set_nodelay(true)?;
        let [process, processes, slot] = numbers.map(|n| u32::from_le_bytes(n) as usize);
        Ok(Self {
            process,
            processes,
            slot,
        })
    }
}

struct Meeting<'a> {
    hosts: &'a Hosts,
    process: usize,
    /// By process, the connections so far.
    streams: Vec<[Option<TcpStream>; 2]>,
    /// By process, why it last could not be called.
    errors: Vec<Option<io::Error>>,
}

/// The connections to each process but this one.
pub(super) fn connect(
    hosts: &Hosts,
    process: usize,
    timeout: Duration,
) -> Result<Vec<Option<Pair>>, Fault> {
    let (start, count) = (Instant::now(), hosts.addresses().len());
    let listener = listen(hosts, process)?;
    let mut meeting = Meeting {
        hosts,
        process,
        streams: (0..count).map(|_| [None, None]).collect(),
        errors: (0..count).map(|_| None).collect(),
    };
    loop {
        while let Ok((stream, _)) = listener.accept() {
            meeting.answer(stream)?;
        }
        for (peer, slot) in (0..process).flat_map(|peer| [(peer, 0), (peer, 1)]) {
            let left = timeout.saturating_sub(start.elapsed());
            if meeting.streams[peer][slot].is_none() && !left.is_zero() {
                meeting.call(peer, slot, left)?;
            }
        }
        let missing = meeting.missing();
        if missing.is_empty() {
            let pairs = meeting.streams.into_iter();
            return Ok(pairs
                .map(|[connection, channel]| Some([connection?, channel?]))
                .collect());
        } else if start.elapsed() >= timeout {
            return Err(Fault::common(format_args!(
                "not every process joined within {timeout:?}\n  {}\n  \
                 help: start each with the same hosts file, or wait longer with --peer-timeout",
                missing.join("\n  ")
            )));
        }
        std::thread::sleep(RETRY.max(start.elapsed() / 100).min(PATIENCE));
    }
}

fn listen(hosts: &Hosts, process: usize) -> Result<TcpListener, Fault> {
    let Some(address) = hosts.addresses().get(process) else {
        return Err(Fault::new(format_args!(
            "there is no process {process}: the hosts file lists {}, numbered from 0",
            hosts.addresses().len()
        )));
    };
    let listener = TcpListener::bind(address);
    let listener = listener.and_then(|listener| listener.set_nonblocking(true).map(|()| listener));
    listener.map_err(|error| {
        let cause = match error.kind() {
            ErrorKind::AddrInUse => "the port is in use\n  help: give each process its own \
                 --process, or choose another port"
                .to_owned(),
            ErrorKind::AddrNotAvailable => "that is not an address of this machine\n  help: \
                 --process counts the lines of the hosts file from 0"
                .to_owned(),
            _ => error.to_string(),
        };
        Fault::new(format_args!(
            "process {process} cannot listen on {address}: {cause}"
        ))
    })
}

impl Meeting<'_> {
    fn hello(&self, slot: usize) -> Hello {
        Hello {
            process: self.process,
            processes: self.streams.len(),
            slot,
        }
    }

    fn missing(&self) -> Vec<String> {
        let is_missing =
            |peer: &usize| *peer != self.process && self.streams[*peer].iter().any(Option::is_none);
        let describe = |peer: usize| {
            let name = self.hosts.name(peer);
            match &self.errors[peer] {
                Some(error) if error.kind() != ErrorKind::WouldBlock => {
                    format!("{name} is missing: {error}")
                }
                _ => format!("{name} is missing"),
            }
        };
        let peers = 0..self.streams.len();
        peers.filter(is_missing).map(describe).collect()
    }

    /// Takes a call. One from another program is dropped.
    fn answer(&mut self, stream: TcpStream) -> Result<(), Fault> {
        let greet = || {
            stream.set_nonblocking(false)?;
            let hello = Hello::read(&stream, PATIENCE)?;
            self.hello(hello.slot).write(&stream).map(|()| hello)
        };
        match greet() {
            Ok(hello) => self.admit(hello, hello.process > self.process, stream),
            Err(_) => Ok(()),
        }
    }

    fn call(&mut self, peer: usize, slot: usize, left: Duration) -> Result<(), Fault> {
        let greet = || {
            let stream = dial(&self.hosts.addresses()[peer], left.min(PATIENCE))?;
            self.hello(slot).write(&stream)?;
            io::Result::Ok((Hello::read(&stream, left)?, stream))
        };
        match greet() {
            Ok((hello, stream)) => return self.admit(hello, hello.process == peer, stream),
            Err(error) => self.errors[peer] = Some(error),
        }
        Ok(())
    }

    fn admit(&mut self, hello: Hello, is_expected: bool, stream: TcpStream) -> Result<(), Fault> {
        let (peer, count) = (hello.process, self.streams.len());
        let refuse = |cause: String| {
            Err(Fault::common(format_args!(
                "{cause}\n  help: give every process the same hosts file, and its own --process"
            )))
        };
        if hello.processes != count {
            return refuse(format!(
                "the hosts file lists {count} processes here, and {} for process {peer}",
                hello.processes
            ));
        }
        match (self.streams.get_mut(peer)).and_then(|pair| pair.get_mut(hello.slot)) {
            Some(place @ None) if is_expected => *place = Some(stream),
            Some(Some(_)) => return refuse(format!("process {peer} has joined twice")),
            _ => return refuse(format!("process {peer} is not where the hosts file says")),
        }
        Ok(())
    }
}

fn dial(address: &str, within: Duration) -> io::Result<TcpStream> {
    let mut last = io::Error::other("the name has no address");
    for address in address.to_socket_addrs()? {
        match TcpStream::connect_timeout(&address, within) {
            // A call to a free port of this machine can be given that very port, and reach itself.
            Ok(stream) if stream.local_addr()? == address => {}
            Ok(stream) => return Ok(stream),
            Err(error) => last = error,
        }
    }
    Err(last)
}
