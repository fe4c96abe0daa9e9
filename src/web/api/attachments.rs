//! The files of attachments, streamed both ways.

use std::io::Seek;

use actix_web::{HttpRequest, HttpResponse, web};
use futures_util::stream;
use serde::Serialize;
use utoipa::ToSchema;

use super::{Answer, path_id};
use crate::access::Caller;
use crate::store::{self, StoreError};
use crate::web::State;
use crate::web::body::Refusal;
use crate::web::error::ApiError;
use crate::web::request::Query;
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
pub async fn upload(state: State, caller: Caller, request: HttpRequest, payload: web::Payload) -> Answer {
    let lang = Query::parse(&request, &[])?.lang;
    let service = state.service.clone();
    let spooled = state.bodies.spool(&request, payload, MAX_ATTACHED_BYTES).await;
    let mut spooled = spooled.map_err(|Refusal(status, message)| ApiError::new(status, lang, &message))?;
    let store = move || {
        let file = spooled
            .rewind()
            .and_then(|()| service.store.add_file(&mut spooled, Some(caller.grant.name.clone())))?;
        service
            .store
            .write_now(move |db| caller.record(db, "upload", format_args!("/api/v1/attachments/{}", file.id)))
            .map(|()| file)
    };
    let stored = state.blocking(&request, store).await?.map_err(|error| ApiError::store(&request, &error))?;
    Ok(HttpResponse::Created().json(Upload { file: stored.id, size: stored.size }))
}

/// An attachment's bytes
#[utoipa::path(get, path = "/api/v1/attachments/{id}", operation_id = "get_attachment", params(("id" = i64, Path), ("name" = Option<String>, Query, description = "The name to save it under")),
    responses((status = 200, description = "The bytes", content_type = "application/octet-stream")))]
pub async fn download(state: State, caller: Caller, request: HttpRequest) -> Answer {
    let id = path_id(&request)?;
    let name = Query::parse(&request, &["name"])?
        .get("name")
        .map_or_else(|| format!("attachment-{id}"), str::to_owned);
    let file = state
        .service
        .store
        .read(move |db| store::files::find(db, id, &caller.grant.name, caller.scope()))
        .await
        .map_err(|error| ApiError::store(&request, &error))?;
    let size = file.ok_or_else(|| ApiError::not_found(&request))?.size;
    let chunks = stream::try_unfold(0, move |number| {
        let service = state.service.clone();
        async move {
            let chunk = service.store.read(move |db| store::files::chunk(db, id, number)).await?;
            Ok::<_, StoreError>(chunk.map(|bytes| (web::Bytes::from(bytes), number + 1)))
        }
    });
    Ok(super::attachment(&name).no_chunking(size as u64).streaming(chunks))
}
