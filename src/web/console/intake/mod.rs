//! `/upd`: incoming УПД, their marking codes and the directories.

mod forms;

use minijinja::value::Serde;
use minijinja::{Value, context};

pub use self::forms::{act, import, load, make_title, scan};
use super::{PageRequest, PageResponse, PageResult};
use crate::intake::Intake;
use crate::intake::directories::Directory;
use crate::store::intake::{LineQuery, Selection, UpdState};
use crate::store::{Page, Window};
use crate::web::error::HttpError;

const PAGE: usize = 100;
const MAX_FOUND: usize = 20;

pub fn documents(request: &PageRequest) -> PageResult {
    documents_with(request, Value::UNDEFINED)
}

pub fn directories(request: &PageRequest) -> PageResult {
    directories_with(request, Value::UNDEFINED)
}

pub fn codes(request: &PageRequest) -> PageResult {
    codes_with(request, Value::UNDEFINED)
}

pub fn document(request: &PageRequest) -> PageResult {
    let PageRequest { form, caller, lang, .. } = request;
    let intake = intake(request);
    let id = request.numeric_id()?;
    let header = intake.header(caller, id, *lang)?;
    let rows = intake.rows(caller, id, window(request, "after")?, *lang)?;
    let is_free = header.receipt.is_none() && !header.archived && header.state == UpdState::Live;
    let found = found_goods(request)?;
    let why_not_live = header.why_not_live().map(|reason| reason.get(*lang).to_owned());
    let candidates = if is_free {
        intake.candidates(caller, id, [form.date("from")?, form.date("to")?])?
    } else {
        Vec::new()
    };
    let page = context! {
        doc => Serde(header),
        rows => Serde(rows.items),
        next => rows.next,
        query => "",
        candidates => Serde(candidates),
        receipt => Serde(intake.receipt(caller, id)?),
        found => Serde(found.items),
        found_total => found.total,
        why_not_live,
    };
    Ok(PageResponse::html("upd-document.html", page))
}

pub fn title(request: &PageRequest) -> PageResult {
    let intake = intake(request);
    let id = request.numeric_id()?;
    let doc = Serde(intake.header(&request.caller, id, request.lang)?);
    let differences = intake.differences(&request.caller, id)?;
    Ok(PageResponse::html("upd-title.html", context! { doc, differences }))
}

/// The goods that a person may mean by what they have typed for a row.
fn found_goods(request: &PageRequest) -> Result<Page<serde_json::Value>, HttpError> {
    let PageRequest { form, caller, .. } = request;
    match form.get("goods") {
        Some(text) if form.has("row") => {
            let window = Window { before: None, limit: MAX_FOUND };
            Ok(intake(request).search(caller, Directory::Goods, text, window)?)
        }
        _ => Ok(Page { items: Vec::new(), total: 0, next: None }),
    }
}

/// `files` is what has just been loaded.
fn documents_with(request: &PageRequest, files: Value) -> PageResult {
    let PageRequest { form, caller, lang, .. } = request;
    let intake = intake(request);
    let selection = Selection {
        is_archived: form.get("archived").is_none().then_some(false),
        is_linked: form.get("linked").map(|linked| linked == "true"),
        state: form.owned("state"),
        text: form.owned("search"),
        organisations: None,
    };
    let page = intake.list(caller, selection, window(request, "before")?, *lang)?;
    let overview = intake.overview(caller, *lang)?;
    let query = form.query_of(&["search", "linked", "state", "archived"]);
    let page =
        context! { items => Serde(page.items), next => page.next, overview => Serde(overview), query, files };
    Ok(PageResponse::html("upd-documents.html", page))
}

fn directories_with(request: &PageRequest, imported: Value) -> PageResult {
    let PageRequest { form, caller, lang, .. } = request;
    let intake = intake(request);
    let directory = form.get("directory").map_or(Ok(Directory::Organisations), Directory::named)?;
    let text = form.get("search").unwrap_or_default();
    let page = intake.search(caller, directory, text, window(request, "before")?)?;
    let page = context! {
        directory => directory.name(),
        items => Serde(page.items),
        next => page.next,
        query => form.query_of(&["directory", "search"]),
        overview => Serde(intake.overview(caller, *lang)?),
        imported,
    };
    Ok(PageResponse::html("upd-directories.html", page))
}

fn codes_with(request: &PageRequest, scanned: Value) -> PageResult {
    let PageRequest { form, caller, lang, .. } = request;
    let intake = intake(request);
    let id = request.numeric_id()?;
    let lines = LineQuery { in_row: form.number("row")?, state: form.owned("state") };
    let page = intake.codes(caller, id, &lines, window(request, "after")?)?;
    let doc = Serde(intake.header(caller, id, *lang)?);
    let query = form.query_of(&["row", "state"]);
    let page = context! { doc, items => Serde(page.items), next => page.next, query, scanned };
    Ok(PageResponse::html("upd-codes.html", page))
}

fn intake(request: &PageRequest) -> Intake {
    Intake::new(request.service().clone())
}

fn window(request: &PageRequest, cursor: &str) -> Result<Window, HttpError> {
    Ok(Window { before: request.form.number(cursor)?, limit: PAGE })
}
