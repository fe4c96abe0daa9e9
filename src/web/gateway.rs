//! `POST /roaming`, on a port of its own: other operators reach nothing else, and need no credential but their certificate.

use std::net::TcpListener;
use std::time::{Duration, Instant};

use actix_web::dev::Server;
use actix_web::{App, HttpRequest, HttpResponse, HttpServer, web};

use super::error::{status, unavailable};
use super::guard::{Face, PeerCertificate};
use super::request::lang;
use super::tls::{Tls, note_certificate};
use super::{STOP_GRACE_SECONDS, State, body, no_roaming};
use crate::roaming::{Headers, Rejection};
use smev_formats::text::text;

pub const PATH: &str = "/roaming";
const MAX_CONNECTIONS: usize = 256;

pub fn server(state: State, port: TcpListener, tls: Tls) -> std::io::Result<Server> {
    let limits = state.service.config.limits.clone();
    let mut is_stopping = state.is_stopping.subscribe();
    let patience = Duration::from_secs(limits.header_seconds.into());
    let server =
        HttpServer::new(move || App::new().app_data(state.clone()).default_service(web::to(counted)))
            .workers(1)
            .max_connections(MAX_CONNECTIONS)
            .client_request_timeout(patience)
            .tls_handshake_timeout(patience)
            .keep_alive(patience)
            .on_connect(note_certificate)
            .shutdown_signal(async move { _ = is_stopping.wait_for(|is| *is).await })
            .shutdown_timeout(u64::from(limits.body_seconds) + STOP_GRACE_SECONDS);
    Ok(server.listen_openssl(port, tls.acceptor)?.run())
}

/// For a package that was posted to the main port.
pub async fn misdirected(state: State, request: HttpRequest) -> HttpResponse {
    let elsewhere = || {
        text!(
            "Пакеты принимает порт роуминга (roaming.listen), по HTTPS.",
            "Packages are taken on the roaming port (roaming.listen), over HTTPS."
        )
    };
    refusal(&request, Rejection(404, state.roaming.as_ref().map_or_else(no_roaming, |_| elsewhere())))
}

async fn counted(state: State, request: HttpRequest, payload: web::Payload) -> HttpResponse {
    let started = Instant::now();
    let response = match receive(&state, &request, payload).await {
        // Section 4.3 gives it this type, though it is DER.
        Ok(receipt) => HttpResponse::Ok().content_type("text/plain").body(receipt),
        Err(rejection) => refusal(&request, rejection),
    };
    let status = response.status().as_u16();
    let peer = request.peer_addr().map(|address| address.to_string());
    tracing::info!(status, peer, "a roaming package is answered");
    state.traffic.count(Face::Roaming, status, started.elapsed());
    response
}

async fn receive(state: &State, request: &HttpRequest, payload: web::Payload) -> Result<Vec<u8>, Rejection> {
    let roaming = state.roaming.clone().ok_or_else(|| Rejection(404, no_roaming()))?;
    if request.path() != PATH || request.method() != "POST" {
        let status = if request.path() == PATH { 405 } else { 404 };
        return Err(Rejection(
            status,
            text!("Здесь есть только POST {PATH}.", "There is only POST {PATH} here."),
        ));
    }
    let shown = request.conn_data::<PeerCertificate>().map(|certificate| certificate.0.clone());
    let headers: Headers = request
        .headers()
        .iter()
        .map(|(name, value)| (name.to_string(), String::from_utf8_lossy(value.as_bytes()).into_owned()))
        .collect();
    let down = |error| Rejection(503, unavailable(&error));
    let doorman = roaming.clone();
    let admitted = state.run(move || doorman.admit(shown.as_deref(), &headers)).await.map_err(down)??;
    let (body, _turn) = state.bodies.take(request, payload, state.service.config.roaming.package_bytes).await;
    let body = body.map_err(|body::Refusal(status, reason)| Rejection(status, reason))?;
    state.service.offload(move |_| roaming.receive(admitted, body)).await.flatten().map_err(down)?
}

fn refusal(request: &HttpRequest, Rejection(code, reason): Rejection) -> HttpResponse {
    HttpResponse::build(status(code))
        .content_type("text/plain; charset=utf-8")
        .body(format!("{}\n", reason.get(lang(request))))
}
