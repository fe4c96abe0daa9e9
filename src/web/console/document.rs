//! A document as a page shows it: a labelled form beside its text.

use minijinja::value::Serde;
use minijinja::{Value, context};

use super::Visit;
use super::listing::Listing;
use smev_formats::documents::{Against, labelled};
use smev_formats::schema::Finding;

/// A larger document is left to its printed page.
const MAX_FORM_BYTES: usize = 256 << 10;

pub fn view(visit: &Visit, text: &[u8], findings: &[Finding]) -> Value {
    view_as(visit, text, text, findings)
}

/// For a document that came as other text than its XML.
pub fn view_as(visit: &Visit, xml: &[u8], text: &[u8], findings: &[Finding]) -> Value {
    let is_large = xml.len() > MAX_FORM_BYTES;
    let fields =
        (!is_large).then(|| labelled(Against::Catalogue(&visit.service().catalogue), xml, visit.lang));
    context! { is_large, size => text.len(), fields => fields.flatten(), listing => Serde(Listing::whole(text, findings, visit.lang)) }
}
