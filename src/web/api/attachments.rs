//! The files of attachments, streamed both ways.

use actix_web::{HttpResponse, web};
use futures_util::stream;
use serde::Serialize;
use utoipa::ToSchema;

use super::{ApiResult, Id};
use crate::access::Caller;
use crate::store::StoreError;
use crate::web::body::Payload;
use crate::web::request::Query;
use crate::web::{State, download};
use smev_protocol::MAX_ATTACHED_BYTES;

#[derive(Serialize, ToSchema)]
pub struct Upload {
    /// For an attachment's `file`.
    file: i64,
    size: i64,
}

/// Upload a file of up to 1 GiB, to be attached within a day
#[utoipa::path(post, path = "/api/v1/attachments", operation_id = "upload_attachment",
    request_body(content = String, content_type = "application/octet-stream"),
    responses((status = 201, description = "Stored", body = Upload)))]
pub async fn upload(state: State, caller: Caller, _: Query, payload: Payload) -> ApiResult {
    let file = state.spool(payload, MAX_ATTACHED_BYTES).await?;
    let stored = state.blocking(move |state| state.service.upload_attachment(caller, file)).await??;
    Ok(HttpResponse::Created().json(Upload { file: stored.id, size: stored.size }))
}

/// An attachment's bytes
#[utoipa::path(get, path = "/api/v1/attachments/{id}", operation_id = "get_attachment", params(Id, ("name" = Option<String>, Query, description = "The name to save it under")),
    responses((status = 200, description = "The bytes", content_type = "application/octet-stream")))]
pub async fn download(state: State, caller: Caller, Id(id): Id, query: Query) -> ApiResult {
    let name = query.owned("name").unwrap_or_else(|| format!("attachment-{id}"));
    let file = state.service.attachment(caller, id).await?;
    let size = file.size as u64;
    let chunks = stream::try_unfold(0, move |number| {
        let service = state.service.clone();
        let file = file.clone();
        async move {
            let chunk = service.attachment_chunk(&file, number).await?;
            Ok::<_, StoreError>(chunk.map(|bytes| (web::Bytes::from(bytes), number + 1)))
        }
    });
    Ok(download::attachment(&name).no_chunking(size).streaming(chunks))
}
