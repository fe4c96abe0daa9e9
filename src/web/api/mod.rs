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

use actix_web::web::{self, delete, get, post};
use actix_web::{HttpRequest, HttpResponse, Route};
use serde::Serialize;
use utoipa::ToSchema;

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

/// Each address, with the right that it asks for.
pub fn routes(config: &mut web::ServiceConfig) {
    use Right::*;
    let mut routes = vec![
        ("/openapi.json".to_owned(), Describe, get().to(openapi::document)),
        ("/formats".into(), Describe, get().to(formats::list)),
        ("/formats/{id}/schema.json".into(), Describe, get().to(formats::schema)),
        ("/formats/{id}/sample".into(), Describe, get().to(formats::sample)),
        ("/read".into(), Describe, post().to(documents::read)),
        ("/write".into(), Describe, post().to(documents::write)),
        ("/reply".into(), Describe, post().to(documents::reply)),
        ("/print".into(), Describe, post().to(documents::print)),
        ("/check".into(), Describe, post().to(files::check)),
        ("/files".into(), Submit, post().to(files::submit)),
        ("/messages".into(), Read, get().to(messages::list)),
        ("/messages".into(), Submit, post().to(messages::submit)),
        ("/messages/{id}".into(), Read, get().to(messages::one)),
        ("/messages/{id}/request".into(), Read, get().to(messages::request)),
        ("/messages/{id}/response".into(), Read, get().to(messages::response)),
        ("/messages/{id}/reply".into(), Read, get().to(messages::reply)),
        ("/records".into(), Read, get().to(records::of_any_kind)),
        ("/hub".into(), Read, get().to(exchanges::hub)),
        ("/exchanges".into(), Read, get().to(exchanges::list)),
        ("/exchanges".into(), Send, post().to(exchanges::send)),
        ("/exchanges/{id}".into(), Read, get().to(exchanges::one)),
        ("/exchanges/{id}/answers".into(), Send, post().to(exchanges::answer)),
        ("/exchanges/{id}/retry".into(), Operate, post().to(exchanges::retry)),
        ("/exchanges/{id}/cancel".into(), Operate, post().to(exchanges::cancel)),
        ("/exchanges/{id}/messages/{message}/attempts/{number}".into(), Read, get().to(exchanges::attempt)),
        ("/attachments".into(), Send, post().to(attachments::upload)),
        ("/attachments/{id}".into(), Read, get().to(attachments::download)),
        ("/inbox".into(), Read, get().to(inbox::list)),
        ("/inbox/lease".into(), Receive, post().to(inbox::lease)),
        ("/inbox/{id}/confirm".into(), Receive, post().to(inbox::confirm)),
        ("/inbox/{id}/release".into(), Receive, post().to(inbox::release)),
        ("/audit".into(), Audit, get().to(audit::list)),
        ("/roaming".into(), Read, get().to(roaming::overview)),
        ("/roaming/links".into(), Read, get().to(roaming::lists::links)),
        ("/roaming/links".into(), Send, post().to(roaming::acts::invite)),
        ("/roaming/documents".into(), Read, get().to(roaming::lists::documents)),
        ("/roaming/documents".into(), Send, post().to(roaming::acts::send)),
        ("/roaming/documents/{id}".into(), Read, get().to(roaming::document)),
        ("/roaming/documents/{id}/content".into(), Read, get().to(roaming::content)),
        ("/roaming/documents/{id}/signatures/{signature}".into(), Read, get().to(roaming::signature)),
        (
            "/roaming/documents/{id}/signatures/{signature}/accept".into(),
            Send,
            post().to(roaming::acts::accept_signature),
        ),
        (
            "/roaming/documents/{id}/signatures/{signature}/reject".into(),
            Send,
            post().to(roaming::acts::reject_signature),
        ),
        ("/roaming/documents/{id}/steps".into(), Send, post().to(roaming::acts::step)),
        ("/roaming/messages".into(), Read, get().to(roaming::lists::messages)),
        ("/roaming/messages/{id}".into(), Read, get().to(roaming::message)),
        ("/roaming/messages/{id}/retry".into(), Operate, post().to(roaming::acts::retry_message)),
        ("/roaming/packages".into(), Read, get().to(roaming::lists::packages)),
        ("/roaming/packages/{id}/content".into(), Read, get().to(roaming::package)),
        ("/roaming/packages/{id}/receipt".into(), Read, get().to(roaming::receipt)),
        ("/roaming/packages/{id}/retry".into(), Operate, post().to(roaming::acts::retry_package)),
        ("/intake".into(), Read, get().to(intake::overview)),
        ("/intake/directories/{directory}".into(), Read, get().to(intake::directories::export)),
        ("/intake/directories/{directory}".into(), Intake, post().to(intake::directories::import)),
        ("/intake/drafts/{code}".into(), Intake, delete().to(intake::directories::discard)),
        ("/intake/runs".into(), Intake, post().to(intake::acts::run)),
        ("/intake/documents".into(), Read, get().to(intake::reading::list)),
        ("/intake/documents".into(), Administer, post().to(intake::acts::load)),
        ("/intake/documents/{id}".into(), Read, get().to(intake::reading::one)),
        ("/intake/documents/{id}".into(), Administer, delete().to(intake::acts::delete)),
        ("/intake/documents/{id}/content".into(), Read, get().to(intake::reading::content)),
        ("/intake/documents/{id}/rows".into(), Read, get().to(intake::reading::rows)),
        ("/intake/documents/{id}/codes".into(), Read, get().to(intake::reading::codes)),
        ("/intake/documents/{id}/receipts".into(), Read, get().to(intake::reading::receipts)),
        ("/intake/documents/{id}/scans".into(), Intake, post().to(intake::acts::scan)),
        ("/intake/documents/{id}/title".into(), Intake, post().to(intake::acts::title)),
        // An action's own right is known only once it is read.
        ("/intake/documents/{id}/actions".into(), Read, post().to(intake::acts::act)),
        ("/sandbox".into(), Sandbox, get().to(sandbox::overview)),
        ("/sandbox/messages".into(), Sandbox, get().to(sandbox::messages)),
        ("/sandbox/messages/{id}".into(), Sandbox, get().to(sandbox::message)),
        ("/sandbox/notices".into(), Sandbox, post().to(sandbox::notices)),
        ("/sandbox/script".into(), Sandbox, get().to(sandbox::script)),
        ("/sandbox/script".into(), Sandbox, post().to(sandbox::add_step)),
        ("/sandbox/script".into(), Sandbox, delete().to(sandbox::clear_script)),
    ];
    for part in [EnvelopePart::Envelope, EnvelopePart::Receipt] {
        let path = format!("/exchanges/{{id}}/messages/{{message}}/{}", part.name());
        routes.push((
            path,
            Read,
            get().to(move |state, caller, request| exchanges::wire(part, state, caller, request)),
        ));
    }
    for behaviour in kinds::ALL {
        let mut add =
            |rest: &str, route: Route| routes.push((format!("/{}{rest}", behaviour.collection), Read, route));
        add("", get().to(move |state, caller, request| records::list(behaviour, state, caller, request)));
        if behaviour.file_format.is_some() {
            add(
                "/export",
                get().to(move |state, caller, request| records::export(behaviour, state, caller, request)),
            );
        }
        add("/{id}", get().to(move |state, caller, request| records::one(behaviour, state, caller, request)));
    }
    // The methods of one path must be neighbours in the list, so that they become one resource.
    let mut routes = routes.into_iter().peekable();
    while let Some((path, right, route)) = routes.next() {
        let group = if path == "/inbox/lease" { RouteGroup::Inbox } else { RouteGroup::Api };
        let mut resource = web::resource(&path).route(group.guard(right, route));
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

fn window(query: &Query) -> Result<Window, HttpError> {
    Ok(Window {
        before: query.number("cursor", 1, i64::MAX)?,
        limit: query.number("limit", 1, MAX_LIMIT)?.unwrap_or(DEFAULT_LIMIT) as usize,
    })
}

fn path_id(request: &HttpRequest) -> Result<i64, HttpError> {
    path_number(request, "id")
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
