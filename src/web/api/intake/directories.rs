//! The directories, in and out.

use actix_web::{HttpRequest, HttpResponse};

use super::{offload, run_to_json};
use crate::access::Caller;
use crate::intake::directories::Directory;
use crate::intake::import::{ImportRequest, ImportView};
use crate::intake::{MAX_FILE_BYTES, Subject};
use crate::web::State;
use crate::web::api::ApiResult;
use crate::web::body::Payload;
use crate::web::error::{ApiError, HttpError};
use crate::web::request::{Query, decoded};

/// A whole directory
///
/// The formats INTAKE_ORGANISATIONS, INTAKE_GOODS and so on describe the entries.
#[utoipa::path(get, path = "/api/v1/intake/directories/{directory}", operation_id = "export_intake_directory",
    params(
        ("directory" = String, Path, description = "organisations, partners, goods, receipts or classifiers"),
        ("as" = Option<String>, Query, description = "`json`, `csv` or `xlsx`"),
        ("new" = Option<bool>, Query, description = "Only draft and updated receipts, or goods with added barcodes"),
        ("search" = Option<String>, Query, description = "Words of a name, or a part of a code or a barcode"),
    ),
    responses((status = 200, description = "The entries, as `items`, or their table", content_type = "application/json")))]
pub async fn export(state: State, caller: Caller, query: Query, request: HttpRequest) -> ApiResult {
    let directory = path_directory(&request)?;
    let subject =
        Subject::Directory { directory, only_new: query.flag("new")?, search: query.owned("search") };
    super::export(&state, caller, &query, subject).await
}

/// Take in a directory from CSV, XLSX or JSON, whole or not at all
#[utoipa::path(post, path = "/api/v1/intake/directories/{directory}", operation_id = "import_intake_directory",
    params(
        ("directory" = String, Path, description = "organisations, partners, goods, receipts or classifiers"),
        ("replace" = Option<bool>, Query, description = "Remove the entries that the file lacks"),
        ("sheet" = Option<String>, Query),
    ),
    request_body(content = String, content_type = "application/octet-stream"),
    responses((status = 200, description = "Taken in", body = ImportView), (status = 422, description = "Invalid", body = ApiError)))]
pub async fn import(state: State, caller: Caller, query: Query, payload: Payload) -> ApiResult {
    let directory = path_directory(&payload.request)?;
    let replace = query.flag("replace")?;
    let sheet = query.owned("sheet");
    let file = state.spool(payload, MAX_FILE_BYTES).await?;
    let importing = ImportRequest { directory, replace, sheet, file, file_name: None };
    run_to_json(&state, 200, move |intake| Ok(intake.import(&caller, importing)?.view(query.lang))).await
}

/// Delete a draft receipt, withdrawn or not
#[utoipa::path(delete, path = "/api/v1/intake/drafts/{code}", operation_id = "delete_intake_draft", params(("code" = String, Path)),
    responses((status = 204, description = "Deleted"), (status = 409, description = "The receipt is no draft", body = ApiError)))]
pub async fn discard(state: State, caller: Caller, _: Query, request: HttpRequest) -> ApiResult {
    let code = decoded(request.match_info().query("code"));
    offload(&state, move |intake| intake.discard(&caller, &code)).await?;
    Ok(HttpResponse::NoContent().finish())
}

fn path_directory(request: &HttpRequest) -> Result<Directory, HttpError> {
    Directory::named(request.match_info().query("directory"))
        .map_err(|refusal| HttpError::new(404, refusal.text()))
}
