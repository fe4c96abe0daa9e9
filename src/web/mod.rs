//! The HTTP service. A route parses, calls one function and renders.

mod adapter;
mod api;
mod body;
mod console;
mod cookies;
mod error;
mod gateway;
mod guard;
mod handover;
mod hub;
mod metrics;
mod probes;
mod request;
mod routes;
mod soap;
mod soapui;
pub mod tls;

use std::net::TcpListener;
use std::sync::Arc;
use std::time::Duration;

use actix_web::middleware::DefaultHeaders;
use actix_web::{App, HttpRequest, HttpServer, web};
use tokio::sync::{Semaphore, SemaphorePermit, watch};

use self::error::ApiError;
use crate::access::Gate;
use crate::adapter::Adapter;
use crate::connectors::Connector;
use crate::exchange::Service;
use crate::exchange::participant::Participant;
use crate::roaming::Roaming;
use crate::sandbox::Sandbox;
use crate::store::StoreError;
use smev_formats::text::{Text, text};

/// How long a stop waits for the requests in flight, beyond the time that one has to send its body.
const STOP_GRACE_SECONDS: u64 = 15;

/// For work that mostly waits for the database or a signer, and so may outnumber the cores.
const MAX_BLOCKING: usize = 64;

/// What the routes work with.
pub struct Parts {
    pub adapter: Arc<Adapter>,
    pub sandbox: Option<Arc<Sandbox>>,
    pub connectors: Vec<Arc<Connector>>,
    pub roaming: Option<Arc<Roaming>>,
    pub gate: Gate,
}

pub struct Ports {
    pub main: TcpListener,
    pub tls: Option<tls::Tls>,
    /// A plain one on loopback, if the service's own systems cannot reach the sandbox by the main one.
    pub inner: Option<TcpListener>,
    pub roaming: Option<(TcpListener, tls::Tls)>,
}

pub struct AppState {
    service: Arc<Service>,
    participant: Arc<Participant>,
    adapter: Arc<Adapter>,
    sandbox: Option<Arc<Sandbox>>,
    connectors: Vec<Arc<Connector>>,
    roaming: Option<Arc<Roaming>>,
    guard: guard::Guard,
    bodies: body::Receiver,
    blocking: Semaphore,
    traffic: metrics::Traffic,
    readiness: probes::Readiness,
    tls_expires_at: Option<chrono::DateTime<chrono::Utc>>,
    is_stopping: watch::Sender<bool>,
}

type State = web::Data<AppState>;

/// The server finishes the requests in flight once `stop` is ready.
pub fn server(
    Parts { adapter, sandbox, connectors, roaming, gate }: Parts,
    Ports { main, tls, inner, roaming: gateway }: Ports,
    stop: impl Future<Output = ()> + Send + 'static,
) -> std::io::Result<impl Future<Output = std::io::Result<()>>> {
    let participant = adapter.participant.clone();
    let service = adapter.participant.service.clone();
    let limits = service.config.limits.clone();
    let is_stopping = watch::Sender::new(false);
    let state = State::new(AppState {
        guard: guard::Guard::new(&service.config, gate, main.local_addr()?.ip().is_loopback()),
        bodies: body::Receiver::new(&limits),
        blocking: Semaphore::new(MAX_BLOCKING),
        traffic: Default::default(),
        readiness: Default::default(),
        tls_expires_at: tls.as_ref().map(|tls| tls.expires_at),
        is_stopping: is_stopping.clone(),
        service,
        participant,
        adapter,
        sandbox,
        connectors,
        roaming,
    });
    allow_more_files();
    let gateway = gateway.map(|(port, tls)| gateway::server(state.clone(), port, tls)).transpose()?;
    let app = move || {
        App::new()
            .app_data(state.clone())
            .wrap(DefaultHeaders::new().add(("X-Content-Type-Options", "nosniff")))
            .configure(routes::all)
    };
    let patience = Duration::from_secs(limits.header_seconds.into());
    // One core is left to the thread that commits, which every request waits for.
    let workers = std::thread::available_parallelism().map_or(1, |cores| usize::from(cores).max(2) - 1);
    let mut server = HttpServer::new(app)
        .workers(workers)
        .max_connections((8 * usize::from(limits.requests.max(512))).div_ceil(workers))
        .client_request_timeout(patience)
        .tls_handshake_timeout(patience)
        .keep_alive(patience)
        .tcp_nodelay(true)
        .on_connect(|connection, data| {
            tls::note_certificate(connection, data);
            handover::note_socket(connection, data);
        })
        .shutdown_signal(async move { (stop.await, is_stopping.send_replace(true)).0 })
        .shutdown_timeout(u64::from(limits.body_seconds) + STOP_GRACE_SECONDS);
    server = match tls {
        Some(tls) => server.listen_openssl(main, tls.acceptor)?,
        None => server.listen(main)?,
    };
    let servers = [inner.into_iter().try_fold(server, HttpServer::listen)?.run()].into_iter().chain(gateway);
    Ok(async { futures_util::future::try_join_all(servers).await.map(drop) })
}

impl AppState {
    fn sandbox(&self, request: &HttpRequest) -> Result<Arc<Sandbox>, ApiError> {
        self.sandbox.clone().ok_or_else(|| ApiError::new(404, request::lang(request), &no_sandbox()))
    }

    fn roaming(&self, request: &HttpRequest) -> Result<Arc<Roaming>, ApiError> {
        self.roaming.clone().ok_or_else(|| ApiError::new(404, request::lang(request), &no_roaming()))
    }

    /// The body, and a large one's turn.
    async fn body(
        &self,
        request: &HttpRequest,
        payload: web::Payload,
    ) -> Result<(web::Bytes, Option<SemaphorePermit<'_>>), ApiError> {
        let (body, turn) = self.bodies.take(request, payload, self.service.config.limits.body_bytes).await;
        Ok((
            body.map_err(|body::Refusal(status, message)| {
                ApiError::new(status, request::lang(request), &message)
            })?,
            turn,
        ))
    }

    async fn blocking<T: Send + 'static>(
        &self,
        request: &HttpRequest,
        work: impl FnOnce() -> T + Send + 'static,
    ) -> Result<T, ApiError> {
        self.run(work).await.map_err(|error| ApiError::store(request, &error))
    }

    async fn run<T: Send + 'static>(
        &self,
        work: impl FnOnce() -> T + Send + 'static,
    ) -> Result<T, StoreError> {
        let _turn = self.blocking.acquire().await;
        let span = tracing::Span::current();
        tokio::task::spawn_blocking(move || span.in_scope(work)).await.map_err(|_| StoreError::Stopped)
    }
}

/// Each connection takes two descriptors, and the usual soft limit is 1,024.
fn allow_more_files() {
    #[cfg(target_os = "linux")]
    {
        use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
        let limit = getrlimit(Resource::Nofile);
        let _ = setrlimit(Resource::Nofile, Rlimit { current: limit.maximum, ..limit });
    }
}

fn no_sandbox() -> Text {
    text!("Песочница выключена: см. sandbox.mode.", "The sandbox is off: see sandbox.mode.")
}

fn no_roaming() -> Text {
    text!("Роуминг выключен: см. roaming.operator.", "Roaming is off: see roaming.operator.")
}
