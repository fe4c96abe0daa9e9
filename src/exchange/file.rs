//! A file that is posted to the service. One that carries a kind's documents is processed as that kind's request;
//! any other is checked and stored.

use std::sync::Arc;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;

use super::kinds::Context;
use super::reply::ReplyFile;
use super::request::{Content, Digest, IdPlace, Places, Request, id_of};
use super::{Arrival, Kind, Service};
use smev_formats::documents::{
    Format, FormatSource, NameCheck, ReceivedFile, Recognised, ReplyOptions, json::ContentBuilder,
};
use smev_formats::schema::{Finding, Layer, codes};
use smev_formats::text::{Text, text};
use smev_formats::xml::{self, Position};
use smev_protocol::soap::{Code, Fault};

const ID_PATH: &str = "/Файл/@ИдФайл";

/// Made beforehand, since only the transaction can tell whether the file's name is free.
#[derive(Default)]
pub struct Replies {
    pub usual: Option<ReplyFile>,
    pub if_taken: Option<ReplyFile>,
}

pub fn examine(
    service: &Service,
    arrival: &mut Arrival,
    request_id: &mut Option<String>,
    replies: &mut Replies,
    context: &Context<'_>,
) -> Result<Request, Fault> {
    let body = arrival.body.clone();
    let name = arrival.file_name.clone();
    let broken = |error: &dyn ToString| Fault::saying(Code::Receiver, Text::verbatim(error.to_string()));
    let recognised = Recognised::new(FormatSource::Catalogue(&service.catalogue), &body[..], name.as_deref())
        .map_err(|error| broken(&error))?;
    let format = recognised.format.clone();
    let is_wrapped = recognised.is_wrapped();
    *request_id = recognised.root.as_ref().and_then(|root| root.attribute("ИдФайл")).map(str::to_owned);
    let mut received = ReceivedFile::read(recognised, name.as_deref(), NameCheck::Enforce)
        .map_err(|error| broken(&error))?;
    let replier = service.config.replier(&service.catalogue);
    replier.check_addressee(&mut received).map_err(|error| broken(&error))?;
    let verdict = match &format {
        Some(format) if format.header.is_kind || is_wrapped => return Err(misplaced(format)),
        Some(format) => {
            let carries = |kind: &&Arc<Kind>| {
                kind.behaviour.and_then(|behaviour| behaviour.file_format) == Some(&format.header.id)
            };
            let kind = service.kinds.iter().find(carries).cloned();
            let kind = kind.unwrap_or_else(|| Arc::new(Kind::new(format.clone(), &service.config.codes)));
            arrival.kind = Some(kind.clone());
            match kind.behaviour {
                Some(_) => content(format, &body, received.findings.clone())
                    .and_then(|content| content.into_request(kind, request_id, context)),
                None if received.is_accepted => Ok(whole(kind, &body, request_id, received.findings.clone())),
                None => Err(Fault::new(Code::Sender, received.findings.clone())),
            }
        }
        None => Err(Fault::new(Code::Sender, received.findings.clone())),
    };
    received.is_accepted = verdict.is_ok();
    replies.usual = reply(service, &received, arrival);
    if received.is_accepted {
        let message = text!(
            "Файл с этим именем уже принят, с другим содержимым.",
            "A file of this name has been accepted, with other content."
        );
        let taken = Finding::new(Layer::Name, codes::NAME_TAKEN, Position::START, message)
            .field(ID_PATH.to_owned(), &Text::default());
        received.is_accepted = false;
        received.findings = vec![taken];
        replies.if_taken = reply(service, &received, arrival);
    }
    verdict
}

/// `None` for a file that is not answered, such as a receipt.
fn reply(service: &Service, received: &ReceivedFile, arrival: &Arrival) -> Option<ReplyFile> {
    let reply_options = ReplyOptions { is_automatic: true, ..ReplyOptions::default() };
    let made = service.config.replier(&service.catalogue).reply(received, reply_options).ok()?;
    let Some(document) = made.document else {
        tracing::warn!("a file's reply could not be made; smev reply on that file says why");
        return None;
    };
    Some(ReplyFile {
        name: document.name,
        content: BASE64_STANDARD.encode(document.body.into_bytes().ok()?),
        warnings: made.findings.iter().map(|(_, finding)| finding.view(arrival.lang)).collect(),
    })
}

fn content(format: &Arc<Format>, body: &[u8], mut findings: Vec<Finding>) -> Result<Content, Fault> {
    let mut visitor = (ContentBuilder::new(&format.schema), Places::default());
    match xml::read(body, None, &mut visitor).1 {
        Ok(()) => Content::new(format, visitor, findings),
        Err(error) => {
            if !findings.iter().any(Finding::is_error) {
                findings.push(error.into());
            }
            Err(Fault::new(Code::Sender, findings))
        }
    }
}

/// A file may be signed, so other bytes are another file.
fn whole(kind: Arc<Kind>, body: &[u8], request_id: &mut Option<String>, findings: Vec<Finding>) -> Request {
    let digest = Digest::of_bytes(body);
    request_id.get_or_insert_with(|| id_of(digest.bytes()));
    let id_place = IdPlace { at: Position::START, path: ID_PATH.to_owned() };
    Request { kind, digest, documents: Vec::new(), findings, id_place }
}

fn misplaced(format: &Format) -> Fault {
    let id = &format.header.id;
    let message = if format.header.is_kind {
        text!(
            "Это не файл, а вид сведений: отправьте его на /soap/{id}.",
            "This is a kind, not a file: send it to /soap/{id}."
        )
    } else {
        text!(
            "Файл отправляют сам по себе, без конверта.",
            "A file is posted by itself, without an envelope."
        )
    };
    Fault::of(Code::Sender, Finding::new(Layer::Schema, codes::UNKNOWN_FORMAT, Position::START, message))
}
