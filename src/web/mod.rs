//! The HTTP service. A route parses, calls one function and renders.

mod adapter;
mod api;
mod body;
mod buffer;
mod console;
mod cookies;
mod direct;
mod download;
mod error;
mod gateway;
mod guard;
mod handover;
mod hub;
mod json;
mod metrics;
mod probes;
mod reply;
mod request;
mod routes;
mod soap;
mod soapui;
mod socket;
pub mod tls;
mod wsdl;

use std::net::TcpListener;
use std::sync::Arc;
use std::time::Duration;

use actix_web::middleware::DefaultHeaders;
use actix_web::{App, HttpServer, web};
use tokio::sync::{Semaphore, watch};

use self::body::Payload;
use self::error::HttpError;
use crate::access::Authenticator;
use crate::adapter::Adapter;
use crate::connectors::Connector;
use crate::exchange::Service;
use crate::exchange::participant::Participant;
use crate::exchange::queries::messages::StoredMessage;
use crate::roaming::Roaming;
use crate::sandbox::Sandbox;
use crate::store::StoreResult;
use smev_formats::text::text;

/// How long a stop waits for the requests in flight, beyond the time that one has to send its body.
const STOP_GRACE_SECONDS: u64 = 15;

/// How many requests may run blocking work at once. Such work mostly waits for the database or a signer.
const MAX_BLOCKING: usize = 64;

/// What the routes work with.
pub struct Parts {
    pub adapter: Arc<Adapter>,
    pub sandbox: Option<Arc<Sandbox>>,
    pub connectors: Vec<Arc<Connector>>,
    pub roaming: Option<Arc<Roaming>>,
    pub authenticator: Authenticator,
}

pub struct Ports {
    pub main: TcpListener,
    pub tls: Option<tls::Tls>,
    /// A port on loopback without TLS, if the service's own systems cannot reach the sandbox by the main port.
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
    authenticator: Authenticator,
    guard: guard::Guard,
    /// A permit for each large reply that is being sent.
    large_replies: Arc<Semaphore>,
    /// How many large replies may be under way, and how many connections are kept alive.
    usual_requests: usize,
    /// Each open connection holds a clone of this.
    connections: Arc<()>,
    blocking_permits: Semaphore,
    traffic: metrics::Traffic,
    readiness: probes::Readiness,
    tls_expires_at: Option<chrono::DateTime<chrono::Utc>>,
    is_stopping: watch::Sender<bool>,
}

type State = web::Data<AppState>;

/// The server finishes the requests in flight once `stop` is ready.
pub fn server(
    Parts { adapter, sandbox, connectors, roaming, authenticator }: Parts,
    Ports { main, tls, inner, roaming: gateway }: Ports,
    stop: impl Future<Output = ()> + Send + 'static,
) -> std::io::Result<impl Future<Output = std::io::Result<()>>> {
    let participant = adapter.participant.clone();
    let service = adapter.participant.service.clone();
    let limits = service.config.limits.clone();
    let usual_requests = usize::from(limits.requests.max(512));
    let connections = Arc::new(());
    let is_stopping = watch::Sender::new(false);
    let state = State::new(AppState {
        guard: guard::Guard::new(&service.config, main.local_addr()?.ip()),
        authenticator,
        large_replies: Arc::new(Semaphore::new(usual_requests)),
        usual_requests,
        connections: connections.clone(),
        blocking_permits: Semaphore::new(MAX_BLOCKING),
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
    let header_timeout = Duration::from_secs(limits.header_seconds.into());
    let body_timeout = Duration::from_secs(limits.body_seconds.into());
    // One core is left to the thread that commits, which every request waits for.
    let workers = std::thread::available_parallelism().map_or(1, |cores| usize::from(cores).max(2) - 1);
    // A connection is sending a request, polling, taking a large reply or idle. Each may hold 128 KiB of headers, so there are no more.
    let max_connections = 4 * usual_requests;
    let mut server = HttpServer::new(app)
        .workers(workers)
        .max_connections(max_connections.div_ceil(workers))
        .client_request_timeout(header_timeout)
        .tls_handshake_timeout(header_timeout)
        .keep_alive(header_timeout)
        .tcp_nodelay(true)
        .on_connect(move |connection, data| {
            socket::time_out_stalled_reader(connection, body_timeout);
            data.insert(connections.clone());
            tls::note_certificate(connection, data);
            handover::note_socket(connection, data);
        })
        .shutdown_signal(async move {
            stop.await;
            is_stopping.send_replace(true);
        })
        .shutdown_timeout(u64::from(limits.body_seconds) + STOP_GRACE_SECONDS);
    server = match tls {
        Some(tls) => server.listen_openssl(main, tls.acceptor)?,
        None => server.listen(main)?,
    };
    if let Some(inner) = inner {
        server = server.listen(inner)?;
    }
    let servers = std::iter::once(server.run()).chain(gateway);
    Ok(async { futures_util::future::try_join_all(servers).await.map(drop) })
}

impl AppState {
    fn sandbox(&self) -> Result<&Arc<Sandbox>, HttpError> {
        let off = || text!("Песочница выключена: см. sandbox.mode.", "The sandbox is off: see sandbox.mode.");
        self.sandbox.as_ref().ok_or_else(|| HttpError::new(404, off()))
    }

    fn roaming(&self) -> Result<&Arc<Roaming>, HttpError> {
        let off =
            || text!("Роуминг выключен: см. roaming.operator.", "Roaming is off: see roaming.operator.");
        self.roaming.as_ref().ok_or_else(|| HttpError::new(404, off()))
    }

    /// Reads a body of up to `limits.body_bytes` into memory.
    async fn body(&self, payload: Payload) -> Result<web::Bytes, HttpError> {
        body::read(&self.service, payload, self.service.config.limits.body_bytes).await
    }

    async fn spool(&self, payload: Payload, limit: u64) -> Result<std::fs::File, HttpError> {
        body::spool(&self.service, payload, limit).await
    }

    /// Runs work that blocks, off the async workers. Work that keeps a core busy goes to [`Service::offload`] instead.
    async fn blocking<T: Send + 'static>(
        self: &Arc<Self>,
        work: impl FnOnce(&Self) -> T + Send + 'static,
    ) -> StoreResult<T> {
        let _permit = self.blocking_permits.acquire().await;
        let state = self.clone();
        Ok(crate::blocking::run(move || work(&state)).await?)
    }
}

fn unerased_message(stored: StoredMessage) -> Result<StoredMessage, HttpError> {
    if stored.message.is_erased {
        let message = text!(
            "Содержимое удалено по сроку хранения.",
            "The content has been erased, since its retention time has passed."
        );
        return Err(HttpError::new(410, message));
    }
    Ok(stored)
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
