//! Making a document on request, and answering with it or with its findings.

use actix_web::http::header::HeaderName;
use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use serde::Serialize;
use utoipa::ToSchema;

use super::{ApiResult, json};
use crate::exchange::{Refusal, Service};
use crate::memory;
use crate::web::error::HttpError;
use crate::web::request::Query;
use crate::web::{State, download};
use smev_formats::documents::{Document, MakeError, MakeOutput};
use smev_formats::schema::FindingView;
use smev_formats::text::{Lang, text};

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

/// What to do with a document that was made although its input has errors.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum OnErrors {
    Send,
    Refuse,
}

/// Runs the work off the async workers, and answers with what it has made.
pub async fn make(
    state: &State,
    query: Query,
    on_errors: OnErrors,
    work: impl FnOnce(&Service, &Query) -> Result<MakeOutput, HttpError> + Send + 'static,
) -> ApiResult {
    let lang = query.lang;
    let wants_report = query.flag("report")?;
    let mut made =
        state.service.offload(move |service| memory::metered(|| work(service, &query))).await???;
    if wants_report {
        return json(state.blocking(move |_| report(made, lang)).await??).await;
    }
    let is_refused = on_errors == OnErrors::Refuse && made.has_errors();
    let document = made.document.take();
    let findings = made.into_findings();
    match document {
        Some(document) if !is_refused => {
            let errors = findings.iter().filter(|finding| finding.is_error()).count();
            let mut response = download::document(document);
            for (name, count) in [("x-errors", errors), ("x-warnings", findings.len() - errors)] {
                response.headers_mut().insert(HeaderName::from_static(name), count.into());
            }
            Ok(response)
        }
        _ => Err(Refusal::of_findings(findings).into()),
    }
}

fn report(mut made: MakeOutput, lang: Lang) -> Result<Outcome, HttpError> {
    let document = made.document.take();
    let findings = made.into_findings().iter().map(|finding| finding.view(lang)).collect();
    let Some(Document { name, body }) = document else {
        return Ok(Outcome { name: None, content: None, findings });
    };
    if body.size() > MAX_REPORTED_BYTES {
        let message = text!(
            "С report=true документ может занимать не больше {MAX_REPORTED_BYTES} байт.",
            "With report=true a document may have at most {MAX_REPORTED_BYTES} bytes."
        );
        return Err(HttpError::new(413, message));
    }
    memory::reserve_now(body.size())?;
    let content = BASE64_STANDARD.encode(body.into_bytes().map_err(MakeError::from)?);
    Ok(Outcome { name: Some(name), content: Some(content), findings })
}
