//! The journal as an operator reads it: direct messages and exchanges in one list, filtered or searched. These block.

use std::collections::BTreeSet;

use serde::Serialize;

use super::participant::view::told;
use super::{Matching, Service, kinds};
use crate::store::journal::JournalQuery;
use crate::store::{
    self, Db, Direction, ExchangeRow, Flag, HUB_CHANNEL, Message, Position, Role, Source, StoreResult,
};
use smev_formats::text::Lang;

/// A search looks at no more than this many matches of each field.
pub const MAX_HITS: usize = 200;

#[derive(Serialize)]
pub struct Line {
    #[serde(skip)]
    pub position: Position,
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
    pub next: Option<Position>,
    /// A search stopped at [`MAX_HITS`].
    pub is_cut: bool,
    /// Whether the caller would see nothing even without a filter.
    pub is_journal_empty: bool,
    /// Those that the caller has messages of.
    pub systems: BTreeSet<String>,
    pub kinds: BTreeSet<String>,
}

impl Service {
    /// `text` is an id of any sort, an ИНН, an account, a document's number or the start of a name.
    pub fn journal(
        &self,
        query: &JournalQuery,
        text: Option<&str>,
        limit: usize,
        lang: Lang,
    ) -> StoreResult<Lines> {
        self.store.read_now(|db| {
            let mut page = Lines { is_journal_empty: is_empty(db, &query.scope)?, ..Lines::default() };
            for (system, kind) in store::counts::systems_and_kinds(db, &query.scope)? {
                page.systems.insert(system);
                page.kinds.insert(kind);
            }
            if let Some(text) = text {
                (page.lines, page.is_cut) = search(db, text, lang)?;
                page.lines.retain(|line| line.matches(query));
                page.lines.truncate(limit + 1);
                Line::add_records(db, &mut page.lines)?;
            } else {
                let mut positions = store::journal::newest(db, Source::Message, query, limit + 1)?;
                positions.extend(store::journal::newest(db, Source::Exchange, query, limit + 1)?);
                positions.sort_unstable_by(|one, other| other.cmp(one));
                positions.truncate(limit + 1);
                page.lines = Line::at(db, &positions, lang)?;
            }
            if page.lines.len() > limit {
                page.lines.truncate(limit);
                page.next = page.lines.last().map(|last| last.position);
            }
            Ok(page)
        })
    }
}

/// Whether the journal has nothing for this scope.
pub(super) fn is_empty(db: &mut Db, scope: &store::Scope) -> StoreResult<bool> {
    Ok(store::counts::systems_and_kinds(db, scope)?.is_empty()
        && store::journal::newest(db, Source::Exchange, &JournalQuery::all(scope), 1)?.is_empty())
}

impl Line {
    /// Newest first.
    pub(super) fn at(db: &mut Db, positions: &[Position], lang: Lang) -> StoreResult<Vec<Self>> {
        let ids = |source| {
            positions
                .iter()
                .filter(|position| position.source == source)
                .map(|position| position.id)
                .collect::<Vec<_>>()
        };
        let messages = store::messages::among(db, &ids(Source::Message))?;
        let exchanges = store::exchanges::among(db, &ids(Source::Exchange))?;
        let mut lines = Self::all(messages, exchanges, lang);
        Self::add_records(db, &mut lines)?;
        Ok(lines)
    }

    /// Adds what the lines' records say, and an exchange's count of findings, which its message has.
    pub fn add_records(db: &mut Db, lines: &mut [Self]) -> StoreResult<()> {
        let message_ids: Vec<i64> = lines.iter().filter_map(|line| line.journal_id).collect();
        for message in store::messages::among(db, &message_ids)? {
            for line in lines.iter_mut().filter(|line| line.journal_id == Some(message.id)) {
                line.errors = message.errors;
                line.warnings = message.warnings;
            }
        }
        for marks in store::records::marks(db, &message_ids)? {
            for line in lines.iter_mut().filter(|line| line.journal_id == Some(marks.message_id)) {
                line.flags =
                    store::flags::merged(line.flags.iter().map(String::as_str).chain([&*marks.flags]));
                // A repeat has an answer of its own, which may differ from the first.
                if !line.flags.iter().any(|flag| flag == Flag::Repeated.name()) {
                    line.codes.extend(marks.code.clone());
                }
            }
        }
        Ok(())
    }

    fn matches(&self, query: &JournalQuery) -> bool {
        query.scope.has(&self.system, &self.kind)
            && query.kind.as_ref().is_none_or(|only| *only == self.kind)
            && query.system.as_ref().is_none_or(|only| *only == self.system)
            && (query.states.is_empty() || query.states.contains(&self.state))
            && (Position::at(query.from)..query.before).contains(&self.position)
    }

    fn all(messages: Vec<Message>, exchanges: Vec<ExchangeRow>, lang: Lang) -> Vec<Self> {
        let direct = messages.into_iter().filter(|message| message.channel != HUB_CHANNEL).map(Self::from);
        let through_hub = exchanges.into_iter().filter(|row| !row.is_direct());
        let mut lines: Vec<_> = direct.chain(through_hub.map(|row| Self::of_exchange(row, lang))).collect();
        lines.sort_by_key(|line| std::cmp::Reverse(line.position));
        lines.dedup_by_key(|line| line.position);
        lines
    }

    pub fn of_exchange(row: ExchangeRow, lang: Lang) -> Self {
        Self {
            position: Position { at: row.created_at, source: Source::Exchange, id: row.id },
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
            position: Position { at: message.received_at, source: Source::Message, id: message.id },
            is_exchange: false,
            id: message.id,
            at: message.received_at,
            is_outgoing: message.direction == Direction::Out,
            kind: message.kind,
            channel: message.channel,
            state: message.state.name().to_owned(),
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
fn search(db: &mut Db, text: &str, lang: Lang) -> StoreResult<(Vec<Line>, bool)> {
    let lower = text.to_lowercase();
    let number = Vec::from_iter(text.trim_start_matches(['№', '#', ' ']).parse::<i64>());
    let mut hits = vec![number.clone(), store::records::messages_of_document(db, &lower)?];
    hits.push(store::mentions::messages_with(
        db,
        &Matching::Code.normalise(text).unwrap_or_default(),
        MAX_HITS,
    )?);
    for behaviour in kinds::ALL {
        for field in
            behaviour.fields.iter().filter(|field| matches!(field.matching, Matching::Code | Matching::Name))
        {
            if let Ok(range) = field.range(behaviour.kind, field.name, text) {
                hits.push(store::browse::messages_keyed(db, &range, MAX_HITS)?);
            }
        }
    }
    // A file is known by its name too.
    let stem = text.get(..lower.strip_suffix(".xml").map_or(0, str::len)).filter(|stem| !stem.is_empty());
    for spelling in BTreeSet::from([text.to_uppercase(), lower.clone(), stem.unwrap_or(text).to_owned()]) {
        hits.push(store::messages::ids_with_request_id(db, &spelling, MAX_HITS)?);
    }
    let is_cut = hits.iter().any(|ids| ids.len() >= MAX_HITS);
    let ids = hits.concat();
    let by_name = store::exchanges::ids_named(db, text)?;
    let named = [by_name.clone(), number.clone()].concat();
    let carried: Vec<i64> = ids[number.len()..].to_vec();
    let exchanges =
        [store::exchanges::among(db, &named)?, store::exchanges::of_messages(db, &carried)?].concat();
    // A direct request is listed as its message, also when it is found by its exchange's MessageID.
    let by_name = store::exchanges::among(db, &by_name)?;
    let direct = by_name.iter().filter(|row| row.is_direct()).filter_map(|row| row.journal_id);
    let ids: Vec<i64> = ids.into_iter().chain(direct).collect();
    Ok((Line::all(store::messages::among(db, &ids)?, exchanges, lang), is_cut))
}
