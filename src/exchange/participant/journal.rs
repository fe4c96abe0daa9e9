//! The journal and the records show what an exchange's sender was really told, so they follow the exchange.

use super::details::Details;
use crate::exchange::flags::{CONFLICT, REPEATED, TEST};
use crate::exchange::survey::change_state;
use crate::exchange::{DocumentResult, answer, register, with_codes_of};
use crate::store::{Db, ExchangeRow, ExchangeState, Letter, LetterState, Message, Role, StoreError};
use smev_protocol::Body;

/// To be called whenever an exchange's state changes.
pub fn show_in_journal(db: &mut Db, exchange: &ExchangeRow, letters: &[Letter]) -> Result<(), StoreError> {
    let Some(id) = exchange.journal_id else { return Ok(()) };
    if exchange.role == Role::Requester {
        return db.set_message_state(id, exchange.state.name());
    }
    // A repeat's message is the first request's.
    if exchange.is_direct() || exchange.has(REPEATED) {
        return Ok(());
    }
    let message = db.message(id)?.ok_or(StoreError::Missing)?;
    let state = match exchange.state {
        ExchangeState::Answered | ExchangeState::Received if exchange.has(TEST) => "test",
        ExchangeState::Answered | ExchangeState::Received => "accepted",
        ExchangeState::Rejected if exchange.has(CONFLICT) && message.claim.is_none() => "conflict",
        other => other.name(),
    };
    change_state(db, &message, state)?;
    show_answers(db, &message, letters)?;
    if exchange.state == ExchangeState::Rejected || message.state == ExchangeState::Rejected.name() {
        let records = db.records_of(id)?;
        // A rejected request's ids are free, so that its sender can send it again, mended.
        if exchange.state == ExchangeState::Rejected {
            db.release_claim(id)?;
            records.iter().try_for_each(|record| db.release_document_id(record.id))?;
        }
        register::refresh(db, &message.kind, records.iter().filter_map(|record| record.subject.as_deref()))?;
    }
    Ok(())
}

/// What the answers that the hub has taken say: a response's XML, or a rejection's reasons.
pub fn answers_sent(db: &mut Db, letters: &[Letter]) -> Result<Vec<String>, StoreError> {
    let mut answers = Vec::new();
    for letter in letters.iter().filter(|letter| has_left(letter)) {
        answers.push(match Details::load(db, letter.id)?.block.body {
            Body::Content(content) => content.xml,
            Body::Rejections(all) => {
                all.iter().map(|each| format!("{}: {}\n", each.code, each.description)).collect()
            }
            _ => continue,
        });
    }
    Ok(answers)
}

fn show_answers(db: &mut Db, message: &Message, letters: &[Letter]) -> Result<(), StoreError> {
    // Once the service's own answer is erased, the stored codes are all that is known of it.
    if letters.iter().any(|letter| has_left(letter) && letter.is_erased && letter.client_id.is_none()) {
        return Ok(());
    }
    let answers = answers_sent(db, letters)?;
    if !message.is_erased {
        db.set_response(message.id, answers.first().map_or(&[], String::as_bytes))?;
    }
    let shown = DocumentResult::load(db, message.id)?;
    let said = with_codes_of(shown.clone(), &answers);
    if said != shown {
        answer::save_codes(db, message.id, &said)?;
    }
    Ok(())
}

fn has_left(letter: &Letter) -> bool {
    letter.is_answer() && letter.state == LetterState::Sent
}
