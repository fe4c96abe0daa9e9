//! The answer that the service gives to a request from the hub by itself, where it may and can.

use crate::exchange::reply::{State, Verdict};
use crate::exchange::{Assurance, DocumentResult, Kind, Outcome};
use smev_formats::schema::Finding;
use smev_formats::text::{Text, clip, text};
use smev_protocol::soap::{Code, Fault};
use smev_protocol::{Body, Content, Rejection};

pub enum Automatic {
    Answer(Body),
    /// Why the request must wait for a person or the application.
    MustWait(Text),
}

pub fn answer(kind: &Kind, request_id: &str, verdict: &Verdict, hub: Assurance) -> Automatic {
    if verdict.state == State::Conflict
        && let Some(fault) = &verdict.fault
    {
        let description = clip(&fault.first_error().ru, 3000);
        let rejection = Rejection { code: "FAILURE".to_owned(), description };
        return Automatic::Answer(Body::Rejections(vec![rejection]));
    }
    if let Some(result) = verdict.results.iter().find(|result| code(result, kind, hub).is_none()) {
        let id = clip(&result.document_id, 100);
        let setting = if result.outcome == Outcome::Conflict { "codes.conflict" } else { "codes.invalid" };
        return Automatic::MustWait(text!(
            "Документ {id} не принят, а код для такого ответа не задан ({setting}). Ответить должен человек или приложение.",
            "The document {id} was not taken, and the code that says so is not set ({setting}). A person or the application must answer."
        ));
    }
    let xml = draft_response(kind, request_id, &verdict.results, hub);
    let findings = kind.check(&xml);
    if xml.is_empty() || findings.iter().any(Finding::is_error) {
        let reason = text!(
            "Ответ, который дал бы сам сервис, не соответствует схеме. Ответить должен человек или приложение.",
            "The answer that the service would give breaks the kind's schema. A person or the application must answer."
        );
        return Automatic::MustWait(reason.then(Fault::new(Code::Sender, findings).first_error()));
    }
    Automatic::Answer(Body::Content(Content { xml, ..Content::default() }))
}

/// The response for these results, with an empty КодОбр where none may be given. Empty if the kind has no such response.
pub fn draft_response(kind: &Kind, request_id: &str, results: &[DocumentResult], hub: Assurance) -> String {
    let codes = results.iter().map(|each| (&*each.document_id, code(each, kind, hub).unwrap_or("")));
    kind.response(request_id, codes).map(|response| response.to_markup()).unwrap_or_default()
}

/// No code that this project made up goes to a real hub: in sister formats 02 can mean "format not met".
fn code<'a>(result: &'a DocumentResult, kind: &'a Kind, hub: Assurance) -> Option<&'a str> {
    let codes = &kind.codes;
    let is_never_refused = kind.behaviour.is_some_and(|behaviour| behaviour.is_never_refused);
    let usual = result.outcome.code(codes);
    // A repeat gets what the application answered to the first request.
    if !result.code.is_empty() && result.code != usual {
        return Some(&result.code);
    }
    result.outcome.given_code(codes).or(match result.outcome {
        Outcome::Invalid if is_never_refused => Some(&codes.accepted),
        _ if hub == Assurance::Sandbox => Some(usual),
        Outcome::Accepted | Outcome::Duplicate => Some(&codes.accepted),
        Outcome::Invalid | Outcome::Conflict => None,
    })
}
