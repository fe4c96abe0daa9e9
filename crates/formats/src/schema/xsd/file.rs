//! One XSD file, ready to be saved or served.

use std::io;
use std::path::Path;

use crate::schema::{LoadError, Schema};

#[derive(Clone)]
pub struct SchemaFile {
    /// Unique among the files of its schema, and without a folder.
    pub name: String,
    /// Declared as UTF-8.
    pub text: String,
    /// Each `schemaLocation` as written, with the name of the file that it leads to.
    pub links: Vec<(String, String)>,
}

impl SchemaFile {
    /// The text with its imports and includes pointing at wherever `locate` says that each file is.
    pub fn relinked(&self, locate: impl Fn(&str) -> String) -> String {
        let mut pieces = self.text.split("schemaLocation");
        let mut text = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            text.push_str("schemaLocation");
            let value = piece.trim_start().strip_prefix('=').map(str::trim_start).and_then(|quoted| {
                let quote = quoted.chars().next().filter(|c| matches!(c, '"' | '\''))?;
                quoted[1..].split_once(quote)
            });
            match value.and_then(|(written, rest)| {
                Some((self.links.iter().find(|(link, _)| link == written)?, rest))
            }) {
                Some(((_, name), rest)) => {
                    text.push_str("=\"");
                    crate::xml::escape(&mut text, &locate(name), true);
                    text.extend(["\"", rest]);
                }
                None => text.push_str(piece),
            }
        }
        text
    }
}

/// The schema whose root file is the first.
pub fn read_files(files: &[SchemaFile]) -> Result<Schema, LoadError> {
    let open = |path: &Path| {
        let file = files.iter().find(|file| path == Path::new(&file.name));
        file.map(|file| file.text.clone().into_bytes()).ok_or_else(|| io::ErrorKind::NotFound.into())
    };
    Ok(super::read(Path::new(files.first().map_or("", |root| &root.name)), &open, &Schema::new())?.schema)
}
