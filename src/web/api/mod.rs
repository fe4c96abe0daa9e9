//! `/api/v1`

mod attachments;
mod audit;
mod documents;
mod exchanges;
mod files;
mod formats;
mod inbox;
mod intake;
mod messages;
mod openapi;
mod output;
mod records;
mod roaming;
mod sandbox;
mod streaming;

use std::future::{Ready, ready};

use actix_web::web::{self, delete, get, post};
use actix_web::{FromRequest, HttpRequest, HttpResponse, Route, dev};
use serde::Serialize;
use utoipa::{IntoParams, ToSchema};

use super::State;
use super::error::{HttpError, status};
use super::guard::RouteGroup;
use super::request::Query;
use crate::access::Right;
use crate::exchange::kinds;
use crate::store::{EnvelopePart, Page, StoreError, Window};

const DEFAULT_LIMIT: i64 = 50;
const MAX_LIMIT: i64 = 500;

type ApiResult = Result<HttpResponse, HttpError>;

/// Newest first.
#[derive(Serialize, ToSchema)]
struct List<T> {
    items: Vec<T>,
    /// How many match, on all pages together.
    total: i64,
    /// Pass it as `cursor` to get the next page; null on the last.
    cursor: Option<String>,
}

/// The number in a path's `{id}`.
#[derive(IntoParams)]
#[into_params(names("id"), parameter_in = Path)]
struct Id(i64);

#[derive(IntoParams)]
#[into_params(parameter_in = Query)]
#[allow(dead_code, reason = "it only describes the parameters that `window` reads")]
struct Paging {
    #[param(minimum = 1, maximum = 500)]
    limit: Option<u32>,
    cursor: Option<String>,
}

/// Each address, with the right that it asks for.
pub fn routes(config: &mut web::ServiceConfig) {
    use Right::*;
    let fixed = [
        ("/openapi.json", Describe, get().to(openapi::serve)),
        ("/formats", Describe, get().to(formats::list)),
        ("/formats/{id}/schema.json", Describe, get().to(formats::schema)),
        ("/formats/{id}/sample", Describe, get().to(formats::sample)),
        ("/read", Describe, post().to(documents::read)),
        ("/write", Describe, post().to(documents::write)),
        ("/reply", Describe, post().to(documents::reply)),
        ("/print", Describe, post().to(documents::print)),
        ("/check", Describe, post().to(files::check)),
        ("/files", Submit, post().to(files::submit)),
        ("/messages", Read, get().to(messages::list)),
        ("/messages", Submit, post().to(messages::submit)),
        ("/messages/{id}", Read, get().to(messages::one)),
        ("/messages/{id}/request", Read, get().to(messages::request)),
        ("/messages/{id}/response", Read, get().to(messages::response)),
        ("/messages/{id}/reply", Read, get().to(messages::reply)),
        ("/records", Read, get().to(records::of_any_kind)),
        ("/hub", Read, get().to(exchanges::hub)),
        ("/exchanges", Read, get().to(exchanges::list)),
        ("/exchanges", Send, post().to(exchanges::send)),
        ("/exchanges/retry", Operate, post().to(exchanges::retry_all)),
        ("/exchanges/{id}", Read, get().to(exchanges::one)),
        ("/exchanges/{id}/answers", Send, post().to(exchanges::answer)),
        ("/exchanges/{id}/retry", Operate, post().to(exchanges::retry)),
        ("/exchanges/{id}/cancel", Operate, post().to(exchanges::cancel)),
        ("/exchanges/{id}/messages/{message}/attempts/{number}", Read, get().to(exchanges::attempt)),
        ("/attachments", Send, post().to(attachments::upload)),
        ("/attachments/{id}", Read, get().to(attachments::download)),
        ("/inbox", Read, get().to(inbox::list)),
        ("/inbox/lease", Receive, post().to(inbox::lease)),
        ("/inbox/{id}/confirm", Receive, post().to(inbox::confirm)),
        ("/inbox/{id}/release", Receive, post().to(inbox::release)),
        ("/audit", Audit, get().to(audit::list)),
        ("/roaming", Read, get().to(roaming::overview)),
        ("/roaming/links", Read, get().to(roaming::lists::links)),
        ("/roaming/links", Send, post().to(roaming::acts::invite)),
        ("/roaming/documents", Read, get().to(roaming::lists::documents)),
        ("/roaming/documents", Send, post().to(roaming::acts::send)),
        ("/roaming/documents/{id}", Read, get().to(roaming::document)),
        ("/roaming/documents/{id}/content", Read, get().to(roaming::content)),
        ("/roaming/documents/{id}/signatures/{signature}", Read, get().to(roaming::signature)),
        (
            "/roaming/documents/{id}/signatures/{signature}/accept",
            Send,
            post().to(roaming::acts::accept_signature),
        ),
        (
            "/roaming/documents/{id}/signatures/{signature}/reject",
            Send,
            post().to(roaming::acts::reject_signature),
        ),
        ("/roaming/documents/{id}/steps", Send, post().to(roaming::acts::step)),
        ("/roaming/messages", Read, get().to(roaming::lists::messages)),
        ("/roaming/messages/{id}", Read, get().to(roaming::message)),
        ("/roaming/messages/{id}/retry", Operate, post().to(roaming::acts::retry_message)),
        ("/roaming/packages", Read, get().to(roaming::lists::packages)),
        ("/roaming/packages/{id}/content", Read, get().to(roaming::package)),
        ("/roaming/packages/{id}/receipt", Read, get().to(roaming::receipt)),
        ("/roaming/packages/{id}/retry", Operate, post().to(roaming::acts::retry_package)),
        ("/intake", Read, get().to(intake::overview)),
        ("/intake/directories/{directory}", Read, get().to(intake::directories::export)),
        ("/intake/directories/{directory}", Intake, post().to(intake::directories::import)),
        ("/intake/drafts/{code}", Intake, delete().to(intake::directories::discard)),
        ("/intake/runs", Intake, post().to(intake::acts::run)),
        ("/intake/documents", Read, get().to(intake::reading::list)),
        ("/intake/documents", Administer, post().to(intake::acts::load)),
        ("/intake/documents/{id}", Read, get().to(intake::reading::one)),
        ("/intake/documents/{id}", Administer, delete().to(intake::acts::delete)),
        ("/intake/documents/{id}/content", Read, get().to(intake::reading::content)),
        ("/intake/documents/{id}/rows", Read, get().to(intake::reading::rows)),
        ("/intake/documents/{id}/codes", Read, get().to(intake::reading::codes)),
        ("/intake/documents/{id}/receipts", Read, get().to(intake::reading::receipts)),
        ("/intake/documents/{id}/scans", Intake, post().to(intake::acts::scan)),
        ("/intake/documents/{id}/title", Intake, post().to(intake::acts::title)),
        // An action's own right is known only once it is read.
        ("/intake/documents/{id}/actions", Read, post().to(intake::acts::act)),
        ("/sandbox", Sandbox, get().to(sandbox::overview)),
        ("/sandbox/messages", Sandbox, get().to(sandbox::messages)),
        ("/sandbox/messages/{id}", Sandbox, get().to(sandbox::message)),
        ("/sandbox/notices", Sandbox, post().to(sandbox::notices)),
        ("/sandbox/script", Sandbox, get().to(sandbox::script)),
        ("/sandbox/script", Sandbox, post().to(sandbox::add_step)),
        ("/sandbox/script", Sandbox, delete().to(sandbox::clear_script)),
    ];
    let mut routes = Vec::from(fixed.map(|(path, right, route)| (path.to_owned(), right, route)));
    for part in [EnvelopePart::Envelope, EnvelopePart::Receipt] {
        let path = format!("/exchanges/{{id}}/messages/{{message}}/{}", part.name());
        let route = get().to(move |state, caller, request| exchanges::wire(part, state, caller, request));
        routes.push((path, Read, route));
    }
    for behaviour in kinds::ALL {
        let mut add =
            |rest: &str, route: Route| routes.push((format!("/{}{rest}", behaviour.collection), Read, route));
        add("", get().to(move |state, caller, query| records::list(behaviour, state, caller, query)));
        if behaviour.file_format.is_some() {
            let export = move |state, caller, query| records::export(behaviour, state, caller, query);
            add("/export", get().to(export));
        }
        add("/{id}", get().to(move |state, caller, id| records::one(behaviour, state, caller, id)));
    }
    // The methods of one path must be neighbours in the list, so that they become one resource.
    let mut routes = routes.into_iter().peekable();
    while let Some((path, right, route)) = routes.next() {
        let group = if path == "/inbox/lease" { RouteGroup::Inbox } else { RouteGroup::Api };
        let pattern = openapi::Pattern(format!("/api/v1{path}"));
        let mut resource = web::resource(&path).app_data(pattern).route(group.guard(right, route));
        while let Some((_, right, route)) = routes.next_if(|(next, ..)| *next == path) {
            resource = resource.route(group.guard(right, route));
        }
        config.service(resource);
    }
}

impl<T> From<Page<T>> for List<T> {
    fn from(page: Page<T>) -> Self {
        Self { items: page.items, total: page.total, cursor: page.next.map(|id| id.to_string()) }
    }
}

impl FromRequest for Id {
    type Error = HttpError;
    type Future = Ready<Result<Self, HttpError>>;

    fn from_request(request: &HttpRequest, _: &mut dev::Payload) -> Self::Future {
        ready(path_number(request, "id").map(Self))
    }
}

fn window(query: &Query) -> Result<Window, HttpError> {
    Ok(Window {
        before: query.number("cursor", 1, i64::MAX)?,
        limit: query.number("limit", 1, MAX_LIMIT)?.unwrap_or(DEFAULT_LIMIT) as usize,
    })
}

fn path_number(request: &HttpRequest, name: &str) -> Result<i64, HttpError> {
    request.match_info().query(name).parse().map_err(|_| HttpError::not_found())
}

/// A kind's id as it is stored. An unknown id is kept, because a kind's messages outlive its schema.
fn stored_kind(state: &State, id: &str) -> String {
    state.service.kind(id).map_or(id, |kind| kind.id()).to_owned()
}

async fn json(value: impl Serialize + Send + 'static) -> ApiResult {
    json_with_status(200, value).await
}

/// The value may hold megabytes, so it is serialised off the async workers.
async fn json_with_status(code: u16, value: impl Serialize + Send + 'static) -> ApiResult {
    let body = web::block(move || serde_json::to_vec(&value)).await.map_err(|_| StoreError::Stopped)?;
    Ok(HttpResponse::build(status(code))
        .content_type("application/json")
        .body(body.map_err(StoreError::from)?))
}
