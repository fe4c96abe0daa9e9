//! The `name` block: the parts of a file's name after its prefix.

use super::Builder;
use super::conditions::operand;
use super::outline::Line;
use super::types::Draft;
use crate::schema::rules::Ast;
use crate::schema::{LoadError, Severity, SimpleId, TypeRef};
use crate::text::Text;

pub struct Naming {
    pub parts: Vec<NamePart>,
}

pub struct NamePart {
    /// Its letter in the order's formula.
    pub letter: String,
    pub label: Text,
    pub of_type: SimpleId,
    /// The first that the content gives counts.
    pub sources: Vec<Source>,
}

pub struct Source {
    /// The part as the content gives it, from the root element.
    pub value: Ast,
    /// How bad it is for the name to disagree. `None`: it only helps to make a name.
    pub mismatch: Option<Severity>,
}

impl NamePart {
    /// It is joined to the prefix with no underscore, and may be left out.
    pub fn is_suffix(&self) -> bool {
        self.letter == "+"
    }

    /// It tells a file from the sender's other files of that day.
    pub fn is_number(&self) -> bool {
        self.letter == "N" || self.letter == "N1"
    }
}

/// Whether a block's first line lists this `PREFIX@VERSION`, or lists none.
pub fn is_for(block: &Line, format: &str) -> bool {
    let (prefix, version) = format.split_once('@').unwrap_or((format, ""));
    let mut cursor = block.cursor();
    cursor.word();
    !cursor.has_clause()
        || std::iter::from_fn(|| cursor.word()).any(|listed| {
            let (pattern, only) = listed.split_once('@').unwrap_or((listed, version));
            only == version
                && pattern.strip_suffix('*').map_or(pattern == prefix, |start| prefix.starts_with(start))
        })
}

impl<'d> Builder<'d> {
    pub(super) fn naming(&mut self, block: &'d Line) -> Result<Naming, LoadError> {
        Ok(Naming {
            parts: block.children.iter().map(|line| self.name_part(line)).collect::<Result<_, _>>()?,
        })
    }

    fn name_part(&mut self, line: &'d Line) -> Result<NamePart, LoadError> {
        let mut cursor = line.cursor();
        let letter = cursor.require_word()?.to_owned();
        let mut draft = Draft::default();
        let mut label = None;
        let mut sources = Vec::new();
        while cursor.has_clause() {
            let severity = if cursor.eat("warn") { Severity::Warning } else { Severity::Error };
            if let Some(word @ ("equals" | "from")) = cursor.peek() {
                sources.push(Source {
                    value: operand(&mut cursor)?,
                    mismatch: (word == "equals").then_some(severity),
                });
            } else if let Some(words) = cursor.label() {
                label = Some(words);
            } else if !self.type_clause(&mut draft, &mut cursor)? {
                return Err(cursor.unexpected());
            }
        }
        let TypeRef::Simple(of_type) = self.finish_type(draft, line, &Default::default())? else {
            return Err(line.error("a part of a name cannot have fields"));
        };
        Ok(NamePart {
            letter,
            label: label.unwrap_or_else(|| self.schema[of_type].label.clone()),
            of_type,
            sources,
        })
    }
}
