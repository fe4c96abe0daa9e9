//! A user's decision on a signature that waits: whether its signer may sign for the participant.

use std::sync::Arc;

use super::view::document_within;
use super::{Roaming, progress};
use crate::access::Caller;
use crate::exchange::Refusal;
use crate::store::roaming::{SignatureState, documents};
use smev_formats::text::text;

#[derive(Clone, Copy)]
pub enum Decision {
    Accept,
    Reject,
}

impl Roaming {
    /// A decision is final, and making the same one again has no second effect. This call blocks.
    pub fn decide(
        self: &Arc<Self>,
        caller: &Caller,
        document_id: i64,
        signature_id: i64,
        decision: Decision,
    ) -> Result<(), Refusal> {
        let (state, action) = match decision {
            Decision::Accept => (SignatureState::Accepted, "accept"),
            Decision::Reject => (SignatureState::Rejected, "reject"),
        };
        self.change_for(caller, move |db, caller| {
            document_within(db, caller, document_id)?.ok_or(Refusal::NotFound)?;
            let signatures = documents::signatures_on(db, document_id)?;
            let signature =
                signatures.iter().find(|each| each.id == signature_id).ok_or(Refusal::NotFound)?;
            if signature.state == state {
                return Ok(());
            }
            if signature.state != SignatureState::Waiting {
                let word = signature.state.name();
                return Err(Refusal::Conflict(text!(
                    "Эта подпись не ждёт решения: её состояние — {word}.",
                    "This signature awaits no decision: it is {word}."
                )));
            }
            // Without access control a caller has no name.
            let who = Some(caller.grant.name.as_str()).filter(|name| !name.is_empty());
            documents::decide_signature(db, signature_id, state, who)?;
            progress::refresh(db, vec![document_id])?;
            let path = format!("/api/v1/roaming/documents/{document_id}/signatures/{signature_id}");
            Ok(caller.record(db, action, path)?)
        })
    }
}
