//! Listening, the life of a connection, and stopping.

use std::convert::Infallible;
use std::io;
use std::net::SocketAddr;
use std::pin::pin;
use std::sync::Arc;
use std::thread::JoinHandle;
use std::time::Duration;

use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper::{Request, body::Incoming};
use hyper_util::rt::{TokioIo, TokioTimer};
use minerva_store::Store;
use tokio::net::{TcpListener, TcpStream};
use tokio::select;
use tokio::sync::watch;
use tokio_io_timeout::TimeoutStream;

use crate::body::Body;
use crate::connection::{Activity, Observed, Places};
use crate::service::Service;
use crate::signals::Signals;
use crate::{ServeError, ServerOptions};

/// How long a client may take to send a request's head, or go without sending or reading more.
pub(crate) const PATIENCE: Duration = Duration::from_secs(30);

/// The most that a connection buffers, which bounds a request's head.
const BUFFER_BYTES: usize = 128 << 10;

/// The pause after a connection could not be accepted, as when file descriptors run out.
const ACCEPT_PAUSE: Duration = Duration::from_millis(50);

/// That of a main thread, for which the parsers' limits on nesting are made.
const STACK_BYTES: usize = 8 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Phase {
    Serving,
    /// Requests in flight go on, and no other is taken.
    Finishing,
    Stopped,
}

async fn reached(phases: &watch::Sender<Phase>, phase: Phase) {
    _ = phases.subscribe().wait_for(|now| *now >= phase).await;
}

/// A running server. Dropping it closes its connections, cancels their queries, and waits for an update under way.
#[derive(Debug)]
pub struct Server {
    address: SocketAddr,
    phases: watch::Sender<Phase>,
    thread: Option<JoinHandle<()>>,
}

impl Server {
    /// Listens, and serves on threads of its own. To be writable, the store must be open for writing.
    pub fn start(store: Arc<Store>, options: ServerOptions) -> Result<Self, ServeError> {
        options.check()?;
        let listener = std::net::TcpListener::bind(options.address)
            .map_err(|error| ServeError::Listen(options.address, error))?;
        Self::spawn(listener, Service::new(store, options)).map_err(ServeError::Start)
    }

    fn spawn(listener: std::net::TcpListener, service: Service) -> io::Result<Self> {
        let address = listener.local_addr()?;
        listener.set_nonblocking(true)?;
        let runtime = tokio::runtime::Builder::new_current_thread()
            .enable_all()
            .thread_stack_size(STACK_BYTES)
            .build()?;
        let phases = watch::Sender::new(Phase::Serving);
        let listener = {
            let _context = runtime.enter();
            if service.options.obeys_signals {
                runtime.spawn(obey(Signals::listen()?, phases.clone()));
            }
            TcpListener::from_std(listener)?
        };
        let serving = serve(listener, Arc::new(service), phases.clone());
        let thread = std::thread::Builder::new()
            .name("minerva-server".to_owned())
            .spawn(move || runtime.block_on(serving))?;
        Ok(Self {
            address,
            phases,
            thread: Some(thread),
        })
    }

    /// Where it listens, with the port that it was given.
    pub fn address(&self) -> SocketAddr {
        self.address
    }

    /// Takes no more requests, and ends once those in flight are answered.
    pub fn finish(&self) {
        self.phases
            .send_modify(|phase| *phase = Phase::Finishing.max(*phase));
    }

    /// Returns once the server has ended, after [`finish`](Self::finish) or a signal.
    pub fn wait(mut self) {
        self.join();
    }

    fn join(&mut self) {
        if let Some(thread) = self.thread.take() {
            _ = thread.join();
        }
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.phases.send_replace(Phase::Stopped);
        self.join();
    }
}

async fn obey(mut signals: Signals, phases: watch::Sender<Phase>) {
    for phase in [Phase::Finishing, Phase::Stopped] {
        signals.next().await;
        phases.send_modify(|now| *now = phase.max(*now));
    }
}

async fn serve(listener: TcpListener, service: Arc<Service>, phases: watch::Sender<Phase>) {
    let mut places = Places::new(service.options.limits.connections.get());
    select! {
        () = accept(listener, &mut places, &service, &phases) => {}
        () = reached(&phases, Phase::Finishing) => {}
    }
    select! {
        () = places.vacated() => {}
        () = tokio::time::sleep(service.options.limits.time.saturating_add(PATIENCE)) => {}
        () = reached(&phases, Phase::Stopped) => {}
    }
}

async fn accept(
    listener: TcpListener,
    places: &mut Places,
    service: &Arc<Service>,
    phases: &watch::Sender<Phase>,
) {
    loop {
        let Ok((stream, client)) = listener.accept().await else {
            tokio::time::sleep(ACCEPT_PAUSE).await;
            continue;
        };
        let (place, activity) = places.take().await;
        let (service, phases) = (Arc::clone(service), phases.clone());
        tokio::spawn(async move {
            select! {
                // A connection that breaks concerns only its client.
                _ = converse(stream, client, &service, &activity, &phases) => {}
                () = activity.evicted.notified() => {}
            }
            drop(place);
        });
    }
}

async fn converse(
    stream: TcpStream,
    client: SocketAddr,
    service: &Arc<Service>,
    activity: &Arc<Activity>,
    phases: &watch::Sender<Phase>,
) -> hyper::Result<()> {
    _ = stream.set_nodelay(true);
    let mut stream = TimeoutStream::new(Observed(stream, Arc::clone(activity)));
    stream.set_write_timeout(Some(PATIENCE));
    let respond = service_fn(|request: Request<Incoming>| {
        let (service, activity) = (Arc::clone(service), Arc::clone(activity));
        async move {
            activity.work();
            let request = request.map(|body| Body::new(body, Arc::clone(&activity)));
            let reply = service.respond(request, client).await;
            activity.wait_for_client();
            Ok::<_, Infallible>(reply)
        }
    });
    let mut connection = pin!(
        http1::Builder::new()
            .timer(TokioTimer::new())
            .header_read_timeout(PATIENCE)
            .max_buf_size(BUFFER_BYTES)
            .serve_connection(TokioIo::new(Box::pin(stream)), respond)
    );
    select! {
        biased;
        outcome = &mut connection => return outcome,
        () = reached(phases, Phase::Finishing) => connection.as_mut().graceful_shutdown(),
    }
    connection.await
}
