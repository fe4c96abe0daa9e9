//! Roaming with other EDI operators: single items and their files. What is stored can be read while roaming is off.

pub mod acts;
pub mod lists;

use actix_web::{HttpRequest, HttpResponse};

use super::{ApiResult, Id, json, path_number};
use crate::access::Caller;
use crate::roaming::queries::WhichFile;
use crate::roaming::view::{DocumentDetail, MessageView, RoamingView};
use crate::web::error::ApiError;
use crate::web::request::Query;
use crate::web::{State, download};

/// This operator, its participants, and the ways to the others
#[utoipa::path(get, path = "/api/v1/roaming", operation_id = "get_roaming",
    responses((status = 200, description = "The network as it is seen from here", body = RoamingView), (status = 404, description = "Roaming is off", body = ApiError)))]
pub async fn overview(state: State, caller: Caller, _: Query) -> ApiResult {
    let roaming = state.roaming()?.clone();
    Ok(HttpResponse::Ok().json(state.blocking(move |_| roaming.view(&caller)).await?))
}

/// One document, with its signatures, its steps and what may be done next
#[utoipa::path(get, path = "/api/v1/roaming/documents/{id}", operation_id = "get_roaming_document", params(Id),
    responses((status = 200, description = "The document", body = DocumentDetail)))]
pub async fn document(state: State, caller: Caller, Id(id): Id, Query { lang, .. }: Query) -> ApiResult {
    let read = state.blocking(move |state| state.service.roaming_document(&caller, id, None, lang));
    let (detail, _) = read.await??;
    json(detail).await
}

/// One logical message or invitation
#[utoipa::path(get, path = "/api/v1/roaming/messages/{id}", operation_id = "get_roaming_message", params(Id),
    responses((status = 200, description = "The message", body = MessageView)))]
pub async fn message(state: State, caller: Caller, Id(id): Id, Query { lang, .. }: Query) -> ApiResult {
    json(state.service.roaming_message(caller, id, lang).await?).await
}

/// A document's bytes, as they were signed
#[utoipa::path(get, path = "/api/v1/roaming/documents/{id}/content", operation_id = "get_roaming_content", params(Id),
    responses((status = 200, description = "The file", content_type = "application/octet-stream")))]
pub async fn content(state: State, caller: Caller, _: Query, Id(id): Id) -> ApiResult {
    file(&state, caller, WhichFile::Document(id)).await
}

/// One of a document's detached signatures
#[utoipa::path(get, path = "/api/v1/roaming/documents/{id}/signatures/{signature}", operation_id = "get_roaming_signature",
    params(Id, ("signature" = i64, Path)),
    responses((status = 200, description = "CMS in DER", content_type = "application/octet-stream")))]
pub async fn signature(
    state: State,
    caller: Caller,
    _: Query,
    Id(id): Id,
    request: HttpRequest,
) -> ApiResult {
    let signature_id = path_number(&request, "signature")?;
    file(&state, caller, WhichFile::Signature { document_id: id, signature_id }).await
}

/// A package: the CMS of one that came, or the zip of one that leaves
#[utoipa::path(get, path = "/api/v1/roaming/packages/{id}/content", operation_id = "get_roaming_package", params(Id),
    responses((status = 200, description = "The file", content_type = "application/octet-stream")))]
pub async fn package(state: State, caller: Caller, _: Query, Id(id): Id) -> ApiResult {
    file(&state, caller, WhichFile::Package(id)).await
}

/// A package's signed transport receipt
#[utoipa::path(get, path = "/api/v1/roaming/packages/{id}/receipt", operation_id = "get_roaming_receipt", params(Id),
    responses((status = 200, description = "CMS in DER", content_type = "application/octet-stream")))]
pub async fn receipt(state: State, caller: Caller, _: Query, Id(id): Id) -> ApiResult {
    file(&state, caller, WhichFile::PackageReceipt(id)).await
}

async fn file(state: &State, caller: Caller, which: WhichFile) -> ApiResult {
    let file = state.service.roaming_file(caller, which).await?;
    Ok(download::attachment(&file.name).body(file.bytes))
}
