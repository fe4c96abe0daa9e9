//! The faults that a call can bring on itself. Three more belong to an exchange, and the rest need the script.

use super::Caller;
use super::steps::{ack_response, queued, refused};
use crate::soapui::model::{Case, Check, ID, NEW_ID, NEW_MESSAGE_ID, Step, field};
use smev_formats::text::text;
use smev_formats::xml::{Element, Writer};

/// A version 1 UUID that was made in January 2025.
const STALE_ID: &str = "5d0c2f40-d32b-11ef-8a3e-4f6b1c9e27d5";
const NO_KIND: [&str; 2] = ["urn:example:unknown", "UnknownRequest"];

pub fn immediate(tester: &Caller<'_>) -> Case {
    let request = tester.sample.request(NEW_ID);
    let content = |out: &mut Writer| _ = out.start("b:MessagePrimaryContent").element(&request).end();
    let sent = |caller: &Caller<'_>, message_id| caller.send_request_with(message_id, content);
    let expired = |out: &mut Writer| content(field(out, "t:EOL", "2025-01-15T12:00:00+03:00"));
    let lacking_attachment = |out: &mut Writer| {
        content(out);
        out.start("b:AttachmentHeaderList").start("b:AttachmentHeader");
        field(field(out, "b:contentId", "missing"), "b:MimeType", "application/pdf");
    };
    let unknown = Element::new(NO_KIND[0].into(), NO_KIND[1]);
    let calls = [
        ("InvalidContent", tester.send_request_with(NEW_MESSAGE_ID, |_| ())),
        ("InvalidMessageIdFormat", sent(tester, NEW_ID)),
        ("StaleMessageId", sent(tester, STALE_ID)),
        ("SignatureVerificationFault", sent(&tester.with_query(""), NEW_MESSAGE_ID)),
        ("SenderIsNotRegistered", sent(&tester.with_query("?as=NOBODY"), NEW_MESSAGE_ID)),
        ("RecipientIsNotFound", sent(&tester.to("NOBODY"), NEW_MESSAGE_ID)),
        ("BusinessDataTypeIsNotSupported", tester.send_request(NEW_MESSAGE_ID, NEW_ID, &unknown)),
        ("EndOfLifeReached", tester.send_request_with(NEW_MESSAGE_ID, expired)),
        ("AttachmentContentMiscoordination", tester.send_request_with(NEW_MESSAGE_ID, lacking_attachment)),
        ("UnknownMessageType", tester.get_request(Some(NO_KIND))),
    ];
    Case {
        name: format!("{} faults", tester.name()),
        description: text!("Вызовы, которые СМЭВ отклоняет сразу.", "Calls that the hub refuses at once."),
        steps: calls.into_iter().map(|(name, request)| refused(name, request)).collect(),
    }
}

pub fn deferred(tester: &Caller<'_>) -> Option<Case> {
    let content = tester.sample.with_ids(&tester.sample.breaking_schema()?, ID, ID);
    let about = "//*:AsyncProcessingStatus/*:OriginalMessageId";
    let checks = [Check::value(about, ID), Check::value("//*:StatusCategory", "requestIsRejectedBySmev")];
    let steps = vec![
        Step::id(),
        queued("SendRequest", tester.send_request(ID, ID, &content)),
        Step::answered("GetResponse", tester.get_response(ID), checks),
        ack_response(tester),
        Step::answered("GetStatus", tester.get_status(), [Check::holds(about)]),
        Step::until_ours("GetStatus", &format!("{about} = '{ID}'")),
    ];
    let description = text!(
        "Запрос, не соответствующий схеме вида сведений, принимается, а отказ приходит следом.",
        "A request against its kind's schema is queued, and the refusal follows."
    );
    Some(Case { name: format!("{} later refusal", tester.name()), description, steps })
}
