//! A document as a page shows it: a labelled form beside its text.

use minijinja::value::Serde;
use minijinja::{Value, context};

use super::PageRequest;
use super::listing::Listing;
use smev_formats::documents::{FormatSource, labelled_fields};
use smev_formats::schema::Finding;

/// A larger document is left to its printed page.
const MAX_FORM_BYTES: usize = 256 << 10;

pub fn view(request: &PageRequest, text: &[u8], findings: &[Finding]) -> Value {
    view_as(request, text, text, findings)
}

/// As [`view`], for a document whose text as it came, such as JSON, differs from its XML.
pub fn view_as(request: &PageRequest, xml: &[u8], text: &[u8], findings: &[Finding]) -> Value {
    let is_large = xml.len() > MAX_FORM_BYTES;
    let fields = if is_large {
        None
    } else {
        labelled_fields(FormatSource::Catalogue(&request.service().catalogue), xml, request.lang)
    };
    let listing = Serde(Listing::whole(text, findings, request.lang));
    context! { is_large, size => text.len(), fields, listing }
}
