//! How a document that was made on request is answered.

use std::io::{self, Read};

use actix_web::http::header::HeaderName;
use actix_web::{HttpRequest, HttpResponse, web};
use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use futures_util::stream;
use percent_encoding::utf8_percent_encode;
use serde::Serialize;
use utoipa::ToSchema;

use super::Answer;
use crate::exchange::{Refusal, Service};
use crate::web::State;
use crate::web::error::ApiError;
use crate::web::request::Query;
use smev_formats::documents::{Body, Document, Made, MakeError};
use smev_formats::schema::FindingView;
use smev_formats::text::text;
use smev_protocol::soap::wsdl::UNRESERVED;

const CHUNK_BYTES: u64 = 256 << 10;
const MAX_REPORTED_BYTES: u64 = 64 << 20;

/// The answer with `report=true`.
#[derive(Serialize, ToSchema)]
pub struct Outcome {
    /// Null, as is `content`, if the findings forbid the document.
    name: Option<String>,
    /// Base64.
    content: Option<String>,
    findings: Vec<FindingView>,
}

/// Runs `make` off the async workers. Unless `is_lenient`, an input with errors is refused even if a document came of it.
pub async fn answer(
    state: &State,
    request: &HttpRequest,
    query: Query,
    is_lenient: bool,
    make: impl FnOnce(&Service, &Query) -> Result<Made, MakeError> + Send + 'static,
) -> Answer {
    let lang = query.lang;
    let is_report = query.flag("report")?;
    let made = state.service.offload(move |service| make(service, &query)).await;
    let failure = |error: MakeError| ApiError::making(lang, &error);
    let mut made = made.map_err(|error| ApiError::store(request, &error))?.map_err(failure)?;
    let document = made.document.take().filter(|_| is_report || is_lenient || !made.has_errors());
    let findings = made.into_findings();
    if is_report {
        if document.as_ref().is_some_and(|document| document.body.size() > MAX_REPORTED_BYTES) {
            let message = text!(
                "С report=true документ может занимать не больше {MAX_REPORTED_BYTES} байт.",
                "With report=true a document may have at most {MAX_REPORTED_BYTES} bytes."
            );
            return Err(ApiError::new(413, lang, &message));
        }
        let report = move || {
            let (name, body) = document.map(|Document { name, body }| (name, body)).unzip();
            let content = body.map(Body::into_bytes).transpose()?.map(|bytes| BASE64_STANDARD.encode(bytes));
            Ok(serde_json::to_vec(&Outcome {
                name,
                content,
                findings: findings.iter().map(|finding| finding.view(lang)).collect(),
            })?)
        };
        let json =
            state.blocking(request, report).await?.map_err(|error: io::Error| failure(error.into()))?;
        return Ok(HttpResponse::Ok().content_type("application/json").body(json));
    }
    let errors = findings.iter().filter(|finding| finding.is_error()).count();
    match document {
        Some(document) => {
            let mut response = download(document);
            for (name, count) in [("x-errors", errors), ("x-warnings", findings.len() - errors)] {
                response.headers_mut().insert(HeaderName::from_static(name), count.into());
            }
            Ok(response)
        }
        None => Err(ApiError::refusal(request, Refusal::of_findings(findings))),
    }
}

/// A page is shown and may run nothing; anything else is saved.
pub fn download(Document { name, body }: Document) -> HttpResponse {
    let (content_type, disposition) = match name.rsplit('.').next() {
        Some("html") => ("text/html; charset=utf-8", "inline"),
        Some("json") => ("application/json", "attachment"),
        Some("csv") => ("text/csv; charset=utf-8", "attachment"),
        Some("xlsx") => ("application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", "attachment"),
        _ => ("application/xml", "attachment"),
    };
    let name = file_name(&name);
    let size = body.size();
    let chunks = stream::try_unfold(body, |mut body| async move {
        let next = move || {
            let mut chunk = Vec::new();
            body.by_ref()
                .take(CHUNK_BYTES)
                .read_to_end(&mut chunk)
                .map(|length| (length > 0).then(|| (web::Bytes::from(chunk), body)))
        };
        tokio::task::spawn_blocking(next).await?
    });
    HttpResponse::Ok()
        .content_type(content_type)
        .insert_header(("Content-Disposition", format!("{disposition}; {name}")))
        .insert_header((
            "Content-Security-Policy",
            "default-src 'none'; style-src 'unsafe-inline'; sandbox allow-modals",
        ))
        .no_chunking(size)
        .streaming(chunks)
}

/// The parameter of Content-Disposition.
pub fn file_name(name: &str) -> String {
    if name.bytes().all(|byte| (byte.is_ascii_graphic() || byte == b' ') && !b"\"\\%".contains(&byte)) {
        format!("filename=\"{name}\"")
    } else {
        format!("filename*=UTF-8''{}", utf8_percent_encode(name, UNRESERVED))
    }
}
