//! An exchange's state follows from its messages, whatever the order in which things happened to them.

use crate::store::{ExchangeRow, ExchangeState as State, HubMessage, HubMessageState, MessageType, Role};

/// The state, and the problem of the message that decides it.
pub fn derive(exchange: &ExchangeRow, messages: &[HubMessage]) -> (State, Option<String>) {
    let last = |is_it: &dyn Fn(&HubMessage) -> bool| messages.iter().rfind(|message| is_it(message));
    let of = |state: State, message: &HubMessage| (state, message.problem.clone());
    if let Some(message) =
        last(&|message| matches!(message.state, HubMessageState::Pending | HubMessageState::Untrusted))
    {
        return of(if message.problem.is_some() { State::Stuck } else { State::Receiving }, message);
    }
    if let Some(message) = messages.iter().find(|message| message.state == HubMessageState::Queued) {
        return of(if message.problem.is_some() { State::Retrying } else { State::Queued }, message);
    }
    match last(&|message| message.is_answer() && message.state != HubMessageState::Cancelled) {
        Some(answer) if matches!(answer.state, HubMessageState::Sent | HubMessageState::Received) => {
            return (
                if answer.message_type == MessageType::Response { State::Answered } else { State::Rejected },
                None,
            );
        }
        Some(answer) if !exchange.is_cancelled => return of(State::Failed, answer),
        _ => {}
    }
    let Some(first) = messages.first() else { return (State::Queued, None) };
    let has_status = last(&|message| message.message_type == MessageType::Status).is_some();
    let state = match (first.state, first.message_type) {
        (HubMessageState::Superseded, _) => State::Superseded,
        _ if exchange.is_cancelled => return (State::Cancelled, None),
        (HubMessageState::Refused, _) => State::Rejected,
        (HubMessageState::Failed, _) => State::Failed,
        (HubMessageState::Held, _) => State::Stuck,
        (_, MessageType::Request) if exchange.role == Role::Responder => State::Waiting,
        _ if has_status => State::InProgress,
        (HubMessageState::Sent, _) => State::Sent,
        _ => State::Received,
    };
    of(state, first)
}
