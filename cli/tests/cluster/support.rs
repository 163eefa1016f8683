//! Starts clusters, and holds them to one process.

use std::fs;
use std::net::TcpListener;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::atomic::{AtomicU32, Ordering};

use tempfile::TempDir;

pub const BINARY: &str = env!("CARGO_BIN_EXE_minerva-rs");

pub const PREFIXES: &str = "@prefix : <http://example.org/> . \
    @prefix owl: <http://www.w3.org/2002/07/owl#> . \
    @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . \
    @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .\n";

#[derive(Debug)]
pub struct Ran {
    pub status: Option<i32>,
    pub out: String,
    pub err: String,
}

pub fn wait(child: Child) -> Ran {
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    let (out, err) = (text(output.stdout), text(output.stderr));
    assert!(!err.contains("panick"), "{err}");
    let status = output.status.code();
    Ran { status, out, err }
}

pub fn wait_all(children: Vec<Child>) -> Vec<Ran> {
    std::thread::scope(|scope| {
        let waiting = children.into_iter().map(|it| scope.spawn(|| wait(it)));
        let waiting = Vec::from_iter(waiting).into_iter();
        waiting.map(|thread| thread.join().unwrap()).collect()
    })
}

/// An address that no other test is given, below the ports that the system hands out.
pub fn free_address() -> String {
    static TAKEN: AtomicU32 = AtomicU32::new(0);
    loop {
        let offset = std::process::id() % 120 * 100 + TAKEN.fetch_add(1, Ordering::Relaxed);
        let address = format!("127.0.0.1:{}", 20_000 + offset % 12_000);
        // To try it by listening would lend the port to any child that is being started.
        if std::net::TcpStream::connect(&address).is_err() {
            return address;
        }
    }
}

/// Holds a port.
pub fn occupy() -> (TcpListener, String) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap().to_string();
    (listener, address)
}

/// A folder to run in, with a hosts file.
pub struct Site {
    folder: TempDir,
    processes: usize,
}

impl Site {
    pub fn new(processes: usize) -> Self {
        let folder = TempDir::new().unwrap();
        let site = Self { folder, processes };
        let addresses = Vec::from_iter((0..processes).map(|_| free_address()));
        site.write("hosts", &addresses.join("\n"));
        site
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, text: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
    }

    pub fn turtle(&self, name: &str, statements: &str) {
        self.write(name, &format!("{PREFIXES}{statements}\n"));
    }

    /// The names in a folder, hidden ones too.
    pub fn list(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(folder)).unwrap();
        let names = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap());
        let mut names = Vec::from_iter(names);
        names.sort();
        names
    }

    pub fn spawn(&self, arguments: &[&str]) -> Child {
        let mut command = Command::new(BINARY);
        command.current_dir(self.folder.path()).args(arguments);
        (command.stdin(Stdio::null()).stdout(Stdio::piped()))
            .stderr(Stdio::piped())
            .spawn()
            .unwrap()
    }

    pub fn start(&self, process: usize, arguments: &[&str]) -> Child {
        let process = process.to_string();
        let cluster = ["materialize", "--hosts", "hosts", "--process", &process];
        self.spawn(&[&cluster, arguments].concat())
    }

    pub fn run(&self, arguments: &[&str]) -> Vec<Ran> {
        let start = |process| self.start(process, arguments);
        wait_all((0..self.processes).map(start).collect())
    }

    /// Checks that the shares are the graph of one process, each triple once, with the same status
    /// and verdict. Returns what the processes said.
    pub fn agrees(&self, arguments: &[&str]) -> Vec<Ran> {
        self.agrees_with(self.alone(arguments), arguments)
    }

    pub fn alone(&self, arguments: &[&str]) -> Ran {
        wait(self.spawn(&[&["materialize"], arguments].concat()))
    }

    pub fn agrees_with(&self, alone: Ran, arguments: &[&str]) -> Vec<Ran> {
        let shares = self.run(arguments);
        let is_proved = |ran: &Ran| ran.err.lines().any(|line| line == "proved complete");
        let counts = |ran: &Ran| {
            let line = ran.err.lines().find(|line| line.starts_with("read "));
            line.map(str::to_owned)
        };
        for share in &shares {
            assert_eq!(
                (share.status, is_proved(share), counts(share)),
                (alone.status, is_proved(&alone), counts(&alone)),
                "{arguments:?}\n{}\n{}",
                share.err,
                alone.err
            );
        }
        let (found, expected) = (triples(&shares), triples(std::slice::from_ref(&alone)));
        let differences = found.iter().zip(&expected).find(|(a, b)| a != b);
        assert_eq!(differences, None, "{arguments:?}");
        assert_eq!(found.len(), expected.len(), "{arguments:?}");
        shares
    }
}

/// The lines of some outputs, sorted, without comments.
pub fn triples(runs: &[Ran]) -> Vec<&str> {
    let lines = runs.iter().flat_map(|ran| ran.out.lines());
    let mut lines = Vec::from_iter(lines.filter(|line| !line.starts_with('#')));
    lines.sort_unstable();
    lines
}

pub fn in_repository(path: &str) -> String {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap();
    root.join(path).into_os_string().into_string().unwrap()
}
