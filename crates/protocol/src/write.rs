//! Writing an envelope: the calls, and the parts that calls and replies share.

use bytes::Bytes;

use super::{Attachment, Block, Body, Heading, HubStatus, Method, Routing, Terms, Version, registry};
use crate::crypto::Signer;
use crate::crypto::xmldsig::{self, Purpose, Refusal};
use crate::soap::{self, Wire, XOP_NS};
use smev_formats::schema::Finding;
use smev_formats::text::{Text, text};
use smev_formats::xml::{Verbatim, Writer};

/// The prefix `t` is the version's types, and `b` its basic types. No default namespace can leak into content.
pub struct Envelope {
    pub(super) version: Version,
    out: Writer,
    parts: Vec<(String, Bytes)>,
}

impl Envelope {
    /// Leaves `element`, the Body's child, open.
    pub fn new(version: Version, element: &str) -> Self {
        let mut envelope = Self { version, out: Writer::document("UTF-8"), parts: Vec::new() };
        envelope.start("soap:Envelope").attribute("xmlns:soap", soap::Version::V11.namespace());
        envelope.start("soap:Body").start(element).declare();
        envelope
    }

    /// SendRequest or SendResponse, signed. `contents` are the attachments that travel in it, by their ids.
    pub fn send(
        version: Version,
        block: &Block,
        routing: Option<&Routing>,
        contents: &[(String, Bytes)],
        signer: &Signer,
    ) -> Result<Wire, Text> {
        Self::carrying(version, block, routing, contents).seal(signer, false, |root| {
            registry::attach(root, block.attachments())?;
            xmldsig::sign_records(root, signer)
        })
    }

    /// Says what the hub would find wrong with such a call, its own signatures aside.
    pub fn vet(version: Version, block: &Block, routing: Option<&Routing>) -> Result<(), Text> {
        let mut root = Self::carrying(version, block, routing, &[]).into_tree()?;
        registry::attach(&mut root, block.attachments())?;
        match super::wsdl::check(version, &root).into_iter().next() {
            Some(Finding { path, message, .. }) => Err(text!("{path}: {}", "{path}: {}", message)),
            None => xmldsig::verify_inner(&root),
        }
    }

    fn carrying(
        version: Version,
        block: &Block,
        routing: Option<&Routing>,
        contents: &[(String, Bytes)],
    ) -> Self {
        let mut out = Self::new(version, &format!("t:{}Request", block.method()));
        out.block(block).contents(contents);
        routing.into_iter().for_each(|routing| out.routing(&block.message_id, routing));
        out
    }

    pub fn poll(version: Version, method: Method, node_id: Option<&str>) -> Self {
        let mut out = Self::new(version, &format!("t:{method}Request"));
        let now = super::delivery::now();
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

    /// With ЭП-ОВ if it is a call, and ЭП-СМЭВ if a reply. It is multipart if it has parts, or if asked to be.
    pub fn signed(self, signer: &Signer, is_multipart: bool) -> Result<Wire, Text> {
        self.seal(signer, is_multipart, |_| Ok(()))
    }

    pub fn unsigned(self, is_multipart: bool) -> Wire {
        if is_multipart { Wire::multipart(&self.finish(), &[]) } else { Wire::plain(self.finish()) }
    }

    pub fn block(&mut self, block: &Block) -> &mut Self {
        match &block.heading {
            Heading::Request(terms) => {
                self.start("t:SenderProvidedRequestData").field("t:MessageID", &block.message_id);
                self.terms(terms, &block.body)
            }
            Heading::Response { to } => {
                self.start("t:SenderProvidedResponseData").field("t:MessageID", &block.message_id);
                self.field("t:To", to).body(&block.body)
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
        status.fault.iter().for_each(|fault| self.fault("t:SmevFault", fault));
        self.end()
    }

    /// Elements to be put into a tree later: they are the children of [`Envelope::into_tree`].
    pub(super) fn fragment(version: Version) -> Self {
        let mut fragment = Self { version, out: Writer::document("UTF-8"), parts: Vec::new() };
        fragment.start("fragment").declare();
        fragment
    }

    pub(super) fn into_tree(self) -> Result<Verbatim, Text> {
        Verbatim::parse(self.finish().as_bytes()).map_err(|error| error.text())
    }

    pub(super) fn headers(&mut self, all: &[&Attachment]) -> &mut Self {
        let is_newest = self.version == Version::V13;
        for (by_ftp, name) in [(false, "b:AttachmentHeader"), (true, "b:RefAttachmentHeader")] {
            let some: Vec<_> = all.iter().filter(|each| each.by_ftp == by_ftp).collect();
            self.list(&format!("{name}List"), &some, |out, each| {
                out.start(name).field(if by_ftp { "b:uuid" } else { "b:contentId" }, &each.id);
                out.optional("b:FileName", each.name.as_deref().filter(|_| by_ftp && is_newest));
                out.optional("b:NamespaceUri", each.namespace.as_deref().filter(|_| is_newest));
                out.optional("b:Hash", by_ftp.then_some(each.hash.as_deref().unwrap_or_default()));
                out.field("b:MimeType", &each.mime_type)
                    .optional("b:SignaturePKCS7", each.signature.as_deref());
                out.list("b:Archive", if is_newest { &each.archive[..] } else { &[] }, |out, file| {
                    out.start("b:File")
                        .field("b:Name", &file.name)
                        .field("b:NamespaceUri", &file.namespace)
                        .end()
                })
                .end()
            });
        }
        self
    }

    fn terms(&mut self, terms: &Terms, body: &Body) -> &mut Self {
        self.optional("t:ReferenceMessageID", terms.reference_message_id.as_deref());
        self.optional("t:TransactionCode", terms.transaction_code.as_deref());
        self.optional("t:NodeID", terms.node_id.as_deref())
            .optional("t:EOL", terms.eol.as_deref())
            .body(body);
        self.list("t:BusinessProcessMetadata", terms.business_process_metadata.as_slice(), |out, xml| {
            out.markup(xml)
        });
        if terms.test { self.start("t:TestMessage").end() } else { self }
    }

    fn body(&mut self, body: &Body) -> &mut Self {
        match body {
            Body::Content(content) => {
                self.start("b:MessagePrimaryContent").markup(&content.xml).end();
                self.list("t:PersonalSignature", content.personal_signature.as_slice(), |out, xml| {
                    out.markup(xml)
                });
                self.headers(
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
                    self.start("t:StatusParameter")
                        .field("t:Key", &each.key)
                        .field("t:Value", &each.value)
                        .end();
                }
                self.field("t:StatusDescription", &status.description).end()
            }
            Body::HubStatus(status) => self.hub_status(status),
            Body::Cancel(_) => self,
        }
    }

    fn seal(
        mut self,
        signer: &Signer,
        is_multipart: bool,
        prepare: impl FnOnce(&mut Verbatim) -> Result<(), Text>,
    ) -> Result<Wire, Text> {
        let parts = std::mem::take(&mut self.parts);
        let mut root = self.into_tree()?;
        prepare(&mut root)?;
        xmldsig::sign(&mut root, signer, Purpose::System)
            .map_err(|(Refusal::Envelope(message) | Refusal::Signer(message))| message)?;
        let text = root.to_document();
        Ok(if is_multipart || !parts.is_empty() { Wire::multipart(&text, &parts) } else { Wire::plain(text) })
    }

    fn declare(&mut self) {
        let [types, basic] = ["types", "types/basic"].map(|part| self.version.namespace(part));
        self.attribute("xmlns:t", &types).attribute("xmlns:b", &basic);
    }
}

impl Block {
    pub fn method(&self) -> Method {
        if self.terms().is_some() { Method::SendRequest } else { Method::SendResponse }
    }
}

/// The writer's own steps, and three that these messages often need.
impl Envelope {
    pub fn start(&mut self, name: &str) -> &mut Self {
        self.out.start(name);
        self
    }

    pub fn attribute(&mut self, name: &str, value: &str) -> &mut Self {
        self.out.attribute(name, value);
        self
    }

    pub fn text(&mut self, text: &str) -> &mut Self {
        self.out.text(text);
        self
    }

    pub fn markup(&mut self, markup: &str) -> &mut Self {
        self.out.markup(markup);
        self
    }

    pub fn end(&mut self) -> &mut Self {
        self.out.end();
        self
    }

    pub fn field(&mut self, name: &str, value: &str) -> &mut Self {
        self.start(name).text(value).end()
    }

    pub fn optional(&mut self, name: &str, value: Option<&str>) -> &mut Self {
        value.into_iter().fold(self, |out, value| out.field(name, value))
    }

    /// An element around some items, or nothing if there are none.
    pub fn list<T>(
        &mut self,
        name: &str,
        items: &[T],
        write: impl for<'e> FnMut(&'e mut Self, &T) -> &'e mut Self,
    ) -> &mut Self {
        if items.is_empty() { self } else { items.iter().fold(self.start(name), write).end() }
    }

    pub(super) fn finish(self) -> String {
        self.out.finish()
    }
}
