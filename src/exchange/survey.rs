//! Reading the journal behind its writers: counting the traffic, and noting each ИНН that no record is searched by.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::LazyLock;
use std::time::Duration;

use regex::Regex;

use super::Exchange;
use crate::store::{Db, HOUR_MILLIS, HUB_CHANNEL, Message, StoreError, Survey, Tally, now};

pub const SERIES: [&str; 4] = ["accepted", "sent", "refused", "unanswered"];

const INTERVAL: Duration = Duration::from_secs(5);
const BATCH: i64 = 4096;
const BATCH_BYTES: usize = 16 << 20;
/// For one message.
const MAX_MENTIONS: usize = 1000;
/// PostgreSQL commits ids out of order. One that is missing for longer than a transaction may last will never come.
const GAP_MILLIS: i64 = 120_000;
/// With fewer new records than this in an interval, the service is quiet.
const QUIET_RECORDS: i64 = 1000;

/// As an attribute, an element or a key of JSON, under any name that has ИНН in it.
static INN: LazyLock<Option<Regex>> = LazyLock::new(|| {
    Regex::new(r#"ИНН[А-яA-Za-z_]*"?\s*[=:>]\s*["']?\s*([0-9]{12}|[0-9]{10})\s*["'<]"#).ok()
});

/// The worker that keeps the survey and the search index up to date.
#[derive(Default)]
pub struct Surveyor {
    /// The newest record when it last rested.
    seen: Option<i64>,
}

impl Surveyor {
    pub fn step(&mut self, exchange: &Exchange) -> Result<Duration, StoreError> {
        if exchange.survey()? {
            return Ok(Duration::ZERO);
        }
        let (newest, due) = exchange.store.read_now(|db| Ok((db.newest_record()?, db.merge_due()?)))?;
        if due.is_some() && self.seen.is_some_and(|seen| newest - seen < QUIET_RECORDS) {
            return exchange.store.write_now(Db::merge_slice).map(|()| Duration::ZERO);
        }
        self.seen = Some(newest);
        Ok(INTERVAL)
    }
}

impl Exchange {
    /// Takes in the next messages, and says whether many more may be waiting. It blocks.
    pub fn survey(&self) -> Result<bool, StoreError> {
        let (survey, has_more) = self.store.read_now(|db| self.next_survey(db))?;
        if survey.through > survey.after {
            self.store.write_now(move |db| db.add_survey(&survey))?;
        }
        Ok(has_more)
    }

    fn next_survey(&self, db: &mut Db) -> Result<(Survey, bool), StoreError> {
        let (after, messages) = db.unsurveyed(BATCH)?;
        let mut through = after;
        let mut counts = BTreeMap::new();
        let mut mentions = Vec::new();
        let mut bytes = 0;
        for message in &messages {
            if bytes > BATCH_BYTES
                || message.id != through + 1 && (now() - message.received_at).abs() < GAP_MILLIS
            {
                break;
            }
            through = message.id;
            // A request from the hub is counted as its state changes.
            let is_from_hub = message.channel == HUB_CHANNEL && message.direction == "in";
            if !is_from_hub && let Some(series) = series(&message.direction, &message.state) {
                let key = (message.received_at / HOUR_MILLIS, &message.system, &message.kind, series);
                *counts.entry(key).or_insert(0) += 1;
            }
            if !self.has_keys(message) {
                let request = db.bodies(message.id)?.request;
                bytes += request.len();
                mentions.push((message.id, inns(&request)));
            }
        }
        let tally = |((hour, system, kind, series), messages): ((i64, &String, &String, &str), i64)| Tally {
            hour,
            system: system.clone(),
            kind: kind.clone(),
            series: series.to_owned(),
            messages,
        };
        let survey = Survey { after, through, tallies: counts.into_iter().map(tally).collect(), mentions };
        Ok((survey, bytes > BATCH_BYTES || through - after >= BATCH))
    }

    /// Whether all its documents became records that can be searched.
    fn has_keys(&self, message: &Message) -> bool {
        message.claim.is_some()
            && message.errors == 0
            && self.kind(&message.kind).is_some_and(|kind| kind.behaviour.is_some())
    }
}

/// Gives a request from the hub a new state, and moves it from one count to the other.
pub fn change_state(db: &mut Db, message: &Message, state: &str) -> Result<(), StoreError> {
    db.set_message_state(message.id, state)?;
    let before = series(&message.direction, &message.state);
    let after = series(&message.direction, state);
    if before == after {
        return Ok(());
    }
    for (series, messages) in [(before, -1), (after, 1)] {
        let Some(series) = series else { continue };
        db.add_tally(&Tally {
            hour: message.received_at / HOUR_MILLIS,
            system: message.system.clone(),
            kind: message.kind.clone(),
            series: series.to_owned(),
            messages,
        })?;
    }
    Ok(())
}

/// `None` for one that is still being read, or has been read again as another message.
fn series(direction: &str, state: &str) -> Option<&'static str> {
    let [accepted, sent, refused, unanswered] = SERIES;
    match state {
        _ if direction == "out" => Some(sent),
        "accepted" | "test" => Some(accepted),
        "refused" | "conflict" | "rejected" => Some(refused),
        "receiving" | "superseded" => None,
        _ => Some(unanswered),
    }
}

/// It reads text and not XML, since a message that was refused may be neither.
fn inns(request: &[u8]) -> Vec<String> {
    let text = smev_formats::xml::decode_plain(request);
    let mut found = BTreeSet::new();
    for digits in INN.iter().flat_map(|pattern| pattern.captures_iter(&text)).filter_map(|each| each.get(1)) {
        if found.insert(digits.as_str()) && found.len() == MAX_MENTIONS {
            break;
        }
    }
    found.into_iter().map(str::to_owned).collect()
}
