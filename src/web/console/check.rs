//! `/check`. Nothing is stored, so the page itself carries the fixed files and the replies.

use std::io::Write;

use base64::prelude::{BASE64_STANDARD, Engine};
use minijinja::value::Serde;
use minijinja::{Value, context};

use super::listing::{Listing, views};
use super::{PageRequest, PageResponse, PageResult};
use crate::exchange::Responder;
use crate::web::error::HttpError;
use smev_formats::documents::{
    self, Checker, Contents, FileSet, FormatSource, Item, MakeError, MakeOutput, NameCheck, Origin,
    ReplyOptions, Report, is_about_addressee,
};
use smev_formats::schema::{Finding, MAX_FINDINGS};
use smev_formats::text::text;

const MAX_FILES: usize = 200;
/// The limit for each file that is held in memory, and for all the downloads of a page together.
const MAX_HELD_BYTES: u64 = 16 << 20;

struct Download {
    name: String,
    content: Vec<u8>,
    /// What is still wrong with a fixed copy, or the values of a reply that are only stand-ins.
    findings: Vec<Finding>,
}

pub fn page(request: &PageRequest) -> PageResult {
    Ok(PageResponse::html("check.html", context! { limit => request.service().config.limits.body_bytes }))
}

pub fn files(request: &PageRequest) -> PageResult {
    let limit = request.service().config.limits.body_bytes;
    match crate::memory::metered(|| reports(request)).map_err(HttpError::from).flatten() {
        Ok(reports) => Ok(PageResponse::html("check.html", context! { limit, ..reports })),
        Err(error) => Ok(page(request)?.with_error(error)),
    }
}

fn reports(request: &PageRequest) -> Result<Value, HttpError> {
    let mut items = Vec::new();
    let mut skipped = 0;
    for upload in &request.form.files {
        let name = upload.file_name.as_deref().unwrap_or_default();
        let contents = unpack(name, &upload.content).map_err(MakeError::from)?;
        skipped += contents.skipped;
        items.extend(contents.items);
        if items.len() > MAX_FILES {
            return Err(HttpError::new(
                413,
                text!(
                    "За один раз здесь проверяется не больше {MAX_FILES} файлов. У команды smev check такого предела нет.",
                    "At most {MAX_FILES} files are checked here at once. The command smev check has no such limit."
                ),
            ));
        }
    }
    if items.is_empty() {
        return Err(text!("Выберите хотя бы один файл.", "Choose at least one file.").into());
    }
    let checker = Checker {
        against: FormatSource::Catalogue(&request.service().catalogue),
        check_names: !request.form.has("ignore_name"),
    };
    let reports: Result<Vec<_>, _> = items.iter().map(|item| checker.check(item)).collect();
    let reports = reports.map_err(MakeError::from)?;
    let mut file_set = FileSet::default();
    for (item, report) in items.iter().zip(&reports) {
        file_set.add(&item.label, report);
    }
    let mut room = MAX_HELD_BYTES as usize;
    let files = items.iter().zip(reports).map(|(item, mut report)| {
        let own_findings = report.findings.len();
        file_set.check_links(&item.label, &mut report);
        file(request, checker, item, report, own_findings, &mut room)
    });
    Ok(context! { files => files.collect::<Value>(), skipped, max_findings => MAX_FINDINGS })
}

fn unpack(name: &str, content: &[u8]) -> std::io::Result<Contents> {
    let mut file = tempfile::tempfile()?;
    file.write_all(content)?;
    Contents::of(file, name, Some(name))
}

/// The report's first `own_findings` are about the file alone, and the rest about its links to the other files.
/// `room` is how many bytes of downloads the page may still take.
fn file(
    request: &PageRequest,
    checker: Checker<'_>,
    item: &Item,
    mut report: Report,
    own_findings: usize,
    room: &mut usize,
) -> Value {
    let lang = request.lang;
    let bytes = item.bytes(MAX_HELD_BYTES);
    let mut is_too_large = bytes.is_none() && report.format.is_some();
    let mut offer = |Download { name, content, findings }: Download| {
        is_too_large |= content.len() > *room;
        *room = room.checked_sub(content.len())?;
        let content = Value::from_safe_string(BASE64_STANDARD.encode(content));
        Some(context! { name, content, count => findings.len(), findings => Serde(views(&findings, lang)) })
    };
    let mut fixed_copy = None;
    let mut answer = None;
    if let Some(bytes) = &bytes {
        if own_findings > 0 {
            fixed_copy = fixed(checker, item, bytes)
                .filter(|copy| copy.findings.len() < own_findings)
                .and_then(&mut offer);
        }
        if let Some(mut made) = reply(request, checker, item, bytes, &report.findings[own_findings..]) {
            let (of_file, of_reply): (Vec<_>, Vec<_>) =
                made.findings.drain(..).partition(|(origin, _)| *origin == Origin::Document);
            report
                .findings
                .extend(of_file.into_iter().map(|(_, finding)| finding).filter(is_about_addressee));
            answer = Download::of_reply(MakeOutput { findings: of_reply, ..made }).and_then(&mut offer);
        }
    }
    let listing = match &bytes {
        Some(bytes) => Listing::around(bytes, &report.findings, lang),
        None => Listing::of_excerpts(item, &report.findings, lang),
    };
    let errors = report.findings.iter().filter(|finding| finding.is_error()).count();
    context! {
        label => &item.label,
        format => Serde(report.format.as_ref().map(|format| documents::Listing::of(&format.header, lang))),
        warnings => report.findings.len() - errors,
        listing => Serde(listing),
        fixed => fixed_copy,
        reply => answer,
        errors,
        is_too_large,
    }
}

fn fixed(checker: Checker<'_>, item: &Item, bytes: &[u8]) -> Option<Download> {
    let mut content = Vec::new();
    let name = documents::fix(checker.against, || Ok(bytes), item.name(), &mut content).ok()?.name;
    let findings =
        documents::check(checker.against, &content[..], Some(&name), NameCheck::Enforce).ok()?.findings;
    Some(Download { name, content, findings })
}

fn reply(
    request: &PageRequest,
    checker: Checker<'_>,
    item: &Item,
    bytes: &[u8],
    against_others: &[Finding],
) -> Option<MakeOutput> {
    let responder = Responder {
        config: &request.service().config,
        catalogue: &request.service().catalogue,
        reply_options: ReplyOptions::default(),
        check_name: checker.check_names,
        lang: request.lang,
    };
    responder.respond_in_set(checker.against, bytes, item.name(), against_others).ok()
}

impl Download {
    fn of_reply(mut made: MakeOutput) -> Option<Self> {
        let document = made.document.take()?;
        let content = document.body.into_bytes().ok()?;
        Some(Self { name: document.name, content, findings: made.into_findings() })
    }
}
