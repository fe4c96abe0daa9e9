//! `/api/v1`

mod attachments;
mod audit;
mod documents;
mod exchanges;
mod files;
mod formats;
mod inbox;
mod intake;
pub mod made;
mod messages;
mod openapi;
mod records;
mod roaming;
mod sandbox;

use actix_web::web::{self, delete, get, post};
use actix_web::{HttpRequest, HttpResponse, HttpResponseBuilder, Route};
use serde::Serialize;
use serde::de::DeserializeOwned;
use utoipa::ToSchema;

use super::State;
use super::error::ApiError;
use super::guard::Face;
use super::request::Query;
use crate::access::Right;
use crate::exchange::kinds;
use crate::store::{Db, EnvelopePart, Page, StoreError, Window};
use smev_formats::text::{Text, clip, text};
use smev_protocol::soap::Wire;

const DEFAULT_LIMIT: i64 = 50;
const MAX_LIMIT: i64 = 500;

type Answer = Result<HttpResponse, ApiError>;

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
    let mut routes = routes.into_iter().peekable();
    while let Some((path, right, route)) = routes.next() {
        let face = if path == "/inbox/lease" { Face::Inbox } else { Face::Api };
        let mut resource = web::resource(&path).route(face.guard(right, route));
        while let Some((_, right, route)) = routes.next_if(|(next, ..)| *next == path) {
            resource = resource.route(face.guard(right, route));
        }
        config.service(resource);
    }
}

impl<T> List<T> {
    fn of<R>(page: Page<R>, view: impl FnMut(R) -> T) -> Self {
        Self {
            items: page.items.into_iter().map(view).collect(),
            total: page.total,
            cursor: page.next.map(|id| id.to_string()),
        }
    }
}

fn window(query: &Query) -> Result<Window, ApiError> {
    Ok(Window {
        before: query.number("cursor", 1, i64::MAX)?,
        limit: query.number("limit", 1, MAX_LIMIT)?.unwrap_or(DEFAULT_LIMIT) as usize,
    })
}

fn path_id(request: &HttpRequest) -> Result<i64, ApiError> {
    path_number(request, "id")
}

fn path_number(request: &HttpRequest, name: &str) -> Result<i64, ApiError> {
    request.match_info().query(name).parse().map_err(|_| ApiError::not_found(request))
}

/// In whatever encoding it was saved. An empty body is an empty object.
pub fn parse_json<T: DeserializeOwned>(body: &[u8]) -> Result<T, Text> {
    let text = smev_formats::xml::decode_plain(body);
    serde_json::from_str(if text.trim().is_empty() { "{}" } else { &text }).map_err(|error| {
        let cause = clip(&error.to_string(), 500);
        text!("Тело запроса — не тот JSON: {cause}.", "The body is not the JSON that is expected: {cause}.")
    })
}

/// A download, since a browser must not run what a stranger sent.
fn download(stem: &str, Wire { content_type, body }: Wire) -> HttpResponse {
    let extension = match body.first() {
        Some(b'{') => "json",
        _ if content_type.starts_with("multipart") => "mime",
        _ => "xml",
    };
    attachment(&format!("{stem}.{extension}")).insert_header(("X-Content-Type", content_type)).body(body)
}

/// Under a name that may be a stranger's.
fn attachment(name: &str) -> HttpResponseBuilder {
    let mut response = HttpResponse::Ok();
    let disposition = format!("attachment; {}", made::file_name(smev_formats::documents::base_name(name)));
    response.insert_header(("Content-Disposition", disposition)).content_type("application/octet-stream");
    response
}

/// Looks something up and turns it into JSON, both off the async workers. `None` is 404.
async fn read_json<T: Serialize>(
    state: &State,
    request: &HttpRequest,
    work: impl FnOnce(&mut Db) -> Result<Option<T>, StoreError> + Send + 'static,
) -> Answer {
    let json =
        state.service.store.read(|db| Ok(work(db)?.and_then(|found| serde_json::to_vec(&found).ok()))).await;
    let json = json
        .map_err(|error| ApiError::store(request, &error))?
        .ok_or_else(|| ApiError::not_found(request))?;
    Ok(HttpResponse::Ok().content_type("application/json").body(json))
}
