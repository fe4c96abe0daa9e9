//! The loaded documents. With `as`, a list is given whole, as a file.

use actix_web::HttpRequest;

use super::{export, offload, run_to_json};
use crate::access::Caller;
use crate::intake::document::{Code, CodeState, Header, Row};
use crate::intake::{Candidate, Subject};
use crate::store::intake::{LineQuery, Selection, UpdState};
use crate::web::api::{ApiResult, List, path_id, window};
use crate::web::request::Query;
use crate::web::{State, download};
use smev_formats::schema::simple::parse_date;
use smev_formats::text::text;

/// The incoming УПД
#[utoipa::path(get, path = "/api/v1/intake/documents", operation_id = "list_intake_documents",
    params(
        ("archived" = Option<bool>, Query, description = "The archived ones too"),
        ("linked" = Option<bool>, Query, description = "Whether it has a receipt"),
        ("state" = Option<UpdState>, Query),
        ("search" = Option<String>, Query, description = "Part of a name, an ИНН, a number or ИдФайл"),
        ("as" = Option<String>, Query, description = "`json`, `csv` or `xlsx`: all of them, as a file"),
        ("limit" = Option<u32>, Query, minimum = 1, maximum = 500),
        ("cursor" = Option<String>, Query),
    ),
    responses((status = 200, description = "A page", body = List<Header>)))]
pub async fn list(state: State, caller: Caller, request: HttpRequest) -> ApiResult {
    let query = Query::parse(&request, &["archived", "linked", "state", "search", "as", "limit", "cursor"])?;
    let selection = Selection {
        is_archived: (!query.flag("archived")?).then_some(false),
        is_linked: query.has("linked").then_some(query.flag("linked")?),
        state: query.one_of("state", UpdState::WORDS)?,
        text: query.owned("search"),
        organisations: None,
    };
    if query.has("as") {
        return export(&state, caller, &query, Subject::Documents(selection)).await;
    }
    let window = window(&query)?;
    run_to_json(&state, 200, move |intake| {
        Ok(List::from(intake.list(&caller, selection, window, query.lang)?))
    })
    .await
}

/// One document's header, and where its checks stand
#[utoipa::path(get, path = "/api/v1/intake/documents/{id}", operation_id = "get_intake_document", params(("id" = i64, Path)),
    responses((status = 200, description = "The document", body = Header)))]
pub async fn one(state: State, caller: Caller, request: HttpRequest) -> ApiResult {
    let id = path_id(&request)?;
    let lang = Query::parse(&request, &[])?.lang;
    run_to_json(&state, 200, move |intake| intake.header(&caller, id, lang)).await
}

/// Its file, as it came
#[utoipa::path(get, path = "/api/v1/intake/documents/{id}/content", operation_id = "get_intake_content", params(("id" = i64, Path)),
    responses((status = 200, description = "The file", content_type = "application/xml")))]
pub async fn content(state: State, caller: Caller, request: HttpRequest) -> ApiResult {
    Query::parse(&request, &[])?;
    let id = path_id(&request)?;
    offload(&state, move |intake| intake.file(&caller, id)).await.map(download::document)
}

/// Its goods rows, from the first
#[utoipa::path(get, path = "/api/v1/intake/documents/{id}/rows", operation_id = "list_intake_rows",
    params(
        ("id" = i64, Path),
        ("as" = Option<String>, Query, description = "`json`, `csv` or `xlsx`: all of them, as a file"),
        ("limit" = Option<u32>, Query, minimum = 1, maximum = 500),
        ("cursor" = Option<String>, Query),
    ),
    responses((status = 200, description = "A page", body = List<Row>)))]
pub async fn rows(state: State, caller: Caller, request: HttpRequest) -> ApiResult {
    let id = path_id(&request)?;
    let query = Query::parse(&request, &["as", "limit", "cursor"])?;
    if query.has("as") {
        return export(&state, caller, &query, Subject::Rows(id)).await;
    }
    let window = window(&query)?;
    run_to_json(&state, 200, move |intake| Ok(List::from(intake.rows(&caller, id, window, query.lang)?)))
        .await
}

/// Its marking codes, from the first, and then the extra ones
#[utoipa::path(get, path = "/api/v1/intake/documents/{id}/codes", operation_id = "list_intake_codes",
    params(
        ("id" = i64, Path),
        ("row" = Option<u32>, Query, description = "0 for the extra ones of no row"),
        ("state" = Option<CodeState>, Query),
        ("as" = Option<String>, Query, description = "`json`, `csv` or `xlsx`: all of them, as a file"),
        ("limit" = Option<u32>, Query, minimum = 1, maximum = 500),
        ("cursor" = Option<String>, Query),
    ),
    responses((status = 200, description = "A page", body = List<Code>)))]
pub async fn codes(state: State, caller: Caller, request: HttpRequest) -> ApiResult {
    let id = path_id(&request)?;
    let query = Query::parse(&request, &["row", "state", "as", "limit", "cursor"])?;
    let lines = LineQuery {
        in_row: query.number("row", 0, i64::MAX)?,
        state: query.one_of("state", &CodeState::WORDS)?,
    };
    if query.has("as") {
        return export(&state, caller, &query, Subject::Codes(id, lines)).await;
    }
    let window = window(&query)?;
    run_to_json(&state, 200, move |intake| Ok(List::from(intake.codes(&caller, id, &lines, window)?))).await
}

/// The free goods receipts that it may be linked to, the best first
#[utoipa::path(get, path = "/api/v1/intake/documents/{id}/receipts", operation_id = "list_intake_candidates",
    params(
        ("id" = i64, Path),
        ("from" = Option<String>, Query, description = "A date; by default five days before the invoice"),
        ("to" = Option<String>, Query, description = "A date; by default five days after it"),
    ),
    responses((status = 200, description = "All of them", body = List<Candidate>)))]
pub async fn receipts(state: State, caller: Caller, request: HttpRequest) -> ApiResult {
    let id = path_id(&request)?;
    let query = Query::parse(&request, &["from", "to"])?;
    let day = |name: &str| {
        let refuse = || text!("{name} должен быть датой: ГГГГ-ММ-ДД.", "{name} must be a date: YYYY-MM-DD.");
        query.get(name).map(|text| parse_date(text).ok_or_else(refuse)).transpose()
    };
    let range = [day("from")?, day("to")?];
    let whole = |items: Vec<Candidate>| List { total: items.len() as i64, items, cursor: None };
    run_to_json(&state, 200, move |intake| intake.candidates(&caller, id, range).map(whole)).await
}
