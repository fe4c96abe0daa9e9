//! A received XOP package: an envelope, with its MTOM parts put back where they belong.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use bytes::Bytes;
use foldhash::HashMap;

use super::NAMESPACE;
use super::fields::{child, field_or_empty};
use crate::crypto::base64;
use crate::soap::{HttpBody, ReadError, Unpacked, XOP_NS};
use smev_formats::text::{Text, clip};
use smev_formats::xml::{Part, Verbatim};

pub struct Package {
    /// An attachment's Content is left empty here. No signature covers it.
    pub root: Verbatim,
    /// Each AttachmentContent's Id and bytes.
    pub contents: Vec<(String, Bytes)>,
    /// The first part that is missing or damaged. The rest of the envelope can be read all the same.
    pub damage: Option<Text>,
}

impl Package {
    pub fn read(body: &HttpBody) -> Result<Self, ReadError> {
        let Unpacked { envelope, charset, mut parts } = body.unpack()?;
        let mut root = Verbatim::parse_in(&envelope, charset.as_deref())?;
        let mut contents = Vec::new();
        let mut damage = None;
        root.walk_mut(&mut |element| {
            if let Some((id, content)) = attachment(element) {
                match take_bytes(content, &mut parts) {
                    Ok(bytes) => contents.push((id, bytes)),
                    Err(error) => _ = damage.get_or_insert(error.into()),
                }
            } else if !is_attachment(element) && include(element).is_some() {
                // A signature covers the Base64 that the part stands for.
                match take_bytes(element, &mut parts) {
                    Ok(bytes) => set_base64(element, &bytes),
                    Err(error) => _ = damage.get_or_insert(error.into()),
                }
            }
        });
        Ok(Self { root, contents, damage })
    }

    /// The envelope as if it had come without MTOM, for checking its attachments' signatures too.
    pub fn inlined(mut self) -> Verbatim {
        let mut contents: HashMap<String, Bytes> = self.contents.into_iter().collect();
        self.root.walk_mut(&mut |element| {
            if let Some((id, content)) = attachment(element)
                && let Some(bytes) = contents.remove(&id)
            {
                set_base64(content, &bytes);
            }
        });
        self.root
    }

    /// The Body's child.
    pub fn operation(&self) -> Option<&Verbatim> {
        if self.root.name.local == "Envelope" { child(&self.root, "Body")?.children().next() } else { None }
    }

    /// The SenderProvidedRequestData or SenderProvidedResponseData of a SendRequest or a SendResponse.
    pub fn sender_provided_data(&self) -> Option<&Verbatim> {
        self.operation()?.children().next()
    }

    pub fn content(&self, id: &str) -> Option<&Bytes> {
        self.contents.iter().find(|(known, _)| known == id).map(|(_, bytes)| bytes)
    }
}

fn is_attachment(element: &Verbatim) -> bool {
    element.name.local == "AttachmentContent" && element.name.namespace.starts_with(NAMESPACE)
}

fn include(element: &Verbatim) -> Option<&Verbatim> {
    element.children().find(|child| child.is(XOP_NS, "Include"))
}

/// The Id and the Content of an AttachmentContent.
fn attachment(element: &mut Verbatim) -> Option<(String, &mut Verbatim)> {
    if !is_attachment(element) {
        return None;
    }
    let id = field_or_empty(element, "Id");
    let mut children = element.content.iter_mut().filter_map(Part::element_mut);
    Some((id, children.find(|each| each.name.local == "Content")?))
}

fn set_base64(element: &mut Verbatim, bytes: &[u8]) {
    element.content = vec![Part::Text(BASE64_STANDARD.encode(bytes).into())];
}

/// Empties an element and gives its bytes. A part is given once, so a small body cannot grow by naming it many times.
fn take_bytes(element: &mut Verbatim, parts: &mut HashMap<String, Bytes>) -> Result<Bytes, ReadError> {
    let line = element.at.line;
    let bytes = match include(element) {
        Some(include) => {
            let href = include.attribute("href").unwrap_or_default();
            let written = href.strip_prefix("cid:").unwrap_or(href);
            let id = percent_encoding::percent_decode_str(written).decode_utf8_lossy();
            let part = parts.remove(&*id).or_else(|| parts.remove(written));
            part.ok_or_else(|| ReadError::MissingPart { id: clip(&id, 200), line })?
        }
        None => base64(&element.text()).ok_or(ReadError::AttachmentNotBase64 { line })?.into(),
    };
    element.content.clear();
    Ok(bytes)
}
