//! An envelope as it came, with its MTOM parts put back where they belong.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use bytes::Bytes;
use foldhash::HashMap;

use super::NAMESPACE;
use super::read::{child, required};
use crate::crypto::base64;
use crate::soap::{Unpacked, Wire, XOP_NS};
use smev_formats::text::{Text, clip, text};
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
    pub fn read(wire: &Wire) -> Result<Self, Text> {
        let Unpacked { envelope, charset, mut parts } = wire.unpack()?;
        let mut root = Verbatim::parse_in(&envelope, charset.as_deref()).map_err(|error| error.text())?;
        let mut contents = Vec::new();
        let mut damage = None;
        root.walk_mut(&mut |element| {
            if is_attachment(element) {
                let id = required(element, "Id");
                let mut children = element.content.iter_mut().filter_map(Part::element_mut);
                match children.find(|each| each.name.local == "Content").map(|each| take(each, &mut parts)) {
                    Some(Ok(bytes)) => contents.push((id, bytes)),
                    Some(Err(message)) => _ = damage.get_or_insert(message),
                    None => {}
                }
            } else if include(element).is_some() {
                // A signature covers the Base64 that the part stands for.
                match take(element, &mut parts) {
                    Ok(bytes) => element.content = vec![Part::Text(BASE64_STANDARD.encode(bytes).into())],
                    Err(message) => _ = damage.get_or_insert(message),
                }
            }
        });
        Ok(Self { root, contents, damage })
    }

    /// The envelope as if it had come without MTOM, for checking its attachments' signatures too.
    pub fn inlined(mut self) -> Verbatim {
        let mut contents: HashMap<String, Bytes> = self.contents.into_iter().collect();
        self.root.walk_mut(&mut |element| {
            if is_attachment(element)
                && let Some(bytes) = contents.remove(&required(element, "Id"))
            {
                let mut children = element.content.iter_mut().filter_map(Part::element_mut);
                if let Some(content) = children.find(|each| each.name.local == "Content") {
                    content.content = vec![Part::Text(BASE64_STANDARD.encode(bytes).into())];
                }
            }
        });
        self.root
    }

    /// The Body's child.
    pub fn operation(&self) -> Option<&Verbatim> {
        child(&self.root, "Body").filter(|_| self.root.name.local == "Envelope")?.children().next()
    }

    /// The sender's block of a SendRequest or a SendResponse.
    pub fn block(&self) -> Option<&Verbatim> {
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

/// Each part is given once, so that a small body cannot grow by naming one again and again.
fn take(element: &mut Verbatim, parts: &mut HashMap<String, Bytes>) -> Result<Bytes, Text> {
    let line = element.at.line;
    let bytes = match include(element).map(|include| include.attribute("href").unwrap_or_default()) {
        Some(href) => {
            let written = href.strip_prefix("cid:").unwrap_or(href);
            let id = percent_encoding::percent_decode_str(written).decode_utf8_lossy();
            parts.remove(&*id).or_else(|| parts.remove(written)).ok_or_else(|| {
                let id = clip(&id, 200);
                text!(
                    "В сообщении нет части MTOM «{id}», на которую ссылается строка {line}.",
                    "The message lacks the MTOM part \"{id}\", which line {line} refers to."
                )
            })?
        }
        None => base64(&element.text())
            .ok_or_else(|| {
                text!("Вложение в строке {line} не в Base64.", "The attachment on line {line} is not Base64.")
            })?
            .into(),
    };
    element.content.clear();
    Ok(bytes)
}
