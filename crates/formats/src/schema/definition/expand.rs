//! What a definition says once and uses often: `let` names an expression, and `group` some lines.

use foldhash::HashMap;

use super::outline::Line;
use crate::schema::LoadError;

/// For names that stand for other names.
const MAX_DEPTH: usize = 8;

/// By the block's keyword and its name.
struct Names<'l>(HashMap<(&'l str, &'l str), &'l Line>);

/// The other blocks, with each `$NAME` and each `with NAME` line spelled out.
pub fn expand(lines: Vec<Line>) -> Result<Vec<Line>, LoadError> {
    let (named, mut others): (Vec<Line>, Vec<Line>) =
        lines.into_iter().partition(|line| matches!(line.keyword(), "let" | "group"));
    let mut names = Names(HashMap::default());
    for line in &named {
        let mut cursor = line.cursor();
        if names.0.insert((cursor.require_word()?, cursor.require_word()?), line).is_some() {
            return Err(line.error("this name is defined twice"));
        }
    }
    names.lines(&mut others, 0).map(|()| others)
}

impl Names<'_> {
    fn lines(&self, lines: &mut Vec<Line>, depth: usize) -> Result<(), LoadError> {
        for mut line in std::mem::take(lines) {
            let mut cursor = line.cursor();
            if cursor.eat("with") {
                let mut inner = self.find("group", cursor.require_word()?, &line, depth)?.children.clone();
                cursor.finish().and_then(|()| self.lines(&mut inner, depth + 1))?;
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

    fn text(&self, text: &str, user: &Line, depth: usize) -> Result<String, LoadError> {
        let mut pieces = text.split('$');
        let mut out = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            let (name, rest) =
                piece.split_at(piece.find(|c: char| !c.is_alphanumeric() && c != '-').unwrap_or(piece.len()));
            let mut cursor = self.find("let", name, user, depth)?.cursor();
            cursor.word().and(cursor.word());
            let value = self.text(cursor.expression().trim(), user, depth + 1)?;
            // A path stays bare, so that more steps may follow it.
            out += &if value.contains(' ') { format!("({value}){rest}") } else { value + rest };
        }
        Ok(out)
    }

    fn find<'a>(
        &'a self,
        keyword: &'a str,
        name: &'a str,
        user: &Line,
        depth: usize,
    ) -> Result<&'a Line, LoadError> {
        match self.0.get(&(keyword, name)) {
            Some(_) if depth > MAX_DEPTH => Err(user.error(format!("{name} stands for itself"))),
            Some(line) => Ok(line),
            None => Err(user.error(format!("there is no `{keyword} {name}`"))),
        }
    }
}
