//! The checks that make a message of an application's document and attachments.

use std::sync::Arc;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use serde_json::value::RawValue;

use super::input::{Extras, NewAttachment, Transfer};
use super::{Participant, System};
use crate::access::Caller;
use crate::exchange::{InvalidInput, Kind, REQUEST_ID, Refusal, allow_kind};
use crate::store::{self, StoreError, StoredFile};
use smev_formats::schema::Finding;
use smev_formats::text::{Text, text};
use smev_formats::xml::{self, Verbatim};
use smev_protocol::crypto::{base64, cms, transform};
use smev_protocol::ftp::is_file_name;
use smev_protocol::{
    Attachment, Content, MAX_ATTACHED_BYTES, MAX_INLINE_BYTES, Version, child, registry, standalone,
};

const MAX_ATTACHMENTS: usize = 1000;

/// A business document that has passed its checks, with its attachments stored.
pub struct Draft {
    pub content: Content,
    pub kind: Option<Arc<Kind>>,
    pub root: String,
    pub request_id: Option<String>,
    pub record_ids: Vec<i32>,
    /// Only warnings.
    pub findings: Vec<Finding>,
    pub files: Vec<StoredFile>,
}

impl Participant {
    /// The XML for a kind's JSON. The same `seed` and content give the same ids.
    pub(super) fn write(
        &self,
        kind: &str,
        data: &RawValue,
        is_answer: bool,
        seed: &str,
    ) -> Result<String, Refusal> {
        let kind = self.service.kind(kind).ok_or_else(|| self.service.no_kind(kind))?;
        let mut data = data.get().to_owned();
        // A response may be given without its root.
        if is_answer
            && let Some(root) = &kind.format.header.response
            && serde_json::from_str::<serde_json::Value>(&data).is_ok_and(|data| data.get(root).is_none())
        {
            data = format!("{{\"{root}\": {data}}}");
        }
        Ok(kind.write(&data, seed).map_err(Refusal::of_findings)?.0)
    }

    pub(super) fn draft(
        &self,
        caller: &Caller,
        system: &System,
        extras: &Extras,
        content: &str,
        personal_signature: Option<&str>,
        attachments: &[NewAttachment],
    ) -> Result<Draft, Refusal> {
        let text = xml::to_utf8(content.as_bytes()).map_err(|error| named("content", error.text()))?;
        let outer = parse("content", &text)?;
        let body = if outer.name.local == "Envelope" { child(&outer, "Body") } else { None };
        let root = body.and_then(|body| body.children().next()).unwrap_or(&outer);
        let kind = match self.service.kind_of(root) {
            Ok(kind) => Some(kind),
            Err(_) if extras.takes_any_kind => None,
            Err(reason) => return Err(reason.into()),
        };
        allow_kind(caller, kind.as_ref().map_or("", |kind| kind.id()))?;
        let findings: Vec<_> =
            kind.iter().flat_map(|kind| kind.check(&text)).chain(extras.remarks.clone()).collect();
        if findings.iter().any(Finding::is_error) {
            return Err(Refusal::of_findings(findings));
        }
        transform(root)?;
        let record_ids: Vec<i32> = registry::records(root).into_iter().map(|(id, _)| id).collect();
        let personal_signature =
            personal_signature.map(|text| parse("personal_signature", text)).transpose()?;
        let (attachments, files) = self.attach(caller, system, attachments, &record_ids)?;
        Ok(Draft {
            content: Content {
                xml: standalone(root),
                personal_signature: personal_signature.map(|signature| signature.to_markup(|_| true)),
                attachments,
            },
            kind,
            root: root.name.local.to_string(),
            request_id: root.attribute(REQUEST_ID).map(str::to_owned),
            record_ids,
            findings,
            files,
        })
    }

    fn attach(
        &self,
        caller: &Caller,
        system: &System,
        given: &[NewAttachment],
        record_ids: &[i32],
    ) -> Result<(Vec<Attachment>, Vec<StoredFile>), Refusal> {
        if given.len() > MAX_ATTACHMENTS {
            return Err(text!(
                "Вложений может быть не больше {MAX_ATTACHMENTS}.",
                "There may be at most {MAX_ATTACHMENTS} attachments."
            )
            .into());
        }
        let place = |index: usize| {
            move |refusal: Refusal| match refusal {
                Refusal::Invalid(reason, _) => named(&format!("attachments[{index}]"), reason).into(),
                other => other,
            }
        };
        let files =
            given.iter().enumerate().map(|(index, each)| self.file_of(caller, each).map_err(place(index)));
        let files = files.collect::<Result<Vec<_>, _>>()?;
        let total = |is_counted: fn(Option<Transfer>) -> bool| -> u64 {
            let counted = given.iter().zip(&files).filter(|(each, _)| is_counted(each.transfer));
            counted.map(|(_, file)| file.size as u64).sum()
        };
        let limits = [
            ("MTOM", total(|transfer| transfer == Some(Transfer::Mtom)), MAX_INLINE_BYTES),
            ("MTOM + FTP", total(|_| true), MAX_ATTACHED_BYTES),
        ];
        if let Some((way, size, limit)) = limits.into_iter().find(|(_, size, limit)| size > limit) {
            return Err(text!(
                "Вложения ({way}) занимают {size} байт, а СМЭВ принимает не больше {limit}.",
                "The attachments ({way}) total {size} bytes, and SMEV takes at most {limit}."
            )
            .into());
        }
        let is_large = total(|transfer| transfer != Some(Transfer::Ftp)) > MAX_INLINE_BYTES;
        let mut headers: Vec<Attachment> = Vec::new();
        for (index, (each, file)) in given.iter().zip(&files).enumerate() {
            let by_ftp = each.transfer.map_or(is_large, |transfer| transfer == Transfer::Ftp);
            let mut header = self.header(system, each, file, by_ftp, record_ids).map_err(place(index))?;
            // Over MTOM only the id can carry the name, and it must be a Latin XML name.
            let fits = |name: &&String| {
                name.is_ascii()
                    && xml::is_ncname(name)
                    && !name.starts_with('_')
                    && headers.iter().all(|other| other.id != **name)
            };
            if !by_ftp {
                header.id =
                    each.name.as_ref().filter(fits).cloned().unwrap_or_else(|| format!("_{}", index + 1));
            }
            headers.push(header);
        }
        Ok((headers, files))
    }

    fn file_of(&self, caller: &Caller, given: &NewAttachment) -> Result<StoredFile, Refusal> {
        let store = &self.service.store;
        match (given.file, &given.content) {
            (Some(id), None) => {
                let found =
                    store.read_now(|db| store::files::find(db, id, &caller.grant.name, caller.scope()))?;
                let reason = text!(
                    "файла {id} нет. Загруженный файл хранится сутки, если его не приложить.",
                    "there is no file {id}. An uploaded file is kept for a day unless it is attached."
                );
                Ok(found.ok_or(reason)?)
            }
            (None, Some(content)) => {
                Ok(store.add_file(&mut &decode("content", content)?[..], None).map_err(StoreError::from)?)
            }
            _ => {
                Err(text!("нужно одно из двух: file или content.", "either file or content is needed.")
                    .into())
            }
        }
    }

    fn header(
        &self,
        system: &System,
        given: &NewAttachment,
        file: &StoredFile,
        by_ftp: bool,
        record_ids: &[i32],
    ) -> Result<Attachment, Refusal> {
        check_attachment(system, given, by_ftp, record_ids)?;
        let mut described = None;
        if let Some(signature) = &given.signature {
            let signature = decode("signature", signature)?;
            let mut content = self.service.store.open_file(file.id);
            let read = cms::describe(&system.client.signer, Some(&signature), &mut content);
            described = Some(read.map_err(StoreError::from)??);
        }
        Ok(Attachment {
            id: String::new(),
            by_ftp,
            name: given.name.clone(),
            mime_type: given.mime_type.clone().unwrap_or_else(|| "application/octet-stream".to_owned()),
            hash: described.as_ref().map(|described| BASE64_STANDARD.encode(&described.hash)),
            signature: described.map(|described| BASE64_STANDARD.encode(described.signature)),
            namespace: given.namespace.clone(),
            archive: given.archive.clone(),
            record_id: given.record_id,
        })
    }
}

fn check_attachment(
    system: &System,
    given: &NewAttachment,
    by_ftp: bool,
    record_ids: &[i32],
) -> Result<(), Refusal> {
    let needs_schema_13 =
        (given.namespace.is_some() || !given.archive.is_empty()) && given.record_id.is_none();
    let problem = if given.name.as_deref().is_some_and(|name| !is_file_name(name)) {
        text!(
            "name должно быть именем файла до 255 байт, без пути и управляющих знаков.",
            "name must be a file's name of up to 255 bytes, with no path and no control characters."
        )
    } else if given.record_id.is_some_and(|id| !record_ids.contains(&id)) {
        text!("в реестре нет записи с таким record_id.", "the registry has no record of this record_id.")
    } else if needs_schema_13 && system.client.version != Version::V13 {
        text!("namespace и archive есть только в схеме 1.3.", "only schema 1.3 has namespace and archive.")
    } else if by_ftp && system.ftp.address.is_empty() {
        text!("нужен FTP, а hub.ftp не задан.", "it needs FTP, and hub.ftp is not set.")
    } else {
        return Ok(());
    };
    Err(problem.into())
}

pub(super) fn parse(field: &str, text: &str) -> Result<Verbatim, InvalidInput> {
    Verbatim::parse_in(text.as_bytes(), Some("utf-8")).map_err(|error| named(field, error.text()))
}

fn decode(field: &str, text: &str) -> Result<Vec<u8>, InvalidInput> {
    base64(text).ok_or_else(|| InvalidInput(text!("{field} не в Base64.", "{field} is not Base64.")))
}

fn named(field: &str, reason: Text) -> InvalidInput {
    InvalidInput(text!("{field}: {}", "{field}: {}", reason))
}
