//! Handing messages over to applications. An item is leased, and comes again unless it is confirmed in time.
//! Every interface takes from here, so each item goes to one of them. These block.

use std::time::Duration;

use super::Participant;
use super::details::Details;
use super::transaction::ExchangeTx;
use crate::access::Caller;
use crate::exchange::{Refusal, allow_kind};
use crate::store::leases::{self, JobTable};
use crate::store::{
    self, Db, EventType, ExchangeRow, HubMessage, InboxItem, InboxQuery, StoreError, StoreResult, StoredFile,
    now,
};
use smev_formats::text::{Text, text};

/// A reader looks at this many more items than it wants, since other readers may be taking the first ones.
const EXTRA_ITEMS: usize = 32;

/// A message with all that an application may be told of it.
pub struct Mail {
    pub exchange: ExchangeRow,
    pub flags: Vec<String>,
    pub message: HubMessage,
    pub details: Details,
    pub files: Vec<StoredFile>,
    /// The first message of its exchange, which is the request unless the exchange is unmatched. Its XML is left out.
    pub first: (HubMessage, Details),
    /// The message that it answers or is about.
    pub original: Option<HubMessage>,
    /// Set if the news is that the message could not be sent.
    pub failure: Option<Text>,
}

pub enum Taken {
    Items(Vec<InboxItem>),
    /// Nothing is due. It is worth looking again after this time, or when news is announced.
    Nothing(Duration),
}

/// How a lease ends.
#[derive(Clone)]
pub enum Outcome {
    Confirmed,
    /// To come again after this time or, without one, after a pause that grows with each attempt.
    Returned {
        after: Option<Duration>,
        reason: Option<Text>,
    },
}

impl Participant {
    /// What a caller may take: from one system or from all of its own, and of one kind or of all of its own.
    pub fn inbox_query(
        &self,
        caller: &Caller,
        system: Option<&str>,
        kind: Option<&str>,
    ) -> Result<InboxQuery, Refusal> {
        let systems = match system {
            None => caller.scope().systems.clone(),
            named => vec![self.mnemonic_for(caller, named)?],
        };
        let kinds = match kind.map(|id| self.service.kind(id).ok_or(id)) {
            Some(Ok(kind)) => vec![allow_kind(caller, kind.id())?.to_owned()],
            Some(Err(id)) => return Err(self.service.no_kind(id).into()),
            None => caller.scope().kinds.clone(),
        };
        Ok(InboxQuery { systems, kinds, ..InboxQuery::default() })
    }

    /// Oldest first.
    pub fn lease(
        &self,
        caller: &Caller,
        query: &InboxQuery,
        limit: usize,
        term: Duration,
    ) -> StoreResult<Taken> {
        let store = &self.service.store;
        let heads = store.read_now(|db| store::inbox::next_due(db, query, limit + EXTRA_ITEMS))?;
        if let Some(rest) = self.time_until(heads.first().and_then(|item| item.due_at)) {
            return Ok(Taken::Nothing(rest));
        }
        let caller = caller.clone();
        let items = store.write_now(move |db| {
            let mut items = Vec::new();
            for head in heads.iter().filter(|head| head.due_at <= Some(now())) {
                if leases::take(db, JobTable::Inbox, head.id, term)?.is_none() {
                    continue;
                }
                let item = store::inbox::lock(db, head.id)?.ok_or(StoreError::Missing)?;
                caller.record_on_exchange(db, "take", item.exchange_id)?;
                items.push(item);
                if items.len() == limit {
                    break;
                }
            }
            Ok(items)
        })?;
        Ok(if items.is_empty() { Taken::Nothing(Duration::from_millis(5)) } else { Taken::Items(items) })
    }

    /// A lease that has run out still counts until somebody else takes the item.
    pub fn end_lease(
        &self,
        caller: &Caller,
        id: i64,
        lease: Option<i64>,
        outcome: Outcome,
    ) -> Result<(), Refusal> {
        let caller = caller.clone();
        let pauses = self.pauses();
        let comes_again = self.service.store.write_now(move |db| {
            let is_seen = |item: &InboxItem| caller.scope().has(&item.system, &item.kind);
            let Some(mut item) = store::inbox::lock(db, id)?.filter(is_seen) else {
                return Ok(Err(Refusal::NotFound));
            };
            let is_held = lease.is_some() && item.lease == lease;
            let (what, reason) = match (&outcome, item.due_at) {
                (Outcome::Confirmed, None) if is_held => return Ok(Ok(false)),
                (Outcome::Confirmed, Some(_)) if is_held => {
                    item.due_at = None;
                    (EventType::HandedOver, None)
                }
                (Outcome::Returned { after, reason }, Some(_)) if is_held => {
                    let pause = after.unwrap_or_else(|| pauses.after(item.attempts.unsigned_abs()));
                    item.lease = None;
                    item.due_at = Some(leases::from_now(pause));
                    (EventType::NotHandedOver, reason.as_ref())
                }
                _ => {
                    return Ok(Err(Refusal::Conflict(text!(
                        "Эта аренда уже не действует: сообщение подтверждено, возвращено или выдано снова.",
                        "This lease no longer holds: the message has been confirmed, released or taken again."
                    ))));
                }
            };
            item.problem = reason.map(serde_json::to_string).transpose()?;
            store::inbox::save(db, &item)?;
            let action = if item.due_at.is_none() { "confirm" } else { "release" };
            caller.record_on_exchange(db, action, item.exchange_id)?;
            let mut tx = ExchangeTx::open(db, item.exchange_id)?;
            tx.note(item.hub_message_id, what, reason)?;
            tx.close()?;
            Ok(Ok(item.due_at.is_some()))
        })??;
        if comes_again {
            self.wake_inbox_readers();
        }
        Ok(())
    }

    /// For items that were leased and could not be shown. If this fails too, their leases run out.
    pub fn give_back(&self, caller: &Caller, items: &[InboxItem]) {
        for item in items {
            let _ =
                self.end_lease(caller, item.id, item.lease, Outcome::Returned { after: None, reason: None });
        }
    }

    /// Wakes whoever on this node waits for an inbox.
    pub(super) fn wake_inbox_readers(&self) {
        self.inbox_wakeup.wake_all();
        self.news.notify_waiters();
    }
}

impl Mail {
    pub fn load(db: &mut Db, exchange_id: i64, hub_message_id: i64) -> StoreResult<Self> {
        let exchange = store::exchanges::find(db, exchange_id)?.ok_or(StoreError::Missing)?;
        let messages = store::hub_messages::of_exchange(db, exchange_id)?;
        let message = messages.iter().find(|message| message.id == hub_message_id);
        let (message, first) = message.cloned().zip(messages.first().cloned()).ok_or(StoreError::Missing)?;
        let details = Details::load(db, hub_message_id)?;
        let files = store::files::of_message(db, hub_message_id)?;
        let asked = Details::load_without_xml(db, first.id)?;
        let named =
            messages.iter().find(|each| Some(&each.message_id) == details.original_message_id.as_ref());
        let original = named.or(Some(&first)).filter(|original| original.id != hub_message_id).cloned();
        let flags = flags_of(db, &exchange)?;
        Ok(Self { exchange, flags, message, details, files, first: (first, asked), original, failure: None })
    }

    pub fn of_item(db: &mut Db, item: &InboxItem) -> StoreResult<Self> {
        let failure = item.failure.as_deref().map(serde_json::from_str).transpose()?;
        Ok(Self { failure, ..Self::load(db, item.exchange_id, item.hub_message_id)? })
    }
}

/// An exchange's flags, and those of the records that its request became.
pub fn flags_of(db: &mut Db, exchange: &ExchangeRow) -> StoreResult<Vec<String>> {
    let records = store::records::marks(db, exchange.journal_id.as_slice())?;
    Ok(store::flags::merged([&*exchange.flags].into_iter().chain(records.iter().map(|marks| &*marks.flags))))
}

/// What a reader tells a repeated delivery by.
pub fn delivery_id(item: &InboxItem) -> String {
    let name = format!("{} {} {}", item.system, item.id, item.created_at);
    uuid::Uuid::new_v5(&uuid::Uuid::NAMESPACE_OID, name.as_bytes()).to_string()
}
