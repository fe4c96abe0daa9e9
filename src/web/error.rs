//! Why a request is not carried out, and with which HTTP status. Each group of routes renders this in its own way.

use actix_web::http::StatusCode;
use actix_web::{HttpResponse, ResponseError};
use serde::Serialize;
use utoipa::ToSchema;

use crate::access::AuthError;
use crate::exchange::{InvalidInput, Refusal};
use crate::memory::Shortage;
use crate::store::StoreError;
use crate::supervision::Panicked;
use smev_formats::documents::{CatalogueError, MakeError};
use smev_formats::schema::{Finding, FindingView};
use smev_formats::text::{self, Explain, Lang, Text, text};

/// A handler may return this. The guard, which knows the request's language, then sends it as JSON.
#[derive(Clone, Debug)]
pub struct HttpError {
    pub status: u16,
    pub message: Text,
    pub findings: Vec<Finding>,
}

#[derive(Serialize, ToSchema)]
#[schema(as = Error)]
pub struct ApiError {
    /// The cause, in the language of `Accept-Language`.
    error: String,
    /// What is wrong with a document that was to be sent, read or written.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[schema(required = false)]
    findings: Vec<FindingView>,
}

pub fn status(code: u16) -> StatusCode {
    StatusCode::from_u16(code).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR)
}

impl HttpError {
    pub fn new(status: u16, message: Text) -> Self {
        Self { status, message, findings: Vec::new() }
    }

    /// For a cause that has no translation.
    pub fn verbatim(status: u16, cause: impl ToString) -> Self {
        Self::new(status, Text::verbatim(cause.to_string()))
    }

    pub fn not_found() -> Self {
        Self::new(404, Refusal::NotFound.text())
    }

    pub fn to_json(&self, lang: Lang) -> HttpResponse {
        HttpResponse::build(self.status_code()).json(ApiError {
            error: self.message.get(lang).to_owned(),
            findings: self.findings.iter().map(|finding| finding.view(lang)).collect(),
        })
    }
}

impl Explain for HttpError {
    fn text(&self) -> Text {
        self.message.clone()
    }
}
text::impl_error!(HttpError);

impl ResponseError for HttpError {
    fn status_code(&self) -> StatusCode {
        status(self.status)
    }
}

impl From<Text> for HttpError {
    fn from(message: Text) -> Self {
        Self::new(400, message)
    }
}

/// Input that cannot be parsed is 400 by itself, and 422 as the reason for a [`Refusal`].
impl From<InvalidInput> for HttpError {
    fn from(error: InvalidInput) -> Self {
        error.0.into()
    }
}

impl From<Refusal> for HttpError {
    fn from(refusal: Refusal) -> Self {
        match refusal {
            Refusal::Invalid(message, findings) => Self { status: 422, message, findings },
            Refusal::Conflict(message) => Self::new(409, message),
            Refusal::Forbidden(message) => Self::new(403, message),
            Refusal::NotFound => Self::not_found(),
            Refusal::Store(error) => error.into(),
        }
    }
}

/// The cause goes to the log, and not to the client.
impl From<StoreError> for HttpError {
    fn from(error: StoreError) -> Self {
        let error = match error {
            StoreError::Memory(shortage) => return shortage.into(),
            other => other,
        };
        tracing::error!(%error, "a request could not be served");
        let message = text!(
            "База данных или диск недоступны, запрос не выполнен. Повторите его позже без изменений.",
            "The database or the disk is unavailable and the request was not carried out. Send it again later, unchanged."
        );
        Self::new(503, message)
    }
}

impl From<Shortage> for HttpError {
    fn from(shortage: Shortage) -> Self {
        let status = match shortage {
            Shortage::Busy(_) => 503,
            Shortage::TooLarge { .. } => 413,
        };
        Self::new(status, shortage.text())
    }
}

impl From<Panicked> for HttpError {
    fn from(panicked: Panicked) -> Self {
        StoreError::from(panicked).into()
    }
}

impl From<AuthError> for HttpError {
    fn from(denial: AuthError) -> Self {
        match denial {
            AuthError::Wrong => Self::new(
                401,
                text!(
                    "Такого токена, пароля или сертификата нет среди учётных записей.",
                    "No credential has this token, password or certificate."
                ),
            ),
            AuthError::Expired => {
                Self::new(401, text!("Срок этой учётной записи истёк.", "This credential has expired."))
            }
            AuthError::TooManyGuesses => Self::new(
                429,
                text!(
                    "Слишком много неверных паролей. Повторите через минуту.",
                    "There have been too many wrong passwords. Try again in a minute."
                ),
            ),
            AuthError::Store(error) => error.into(),
        }
    }
}

impl From<MakeError> for HttpError {
    fn from(error: MakeError) -> Self {
        Self::new(if matches!(error, MakeError::Unsupported(_)) { 400 } else { 500 }, error.text())
    }
}

impl From<CatalogueError> for HttpError {
    fn from(error: CatalogueError) -> Self {
        let status = if matches!(error, CatalogueError::Unknown(_)) { 404 } else { 500 };
        Self::new(status, MakeError::from(error).text())
    }
}
