//! Reading, writing, answering and printing documents. Nothing is stored.

use std::fs::File;
use std::io::{Read, Seek, Write};

use clap::ValueEnum;

use super::ApiResult;
use super::output::{OnErrors, Outcome, make};
use crate::exchange::{Responder, Service};
use crate::memory::{self, Reading};
use crate::web::body::Payload;
use crate::web::error::{ApiError, HttpError};
use crate::web::request::Query;
use crate::web::{AppState, State};
use smev_formats::documents::{
    self, Acceptance, FormatSource, Input, MakeError, MakeOutput, Origin, ReadOptions, ReplyOptions, Shape,
    Table, TableKind, WriteOptions, base_name,
};
use smev_formats::text::{Text, clip, text};
use smev_protocol::soap::{HttpBody, Part};

/// A request's body, or the parts of its form.
struct Parts(Vec<(String, File)>);

/// Read a document as JSON, or its repeating rows as a table
#[utoipa::path(post, path = "/api/v1/read", operation_id = "read_document",
    params(
        ("name" = Option<String>, Query, description = "The file's name, which helps to tell its format"),
        ("format" = Option<String>, Query, description = "ID or ID@VERSION, in place of recognising it"),
        ("table" = Option<String>, Query, description = "csv or xlsx: the repeating rows alone"),
        ("labels" = Option<bool>, Query, description = "Head the table's columns with labels"),
        ("header" = Option<bool>, Query, description = "The JSON that goes with the table"),
        ("record" = Option<String>, Query, description = "The repeating element, if not the main one"),
        ("lenient" = Option<bool>, Query, description = "Convert a document that has errors too"),
        ("report" = Option<bool>, Query, description = "Answer with an Outcome, which lists the findings"),
    ),
    request_body(content = String, content_type = "application/octet-stream"),
    responses((status = 200, description = "The JSON or the table; with report, an Outcome", content((Outcome = "application/json"), ("*/*"))),
        (status = 422, description = "The document has errors", body = ApiError)))]
pub async fn read(state: State, query: Query, payload: Payload) -> ApiResult {
    let reading = reading(&query)?;
    let on_errors = if query.flag("lenient")? { OnErrors::Send } else { OnErrors::Refuse };
    let parts = Parts::read(&state, payload, &["file"]).await?;
    make(&state, query, on_errors, move |service, query| {
        let reading = ReadOptions { record: query.get("record"), ..reading };
        parts.convert(service, query, Reading::Streamed, |against, file, name| {
            documents::read(against, file, name, reading)
        })
    })
    .await
}

/// Make a finished document from JSON or a table
///
/// The body is the JSON, or a table alone, or a form with the parts `data` and `rows`.
#[utoipa::path(post, path = "/api/v1/write", operation_id = "write_document",
    params(
        ("format" = String, Query, description = "ID or ID@VERSION"),
        ("sheet" = Option<String>, Query), ("record" = Option<String>, Query),
        ("strict" = Option<bool>, Query, description = "Count warnings as errors"),
        ("ignore_name" = Option<bool>, Query, description = "Keep an ИдФайл that is not a proper name"),
        ("report" = Option<bool>, Query, description = "Answer with an Outcome, which lists the findings"),
    ),
    request_body(content((Object = "application/json"), (String = "application/octet-stream"), (Object = "multipart/form-data"))),
    responses((status = 200, description = "The document, named in Content-Disposition; with report, an Outcome", content(("application/xml"), (Outcome = "application/json"))),
        (status = 422, description = "The input has errors", body = ApiError)))]
pub async fn write(state: State, query: Query, payload: Payload) -> ApiResult {
    let strict = query.flag("strict")?;
    let ignore_name = query.flag("ignore_name")?;
    let is_json = payload.content_type().contains("json");
    let mut parts = Parts::read(&state, payload, &["data", "rows"]).await?;
    make(&state, query, OnErrors::Refuse, move |service, query| {
        let wanted = query.required("format").map_err(Text::from)?;
        let sheet = query.get("sheet");
        let rows = parts.remove("rows");
        let input = |mut file: File| -> Result<_, HttpError> {
            let is_table =
                !is_json && rows.is_none() && Input::is_table(&mut file).map_err(MakeError::from)?;
            memory::reserve_file(&file, if is_table { Reading::Streamed } else { Reading::Whole })?;
            let read = if is_json || rows.is_some() {
                Input::json(file).map(|text| text.map(Input::Json))
            } else {
                Input::of(file, sheet)
            };
            Ok(read.map_err(MakeError::from)?)
        };
        let (data, rows) = match parts.remove("data").map(input).transpose()?.transpose() {
            Ok(Some(Input::Json(text))) => (Some(text), rows.map(|file| Table::new(file, sheet))),
            Ok(Some(Input::Table(table))) => (None, Some(table)),
            Ok(None) => (None, rows.map(|file| Table::new(file, sheet))),
            Err(finding) => return Ok(MakeOutput::new(None, Origin::Data, vec![*finding])),
        };
        let writing = WriteOptions {
            data: data.as_deref(),
            rows: rows.as_ref(),
            record: query.get("record"),
            strict,
            ignore_name,
            ..WriteOptions::default()
        };
        let format = service.catalogue.find_for(wanted, writing.data).map_err(MakeError::from)?;
        Ok(documents::write(&format, &writing)?)
    })
    .await
}

/// Make the document that answers another
///
/// The body is the document, or a form with the parts `file`, `data` and `signature`. A document with errors gets its refusal.
#[utoipa::path(post, path = "/api/v1/reply", operation_id = "reply_to_document",
    params(
        ("name" = Option<String>, Query, description = "The file's name, to be checked and quoted"),
        ("format" = Option<String>, Query, description = "ID or ID@VERSION, in place of recognising it"),
        ("as" = Option<String>, Query, description = "The reply's format, if not the usual one"),
        ("outcome" = inline(Option<Acceptance>), Query, description = "What a second title says of the goods, the work or the order"),
        ("text" = Option<String>, Query, description = "The differences, the reason for a refusal or an annulment, or what is to be clarified"),
        ("report" = Option<bool>, Query, description = "Answer with an Outcome, which lists the findings"),
    ),
    request_body(content((String = "application/octet-stream"), (Object = "multipart/form-data"))),
    responses((status = 200, description = "The reply, named in Content-Disposition; with report, an Outcome", content(("application/xml"), (Outcome = "application/json"))),
        (status = 422, description = "No valid reply can be made", body = ApiError)))]
pub async fn reply(state: State, query: Query, payload: Payload) -> ApiResult {
    let outcome = outcome(&query)?;
    let mut parts = Parts::read(&state, payload, &["file", "data", "signature"]).await?;
    make(&state, query, OnErrors::Send, move |service, query| {
        let data =
            match parts.remove("data").map(Input::json).transpose().map_err(MakeError::from)?.transpose() {
                Ok(data) => data,
                Err(finding) => return Ok(MakeOutput::new(None, Origin::Data, vec![*finding])),
            };
        let mut signature = None;
        if let Some(mut file) = parts.remove("signature") {
            file.read_to_end(signature.insert(Vec::new())).map_err(MakeError::from)?;
        }
        let reply_options = ReplyOptions {
            format: query.get("as"),
            outcome,
            text: query.get("text"),
            data: data.as_deref(),
            signature: signature.as_deref(),
            is_automatic: false,
        };
        let responder = Responder {
            config: &service.config,
            catalogue: &service.catalogue,
            reply_options,
            check_name: true,
            lang: query.lang,
        };
        parts.convert(service, query, Reading::Streamed, |against, file, name| {
            responder.respond(against, file, name)
        })
    })
    .await
}

/// Make a printable page of a document
#[utoipa::path(post, path = "/api/v1/print", operation_id = "print_document",
    params(
        ("name" = Option<String>, Query, description = "The file's name, which helps to tell its format"),
        ("format" = Option<String>, Query, description = "ID or ID@VERSION, in place of recognising it"),
        ("report" = Option<bool>, Query, description = "Answer with an Outcome, which lists the findings"),
    ),
    request_body(content = String, content_type = "application/octet-stream"),
    responses((status = 200, description = "The page; with report, an Outcome", content(("text/html"), (Outcome = "application/json"))),
        (status = 422, description = "The document cannot be read", body = ApiError)))]
pub async fn print(state: State, query: Query, payload: Payload) -> ApiResult {
    let parts = Parts::read(&state, payload, &["file"]).await?;
    make(&state, query, OnErrors::Send, move |service, query| {
        parts.convert(service, query, Reading::Whole, |against, file, name| {
            documents::print(against, file, name, query.lang)
        })
    })
    .await
}

/// What `table`, `labels` and `header` ask for.
pub fn reading(query: &Query) -> Result<ReadOptions<'static>, HttpError> {
    let table = query
        .one_of("table", &["csv", "xlsx", "true"])?
        .map(|kind| TableKind::from_str(&kind, true).unwrap_or(TableKind::Csv));
    let shape = table.map_or(if query.flag("header")? { Shape::Header } else { Shape::Json }, Shape::Table);
    Ok(ReadOptions { shape, labels: query.flag("labels")?.then_some(query.lang), ..ReadOptions::default() })
}

pub fn outcome(query: &Query) -> Result<Option<Acceptance>, HttpError> {
    Ok(query.get("outcome").map(Acceptance::parse).transpose().map_err(Text::from)?)
}

impl Parts {
    /// A body that is not a form counts as the first of the `known` parts. A form is held in memory, so its limit is lower.
    async fn read(
        state: &State,
        payload: Payload,
        known: &'static [&'static str],
    ) -> Result<Self, HttpError> {
        let content_type = payload.content_type();
        if !content_type.to_ascii_lowercase().starts_with("multipart/form-data") {
            let file = state.spool(payload, state.service.config.limits.check_bytes).await?;
            return Ok(Self(vec![(known[0].to_owned(), file)]));
        }
        let body = state.body(payload).await?;
        let split = move |_: &AppState| -> Result<Self, MakeError> {
            let mut parts = Self(Vec::new());
            for Part { name, content, .. } in (HttpBody { content_type, body }).split().map_err(Text::from)? {
                let shown = clip(&name, 60);
                let list = known.join(", ");
                if !known.contains(&name.as_str()) || parts.0.iter().any(|(other, _)| *other == name) {
                    return Err(text!(
                        "Часть формы «{shown}» лишняя; бывают, по одной: {list}.",
                        "The form's part \"{shown}\" is not wanted; it may have one each of: {list}."
                    )
                    .into());
                }
                let mut file = tempfile::tempfile()?;
                file.write_all(&content)?;
                file.rewind()?;
                parts.0.push((name, file));
            }
            Ok(parts)
        };
        Ok(state.blocking(split).await??)
    }

    fn remove(&mut self, name: &str) -> Option<File> {
        self.0.iter().position(|(found, _)| found == name).map(|index| self.0.swap_remove(index).1)
    }

    /// Gives `convert` the document that was sent, what to check it against, and its name.
    fn convert(
        mut self,
        service: &Service,
        query: &Query,
        reading: Reading,
        convert: impl FnOnce(FormatSource<'_>, File, Option<&str>) -> Result<MakeOutput, MakeError>,
    ) -> Result<MakeOutput, HttpError> {
        let mut file = self
            .remove("file")
            .ok_or_else(|| text!("В форме нет части file.", "The form has no part named file."))?;
        let format =
            query.get("format").map(|id| service.catalogue.find(id)).transpose().map_err(MakeError::from)?;
        memory::reserve_file(&file, reading)?;
        file.rewind().map_err(MakeError::from)?;
        let against =
            format.as_ref().map_or(FormatSource::Catalogue(&service.catalogue), FormatSource::Format);
        Ok(convert(against, file, query.get("name").map(base_name))?)
    }
}
