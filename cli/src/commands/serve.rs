//! `minerva-rs serve`

use std::env::VarError;
use std::io::Write;
use std::net::{IpAddr, Ipv4Addr, SocketAddr};
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::sync_channel;
use std::time::Duration;

use clap::Args;
use minerva_reasoner::{KnowledgeBase, Options};
use minerva_server::{Limits, ServeError, Server, ServerOptions, Token};
use minerva_store::{Access, Store, StoreError};

use crate::arguments::{Inputs, Mode, bytes, input, seconds};
use crate::console::{self, say};
use crate::exit::{Failure, Outcome, Status};
use crate::session::{open_store, start_store_threads};
use crate::show::report;

const TOKEN_VARIABLE: &str = "MINERVA_TOKEN";

/// How many lines of the log may wait for a slow reader.
const LOG_LINES: usize = 10_000;

#[derive(Args)]
#[command(mut_arg("paths", |paths| paths.required(false).required_unless_present("store")))]
pub struct Arguments {
    #[command(flatten)]
    inputs: Inputs,
    /// Serve this store in place of INPUT
    #[arg(long, value_name = "DIR", conflicts_with_all = ["paths", "rules", "reasoning", "budget", "tautologies"])]
    store: Option<PathBuf>,
    /// Listen on this IP address and port; port 0 takes any free one
    #[arg(long, value_name = "ADDRESS", value_parser = address, default_value_t = ServerOptions::default().address)]
    bind: SocketAddr,
    /// Print a line on standard error for each request
    #[arg(long)]
    log: bool,
    /// Accept SPARQL updates and uploads; without --store they last until the server ends
    #[arg(long, help_heading = "Access")]
    writable: bool,
    /// Make updates show the token in this file [default: the variable MINERVA_TOKEN, if it is set]
    #[arg(
        long,
        value_name = "FILE",
        requires = "writable",
        help_heading = "Access"
    )]
    token_file: Option<PathBuf>,
    /// Answer to this host name, besides localhost and IP addresses
    #[arg(long, value_name = "NAME", help_heading = "Access")]
    allow_host: Vec<String>,
    /// Let web pages of this origin query, but never write
    #[arg(long, value_name = "ORIGIN", help_heading = "Access")]
    allow_origin: Vec<String>,
    /// Stop a request after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "60", help_heading = "Limits")]
    time_limit: Duration,
    /// Refuse a request that returns, changes, sorts or groups more rows
    #[arg(long, value_name = "N", default_value_t = Limits::default().rows, help_heading = "Limits")]
    max_rows: u64,
    /// Refuse a request whose body is larger [default: 16M]
    #[arg(long, value_name = "SIZE", value_parser = bytes, help_heading = "Limits")]
    max_request: Option<usize>,
    /// Refuse an upload to /store that is larger [default: --max-request if that is given, else 1G]
    #[arg(long, value_name = "SIZE", value_parser = bytes, help_heading = "Limits")]
    max_upload: Option<usize>,
    /// Let all requests together take this much memory, and one half of it [default: two fifths of
    /// what is left of --memory-limit once the data is loaded]
    #[arg(long, value_name = "SIZE", value_parser = bytes, help_heading = "Limits")]
    max_memory: Option<usize>,
    /// Refuse a query whose answer is larger
    #[arg(long, value_name = "SIZE", value_parser = bytes, default_value_t = Limits::default().answer_bytes, help_heading = "Limits")]
    max_answer: usize,
    /// Run this many queries at once [default: one for each core, and at least 4]
    #[arg(long, value_name = "N", help_heading = "Limits")]
    max_queries: Option<NonZeroUsize>,
    #[command(flatten)]
    mode: Mode,
    /// Let each stage of the classifier and the tableau take this many steps
    #[arg(long, value_name = "STEPS", default_value_t = Options::default().budget, help_heading = "Reasoning")]
    budget: u64,
    /// Also derive `x a owl:Thing`, `x owl:sameAs x` and `C rdfs:subClassOf C`
    #[arg(long, help_heading = "Reasoning")]
    tautologies: bool,
}

/// An IP address or `localhost`, a port, or both. No name is looked up.
fn address(text: &str) -> Result<SocketAddr, String> {
    let usual = ServerOptions::default().address;
    let text = text.replacen("localhost", &Ipv4Addr::LOCALHOST.to_string(), 1);
    (text.parse().ok())
        .or_else(|| Some((text.parse::<IpAddr>().ok()?, usual.port()).into()))
        .or_else(|| Some((usual.ip(), text.parse::<u16>().ok()?).into()))
        .ok_or_else(|| "expected an IP address, a port, or both, such as 127.0.0.1:8080".to_owned())
}

fn cannot_serve(error: ServeError) -> Failure {
    let help = match error {
        ServeError::TokenNeeded => {
            "\n  help: put a secret in MINERVA_TOKEN, or in a file named by --token-file"
        }
        ServeError::Listen(..) => "\n  help: choose another address with --bind",
        _ => "",
    };
    Failure::new(format_args!("{error}{help}"))
}

impl Arguments {
    fn token(&self) -> Result<Option<Token>, Failure> {
        let secret = match (&self.token_file, std::env::var(TOKEN_VARIABLE)) {
            (Some(path), _) => std::fs::read_to_string(path)
                .map_err(|error| Failure::new(format_args!("{}: {error}", path.display())))?,
            (None, _) if !self.writable => return Ok(None),
            (None, Ok(secret)) => secret,
            (None, Err(VarError::NotPresent)) => return Ok(None),
            (None, Err(VarError::NotUnicode(_))) => return Err(cannot_serve(ServeError::BadToken)),
        };
        Token::new(secret.trim()).map(Some).map_err(cannot_serve)
    }

    fn server_options(&self) -> Result<ServerOptions, Failure> {
        let mut options = ServerOptions::default();
        (options.address, options.writable, options.token) =
            (self.bind, self.writable, self.token()?);
        options.hosts.clone_from(&self.allow_host);
        options.origins.clone_from(&self.allow_origin);
        options.base.clone_from(&self.inputs.base);
        let limits = &mut options.limits;
        (limits.time, limits.rows) = (self.time_limit, self.max_rows);
        limits.request_bytes = self.max_request.unwrap_or(limits.request_bytes);
        limits.upload_bytes = self
            .max_upload
            .or(self.max_request)
            .unwrap_or(limits.upload_bytes);
        limits.answer_bytes = self.max_answer;
        limits.queries = self.max_queries.unwrap_or(limits.queries);
        options.check().map_err(cannot_serve)?;
        Ok(options)
    }

    fn open(&self) -> Result<Store, StoreError> {
        let mut loading = self.inputs.options();
        start_store_threads(loading.threads)?;
        if let Some(dir) = &self.store {
            return open_store(
                dir,
                if self.writable {
                    Access::Write
                } else {
                    Access::Read
                },
            );
        }
        loading.observer = console::start_progress();
        let inputs = Vec::from_iter(self.inputs.paths.iter().map(|path| input(path)));
        let base = KnowledgeBase::load(&inputs, &loading)?;
        for warning in base.warnings() {
            say(format_args!("warning: {warning}"));
        }
        let mut options = Options::default();
        (options.reasoning, options.budget, options.tautologies) =
            (self.mode.get(), self.budget, self.tautologies);
        Store::in_memory(base, &options)
    }
}

pub fn run(arguments: &Arguments) -> Outcome {
    let mut options = arguments.server_options()?;
    let store = arguments.open();
    console::stop_progress();
    let store = store.map_err(|error| match error {
        StoreError::Inconsistent(inconsistency) => Failure::Inconsistent(inconsistency),
        other => Failure::new(other),
    })?;
    say(report::completeness(
        &store.snapshot().report().completeness,
    ));
    options.limits.memory_bytes =
        (arguments.max_memory).unwrap_or_else(|| Limits::default().memory_bytes);
    let (log, lines) = sync_channel(LOG_LINES);
    (options.log, options.obeys_signals) = (Some(log).filter(|_| arguments.log), true);
    let server = Server::start(Arc::new(store), options).map_err(cannot_serve)?;
    let address = server.address();
    if !address.ip().to_canonical().is_loopback() {
        say(
            "warning: whoever can reach this address can read everything, and nothing is encrypted",
        );
    }
    say(match (arguments.writable, &arguments.store) {
        (false, _) => "serving read-only; Ctrl-C stops",
        (true, None) => "serving with updates, which last until the server ends; Ctrl-C stops",
        (true, Some(_)) => "serving with updates; Ctrl-C stops",
    });
    // Serving goes on even if nobody reads these lines.
    _ = writeln!(
        std::io::stdout(),
        "page:     http://{address}/\nendpoint: http://{address}/sparql"
    );
    lines.iter().for_each(say);
    server.wait();
    Ok(Status::Done)
}
