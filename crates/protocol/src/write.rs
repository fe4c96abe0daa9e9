//! Writing the calls, and the parts that calls and replies share.

use bytes::Bytes;
use chrono::Utc;
use smev_formats::schema::Finding;
use smev_formats::text::text;
use smev_formats::xml::{Part, Verbatim};

use super::fields::record_id;
use super::{
    Attachment, Body, Envelope, HubStatus, MessageHeader, Metadata, Method, RequestOptions, Routing,
    SenderProvidedData, Version, registry,
};
use crate::crypto::Signer;
use crate::crypto::xmldsig::{self, SignError};
use crate::soap::{HttpBody, XOP_NS};

impl Envelope {
    /// SendRequest or SendResponse, signed. `contents` are the attachments that travel in it, by their ids.
    pub fn send(
        version: Version,
        data: &SenderProvidedData,
        routing: Option<&Routing>,
        contents: &[(String, Bytes)],
        signer: &Signer,
    ) -> Result<HttpBody, SignError> {
        Self::unsigned_send(version, data, routing, contents).signed_after(signer, |root| {
            attach_to_records(root, data.attachments())?;
            xmldsig::sign_records(root, signer)
        })
    }

    /// Checks a SendRequest or a SendResponse as the hub would, except for the ЭП-ОВ that it does not have yet.
    pub fn validate(
        version: Version,
        data: &SenderProvidedData,
        routing: Option<&Routing>,
    ) -> Result<(), SignError> {
        let mut root = Self::unsigned_send(version, data, routing, &[]).into_tree()?;
        attach_to_records(&mut root, data.attachments())?;
        match super::wsdl::check(version, &root).into_iter().next() {
            Some(Finding { path, message, .. }) => {
                Err(SignError::Envelope(text!("{path}: {}", "{path}: {}", message)))
            }
            None => Ok(xmldsig::verify_inner(&root)?),
        }
    }

    fn unsigned_send(
        version: Version,
        data: &SenderProvidedData,
        routing: Option<&Routing>,
        contents: &[(String, Bytes)],
    ) -> Self {
        let mut out = Self::new(version, &format!("t:{}Request", data.method()));
        out.sender_provided_data(data).contents(contents);
        if let Some(routing) = routing {
            out.routing(&data.message_id, routing);
        }
        out
    }

    pub fn poll(version: Version, method: Method, node_id: Option<&str>) -> Self {
        let mut out = Self::new(version, &format!("t:{method}Request"));
        let now = Metadata::timestamp(Utc::now().timestamp_millis());
        match method {
            Method::GetStatus => out.field("b:Timestamp", &now),
            _ => out.start("b:MessageTypeSelector").field("b:Timestamp", &now).optional("b:NodeID", node_id),
        };
        out
    }

    pub fn ack(version: Version, message_id: &str) -> Self {
        let mut out = Self::new(version, "t:AckRequest");
        out.start("b:AckTargetMessage").attribute("accepted", "true").text(message_id);
        out
    }

    pub fn sender_provided_data(&mut self, data: &SenderProvidedData) -> &mut Self {
        match &data.header {
            MessageHeader::Request(options) => {
                self.start("t:SenderProvidedRequestData").field("t:MessageID", &data.message_id);
                self.request_fields(options, &data.body)
            }
            MessageHeader::Response { to } => {
                self.start("t:SenderProvidedResponseData").field("t:MessageID", &data.message_id);
                self.field("t:To", to).body(&data.body)
            }
        }
        .end()
    }

    pub fn contents(&mut self, contents: &[(String, Bytes)]) -> &mut Self {
        self.list("b:AttachmentContentList", contents, |out, (id, content)| {
            let part = format!("part{}@smev", out.parts.len() + 1);
            out.start("b:AttachmentContent").field("b:Id", id).start("b:Content").start("xop:Include");
            out.attribute("xmlns:xop", XOP_NS).attribute("href", &format!("cid:{part}"));
            out.parts.push((part, content.clone()));
            out.end().end().end()
        })
    }

    pub fn hub_status(&mut self, status: &HubStatus) -> &mut Self {
        self.start("t:AsyncProcessingStatus").field("t:OriginalMessageId", &status.original_message_id);
        // 1.1 has no word for a rejected response.
        let is_too_new = self.version == Version::V11 && status.category == "responseIsRejectedBySmev";
        self.field("t:StatusCategory", if is_too_new { "requestIsRejectedBySmev" } else { &status.category });
        self.optional("t:StatusDetails", status.details.as_deref()).routing_status(&status.routing);
        if let Some(fault) = &status.fault {
            self.fault("t:SmevFault", fault);
        }
        self.end()
    }

    fn attachment_headers(&mut self, all: &[&Attachment]) -> &mut Self {
        let (by_ftp, inline): (Vec<&Attachment>, Vec<_>) = all.iter().partition(|each| each.by_ftp);
        self.list("b:AttachmentHeaderList", &inline, |out, each| out.attachment_header(each));
        self.list("b:RefAttachmentHeaderList", &by_ftp, |out, each| out.attachment_header(each))
    }

    fn attachment_header(&mut self, attachment: &Attachment) -> &mut Self {
        let is_v13 = self.version == Version::V13;
        if attachment.by_ftp {
            self.start("b:RefAttachmentHeader").field("b:uuid", &attachment.id);
            if is_v13 {
                self.optional("b:FileName", attachment.name.as_deref());
            }
        } else {
            self.start("b:AttachmentHeader").field("b:contentId", &attachment.id);
        }
        if is_v13 {
            self.optional("b:NamespaceUri", attachment.namespace.as_deref());
        }
        if attachment.by_ftp {
            // A message is validated before its files are hashed.
            self.field("b:Hash", attachment.hash.as_deref().unwrap_or_default());
        }
        self.field("b:MimeType", &attachment.mime_type);
        self.optional("b:SignaturePKCS7", attachment.signature.as_deref());
        if is_v13 {
            self.list("b:Archive", &attachment.archive, |out, file| {
                out.start("b:File").field("b:Name", &file.name).field("b:NamespaceUri", &file.namespace).end()
            });
        }
        self.end()
    }

    fn request_fields(&mut self, options: &RequestOptions, body: &Body) -> &mut Self {
        self.optional("t:ReferenceMessageID", options.reference_message_id.as_deref());
        self.optional("t:TransactionCode", options.transaction_code.as_deref());
        self.optional("t:NodeID", options.node_id.as_deref())
            .optional("t:EOL", options.eol.as_deref())
            .body(body);
        self.list("t:BusinessProcessMetadata", options.business_process_metadata.as_slice(), |out, xml| {
            out.markup(xml)
        });
        if options.test { self.start("t:TestMessage").end() } else { self }
    }

    fn body(&mut self, body: &Body) -> &mut Self {
        match body {
            Body::Content(content) => {
                self.start("b:MessagePrimaryContent").markup(&content.xml).end();
                self.list("t:PersonalSignature", content.personal_signature.as_slice(), |out, xml| {
                    out.markup(xml)
                });
                self.attachment_headers(
                    &content.attachments.iter().filter(|each| each.record_id.is_none()).collect::<Vec<_>>(),
                )
            }
            Body::Rejections(rejections) => rejections.iter().fold(self, |out, each| {
                out.start("t:RequestRejected").field("t:RejectionReasonCode", &each.code);
                out.field("t:RejectionReasonDescription", &each.description).end()
            }),
            Body::Status(status) => {
                self.start("t:RequestStatus").field("t:StatusCode", &status.code.to_string());
                for each in &status.parameters {
                    self.start("t:StatusParameter").field("t:Key", &each.key);
                    self.field("t:Value", &each.value).end();
                }
                self.field("t:StatusDescription", &status.description).end()
            }
            Body::HubStatus(status) => self.hub_status(status),
            Body::Cancel(_) => self,
        }
    }
}

/// Puts the headers of records' attachments into their records, and removes the signatures that this breaks.
fn attach_to_records(root: &mut Verbatim, attachments: &[Attachment]) -> Result<(), SignError> {
    let mut result = Ok(());
    registry::visit(root, "RegistryRecord", |record| {
        let id = record_id(record);
        let own: Vec<_> = attachments.iter().filter(|each| id.is_some() && each.record_id == id).collect();
        if !own.is_empty()
            && let Err(error) = attach_to_record(record, &own)
        {
            result = Err(error);
        }
    });
    result
}

fn attach_to_record(outer: &mut Verbatim, attachments: &[&Attachment]) -> Result<(), SignError> {
    let no_record =
        || SignError::Envelope(text!("В записи реестра нет Record.", "A registry record has no Record."));
    let mut lists = Envelope::fragment(Version::V13);
    lists.attachment_headers(attachments);
    let lists = lists.into_tree()?;
    outer.content.retain(|part| part.element().is_none_or(|each| each.name.local != "RecordSignature"));
    let mut children = outer.content.iter_mut().filter_map(Part::element_mut);
    let record = children.find(|each| each.name.local == "Record").ok_or_else(no_record)?;
    // The lists follow RecordContent, which is the first child.
    let place = 1 + record.content.iter().position(|part| part.element().is_some()).ok_or_else(no_record)?;
    let lists: Vec<_> = lists.children().map(|list| Part::Element(record.adopted(list).into())).collect();
    record.content.splice(place..place, lists);
    Ok(())
}
