//! The journal and the records show what an exchange's sender was really told, so they follow the exchange.

use super::details::Details;
use crate::exchange::{DocumentResult, answer, register, with_codes_of};
use crate::store::{
    self, Db, ExchangeRow, ExchangeState, Flag, HubMessage, HubMessageState, Message, MessageState, Role,
    StoreError, StoreResult,
};
use smev_protocol::Body;

/// To be called whenever an exchange's state changes.
pub fn show_in_journal(db: &mut Db, exchange: &ExchangeRow, hub_messages: &[HubMessage]) -> StoreResult<()> {
    let Some(id) = exchange.journal_id else { return Ok(()) };
    if exchange.role == Role::Requester {
        return store::messages::set_state(db, id, exchange.state.into());
    }
    // A repeat's message is the first request's.
    if exchange.is_direct() || exchange.has(Flag::Repeated) {
        return Ok(());
    }
    let message = store::messages::find(db, id)?.ok_or(StoreError::Missing)?;
    let state = match exchange.state {
        ExchangeState::Answered | ExchangeState::Received if exchange.has(Flag::Test) => MessageState::Test,
        ExchangeState::Answered | ExchangeState::Received => MessageState::Accepted,
        ExchangeState::Rejected if exchange.has(Flag::Conflict) && message.claim.is_none() => {
            MessageState::Conflict
        }
        other => other.into(),
    };
    store::messages::set_state(db, id, state)?;
    show_answers(db, &message, hub_messages)?;
    if exchange.state == ExchangeState::Rejected || message.state == MessageState::Rejected {
        let records = store::records::of_message(db, id)?;
        // A rejected request's ids are free, so that its sender can send it again, mended.
        if exchange.state == ExchangeState::Rejected {
            store::messages::release_claim(db, id)?;
            for record in &records {
                store::records::set_document_id(db, record.id, None)?;
            }
        }
        register::refresh(db, &message.kind, records.iter().filter_map(|record| record.subject.as_deref()))?;
    }
    Ok(())
}

/// What the answers that the hub has taken say: a response's XML, or a rejection's reasons.
pub fn answers_sent(db: &mut Db, messages: &[HubMessage]) -> StoreResult<Vec<String>> {
    let mut answers = Vec::new();
    for message in messages.iter().filter(|message| has_left(message)) {
        answers.push(match Details::load(db, message.id)?.block.body {
            Body::Content(content) => content.xml,
            Body::Rejections(all) => {
                all.iter().map(|each| format!("{}: {}\n", each.code, each.description)).collect()
            }
            _ => continue,
        });
    }
    Ok(answers)
}

fn show_answers(db: &mut Db, message: &Message, hub_messages: &[HubMessage]) -> StoreResult<()> {
    // Once the service's own answer is erased, the stored codes are all that is known of it.
    if hub_messages.iter().any(|each| has_left(each) && each.is_erased && each.client_id.is_none()) {
        return Ok(());
    }
    let answers = answers_sent(db, hub_messages)?;
    if !message.is_erased {
        store::bodies::set_response(db, message.id, answers.first().map_or(&[], String::as_bytes))?;
    }
    let shown = DocumentResult::load(db, message.id)?;
    let said = with_codes_of(shown.clone(), &answers);
    if said != shown {
        answer::save_codes(db, message.id, &said)?;
    }
    Ok(())
}

fn has_left(message: &HubMessage) -> bool {
    message.is_answer() && message.state == HubMessageState::Sent
}
