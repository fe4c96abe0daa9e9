//! Files: taking one in, and checking one.

use actix_web::HttpResponse;

use super::ApiResult;
use crate::access::Caller;
use crate::exchange::{Arrival, Channel, Receipt, Service};
use crate::memory::{self, Reading};
use crate::web::body::Payload;
use crate::web::error::HttpError;
use crate::web::request::Query;
use crate::web::{State, direct};
use smev_formats::documents::{Checker, Contents, FileSet, FormatSource, Report, ReportView, base_name};
use smev_formats::text::text;

/// Bounds the findings in the answer about one zip.
const MAX_ANSWER_BYTES: usize = 64 << 20;

/// Take in a file of any format
///
/// The file is stored, and answered with a receipt or a refusal. Its ИдФайл is the request id. One of passport or
/// residence facts is processed as a SOAP request of its kind would be.
#[utoipa::path(post, path = "/api/v1/files", operation_id = "submit_file",
    params(("name" = Option<String>, Query, description = "The file's name, to be checked too"),
        ("system" = Option<String>, Query, description = "Whose it is, if there are several")),
    request_body(content = String, content_type = "application/octet-stream"),
    responses(
        (status = 200, description = "Accepted, now or before: X-Message-State says which", body = Receipt),
        (status = 409, description = "This ИдФайл has been accepted with other content", body = Receipt),
        (status = 413, description = "Too large", body = Receipt),
        (status = 422, description = "Refused", body = Receipt)))]
pub async fn submit(state: State, caller: Caller, query: Query, payload: Payload) -> ApiResult {
    let arrival = direct::arrival(&state, &payload.request, caller, Channel::File, query.get("system"))?;
    let file_name = query.get("name").map(|name| base_name(name).to_owned());
    direct::receive(&state, Arrival { file_name, ..arrival }, payload).await
}

/// Check a file or a zip, storing nothing
///
/// The answer is what `smev check --json` prints: one object for a file, and one a line for a zip.
#[utoipa::path(post, path = "/api/v1/check", operation_id = "check_file",
    params(
        ("name" = Option<String>, Query, description = "The file's name, to be checked too"),
        ("format" = Option<String>, Query, description = "ID or ID@VERSION, in place of recognising it"),
        ("strict" = Option<bool>, Query, description = "Count warnings as errors"),
        ("ignore_name" = Option<bool>, Query),
    ),
    request_body(content = String, content_type = "application/octet-stream"),
    responses((status = 200, description = "The findings, whether or not the file is valid",
        content((ReportView = "application/json"), (ReportView = "application/x-ndjson")))))]
pub async fn check(state: State, query: Query, payload: Payload) -> ApiResult {
    let strict = query.flag("strict")?;
    let check_names = !query.flag("ignore_name")?;
    let file = state.spool(payload, state.service.config.limits.check_bytes).await?;
    let work = move |service: &Service| -> Result<_, HttpError> {
        let format = query.get("format").map(|id| service.catalogue.find(id)).transpose();
        let format = format.map_err(|error| HttpError::verbatim(400, error))?;
        let against =
            format.as_ref().map_or(FormatSource::Catalogue(&service.catalogue), FormatSource::Format);
        memory::reserve_file(&file, Reading::Streamed)?;
        let name = query.get("name");
        let contents = Contents::of(file, name.unwrap_or("-"), name).map_err(failure)?;
        let lines = report_lines(Checker { against, check_names }, &contents, |label, report| {
            serde_json::to_string(&report.view(label, strict, query.lang))
        })?;
        Ok((if contents.is_archive { "application/x-ndjson" } else { "application/json" }, lines))
    };
    let (content_type, lines) =
        state.service.offload(|service| memory::metered(|| work(service))).await???;
    Ok(HttpResponse::Ok().content_type(content_type).body(lines))
}

/// One line for each file. Only the reports of files that refer to others are kept until all have been checked.
fn report_lines(
    checker: Checker<'_>,
    contents: &Contents,
    render: impl Fn(&str, &Report) -> serde_json::Result<String>,
) -> Result<String, HttpError> {
    let line = |label: &str, report: &Report| render(label, report).map(|json| json + "\n").map_err(failure);
    let mut lines = Vec::new();
    let mut file_set = FileSet::default();
    let mut linked = Vec::new();
    let mut size = 0;
    for (index, item) in contents.items.iter().enumerate() {
        let report = checker.check(item).map_err(failure)?;
        lines.push(line(&item.label, &report)?);
        size += lines[index].len();
        if size > MAX_ANSWER_BYTES {
            let message = text!(
                "Замечаний слишком много для одного ответа: разделите архив.",
                "There are too many findings for one answer: split the archive."
            );
            return Err(HttpError::new(413, message));
        }
        file_set.add(&item.label, &report);
        if report.has_links() {
            linked.push((index, &item.label, report));
        }
    }
    for (index, label, mut report) in linked {
        file_set.check_links(label, &mut report);
        lines[index] = line(label, &report)?;
    }
    Ok(lines.concat())
}

fn failure(error: impl ToString) -> HttpError {
    HttpError::verbatim(500, error)
}
