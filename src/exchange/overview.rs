//! How the service is doing: its traffic, its queues, and the exchanges that need a person. It blocks.

use std::collections::BTreeMap;

use serde::Serialize;

use super::Service;
use super::journal::{self, Line};
use crate::store::counts::MessageCount;
use crate::store::journal::JournalQuery;
use crate::store::{
    self, Backlog, Db, Direction, ExchangeState, HOUR_MILLIS, MessageState, Position, Scope, Source,
    StoreResult, now,
};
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

/// How many messages are in each [`Series`].
pub type Counts = [i64; 4];

#[derive(Clone, Copy)]
enum Series {
    Accepted,
    Sent,
    Refused,
    Unanswered,
}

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

impl Service {
    /// `systems` are those whose inboxes the caller may see.
    pub fn overview(
        &self,
        scope: &Scope,
        systems: &[&str],
        period: Period,
        lang: Lang,
    ) -> StoreResult<Overview> {
        self.store.read_now(|db| {
            let mut traffic = vec![Counts::default(); period.steps];
            let mut kinds = BTreeMap::<_, Counts>::new();
            for count in store::counts::since(db, scope, period.start)? {
                let step = traffic.get_mut(((count.hour - period.start) / period.step) as usize);
                if let Some((step, series)) = step.zip(Series::of(&count)) {
                    step[series as usize] += count.messages;
                    kinds.entry(count.kind).or_default()[series as usize] += count.messages;
                }
            }
            let mut queues = Vec::new();
            for state in OPEN {
                let query = self.waiting_in(scope, state, i64::MAX);
                let Backlog { size, since } = store::journal::exchange_backlog(db, &query, MAX_COUNTED)?;
                queues.push(Queue { name: state.name(), size, since });
            }
            let mut inbox = Backlog::default();
            for system in systems {
                inbox.add(store::inbox::backlog(db, system, &scope.kinds, MAX_COUNTED)?);
            }
            queues.push(Queue { name: "inbox", size: inbox.size, since: inbox.since });
            let overdue_before = now() - i64::from(self.config.console.overdue_minutes) * HOUR_MILLIS / 60;
            let troubled = TROUBLED.map(|state| self.waiting_in(scope, state, i64::MAX));
            let overdue = OPEN.map(|state| self.waiting_in(scope, state, overdue_before));
            Ok(Overview {
                is_empty: journal::is_empty(db, scope)?,
                traffic,
                kinds,
                queues,
                troubled: attention(db, &troubled, lang)?,
                overdue: attention(db, &overdue, lang)?,
            })
        })
    }

    /// The exchanges in this state that began before a moment. A broadcast that has been sent waits for nothing.
    fn waiting_in(&self, scope: &Scope, state: ExchangeState, before: i64) -> JournalQuery {
        let mut query = JournalQuery::all(scope);
        query.states.push(state.name().to_owned());
        query.before = Position::at(before);
        if state == ExchangeState::Sent {
            let broadcasts = self.kinds.iter().filter(|kind| kind.format.response.is_none());
            query.except_kinds = broadcasts.map(|kind| kind.id().to_owned()).collect();
        }
        query
    }
}

impl Series {
    /// `None` for a message that is still being read, or has been read again as another message.
    fn of(count: &MessageCount) -> Option<Self> {
        match count.state {
            _ if count.direction == Direction::Out => Some(Self::Sent),
            MessageState::Accepted | MessageState::Test => Some(Self::Accepted),
            MessageState::Refused | MessageState::Conflict | MessageState::Rejected => Some(Self::Refused),
            MessageState::Receiving | MessageState::Superseded => None,
            _ => Some(Self::Unanswered),
        }
    }
}

fn attention(db: &mut Db, queries: &[JournalQuery], lang: Lang) -> StoreResult<Attention> {
    let mut size = 0;
    let mut newest = Vec::new();
    for query in queries {
        size += store::journal::exchange_backlog(db, query, MAX_COUNTED - size)?.size;
        newest.extend(store::journal::newest(db, Source::Exchange, query, LISTED)?);
    }
    newest.sort_unstable_by(|one, other| other.cmp(one));
    newest.truncate(LISTED);
    Ok(Attention { size, newest: Line::at(db, &newest, lang)? })
}
