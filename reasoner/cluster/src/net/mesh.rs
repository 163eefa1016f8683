//! Steps that all processes take together.

use std::net::TcpStream;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::connect::connect;
use super::connection::{BEAT, Connection};
use super::{Alarm, Fault, Hosts};

/// How long a process that ends waits to hear that the others know of it.
const LINGER: Duration = Duration::from_secs(1);

/// One process's connections to all the others.
///
/// A *collective* method must be called by every process, in the same order. It fails as soon as
/// any process has failed, closed its connection or been silent for too long.
pub struct Mesh {
    hosts: Hosts,
    process: usize,
    /// By process; none for this one.
    connections: Vec<Option<Connection>>,
    channels: Mutex<Option<Vec<Option<TcpStream>>>>,
    alarm: Arc<Alarm>,
}

impl Mesh {
    /// Waits up to `timeout` for the other processes. One that is later silent for as long is lost.
    pub fn connect(hosts: Hosts, process: usize, timeout: Duration) -> Result<Self, Fault> {
        let (alarm, mut connections, mut channels) =
            (Arc::<Alarm>::default(), Vec::new(), Vec::new());
        for (peer, pair) in connect(&hosts, process, timeout)?.into_iter().enumerate() {
            let (connection, channel) = pair.map(<(_, _)>::from).unzip();
            let names = [process, peer].map(|process| hosts.name(process));
            let connection = connection.map(|connection| {
                Connection::open(connection, names, timeout.max(5 * BEAT), &alarm)
            });
            connections.push(connection.transpose().map_err(|error| {
                alarm.raise(Fault::new(format_args!(
                    "a connection cannot be set up: {error}"
                )))
            })?);
            channels.push(channel);
        }
        Ok(Self {
            hosts,
            process,
            connections,
            channels: Mutex::new(Some(channels)),
            alarm,
        })
    }

    /// The number of this process.
    pub fn process(&self) -> usize {
        self.process
    }

    /// How many processes there are.
    pub fn processes(&self) -> usize {
        self.connections.len()
    }

    /// What messages call a process.
    pub fn name(&self, process: usize) -> String {
        self.hosts.name(process)
    }

    /// Collective: sends each process its message, and returns the message from each.
    pub fn exchange<T: Serialize + DeserializeOwned>(
        &self,
        messages: Vec<T>,
    ) -> Result<Vec<T>, Fault> {
        assert_eq!(messages.len(), self.processes());
        self.alarm.check()?;
        let mut own = None;
        for (connection, message) in self.connections.iter().zip(messages) {
            match connection {
                Some(connection) => {
                    connection.send(&bincode::serialize(&message).map_err(Fault::new)?)
                }
                None => own = Some(message),
            }
        }
        let mut received = Vec::with_capacity(self.processes());
        for (peer, connection) in self.connections.iter().enumerate() {
            received.extend(match connection {
                Some(connection) => Some(
                    bincode::deserialize(&connection.receive(&self.alarm)?).map_err(|_| {
                        Fault::new(format_args!("{} is out of step", self.name(peer)))
                    })?,
                ),
                None => own.take(),
            });
        }
        Ok(received)
    }

    /// Collective: the message of each process.
    pub fn gather<T: Clone + Serialize + DeserializeOwned>(
        &self,
        message: T,
    ) -> Result<Vec<T>, Fault> {
        self.exchange(vec![message; self.processes()])
    }

    /// Collective: the sum of the numbers of all processes.
    pub fn sum(&self, number: u64) -> Result<u64, Fault> {
        let numbers = self.gather(number)?.into_iter();
        Ok(numbers.fold(0, u64::saturating_add))
    }

    /// Collective: whether something holds on any process.
    pub fn any(&self, holds: bool) -> Result<bool, Fault> {
        Ok(self.sum(holds.into())? > 0)
    }

    /// Collective: waits until every process has come this far.
    pub fn barrier(&self) -> Result<(), Fault> {
        self.sum(0).map(drop)
    }

    /// Collective: fails unless all processes have the same settings, each a name and a value.
    pub fn agree(&self, settings: Vec<(String, String)>) -> Result<(), Fault> {
        let all = self.gather(settings)?;
        for (peer, theirs) in all.iter().enumerate() {
            if let Some(((name, first), (_, other))) =
                all[0].iter().zip(theirs).find(|(a, b)| a != b)
            {
                return Err(Fault::common(format_args!(
                    "the processes differ in {name}\n  {}: {first}\n  {}: {other}\n  \
                     help: run the same version, with the same files and arguments but for --process",
                    self.name(0),
                    self.name(peer),
                )));
            }
        }
        Ok(())
    }

    /// Stops every process, and returns the fault that came first.
    pub fn abort(&self, fault: Fault) -> Fault {
        self.alarm.raise(fault)
    }

    /// Ends this process's part in a run that went well.
    pub fn close(&self) -> Result<(), Fault> {
        self.alarm.end(Ok(()))
    }

    /// Waits until the run has failed or is closed, and the other processes know. This is for a
    /// thread that ends the process, as the work itself may not look up for a long time.
    pub fn watch(&self) -> Result<(), Fault> {
        let end = loop {
            if let Some(end) = self.alarm.wait(LINGER) {
                break end;
            }
        };
        // After a good end a peer may still be reading, and to hang up could lose it a message.
        let start = Instant::now();
        while !self
            .connections
            .iter()
            .flatten()
            .all(Connection::is_finished)
            && (end.is_ok() || start.elapsed() < LINGER)
        {
            std::thread::sleep(Duration::from_millis(1));
        }
        end
    }

    pub(crate) fn alarm(&self) -> &Arc<Alarm> {
        &self.alarm
    }

    pub(super) fn take_channels(&self) -> Result<Vec<Option<TcpStream>>, Fault> {
        let mut channels = self.channels.lock().unwrap_or_else(PoisonError::into_inner);
        (channels.take()).ok_or_else(|| Fault::new("a mesh can evaluate only one program"))
    }
}

impl Drop for Mesh {
    fn drop(&mut self) {
        self.abort(Fault::new("it has left the cluster"));
        _ = self.watch();
    }
}
