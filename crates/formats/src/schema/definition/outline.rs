//! A definition's lines as a tree by indentation, and a cursor over the words of one line.

use std::iter::Peekable;
use std::sync::Arc;

use crate::schema::rules::{self, Ast};
use crate::schema::simple::Pattern;
use crate::schema::{LoadError, Result, Severity};
use crate::text::Text;

/// What may follow the header.
pub const BLOCKS: [&str; 7] = ["element", "type", "group", "let", "name", "facts", "link"];

#[derive(Clone)]
pub struct Line {
    file: Arc<str>,
    number: u64,
    indent: usize,
    /// The text includes the continuation lines, which start with `;` or `|`.
    pub text: String,
    pub children: Vec<Line>,
}

pub struct Cursor<'d> {
    pub line: &'d Line,
    rest: &'d str,
}

pub fn parse(file: &str, text: &str) -> Result<Vec<Line>> {
    let file: Arc<str> = file.into();
    let mut flat: Vec<Line> = Vec::new();
    for (number, raw) in (1..).zip(text.lines()) {
        let text = raw.trim();
        let indent = raw.len() - raw.trim_start_matches(' ').len();
        match flat.last_mut() {
            _ if text.is_empty() || text.starts_with('#') => {}
            _ if raw[indent..].starts_with('\t') => {
                return Err(error(&file, number, "indent with spaces, not tabs"));
            }
            Some(last) if text.starts_with(';') => last.text.extend([" ", text]),
            Some(last) if text.starts_with('|') => last.text.extend([" ", text[1..].trim_start()]),
            _ => flat.push(Line { file: file.clone(), number, indent, text: text.into(), children: vec![] }),
        }
    }
    nest(&mut flat.into_iter().peekable(), 0)
}

pub fn error(file: &str, line: u64, message: impl Into<String>) -> LoadError {
    LoadError { file: file.to_owned(), line, message: Text::verbatim(message) }
}

fn nest(flat: &mut Peekable<impl Iterator<Item = Line>>, indent: usize) -> Result<Vec<Line>> {
    let mut lines = Vec::new();
    while let Some(mut line) = flat.next_if(|line| line.indent >= indent) {
        if line.indent != indent {
            return Err(line.error("this line is indented unlike its neighbours"));
        }
        if let Some(deeper) = flat.peek().map(|next| next.indent).filter(|&next| next > indent) {
            line.children = nest(flat, deeper)?;
        }
        lines.push(line);
    }
    Ok(lines)
}

impl Line {
    pub fn keyword(&self) -> &str {
        self.cursor().word().unwrap_or_default()
    }

    /// A cursor that has passed the line's first word.
    pub fn after_keyword(&self) -> Cursor<'_> {
        let mut cursor = self.cursor();
        cursor.word();
        cursor
    }

    pub fn cursor(&self) -> Cursor<'_> {
        Cursor { line: self, rest: &self.text }
    }

    pub fn error(&self, message: impl ToString) -> LoadError {
        error(&self.file, self.number, message.to_string())
    }
}

impl<'d> Cursor<'d> {
    /// The next word, unless a label, a pattern or the end of a clause comes first.
    pub fn peek(&self) -> Option<&'d str> {
        self.rest.split([' ', ';']).next().filter(|word| !word.is_empty() && !word.starts_with(['"', '/']))
    }

    pub fn word(&mut self) -> Option<&'d str> {
        self.peek().inspect(|word| self.advance(word.len()))
    }

    pub fn require_word(&mut self) -> Result<&'d str> {
        self.word().ok_or_else(|| self.line.error("a word is missing"))
    }

    pub fn words(&mut self) -> Vec<String> {
        std::iter::from_fn(|| self.word()).map(str::to_owned).collect()
    }

    /// A word, or several in single quotes.
    pub fn phrase(&mut self) -> Option<&'d str> {
        self.quoted('\'').or_else(|| self.word())
    }

    pub fn eat(&mut self, word: &str) -> bool {
        self.peek() == Some(word) && self.word().is_some()
    }

    /// Passes any `;`, and says whether anything is left.
    pub fn has_clause(&mut self) -> bool {
        self.rest = self.rest.trim_start_matches([';', ' ']);
        !self.rest.is_empty()
    }

    /// `"Russian" "English"`, or the Russian alone.
    pub fn label(&mut self) -> Option<Text> {
        let ru = self.quoted('"')?;
        Some(Text::new(ru, self.quoted('"').unwrap_or(ru)))
    }

    pub fn require_label(&mut self) -> Result<Text> {
        self.label().ok_or_else(|| self.unexpected())
    }

    /// `/…/`, which ends at a slash that a blank or the end of the line follows.
    pub fn pattern(&mut self) -> Option<Result<Pattern>> {
        let inner = self.rest.strip_prefix('/')?;
        let end = inner.find("/ ").or_else(|| inner.strip_suffix('/').map(str::len))?;
        self.advance(end + 2);
        Some(Pattern::new(&inner[..end]).map_err(|error| self.line.error(error)))
    }

    /// Everything up to a label or the end of the clause.
    pub fn expression(&mut self) -> &'d str {
        let expression = self.rest.split(['"', ';']).next().unwrap_or_default();
        self.advance(expression.len());
        expression
    }

    /// Passes a keyword, and parses the expression after it.
    pub fn operand(&mut self) -> Result<Ast> {
        self.word();
        rules::parse(self.expression())
            .map_err(|reason| self.line.error(format!("cannot read the condition: {reason}")))
    }

    /// Passes `warn`, if it comes next.
    pub fn severity(&mut self) -> Severity {
        if self.eat("warn") { Severity::Warning } else { Severity::Error }
    }

    /// Fails if anything is left on the line.
    pub fn finish(mut self) -> Result<()> {
        if self.has_clause() { Err(self.unexpected()) } else { Ok(()) }
    }

    pub fn unexpected(&self) -> LoadError {
        self.line.error(format!("cannot read: {}", crate::text::clip(self.rest, 40)))
    }

    pub fn quoted(&mut self, quote: char) -> Option<&'d str> {
        let (text, _) = self.rest.strip_prefix(quote)?.split_once(quote)?;
        self.advance(text.len() + 2);
        Some(text)
    }

    fn advance(&mut self, length: usize) {
        self.rest = self.rest[length..].trim_start();
    }
}
