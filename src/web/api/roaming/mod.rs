//! Roaming with other EDI operators: single items and their files. What is stored can be read while roaming is off.

pub mod acts;
pub mod lists;

use actix_web::{HttpRequest, HttpResponse};

use super::{Answer, attachment, path_id, path_number, read_json};
use crate::access::Caller;
use crate::roaming::view::{
    DocumentDetail, Listed, MessageView, RoamingView, document_within, entry, message_within, package_within,
};
use crate::store::{self, Db, StoreError};
use crate::web::State;
use crate::web::error::ApiError;
use crate::web::request::Query;

/// This operator, its participants, and the ways to the others
#[utoipa::path(get, path = "/api/v1/roaming", operation_id = "get_roaming",
    responses((status = 200, description = "The network as it is seen from here", body = RoamingView), (status = 404, description = "Roaming is off", body = ApiError)))]
pub async fn overview(state: State, caller: Caller, request: HttpRequest) -> Answer {
    let roaming = Query::parse(&request, &[]).and_then(|_| state.roaming(&request))?;
    Ok(HttpResponse::Ok().json(state.blocking(&request, move || roaming.view(&caller)).await?))
}

/// One document, with its signatures, its steps and what may be done next
#[utoipa::path(get, path = "/api/v1/roaming/documents/{id}", operation_id = "get_roaming_document", params(("id" = i64, Path)),
    responses((status = 200, description = "The document", body = DocumentDetail)))]
pub async fn document(state: State, caller: Caller, request: HttpRequest) -> Answer {
    let id = path_id(&request)?;
    let lang = Query::parse(&request, &[])?.lang;
    read_json(&state, &request, move |db| {
        document_within(db, &caller, id)?.map(|row| DocumentDetail::load(db, row, lang)).transpose()
    })
    .await
}

/// One logical message or invitation
#[utoipa::path(get, path = "/api/v1/roaming/messages/{id}", operation_id = "get_roaming_message", params(("id" = i64, Path)),
    responses((status = 200, description = "The message", body = MessageView)))]
pub async fn message(state: State, caller: Caller, request: HttpRequest) -> Answer {
    let id = path_id(&request)?;
    let lang = Query::parse(&request, &[])?.lang;
    read_json(&state, &request, move |db| {
        message_within(db, &caller, id)?.map(|row| MessageView::load(db, row, lang)).transpose()
    })
    .await
}

/// A document's bytes, as they were signed
#[utoipa::path(get, path = "/api/v1/roaming/documents/{id}/content", operation_id = "get_roaming_content", params(("id" = i64, Path)),
    responses((status = 200, description = "The file", content_type = "application/octet-stream")))]
pub async fn content(state: State, caller: Caller, request: HttpRequest) -> Answer {
    file(&state, &request, move |db, id| {
        document_within(db, &caller, id)?
            .map(|row| Ok((entry(&row)?.file_name, store::roaming::content(db, row.content_id)?)))
            .transpose()
    })
    .await
}

/// One of a document's detached signatures
#[utoipa::path(get, path = "/api/v1/roaming/documents/{id}/signatures/{signature}", operation_id = "get_roaming_signature",
    params(("id" = i64, Path), ("signature" = i64, Path)),
    responses((status = 200, description = "CMS in DER", content_type = "application/octet-stream")))]
pub async fn signature(state: State, caller: Caller, request: HttpRequest) -> Answer {
    let wanted = path_number(&request, "signature")?;
    file(&state, &request, move |db, id| {
        let Some(document) = document_within(db, &caller, id)? else { return Ok(None) };
        let name = format!("{}.p7s", entry(&document)?.file_name);
        Ok(store::roaming::documents::signatures_on(db, id)?
            .into_iter()
            .find(|each| each.id == wanted)
            .map(|found| (name, found.bytes)))
    })
    .await
}

/// A package: the CMS of one that came, or the zip of one that leaves
#[utoipa::path(get, path = "/api/v1/roaming/packages/{id}/content", operation_id = "get_roaming_package", params(("id" = i64, Path)),
    responses((status = 200, description = "The file", content_type = "application/octet-stream")))]
pub async fn package(state: State, caller: Caller, request: HttpRequest) -> Answer {
    file(&state, &request, move |db, id| {
        let Some(row) = package_within(db, &caller, id)? else { return Ok(None) };
        let name = format!("{}.{}", row.name, if row.is_outgoing { "zip" } else { "cms" });
        row.content_id.map(|id| Ok((name, store::roaming::content(db, id)?))).transpose()
    })
    .await
}

/// A package's signed transport receipt
#[utoipa::path(get, path = "/api/v1/roaming/packages/{id}/receipt", operation_id = "get_roaming_receipt", params(("id" = i64, Path)),
    responses((status = 200, description = "CMS in DER", content_type = "application/octet-stream")))]
pub async fn receipt(state: State, caller: Caller, request: HttpRequest) -> Answer {
    file(&state, &request, move |db, id| {
        Ok(package_within(db, &caller, id)?
            .and_then(|row| Some((format!("{}-receipt.cms", row.name), row.receipt?))))
    })
    .await
}

/// `find` is given the path's id, and gives a name and bytes.
async fn file(
    state: &State,
    request: &HttpRequest,
    find: impl FnOnce(&mut Db, i64) -> Result<Option<(String, Vec<u8>)>, StoreError> + Send + 'static,
) -> Answer {
    let id = Query::parse(request, &[]).and_then(|_| path_id(request))?;
    let found = state
        .service
        .store
        .read(move |db| find(db, id))
        .await
        .map_err(|error| ApiError::store(request, &error))?;
    found.map(|(name, bytes)| attachment(&name).body(bytes)).ok_or_else(|| ApiError::not_found(request))
}
