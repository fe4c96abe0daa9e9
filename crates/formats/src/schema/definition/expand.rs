//! Reuse in a definition: `use` takes in a shared file, `let` names an expression, and `group` names some lines.

use foldhash::HashMap;

use super::outline::{BLOCKS, Line, parse};
use super::{Library, header};
use crate::schema::Result;

/// How deep names may refer to other names.
const MAX_DEPTH: usize = 8;

/// The `let` and `group` blocks, by keyword and name.
struct Names<'l>(HashMap<(&'l str, &'l str), &'l Line>);

/// A file's top-level lines, then those of each file that it uses, all expanded.
pub fn with_uses(file: &str, text: &str, library: Library<'_>) -> Result<Vec<Line>> {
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
        } else if !BLOCKS.contains(&line.keyword())
            && !header::KEYS.split(' ').any(|key| key == line.keyword())
        {
            return Err(line.error(format!("unknown keyword {}", line.keyword())));
        }
        lines.extend(more);
        index += 1;
    }
    expand(lines)
}

/// Removes the `let` and `group` blocks, and substitutes them for each `$NAME` and each `with NAME` line.
fn expand(lines: Vec<Line>) -> Result<Vec<Line>> {
    let (named, mut others): (Vec<Line>, Vec<Line>) =
        lines.into_iter().partition(|line| matches!(line.keyword(), "let" | "group"));
    let mut names = Names(HashMap::default());
    for line in &named {
        let mut cursor = line.cursor();
        if names.0.insert((cursor.require_word()?, cursor.require_word()?), line).is_some() {
            return Err(line.error("this name is defined twice"));
        }
    }
    names.lines(&mut others, 0)?;
    Ok(others)
}

impl Names<'_> {
    fn lines(&self, lines: &mut Vec<Line>, depth: usize) -> Result<()> {
        for mut line in std::mem::take(lines) {
            let mut cursor = line.cursor();
            if cursor.eat("with") {
                let mut inner = self.find("group", cursor.require_word()?, &line, depth)?.children.clone();
                cursor.finish()?;
                self.lines(&mut inner, depth + 1)?;
                lines.extend(inner);
                continue;
            }
            if line.text.contains('$') {
                line.text = self.text(&line.text, &line, 0)?;
            }
            self.lines(&mut line.children, depth)?;
            lines.push(line);
        }
        Ok(())
    }

    fn text(&self, text: &str, user: &Line, depth: usize) -> Result<String> {
        let mut pieces = text.split('$');
        let mut out = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            let (name, rest) =
                piece.split_at(piece.find(|c: char| !c.is_alphanumeric() && c != '-').unwrap_or(piece.len()));
            let mut cursor = self.find("let", name, user, depth)?.after_keyword();
            cursor.word();
            let value = self.text(cursor.expression().trim(), user, depth + 1)?;
            // A path stays bare, so that more steps may follow it.
            out += &if value.contains(' ') { format!("({value}){rest}") } else { value + rest };
        }
        Ok(out)
    }

    fn find<'a>(&'a self, keyword: &'a str, name: &'a str, user: &Line, depth: usize) -> Result<&'a Line> {
        match self.0.get(&(keyword, name)) {
            Some(_) if depth > MAX_DEPTH => Err(user.error(format!("{name} stands for itself"))),
            Some(line) => Ok(line),
            None => Err(user.error(format!("there is no `{keyword} {name}`"))),
        }
    }
}
