//! Steps that several cases share.

use super::Caller;
use crate::soapui::model::{Check, Request, Step, from_response};

pub fn queued(name: &'static str, request: Request) -> Step {
    Step::answered(name, request, [Check::value("//*:MessageMetadata/*:Status", "requestIsQueued")])
}

/// Acknowledges what the step GetResponse got.
pub fn ack_response(tester: &Caller<'_>) -> Step {
    Step::answered("Ack the response", tester.ack(&response_id()), [])
}

pub fn response_id() -> String {
    from_response("GetResponse", "//*:SenderProvidedResponseData/*:MessageID")
}

/// A step that is named after the fault that it gets.
pub fn refused(fault: &'static str, request: Request) -> Step {
    Step::refused(fault, request, 500, [Check::holds(&format!("//detail/*:{fault}"))])
}
