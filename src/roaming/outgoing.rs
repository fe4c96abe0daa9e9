//! Putting our participants' messages into packages.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use super::apply::description;
use super::examine::encrypt;
use super::heading::Heading;
use super::network::Network;
use super::package::{Content, DESCRIPTION, Folder};
use super::progress::save;
use super::{Roaming, hops, new_name, stored};
use crate::store::roaming::{MessageRow, MessageState, PackageRow, PackageState};
use crate::store::{self, Db, StoreError, now};
use smev_formats::text::{Text, text};

const MAX_MESSAGES: i64 = 1000;

/// By the neighbour and the recipient's operator.
type Groups = BTreeMap<(String, String), Vec<(MessageRow, Folder)>>;

impl Roaming {
    /// One step of its worker.
    pub(super) fn pack_next(self: &Arc<Self>) -> Result<Duration, StoreError> {
        let mut due = self.service.store.read_now(|db| store::roaming::messages::due(db, MAX_MESSAGES))?;
        let soonest = due.first().and_then(|message| message.due_at);
        due.retain(|message| message.due_at <= Some(now()));
        if due.is_empty() {
            return Ok(self.rest_until(soonest));
        }
        let network = self.network();
        let mut groups = Groups::new();
        let mut failed = Vec::new();
        // Half of what we would take ourselves, since the other side's limit is not known.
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
                Err(reason) => failed.push((message, reason)),
            }
        }
        for ((neighbour, recipient), group) in groups {
            let (messages, folders): (Vec<_>, Vec<_>) = group.into_iter().unzip();
            let content = Content::Messages(folders);
            let heading = Heading::between(self.operator(), &recipient);
            let zip = content.zip()?;
            let names = messages.iter().map(|message| message.name.clone()).collect::<Vec<_>>();
            self.change(move |_, db| {
                // If another node or a receipt has been here meanwhile, the next step looks again.
                if messages
                    .iter()
                    .try_fold(true, |all, message| is_unchanged(db, message).map(|is| all && is))?
                {
                    let package_id =
                        Some(enqueue(db, (&neighbour, &heading), (&content, &names), &zip, None)?);
                    for message in &messages {
                        let attempts = message.attempts.saturating_add(1);
                        store::roaming::messages::put(
                            db,
                            &MessageRow { package_id, attempts, due_at: None, ..message.clone() },
                        )?;
                    }
                }
                Ok(())
            })?;
        }
        for (message, reason) in failed {
            let stopped = MessageRow {
                state: MessageState::Failed,
                problem: stored(&reason),
                due_at: None,
                ..message.clone()
            };
            self.change(move |_, db| if is_unchanged(db, &message)? { save(db, &stopped) } else { Ok(()) })?;
        }
        Ok(Duration::ZERO)
    }

    /// The neighbour that a message leaves by, and its files: encrypted, if that is not the recipient's operator.
    fn prepare(
        &self,
        db: &mut Db,
        network: &Network,
        message: &MessageRow,
    ) -> Result<Result<(String, Folder), Text>, StoreError> {
        let description = description(message)?;
        let operator = &message.operator;
        let mut files = BTreeMap::from([(DESCRIPTION.to_owned(), description.write(&self.formats))]);
        for document in store::roaming::documents::in_message(db, message.id)? {
            files.insert(format!("{}.bin", document.name), store::roaming::content(db, document.content_id)?);
        }
        files.extend(
            store::roaming::documents::signatures_in(db, message.id)?
                .into_iter()
                .map(|signature| (format!("{}.p7s", signature.name), signature.bytes)),
        );
        let mut folder = Folder { name: message.name.clone(), files };
        Ok(hops::next(
            db,
            network,
            &Heading::between(self.operator(), operator),
            &hops::answered_by(&description),
        )?
        .and_then(|neighbour| {
            if neighbour != *operator {
                let recipient =
                    network.operator(operator).filter(|recipient| !recipient.certificates.is_empty());
                let recipient = recipient.ok_or_else(|| {
                    text!(
                        "У оператора {operator} нет действующего сертификата.",
                        "The operator {operator} has no active certificate."
                    )
                })?;
                encrypt(&mut folder, description, &recipient.certificates, &self.formats)?;
            }
            Ok((neighbour, folder))
        }))
    }
}

/// Adds a package to the queue, and gives its id. It is signed when it is sent, with the key that the connection has.
pub(super) fn enqueue(
    db: &mut Db,
    (neighbour, heading): (&str, &Heading),
    (content, names): (&Content, &[String]),
    zip: &[u8],
    origin_id: Option<i64>,
) -> Result<i64, StoreError> {
    let content_id = Some(store::roaming::add_content(db, zip)?);
    store::roaming::packages::add(
        db,
        &PackageRow { content_id, origin_id, ..package(neighbour, heading, content, names) },
    )
}

/// One that is to leave at once.
pub(super) fn package(neighbour: &str, heading: &Heading, content: &Content, names: &[String]) -> PackageRow {
    PackageRow {
        id: 0,
        is_outgoing: true,
        name: new_name(),
        neighbour: neighbour.to_owned(),
        heading: serde_json::to_string(heading).unwrap_or_default(),
        is_receipts: matches!(content, Content::Receipts(_)),
        names: names.join(" "),
        digest: content.digest(),
        state: PackageState::Queued,
        problem: None,
        status: None,
        attempts: 0,
        stalls: 0,
        due_at: Some(now()),
        origin_id: None,
        content_id: None,
        receipt: None,
        created_at: now(),
        lease: None,
    }
}

fn is_unchanged(db: &mut Db, message: &MessageRow) -> Result<bool, StoreError> {
    let progress = |message: &MessageRow| (message.state, message.due_at, message.attempts);
    Ok(store::roaming::messages::find(db, message.id)?.as_ref().map(progress) == Some(progress(message)))
}
