//! `/journal`

use std::collections::BTreeSet;

use minijinja::context;
use minijinja::value::Serde;

use super::{Outcome, Reply, Visit};
use crate::exchange::journal::MAX_HITS;
use crate::exchange::overview::{OPEN, TROUBLED};
use crate::store::journal::JournalQuery;
use crate::store::{DAY_MILLIS, ExchangeState, Position, Source};
use smev_formats::text::{Text, clip, text};

pub const PAGE: usize = 50;

pub fn page(visit: &Visit) -> Outcome {
    let filter = filter(visit);
    let text = visit.form.get("q").map(|text| clip(text, 1000));
    let service = visit.service();
    let page = filter
        .as_ref()
        .ok()
        .map(|filter| service.journal(filter, text.as_deref(), PAGE, visit.lang))
        .transpose()?
        .unwrap_or_default();
    let served = service.kinds.iter().map(|kind| kind.id()).filter(|id| visit.scope().has_kind(id));
    let kinds: BTreeSet<&str> =
        served.chain(page.kinds.iter().map(String::as_str)).filter(|id| !id.is_empty()).collect();
    let systems: BTreeSet<&str> =
        page.systems.iter().map(String::as_str).filter(|name| !name.is_empty()).collect();
    let context = context! {
        lines => Serde(&page.lines),
        next => page.next.map(|Position { at, source, id }| format!("{at}-{}-{id}", source as u8)),
        query => visit.form.query_without(&["before"]),
        most => page.is_cut.then_some(MAX_HITS),
        is_empty => page.is_journal_empty,
        kinds => Serde(kinds),
        systems => Serde(systems),
        states => Serde(ExchangeState::WORDS),
    };
    let reply = Reply::page("journal.html", context);
    Ok(match filter {
        Ok(_) => reply,
        Err(problem) => reply.despite(problem),
    })
}

fn filter(Visit { form, caller, .. }: &Visit) -> Result<JournalQuery, Text> {
    let names = |states: &[ExchangeState]| states.iter().map(|state| state.name().to_owned()).collect();
    let from = form.day("from")?.unwrap_or(0);
    let end = form.day("to")?.map_or(i64::MAX, |day| day + DAY_MILLIS);
    if end <= from {
        return Err(text!("Период кончается раньше, чем начинается.", "The period ends before it begins."));
    }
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
        before: form.get("before").and_then(position).into_iter().fold(Position::at(end), Position::min),
        except_kinds: Vec::new(),
    })
}

/// A time alone, or a row's whole place.
fn position(cursor: &str) -> Option<Position> {
    match cursor.split('-').map(|number| number.parse().ok()).collect::<Option<Vec<i64>>>()?[..] {
        [at] => Some(Position::at(at)),
        [at, source, id] => {
            Some(Position { at, source: if source == 0 { Source::Message } else { Source::Exchange }, id })
        }
        _ => None,
    }
}
