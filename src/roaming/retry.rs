//! An operator's command to send again what has failed, once its cause is mended. These block.

use std::sync::Arc;

use super::Roaming;
use super::progress::{Progress, save};
use super::repeat::check_repeat;
use super::view::{self, Listed, PackageView};
use crate::access::Caller;
use crate::exchange::Refusal;
use crate::store::roaming::{MessageRow, MessageState, PackageRow, PackageState};
use crate::store::{self, now};
use smev_formats::text::text;

impl Roaming {
    /// It goes in a new package, under the same id.
    pub fn retry_message(self: &Arc<Self>, caller: &Caller, id: i64) -> Result<(), Refusal> {
        let caller = caller.clone();
        self.change(move |_, db| {
            db.savepoint(|db| {
                let Some(message) = view::message_within(db, &caller, id)? else {
                    return Ok(Err(Refusal::NotFound));
                };
                if !matches!(message.state, MessageState::Failed | MessageState::Sent) {
                    let reason = text!(
                        "Повторить можно сообщение, которое не дошло или ждёт квитанции.",
                        "Only a message that has failed, or awaits its receipt, can be retried."
                    );
                    return Ok(Err(Refusal::Conflict(reason)));
                }
                save(
                    db,
                    &MessageRow {
                        state: MessageState::Queued,
                        problem: None,
                        attempts: 0,
                        due_at: Some(now()),
                        ..message
                    },
                )?;
                // Its document may have been sent again meanwhile.
                for document in store::roaming::documents::in_message(db, id)? {
                    if let Err(reason) = check_repeat(db, &document)? {
                        return Ok(Err(Refusal::Conflict(reason)));
                    }
                }
                // Another step may have been taken in its place.
                for step in store::roaming::documents::steps_in(db, id)? {
                    if let Some(document) = store::roaming::documents::find(db, step.document_id)?
                        && let Some(reason) = Progress::of(db, &document)?.illegal
                    {
                        return Ok(Err(Refusal::Conflict(reason)));
                    }
                }
                caller.record(db, "retry", format_args!("/api/v1/roaming/messages/{id}")).map(Ok)
            })
        })?
    }

    /// One that waits goes at once. Of those that failed, only receipts do: a message is retried by its sender.
    pub fn retry_package(self: &Arc<Self>, caller: &Caller, id: i64) -> Result<(), Refusal> {
        let caller = caller.clone();
        self.change(move |_, db| {
            let Some(package) =
                store::roaming::packages::lock(db, id)?.filter(|_| PackageView::is_open_to(&caller))
            else {
                return Ok(Err(Refusal::NotFound));
            };
            let state = match package.state {
                PackageState::Failed if package.is_receipts && package.content_id.is_some() => {
                    PackageState::Queued
                }
                state @ (PackageState::Queued | PackageState::Received) => state,
                _ => {
                    return Ok(Err(Refusal::Conflict(text!(
                        "Этот пакет не повторяют. Повторите его сообщения.",
                        "This package is not one to retry. Retry its messages."
                    ))));
                }
            };
            store::roaming::packages::save(db, &PackageRow { state, due_at: Some(now()), ..package })?;
            caller.record(db, "retry", format_args!("/api/v1/roaming/packages/{id}")).map(Ok)
        })?
    }
}
