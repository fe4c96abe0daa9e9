//! The `name` block: the parts of a file's name after its prefix.

use super::Builder;
use super::outline::Line;
use super::types::TypeSpec;
use crate::schema::rules::Ast;
use crate::schema::{Result, Severity, SimpleId, TypeRef};
use crate::text::Text;

pub struct Naming {
    pub parts: Vec<NamePart>,
}

pub struct NamePart {
    /// The part's letter in the order's formula.
    pub letter: String,
    pub label: Text,
    pub of_type: SimpleId,
    /// Where the content holds this part. The first source that has a value counts.
    pub sources: Vec<Source>,
}

pub struct Source {
    /// The part as the content gives it, from the root element.
    pub value: Ast,
    /// The severity of a name that disagrees. With `None`, the source is used only to make a name.
    pub mismatch: Option<Severity>,
}

impl NamePart {
    /// A suffix is joined to the prefix with no underscore, and may be left out.
    pub fn is_suffix(&self) -> bool {
        self.letter == "+"
    }

    /// The number tells a file from the sender's other files of that day.
    pub fn is_number(&self) -> bool {
        self.letter == "N" || self.letter == "N1"
    }
}

/// Whether a block's first line lists this `PREFIX@VERSION`, or lists none.
pub fn is_for(block: &Line, format: &str) -> bool {
    let (prefix, version) = format.split_once('@').unwrap_or((format, ""));
    let mut cursor = block.after_keyword();
    !cursor.has_clause()
        || cursor.words().iter().any(|listed| {
            let (pattern, only) = listed.split_once('@').unwrap_or((listed, version));
            only == version
                && pattern.strip_suffix('*').map_or(pattern == prefix, |start| prefix.starts_with(start))
        })
}

impl<'d> Builder<'d> {
    pub(super) fn naming(&mut self, block: &'d Line) -> Result<Naming> {
        let parts = block.children.iter().map(|line| self.name_part(line)).collect::<Result<_>>()?;
        Ok(Naming { parts })
    }

    fn name_part(&mut self, line: &'d Line) -> Result<NamePart> {
        let mut cursor = line.cursor();
        let letter = cursor.require_word()?.to_owned();
        let mut spec = TypeSpec::default();
        let mut label = None;
        let mut sources = Vec::new();
        while cursor.has_clause() {
            let severity = cursor.severity();
            if let Some(word @ ("equals" | "from")) = cursor.peek() {
                let mismatch = (word == "equals").then_some(severity);
                sources.push(Source { value: cursor.operand()?, mismatch });
            } else if let Some(words) = cursor.label() {
                label = Some(words);
            } else if !self.type_clause(&mut spec, &mut cursor)? {
                return Err(cursor.unexpected());
            }
        }
        let TypeRef::Simple(of_type) = self.finish_type(spec, line, &Default::default())? else {
            return Err(line.error("a part of a name cannot have fields"));
        };
        let label = label.unwrap_or_else(|| self.schema[of_type].label.clone());
        Ok(NamePart { letter, label, of_type, sources })
    }
}
