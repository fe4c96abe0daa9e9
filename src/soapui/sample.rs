//! A kind's fictitious request, and the variants of it that the suite sends.

use chrono::NaiveDate;

use super::model::literal;
use crate::config::Config;
use crate::exchange::{CODE, DOCUMENT_ID, Kind, REQUEST_ID, RESULT, batch_element};
use smev_formats::documents::{Detail, Sample, SampleOptions};
use smev_formats::schema::Layer;
use smev_formats::schema::simple::parse_date;
use smev_formats::xml::Element;

/// The samples' today. It has passed, so no date in them is ever in the future.
const DAY: NaiveDate = NaiveDate::from_ymd_opt(2025, 1, 15).unwrap();
const USUAL_SEED: u64 = 5;
const OTHER_SEED: u64 = 7;
/// Stands for the ids that soapUI will make, to learn whether the schema takes them.
const TRIAL_ID: &str = "5d0c2f40-d32b-11ef-8a3e-4f6b1c9e27d5";

pub struct KindSample<'k> {
    pub kind: &'k Kind,
    /// The bare root, if no sample could be made.
    pub usual: Element,
    pub is_valid: bool,
    /// A second valid request, with other content.
    pub other: Option<Element>,
    /// What a direct call's address needs to name its system, if the service has several.
    pub query: &'static str,
    takes_ids: bool,
}

impl<'k> KindSample<'k> {
    pub fn new(kind: &'k Kind, config: &Config) -> Self {
        let query = if config.systems.len() > 1 { "?system=${#Project#system}" } else { "" };
        let root = &kind.format.schema[kind.format.root];
        let may_have_id = kind.format.root_attribute(REQUEST_ID).is_some();
        let generate = |seed| {
            let options = SampleOptions { seed, detail: Detail::Typical, records: None };
            Sample::as_of(&kind.format, options, DAY).ok().map(|sample| sample.element())
        };
        let usual = generate(USUAL_SEED);
        let other = generate(OTHER_SEED);
        let identified = |sample: &Element| {
            let mut sample = sample.clone();
            if may_have_id && sample.attribute(REQUEST_ID).is_none() {
                sample.push_attribute(Default::default(), REQUEST_ID, String::new());
            }
            set_ids(&mut sample, TRIAL_ID, TRIAL_ID);
            // Several documents cannot share the one id that a case keeps.
            let documents = sample.children.iter().filter(|child| child.attribute(DOCUMENT_ID).is_some());
            (documents.count() <= 1 && errors(kind, &sample).is_empty()).then_some(sample)
        };
        let with_ids = usual.as_ref().and_then(identified);
        let other = other.as_ref().and_then(identified).filter(|other| {
            with_ids.as_ref().is_some_and(|usual| may_have_id && usual.to_markup() != other.to_markup())
        });
        let is_valid = usual.is_some();
        let takes_ids = with_ids.is_some();
        let usual = with_ids.or(usual).unwrap_or_else(|| root.name.element());
        Self { kind, query, usual, is_valid, other, takes_ids }
    }

    /// Whether every step of an exchange can be played with it.
    pub fn is_exchangeable(&self) -> bool {
        self.kind.answers() && self.other.is_some()
    }

    pub fn is_batch(&self) -> bool {
        self.document(&self.usual).is_some()
    }

    /// The usual request, with this expansion for its ids.
    pub fn request(&self, id: &str) -> Element {
        self.with_ids(&self.usual, id, id)
    }

    /// A variant as soapUI should hold it.
    pub fn with_ids(&self, variant: &Element, request_id: &str, document_id: &str) -> Element {
        let mut request = escaped(variant);
        if self.takes_ids {
            set_ids(&mut request, request_id, document_id);
        }
        request
    }

    /// The response that accepts a request with this id.
    pub fn response(&self, id: &str) -> Option<Element> {
        let mut response = escaped(&self.kind.response("", [("", &*self.kind.codes.accepted)])?);
        set_ids(&mut response, id, id);
        Some(response)
    }

    /// The XPath of a response's code for the document of this number.
    pub fn code(&self, number: usize) -> String {
        let model = self.kind.response("", [("", "")]);
        let result = model.as_ref().and_then(|response| response.child(RESULT));
        let axis = if result.is_some_and(|result| result.child(CODE).is_some()) { "*:" } else { "@" };
        format!("//*:{RESULT}[{number}]/{axis}{CODE}")
    }

    pub fn is_accepted(&self) -> String {
        format!("{} = '{}'", self.code(1), self.kind.codes.accepted)
    }

    pub fn breaking_schema(&self) -> Option<Element> {
        let mut variant = self.usual.clone();
        variant.push_attribute(Default::default(), "Лишний", "1".to_owned());
        errors(self.kind, &variant).contains(&Layer::Schema).then_some(variant)
    }

    /// A variant with a date in the future, where a condition of the order forbids that.
    pub fn breaking_rule(&self) -> Option<Element> {
        let postponed = |index: usize| {
            let mut variant = self.usual.clone();
            let mut dates = 0..;
            visit(&mut variant, &mut |element| {
                for each in element.attributes.iter_mut().filter(|each| parse_date(&each.value).is_some()) {
                    if dates.next() == Some(index) {
                        each.value =
                            if each.value.contains('.') { "31.12.2099" } else { "2099-12-31" }.into();
                    }
                }
            });
            (dates.start > index).then_some(variant)
        };
        (0..).map_while(postponed).find(|variant| {
            let layers = errors(self.kind, variant);
            !layers.is_empty() && layers.iter().all(|&layer| layer == Layer::Rule)
        })
    }

    /// A batch of the usual document and then the variant's.
    pub fn followed_by(&self, variant: &Element) -> Option<Element> {
        let mut batch = self.usual.clone();
        let place = self.document(&self.usual)?;
        batch.children.insert(place + 1, variant.children.get(self.document(variant)?)?.clone());
        errors(self.kind, &batch).iter().all(|&layer| layer == Layer::Rule).then_some(batch)
    }

    fn document(&self, request: &Element) -> Option<usize> {
        let name = batch_element(&self.kind.format)?;
        request.children.iter().position(|child| child.local == name)
    }
}

fn errors(kind: &Kind, request: &Element) -> Vec<Layer> {
    let findings = kind.check(&request.to_markup());
    findings.iter().filter(|finding| finding.is_error()).map(|finding| finding.layer).collect()
}

fn set_ids(root: &mut Element, request_id: &str, document_id: &str) {
    fill(root, REQUEST_ID, request_id);
    for document in &mut root.children {
        fill(document, DOCUMENT_ID, document_id);
    }
}

/// Sets the attribute or the child of this name.
fn fill(element: &mut Element, name: &str, value: &str) {
    let attributes = element.attributes.iter_mut().map(|each| (&*each.local, &mut each.value));
    let fields = attributes.chain(element.children.iter_mut().map(|child| (&*child.local, &mut child.text)));
    for (local, place) in fields {
        if local == name {
            value.clone_into(place);
        }
    }
}

/// A supplied schema may put anything into a sample, and soapUI must not expand it.
fn escaped(element: &Element) -> Element {
    let mut copy = element.clone();
    visit(&mut copy, &mut |element| {
        element.namespace = literal(&element.namespace).into();
        element.text = literal(&element.text);
        for each in &mut element.attributes {
            each.namespace = literal(&each.namespace).into();
            each.value = literal(&each.value);
        }
    });
    copy
}

fn visit(element: &mut Element, act: &mut impl FnMut(&mut Element)) {
    act(element);
    for child in &mut element.children {
        visit(child, act);
    }
}
