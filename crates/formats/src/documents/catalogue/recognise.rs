//! Telling a document's format from its first tags and its name.

use std::sync::Arc;

use super::entry::Entry;
use super::{Catalogue, how_to_add, versions};
use crate::documents::format::no_elements;
use crate::documents::head::Payload;
use crate::documents::{Format, bundled, names};
use crate::schema::{Finding, Layer, LoadError, codes};
use crate::text::{clip, text};
use crate::xml::Element;

/// Attributes whose closed lists tell one form from another.
const SIGNATURE: [&str; 3] = ["ТипИнф", "КНД", "Индекс"];

impl Catalogue {
    /// The format to check against, and the finding if there is none or only a near one.
    pub(in crate::documents) fn recognise(
        &self,
        payload: Payload<'_>,
        name: Option<&str>,
    ) -> Result<(Option<Arc<Format>>, Option<Finding>), LoadError> {
        let root = payload.root;
        let version = root.attribute("ВерсФорм").map(str::trim);
        let own_names = [root.attribute("ИдФайл"), name].into_iter().flatten();
        let by_names: Vec<&str> = own_names.filter_map(|name| self.id_in(name)).collect();
        let agrees = |format: &Arc<Format>| signature(format, payload) != Some(false);
        // Most files are named after their format and version, and then only one schema needs to be loaded.
        let is_likely = |(id, of): &(String, String)| by_names.first() == Some(&&**id) && version == Some(of);
        for entry in self.entries.iter().filter(|entry| entry.known.as_ref().is_some_and(is_likely)) {
            let format = entry.format().map_err(Clone::clone)?;
            if takes_version(format, version) && agrees(format) {
                return Ok((Some(format.clone()), None));
            }
        }
        if let Some(format) = self.by_namespace(root)? {
            return Ok((Some(format), None));
        }
        let named = by_names.iter().map(|id| self.with_id(id)).collect::<Result<Vec<_>, _>>()?;
        let agreeing = named.iter().find(|formats| formats.iter().any(agrees));
        let by_content = if agreeing.is_some() { Vec::new() } else { self.by_content(payload, version) };
        let formats = match (agreeing, by_content.as_slice(), named.first()) {
            (Some(formats), ..) => formats.clone(),
            (_, [id], _) => self.with_id(id)?,
            (.., Some(formats)) => formats.clone(),
            (_, candidates, None) => return Ok((None, Some(unknown(root, candidates)))),
        };
        if let Some(format) = formats.iter().find(|format| {
            takes_version(format, version) && format.schema[format.root].name.namespace == root.namespace
        }) {
            return Ok((Some(format.clone()), None));
        }
        let Some(newest) = formats.first() else { return Ok((None, None)) };
        let unlisted = version.filter(|&version| !takes_version(newest, Some(version)));
        Ok((Some(newest.clone()), unlisted.map(|version| unknown_version(root, version, newest, &formats))))
    }

    /// The kind, of whatever version, that has such a root element.
    pub fn kind_with(&self, namespace: &str, root: &str) -> Option<Arc<Format>> {
        let format = self.by_namespace(&Element::new(namespace.into(), root)).ok()??;
        (format.header.is_kind && format.schema.root(namespace, root).is_some()).then_some(format)
    }

    /// Whether a root element may have an attribute. `None` if its schema is not here.
    pub fn allows_attribute(&self, namespace: &str, root: &str, attribute: &str) -> Option<bool> {
        let format = self.by_namespace(&Element::new(namespace.into(), root)).ok()??;
        let schema = &format.schema;
        let of_type = schema[schema.root(namespace, root)?].of_type;
        let wildcard = schema.complex_of(of_type).and_then(|complex| complex.any_attribute.as_ref());
        let is_declared = schema.attributes(of_type).iter().any(|each| each.name.is("", attribute));
        Some(is_declared || wildcard.is_some_and(|wildcard| wildcard.allows("")))
    }

    /// The longest id that a file's name starts with.
    fn id_in(&self, name: &str) -> Option<&str> {
        let ends_there = |id: &str| {
            let Some((suffix, _)) = name[id.len()..].split_once('_') else { return false };
            let mut suffixes = bundled::with_id(id).flat_map(|each| &each.header.suffixes);
            suffix.is_empty() || suffixes.any(|known| known == suffix)
        };
        let is_file = |entry: &&Entry| entry.is_supplied() || entry.header().is_ok_and(|each| !each.is_kind);
        let ids = self.entries.iter().filter(is_file).flat_map(|entry| &entry.known).map(|(id, _)| &**id);
        ids.filter(|id| names::has_prefix(name, id) && ends_there(id)).max_by_key(|id| id.len())
    }

    fn by_namespace(&self, root: &Element) -> Result<Option<Arc<Format>>, LoadError> {
        let mut failure = None;
        let is_its = |entry: &&Entry| !root.namespace.is_empty() && *entry.namespace() == *root.namespace;
        let has_root = |format: &Format| format.schema.root(&root.namespace, &root.local).is_some();
        for entry in self.entries.iter().filter(is_its) {
            match entry.format() {
                Ok(format) if has_root(format) || format.header.is_kind => return Ok(Some(format.clone())),
                Err(error) if error.message != no_elements() => failure = Some(error.clone()),
                _ => {}
            }
        }
        failure.map_or(Ok(None), Err)
    }

    /// The ids of the formats whose root, and whose closed lists if they have any, fit the document.
    fn by_content(&self, payload: Payload<'_>, version: Option<&str>) -> Vec<String> {
        let formats = self.entries.iter().filter_map(|entry| entry.format().ok());
        let rooted = formats.filter(|format| {
            format.schema.roots.iter().any(|&id| *format.schema[id].name.local == *payload.root.local)
        });
        // Every tax file's root is Файл, so that name alone proves nothing.
        let mut fitting: Vec<_> = rooted
            .filter(|format| signature(format, payload).unwrap_or(payload.root.local != "Файл"))
            .collect();
        if fitting.iter().any(|format| takes_version(format, version)) {
            fitting.retain(|format| takes_version(format, version));
        }
        let mut ids: Vec<String> = fitting.into_iter().map(|format| format.header.id.clone()).collect();
        ids.sort();
        ids.dedup();
        ids
    }
}

fn takes_version(format: &Format, version: Option<&str>) -> bool {
    let Some((attribute, version)) = format.root_attribute("ВерсФорм").zip(version) else {
        return true;
    };
    format.schema.check_value(attribute.of_type, version).is_ok()
}

/// Whether the document's form codes are this format's. `None` if they have none in common to compare.
fn signature(format: &Format, payload: Payload<'_>) -> Option<bool> {
    let schema = &format.schema;
    let document = format.document().zip(payload.near("Документ"));
    let mut agrees = None;
    for (id, element) in [(format.root, payload.root)].into_iter().chain(document) {
        for each in schema.attributes(schema[id].of_type) {
            if SIGNATURE.contains(&&*each.name.local)
                && !schema.codes(each.of_type).is_empty()
                && let Some(value) = element.attribute(&each.name.local)
            {
                agrees = Some(agrees != Some(false) && schema.check_value(each.of_type, value).is_ok());
            }
        }
    }
    agrees
}

fn unknown(root: &Element, candidates: &[String]) -> Finding {
    let mut name = clip(&root.local, 100);
    if !root.namespace.is_empty() {
        name += &format!(" ({})", clip(&root.namespace, 200));
    }
    let list = candidates.join(", ");
    let reason = if candidates.is_empty() {
        text!(
            "Формат не определён: ни имя файла, ни корневой элемент {name} не подходят ни к одному из каталога (smev formats).",
            "The format is not recognised: neither the file's name nor its root element {name} fits any in the catalogue (smev formats)."
        )
    } else {
        text!(
            "Формат не определён: по содержимому подходят {list}, а имя файла не выбирает ни один.",
            "The format is not recognised: the content fits {list}, and the file's name picks none."
        )
    };
    let advice = text!(
        "Укажите XSD в --schema или положите её в папку схем.",
        "Give its XSD with --schema, or put that in the schemas folder."
    );
    Finding::new(Layer::Schema, codes::UNKNOWN_FORMAT, root.at, reason.then(advice))
}

fn unknown_version(root: &Element, version: &str, used: &Format, all: &[Arc<Format>]) -> Finding {
    let id = &used.header.id;
    let used = &used.header.version;
    let known = versions(all);
    let version = clip(version, 20);
    let message = text!(
        "Версии {version} формата {id} нет в каталоге (есть: {known}), поэтому файл проверен по {used}.",
        "The catalogue has no version {version} of {id} (it has: {known}), so the file is checked against {used}."
    );
    Finding::new(Layer::Schema, codes::UNKNOWN_VERSION, root.at, message.then(how_to_add())).found(&version)
}
