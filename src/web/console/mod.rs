//! The console. A page is a plain function of a [`PageRequest`], run off the async workers; its template is in `console/`.

mod check;
mod document;
mod exchange;
mod form;
mod formats;
mod intake;
mod journal;
mod listing;
mod message;
mod overview;
mod page_request;
mod page_response;
mod records;
mod roaming;
mod sandbox;
mod session;
mod signature;
mod templates;
mod try_it;

use actix_web::{FromRequest, HttpRequest, HttpResponse, Route, web};

use self::page_request::PageRequest;
use self::page_response::PageResponse;
use super::State;
use super::error::HttpError;
use crate::access::{Caller, Right};
use crate::exchange::{Refusal, kinds};
use crate::web::body::{self, Payload};

/// The limit of a form that needs no credential.
const MAX_OPEN_BYTES: u64 = 16 << 10;
const ROWS_PER_PAGE: usize = 50;

type PageResult = Result<PageResponse, HttpError>;
type Handler = fn(&PageRequest) -> PageResult;

#[derive(Clone, Copy)]
struct Page {
    is_post: bool,
    /// `None` asks for no credential.
    right: Option<Right>,
    handler: Handler,
    /// The handler may work through megabytes, so no more such pages run at once than there are cores.
    is_heavy: bool,
}

/// `guard` wraps a route with the check of a right.
pub fn routes(config: &mut web::ServiceConfig, guard: fn(Option<Right>, Route) -> Route) {
    use Right::*;
    let get = |right, handler| Page { is_post: false, right: Some(right), handler, is_heavy: false };
    let post = |right, handler| Page { is_post: true, ..get(right, handler) };
    let heavy = |page| Page { is_heavy: true, ..page };
    let open = |page| Page { right: None, ..page };
    let mut add = |path: &str, pages: &[Page]| {
        let resource = pages.iter().fold(web::resource(path), |resource, &page| {
            let route = if page.is_post { web::post() } else { web::get() };
            let route = route.to(move |state, request, payload| serve(page, state, request, payload));
            resource.route(guard(page.right, route))
        });
        config.service(resource.default_service(web::to(session::back_home)));
    };
    add("/", &[get(Describe, overview::page)]);
    add("/addresses", &[get(Describe, overview::addresses)]);
    add("/sign-in", &[open(get(Describe, session::page)), open(post(Describe, session::sign_in))]);
    add("/sign-out", &[post(Describe, session::sign_out)]);
    add("/language", &[open(get(Describe, session::language))]);
    add("/journal", &[get(Read, journal::page)]);
    add("/messages/{id}", &[heavy(get(Read, message::page))]);
    add("/messages/{id}/print", &[heavy(get(Read, message::print))]);
    add("/exchanges/{id}", &[heavy(get(Read, exchange::page))]);
    add("/exchanges/{id}/retry", &[post(Operate, exchange::retry)]);
    add("/exchanges/{id}/cancel", &[post(Operate, exchange::cancel)]);
    add("/exchanges/{id}/answer", &[heavy(post(Send, exchange::answer))]);
    for path in kinds::ALL.map(|behaviour| format!("/{}", behaviour.collection)) {
        add(&path, &[get(Read, records::list)]);
        add(&format!("{path}/export"), &[heavy(get(Read, records::export))]);
        add(&format!("{path}/{{id}}"), &[get(Read, records::one)]);
        add(&format!("{path}/{{id}}/print"), &[heavy(get(Read, records::print))]);
    }
    add("/edi", &[get(Read, roaming::documents), heavy(post(Send, roaming::send))]);
    add("/edi/links", &[get(Read, roaming::links), post(Send, roaming::invite)]);
    add("/edi/messages", &[get(Read, roaming::messages), post(Operate, roaming::retry_message)]);
    add("/edi/packages", &[get(Read, roaming::packages), post(Operate, roaming::retry_package)]);
    add("/edi/{id}", &[heavy(get(Read, roaming::document)), heavy(post(Send, roaming::step))]);
    add("/edi/{id}/signatures", &[heavy(post(Send, roaming::decide))]);
    add("/upd", &[get(Read, intake::documents), heavy(post(Intake, intake::load))]);
    add("/upd/directories", &[get(Read, intake::directories), heavy(post(Intake, intake::import))]);
    // Each action asks for a right of its own.
    add("/upd/{id}", &[get(Read, intake::document), heavy(post(Read, intake::act))]);
    add("/upd/{id}/codes", &[get(Read, intake::codes), heavy(post(Intake, intake::scan))]);
    add("/upd/{id}/title", &[heavy(get(Read, intake::title)), heavy(post(Intake, intake::make_title))]);
    add("/check", &[get(Describe, check::page), heavy(post(Describe, check::files))]);
    add("/formats", &[get(Describe, formats::list)]);
    add("/formats/{id}", &[heavy(get(Describe, formats::one))]);
    add("/formats/{id}/xsd", &[heavy(get(Describe, formats::xsd))]);
    add("/formats/{id}/sample", &[heavy(get(Describe, formats::sample))]);
    // Each way of sending asks for a right of its own.
    add("/try", &[get(Describe, try_it::page), post(Describe, try_it::send)]);
    add("/try/arrival", &[get(Read, try_it::arrival)]);
    add("/sandbox", &[get(Sandbox, sandbox::page), post(Sandbox, sandbox::change)]);
    add("/signature", &[get(Describe, signature::page), heavy(post(Describe, signature::explain))]);
    config.route("/assets/{name}", guard(None, web::get().to(templates::asset)));
}

/// The page for a request that is turned away. If it lacks a credential, that is the sign-in form.
pub fn error_page(http: &HttpRequest, caller: Option<Caller>, error: HttpError) -> HttpResponse {
    let Some(state) = http.app_data::<State>() else { return HttpResponse::InternalServerError().finish() };
    let request = PageRequest::new(state.clone(), http, caller);
    let response = if error.status == 401 { session::ask_to_sign_in(&request) } else { error.into() };
    response.render(&request).into_response()
}

async fn serve(page: Page, state: State, http: HttpRequest, payload: Payload) -> HttpResponse {
    let caller = Caller::extract(&http).await.ok();
    let mut request = PageRequest::new(state.clone(), &http, caller.clone());
    if page.right.is_none() {
        request.drop_rights();
    }
    let limit = if page.right.is_some() { state.service.config.limits.body_bytes } else { MAX_OPEN_BYTES };
    let body = match body::read(&state.service, payload, if page.is_post { limit } else { 0 }).await {
        Ok(received) => received,
        Err(error) => return PageResponse::from(error).render(&request).into_response(),
    };
    let work = move || {
        let read = if page.is_post { request.read_form(body) } else { Ok(()) };
        read.and_then(|()| (page.handler)(&request)).unwrap_or_else(PageResponse::from).render(&request)
    };
    let rendered = if page.is_heavy {
        state.service.offload(|_| work()).await
    } else {
        state.blocking(|_| work()).await
    };
    match rendered {
        Ok(rendered) => rendered.into_response(),
        Err(error) => error_page(&http, caller, error.into()),
    }
}

/// Shows the page of a form again, with what was typed and why it was refused.
fn refused(request: &PageRequest, page: Handler, refusal: Refusal) -> PageResult {
    let page = page(request)?;
    // The guard adds only successful requests to the audit trail.
    request.audit("read")?;
    Ok(page.with_error(refusal))
}

/// A form carries this from the start, so that posting it twice sends one message.
fn new_client_id() -> String {
    format!("console-{}", uuid::Uuid::new_v4())
}
