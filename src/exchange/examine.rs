//! All that can be decided about a message without the database.

use super::file::{self, Replies};
use super::kinds::Context;
use super::request::{Content, Document, Places, Request};
use super::{Arrival, Channel, DocumentResult, Kind, Outcome, Refusal, Service, allow_kind, mentions};
use crate::store::{Packed, StoreResult};
use smev_formats::documents::json::ContentBuilder;
use smev_formats::documents::{Format, Input, encoding_warnings};
use smev_formats::schema::{Finding, Layer, Validator, codes};
use smev_formats::text::{Text, clip, text};
use smev_formats::xml::{self, Element, Position, Verbatim, XmlError};
use smev_protocol::soap::{self, Code, Fault};
use smev_protocol::standalone;

const REFUSED_BYTES: usize = 256 << 10;

pub struct Examined {
    pub arrival: Arrival,
    pub request_id: Option<String>,
    pub request: Result<Request, Fault>,
    /// The body as the journal keeps it: whole, or only its start if it is refused already.
    pub body: Packed,
    /// A valid direct request as the application gets it: XML in UTF-8, with no envelope.
    pub xml: Packed,
    /// `limits.refused_bytes`.
    pub room_for_refusals: u64,
    /// Each ИНН in the body, unless the search keys of its records will cover them.
    pub mentions: Option<Vec<String>>,
    /// For a file.
    pub replies: Replies,
}

impl Examined {
    /// The КодОбр in the reply to the call itself, if that reply has any.
    pub fn code_in_reply(&self, outcome: Outcome) -> Option<&str> {
        let kind = self.arrival.kind.as_ref()?;
        let has_codes = match self.arrival.channel {
            Channel::Soap(_) => kind.answers(),
            Channel::File | Channel::Json => true,
            Channel::Hub => false,
        };
        has_codes.then(|| outcome.code(&kind.codes))
    }

    pub fn result(&self, document: &Document, outcome: Outcome, record_id: Option<i64>) -> DocumentResult {
        let code = self.code_in_reply(outcome).unwrap_or_default().to_owned();
        DocumentResult { document_id: document.id.clone(), code, outcome, record_id }
    }
}

pub fn examine(service: &Service, mut arrival: Arrival) -> StoreResult<Box<Examined>> {
    let mut request_id = None;
    let mut replies = Replies::default();
    let context =
        Context { config: &service.config, received_at: arrival.received_at, channel: arrival.channel };
    let mut xml = String::new();
    let mut verdict = match (arrival.cut_short.clone(), arrival.kind.clone()) {
        (Some((_, finding)), _) => Err(Fault::of(Code::Sender, finding)),
        (None, Some(kind)) => match arrival.channel {
            Channel::Json => read_json(&kind, &arrival.body, &mut request_id, &mut xml),
            _ => read_envelope(service, &kind, &mut arrival, &mut request_id),
        }
        .and_then(|content| content.into_request(kind, &mut request_id, &context)),
        (None, None) => file::examine(service, &mut arrival, &mut request_id, &mut replies, &context),
    };
    // A file's kind is known only now.
    if let Some(Err(Refusal::Forbidden(reason))) =
        arrival.kind.as_ref().map(|kind| allow_kind(&arrival.caller, kind.id()))
    {
        let finding = Finding::new(Layer::Xml, "", Position::START, reason);
        verdict = Err(Fault::of(Code::Sender, finding.clone()));
        arrival.cut_short = Some((403, finding));
        replies = Replies::default();
    }
    if verdict.is_ok() {
        match bare_xml(&arrival, xml) {
            Ok(bare) => xml = bare,
            Err(error) => {
                xml = String::new();
                verdict = Err(Fault::of(Code::Sender, error.into()));
            }
        }
    }
    // A refused request's id may be of any length.
    let request_id = request_id.map(|id| if verdict.is_ok() { id } else { id.chars().take(300).collect() });
    let has_keys = |request: &Request| {
        request.kind.behaviour.is_some() && !request.findings.iter().any(Finding::is_error)
    };
    let mentions =
        if verdict.as_ref().is_ok_and(has_keys) { None } else { Some(mentions::inns(&arrival.body)) };
    let is_refused = verdict.is_err() && arrival.channel != Channel::Hub;
    let body = Packed::new(if is_refused { start_of(&arrival.body) } else { &arrival.body })?;
    let xml = Packed::new(xml.as_bytes())?;
    let room_for_refusals = service.config.limits.refused_bytes;
    Ok(Box::new(Examined {
        arrival,
        request_id,
        request: verdict,
        body,
        xml,
        room_for_refusals,
        mentions,
        replies,
    }))
}

/// As much as is kept of a refused body. It does not end inside a character of UTF-8.
pub fn start_of(body: &[u8]) -> &[u8] {
    let is_boundary = |end: &usize| body.get(*end).is_none_or(|byte| byte & 0xC0 != 0x80);
    let end = (REFUSED_BYTES - 3..=REFUSED_BYTES).rev().find(is_boundary).unwrap_or(REFUSED_BYTES);
    body.get(..end).unwrap_or(body)
}

/// `written` is the XML that was made from a request in JSON.
fn bare_xml(arrival: &Arrival, written: String) -> Result<String, XmlError> {
    let without_declaration = |text: String| match text.trim_start().strip_prefix("<?xml") {
        Some(rest) => rest.split_once("?>").map_or(rest, |(_, rest)| rest).trim().to_owned(),
        None => text,
    };
    Ok(match arrival.channel {
        Channel::Soap(_) => {
            let envelope = Verbatim::parse_in(&arrival.body, soap::charset(&arrival.content_type))?;
            envelope.all("Body").flat_map(Verbatim::children).take(1).map(standalone).collect()
        }
        Channel::Json => without_declaration(written),
        Channel::File => without_declaration(xml::to_utf8(&arrival.body)?),
        Channel::Hub => String::new(),
    })
}

/// The ids that are left out follow from the content, so that the same request again is a repeat.
fn read_json(
    kind: &Kind,
    body: &[u8],
    request_id: &mut Option<String>,
    xml: &mut String,
) -> Result<Content, Fault> {
    let data = Input::decode(body).map_err(|finding| Fault::of(Code::Sender, *finding))?;
    let (text, findings) = kind.write(&data, "").map_err(|findings| Fault::new(Code::Sender, findings))?;
    let mut visitor = (ContentBuilder::new(&kind.format.schema), Places::default());
    let opened = soap::open_bare(text.as_bytes(), None, &mut visitor);
    if let Some(fault) = opened.fault {
        return Err(fault);
    }
    if opened.payload.is_none_or(|payload| payload.local != kind.format.header.root) {
        return Err(Fault::saying(Code::Sender, text!("Это не запрос.", "This is not a request.")));
    }
    *request_id = visitor.1.request_id.take();
    *xml = text;
    Content::new(&kind.format, visitor, findings)
}

fn read_envelope(
    service: &Service,
    kind: &Kind,
    arrival: &mut Arrival,
    request_id: &mut Option<String>,
) -> Result<Content, Fault> {
    let format = &kind.format;
    let mut visitor =
        (Validator::new(&format.schema, None), (ContentBuilder::new(&format.schema), Places::default()));
    let is_bare = arrival.channel == Channel::Hub;
    let open = if is_bare { soap::open_bare } else { soap::open };
    let opened = open(&arrival.body, soap::charset(&arrival.content_type), &mut visitor);
    let (validator, (builder, mut places)) = visitor;
    arrival.channel = opened.version.map_or(arrival.channel, Channel::Soap);
    *request_id = places.request_id.take();
    // Through the hub, a registry comes under a root of its own.
    if let Some(payload) = &opened.payload
        && (!is_bare || format.header.response.as_ref() == Some(&payload.local))
        && let Some(finding) = misdirected(service, format, payload)
    {
        return Err(Fault::of(Code::Sender, finding));
    }
    let stopped_in = validator.path();
    let mut findings = validator.finish();
    // A request may be in any encoding that it declares, so only a wrong label is worth a word.
    let saved = xml::EncodingInfo { bom: false, ..opened.saved };
    for finding in encoding_warnings(&saved, None) {
        findings.push_always(finding);
    }
    let findings = findings.into_sorted();
    match (opened.fault, builder.finish()) {
        (None, Some(json)) => Ok(Content { format: format.clone(), json, findings, places }),
        (fault, _) => {
            let mut fault = fault.unwrap_or_else(|| Fault::new(Code::Sender, Vec::new()));
            for finding in fault.findings.iter_mut().filter(|finding| finding.path.is_empty()) {
                finding.path.clone_from(&stopped_in);
            }
            fault.findings.extend(findings);
            Err(fault)
        }
    }
}

/// A Body that holds another kind's request, or an element of this kind that is not its request.
fn misdirected(service: &Service, format: &Format, payload: &Element) -> Option<Finding> {
    let is_request = |format: &Format| format.schema[format.root].name.is(&payload.namespace, &payload.local);
    if is_request(format) {
        return None;
    }
    let found = clip(&payload.local, 100);
    let wanted = &format.header.root;
    let owner = service.kinds.iter().find(|kind| is_request(&kind.format)).map(|kind| kind.id());
    if owner.is_none() && format.schema.root(&payload.namespace, &payload.local).is_none() {
        return None;
    }
    let advice = owner.map(|id| text!("Отправьте его на /soap/{id}.", "Send it to /soap/{id}."));
    let message = text!(
        "По этому адресу принимается {wanted}, а не {found}.",
        "This address takes {wanted}, not {found}."
    );
    let finding = Finding::new(Layer::Schema, codes::BAD_ELEMENT, payload.at, message.then(advice));
    Some(finding.field(format!("/{found}"), &Text::default()))
}
