//! A format that is ready for use: its header, its schema and the grammar of its file names.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use super::bundled::{self, official_name, shared_file};
use crate::schema::definition::{self, Confidence, Extras, Header, Linking, NamePart, Naming};
use crate::schema::rules::{Captures, ExpressionError};
use crate::schema::xsd::{self, SchemaFile};
use crate::schema::{AttributeUse, Derived, ElementId, LoadError, Schema, TypeRef};
use crate::text::{Text, text};

/// The shared simple types. A type of the same name in a supplied schema gets its check digits from here.
static COMMON_TYPES: LazyLock<Result<Schema, LoadError>> =
    LazyLock::new(|| definition::build_types("shared/common.def", shared_file("common").unwrap_or_default()));

pub struct Format {
    pub header: Header,
    pub schema: Schema,
    /// A file's root element, or a kind's request.
    pub root: ElementId,
    pub response: Option<ElementId>,
    pub(super) naming: Option<FileNaming>,
    /// What a format's files say about the other files of their set.
    pub(super) linking: Linking,
    pub(super) link_captures: Captures,
    /// A supplied schema's own files, the root one first.
    pub(super) originals: Vec<(PathBuf, SchemaFile)>,
}

/// The grammar of a format's file names.
pub(super) struct FileNaming {
    pub parts: Vec<NamePart>,
    /// One capture for each source of each part.
    pub captures: Captures,
}

impl Format {
    pub(super) fn bundled(header: &Header, text: &str) -> Result<Self, LoadError> {
        let (schema, extras) = definition::build(header, text, &shared_file)?;
        Self::assemble(header.clone(), schema, extras, Vec::new())
    }

    /// Reads an XSD from disk.
    pub fn from_xsd(path: &Path) -> Result<Self, LoadError> {
        Self::supplied(path, &super::archive::read_schema_file)
    }

    pub(super) fn supplied(
        path: &Path,
        open: &dyn Fn(&Path) -> io::Result<Vec<u8>>,
    ) -> Result<Self, LoadError> {
        let xsd::Loaded { mut schema, files, namespace } =
            xsd::read(path, open, COMMON_TYPES.as_ref().map_err(Clone::clone)?)?;
        let own = schema.roots.iter().map(|&id| &schema[id].name).filter(|name| name.namespace == namespace);
        let own: Vec<&str> = own.map(|name| &*name.local).collect();
        let exchange = exchange_roots(&own);
        let root = exchange.map(|(request, _)| request).or(own.first().copied());
        let response = exchange.and_then(|(_, response)| response);
        let mut header = Header {
            file: path.display().to_string(),
            confidence: Confidence::Supplied,
            namespace: namespace.to_string(),
            is_kind: !namespace.is_empty() && exchange.is_some(),
            root: root.unwrap_or_default().to_owned(),
            response: response.map(str::to_owned),
            ..Header::default()
        };
        header.encoding =
            (namespace.is_empty() && header.root == "Файл").then_some(encoding_rs::WINDOWS_1251);
        let root = schema.root(&namespace, &header.root);
        if let Some(TypeRef::Complex(id)) = root.map(|root| schema[root].of_type) {
            let is_batch = schema.child(TypeRef::Complex(id), "Документ").is_some();
            for attribute in &mut schema[id].attributes {
                match &*attribute.name.local {
                    "ИдФайл" => attribute.meta.derived = Derived::FileId,
                    "КолДок" if is_batch => {
                        attribute.meta.derived = Derived::Count("Документ".to_owned())
                    }
                    _ => {}
                }
            }
        }
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let extras = bundled_extras(&mut schema, &stem)?;
        let mut format = Self::assemble(header, schema, extras, files)?;
        format.describe_supplied(&stem);
        Ok(format)
    }

    /// The id and the version, such as `uvsmertfl 4.0.1`.
    pub fn caption(&self) -> String {
        format!("{} {}", self.header.id, self.header.version).trim_end().to_owned()
    }

    /// The form's code (КНД): the only one that Документ may have, or else the one in the definition's header.
    pub fn form_code(&self) -> Option<&str> {
        let is_form_code = |each: &&AttributeUse| each.name.is("", "КНД");
        if let Some(document) = self.document()
            && let Some(field) =
                self.schema.attributes(self.schema[document].of_type).iter().find(is_form_code)
            && let [only] = self.schema.codes(field.of_type)
        {
            return Some(&only.value);
        }
        nearest(&self.header.id, &self.header.version)?.header.form.as_deref()
    }

    /// The XSD files, the root one first.
    pub fn schema_files(&self) -> Vec<SchemaFile> {
        if self.originals.is_empty() {
            xsd::write(&self.header, &self.schema)
        } else {
            self.originals.iter().map(|(_, file)| file.clone()).collect()
        }
    }

    pub fn encoding(&self) -> &'static encoding_rs::Encoding {
        self.header.encoding.unwrap_or(encoding_rs::UTF_8)
    }

    pub fn root_attribute(&self, local: &str) -> Option<&AttributeUse> {
        self.schema.attribute(self.schema[self.root].of_type, local)
    }

    /// The root's child Документ, which every tax file has.
    pub(super) fn document(&self) -> Option<ElementId> {
        self.schema.child(self.schema[self.root].of_type, "Документ").map(|(id, _)| id)
    }

    /// For a supplied schema, the bundled definition of the same format, which knows what no XSD can say.
    pub(super) fn bundled_definition(&self) -> Option<Self> {
        if self.originals.is_empty() {
            return None;
        }
        let definition = nearest(&self.header.id, &self.header.version)?;
        Self::bundled(&definition.header, definition.text).ok()
    }

    /// The values of ВерсФорм that the schema lists.
    pub(super) fn versions(&self) -> impl Iterator<Item = &str> {
        let codes = self.root_attribute("ВерсФорм").map(|each| self.schema.codes(each.of_type));
        codes.into_iter().flatten().map(|code| code.value.as_str())
    }

    fn assemble(
        header: Header,
        mut schema: Schema,
        Extras { naming, linking }: Extras,
        originals: Vec<(PathBuf, SchemaFile)>,
    ) -> Result<Self, LoadError> {
        let fail = |message: Text| LoadError { file: header.file.clone(), line: 0, message };
        let root = schema.root(&header.namespace, &header.root).or(schema.roots.first().copied());
        let root = root.ok_or_else(|| fail(no_elements()))?;
        let response = header.response.as_ref().and_then(|local| schema.root(&header.namespace, local));
        let refuse = |error: ExpressionError| fail(error.into());
        let naming = match naming {
            Some(Naming { parts }) => {
                let sources = parts.iter().flat_map(|part| &part.sources).map(|source| &source.value);
                Some(FileNaming { captures: Captures::new(&mut schema, sources).map_err(refuse)?, parts })
            }
            None => None,
        };
        let link_captures = Captures::new(&mut schema, linking.expressions()).map_err(refuse)?;
        Ok(Self { header, schema, root, response, naming, linking, link_captures, originals })
    }

    /// An XSD has no header, so its id and version come from its name, its root and its namespace.
    fn describe_supplied(&mut self, stem: &str) {
        let official = official_name(stem);
        let from_root = without_word(&self.header.root, "request").unwrap_or_default();
        let last_segment = self.header.namespace.rsplit(['/', ':']).next();
        let from_namespace = last_segment.filter(|last| last.starts_with(|c: char| c.is_ascii_digit()));
        let from_name = official.as_ref().map(|(_, version)| version.as_str());
        let version = self.versions().max().or(from_name).or(from_namespace);
        self.header.version = version.unwrap_or_default().to_owned();
        self.header.id = match official {
            Some((prefix, _)) => prefix.to_owned(),
            None if self.header.is_kind && !from_root.is_empty() => from_root,
            None => stem.to_string(),
        };
        let document = if self.header.is_kind { None } else { self.document() };
        let mut labels = document.into_iter().chain([self.root]).map(|id| &self.schema[id].meta.label);
        self.header.title =
            labels.find(|label| !label.is_empty()).cloned().unwrap_or_else(|| Text::verbatim(stem));
    }
}

pub(super) fn no_elements() -> Text {
    text!(
        "В схеме нет глобальных элементов: это только типы для других схем.",
        "The schema has no global element: it only holds types for others."
    )
}

/// An XSD states neither the grammar of its files' names nor their links to other files. Both come from the bundled
/// definition of its format; for another version, the grammar comes from `formats/shared/names.def`.
fn bundled_extras(schema: &mut Schema, stem: &str) -> Result<Extras, LoadError> {
    let Some((id, version)) = official_name(stem) else { return Ok(Extras::default()) };
    let mut lend = |file: &str, text: &str| {
        definition::extras_for_xsd(schema, file, text, &shared_file, &format!("{id}@{version}"))
    };
    let nearest = nearest(id, &version);
    let mut extras = nearest.map(|each| lend(&each.header.file, each.text)).transpose()?.unwrap_or_default();
    if nearest.is_none_or(|each| each.header.version != version) {
        extras.naming = lend("names", "use names")?.naming;
    }
    Ok(extras)
}

fn nearest(id: &str, version: &str) -> Option<&'static bundled::Definition> {
    bundled::with_id(id).max_by_key(|each| (each.header.version == version, &each.header.version))
}

/// Picks a kind's request and its response from the names of the roots. A broadcast has no response.
fn exchange_roots<'a>(roots: &[&'a str]) -> Option<(&'a str, Option<&'a str>)> {
    let with =
        |role: &'static str| roots.iter().filter_map(move |&name| Some((name, without_word(name, role)?)));
    let paired = with("request").find_map(|(request, subject)| {
        with("response").find(|(_, other)| *other == subject).map(|(response, _)| (request, Some(response)))
    });
    paired
        .or_else(|| Some((with("request").next()?.0, with("response").next().map(|(response, _)| response))))
}

/// Lowers a name's case and removes one word from it: `DebtRequestsRequest` has "request" once, `RequesterInfo` never.
fn without_word(name: &str, word: &str) -> Option<String> {
    let lower = name.to_ascii_lowercase();
    let is_whole = |&(at, _): &(usize, &str)| !name[at + word.len()..].starts_with(char::is_lowercase);
    let (at, _) = lower.rmatch_indices(word).find(is_whole)?;
    Some([&lower[..at], &lower[at + word.len()..]].concat().to_lowercase())
}
