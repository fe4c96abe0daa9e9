//! Loading documents, and working on them.

use std::io::{Read, Seek};

use actix_web::HttpResponse;

use super::{offload, run_to_json};
use crate::access::Caller;
use crate::intake::document::Header;
use crate::intake::{Action, FileResultView, MAX_FILE_BYTES, RunView, ScanSummary, Scans, Title};
use crate::memory::{self, Reading};
use crate::store::StoreError;
use crate::web::State;
use crate::web::api::output::{OnErrors, Outcome, make};
use crate::web::api::{ApiResult, Id, documents};
use crate::web::body::Payload;
use crate::web::error::ApiError;
use crate::web::json::parse_json;
use crate::web::request::Query;
use smev_formats::documents::Acceptance;
use smev_formats::text::text;

/// Load a participant's folder now
#[utoipa::path(post, path = "/api/v1/intake/runs", operation_id = "run_intake",
    params(("participant" = Option<String>, Query, description = "Its id, if there are several")),
    responses(
        (status = 200, description = "What came of each file", body = RunView),
        (status = 409, description = "Another run is at work", body = ApiError),
        (status = 422, description = "There is no such participant, or no such folder", body = ApiError)))]
pub async fn run(state: State, caller: Caller, query: Query) -> ApiResult {
    run_to_json(&state, 200, move |intake| {
        let [only] = intake.recipients(&caller, query.get("participant"))?[..] else {
            let message = text!(
                "Участников несколько: добавьте ?participant=.",
                "There are several participants: add ?participant=."
            );
            return Err(message.into());
        };
        Ok(intake.run(&caller, only, query.lang)?.view(query.lang))
    })
    .await
}

/// Load one file, as an administrator
#[utoipa::path(post, path = "/api/v1/intake/documents", operation_id = "load_intake_document",
    params(("overwrite" = Option<bool>, Query, description = "Confirms that a loaded document is to be replaced")),
    request_body(content = String, content_type = "application/octet-stream"),
    responses(
        (status = 201, description = "Loaded", body = FileResultView),
        (status = 409, description = "It has been loaded before", body = ApiError),
        (status = 422, description = "It cannot be loaded", body = ApiError)))]
pub async fn load(state: State, caller: Caller, query: Query, payload: Payload) -> ApiResult {
    let overwrite = query.flag("overwrite")?;
    let mut file = state.spool(payload, MAX_FILE_BYTES).await?;
    let mut bytes = Vec::new();
    run_to_json(&state, 201, move |intake| {
        memory::reserve_file(&file, Reading::Whole)?;
        file.rewind().and_then(|()| file.read_to_end(&mut bytes)).map_err(StoreError::from)?;
        Ok(intake.load_file(&caller, "-", bytes, overwrite)?.view(query.lang))
    })
    .await
}

/// Delete a document, as an administrator
#[utoipa::path(delete, path = "/api/v1/intake/documents/{id}", operation_id = "delete_intake_document", params(Id),
    responses((status = 204, description = "Deleted")))]
pub async fn delete(state: State, caller: Caller, _: Query, Id(id): Id) -> ApiResult {
    offload(&state, move |intake| intake.delete(&caller, id)).await?;
    Ok(HttpResponse::NoContent().finish())
}

/// Check scans against a document's marking codes
///
/// The body is one scan, a text with one on each line, a CSV or XLSX table, or a JSON array of strings.
#[utoipa::path(post, path = "/api/v1/intake/documents/{id}/scans", operation_id = "scan_intake_codes", params(Id),
    request_body(content = String, content_type = "application/octet-stream"),
    responses((status = 200, description = "What came of them", body = ScanSummary), (status = 422, description = "There is no code", body = ApiError)))]
pub async fn scan(state: State, caller: Caller, Id(id): Id, query: Query, payload: Payload) -> ApiResult {
    let file = state.spool(payload, MAX_FILE_BYTES).await?;
    run_to_json(&state, 200, move |intake| {
        intake.header(&caller, id, query.lang)?;
        memory::reserve_file(&file, Reading::Whole)?;
        intake.scan(&caller, id, memory::metered(|| Scans::read(file))??, query.lang)
    })
    .await
}

/// Match, link, draft, restore, archive or amend
#[utoipa::path(post, path = "/api/v1/intake/documents/{id}/actions", operation_id = "act_on_intake_document", params(Id), request_body = Action,
    responses(
        (status = 200, description = "The document as it now stands", body = Header),
        (status = 409, description = "Its state does not allow that", body = ApiError),
        (status = 422, description = "Invalid", body = ApiError)))]
pub async fn act(state: State, caller: Caller, Id(id): Id, query: Query, payload: Payload) -> ApiResult {
    let body = state.body(payload).await?;
    run_to_json(&state, 200, move |intake| {
        intake.header(&caller, id, query.lang)?;
        Ok(intake.act(&caller, id, parse_json(&body)?)?.translated(query.lang))
    })
    .await
}

/// Make the buyer's title, with the differences that the scans show
///
/// The body is the seller's detached signature, which the title quotes. The title is not signed, sent or stored.
#[utoipa::path(post, path = "/api/v1/intake/documents/{id}/title", operation_id = "make_intake_title",
    params(
        Id,
        ("outcome" = inline(Option<Acceptance>), Query, description = "Needed if there is a text or the scans differ"),
        ("text" = Option<String>, Query, description = "Differences that the scans do not show, or the reason for a refusal"),
        ("report" = Option<bool>, Query, description = "Answer with an Outcome, which lists the findings"),
    ),
    request_body(content = String, content_type = "application/octet-stream"),
    responses(
        (status = 200, description = "The title, named in Content-Disposition; with report, an Outcome", content(("application/xml"), (Outcome = "application/json"))),
        (status = 409, description = "The scans differ and no outcome is given, or the document is not live", body = ApiError),
        (status = 422, description = "No valid title can be made", body = ApiError)))]
pub async fn title(state: State, caller: Caller, Id(id): Id, query: Query, payload: Payload) -> ApiResult {
    let body = state.body(payload).await?;
    let title = Title {
        outcome: documents::outcome(&query)?,
        text: query.owned("text"),
        signature: (!body.is_empty()).then(|| body.to_vec()),
    };
    let lang = query.lang;
    let title = offload(&state, move |intake| intake.title(&caller, id, &title, lang)).await?;
    make(&state, query, OnErrors::Refuse, move |_, _| Ok(title)).await
}
