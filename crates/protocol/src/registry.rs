//! A registry: business content made of records that are signed and routed one by one.

use super::routing::record_id;
use super::{Attachment, Envelope, Version};
use smev_formats::text::{Text, text};
use smev_formats::xml::{Part, Verbatim};

/// Each RegistryRecord's RecordId, and the RegistryRecord.
pub fn records(content: &Verbatim) -> Vec<(i32, &Verbatim)> {
    let namespace = Version::V13.namespace("types/directive");
    let mut found = Vec::new();
    content.walk(&mut |element| {
        if element.is(&namespace, "RegistryRecord") {
            found.push((record_id(element).unwrap_or_default(), element));
        }
    });
    found
}

/// The document inside a RegistryRecord.
pub fn document(record: &Verbatim) -> Option<&Verbatim> {
    super::child(super::child(record, "Record")?, "RecordContent")?.children().next()
}

/// Leaves only these records.
pub fn keep(content: &mut Verbatim, wanted: &[i32]) {
    let is_wanted = |part: &Part| part.element().and_then(record_id).is_none_or(|id| wanted.contains(&id));
    visit(content, "Registry", |registry| registry.content.retain(is_wanted));
}

/// Puts the headers of records' attachments into their records. A signature over such a record no longer holds.
pub(super) fn attach(content: &mut Verbatim, attachments: &[Attachment]) -> Result<(), Text> {
    let mut result = Ok(());
    visit(content, "RegistryRecord", |outer| {
        let id = record_id(outer);
        let own: Vec<_> = attachments.iter().filter(|each| id.is_some() && each.record_id == id).collect();
        if own.is_empty() {
            return;
        }
        let mut lists = Envelope::fragment(Version::V13);
        lists.headers(&own);
        outer.content.retain(|part| part.element().is_none_or(|each| each.name.local != "RecordSignature"));
        let record =
            outer.content.iter_mut().filter_map(Part::element_mut).find(|each| each.name.local == "Record");
        let after = |record: &Verbatim| record.content.iter().position(|part| part.element().is_some());
        match (lists.into_tree(), record.and_then(|record| Some((after(record)?, record)))) {
            (Ok(lists), Some((after, record))) => {
                let lists: Vec<_> =
                    lists.children().map(|list| Part::Element(record.adopted(list))).collect();
                record.content.splice(after + 1..after + 1, lists);
            }
            (Err(error), _) => result = Err(error),
            _ => result = Err(text!("В записи реестра нет Record.", "A registry record has no Record.")),
        }
    });
    result
}

fn visit(content: &mut Verbatim, name: &str, mut change: impl FnMut(&mut Verbatim)) {
    let namespace = Version::V13.namespace("types/directive");
    content.walk_mut(&mut |element| {
        if element.is(&namespace, name) {
            change(element);
        }
    });
}
