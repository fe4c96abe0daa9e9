//! The `facts` and `link` blocks: what a file tells of itself, and what it expects of the files that it names.

use std::iter::once;

use super::outline::Line;
use crate::schema::rules::{self, Ast, Comparison};
use crate::schema::{Result, Severity};
use crate::text::Text;

#[derive(Default)]
pub struct Linking {
    pub facts: Vec<(String, Ast)>,
    pub links: Vec<Link>,
}

pub struct Link {
    /// The ids of the formats that the other file may have.
    pub formats: Vec<String>,
    pub label: Text,
    /// The other file's name.
    pub name: Ast,
    /// The other file is a part of this one, and is filed with it.
    pub is_needed: bool,
    pub terms: Vec<Agreement>,
}

/// A fact of the other file, compared with a value of this one.
pub struct Agreement {
    pub fact: String,
    pub comparison: Comparison,
    pub own: Ast,
    pub label: Text,
    pub severity: Severity,
}

impl Linking {
    pub(super) fn parse(lines: &[Line]) -> Result<Self> {
        let blocks = |keyword: &'static str| lines.iter().filter(move |line| line.keyword() == keyword);
        let fact = |line: &Line| {
            let mut cursor = line.cursor();
            let fact = (line.keyword().to_owned(), cursor.operand()?);
            cursor.finish()?;
            Ok(fact)
        };
        Ok(Self {
            facts: blocks("facts").flat_map(|block| &block.children).map(fact).collect::<Result<_>>()?,
            links: blocks("link").map(Link::parse).collect::<Result<_>>()?,
        })
    }

    /// The facts, then each link's name and its terms.
    pub fn expressions(&self) -> impl Iterator<Item = &Ast> {
        let of_links = self
            .links
            .iter()
            .flat_map(|link| once(&link.name).chain(link.terms.iter().map(|term| &term.own)));
        self.facts.iter().map(|(_, value)| value).chain(of_links)
    }
}

impl Link {
    fn parse(block: &Line) -> Result<Self> {
        let mut cursor = block.after_keyword();
        let formats = cursor.words();
        let label = cursor.label();
        let is_needed = cursor.eat("needed");
        cursor.has_clause();
        let (Some(label), Some("by")) = (label, cursor.peek()) else {
            return Err(block.error("expected link FORMAT \"ru\" \"en\" [needed] by EXPR"));
        };
        let name = cursor.operand()?;
        let terms = block.children.iter().map(Agreement::parse).collect::<Result<_>>()?;
        cursor.finish()?;
        Ok(Self { formats, label, name, is_needed, terms })
    }
}

impl Agreement {
    fn parse(line: &Line) -> Result<Self> {
        let mut cursor = line.cursor();
        let severity = cursor.severity();
        let test = rules::parse(cursor.expression()).map_err(|reason| line.error(reason))?;
        let (Ast::Compare(comparison, fact, own), Some(label)) = (test, cursor.label()) else {
            return Err(line.error("expected a fact, a comparison with an expression, and a label"));
        };
        cursor.finish()?;
        Ok(Self { fact: fact.to_string(), comparison, own: *own, label, severity })
    }
}
