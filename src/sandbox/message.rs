//! A message that the sandbox has accepted, and its places in the queues.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use serde::{Deserialize, Serialize};

use super::files::UnusedFiles;
use crate::store::{self, Db, Entry, Queue, StoreError, StoreResult};
use smev_protocol::soap::HttpBody;
use smev_protocol::{MessageType, Metadata, RequestOptions, Version};

/// A message is stored as JSON, beside the call that brought it.
#[derive(Clone, Serialize, Deserialize)]
pub struct Message {
    pub id: String,
    pub version: Version,
    pub message_type: MessageType,
    pub sender: String,
    pub sent_at: i64,
    pub kind: String,
    /// A response carries these over from its request.
    pub terms: RequestOptions,
    pub original_id: Option<String>,
    /// Empty if the message's routing decides them.
    pub recipients: Vec<String>,
    /// The message's folders in the file store.
    pub uploads: Vec<String>,
}

/// What one transaction does to the queues.
#[derive(Clone, Default)]
pub struct QueueChange {
    pub messages: Vec<(Message, HttpBody)>,
    pub entries: Vec<Entry>,
    pub finished: Option<Entry>,
}

impl Message {
    pub fn load(db: &mut Db, id: &str) -> StoreResult<Option<Self>> {
        Ok(store::sandbox::details(db, id)?.map(|json| serde_json::from_str(&json)).transpose()?)
    }

    pub fn load_whole(db: &mut Db, id: &str) -> StoreResult<(Self, HttpBody)> {
        Self::load(db, id)?.zip(store::sandbox::envelope(db, id)?).ok_or(StoreError::Missing)
    }

    pub fn entry(&self, recipient: &str, queue: Queue) -> Entry {
        // Only responses are sorted by NodeID, which is empty for a request that has none.
        let node_id = if queue == Queue::Responses { self.terms.node_id.clone() } else { None };
        Entry {
            id: 0,
            message_id: self.id.clone(),
            recipient: recipient.to_owned(),
            queue,
            node_id: node_id.unwrap_or_default(),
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

impl QueueChange {
    /// Does nothing, and says so, if the first message's id is taken or if another node has finished the entry.
    pub fn commit(&self, db: &mut Db) -> StoreResult<bool> {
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
        for entry in &self.entries {
            store::sandbox::add_entry(db, entry)?;
        }
        Ok(true)
    }

    pub fn join(mut self, other: Self) -> Self {
        self.messages.extend(other.messages);
        self.entries.extend(other.entries);
        Self { finished: self.finished.or(other.finished), ..self }
    }
}

impl super::Sandbox {
    pub(super) fn commit(&self, change: QueueChange) -> StoreResult<bool> {
        let entries = change.entries.clone();
        let (is_committed, unused) = self.service.store.write_now(move |db| {
            let is_committed = change.commit(db)?;
            Ok((is_committed, change.finished.clone().map(|entry| unused_files(db, entry)).transpose()?))
        })?;
        self.wake_readers(&entries);
        if let Some(unused) = unused {
            self.files.remove_unused(&unused);
        }
        Ok(is_committed)
    }
}

pub fn new_secret() -> String {
    uuid::Uuid::new_v4().simple().to_string()
}

/// A ReplyTo is opaque to participants, and differs for each request and recipient.
pub fn reply_to(message_id: &str, recipient: &str) -> String {
    BASE64_STANDARD.encode(format!("{message_id}|{recipient}"))
}

/// The files that are no longer needed once this entry is finished.
pub fn unused_files(db: &mut Db, entry: Entry) -> StoreResult<UnusedFiles> {
    let uploads = Message::load(db, &entry.message_id)?.map(|message| message.uploads).unwrap_or_default();
    let is_last = !uploads.is_empty()
        && store::sandbox::entries_of(db, &entry.message_id)?.iter().all(|entry| entry.taken_until.is_none());
    Ok(UnusedFiles { entry, uploads, is_last })
}
