//! What every request passes before its route: its Host and Origin, the load, its credential and its rights.
//! Afterwards a read is added to the audit trail, before the reply leaves.

mod identity;
mod origin;

use std::sync::Arc;
use std::sync::Mutex;
use std::time::Instant;

use actix_web::body::BoxBody;
use actix_web::dev::{ServiceRequest, ServiceResponse};
use actix_web::http::header::{HeaderName, HeaderValue, RETRY_AFTER, WWW_AUTHENTICATE};
use actix_web::middleware::{Next, from_fn};
use actix_web::{HttpMessage, HttpRequest, HttpResponse, ResponseError, Route};
use compact_str::ToCompactString;
pub use identity::{PeerCertificate, denied};
use tokio::sync::{Semaphore, SemaphorePermit};
use tracing::Instrument;

use super::body::Refusal;
use super::error::{ApiError, unavailable};
use super::request::{header, lang};
use super::{AppState, State};
use crate::access::{Caller, Gate, Grant, Right, new_correlation};
use crate::config::Config;
use crate::store::Scope;
use crate::sync::lock;
use smev_formats::text::{clip, text};

const REQUEST_ID: HeaderName = HeaderName::from_static("x-request-id");
/// More refusals than this in a second are only counted, so that a stranger cannot fill the disk.
const MAX_NOTED_REFUSALS: u32 = 20;

pub struct Guard {
    pub gate: Gate,
    is_loopback: bool,
    /// For everyone, while access control is off.
    anyone: Arc<Grant>,
    working: Semaphore,
    waiting: Semaphore,
    /// A second since 1970, and the refusals in it.
    refusals: Mutex<(i64, u32)>,
}

/// A family of routes: how they word a refusal, and what the metrics count them under.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Face {
    Api,
    /// Long polls, which do not take the places of requests that work.
    Inbox,
    Soap,
    Adapter,
    Sandbox,
    Probe,
    Console,
    /// It has a port and a guard of its own.
    Roaming,
}

impl Face {
    pub fn name(self) -> &'static str {
        ["api", "inbox", "soap", "adapter", "sandbox", "probe", "console", "roaming"][self as usize]
    }

    /// A route that only a caller with this right reaches. `None` asks for no credential.
    pub fn guard(self, right: impl Into<Option<Right>>, route: Route) -> Route {
        let right = right.into();
        route.wrap(from_fn(move |request, next| pass(self, right, request, next)))
    }

    fn refuse(
        self,
        request: &HttpRequest,
        caller: &Caller,
        Refusal(status, message): Refusal,
    ) -> HttpResponse {
        match self {
            Self::Soap | Self::Sandbox => super::soap::fault(request, status, message),
            Self::Adapter => super::adapter::fault(request, status, message),
            Self::Console => {
                super::console::refusal(request, caller.is_audited().then(|| caller.clone()), status, message)
            }
            _ => ApiError::new(status, lang(request), &message).error_response(),
        }
    }
}

impl Guard {
    pub fn new(config: &Config, gate: Gate, is_loopback: bool) -> Self {
        let [working, waiting] = [(); 2].map(|()| Semaphore::new(config.limits.requests.into()));
        Self { gate, is_loopback, anyone: Grant::unbounded(""), working, waiting, refusals: Mutex::default() }
    }

    pub fn in_flight(&self, config: &Config) -> usize {
        2 * usize::from(config.limits.requests)
            - self.working.available_permits()
            - self.waiting.available_permits()
    }

    fn may_note_refusal(&self) -> bool {
        let mut refusals = lock(&self.refusals);
        let second = chrono::Utc::now().timestamp();
        *refusals = (second, if refusals.0 == second { refusals.1.saturating_add(1) } else { 1 });
        refusals.1 <= MAX_NOTED_REFUSALS
    }
}

async fn pass(
    face: Face,
    right: Option<Right>,
    request: ServiceRequest,
    next: Next<BoxBody>,
) -> Result<ServiceResponse, actix_web::Error> {
    let state =
        request.app_data::<State>().cloned().ok_or_else(|| actix_web::error::ErrorInternalServerError(""))?;
    let started = Instant::now();
    let given = header(request.request(), REQUEST_ID);
    let is_plain = (1..=64).contains(&given.len())
        && given.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"._-".contains(&byte));
    let mut caller = Caller {
        grant: state.guard.anyone.clone(),
        peer: request.peer_addr().map(|address| address.to_compact_string().into()).unwrap_or_default(),
        correlation: if is_plain { given.to_owned() } else { new_correlation() },
    };
    let span = caller.span();
    let id = HeaderValue::from_str(&caller.correlation);
    let serve = async {
        let _turn = match admit(&state, face, right, request.request(), &mut caller).await {
            Ok(turn) => turn,
            Err(refusal) => {
                note_refusal(&state, face, request.request(), &caller, refusal.0).await;
                let response = face.refuse(request.request(), &caller, refusal);
                return Ok(request.into_response(response));
            }
        };
        let is_read = matches!(right, Some(Right::Read | Right::Audit | Right::Sandbox))
            && matches!(face, Face::Api | Face::Console);
        let reader = (is_read && caller.is_audited()).then(|| caller.clone());
        // The sign-in form checks its proof itself.
        let stranger = (right.is_none() && face == Face::Console).then(|| caller.clone());
        request.extensions_mut().insert(caller);
        let response = next.call(request).await?;
        if let Some(stranger) = stranger.filter(|_| matches!(response.status().as_u16(), 401 | 429)) {
            note_refusal(&state, face, response.request(), &stranger, response.status().as_u16()).await;
        }
        let Some(reader) = reader.filter(|_| response.status().as_u16() < 400) else { return Ok(response) };
        let caller = reader.clone();
        let action = if response.request().method().is_safe() { "read" } else { "change" };
        let subject = subject(response.request());
        let request = response.request().clone();
        Ok::<_, actix_web::Error>(
            match state.service.store.write(move |db| reader.record(db, action, &subject)).await {
                Ok(()) => response,
                Err(error) => {
                    response.into_response(face.refuse(&request, &caller, Refusal(503, unavailable(&error))))
                }
            },
        )
    };
    let mut response = serve.instrument(span).await?;
    let status = response.status().as_u16();
    state.traffic.count(face, status, started.elapsed());
    let headers = response.headers_mut();
    id.into_iter().for_each(|id| _ = headers.insert(REQUEST_ID, id));
    match status {
        // A browser would put its own dialogue over the sign-in page if it were offered Basic.
        401 if face == Face::Console => {
            headers.append(WWW_AUTHENTICATE, HeaderValue::from_static("Bearer realm=\"smev\""))
        }
        401 => headers
            .append(WWW_AUTHENTICATE, HeaderValue::from_static("Basic realm=\"smev\", charset=\"UTF-8\"")),
        429 | 503 => {
            _ = headers.insert(RETRY_AFTER, HeaderValue::from_static(if status == 429 { "60" } else { "1" }))
        }
        _ => {}
    }
    Ok(response)
}

/// Gives the caller its grant, and the request its place among those in flight.
async fn admit<'s>(
    service: &'s AppState,
    face: Face,
    right: Option<Right>,
    request: &HttpRequest,
    caller: &mut Caller,
) -> Result<Option<SemaphorePermit<'s>>, Refusal> {
    let guard = &service.guard;
    let access = &service.service.config.access;
    // An orchestrator probes by address.
    if guard.is_loopback || right.is_some() || face == Face::Console {
        origin::check(request, &access.hosts, guard.is_loopback).map_err(|reason| Refusal(403, reason))?;
    }
    let Some(right) = right else { return Ok(None) };
    if request.query_string().contains("%00") || request.path().contains("%00") {
        return Err(Refusal(400, text!("В адресе не может быть знака %00.", "An address may not hold %00.")));
    }
    let proof = identity::proof(request, face);
    if let Some(own) =
        proof.as_ref().and_then(|proof| guard.gate.own(proof)).filter(|_| face == Face::Sandbox)
    {
        caller.grant = own;
        return Ok(None);
    }
    // The metrics are needed most when there is no place left.
    let places =
        (face != Face::Probe).then_some(if face == Face::Inbox { &guard.waiting } else { &guard.working });
    let turn = places.map(Semaphore::try_acquire).transpose().map_err(|_| {
        let limit = service.service.config.limits.requests;
        Refusal(503, text!(
            "Сервис перегружен (limits.requests = {limit}), запрос не выполнен. Повторите его позже без изменений.",
            "The service is overloaded (limits.requests = {limit}) and the request was not carried out. Send it again later, unchanged."
        ))
    })?;
    if access.enabled {
        caller.grant = identity::grant(service, request, proof).await?;
    }
    if caller.grant.has(right) { Ok(turn) } else { Err(Refusal(403, right.lacking())) }
}

async fn note_refusal(service: &AppState, face: Face, request: &HttpRequest, caller: &Caller, status: u16) {
    if !service.guard.may_note_refusal() {
        return;
    }
    tracing::warn!(route = face.name(), status, "a request is turned away");
    if service.service.config.access.enabled && matches!(status, 401 | 403 | 429) {
        let name = if caller.is_audited() { caller.grant.name.clone() } else { "(unknown)".to_owned() };
        let grant = Grant { name, roles: Vec::new(), scope: Scope::default() }.into();
        let caller = Caller { grant, ..caller.clone() };
        let subject = subject(request);
        let _ = service.service.store.write(move |db| caller.record(db, "refused", &subject)).await;
    }
}

fn subject(request: &HttpRequest) -> String {
    let target = request.uri().path_and_query().map_or("", |target| target.as_str());
    clip(&percent_encoding::percent_decode_str(target).decode_utf8_lossy(), 1000)
}
