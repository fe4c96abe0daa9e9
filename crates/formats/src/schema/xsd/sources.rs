//! A schema's files, found through its imports and includes. Only local files are opened; nothing is fetched.

use std::io;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use super::{SchemaFile, grammar};
use crate::schema::{LoadError, Result};
use crate::text::{Text, clip, text};
use crate::xml::{self, Element, XML_NS, XSD_NS};

const MAX_FILES: usize = 500;

/// The attributes of the `xml:` namespace, whose schema is usually imported from the web.
const XML_SCHEMA: &str = r#"<schema xmlns="http://www.w3.org/2001/XMLSchema" targetNamespace="http://www.w3.org/XML/1998/namespace">
  <attribute name="lang" type="token"/><attribute name="space" type="NCName"/>
  <attribute name="base" type="anyURI"/><attribute name="id" type="ID"/></schema>"#;

pub type Open<'a> = &'a dyn Fn(&Path) -> io::Result<Vec<u8>>;

pub struct Source {
    pub path: PathBuf,
    pub root: Element,
    /// The file's target namespace. A file that has none takes the namespace of the file that includes it.
    pub namespace: Arc<str>,
    pub file: SchemaFile,
}

pub fn load(path: &Path, open: Open<'_>) -> Result<Vec<Source>> {
    let bytes = open(path).map_err(|error| LoadError {
        file: path.display().to_string(),
        line: 0,
        message: Text::verbatim(error.to_string()),
    })?;
    let mut sources = vec![Source::parse(&normalise(path), &bytes)?];
    let mut index = 0;
    while index < sources.len() {
        let is_link = |child: &&Element| matches!(child.local.as_str(), "import" | "include");
        let links: Vec<Element> = sources[index].root.children.iter().filter(is_link).cloned().collect();
        for link in links {
            follow(&mut sources, index, &link, open)?;
        }
        index += 1;
    }
    Ok(sources)
}

fn follow(sources: &mut Vec<Source>, from: usize, link: &Element, open: Open<'_>) -> Result<()> {
    let is_include = link.local == "include";
    let namespace = if is_include {
        sources[from].namespace.clone()
    } else {
        link.attribute("namespace").unwrap_or_default().into()
    };
    let is_xml = *namespace == *XML_NS;
    let Some(written) = link.attribute("schemaLocation").or(is_xml.then_some("xml.xsd")) else {
        return Ok(());
    };
    let path = normalise(&sources[from].path.with_file_name(local_part(written)));
    let known = sources.iter().position(|source| source.path == path && source.namespace == namespace);
    let target = known.unwrap_or(sources.len());
    if known.is_none() {
        let fail = |message: Text| sources[from].error(link, message);
        let shown = clip(written, 200);
        let bytes = match open(&path) {
            Ok(bytes) => bytes,
            Err(_) if is_xml => XML_SCHEMA.into(),
            Err(error) => {
                let place = path.display();
                return Err(fail(text!(
                    "Схема {shown} не открывается как {place}: {error}. Из сети схемы не загружаются: положите файл туда.",
                    "The schema {shown} cannot be opened as {place}: {error}. Schemas are never fetched: put the file there."
                )));
            }
        };
        let mut source = Source::parse(&path, &bytes)?;
        if source.namespace != namespace && !(is_include && source.namespace.is_empty()) {
            let found = &source.namespace;
            return Err(fail(text!(
                "У схемы {shown} пространство имён «{found}», а нужно «{namespace}».",
                "The schema {shown} has the namespace \"{found}\", not \"{namespace}\"."
            )));
        }
        if sources.len() == MAX_FILES {
            return Err(fail(text!(
                "В схеме больше {MAX_FILES} файлов.",
                "The schema has more than {MAX_FILES} files."
            )));
        }
        source.namespace = namespace;
        if sources.iter().any(|other| other.file.name.eq_ignore_ascii_case(&source.file.name)) {
            source.file.name = format!("{target}-{}", source.file.name);
        }
        sources.push(source);
    }
    let name = sources[target].file.name.clone();
    sources[from].file.links.push((written.to_owned(), name));
    Ok(())
}

/// A location as a relative path. Of a URL only the file's name is kept, to be looked for beside the schema.
fn local_part(written: &str) -> String {
    let location =
        percent_encoding::percent_decode_str(written.trim()).decode_utf8_lossy().replace('\\', "/");
    if location.contains(':') || location.starts_with('/') {
        location.rsplit(['/', '=', ':']).next().unwrap_or_default().to_owned()
    } else {
        location
    }
}

fn normalise(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if normal.file_name().is_some() => drop(normal.pop()),
            _ => normal.push(component),
        }
    }
    normal
}

impl Source {
    fn parse(path: &Path, bytes: &[u8]) -> Result<Self> {
        let fail = |line: u64, message: Text| LoadError { file: path.display().to_string(), line, message };
        let text = xml::to_utf8(bytes).map_err(|error| fail(error.at.line, *error.message))?;
        let root =
            Element::parse(text.as_bytes(), None).map_err(|error| fail(error.at.line, *error.message))?;
        if !root.is(XSD_NS, "schema") {
            let message = text!(
                "Это не XSD: корневой элемент не xs:schema.",
                "This is not an XSD: its root is not xs:schema."
            );
            return Err(fail(root.at.line, message));
        }
        if let Some((line, what)) = grammar::find_unsupported(&root) {
            return Err(fail(line, grammar::unsupported(what)));
        }
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        Ok(Self {
            path: path.to_owned(),
            namespace: root.attribute("targetNamespace").unwrap_or_default().into(),
            root,
            file: SchemaFile { name, text, links: Vec::new() },
        })
    }

    pub fn error(&self, node: &Element, message: Text) -> LoadError {
        LoadError { file: self.path.display().to_string(), line: node.at.line, message }
    }
}
