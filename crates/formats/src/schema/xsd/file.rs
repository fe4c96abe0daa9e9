//! One XSD file, ready to be saved or served.

use crate::xml::escape_attribute;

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
            if let Some((written, rest)) = value
                && let Some((_, name)) = self.links.iter().find(|(link, _)| link == written)
            {
                text.push_str("=\"");
                escape_attribute(&mut text, &locate(name));
                text.extend(["\"", rest]);
            } else {
                text.push_str(piece);
            }
        }
        text
    }
}
