//! Files: taking one in, and checking one.

use actix_web::{HttpRequest, HttpResponse, web};

use super::Answer;
use crate::access::Caller;
use crate::exchange::{Arrival, Channel, Receipt};
use crate::web::State;
use crate::web::body::Refusal;
use crate::web::error::ApiError;
use crate::web::request::{self, Query};
use smev_formats::documents::{Against, Checker, Company, Report, ReportView};
use smev_formats::text::{Text, text};

/// For the findings in the answer about one zip.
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
pub async fn submit(state: State, caller: Caller, request: HttpRequest, payload: web::Payload) -> Answer {
    let query = Query::parse(&request, &["name", "system"])?;
    let arrival = request::arrival(&state, &request, caller, Channel::File, query.get("system"));
    let file_name = query.get("name").map(|name| smev_formats::documents::base_name(name).to_owned());
    let mut arrival =
        Arrival { file_name, ..arrival.map_err(|refusal| ApiError::refusal(&request, refusal))? };
    let _turn = state.bodies.fill(&mut arrival, &request, payload).await;
    crate::web::soap::deliver(&state, arrival).await.map_err(|error| ApiError::store(&request, &error))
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
pub async fn check(state: State, request: HttpRequest, payload: web::Payload) -> Answer {
    let query = Query::parse(&request, &["name", "format", "strict", "ignore_name"])?;
    let lang = query.lang;
    let strict = query.flag("strict")?;
    let check_names = !query.flag("ignore_name")?;
    let file = state
        .bodies
        .spool(&request, payload, state.service.config.limits.check_bytes)
        .await
        .map_err(|Refusal(status, message)| ApiError::new(status, lang, &message))?;
    let work = move |service: &crate::exchange::Service| {
        let refuse = |status: u16, error: &dyn ToString| {
            ApiError::new(status, lang, &Text::verbatim(error.to_string()))
        };
        let format = query
            .get("format")
            .map(|id| service.catalogue.find(id))
            .transpose()
            .map_err(|error| refuse(400, &error))?;
        let checker = Checker {
            against: format.as_ref().map_or(Against::Catalogue(&service.catalogue), Against::Format),
            check_names,
        };
        let contents =
            smev_formats::documents::Contents::of(file, query.get("name").unwrap_or("-"), query.get("name"))
                .map_err(|error| refuse(500, &error))?;
        let line = |label: &str, report: &Report| {
            serde_json::to_string(&report.view(label, strict, lang))
                .map(|line| line + "\n")
                .map_err(|error| refuse(500, &error))
        };
        let mut lines = Vec::new();
        let mut company = Company::default();
        let mut linked = Vec::new();
        let mut size = 0;
        for item in &contents.items {
            let report = checker.check(item).map_err(|error| refuse(500, &error))?;
            lines.push(line(&item.label, &report)?);
            company.add(&item.label, &report);
            linked.extend(report.has_links().then(|| (lines.len() - 1, &item.label, report)));
            size += lines.last().map_or(0, String::len);
            if size > MAX_ANSWER_BYTES {
                return Err(ApiError::new(
                    413,
                    lang,
                    &text!(
                        "Замечаний слишком много для одного ответа: разделите архив.",
                        "There are too many findings for one answer: split the archive."
                    ),
                ));
            }
        }
        for (index, label, mut report) in linked {
            company.judge(label, &mut report);
            lines[index] = line(label, &report)?;
        }
        Ok((if contents.is_archive { "application/x-ndjson" } else { "application/json" }, lines.concat()))
    };
    let (content_type, lines) =
        state.service.offload(work).await.map_err(|error| ApiError::store(&request, &error))??;
    Ok(HttpResponse::Ok().content_type(content_type).body(lines))
}
