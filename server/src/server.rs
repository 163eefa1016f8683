//! Listening, and the life of a connection.

use std::convert::Infallible;
use std::net::SocketAddr;
use std::sync::Arc;
use std::thread::JoinHandle;
use std::time::Duration;

use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper_util::rt::{TokioIo, TokioTimer};
use minerva_store::Store;
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::{Semaphore, oneshot};
use tokio_io_timeout::TimeoutStream;

use crate::service::Service;
use crate::{ServeError, ServerOptions};

/// Further clients wait in the system's queue.
const MOST_CONNECTIONS: usize = 512;

/// How long a client may take to send a request's head, or go without reading its answer.
const PATIENCE: Duration = Duration::from_secs(30);

/// The pause after a connection could not be accepted, as when file descriptors run out.
const ACCEPT_PAUSE: Duration = Duration::from_millis(50);

/// That of a main thread, for which the parsers' limits on nesting are made.
const STACK_BYTES: usize = 8 << 20;

/// A running server. Dropping it closes its connections, cancels their queries, and waits for an update under way.
#[derive(Debug)]
pub struct Server {
    address: SocketAddr,
    stop: Option<oneshot::Sender<()>>,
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

    fn spawn(listener: std::net::TcpListener, service: Service) -> std::io::Result<Self> {
        let address = listener.local_addr()?;
        listener.set_nonblocking(true)?;
        let runtime = tokio::runtime::Builder::new_current_thread()
            .enable_all()
            .thread_stack_size(STACK_BYTES)
            .build()?;
        let listener = {
            let _context = runtime.enter();
            TcpListener::from_std(listener)?
        };
        runtime.spawn(accept(listener, Arc::new(service)));
        let (stop, stopped) = oneshot::channel();
        let thread = std::thread::Builder::new()
            .name("minerva-server".to_owned())
            .spawn(move || _ = runtime.block_on(stopped))?;
        Ok(Self {
            address,
            stop: Some(stop),
            thread: Some(thread),
        })
    }

    /// Where it listens, with the port that it was given.
    pub fn address(&self) -> SocketAddr {
        self.address
    }

    /// Serves until the process ends.
    pub fn serve_forever(self) -> ! {
        loop {
            std::thread::park();
        }
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        drop(self.stop.take());
        if let Some(thread) = self.thread.take() {
            _ = thread.join();
        }
    }
}

async fn accept(listener: TcpListener, service: Arc<Service>) {
    let places = Arc::new(Semaphore::new(MOST_CONNECTIONS));
    while let Ok(place) = Arc::clone(&places).acquire_owned().await {
        let Ok((stream, _)) = listener.accept().await else {
            tokio::time::sleep(ACCEPT_PAUSE).await;
            continue;
        };
        let service = Arc::clone(&service);
        tokio::spawn(async move {
            // A connection that breaks concerns only its client.
            _ = converse(stream, service).await;
            drop(place);
        });
    }
}

async fn converse(stream: TcpStream, service: Arc<Service>) -> hyper::Result<()> {
    _ = stream.set_nodelay(true);
    let mut stream = TimeoutStream::new(stream);
    stream.set_write_timeout(Some(PATIENCE));
    let respond = service_fn(|request| {
        let service = Arc::clone(&service);
        async move { Ok::<_, Infallible>(service.respond(request).await) }
    });
    http1::Builder::new()
        .timer(TokioTimer::new())
        .header_read_timeout(PATIENCE)
        .serve_connection(TokioIo::new(Box::pin(stream)), respond)
        .await
}
