//! An operator's command to send again what has failed, once its cause is mended. These calls block.

use std::sync::Arc;

use super::Roaming;
use super::progress::{self, Progress};
use super::repeat::check_repeat;
use super::view::{Listed, PackageView, message_within};
use crate::access::Caller;
use crate::exchange::{Refusal, split_store_error};
use crate::store::roaming::{MessageRow, MessageState, PackageRow, PackageState, documents, packages};
use crate::store::{Db, now};
use smev_formats::text::text;

impl Roaming {
    /// The message goes in a new package, under the same id.
    pub fn retry_message(self: &Arc<Self>, caller: &Caller, id: i64) -> Result<(), Refusal> {
        let caller = caller.clone();
        self.change(move |_, db| db.savepoint(|db| split_store_error(requeue_message(db, &caller, id))))?
    }

    /// A package that waits goes at once. A failed one goes again only if it has receipts: a message is retried by itself.
    pub fn retry_package(self: &Arc<Self>, caller: &Caller, id: i64) -> Result<(), Refusal> {
        if !PackageView::is_open_to(caller) {
            return Err(Refusal::NotFound);
        }
        self.change_for(caller, move |db, caller| {
            let mut package = packages::lock(db, id)?.ok_or(Refusal::NotFound)?;
            if package.state == PackageState::Failed && package.is_receipts && package.content_id.is_some() {
                package.state = PackageState::Queued;
            }
            if !matches!(package.state, PackageState::Queued | PackageState::Received) {
                return Err(Refusal::Conflict(text!(
                    "Этот пакет не повторяют. Повторите его сообщения.",
                    "This package is not one to retry. Retry its messages."
                )));
            }
            packages::save(db, &PackageRow { due_at: Some(now()), ..package })?;
            Ok(caller.record(db, "retry", format_args!("/api/v1/roaming/packages/{id}"))?)
        })
    }
}

fn requeue_message(db: &mut Db, caller: &Caller, id: i64) -> Result<(), Refusal> {
    let message = message_within(db, caller, id)?.ok_or(Refusal::NotFound)?;
    if !matches!(message.state, MessageState::Failed | MessageState::Sent) {
        return Err(Refusal::Conflict(text!(
            "Повторить можно сообщение, которое не дошло или ждёт квитанции.",
            "Only a message that has failed, or awaits its receipt, can be retried."
        )));
    }
    // The message's document may have been sent again meanwhile.
    for document in documents::in_message(db, id)? {
        check_repeat(db, &document)?.map_err(|error| Refusal::Conflict(error.0))?;
    }
    let state = MessageState::Queued;
    progress::save(db, &MessageRow { state, problem: None, attempts: 0, due_at: Some(now()), ..message })?;
    // Another step may have been taken in place of the message's own.
    for step in documents::steps_in(db, id)? {
        if let Some(document) = documents::find(db, step.document_id)?
            && let Some(error) = Progress::of(db, &document)?.illegal
        {
            return Err(Refusal::Conflict(error.0));
        }
    }
    Ok(caller.record(db, "retry", format_args!("/api/v1/roaming/messages/{id}"))?)
}
