//! How the service is doing: its traffic, its queues, and the exchanges that need a person. It blocks.

use std::collections::BTreeMap;

use serde::Serialize;

use super::Exchange;
use super::journal::Line;
use super::survey::SERIES;
use crate::store::{Backlog, Db, ExchangeState, HOUR_MILLIS, Lane, Mark, Scope, Source, StoreError, now};
use smev_formats::text::Lang;

/// A queue is counted this far. The metrics count all of it.
pub const MAX_COUNTED: i64 = 1000;
/// The exchange is not over, and goes on by itself or waits for an answer.
pub const OPEN: [ExchangeState; 6] = {
    use ExchangeState::*;
    [Queued, Retrying, Sent, InProgress, Receiving, Waiting]
};
/// It has stopped, or cannot go on as things are.
pub const TROUBLED: [ExchangeState; 3] =
    [ExchangeState::Stuck, ExchangeState::Failed, ExchangeState::Retrying];
const LISTED: usize = 8;

/// Messages in each of [`SERIES`].
pub type Counts = [i64; SERIES.len()];

#[derive(Serialize)]
pub struct Overview {
    pub is_empty: bool,
    /// One for each step of the period, oldest first.
    pub traffic: Vec<Counts>,
    kinds: BTreeMap<String, Counts>,
    queues: Vec<Queue>,
    pub troubled: Attention,
    pub overdue: Attention,
}

/// A chart's time, in hours since 1970.
#[derive(Clone, Copy)]
pub struct Period {
    pub start: i64,
    pub step: i64,
    pub steps: usize,
}

#[derive(Serialize)]
struct Queue {
    /// A state, or `inbox`.
    name: &'static str,
    size: i64,
    since: Option<i64>,
}

#[derive(Serialize)]
pub struct Attention {
    pub size: i64,
    newest: Vec<Line>,
}

impl Exchange {
    /// `systems` are those whose inboxes the caller may see.
    pub fn overview(
        &self,
        scope: &Scope,
        systems: &[&str],
        period: Period,
        lang: Lang,
    ) -> Result<Overview, StoreError> {
        // What is stored can still be shown when nothing more can be.
        let _ = self.survey();
        self.store.read_now(|db| {
            let mut traffic = vec![Counts::default(); period.steps];
            let mut kinds = BTreeMap::<_, Counts>::new();
            for tally in db.tallies(scope, period.start)? {
                let series = SERIES.iter().position(|name| *name == tally.series);
                if let Some((step, series)) =
                    traffic.get_mut(((tally.hour - period.start) / period.step) as usize).zip(series)
                {
                    step[series] += tally.messages;
                    kinds.entry(tally.kind).or_default()[series] += tally.messages;
                }
            }
            let mut lanes = db.lanes(Source::Exchange, scope)?;
            let is_empty = lanes.is_empty() && db.lanes(Source::Message, scope)?.is_empty();
            lanes.retain(|lane| !self.is_sent_broadcast(lane));
            let due = now() - i64::from(self.config.console.overdue_minutes) * HOUR_MILLIS / 60;
            let mut queues = Vec::new();
            for state in OPEN {
                let Backlog { size, since } = backlog(db, &among(&lanes, &[state]), i64::MAX)?;
                queues.push(Queue { name: state.name(), size, since });
            }
            let mut inbox = Backlog::default();
            for system in systems {
                inbox.add(db.inbox_backlog(system, &scope.kinds, MAX_COUNTED)?);
            }
            queues.push(Queue { name: "inbox", size: inbox.size, since: inbox.since });
            Ok(Overview {
                troubled: attention(db, &among(&lanes, &TROUBLED), i64::MAX, lang)?,
                overdue: attention(db, &among(&lanes, &OPEN), due, lang)?,
                is_empty,
                traffic,
                kinds,
                queues,
            })
        })
    }

    /// It waits for nothing.
    fn is_sent_broadcast(&self, lane: &Lane) -> bool {
        lane.state == ExchangeState::Sent.name()
            && self.kind(&lane.kind).is_some_and(|kind| kind.format.response.is_none())
    }
}

fn among(lanes: &[Lane], states: &[ExchangeState]) -> Vec<(Source, Lane)> {
    let wanted = lanes.iter().filter(|lane| states.iter().any(|state| state.name() == lane.state));
    wanted.map(|lane| (Source::Exchange, lane.clone())).collect()
}

fn backlog(db: &mut Db, lanes: &[(Source, Lane)], before: i64) -> Result<Backlog, StoreError> {
    let mut all = Backlog::default();
    for (_, lane) in lanes {
        all.add(db.lane_backlog(lane, before, (MAX_COUNTED - all.size).max(1))?);
    }
    Ok(all)
}

fn attention(
    db: &mut Db,
    lanes: &[(Source, Lane)],
    before: i64,
    lang: Lang,
) -> Result<Attention, StoreError> {
    let marks = db.newest_in(lanes, (0, Mark::at(before)), LISTED)?;
    Ok(Attention { size: backlog(db, lanes, before)?.size, newest: Line::at(db, &marks, lang)? })
}
