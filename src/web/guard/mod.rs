//! What every request passes before its handler: the checks of its Host and Origin, the load, its credential and its
//! rights. After the handler, and before the reply leaves, a read is added to the audit trail.

mod identity;
mod origin;

use std::net::IpAddr;
use std::sync::{Arc, Mutex};
use std::time::Instant;

use actix_web::body::BoxBody;
use actix_web::dev::{ServiceRequest, ServiceResponse};
use actix_web::http::ConnectionType;
use actix_web::http::header::{HeaderName, HeaderValue, RETRY_AFTER, WWW_AUTHENTICATE};
use actix_web::middleware::{Next, from_fn};
use actix_web::{HttpMessage, HttpRequest, HttpResponse, Route};
use tokio::sync::{Semaphore, SemaphorePermit};
use tracing::Instrument;

use self::origin::OwnHosts;
use super::error::HttpError;
use super::request::{decoded, header, lang};
use super::{AppState, State, adapter, console, reply, soap};
use crate::access::{Caller, Grant, Right, Role, new_correlation};
use crate::config::{Config, is_plain};
use crate::memory::Account;
use crate::sync::lock;
use smev_formats::text::{clip, text};

const REQUEST_ID: HeaderName = HeaderName::from_static("x-request-id");
/// Further refusals in the same second are only counted in the metrics, so that a stranger cannot fill the disk.
const MAX_LOGGED_REFUSALS: u32 = 20;

pub struct Guard {
    hosts: OwnHosts,
    /// Everyone's grant while access control is off.
    anonymous: Arc<Grant>,
    /// How many permits each of the two semaphores has.
    limit: usize,
    requests: Semaphore,
    long_polls: Semaphore,
    refusals: Mutex<RefusalCount>,
}

/// Routes that render a refusal alike. The metrics count their requests under one name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum RouteGroup {
    Api,
    /// Long polls, which have a limit of their own.
    Inbox,
    Soap,
    Adapter,
    Sandbox,
    Probe,
    Console,
}

#[derive(Default)]
struct RefusalCount {
    /// Since 1970.
    second: i64,
    count: u32,
}

impl RouteGroup {
    /// Wraps a route so that only a caller with this right reaches it. `None` asks for no credential.
    pub fn guard(self, right: impl Into<Option<Right>>, route: Route) -> Route {
        let right = right.into();
        route.wrap(from_fn(move |request, next| middleware(self, right, request, next)))
    }

    fn name(self) -> &'static str {
        match self {
            Self::Api => "api",
            Self::Inbox => "inbox",
            Self::Soap => "soap",
            Self::Adapter => "adapter",
            Self::Sandbox => "sandbox",
            Self::Probe => "probe",
            Self::Console => "console",
        }
    }

    fn refuse(self, request: &HttpRequest, caller: &Caller, error: HttpError) -> HttpResponse {
        match self {
            Self::Soap | Self::Sandbox => soap::fault(request, error),
            Self::Adapter => adapter::fault(request, error),
            Self::Console => console::error_page(request, caller.is_audited().then(|| caller.clone()), error),
            Self::Api | Self::Inbox | Self::Probe => error.to_json(lang(request)),
        }
    }
}

impl Guard {
    pub fn new(config: &Config, listens_on: IpAddr) -> Self {
        let limit = config.limits.requests.into();
        Self {
            hosts: OwnHosts { listed: config.access.hosts.clone(), is_loopback: listens_on.is_loopback() },
            anonymous: Grant::unconfined("", &[Role::Admin]),
            limit,
            requests: Semaphore::new(limit),
            long_polls: Semaphore::new(limit),
            refusals: Mutex::default(),
        }
    }

    pub fn in_flight(&self) -> usize {
        2 * self.limit - self.requests.available_permits() - self.long_polls.available_permits()
    }

    /// Counts a request among those in flight, unless there are too many.
    fn take_permit(&self, group: RouteGroup) -> Result<Option<SemaphorePermit<'_>>, HttpError> {
        let permits = match group {
            // The metrics are needed most when the service is overloaded.
            RouteGroup::Probe => return Ok(None),
            RouteGroup::Inbox => &self.long_polls,
            _ => &self.requests,
        };
        permits.try_acquire().map(Some).map_err(|_| {
            let limit = self.limit;
            let message = text!(
                "Сервис перегружен (limits.requests = {limit}), запрос не выполнен. Повторите его позже без изменений.",
                "The service is overloaded (limits.requests = {limit}) and the request was not carried out. Send it again later, unchanged."
            );
            HttpError::new(503, message)
        })
    }

    fn may_log_refusal(&self) -> bool {
        let mut refusals = lock(&self.refusals);
        let second = chrono::Utc::now().timestamp();
        if refusals.second != second {
            *refusals = RefusalCount { second, count: 0 };
        }
        refusals.count = refusals.count.saturating_add(1);
        refusals.count <= MAX_LOGGED_REFUSALS
    }
}

async fn middleware(
    group: RouteGroup,
    right: Option<Right>,
    request: ServiceRequest,
    next: Next<BoxBody>,
) -> actix_web::Result<ServiceResponse> {
    let state =
        request.app_data::<State>().cloned().ok_or_else(|| actix_web::error::ErrorInternalServerError(""))?;
    let started = Instant::now();
    let caller = Caller {
        grant: state.guard.anonymous.clone(),
        peer: request.peer_addr().map(|address| address.to_string()).unwrap_or_default(),
        correlation: correlation(request.request()),
    };
    let span = caller.span();
    let request_id = HeaderValue::from_str(&caller.correlation)?;
    let serving = serve(&state, group, right, caller, request, next).instrument(span);
    let mut response = Account::of_request(&state.service.memory).run_async(serving).await?;

    let status = response.status().as_u16();
    let request = response.request();
    let pattern =
        if group == RouteGroup::Soap { Some("/soap/{kind}".to_owned()) } else { request.match_pattern() };
    state.traffic.record(group.name(), request.method(), pattern, status, started.elapsed());
    response.headers_mut().insert(REQUEST_ID, request_id);
    // An idle connection keeps its buffers, which may have grown to hundreds of kilobytes.
    if Arc::strong_count(&state.connections) > state.usual_requests {
        response.response_mut().head_mut().set_connection_type(ConnectionType::Close);
    }
    if let Some((name, value)) = header_for_status(group, status) {
        response.headers_mut().insert(name, HeaderValue::from_static(value));
    }
    Ok(response)
}

async fn serve(
    state: &AppState,
    group: RouteGroup,
    right: Option<Right>,
    mut caller: Caller,
    request: ServiceRequest,
    next: Next<BoxBody>,
) -> actix_web::Result<ServiceResponse> {
    let _permit = match admit(state, group, right, request.request(), &mut caller).await {
        Ok(permit) => permit,
        Err(error) => {
            log_refusal(state, group, request.request(), &caller, error.status).await;
            let response = group.refuse(request.request(), &caller, error);
            return Ok(request.into_response(response));
        }
    };
    request.extensions_mut().insert(caller.clone());
    let (request, response) = next.call(request).await?.into_parts();
    let response = match conclude(state, group, right, &caller, &request, response).await {
        Ok(response) => response,
        Err(error) => group.refuse(&request, &caller, error),
    };
    Ok(ServiceResponse::new(request, response))
}

/// Does what must be done between the handler and the reply's leaving.
async fn conclude(
    state: &AppState,
    group: RouteGroup,
    right: Option<Right>,
    caller: &Caller,
    request: &HttpRequest,
    mut response: HttpResponse,
) -> Result<HttpResponse, HttpError> {
    if let Some(error) = response.error().and_then(|error| error.as_error::<HttpError>()) {
        response = error.to_json(lang(request));
    }
    let status = response.status().as_u16();
    // The sign-in form checks the credential itself.
    if right.is_none() && group == RouteGroup::Console && matches!(status, 401 | 429) {
        log_refusal(state, group, request, caller, status).await;
    }
    let is_audited = matches!(right, Some(Right::Read | Right::Audit | Right::Sandbox))
        && matches!(group, RouteGroup::Api | RouteGroup::Console);
    if is_audited && status < 400 {
        let action = if request.method().is_safe() { "read" } else { "change" };
        state.service.audit(caller, action, audit_subject(request)).await?;
    }
    // The metrics must not wait for room.
    if group == RouteGroup::Probe { Ok(response) } else { reply::in_pieces(state, response).await }
}

/// Sets the caller's grant. The result is the request's permit to be in flight, if it needs one.
async fn admit<'s>(
    state: &'s AppState,
    group: RouteGroup,
    right: Option<Right>,
    request: &HttpRequest,
    caller: &mut Caller,
) -> Result<Option<SemaphorePermit<'s>>, HttpError> {
    let hosts = &state.guard.hosts;
    // Beyond loopback the probes take any Host, because an orchestrator calls them by IP address.
    if hosts.is_loopback || right.is_some() || group == RouteGroup::Console {
        hosts.check(request)?;
    }
    let Some(right) = right else { return Ok(None) };
    if request.query_string().contains("%00") || request.path().contains("%00") {
        return Err(text!("В адресе не может быть знака %00.", "An address may not hold %00.").into());
    }
    let proof = identity::proof(request, group);
    // The service's own systems reach its sandbox whatever the load.
    if group == RouteGroup::Sandbox
        && let Some(own) = proof.as_ref().and_then(|proof| state.authenticator.own(proof))
    {
        caller.grant = own;
        return Ok(None);
    }
    let permit = state.guard.take_permit(group)?;
    if state.service.config.access.enabled {
        caller.grant = identity::grant(state, request, proof).await?;
    }
    if caller.grant.has(right) { Ok(permit) } else { Err(HttpError::new(403, right.lacking())) }
}

/// The client's own X-Request-Id if that is safe to log, or else a new id.
fn correlation(request: &HttpRequest) -> String {
    let given = header(request, REQUEST_ID);
    if is_plain(given, 1..=64, "._-") { given.to_owned() } else { new_correlation() }
}

fn header_for_status(group: RouteGroup, status: u16) -> Option<(HeaderName, &'static str)> {
    match status {
        // A browser would put its own dialogue over the sign-in page if it were offered Basic.
        401 if group == RouteGroup::Console => Some((WWW_AUTHENTICATE, "Bearer realm=\"smev\"")),
        401 => Some((WWW_AUTHENTICATE, "Basic realm=\"smev\", charset=\"UTF-8\"")),
        429 => Some((RETRY_AFTER, "60")),
        503 => Some((RETRY_AFTER, "1")),
        _ => None,
    }
}

async fn log_refusal(
    state: &AppState,
    group: RouteGroup,
    request: &HttpRequest,
    caller: &Caller,
    status: u16,
) {
    if !state.guard.may_log_refusal() {
        return;
    }
    tracing::warn!(route = group.name(), status, "a request is turned away");
    if state.service.config.access.enabled && matches!(status, 401 | 403 | 429) {
        // The request is refused whether or not this is written.
        let _ = state.service.audit_refusal(caller, audit_subject(request)).await;
    }
}

fn audit_subject(request: &HttpRequest) -> String {
    let target = request.uri().path_and_query().map_or("", |target| target.as_str());
    clip(&decoded(target), 1000)
}
