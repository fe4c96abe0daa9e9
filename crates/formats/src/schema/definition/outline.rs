//! A definition's lines as a tree by indentation, and a cursor over the words of one line.

use std::sync::Arc;

use super::Library;
use crate::schema::LoadError;
use crate::text::Text;

/// What may follow the header.
pub const BLOCKS: [&str; 7] = ["element", "type", "group", "let", "name", "facts", "link"];

#[derive(Clone)]
pub struct Line {
    file: Arc<str>,
    number: u64,
    indent: usize,
    /// With its continuation lines, each of which starts with `;` or `|`.
    pub text: String,
    pub children: Vec<Line>,
}

pub struct Cursor<'d> {
    pub line: &'d Line,
    rest: &'d str,
}

pub fn parse(file: &str, text: &str) -> Result<Vec<Line>, LoadError> {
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
            _ => flat.push(Line {
                file: file.clone(),
                number,
                indent,
                text: text.to_owned(),
                children: Vec::new(),
            }),
        }
    }
    nest(&mut flat.into_iter().peekable(), 0)
}

/// A file's top-level lines, then those of each file that it uses.
pub fn with_uses(file: &str, text: &str, library: Library<'_>) -> Result<Vec<Line>, LoadError> {
    let mut lines = parse(file, text)?;
    let mut used = Vec::new();
    let mut index = 0;
    while let Some(line) = lines.get(index) {
        let mut cursor = line.cursor();
        let mut more = Vec::new();
        if cursor.eat("use") {
            while let Some(name) = cursor.word() {
                if !used.iter().any(|known| known == name) {
                    used.push(name.to_owned());
                    let text =
                        library(name).ok_or_else(|| line.error(format!("there is no shared file {name}")))?;
                    more.extend(parse(&format!("shared/{name}.def"), text)?);
                }
            }
        } else if !BLOCKS.contains(&line.keyword()) && !super::header::KEYS.contains(&line.keyword()) {
            return Err(line.error(format!("unknown keyword {}", line.keyword())));
        }
        lines.extend(more);
        index += 1;
    }
    super::expand::expand(lines)
}

pub fn error(file: &str, line: u64, message: impl Into<String>) -> LoadError {
    LoadError { file: file.to_owned(), line, message: Text::verbatim(message) }
}

fn nest(
    flat: &mut std::iter::Peekable<std::vec::IntoIter<Line>>,
    indent: usize,
) -> Result<Vec<Line>, LoadError> {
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

    pub fn cursor(&self) -> Cursor<'_> {
        Cursor { line: self, rest: &self.text }
    }

    pub fn error(&self, message: impl Into<String>) -> LoadError {
        error(&self.file, self.number, message)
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

    pub fn require_word(&mut self) -> Result<&'d str, LoadError> {
        self.word().ok_or_else(|| self.line.error("a word is missing"))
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

    /// `/…/`, which ends at a slash that a blank or the end of the line follows.
    pub fn pattern(&mut self) -> Option<&'d str> {
        let inner = self.rest.strip_prefix('/')?;
        let end = inner.find("/ ").or_else(|| inner.strip_suffix('/').map(str::len))?;
        self.advance(end + 2);
        Some(&inner[..end])
    }

    /// Everything up to a label or the end of the clause.
    pub fn expression(&mut self) -> &'d str {
        let expression = self.rest.split(['"', ';']).next().unwrap_or_default();
        self.advance(expression.len());
        expression
    }

    /// Fails if anything is left on the line.
    pub fn finish(mut self) -> Result<(), LoadError> {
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
