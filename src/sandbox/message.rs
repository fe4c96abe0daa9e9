//! A message that the sandbox has accepted, and its places in the queues.

use serde::{Deserialize, Serialize};

use super::files::Leftovers;
use crate::store::{self, Db, Entry, Queue, StoreError};
use smev_protocol::soap::Wire;
use smev_protocol::{MessageType, Metadata, Terms, Version};

/// It is stored as JSON, beside the call that brought it.
#[derive(Clone, Serialize, Deserialize)]
pub struct Message {
    pub id: String,
    pub version: Version,
    pub message_type: MessageType,
    pub sender: String,
    pub sent_at: i64,
    pub kind: String,
    /// The request's, also in what answers it.
    pub terms: Terms,
    pub original_id: Option<String>,
    /// Whom it is for, unless its routing decides that.
    pub recipients: Vec<String>,
    /// Its folders in the file store.
    pub uploads: Vec<String>,
}

/// What one transaction does to the queues.
#[derive(Clone, Default)]
pub struct Posting {
    pub messages: Vec<(Message, Wire)>,
    pub entries: Vec<Entry>,
    pub finished: Option<Entry>,
}

impl Message {
    pub fn load(db: &mut Db, id: &str) -> Result<Option<Self>, StoreError> {
        Ok(store::sandbox::details(db, id)?.map(|json| serde_json::from_str(&json)).transpose()?)
    }

    pub fn load_whole(db: &mut Db, id: &str) -> Result<(Self, Wire), StoreError> {
        Self::load(db, id)?.zip(store::sandbox::envelope(db, id)?).ok_or(StoreError::Missing)
    }

    pub fn entry(&self, recipient: &str, queue: Queue) -> Entry {
        Entry {
            id: 0,
            message_id: self.id.clone(),
            recipient: recipient.to_owned(),
            queue,
            node_id: self.terms.node_id.clone().filter(|_| queue == Queue::Responses).unwrap_or_default(),
            kind: self.kind.clone(),
            records: None,
            taken_until: Some(0),
            deliveries: 0,
            secret: new_secret(),
        }
    }

    pub fn metadata(&self, recipient: Option<&str>, status: &str) -> Metadata {
        Metadata {
            message_id: Some(self.id.clone()),
            message_type: self.message_type,
            sender: Some(self.sender.clone()),
            recipient: recipient.map(str::to_owned),
            sent_at: Metadata::timestamp(self.sent_at),
            delivered_at: None,
            status: Some(status.to_owned()),
        }
    }
}

impl Posting {
    /// Does nothing, and says so, if the first message's id is taken or if another node has finished the entry.
    pub fn commit(&self, db: &mut Db) -> Result<bool, StoreError> {
        if let Some(entry) = &self.finished
            && !store::sandbox::save_entry(db, &Entry { taken_until: None, ..entry.clone() })?
        {
            return Ok(false);
        }
        for (message, wire) in &self.messages {
            if !store::sandbox::add_message(db, &message.id, &serde_json::to_string(message)?, wire)? {
                return Ok(false);
            }
        }
        self.entries.iter().try_for_each(|entry| store::sandbox::add_entry(db, entry))?;
        Ok(true)
    }

    pub fn join(mut self, other: Self) -> Self {
        self.messages.extend(other.messages);
        self.entries.extend(other.entries);
        Self { finished: self.finished.or(other.finished), ..self }
    }
}

impl super::Sandbox {
    pub(super) fn post(&self, posting: Posting) -> Result<bool, StoreError> {
        let entries = posting.entries.clone();
        let (is_posted, leftovers) = self.service.store.write_now(move |db| {
            let is_posted = posting.commit(db)?;
            Ok((is_posted, posting.finished.clone().map(|entry| Leftovers::of(db, entry)).transpose()?))
        })?;
        self.announce(&entries);
        leftovers.iter().for_each(|leftovers| self.files.tidy(leftovers));
        Ok(is_posted)
    }
}

pub fn new_secret() -> String {
    uuid::Uuid::new_v4().simple().to_string()
}
