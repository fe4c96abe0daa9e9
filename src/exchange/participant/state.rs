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
    if let Some(message) = messages.iter().find(|message| message.waits_to_leave()) {
        if message.state == HubMessageState::Held {
            return of(State::Stuck, message);
        }
        return of(if message.problem.is_some() { State::Retrying } else { State::Queued }, message);
    }
    match last(&|message| message.is_answer() && message.state != HubMessageState::Cancelled) {
        Some(answer) if matches!(answer.state, HubMessageState::Sent | HubMessageState::Received) => {
            let is_response = answer.message_type == MessageType::Response;
            return (if is_response { State::Answered } else { State::Rejected }, None);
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

#[cfg(test)]
mod tests {
    use smev_protocol::{Body, MessageHeader, SenderProvidedData};

    use super::super::details::Details;
    use super::*;

    const STATES: [HubMessageState; 10] = {
        use HubMessageState::*;
        [Queued, Sent, Failed, Refused, Cancelled, Pending, Received, Held, Untrusted, Superseded]
    };
    const TYPES: [MessageType; 6] = {
        use MessageType::*;
        [Request, Response, Rejection, Status, HubStatus, Cancel]
    };

    fn message(exchange: &ExchangeRow, message_type: MessageType, state: HubMessageState) -> HubMessage {
        let header = MessageHeader::Response { to: String::new() };
        let details = Details::new(SenderProvidedData {
            message_id: String::new(),
            header,
            body: Body::Rejections(Vec::new()),
        });
        HubMessage { message_type, ..details.new_message(exchange, state, 0) }
    }

    #[test]
    fn an_exchange_is_open_exactly_while_one_of_its_messages_is() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let exchange =
                ExchangeRow { is_cancelled: random.bool(), ..ExchangeRow::new("", Role::Responder) };
            let messages: Vec<_> = (0..random.usize(1..5))
                .map(|_| message(&exchange, TYPES[random.usize(..6)], STATES[random.usize(..10)]))
                .collect();
            let is_open = matches!(derive(&exchange, &messages).0, State::Queued | State::Receiving);
            assert_eq!(is_open, messages.iter().any(|message| message.state.is_unfinished()));
        }
    }

    #[test]
    fn an_answer_decides_whatever_came_before_or_after_it() {
        let mut random = fastrand::Rng::with_seed(2);
        for _ in 0..500 {
            let exchange =
                ExchangeRow { is_cancelled: random.bool(), ..ExchangeRow::new("", Role::Requester) };
            let (answer, expected) =
                [(MessageType::Response, State::Answered), (MessageType::Rejection, State::Rejected)]
                    [random.usize(..2)];
            let mut messages = vec![message(&exchange, MessageType::Request, STATES[random.usize(1..5)])];
            for message_type in [answer, MessageType::Status, MessageType::HubStatus] {
                messages.push(message(&exchange, message_type, HubMessageState::Received));
            }
            random.shuffle(&mut messages[1..]);
            assert_eq!(derive(&exchange, &messages), (expected, None));
        }
    }
}
