//! The messages that a restored copy was about to send. Any of them may have left since the copy was made.

use super::transaction::ExchangeTx;
use crate::store::restore::OldStore;
use crate::store::{self, Db, EventType, Flag, HubMessage, HubMessageState, StoreResult};
use smev_formats::text::text;

#[derive(Default)]
pub struct Outbox {
    /// Messages that the old store shows as sent. They are not sent again.
    pub sent: usize,
    /// Messages that wait for an operator.
    pub held: usize,
}

pub fn hold_outgoing(old: &mut OldStore<'_>, copy: &mut Db) -> StoreResult<Outbox> {
    let reason = text!(
        "База восстановлена из копии, и это сообщение, возможно, уже ушло. Повторите обмен (retry), чтобы отправить его, или отмените.",
        "The store has been restored from a copy, and this message may have left already. Retry the exchange to send it, or cancel it."
    );
    let mut outbox = Outbox::default();
    for exchange_id in store::hub_messages::exchanges_with_queued(copy)? {
        let mut tx = ExchangeTx::open(copy, exchange_id)?;
        tx.flag(Flag::Restored, true);
        for message in tx.messages.clone().iter().filter(|message| message.state == HubMessageState::Queued) {
            let find = |db: &mut Db| {
                store::hub_messages::find_by_message_id(db, &message.system, true, &message.message_id)
            };
            let later = old.read("outgoing messages", find).flatten();
            let own = tx.message(message.id)?;
            own.lease = None;
            own.lacks_receipt |= later.as_ref().is_none_or(may_have_left);
            // If the hub then says that it has the message, that is taken for a receipt.
            own.attempts = own.attempts.max(own.lacks_receipt.into());
            if later.is_some_and(|later| later.state == HubMessageState::Sent) {
                tx.set(message.id, HubMessageState::Sent, EventType::SentBefore, None)?;
                outbox.sent += 1;
            } else {
                tx.set(message.id, HubMessageState::Held, EventType::Held, Some(&reason))?;
                outbox.held += 1;
            }
        }
        tx.close()?;
    }
    Ok(outbox)
}

pub fn may_have_left(message: &HubMessage) -> bool {
    message.state == HubMessageState::Sent || message.lacks_receipt
}
