//! The lines at the top of a definition: enough to list and recognise a format without building it.

use serde::Serialize;
use utoipa::ToSchema;

use super::outline;
use crate::schema::Result;
use crate::text::Text;

pub const KEYS: &str = "format version title order form confidence draft note suffixes also use encoding namespace \
                        types-namespace schema root request response";

#[derive(Clone, Debug, Default)]
pub struct Header {
    pub file: String,
    pub id: String,
    pub version: String,
    pub title: Text,
    pub order: String,
    /// The form's КНД, where the document has no field for it.
    pub form: Option<String>,
    pub confidence: Confidence,
    /// The order had not been signed when the definition was written.
    pub is_draft: bool,
    /// Where the sources are silent or contradict themselves, and what was done about it.
    pub notes: Vec<Text>,
    /// What a file's name may add to the prefix.
    pub suffixes: Vec<String>,
    /// A second prefix, where the order spells it in two ways.
    pub also: Option<String>,
    /// The encoding that the recipient needs, if the format names one.
    pub encoding: Option<&'static encoding_rs::Encoding>,
    pub namespace: String,
    pub types_namespace: Option<String>,
    /// The names of the exported XSD files, the root one first.
    pub schema_files: Vec<String>,
    /// A file's root element, or a kind's request.
    pub root: String,
    /// The format is exchanged as a SOAP request, not as a file.
    pub is_kind: bool,
    /// The root of a kind's response. Files and broadcast kinds have none.
    pub response: Option<String>,
}

/// How sure a format's description is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum Confidence {
    /// Agrees with an official schema in tests.
    Confirmed,
    /// Written from the order's tables.
    Order,
    /// Parts of the order were missing.
    #[default]
    Inferred,
    /// Not a bundled definition: an XSD that the user supplied.
    Supplied,
}

impl Confidence {
    pub fn name(self) -> &'static str {
        match self {
            Self::Confirmed => "confirmed",
            Self::Order => "order",
            Self::Inferred => "inferred",
            Self::Supplied => "supplied",
        }
    }
}

impl Header {
    pub fn parse(file: &str, text: &str) -> Result<Self> {
        let opens_block =
            |line: &&str| outline::BLOCKS.contains(&line.split([' ', '\r', '\n']).next().unwrap_or_default());
        let end = text.split_inclusive('\n').take_while(|line| !opens_block(line)).map(str::len).sum();
        let lines = outline::parse(file, &text[..end])?;
        let mut header = Self { file: file.to_owned(), ..Self::default() };
        for line in &lines {
            let mut cursor = line.cursor();
            match cursor.require_word()? {
                "format" => header.id = cursor.require_word()?.to_owned(),
                "version" => header.version = cursor.require_word()?.to_owned(),
                "title" => header.title = cursor.require_label()?,
                "order" => header.order = cursor.require_label()?.ru,
                "confidence" => {
                    let word = cursor.require_word()?;
                    let known = [Confidence::Confirmed, Confidence::Order, Confidence::Inferred];
                    let confidence = known.into_iter().find(|each| each.name() == word);
                    header.confidence =
                        confidence.ok_or_else(|| line.error("expected confirmed, order or inferred"))?;
                }
                "encoding" => {
                    let encoding = encoding_rs::Encoding::for_label(cursor.require_word()?.as_bytes());
                    header.encoding = Some(encoding.ok_or_else(|| line.error("unknown encoding"))?);
                }
                "namespace" => header.namespace = cursor.require_word()?.to_owned(),
                "types-namespace" => header.types_namespace = Some(cursor.require_word()?.to_owned()),
                "schema" => header.schema_files = cursor.words(),
                key @ ("root" | "request") => {
                    header.root = cursor.require_word()?.to_owned();
                    header.is_kind = key == "request";
                }
                "response" => header.response = Some(cursor.require_word()?.to_owned()),
                "form" => header.form = Some(cursor.require_word()?.to_owned()),
                "draft" => header.is_draft = true,
                "note" => header.notes.push(cursor.require_label()?),
                "suffixes" => header.suffixes = cursor.words(),
                "also" => header.also = Some(cursor.require_word()?.to_owned()),
                "use" => continue,
                other => return Err(line.error(format!("unknown keyword {other}"))),
            }
            cursor.finish()?;
        }
        let required = ["format", "version", "title", "order", "confidence", "schema"];
        match required.iter().find(|key| lines.iter().all(|line| line.keyword() != **key)) {
            Some(key) => Err(outline::error(file, 0, format!("the header has no `{key}` line"))),
            None => Ok(header),
        }
    }
}
