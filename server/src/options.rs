//! Where to listen, who may do what, and how much.

use std::fmt;
use std::io;
use std::net::{Ipv4Addr, SocketAddr};
use std::num::{NonZeroU16, NonZeroUsize};
use std::sync::mpsc::SyncSender;
use std::time::Duration;

use subtle::ConstantTimeEq;

const SHORTEST_TOKEN: usize = 16;

/// Why a server does not start.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ServeError {
    /// Other machines could write, and nothing would hold them back.
    #[error("a server that other machines can reach needs a token to be writable")]
    TokenNeeded,
    /// The token is easy to guess, or cannot be sent in a header.
    #[error("a token is at least {SHORTEST_TOKEN} printable ASCII characters, without spaces")]
    BadToken,
    /// An allowed host is not a host name.
    #[error("`{0}` is not a host name without a port, such as kb.example.org")]
    BadHost(String),
    /// An allowed origin is not an origin.
    #[error("`{0}` is not an origin, such as https://example.org or http://localhost:3000")]
    BadOrigin(String),
    /// The address is in use, or is not this machine's.
    #[error("cannot listen on {0}: {1}")]
    Listen(SocketAddr, #[source] io::Error),
    /// The system refused a thread or a file descriptor.
    #[error("the server cannot be started: {0}")]
    Start(#[source] io::Error),
}

/// The secret that a writer shows. It is never printed.
#[derive(Clone)]
pub struct Token(String);

impl Token {
    /// Accepts 16 or more printable ASCII characters, without spaces.
    pub fn new(secret: &str) -> Result<Self, ServeError> {
        if secret.len() >= SHORTEST_TOKEN && secret.bytes().all(|byte| byte.is_ascii_graphic()) {
            Ok(Self(secret.to_owned()))
        } else {
            Err(ServeError::BadToken)
        }
    }

    pub(crate) fn matches(&self, shown: &[u8]) -> bool {
        self.0.as_bytes().ct_eq(shown).into()
    }
}

impl fmt::Debug for Token {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Token(..)")
    }
}

/// What one request may use. Passing a limit is an error, never a shortened answer.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Limits {
    /// How long a request may wait for its turn and run.
    pub time: Duration,
    /// The size of a request's body.
    pub request_bytes: usize,
    /// The size of an upload to the Graph Store, which is not kept in memory.
    pub upload_bytes: usize,
    /// The memory of all requests together, of which one may take half. Their work counts only if
    /// the program's allocator is [`minerva_memory::Allocator`].
    pub memory_bytes: usize,
    /// How many connections are open at once.
    pub connections: NonZeroU16,
    /// The size of an answer.
    pub answer_bytes: usize,
    /// The rows of an answer, of an update, and of any sort or grouping on the way.
    pub rows: u64,
    /// How many queries run at once. Others wait.
    pub queries: NonZeroUsize,
}

impl Default for Limits {
    fn default() -> Self {
        const LEAST_QUERIES: NonZeroUsize = NonZeroUsize::new(4).unwrap();
        let cores = std::thread::available_parallelism().unwrap_or(LEAST_QUERIES);
        Self {
            time: Duration::from_secs(60),
            request_bytes: 16 << 20,
            upload_bytes: 1 << 30,
            // Tasks overshoot before they stop, and the store grows.
            memory_bytes: (minerva_memory::room()
                .map_or(4 << 30, |room| room / 5 * 2)
                .try_into())
            .unwrap_or(usize::MAX),
            connections: const { NonZeroU16::new(512).unwrap() },
            answer_bytes: 256 << 20,
            rows: 10_000_000,
            queries: cores.max(LEAST_QUERIES),
        }
    }
}

/// How to serve. The default is read-only, on `127.0.0.1:7878`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ServerOptions {
    /// Where to listen. Port 0 takes any free one.
    pub address: SocketAddr,
    /// Accept updates. Beyond loopback, or with [`hosts`](Self::hosts), that needs a token.
    pub writable: bool,
    /// What every update must show. Queries need none.
    pub token: Option<Token>,
    /// The names that the server answers to, besides `localhost` and IP addresses.
    pub hosts: Vec<String>,
    /// The other origins whose pages may query. They can never write.
    pub origins: Vec<String>,
    /// The IRI that relative ones in queries and updates resolve against.
    pub base: Option<String>,
    /// What one request may use.
    pub limits: Limits,
    /// Gets a line for each request, if it has room for one.
    pub log: Option<SyncSender<String>>,
    /// [Finish](crate::Server::finish) at SIGTERM or Ctrl-C, and stop at once at a second. This takes
    /// the signals over for the whole process.
    pub obeys_signals: bool,
}

impl Default for ServerOptions {
    fn default() -> Self {
        Self {
            address: (Ipv4Addr::LOCALHOST, 7878).into(),
            writable: false,
            token: None,
            hosts: Vec::new(),
            origins: Vec::new(),
            base: None,
            limits: Limits::default(),
            log: None,
            obeys_signals: false,
        }
    }
}

impl ServerOptions {
    /// Refuses what [`Server::start`](crate::Server::start) would, so that a caller can know before a long load.
    pub fn check(&self) -> Result<(), ServeError> {
        let is_made_of = |text: &str, signs: &str| {
            !text.is_empty()
                && text
                    .chars()
                    .all(|c| c.is_ascii_alphanumeric() || signs.contains(c))
        };
        let is_origin = |origin: &str| matches!(origin.split_once("://"), Some(("http" | "https", host)) if is_made_of(host, "-._:[]"));
        if let Some(host) = self.hosts.iter().find(|host| !is_made_of(host, "-._")) {
            return Err(ServeError::BadHost(host.clone()));
        }
        if let Some(origin) = self.origins.iter().find(|origin| !is_origin(origin)) {
            return Err(ServeError::BadOrigin(origin.clone()));
        }
        // A loopback server that has a public name stands behind a proxy.
        let is_private = self.address.ip().to_canonical().is_loopback() && self.hosts.is_empty();
        if self.writable && !is_private && self.token.is_none() {
            return Err(ServeError::TokenNeeded);
        }
        Ok(())
    }
}
