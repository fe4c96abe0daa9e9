//! An envelope that is being written. Each part of a message adds its own methods, beside its types.

use bytes::Bytes;
use smev_formats::xml::{Verbatim, Writer, XmlError};

use crate::Version;
use crate::crypto::Signer;
use crate::crypto::xmldsig::{self, Purpose, SignError};
use crate::soap::{self, HttpBody};

/// The prefix `t` is for the version's types, and `b` for its basic types. There is no default namespace, so none
/// can leak into a business document.
pub struct Envelope {
    pub(super) version: Version,
    /// The MTOM parts, each with its Content-ID.
    pub(super) parts: Vec<(String, Bytes)>,
    out: Writer,
    always_multipart: bool,
}

impl Envelope {
    /// Starts an envelope, and leaves `element`, the Body's child, open.
    pub fn new(version: Version, element: &str) -> Self {
        let mut envelope = Self::empty(version);
        envelope.start("soap:Envelope").attribute("xmlns:soap", soap::Version::V11.namespace());
        envelope.start("soap:Body").start(element).declare_prefixes();
        envelope
    }

    /// Whether to make an MTOM body even if there are no parts.
    pub fn always_multipart(self, always_multipart: bool) -> Self {
        Self { always_multipart, ..self }
    }

    /// Adds ЭП-ОВ to a call, or ЭП-СМЭВ to a reply.
    pub fn signed(self, signer: &Signer) -> Result<HttpBody, SignError> {
        self.signed_after(signer, |_| Ok(()))
    }

    pub fn unsigned(self) -> HttpBody {
        package(self.out.finish(), &self.parts, self.always_multipart)
    }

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
        if let Some(value) = value { self.field(name, value) } else { self }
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

    /// Starts a stand-in root, whose children can be moved into another tree.
    pub(super) fn fragment(version: Version) -> Self {
        let mut fragment = Self::empty(version);
        fragment.start("fragment").declare_prefixes();
        fragment
    }

    pub(super) fn into_tree(self) -> Result<Verbatim, XmlError> {
        Verbatim::parse(self.out.finish().as_bytes())
    }

    /// As [`Envelope::signed`], but `prepare` may change the tree first.
    pub(super) fn signed_after(
        self,
        signer: &Signer,
        prepare: impl FnOnce(&mut Verbatim) -> Result<(), SignError>,
    ) -> Result<HttpBody, SignError> {
        let mut root = Verbatim::parse(self.out.finish().as_bytes())?;
        prepare(&mut root)?;
        xmldsig::sign(&mut root, signer, Purpose::System)?;
        Ok(package(root.to_document(), &self.parts, self.always_multipart))
    }

    fn empty(version: Version) -> Self {
        Self { version, parts: Vec::new(), out: Writer::document("UTF-8"), always_multipart: false }
    }

    fn declare_prefixes(&mut self) {
        self.out.attribute("xmlns:t", &self.version.namespace("types"));
        self.out.attribute("xmlns:b", &self.version.namespace("types/basic"));
    }
}

fn package(envelope: String, parts: &[(String, Bytes)], always_multipart: bool) -> HttpBody {
    if always_multipart || !parts.is_empty() {
        HttpBody::multipart(&envelope, parts)
    } else {
        HttpBody::plain(envelope)
    }
}
