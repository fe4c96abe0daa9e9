//! `POST /roaming`, on a port of its own: other operators reach nothing else, and need no credential but their certificate.

use std::net::TcpListener;
use std::time::{Duration, Instant};

use actix_web::dev::Server;
use actix_web::{App, HttpRequest, HttpResponse, HttpServer, web};

use super::body::{self, Payload};
use super::error::{HttpError, status};
use super::request::lang;
use super::tls::{PeerCertificate, Tls, note_certificate};
use super::{STOP_GRACE_SECONDS, State};
use crate::memory::Account;
use crate::roaming::{Headers, Rejection};
use smev_formats::text::text;

pub const PATH: &str = "/roaming";
const MAX_CONNECTIONS: usize = 256;

pub fn server(state: State, port: TcpListener, tls: Tls) -> std::io::Result<Server> {
    let limits = state.service.config.limits.clone();
    let mut is_stopping = state.is_stopping.subscribe();
    let header_timeout = Duration::from_secs(limits.header_seconds.into());
    let server = HttpServer::new(move || App::new().app_data(state.clone()).default_service(web::to(serve)))
        .workers(1)
        .max_connections(MAX_CONNECTIONS)
        .client_request_timeout(header_timeout)
        .tls_handshake_timeout(header_timeout)
        .keep_alive(header_timeout)
        .on_connect(note_certificate)
        .shutdown_signal(async move { _ = is_stopping.wait_for(|is| *is).await })
        .shutdown_timeout(u64::from(limits.body_seconds) + STOP_GRACE_SECONDS);
    Ok(server.listen_openssl(port, tls.acceptor)?.run())
}

/// Answers a package that was posted to the main port.
pub async fn misdirected(state: State, request: HttpRequest) -> HttpResponse {
    let elsewhere = text!(
        "Пакеты принимает порт роуминга (roaming.listen), по HTTPS.",
        "Packages are taken on the roaming port (roaming.listen), over HTTPS."
    );
    match state.roaming() {
        Ok(_) => refuse(&request, HttpError::new(404, elsewhere)),
        Err(error) => refuse(&request, error),
    }
}

async fn serve(state: State, request: HttpRequest, payload: Payload) -> HttpResponse {
    let started = Instant::now();
    let account = Account::of_request(&state.service.memory);
    let response = match account.run_async(receive(&state, &request, payload)).await {
        // Section 4.3 gives the receipt this type, though it is DER.
        Ok(receipt) => HttpResponse::Ok().content_type("text/plain").body(receipt),
        Err(error) => refuse(&request, error),
    };
    let status = response.status().as_u16();
    let peer = request.peer_addr().map(|address| address.to_string());
    tracing::info!(status, peer, "a roaming package is answered");
    state.traffic.record("roaming", request.method(), Some(PATH.to_owned()), status, started.elapsed());
    response
}

async fn receive(state: &State, request: &HttpRequest, payload: Payload) -> Result<Vec<u8>, HttpError> {
    let roaming = state.roaming()?.clone();
    if request.path() != PATH || request.method() != "POST" {
        let status = if request.path() == PATH { 405 } else { 404 };
        let message = text!("Здесь есть только POST {PATH}.", "There is only POST {PATH} here.");
        return Err(HttpError::new(status, message));
    }
    let certificate = request.conn_data::<PeerCertificate>().map(|certificate| certificate.0.clone());
    let headers: Headers = request
        .headers()
        .iter()
        .map(|(name, value)| (name.to_string(), String::from_utf8_lossy(value.as_bytes()).into_owned()))
        .collect();
    let admitted = {
        let roaming = roaming.clone();
        state.blocking(move |_| roaming.admit(certificate.as_deref(), &headers)).await??
    };
    let body = body::read(&state.service, payload, state.service.config.roaming.package_bytes).await?;
    Ok(state.blocking(move |_| roaming.receive(admitted, body)).await.flatten()??)
}

fn refuse(request: &HttpRequest, error: HttpError) -> HttpResponse {
    let mut response = HttpResponse::build(status(error.status));
    if error.status == 503 {
        response.insert_header(("Retry-After", "1"));
    }
    response.content_type("text/plain; charset=utf-8").body(format!("{}\n", error.message.get(lang(request))))
}

impl From<Rejection> for HttpError {
    fn from(Rejection(status, reason): Rejection) -> Self {
        Self::new(status, reason)
    }
}
