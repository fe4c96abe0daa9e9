//! `/journal`

use std::collections::BTreeSet;

use chrono::{NaiveDate, NaiveTime};
use minijinja::context;
use minijinja::value::Serde;

use super::{PageRequest, PageResponse, PageResult, ROWS_PER_PAGE};
use crate::exchange::journal::MAX_HITS;
use crate::exchange::overview::{OPEN, TROUBLED};
use crate::store::journal::JournalQuery;
use crate::store::{DAY_MILLIS, ExchangeState, Position, Source};
use crate::web::error::HttpError;
use smev_formats::schema::simple::MOSCOW;
use smev_formats::text::{clip, text};

pub fn page(request: &PageRequest) -> PageResult {
    let filter = filter(request);
    let text = request.form.get("q").map(|text| clip(text, 1000));
    let service = request.service();
    let page = match &filter {
        Ok(filter) => service.journal(filter, text.as_deref(), ROWS_PER_PAGE, request.lang)?,
        Err(_) => Default::default(),
    };
    let served = service.kinds.iter().map(|kind| kind.id()).filter(|id| request.scope().has_kind(id));
    let kinds: BTreeSet<&str> =
        served.chain(page.kinds.iter().map(String::as_str)).filter(|id| !id.is_empty()).collect();
    let systems: BTreeSet<&str> =
        page.systems.iter().map(String::as_str).filter(|name| !name.is_empty()).collect();
    let context = context! {
        lines => Serde(&page.lines),
        next => page.next.map(|Position { at, source, id }| format!("{at}-{}-{id}", source as u8)),
        query => request.form.query_without(&["before"]),
        most => page.is_cut.then_some(MAX_HITS),
        is_empty => page.is_journal_empty,
        kinds => Serde(kinds),
        systems => Serde(systems),
        states => Serde(ExchangeState::WORDS),
    };
    Ok(PageResponse::html("journal.html", context).with_error_of(filter))
}

fn filter(PageRequest { form, caller, .. }: &PageRequest) -> Result<JournalQuery, HttpError> {
    let names = |states: &[ExchangeState]| states.iter().map(|state| state.name().to_owned()).collect();
    let from = form.date("from")?.map_or(0, start_in_moscow);
    let end = form.date("to")?.map_or(i64::MAX, |day| start_in_moscow(day) + DAY_MILLIS);
    if end <= from {
        return Err(
            text!("Период кончается раньше, чем начинается.", "The period ends before it begins.").into()
        );
    }
    let end = Position::at(end);
    Ok(JournalQuery {
        scope: caller.scope().clone(),
        kind: form.owned("kind"),
        system: form.owned("system"),
        states: match form.get("state") {
            Some("open") => names(&OPEN),
            Some("troubled") => names(&TROUBLED),
            _ => Vec::from_iter(form.owned("state")),
        },
        from,
        before: form.get("before").and_then(position).map_or(end, |cursor| cursor.min(end)),
        except_kinds: Vec::new(),
    })
}

/// In milliseconds since 1970.
fn start_in_moscow(day: NaiveDate) -> i64 {
    day.and_time(NaiveTime::MIN).and_utc().timestamp_millis() - MOSCOW.num_milliseconds()
}

/// A cursor is a time, or the time, the source and the id of a row.
fn position(cursor: &str) -> Option<Position> {
    match cursor.split('-').map(|number| number.parse().ok()).collect::<Option<Vec<i64>>>()?[..] {
        [at] => Some(Position::at(at)),
        [at, source, id] => {
            Some(Position { at, source: if source == 0 { Source::Message } else { Source::Exchange }, id })
        }
        _ => None,
    }
}
