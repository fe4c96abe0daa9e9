//! Incoming УПД.

pub mod acts;
pub mod directories;
pub mod reading;

use std::fs::File;

use actix_web::{HttpRequest, HttpResponse, web};
use serde::Serialize;

use super::{Answer, made};
use crate::access::Caller;
use crate::exchange::Refusal;
use crate::intake::view::Overview;
use crate::intake::{Export, Intake, MAX_FILE_BYTES, Subject};
use crate::store::StoreError;
use crate::web::error::{ApiError, status};
use crate::web::request::Query;
use crate::web::{State, body};
use smev_formats::documents::TableKind;

/// The participants, the directories' sizes, and the УПД from roaming that are not loaded
#[utoipa::path(get, path = "/api/v1/intake", operation_id = "get_intake",
    responses((status = 200, description = "Where the intake stands", body = Overview)))]
pub async fn overview(state: State, caller: Caller, request: HttpRequest) -> Answer {
    let lang = Query::parse(&request, &[])?.lang;
    json(&state, &request, 200, move |intake| intake.overview(&caller, lang)).await
}

/// Any of it may work through a whole directory or a whole document, so it takes one of the cores' turns.
async fn work<T: Send + 'static>(
    state: &State,
    request: &HttpRequest,
    work: impl FnOnce(&Intake) -> Result<T, Refusal> + Send + 'static,
) -> Result<T, ApiError> {
    let intake = Intake::new(state.service.clone());
    let done = state.service.offload(move |_| work(&intake)).await;
    done.unwrap_or_else(|error| Err(error.into())).map_err(|refusal| ApiError::refusal(request, refusal))
}

async fn json<T: Serialize>(
    state: &State,
    request: &HttpRequest,
    code: u16,
    give: impl FnOnce(&Intake) -> Result<T, Refusal> + Send + 'static,
) -> Answer {
    let body =
        work(state, request, |intake| Ok(serde_json::to_vec(&give(intake)?).map_err(StoreError::from)?))
            .await?;
    Ok(HttpResponse::build(status(code)).content_type("application/json").body(body))
}

/// As the parameter `as` says, and JSON without it.
async fn export(
    state: &State,
    request: &HttpRequest,
    caller: Caller,
    query: &Query,
    subject: Subject,
) -> Answer {
    let table = query
        .one_of("as", &["json", "csv", "xlsx"])?
        .and_then(|kind| <TableKind as clap::ValueEnum>::from_str(&kind, true).ok());
    let export = Export { subject, table, lang: query.lang };
    work(state, request, move |intake| intake.export(&caller, export)).await.map(made::download)
}

async fn upload(
    state: &State,
    request: &HttpRequest,
    query: &Query,
    payload: web::Payload,
) -> Result<File, ApiError> {
    let file = state.bodies.spool(request, payload, MAX_FILE_BYTES).await;
    file.map_err(|body::Refusal(status, message)| ApiError::new(status, query.lang, &message))
}
