//! An exchange's state follows from its letters, whatever the order in which things happened to them.

use crate::store::{ExchangeRow, ExchangeState as State, Letter, LetterState, Role, Sort};

/// The state, and the problem of the letter that decides it.
pub fn derive(exchange: &ExchangeRow, letters: &[Letter]) -> (State, Option<String>) {
    let last = |is_it: &dyn Fn(&Letter) -> bool| letters.iter().rfind(|letter| is_it(letter));
    let of = |state: State, letter: &Letter| (state, letter.problem.clone());
    if let Some(letter) =
        last(&|letter| matches!(letter.state, LetterState::Pending | LetterState::Untrusted))
    {
        return of(if letter.problem.is_some() { State::Stuck } else { State::Receiving }, letter);
    }
    if let Some(letter) = letters.iter().find(|letter| letter.state == LetterState::Queued) {
        return of(if letter.problem.is_some() { State::Retrying } else { State::Queued }, letter);
    }
    match last(&|letter| letter.is_answer() && letter.state != LetterState::Cancelled) {
        Some(answer) if matches!(answer.state, LetterState::Sent | LetterState::Received) => {
            return (if answer.sort == Sort::Response { State::Answered } else { State::Rejected }, None);
        }
        Some(answer) if !exchange.is_cancelled => return of(State::Failed, answer),
        _ => {}
    }
    let Some(first) = letters.first() else { return (State::Queued, None) };
    let has_status = last(&|letter| letter.sort == Sort::Status).is_some();
    let state = match (first.state, first.sort) {
        (LetterState::Superseded, _) => State::Superseded,
        _ if exchange.is_cancelled => return (State::Cancelled, None),
        (LetterState::Refused, _) => State::Rejected,
        (LetterState::Failed, _) => State::Failed,
        (LetterState::Held, _) => State::Stuck,
        (_, Sort::Request) if exchange.role == Role::Responder => State::Waiting,
        _ if has_status => State::InProgress,
        (LetterState::Sent, _) => State::Sent,
        _ => State::Received,
    };
    of(state, first)
}
