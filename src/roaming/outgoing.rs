//! Putting our participants' messages into packages.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use super::error::ProtocolError;
use super::examine::encrypt;
use super::headers::PackageHeaders;
use super::network::Network;
use super::package::{Content, DESCRIPTION, Folder};
use super::queue::{enqueue, new_package};
use super::{Roaming, columns, progress, routing};
use crate::store::roaming::{MessageRow, MessageState, PackageRow, contents, documents, messages};
use crate::store::{Db, StoreResult, now};
use smev_formats::text::text;

const MAX_MESSAGES: i64 = 1000;

impl Roaming {
    /// One step of the worker that packs messages.
    pub(super) fn pack_next(self: &Arc<Self>) -> StoreResult<Duration> {
        let mut due = self.service.store.read_now(|db| messages::due(db, MAX_MESSAGES))?;
        let soonest = due.first().and_then(|message| message.due_at);
        due.retain(|message| message.due_at <= Some(now()));
        if due.is_empty() {
            return Ok(self.service.store.sleep_until(soonest).max(Duration::from_millis(1)));
        }
        let network = self.network();
        // The key is the neighbour and the recipient's operator.
        let mut groups = BTreeMap::<(String, String), Vec<(MessageRow, Folder)>>::new();
        // The other side's limit is not known, so we send at most half of what we would take.
        let mut room = self.settings().package_bytes as i64 / 2;
        for message in due {
            match self.service.store.read_now(|db| self.prepare(db, &network, &message))? {
                Ok((neighbour, folder)) => {
                    room -= folder.files.values().map(|bytes| bytes.len() as i64 + 200).sum::<i64>();
                    if room < 0 && !groups.is_empty() {
                        break;
                    }
                    groups.entry((neighbour, message.operator.clone())).or_default().push((message, folder));
                }
                Err(error) => self.change(move |_, db| fail(db, &message, &error))?,
            }
        }
        for ((neighbour, recipient), group) in groups {
            let (packed, folders): (Vec<_>, Vec<_>) = group.into_iter().unzip();
            let names: Vec<String> = packed.iter().map(|message| message.name.clone()).collect();
            let content = Content::Messages(folders);
            let headers = PackageHeaders::between(self.operator(), &recipient);
            let package = new_package(&neighbour, &headers, &content, &names)?;
            let zip = content.zip()?;
            self.change(move |_, db| queue_package(db, &package, &zip, &packed))?;
        }
        Ok(Duration::ZERO)
    }

    /// The neighbour that a message leaves by, and its files. They are encrypted if they pass a transit operator.
    fn prepare(
        &self,
        db: &mut Db,
        network: &Network,
        message: &MessageRow,
    ) -> StoreResult<Result<(String, Folder), ProtocolError>> {
        let description = columns::description(message)?;
        let operator = &message.operator;
        let headers = PackageHeaders::between(self.operator(), operator);
        let subjects = routing::answered_subjects(&description);
        let neighbour = match routing::next_neighbour(db, network, &headers, &subjects)? {
            Ok(neighbour) => neighbour,
            Err(error) => return Ok(Err(error)),
        };
        let mut files = BTreeMap::from([(DESCRIPTION.to_owned(), description.write(&self.formats))]);
        for document in documents::in_message(db, message.id)? {
            files.insert(format!("{}.bin", document.name), contents::load(db, document.content_id)?);
        }
        for signature in documents::signatures_in(db, message.id)? {
            files.insert(format!("{}.p7s", signature.name), signature.bytes);
        }
        let mut folder = Folder { name: message.name.clone(), files };
        if neighbour != *operator {
            let certificates = network.certificates(operator);
            if certificates.is_empty() {
                return Ok(Err(ProtocolError(text!(
                    "У оператора {operator} нет действующего сертификата.",
                    "The operator {operator} has no active certificate."
                ))));
            }
            if let Err(error) = encrypt(&mut folder, description, certificates, &self.formats) {
                return Ok(Err(error));
            }
        }
        Ok(Ok((neighbour, folder)))
    }
}

/// Does nothing if another node or a receipt has changed one of the messages. The worker's next step then looks again.
fn queue_package(db: &mut Db, package: &PackageRow, zip: &[u8], packed: &[MessageRow]) -> StoreResult<()> {
    for message in packed {
        if has_changed(db, message)? {
            return Ok(());
        }
    }
    let package_id = Some(enqueue(db, package, zip)?);
    for message in packed {
        let attempts = message.attempts.saturating_add(1);
        messages::put(db, &MessageRow { package_id, attempts, due_at: None, ..message.clone() })?;
    }
    Ok(())
}

fn fail(db: &mut Db, message: &MessageRow, error: &ProtocolError) -> StoreResult<()> {
    if has_changed(db, message)? {
        return Ok(());
    }
    let problem = Some(columns::problem(&error.0));
    progress::save(db, &MessageRow { state: MessageState::Failed, problem, due_at: None, ..message.clone() })
}

fn has_changed(db: &mut Db, message: &MessageRow) -> StoreResult<bool> {
    let Some(stored) = messages::find(db, message.id)? else { return Ok(true) };
    Ok(stored.state != message.state
        || stored.due_at != message.due_at
        || stored.attempts != message.attempts)
}
