//! Incoming УПД.

pub mod acts;
pub mod directories;
pub mod reading;

use serde::Serialize;

use super::{ApiResult, json_with_status};
use crate::access::Caller;
use crate::exchange::Refusal;
use crate::intake::view::Overview;
use crate::intake::{Export, Intake, Subject};
use crate::web::error::HttpError;
use crate::web::request::Query;
use crate::web::{State, download};
use smev_formats::documents::TableKind;

/// The participants, the directories' sizes, and the УПД from roaming that are not loaded
#[utoipa::path(get, path = "/api/v1/intake", operation_id = "get_intake",
    responses((status = 200, description = "Where the intake stands", body = Overview)))]
pub async fn overview(state: State, caller: Caller, Query { lang, .. }: Query) -> ApiResult {
    run_to_json(&state, 200, move |intake| intake.overview(&caller, lang)).await
}

/// Every call to the intake may go through a whole directory or a whole document, so each counts as heavy work.
async fn offload<T: Send + 'static>(
    state: &State,
    work: impl FnOnce(&Intake) -> Result<T, Refusal> + Send + 'static,
) -> Result<T, HttpError> {
    let intake = Intake::new(state.service.clone());
    Ok(state.service.offload(move |_| work(&intake)).await??)
}

async fn run_to_json<T: Serialize + Send + 'static>(
    state: &State,
    status: u16,
    work: impl FnOnce(&Intake) -> Result<T, Refusal> + Send + 'static,
) -> ApiResult {
    json_with_status(status, offload(state, work).await?).await
}

/// Gives a file in the format that the parameter `as` names, or else in JSON.
async fn export(state: &State, caller: Caller, query: &Query, subject: Subject) -> ApiResult {
    let table = query
        .one_of("as", &["json", "csv", "xlsx"])?
        .and_then(|kind| <TableKind as clap::ValueEnum>::from_str(&kind, true).ok());
    let export = Export { subject, table, lang: query.lang };
    offload(state, move |intake| intake.export(&caller, export)).await.map(download::document)
}
