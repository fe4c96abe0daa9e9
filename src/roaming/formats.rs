//! Reading the specification's own XML files by their definitions.

use std::sync::Arc;

use super::error::ProtocolError;
use smev_formats::documents::{Catalogue, CatalogueError, Format, FormatSource, NameCheck, check};
use smev_formats::text::{Text, clip, text};
use smev_formats::xml::Element;
use smev_protocol::soap::{Code, Fault};

pub struct Formats {
    pub message: Arc<Format>,
    pub invitation: Arc<Format>,
    pub receipts: Arc<Format>,
    pub network: Arc<Format>,
    pub transport: Arc<Format>,
}

impl Formats {
    pub fn new(catalogue: &Catalogue) -> Result<Self, CatalogueError> {
        let find = |name: &str| catalogue.find(&format!("ROSEU_{name}@1.15"));
        Ok(Self {
            message: find("MESSAGE")?,
            invitation: find("INVITATION")?,
            receipts: find("RECEIPTS")?,
            network: find("NETWORK")?,
            transport: find("TRANSPORT")?,
        })
    }
}

/// The root of a file that is valid in one of these formats. A format's version is its namespace (section 5.8).
pub fn read(name: &str, bytes: &[u8], formats: &[&Arc<Format>]) -> Result<Element, ProtocolError> {
    let root =
        Element::parse(bytes, None).map_err(|error| text!("{name}: {}", "{name}: {}", error.text()))?;
    let Some(format) = formats.iter().find(|format| format.header.root == root.local).or(formats.first())
    else {
        return Ok(root);
    };
    if *root.namespace != *format.header.namespace {
        let found = clip(&root.namespace, 200);
        let known = &format.header.namespace;
        return Err(ProtocolError(text!(
            "{name}: версия формата «{found}» неизвестна; поддерживается «{known}».",
            "{name}: the format version \"{found}\" is not known; \"{known}\" is supported."
        )));
    }
    let report = check(FormatSource::Format(format), bytes, None, NameCheck::Skip)
        .map_err(|error| Text::verbatim(error.to_string()))?;
    if report.has_errors() {
        let reason = Fault::new(Code::Sender, report.findings).first_error();
        return Err(ProtocolError(text!("{name}: {}", "{name}: {}", reason)));
    }
    Ok(root)
}

/// The value of an attribute that the format requires, and that validation has therefore found.
pub fn given(element: &Element, name: &str) -> String {
    element.attribute(name).unwrap_or_default().to_owned()
}

pub fn is_true(element: &Element, name: &str) -> bool {
    matches!(element.attribute(name).map(str::trim), Some("true" | "1"))
}

pub fn all<'e>(parent: &'e Element, name: &'e str) -> impl Iterator<Item = &'e Element> {
    parent.children.iter().filter(move |child| child.local == name)
}
