//! The loaded documents. With `as`, a list is given whole, as a file.

use super::{export, offload, run_to_json};
use crate::access::Caller;
use crate::intake::document::{Code, CodeState, Header, Row};
use crate::intake::{Candidate, Subject};
use crate::store::intake::{LineQuery, Selection, UpdState};
use crate::web::api::{ApiResult, Id, List, Paging, window};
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
        Paging,
    ),
    responses((status = 200, description = "A page", body = List<Header>)))]
pub async fn list(state: State, caller: Caller, query: Query) -> ApiResult {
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
#[utoipa::path(get, path = "/api/v1/intake/documents/{id}", operation_id = "get_intake_document", params(Id),
    responses((status = 200, description = "The document", body = Header)))]
pub async fn one(state: State, caller: Caller, Id(id): Id, Query { lang, .. }: Query) -> ApiResult {
    run_to_json(&state, 200, move |intake| intake.header(&caller, id, lang)).await
}

/// Its file, as it came
#[utoipa::path(get, path = "/api/v1/intake/documents/{id}/content", operation_id = "get_intake_content", params(Id),
    responses((status = 200, description = "The file", content_type = "application/xml")))]
pub async fn content(state: State, caller: Caller, _: Query, Id(id): Id) -> ApiResult {
    offload(&state, move |intake| intake.file(&caller, id)).await.map(download::document)
}

/// Its goods rows, from the first
#[utoipa::path(get, path = "/api/v1/intake/documents/{id}/rows", operation_id = "list_intake_rows",
    params(
        Id,
        ("as" = Option<String>, Query, description = "`json`, `csv` or `xlsx`: all of them, as a file"),
        Paging,
    ),
    responses((status = 200, description = "A page", body = List<Row>)))]
pub async fn rows(state: State, caller: Caller, Id(id): Id, query: Query) -> ApiResult {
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
        Id,
        ("row" = Option<u32>, Query, description = "0 for the extra ones of no row"),
        ("state" = Option<CodeState>, Query),
        ("as" = Option<String>, Query, description = "`json`, `csv` or `xlsx`: all of them, as a file"),
        Paging,
    ),
    responses((status = 200, description = "A page", body = List<Code>)))]
pub async fn codes(state: State, caller: Caller, Id(id): Id, query: Query) -> ApiResult {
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
        Id,
        ("from" = Option<String>, Query, description = "A date; by default five days before the invoice"),
        ("to" = Option<String>, Query, description = "A date; by default five days after it"),
    ),
    responses((status = 200, description = "All of them", body = List<Candidate>)))]
pub async fn receipts(state: State, caller: Caller, Id(id): Id, query: Query) -> ApiResult {
    let day = |name: &str| {
        let refuse = || text!("{name} должен быть датой: ГГГГ-ММ-ДД.", "{name} must be a date: YYYY-MM-DD.");
        query.get(name).map(|text| parse_date(text).ok_or_else(refuse)).transpose()
    };
    let range = [day("from")?, day("to")?];
    let whole = |items: Vec<Candidate>| List { total: items.len() as i64, items, cursor: None };
    run_to_json(&state, 200, move |intake| intake.candidates(&caller, id, range).map(whole)).await
}
