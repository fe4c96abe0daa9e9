//! The console. A page is a plain function of a [`Visit`], run off the async workers; its template is in `console/`.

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
mod records;
mod reply;
mod roaming;
mod sandbox;
mod session;
mod signature;
mod templates;
mod trial;
mod visit;

use actix_web::{FromRequest, HttpRequest, HttpResponse, web};

use self::reply::{Problem, Reply};
use self::visit::Visit;
use super::State;
use super::guard::Face;
use crate::access::{Caller, Right};
use crate::exchange::kinds;
use smev_formats::text::Text;

/// For a form that anyone may post.
const MAX_OPEN_BYTES: u64 = 16 << 10;

type Outcome = Result<Reply, Problem>;

#[derive(Clone, Copy)]
struct Page {
    is_post: bool,
    /// `None` asks for no credential.
    right: Option<Right>,
    show: fn(&Visit) -> Outcome,
    /// It may work through megabytes, and so takes one of the cores' turns.
    is_heavy: bool,
}

pub fn routes(config: &mut web::ServiceConfig) {
    use Right::*;
    let get = |right, show| Page { is_post: false, right: Some(right), show, is_heavy: false };
    let post = |right, show| Page { is_post: true, ..get(right, show) };
    let heavy = |page| Page { is_heavy: true, ..page };
    let open = |page| Page { right: None, ..page };
    let mut add = |path: &str, pages: &[Page]| {
        let resource = pages.iter().fold(web::resource(path), |resource, &page| {
            let route = if page.is_post { web::post() } else { web::get() };
            let route = route.to(move |state, request, payload| serve(page, state, request, payload));
            resource.route(Face::Console.guard(page.right, route))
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
    add("/try", &[get(Describe, trial::page), post(Describe, trial::send)]);
    add("/try/arrival", &[get(Read, trial::arrival)]);
    add("/sandbox", &[get(Sandbox, sandbox::page), post(Sandbox, sandbox::change)]);
    add("/signature", &[get(Describe, signature::page), heavy(post(Describe, signature::explain))]);
    config.route("/assets/{name}", Face::Console.guard(None, web::get().to(templates::asset)));
}

/// The page for a request that is turned away: for lack of a credential, the sign-in form.
pub fn refusal(request: &HttpRequest, caller: Option<Caller>, status: u16, message: Text) -> HttpResponse {
    let Some(visit) = request.app_data::<State>().map(|state| Visit::new(state.clone(), request, caller))
    else {
        return HttpResponse::InternalServerError().finish();
    };
    let reply = if status == 401 { session::asked(&visit) } else { Problem::new(status, message).into() };
    reply.render(&visit).into_response()
}

async fn serve(page: Page, state: State, request: HttpRequest, payload: web::Payload) -> HttpResponse {
    let caller = Caller::extract(&request).await.ok();
    let mut visit = Visit::new(state.clone(), &request, caller.clone());
    if page.right.is_none() {
        visit.become_stranger();
    }
    let limit = if page.right.is_some() { state.service.config.limits.body_bytes } else { MAX_OPEN_BYTES };
    let (body, _turn) = state.bodies.take(&request, payload, if page.is_post { limit } else { 0 }).await;
    let work = move || {
        let read = body
            .map_err(Problem::from)
            .and_then(|body| if page.is_post { visit.read_form(body) } else { Ok(()) });
        read.and_then(|()| (page.show)(&visit)).unwrap_or_else(Reply::from).render(&visit)
    };
    let rendered =
        if page.is_heavy { state.service.offload(|_| work()).await } else { state.run(work).await };
    match rendered {
        Ok(rendered) => rendered.into_response(),
        Err(error) => refusal(&request, caller, 503, super::error::unavailable(&error)),
    }
}
