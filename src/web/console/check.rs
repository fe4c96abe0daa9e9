//! `/check`. Nothing is stored, so the page itself carries the fixed files and the replies.

use std::io::Write;

use base64::prelude::{BASE64_STANDARD, Engine};
use minijinja::value::Serde;
use minijinja::{Value, context};

use super::listing::{Listing, views};
use super::{Outcome, Problem, Reply, Visit};
use crate::exchange::Responder;
use smev_formats::documents::{
    self, Against, Checker, Company, Contents, Item, Made, MakeError, Origin, Report, Wishes,
    is_about_addressee,
};
use smev_formats::schema::{Finding, MAX_FINDINGS};
use smev_formats::text::text;

const MAX_FILES: usize = 200;
/// For each file, and for all the downloads of a page together.
const MAX_HELD_BYTES: u64 = 16 << 20;

struct Download {
    name: String,
    content: Vec<u8>,
    /// What is still wrong with a fixed copy, or the values of a reply that are only stand-ins.
    findings: Vec<Finding>,
}

pub fn page(visit: &Visit) -> Outcome {
    Ok(Reply::page("check.html", context! { limit => visit.service().config.limits.body_bytes }))
}

pub fn files(visit: &Visit) -> Outcome {
    match reports(visit) {
        Ok(reports) => Ok(Reply::page(
            "check.html",
            context! { limit => visit.service().config.limits.body_bytes, ..reports },
        )),
        Err(problem) => Ok(page(visit)?.despite(problem)),
    }
}

fn reports(visit: &Visit) -> Result<Value, Problem> {
    let mut items = Vec::new();
    let mut skipped = 0;
    for upload in &visit.form.files {
        let name = upload.file_name.as_deref().unwrap_or_default();
        let file = tempfile::tempfile().and_then(|mut file| file.write_all(&upload.content).map(|()| file));
        let contents = file.and_then(|file| Contents::of(file, name, Some(name))).map_err(MakeError::from)?;
        skipped += contents.skipped;
        items.extend(contents.items);
        if items.len() > MAX_FILES {
            return Err(Problem::new(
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
        against: Against::Catalogue(&visit.service().catalogue),
        check_names: visit.form.get("ignore_name").is_none(),
    };
    let reports = items
        .iter()
        .map(|item| checker.check(item))
        .collect::<Result<Vec<_>, _>>()
        .map_err(MakeError::from)?;
    let mut company = Company::default();
    items.iter().zip(&reports).for_each(|(item, report)| company.add(&item.label, report));
    let mut room = MAX_HELD_BYTES as usize;
    let files = items.iter().zip(reports).map(|(item, mut report)| {
        let alone = report.findings.len();
        company.judge(&item.label, &mut report);
        file(visit, checker, item, report, alone, &mut room)
    });
    Ok(context! { files => files.collect::<Value>(), skipped, max_findings => MAX_FINDINGS })
}

/// `alone` is how many findings it has without the other files. Those that the others show come after them.
fn file(
    visit: &Visit,
    checker: Checker<'_>,
    item: &Item,
    mut report: Report,
    alone: usize,
    room: &mut usize,
) -> Value {
    let lang = visit.lang;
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
        if alone > 0 {
            fixed_copy =
                fixed(checker, item, bytes).filter(|copy| copy.findings.len() < alone).and_then(&mut offer);
        }
        if let Some(mut made) = reply(visit, checker, item, bytes, &report.findings[alone..]) {
            let (of_file, of_reply): (Vec<_>, Vec<_>) =
                made.findings.drain(..).partition(|(origin, _)| *origin == Origin::Document);
            report
                .findings
                .extend(of_file.into_iter().map(|(_, finding)| finding).filter(is_about_addressee));
            answer = Download::of_reply(Made { findings: of_reply, ..made }).and_then(&mut offer);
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
    let findings = documents::check(checker.against, &content[..], Some(&name), true).ok()?.findings;
    Some(Download { name, content, findings })
}

fn reply(
    visit: &Visit,
    checker: Checker<'_>,
    item: &Item,
    bytes: &[u8],
    against_others: &[Finding],
) -> Option<Made> {
    let responder = Responder {
        config: &visit.service().config,
        catalogue: &visit.service().catalogue,
        wishes: Wishes::default(),
        check_name: checker.check_names,
        lang: visit.lang,
    };
    responder.respond_in_set(checker.against, bytes, item.name(), against_others).ok()
}

impl Download {
    fn of_reply(mut made: Made) -> Option<Self> {
        let document = made.document.take()?;
        Some(Self {
            name: document.name,
            content: document.body.into_bytes().ok()?,
            findings: made.into_findings(),
        })
    }
}
