//! `/upd`: incoming УПД, their marking codes and the directories.

mod forms;

use minijinja::value::Serde;
use minijinja::{Value, context};

pub use self::forms::{act, import, load, make_title, scan};
use super::{Outcome, Problem, Reply, Visit};
use crate::intake::Intake;
use crate::intake::directories::Directory;
use crate::store::intake::{LineQuery, Selection, UpdState};
use crate::store::{Page, Window};
use smev_formats::schema::simple::parse_date;

const PAGE: usize = 100;
const MAX_FOUND: usize = 20;

pub fn documents(visit: &Visit) -> Outcome {
    documents_with(visit, Value::UNDEFINED)
}

pub fn directories(visit: &Visit) -> Outcome {
    directories_with(visit, Value::UNDEFINED)
}

pub fn codes(visit: &Visit) -> Outcome {
    codes_with(visit, Value::UNDEFINED)
}

pub fn document(visit: &Visit) -> Outcome {
    let Visit { form, caller, lang, .. } = visit;
    let intake = intake(visit);
    let id = visit.number()?;
    let header = intake.header(caller, id, *lang)?;
    let rows = intake.rows(caller, id, window(visit, "after")?, *lang)?;
    let day = |name: &str| form.day(name).map(|_| form.get(name).and_then(parse_date));
    let is_free = header.receipt.is_none() && !header.archived && header.state == UpdState::Live;
    let found = found_goods(visit)?;
    let why_not_live = header.why_not_live().map(|reason| reason.get(*lang).to_owned());
    let candidates =
        if is_free { intake.candidates(caller, id, [day("from")?, day("to")?])? } else { Vec::new() };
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
    Ok(Reply::page("upd-document.html", page))
}

pub fn title(visit: &Visit) -> Outcome {
    let intake = intake(visit);
    let id = visit.number()?;
    let doc = Serde(intake.header(&visit.caller, id, visit.lang)?);
    Ok(Reply::page("upd-title.html", context! { doc, differences => intake.differences(&visit.caller, id)? }))
}

/// The goods that a person may mean by what they have typed for a row.
fn found_goods(visit: &Visit) -> Result<Page<serde_json::Value>, Problem> {
    let Visit { form, caller, .. } = visit;
    let (Some(_), Some(text)) = (form.get("row"), form.get("goods")) else {
        return Ok(Page { items: Vec::new(), total: 0, next: None });
    };
    Ok(intake(visit).search(caller, Directory::Goods, text, Window { before: None, limit: MAX_FOUND })?)
}

/// `files` is what has just been loaded.
fn documents_with(visit: &Visit, files: Value) -> Outcome {
    let Visit { form, caller, lang, .. } = visit;
    let intake = intake(visit);
    let selection = Selection {
        is_archived: form.get("archived").is_none().then_some(false),
        is_linked: form.get("linked").map(|linked| linked == "true"),
        state: form.owned("state"),
        text: form.owned("search"),
        organisations: None,
    };
    let page = intake.list(caller, selection, window(visit, "before")?, *lang)?;
    let overview = intake.overview(caller, *lang)?;
    let query = form.query_of(&["search", "linked", "state", "archived"]);
    let page =
        context! { items => Serde(page.items), next => page.next, overview => Serde(overview), query, files };
    Ok(Reply::page("upd-documents.html", page))
}

fn directories_with(visit: &Visit, imported: Value) -> Outcome {
    let Visit { form, caller, lang, .. } = visit;
    let intake = intake(visit);
    let directory = form.get("directory").map_or(Ok(Directory::Organisations), Directory::named)?;
    let text = form.get("search").unwrap_or_default();
    let page = intake.search(caller, directory, text, window(visit, "before")?)?;
    let page = context! {
        directory => directory.name(),
        items => Serde(page.items),
        next => page.next,
        query => form.query_of(&["directory", "search"]),
        overview => Serde(intake.overview(caller, *lang)?),
        imported,
    };
    Ok(Reply::page("upd-directories.html", page))
}

fn codes_with(visit: &Visit, scanned: Value) -> Outcome {
    let Visit { form, caller, lang, .. } = visit;
    let intake = intake(visit);
    let id = visit.number()?;
    let lines = LineQuery { in_row: form.number("row")?, state: form.owned("state") };
    let page = intake.codes(caller, id, &lines, window(visit, "after")?)?;
    let doc = Serde(intake.header(caller, id, *lang)?);
    let query = form.query_of(&["row", "state"]);
    Ok(Reply::page(
        "upd-codes.html",
        context! { doc, items => Serde(page.items), next => page.next, query, scanned },
    ))
}

fn intake(visit: &Visit) -> Intake {
    Intake::new(visit.service().clone())
}

fn window(visit: &Visit, cursor: &str) -> Result<Window, Problem> {
    Ok(Window { before: visit.form.number(cursor)?, limit: PAGE })
}
