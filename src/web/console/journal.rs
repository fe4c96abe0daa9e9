//! `/journal`

use std::collections::BTreeSet;

use minijinja::context;
use minijinja::value::Serde;

use super::{Outcome, Reply, Visit};
use crate::exchange::journal::{Filter, MAX_HITS};
use crate::exchange::overview::{OPEN, TROUBLED};
use crate::store::{DAY_MILLIS, ExchangeState, Mark, Source};
use smev_formats::text::{Text, clip, text};

pub const PAGE: usize = 50;

pub fn page(visit: &Visit) -> Outcome {
    let filter = filter(visit);
    let exchange = visit.exchange();
    let page = filter
        .as_ref()
        .ok()
        .map(|filter| exchange.journal(filter, PAGE, visit.lang))
        .transpose()?
        .unwrap_or_default();
    let served = exchange.kinds.iter().map(|kind| kind.id()).filter(|id| visit.scope().has_kind(id));
    let kinds: BTreeSet<&str> =
        served.chain(page.lanes.iter().map(|lane| &*lane.kind)).filter(|id| !id.is_empty()).collect();
    let systems: BTreeSet<&str> =
        page.lanes.iter().map(|lane| &*lane.system).filter(|name| !name.is_empty()).collect();
    let context = context! {
        lines => Serde(&page.lines),
        next => page.next.map(|Mark { at, source, id }| format!("{at}-{}-{id}", source as u8)),
        query => visit.form.query_without(&["before"]),
        most => page.is_cut.then_some(MAX_HITS),
        is_empty => page.lanes.is_empty(),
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

fn filter(Visit { form, caller, .. }: &Visit) -> Result<Filter, Text> {
    let names = |states: &[ExchangeState]| states.iter().map(|state| state.name().to_owned()).collect();
    let from = form.day("from")?.unwrap_or(0);
    let end = form.day("to")?.map_or(i64::MAX, |day| day + DAY_MILLIS);
    if end <= from {
        return Err(text!("Период кончается раньше, чем начинается.", "The period ends before it begins."));
    }
    Ok(Filter {
        scope: caller.scope().clone(),
        kind: form.owned("kind"),
        system: form.owned("system"),
        states: match form.get("state") {
            Some("open") => names(&OPEN),
            Some("troubled") => names(&TROUBLED),
            _ => Vec::from_iter(form.owned("state")),
        },
        from,
        before: form.get("before").and_then(mark).into_iter().fold(Mark::at(end), Mark::min),
        text: form.get("q").map(|text| clip(text, 1000)),
    })
}

/// A time alone, or a row's whole place.
fn mark(cursor: &str) -> Option<Mark> {
    match cursor.split('-').map(|number| number.parse().ok()).collect::<Option<Vec<i64>>>()?[..] {
        [at] => Some(Mark::at(at)),
        [at, source, id] => {
            Some(Mark { at, source: if source == 0 { Source::Message } else { Source::Exchange }, id })
        }
        _ => None,
    }
}
