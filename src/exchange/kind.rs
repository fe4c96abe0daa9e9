//! A kind as it is served: its format, what is done with its documents, and its response.

use std::sync::Arc;

use serde_json::json;

use super::kinds::{self, Behaviour};
use crate::config::Codes;
use smev_formats::documents::{Format, FormatSource, NameCheck, WriteOptions, check, write};
use smev_formats::schema::Finding;
use smev_formats::text::Text;
use smev_formats::xml::{self, Element, Position};

pub const REQUEST_ID: &str = "ИдЗапрос";
pub const DOCUMENT_ID: &str = "ИдДок";
pub const RESULT: &str = "РезОбраб";
pub const CODE: &str = "КодОбр";

pub struct Kind {
    pub format: Arc<Format>,
    pub behaviour: Option<&'static Behaviour>,
    pub codes: Codes,
    /// If its response is a list of РезОбраб, which needs no knowledge but ours: the response without them,
    /// and one of them. Any other kind is only stored.
    model: Option<(Element, Element)>,
}

impl Kind {
    pub fn new(format: Arc<Format>, codes: &Codes) -> Self {
        let behaviour = kinds::named(&format.header.id);
        Self { model: model_response(&format), format, behaviour, codes: codes.clone() }
    }

    pub fn id(&self) -> &str {
        &self.format.header.id
    }

    pub fn answers(&self) -> bool {
        self.model.is_some()
    }

    /// A request's or a response's findings.
    pub fn check(&self, xml: &str) -> Vec<Finding> {
        check(FormatSource::Format(&self.format), xml.as_bytes(), None, NameCheck::Skip)
            .map(|report| report.findings)
            .unwrap_or_default()
    }

    /// A request or a response from its JSON, with the warnings; or else every finding. See [`WriteOptions::seed`].
    pub fn write(&self, data: &str, seed: &str) -> Result<(String, Vec<Finding>), Vec<Finding>> {
        let failure = |message: Text| vec![Finding::of_input(Position::START, message)];
        let mut made =
            write(&self.format, &WriteOptions { data: Some(data), seed, ..WriteOptions::default() })
                .map_err(|error| failure(error.text()))?;
        let Some(document) = made.document.take() else { return Err(made.into_findings()) };
        let bytes = document.body.into_bytes().map_err(|error| failure(Text::verbatim(error.to_string())))?;
        Ok((xml::to_utf8(&bytes).map_err(|error| failure(error.text()))?, made.into_findings()))
    }

    /// The response for some documents' ids and codes.
    pub fn response<'a>(
        &self,
        request_id: &str,
        results: impl IntoIterator<Item = (&'a str, &'a str)>,
    ) -> Option<Element> {
        let (root, result) = self.model.as_ref()?;
        let mut response = filled(root, &[(REQUEST_ID, request_id)]);
        response
            .children
            .extend(results.into_iter().map(|(id, code)| filled(result, &[(DOCUMENT_ID, id), (CODE, code)])));
        Some(response)
    }
}

fn model_response(format: &Arc<Format>) -> Option<(Element, Element)> {
    // A response that takes any content would take our list too, without meaning it.
    format.schema.child(format.schema[format.response?].of_type, RESULT)?;
    let id = uuid::Uuid::nil().to_string();
    let content =
        json!({format.header.response.as_ref()?: {REQUEST_ID: id, RESULT: {DOCUMENT_ID: id, CODE: "01"}}});
    let written =
        write(format, &WriteOptions { data: Some(&content.to_string()), ..WriteOptions::default() }).ok()?;
    let mut response = Element::parse(&written.document?.body.into_bytes().ok()?, None).ok()?;
    response.text.clear();
    let result = response.children.pop().filter(|last| last.local == RESULT)?;
    Some((response, result))
}

/// A copy with these values in the attributes or children of these names.
fn filled(model: &Element, values: &[(&str, &str)]) -> Element {
    let mut element = model.clone();
    let attributes = element.attributes.iter_mut().map(|attribute| (&*attribute.local, &mut attribute.value));
    for (name, place) in
        attributes.chain(element.children.iter_mut().map(|child| (&*child.local, &mut child.text)))
    {
        if let Some((_, value)) = values.iter().find(|(key, _)| *key == name) {
            (*value).clone_into(place);
        }
    }
    element
}

/// The repeating child of a batch's root: the one whose occurrences each have an ИдДок.
pub fn batch_element(format: &Format) -> Option<&str> {
    let schema = &format.schema;
    let children = schema.children(schema[format.root].of_type);
    let mut repeating = children.into_iter().filter(|(_, repeatable)| *repeatable).map(|(id, _)| &schema[id]);
    let has_id = |of_type| {
        schema.attributes(of_type).iter().any(|each| each.required && *each.name.local == *DOCUMENT_ID)
    };
    repeating.find(|decl| has_id(decl.of_type)).map(|decl| &*decl.name.local)
}
