//! Restoring the store from a copy, without undoing what has been promised since the copy was made.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::PathBuf;

use anyhow::{Context, ensure};
use serde_json::{Value, json};

use crate::access::Caller;
use crate::config::{Config, is_postgres_url};
use crate::exchange::participant::{Outbox, hold_outgoing, may_have_left};
use crate::exchange::records::timestamp;
use crate::store::restore::{OldStore, Restore};
use crate::store::spent_ids::{self, Network, SpentId};
use crate::store::{self, Db, Direction, MessageState, StoreResult};

pub const GAP_FILE: &str = "gap.jsonl";
const BATCH: i64 = 1000;

/// What a restore has done, and what it has found of the gap between the copy and the old store.
#[derive(Default)]
pub struct Restored {
    /// Has [`GAP_FILE`], and on SQLite the old store.
    pub folder: PathBuf,
    /// When the copy's newest message came.
    pub copy_ends_at: Option<i64>,
    /// What could not be read of the old store.
    pub unread: Vec<String>,
    /// The names of the credentials that are in force now.
    pub credentials: Vec<String>,
    pub revoked: Vec<String>,
    pub outbox: Outbox,
    /// Requests that came in the gap, and were not refused.
    pub received: usize,
    /// Messages of the gap that may have left.
    pub sent: usize,
    /// Messages of the gap that had not left.
    pub unsent: usize,
}

/// Compares the two stores from their newest rows back, and writes down what only the old one has.
struct Gap<'g> {
    copy: &'g mut Db,
    file: BufWriter<File>,
    restored: Restored,
}

/// `copy` is a file, or on PostgreSQL the URL of a database that holds a dump.
pub fn restore(config: &Config, copy: &str) -> anyhow::Result<Restored> {
    let mut restore = if config.database.url.is_empty() {
        ensure!(!is_postgres_url(copy), "the store is in SQLite: give a file that `smev db backup` has made");
        Restore::of_file(&config.data, copy.as_ref())?
    } else {
        ensure!(
            is_postgres_url(copy),
            "the store is in PostgreSQL: load the dump into a new database, and give that one's URL"
        );
        Restore::of_database(&config.database.url, copy)?
    };
    let folder = config.data.join(format!("smev.before-{}", chrono::Utc::now().format("%Y%m%d-%H%M%S%.3f")));
    let file = crate::private::folder_if_missing(&folder)
        .and_then(|()| crate::private::file(&folder.join(GAP_FILE)));
    let file = BufWriter::new(file.with_context(|| format!("cannot write to {}", folder.display()))?);
    let restored = restore.change(|old, copy| {
        let restored = Restored { copy_ends_at: store::messages::newest_time(copy)?, ..Restored::default() };
        let mut gap = Gap { copy, file, restored };
        gap.carry_credentials(old)?;
        gap.carry_client_ids(old)?;
        gap.list_received(old)?;
        gap.file.flush()?;
        let outbox = hold_outgoing(old, gap.copy)?;
        Caller::internal("restore", &config.access).record(gap.copy, "restore", "/api/v1")?;
        Ok(Restored { outbox, unread: old.unread.clone(), ..gap.restored })
    })?;
    restore.finish(&folder)?;
    Ok(Restored { folder, ..restored })
}

impl Gap<'_> {
    /// The old store's credentials are the true ones. Everybody signs in to the console again.
    fn carry_credentials(&mut self, old: &mut OldStore<'_>) -> StoreResult<()> {
        store::credentials::remove_all_sessions(self.copy)?;
        if let Some(current) = old.read("credentials", store::credentials::all) {
            for earlier in store::credentials::all(self.copy)? {
                store::credentials::remove(self.copy, &earlier.name)?;
                if current.iter().all(|each| each.hash != earlier.hash) {
                    self.restored.revoked.push(earlier.name);
                }
            }
            for credential in &current {
                store::credentials::add(self.copy, credential)?;
            }
        }
        self.restored.credentials =
            store::credentials::all(self.copy)?.into_iter().map(|each| each.name).collect();
        Ok(())
    }

    fn carry_client_ids(&mut self, old: &mut OldStore<'_>) -> StoreResult<()> {
        for spent in old.read("outgoing messages", spent_ids::all).into_iter().flatten() {
            spent_ids::add(self.copy, &spent)?;
        }
        walk_back(
            old,
            "outgoing messages",
            store::hub_messages::outgoing_before,
            |each| each.id,
            |message| {
                // Its MessageID may have changed since the copy was made.
                let own = store::hub_messages::find(self.copy, message.id)?;
                let is_lost = own.is_none_or(|own| own.created_at != message.created_at);
                if is_lost && let Some(client_id) = &message.client_id {
                    let ids = [&message.system, client_id, &message.message_id];
                    self.note_outgoing(Network::Hub, ids, may_have_left(message), message.created_at)?;
                }
                Ok(is_lost)
            },
        )?;
        walk_back(
            old,
            "roaming messages",
            store::roaming::messages::outgoing_before,
            |each| each.id,
            |message| {
                let is_lost = store::roaming::messages::find_sent(self.copy, &message.name)?.is_none();
                if is_lost && let Some(client_id) = &message.client_id {
                    let ids = [&message.own, client_id, &message.name];
                    self.note_outgoing(
                        Network::Roaming,
                        ids,
                        message.package_id.is_some(),
                        message.created_at,
                    )?;
                }
                Ok(is_lost)
            },
        )
    }

    /// A client_id whose message never left stays free, so that the application can submit the message again.
    fn note_outgoing(
        &mut self,
        network: Network,
        [sender, client_id, message_id]: [&String; 3],
        may_have_left: bool,
        at: i64,
    ) -> StoreResult<()> {
        if may_have_left {
            spent_ids::add(self.copy, &SpentId::new(network, sender, client_id, message_id))?;
            self.restored.sent += 1;
        } else {
            self.restored.unsent += 1;
        }
        self.write(json!({
            "event": if may_have_left { "sent" } else { "unsent" },
            "at": timestamp(at),
            "network": network,
            "sender": sender,
            "client_id": client_id,
            "message_id": message_id,
        }))
    }

    fn list_received(&mut self, old: &mut OldStore<'_>) -> StoreResult<()> {
        walk_back(
            old,
            "received requests",
            store::messages::before,
            |each| each.id,
            |message| {
                let own = store::messages::find(self.copy, message.id)?;
                let is_lost = own.is_none_or(|own| own.received_at != message.received_at);
                let was_refused = matches!(message.state, MessageState::Refused | MessageState::Conflict);
                if is_lost && message.direction == Direction::In && !was_refused {
                    self.restored.received += 1;
                    self.write(json!({
                        "event": "received",
                        "at": timestamp(message.received_at),
                        "system": message.system,
                        "kind": message.kind,
                        "channel": message.channel,
                        "request_id": message.request_id,
                        "state": message.state,
                    }))?;
                }
                Ok(is_lost)
            },
        )
    }

    fn write(&mut self, line: Value) -> StoreResult<()> {
        Ok(writeln!(self.file, "{line}")?)
    }
}

/// Visits a table's rows, newest first. `is_lost` says whether the copy lacks one. The walk ends at a batch that the copy
/// has whole, or that cannot be read.
fn walk_back<R>(
    old: &mut OldStore<'_>,
    what: &str,
    before: fn(&mut Db, i64, i64) -> StoreResult<Vec<R>>,
    id: fn(&R) -> i64,
    mut is_lost: impl FnMut(&R) -> StoreResult<bool>,
) -> StoreResult<()> {
    let mut last = i64::MAX;
    while let Some(rows) = old.read(what, |db| before(db, last, BATCH)) {
        let mut has_lost = false;
        for row in &rows {
            has_lost |= is_lost(row)?;
            last = id(row);
        }
        if !has_lost {
            break;
        }
    }
    Ok(())
}
