//! Calling another service: the request is checked, posted, and the answer checked in turn.

use std::io::Read;
use std::sync::Arc;
use std::time::Duration;

use reqwest::blocking::Client;
use reqwest::header::{ACCEPT_LANGUAGE, CONTENT_TYPE};

use super::request::Places;
use super::{CODE, DOCUMENT_ID, REQUEST_ID};
use smev_formats::documents::{Catalogue, CheckError, Format, FormatSource, NameCheck, Report, check};
use smev_formats::schema::{Finding, Layer, Validator, codes};
use smev_formats::text::{Lang, Text, clip, text};
use smev_formats::xml::{self, Element, Position, TreeBuilder};
use smev_protocol::soap::{self, Version};

const MAX_ANSWER_BYTES: u64 = 64 << 20;

/// A request that has passed its check.
pub struct Outgoing {
    format: Arc<Format>,
    version: Version,
    envelope: String,
    request_id: Option<String>,
}

#[derive(Default)]
pub struct Answer {
    pub status: u16,
    /// The envelope in UTF-8; empty if the service only acknowledged.
    pub text: String,
    /// A fault's reason.
    pub fault: Option<String>,
    pub findings: Vec<Finding>,
    /// Each РезОбраб's ИдДок and КодОбр.
    pub results: Vec<(String, String)>,
}

#[derive(Debug, thiserror::Error)]
pub enum SendError {
    #[error("the request could not be made")]
    Transport(#[from] reqwest::Error),
    #[error("the answer could not be read")]
    Read(#[from] std::io::Error),
    #[error("{}", .0.en)]
    NotSoap(Text),
}

impl Outgoing {
    /// Takes a bare request, which is wrapped in an envelope of `version`, or an envelope, which keeps its own.
    pub fn prepare(
        catalogue: &Catalogue,
        bytes: &[u8],
        version: Version,
    ) -> Result<(Option<Self>, Report), CheckError> {
        let mut report = check(FormatSource::Catalogue(catalogue), bytes, None, NameCheck::Skip)?;
        let (Some(format), Ok(text), true) =
            (report.format.clone(), xml::to_utf8(bytes), !report.has_errors())
        else {
            return Ok((None, report));
        };
        let envelope = if report.is_wrapped {
            text
        } else {
            soap::envelope(version, &[], Lang::default(), |out| {
                out.markup(text.split_once("?>").map_or("", |(_, root)| root.trim()))
            })
        };
        let mut places = Places::default();
        let opened = soap::open(envelope.as_bytes(), None, &mut places);
        if let Some(fault) = opened.fault.filter(|fault| fault.code != soap::Code::MustUnderstand) {
            report.findings.extend(fault.findings);
        }
        if !format.header.is_kind
            || opened.payload.as_ref().is_some_and(|payload| payload.local != format.header.root)
        {
            let message = text!(
                "Это не запрос вида сведений, и по SOAP он не отправляется.",
                "This is not a kind's request, so it cannot be sent by SOAP."
            );
            report.findings.push(Finding::new(Layer::Schema, codes::BAD_ELEMENT, Position::START, message));
        }
        if report.has_errors() {
            return Ok((None, report));
        }
        let request_id = places.request_id;
        let outgoing = opened.version.map(|version| Self { format, version, envelope, request_id });
        Ok((outgoing, report))
    }

    pub fn post(&self, url: &str, timeout: Duration, lang: Lang) -> Result<Answer, SendError> {
        // A redirect would turn the POST into a GET, or carry personal data to an address that the user did not give.
        let client = Client::builder()
            .timeout(timeout)
            .redirect(reqwest::redirect::Policy::none())
            .user_agent(concat!("smev/", env!("CARGO_PKG_VERSION")));
        let action = format!("\"{}\"", soap::wsdl::action(&self.format));
        let content_type = self.version.content_type();
        let request = client.build()?.post(url).timeout(timeout).header(ACCEPT_LANGUAGE, lang.tag());
        let request = match self.version {
            Version::V11 => request.header(CONTENT_TYPE, content_type).header("SOAPAction", action),
            Version::V12 => request.header(CONTENT_TYPE, format!("{content_type}; action={action}")),
        };
        let response = request.body(self.envelope.clone()).send()?;
        let status = response.status().as_u16();
        let mut body = Vec::new();
        let content_type = response.headers().get(CONTENT_TYPE).and_then(|value| value.to_str().ok());
        let content_type = content_type.unwrap_or_default().to_owned();
        if response.take(MAX_ANSWER_BYTES + 1).read_to_end(&mut body)? as u64 > MAX_ANSWER_BYTES {
            return Err(SendError::NotSoap(text!(
                "Ответ больше {MAX_ANSWER_BYTES} байт.",
                "The answer is larger than {MAX_ANSWER_BYTES} bytes."
            )));
        }
        self.read_answer(status, &content_type, &body)
    }

    fn read_answer(&self, status: u16, content_type: &str, body: &[u8]) -> Result<Answer, SendError> {
        let mut answer = Answer { status, ..Answer::default() };
        if body.is_empty() && status == 202 {
            return Ok(answer);
        }
        let mut visitor = (Validator::new(&self.format.schema, None), TreeBuilder::default());
        let opened = soap::open(body, soap::charset(content_type), &mut visitor);
        let Some(version) = opened.version else {
            let media = clip(content_type, 60);
            let start = clip(xml::decode_plain(&body[..body.len().min(2000)]).trim(), 200);
            return Err(SendError::NotSoap(text!(
                "Ответ не является конвертом SOAP: HTTP {status}, {media}: {start}",
                "The answer is not a SOAP envelope: HTTP {status}, {media}: {start}"
            )));
        };
        answer.text = xml::to_utf8(body).unwrap_or_else(|_| xml::decode_plain(body));
        answer.findings.extend(opened.fault.into_iter().flat_map(|fault| fault.findings));
        match visitor.1.finish() {
            Some(fault) if fault.is(version.namespace(), "Fault") => {
                let reason = fault.child("faultstring").or_else(|| fault.child("Reason")?.child("Text"));
                answer.fault = Some(clip(reason.map_or("", |reason| reason.text.trim()), 2000));
            }
            Some(response) => {
                answer.findings.extend(visitor.0.finish().into_sorted());
                answer.findings.extend(self.mismatch(status, &response));
                let result = |each: &Element| {
                    Some((clip(each.attribute(DOCUMENT_ID)?, 60), clip(each.attribute(CODE)?, 10)))
                };
                answer.results = response.children.iter().filter_map(result).collect();
            }
            None => {}
        }
        Ok(answer)
    }

    /// An answer that may be valid, but is not the answer to this request.
    fn mismatch(&self, status: u16, response: &Element) -> Option<Finding> {
        let name = clip(&response.local, 100);
        let answered = response.attribute(REQUEST_ID);
        let message = match self.request_id.as_deref().zip(answered) {
            _ if self.format.header.response.as_ref() != Some(&response.local) => {
                text!("{name} — не ответ этого вида сведений.", "{name} is not this kind's response.")
            }
            _ if status != 200 => {
                text!("Ответ пришёл с кодом HTTP {status}.", "The response came with HTTP status {status}.")
            }
            Some((sent, answered)) if !smev_formats::guid::is_same(sent, answered) => text!(
                "ИдЗапрос в ответе не тот, что в запросе.",
                "The response's ИдЗапрос is not the request's."
            ),
            _ => return None,
        };
        Some(Finding::new(Layer::Rule, "", response.at, message).field(format!("/{name}"), &Text::default()))
    }
}
