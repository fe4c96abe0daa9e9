//! The API's refusals.

use actix_web::http::StatusCode;
use actix_web::http::header::ACCEPT;
use actix_web::{HttpRequest, HttpResponse, ResponseError};
use serde::Serialize;
use utoipa::ToSchema;

use super::request::{header, lang};
use crate::access::Caller;
use crate::exchange::Refusal;
use crate::store::StoreError;
use smev_formats::documents::MakeError;
use smev_formats::schema::FindingView;
use smev_formats::text::{Lang, Text, text};

#[derive(Debug, Serialize, ToSchema, thiserror::Error)]
#[error("{error}")]
#[schema(as = Error)]
pub struct ApiError {
    #[serde(skip)]
    status: u16,
    /// The cause, in the language of `Accept-Language`.
    error: String,
    /// What is wrong with a document that was to be sent, read or written.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[schema(required = false)]
    findings: Vec<FindingView>,
}

impl ApiError {
    pub fn new(status: u16, lang: Lang, message: &Text) -> Self {
        Self { status, error: message.get(lang).to_owned(), findings: Vec::new() }
    }

    pub fn refusal(request: &HttpRequest, refusal: Refusal) -> Self {
        let lang = lang(request);
        match refusal {
            Refusal::Invalid(message, findings) => Self {
                findings: findings.iter().map(|finding| finding.view(lang)).collect(),
                ..Self::new(422, lang, &message)
            },
            Refusal::Conflict(message) => Self::new(409, lang, &message),
            Refusal::Forbidden(message) => Self::new(403, lang, &message),
            Refusal::NotFound => Self::not_found(request),
            Refusal::Store(error) => Self::store(request, &error),
        }
    }

    pub fn making(lang: Lang, error: &MakeError) -> Self {
        Self::new(if matches!(error, MakeError::Unfit(_)) { 400 } else { 500 }, lang, &error.text())
    }

    pub fn not_found(request: &HttpRequest) -> Self {
        Self::new(404, lang(request), &Refusal::NotFound.text())
    }

    pub fn store(request: &HttpRequest, error: &StoreError) -> Self {
        Self::new(503, lang(request), &unavailable(error))
    }
}

impl ResponseError for ApiError {
    fn status_code(&self) -> StatusCode {
        status(self.status)
    }

    fn error_response(&self) -> HttpResponse {
        HttpResponse::build(self.status_code()).json(self)
    }
}

pub fn status(code: u16) -> StatusCode {
    StatusCode::from_u16(code).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR)
}

/// Logs the cause, and gives what the client is told.
pub fn unavailable(error: &StoreError) -> Text {
    tracing::error!(%error, "a request could not be served");
    text!(
        "База данных или диск недоступны, запрос не выполнен. Повторите его позже без изменений.",
        "The database or the disk is unavailable and the request was not carried out. Send it again later, unchanged."
    )
}

pub async fn no_route(caller: Caller, request: HttpRequest) -> HttpResponse {
    let message = text!(
        "Такого адреса нет. Список адресов — на странице /addresses.",
        "There is no such address. The page at /addresses lists them."
    );
    if header(&request, ACCEPT).contains("text/html") {
        super::console::refusal(&request, Some(caller), 404, message)
    } else {
        ApiError::new(404, lang(&request), &message).error_response()
    }
}
