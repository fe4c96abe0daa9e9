//! The formats at hand: the bundled definitions, and the schemas in the user's folder, which override them.
//! A format is built when first needed, so that a large catalogue does not slow a small check.

mod entry;
mod folder;
mod recognise;

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use serde::Serialize;
use utoipa::ToSchema;

use self::entry::Entry;
use super::{Format, bundled};
use crate::schema::definition::{Confidence, Header};
use crate::schema::{LoadError, suggest};
use crate::text::{Lang, Text, clip, text};

pub struct Catalogue {
    /// Supplied schemas first, the later revisions before the earlier.
    entries: Vec<Entry>,
}

/// A line of the catalogue.
#[derive(Serialize, ToSchema)]
#[schema(as = Format)]
pub struct Listing {
    pub id: String,
    pub version: String,
    pub title: String,
    pub order: String,
    pub confidence: Confidence,
    /// Its order had not been signed.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub draft: bool,
    /// Where the sources are silent or contradict themselves.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<String>,
    /// Whether it is served at `/soap/{id}`.
    pub kind: bool,
    /// The XSD that it was read from, if it is not bundled.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub source: Option<String>,
}

#[derive(Debug, thiserror::Error)]
pub enum CatalogueError {
    #[error(transparent)]
    Load(#[from] LoadError),
    #[error("{}", .0.en)]
    Unknown(Text),
}

impl Catalogue {
    /// `namespaces` replaces the namespaces of bundled kinds, by id.
    pub fn open(folder: Option<&Path>, namespaces: &BTreeMap<&str, &str>) -> Result<Self, LoadError> {
        let supplied = folder.map(folder::scan).transpose()?.into_iter().flatten();
        let mut entries: Vec<_> = supplied.map(|(path, location)| Entry::supplied(path, location)).collect();
        for bundled::Definition { header, text } in bundled::definitions()? {
            let mut header = header.clone();
            if let Some(namespace) = namespaces.get(header.id.as_str()) {
                header.namespace = (*namespace).to_owned();
            }
            entries.push(Entry::bundled(header, text));
        }
        Ok(Self { entries })
    }

    /// Finds `ID` or `ID@VERSION`, in any letter case. Without a version, gives the newest.
    pub fn find(&self, wanted: &str) -> Result<Arc<Format>, CatalogueError> {
        let (id, version) =
            wanted.split_once('@').map_or((wanted, None), |(id, version)| (id, Some(version)));
        let formats = self.with_id(bundled::id_for(id))?;
        let fits = |format: &&Arc<Format>| {
            version.is_none_or(|version| {
                format.header.version == version || format.versions().any(|each| each == version)
            })
        };
        if let Some(format) = formats.iter().find(fits) {
            return Ok(format.clone());
        }
        let id = clip(id, 60);
        let version = clip(version.unwrap_or_default(), 20);
        let message = if formats.is_empty() {
            let known = self.headers().0.into_iter().map(|header| header.id.as_str());
            text!(
                "Формата {id} нет в каталоге (smev formats).",
                "The catalogue (smev formats) has no format {id}."
            )
            .then(suggest::advise(&id, known))
        } else {
            let known = versions(&formats);
            text!(
                "У {id} нет версии {version}; есть: {known}.",
                "{id} has no version {version}; it has: {known}."
            )
            .then(how_to_add())
        };
        Err(CatalogueError::Unknown(message))
    }

    /// Every format that loads, and the reasons why the others do not.
    pub fn listing(&self, lang: Lang) -> (Vec<Listing>, Vec<LoadError>) {
        let (headers, errors) = self.headers();
        (headers.into_iter().map(|header| Listing::of(header, lang)).collect(), errors)
    }

    /// The newest version of each kind. Any schema that does not load is an error.
    pub fn kinds(&self) -> Result<Vec<Arc<Format>>, CatalogueError> {
        let (mut headers, errors) = self.headers();
        if let Some(error) = errors.into_iter().next() {
            return Err(error.into());
        }
        headers.retain(|header| header.is_kind);
        headers.dedup_by_key(|header| &header.id);
        headers.into_iter().map(|header| self.find(&header.id)).collect()
    }

    /// The sorted headers, less those of overridden formats and of schemas that are only a part of another.
    fn headers(&self) -> (Vec<&Header>, Vec<LoadError>) {
        use rayon::prelude::*;
        let supplied = self.entries.par_iter().filter(|entry| entry.is_supplied());
        let loaded = supplied.filter_map(|entry| entry.format().ok());
        let parts: Vec<_> = loaded.flat_map_iter(|whole| &whole.originals[1..]).collect();
        let is_part = |header: &Header| {
            !header.is_kind && parts.iter().any(|(path, _)| *path == Path::new(&header.file))
        };
        let mut headers = Vec::new();
        let mut errors = Vec::new();
        for entry in &self.entries {
            match entry.header() {
                Ok(header) if !is_part(header) => headers.push(header),
                Err(error) if error.message != super::format::no_elements() => errors.push(error.clone()),
                _ => {}
            }
        }
        headers.sort_by_key(|header| {
            (!header.is_kind, header.id.to_lowercase(), version_order(&header.version))
        });
        headers.dedup_by(|later, earlier| later.id == earlier.id && later.version == earlier.version);
        (headers, errors)
    }

    /// The versions of a format, newest first. Of one version, a supplied schema comes before the bundled definition.
    fn with_id(&self, id: &str) -> Result<Vec<Arc<Format>>, LoadError> {
        let is_it = |entry: &&Entry| match &entry.known {
            Some((known, _)) => known.eq_ignore_ascii_case(id),
            None => entry.header().is_ok_and(|header| header.id.eq_ignore_ascii_case(id)),
        };
        let loaded = self.entries.iter().filter(is_it).map(|entry| entry.format().cloned());
        let mut formats = loaded.collect::<Result<Vec<_>, _>>().map_err(Clone::clone)?;
        formats.sort_by_key(|format| std::cmp::Reverse(version_order(&format.header.version)));
        Ok(formats)
    }
}

impl Listing {
    pub fn of(header: &Header, lang: Lang) -> Self {
        Self {
            id: header.id.clone(),
            version: header.version.clone(),
            title: header.title.get(lang).to_owned(),
            order: header.order.clone(),
            confidence: header.confidence,
            draft: header.is_draft,
            notes: header.notes.iter().map(|note| note.get(lang).to_owned()).collect(),
            kind: header.is_kind,
            source: (header.confidence == Confidence::Supplied).then(|| header.file.clone()),
        }
    }
}

fn how_to_add() -> Text {
    text!(
        "Чтобы добавить версию, положите её официальную XSD (или zip с ней) в папку схем (--schemas DIR) либо укажите XSD в --schema.",
        "To add a version, put its official XSD (or the zip that holds it) in the schemas folder (--schemas DIR), or give the XSD with --schema."
    )
}

fn version_order(version: &str) -> Vec<u64> {
    version.split('.').map(|part| part.parse().unwrap_or(0)).collect()
}

fn versions(formats: &[Arc<Format>]) -> String {
    let mut versions: Vec<&str> = formats.iter().rev().map(|format| format.header.version.as_str()).collect();
    versions.dedup();
    versions.join(", ")
}
