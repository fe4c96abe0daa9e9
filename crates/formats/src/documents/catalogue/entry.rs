//! One format of the catalogue, built on first use.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use super::folder::Location;
use crate::documents::Format;
use crate::documents::bundled::official_name;
use crate::documents::head::Head;
use crate::schema::LoadError;
use crate::schema::definition::Header;

pub struct Entry {
    /// The id and the version, if they can be told without reading the schema. A file's name may give a wrong version.
    pub known: Option<(String, String)>,
    source: Source,
    format: OnceLock<Result<Arc<Format>, LoadError>>,
}

enum Source {
    Bundled(Box<Header>, &'static str),
    Supplied { path: PathBuf, location: Location, namespace: OnceLock<String> },
}

impl Entry {
    pub fn bundled(header: Header, text: &'static str) -> Self {
        let known = Some((header.id.clone(), header.version.clone()));
        Self { known, source: Source::Bundled(header.into(), text), format: OnceLock::new() }
    }

    pub fn supplied(path: PathBuf, location: Location) -> Self {
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let known = official_name(&stem).map(|(prefix, version)| (prefix.to_owned(), version));
        let source = Source::Supplied { path, location, namespace: OnceLock::new() };
        Self { known, source, format: OnceLock::new() }
    }

    pub fn is_supplied(&self) -> bool {
        matches!(self.source, Source::Supplied { .. })
    }

    /// A supplied schema's namespace is read from its first tag alone.
    pub fn namespace(&self) -> &str {
        match &self.source {
            Source::Bundled(header, _) => &header.namespace,
            Source::Supplied { path, location, namespace } => namespace.get_or_init(|| {
                let head = Head::read(&location.read(path).unwrap_or_default());
                let namespace = head.outermost().and_then(|schema| schema.root.attribute("targetNamespace"));
                namespace.unwrap_or_default().to_owned()
            }),
        }
    }

    pub fn header(&self) -> Result<&Header, &LoadError> {
        match &self.source {
            Source::Bundled(header, _) => Ok(header),
            Source::Supplied { .. } => self.format().map(|format| &format.header),
        }
    }

    pub fn format(&self) -> Result<&Arc<Format>, &LoadError> {
        let build = || match &self.source {
            Source::Bundled(header, text) => Format::bundled(header, text),
            Source::Supplied { path, location, .. } => Format::supplied(path, &|path| location.read(path)),
        };
        self.format.get_or_init(|| build().map(Arc::new)).as_ref()
    }
}
