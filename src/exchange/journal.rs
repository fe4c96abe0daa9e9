//! The journal as an operator reads it: direct messages and exchanges in one list, filtered or searched. These block.

use std::collections::BTreeSet;

use serde::Serialize;

use super::participant::view::told;
use super::{Exchange, Matching, flags, kinds};
use crate::store::{Db, ExchangeRow, HUB_CHANNEL, Lane, Mark, Message, Role, Scope, Source, StoreError};
use smev_formats::text::Lang;

/// A search looks at no more than this many matches of each field.
pub const MAX_HITS: usize = 200;

pub struct Filter {
    pub scope: Scope,
    pub kind: Option<String>,
    pub system: Option<String>,
    /// Empty for all.
    pub states: Vec<String>,
    pub from: i64,
    pub before: Mark,
    /// An id of any sort, an ИНН, an account, a document's number or the start of a name.
    pub text: Option<String>,
}

#[derive(Serialize)]
pub struct Line {
    #[serde(skip)]
    pub mark: Mark,
    is_exchange: bool,
    id: i64,
    at: i64,
    is_outgoing: bool,
    kind: String,
    channel: String,
    state: String,
    request_id: Option<String>,
    system: String,
    peer: Option<String>,
    errors: i32,
    warnings: i32,
    /// Its own, and those of its records.
    flags: Vec<String>,
    /// Each КодОбр that has left for its records.
    codes: BTreeSet<String>,
    #[serde(skip)]
    journal_id: Option<i64>,
    problem: Option<String>,
}

#[derive(Default)]
pub struct Lines {
    pub lines: Vec<Line>,
    pub next: Option<Mark>,
    /// A search stopped at [`MAX_HITS`].
    pub is_cut: bool,
    /// Those that the caller has rows in.
    pub lanes: Vec<Lane>,
}

impl Exchange {
    pub fn journal(&self, filter: &Filter, limit: usize, lang: Lang) -> Result<Lines, StoreError> {
        let list = |db: &mut Db| {
            let mut lanes = Vec::new();
            for source in [Source::Message, Source::Exchange] {
                lanes.extend(db.lanes(source, &filter.scope)?.into_iter().map(|lane| (source, lane)));
            }
            let mut page =
                Lines { lanes: lanes.iter().map(|(_, lane)| lane.clone()).collect(), ..Lines::default() };
            if let Some(text) = &filter.text {
                (page.lines, page.is_cut) = search(db, text, lang)?;
                page.lines.retain(|line| filter.has(line));
                page.lines.truncate(limit + 1);
                Line::add_records(db, &mut page.lines)?;
            } else {
                lanes.retain(|(_, lane)| filter.has_lane(&lane.state, &lane.kind, &lane.system));
                let marks = db.newest_in(&lanes, (filter.from, filter.before), limit + 1)?;
                page.lines = Line::at(db, &marks, lang)?;
            }
            page.next = page.lines.get(limit).and(page.lines.get(limit - 1)).map(|last| last.mark);
            page.lines.truncate(limit);
            Ok(page)
        };
        match filter.text {
            Some(_) => self.survey().and_then(|_| self.store.search_now(list)),
            None => self.store.read_now(list),
        }
    }
}

impl Filter {
    fn has_lane(&self, state: &str, kind: &str, system: &str) -> bool {
        self.scope.has(system, kind)
            && self.kind.as_ref().is_none_or(|only| only == kind)
            && self.system.as_ref().is_none_or(|only| only == system)
            && (self.states.is_empty() || self.states.iter().any(|each| each == state))
    }

    fn has(&self, line: &Line) -> bool {
        self.has_lane(&line.state, &line.kind, &line.system)
            && (Mark::at(self.from)..self.before).contains(&line.mark)
    }
}

impl Line {
    /// Newest first.
    pub(super) fn at(db: &mut Db, marks: &[Mark], lang: Lang) -> Result<Vec<Self>, StoreError> {
        let ids = |source| {
            marks.iter().filter(|mark| mark.source == source).map(|mark| mark.id).collect::<Vec<_>>()
        };
        let messages = db.messages_among(&ids(Source::Message))?;
        let exchanges = db.exchanges_among(&ids(Source::Exchange))?;
        let mut lines = Self::all(messages, exchanges, lang);
        Self::add_records(db, &mut lines)?;
        Ok(lines)
    }

    /// Adds what the lines' records say, and an exchange's count of findings, which its message has.
    pub fn add_records(db: &mut Db, lines: &mut [Self]) -> Result<(), StoreError> {
        let message_ids: Vec<i64> = lines.iter().filter_map(|line| line.journal_id).collect();
        for message in db.messages_among(&message_ids)? {
            for line in lines.iter_mut().filter(|line| line.journal_id == Some(message.id)) {
                (line.errors, line.warnings) = (message.errors, message.warnings);
            }
        }
        for marks in db.record_marks(&message_ids)? {
            for line in lines.iter_mut().filter(|line| line.journal_id == Some(marks.message_id)) {
                line.flags = flags::merged(line.flags.iter().map(String::as_str).chain([&*marks.flags]));
                // A repeat has an answer of its own, which may differ from the first.
                if !line.flags.iter().any(|flag| flag == flags::REPEATED) {
                    line.codes.extend(marks.code.clone());
                }
            }
        }
        Ok(())
    }

    fn all(messages: Vec<Message>, exchanges: Vec<ExchangeRow>, lang: Lang) -> Vec<Self> {
        let direct = messages.into_iter().filter(|message| message.channel != HUB_CHANNEL).map(Self::from);
        let through_hub = exchanges.into_iter().filter(|row| !row.is_direct());
        let mut lines: Vec<_> = direct.chain(through_hub.map(|row| Self::of_exchange(row, lang))).collect();
        lines.sort_by_key(|line| std::cmp::Reverse(line.mark));
        lines.dedup_by_key(|line| line.mark);
        lines
    }

    pub fn of_exchange(row: ExchangeRow, lang: Lang) -> Self {
        Self {
            mark: Mark { at: row.created_at, source: Source::Exchange, id: row.id },
            is_exchange: true,
            id: row.id,
            at: row.created_at,
            is_outgoing: row.role == Role::Requester,
            kind: row.kind,
            channel: HUB_CHANNEL.to_owned(),
            state: row.state.name().to_owned(),
            request_id: row.request_id.or(Some(row.message_id)),
            system: row.system,
            peer: row.peer,
            errors: 0,
            warnings: 0,
            flags: row.flags.split_whitespace().map(str::to_owned).collect(),
            codes: BTreeSet::new(),
            journal_id: row.journal_id,
            problem: told(row.problem, lang),
        }
    }
}

impl From<Message> for Line {
    fn from(message: Message) -> Self {
        Self {
            mark: Mark { at: message.received_at, source: Source::Message, id: message.id },
            is_exchange: false,
            id: message.id,
            at: message.received_at,
            is_outgoing: message.direction == "out",
            kind: message.kind,
            channel: message.channel,
            state: message.state,
            request_id: message.request_id,
            system: message.system,
            peer: Some(message.peer),
            errors: message.errors,
            warnings: message.warnings,
            flags: Vec::from_iter(message.is_erased.then(|| "erased".to_owned())),
            codes: BTreeSet::new(),
            journal_id: Some(message.id),
            problem: None,
        }
    }
}

/// Whatever the text may name, of every system, and whether some matches were left out.
fn search(db: &mut Db, text: &str, lang: Lang) -> Result<(Vec<Line>, bool), StoreError> {
    let lower = text.to_lowercase();
    let number = Vec::from_iter(text.trim_start_matches(['№', '#', ' ']).parse::<i64>());
    let mut hits = vec![number.clone(), db.messages_of_document(&lower)?];
    hits.push(db.mentioning(&Matching::Code.normalise(text).unwrap_or_default(), MAX_HITS)?);
    for behaviour in kinds::ALL {
        for field in
            behaviour.fields.iter().filter(|field| matches!(field.matching, Matching::Code | Matching::Name))
        {
            if let Ok(range) = field.range(behaviour.kind, field.name, text) {
                hits.push(db.messages_keyed(&range, MAX_HITS)?);
            }
        }
    }
    // A file is known by its name too.
    let stem = text.get(..lower.strip_suffix(".xml").map_or(0, str::len)).filter(|stem| !stem.is_empty());
    for spelling in BTreeSet::from([text.to_uppercase(), lower.clone(), stem.unwrap_or(text).to_owned()]) {
        hits.push(db.bearers(&spelling)?.into_iter().take(MAX_HITS).collect());
    }
    let is_cut = hits.iter().any(|ids| ids.len() >= MAX_HITS);
    let ids = hits.concat();
    let by_name = db.exchanges_named(text)?;
    let named = [by_name.clone(), number.clone()].concat();
    let carried: Vec<i64> = ids[number.len()..].to_vec();
    let exchanges = [db.exchanges_among(&named)?, db.exchanges_of(&carried)?].concat();
    // A direct request is listed as its message, also when it is found by its exchange's MessageID.
    let by_name = db.exchanges_among(&by_name)?;
    let direct = by_name.iter().filter(|row| row.is_direct()).filter_map(|row| row.journal_id);
    let ids: Vec<i64> = ids.into_iter().chain(direct).collect();
    Ok((Line::all(db.messages_among(&ids)?, exchanges, lang), is_cut))
}
