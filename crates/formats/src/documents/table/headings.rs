//! Matches headings to columns. A heading is a field's path or its chain of labels, or an ending of either that is unique.

use foldhash::HashMap;

use super::Columns;
use super::columns::Column;
use crate::schema::suggest;
use crate::text::{Lang, Text, clip, text};

/// What people put over a column of row numbers.
const NUMBERING: [&str; 5] = ["№", "№п/п", "№пп", "n", "nп/п"];

pub struct Headings<'c> {
    columns: &'c [Column],
    /// For each folded name, the columns that it may mean, each with how many leading steps the name leaves out.
    known: HashMap<String, Vec<(usize, usize)>>,
}

pub enum Meaning {
    Column(usize),
    /// The heading starts with `#`, or is that of row numbers which the format does not have.
    Ignored,
    Ambiguous(Vec<usize>),
    Unknown,
}

impl<'c> Headings<'c> {
    pub fn new(Columns { all: columns, .. }: &'c Columns<'_>) -> Self {
        let mut known = HashMap::<String, Vec<(usize, usize)>>::default();
        for (index, column) in columns.iter().enumerate() {
            let chains = [column.names.clone(), labels(column, Lang::Ru), labels(column, Lang::En)];
            let mut names = Vec::new();
            for chain in &chains {
                names.extend((0..chain.len()).map(|from| (fold(&chain[from..].join("/")), from)));
            }
            if column.is_ordinal {
                names.extend(NUMBERING.map(|name| (name.to_owned(), 0)));
            }
            for (name, left_out) in names {
                let same = known.entry(name).or_default();
                if same.iter().all(|&(other, _)| other != index) {
                    same.push((index, left_out));
                }
            }
        }
        Self { columns, known }
    }

    pub fn meaning(&self, heading: &str) -> Meaning {
        let folded = fold(heading);
        let in_brackets = || self.known.get(folded.strip_suffix(')')?.rsplit_once('(')?.1);
        let named = self.known.get(&folded).or_else(|| self.known.get(&folded.replace('@', "")));
        let found = named.or_else(in_brackets).map_or(&[][..], Vec::as_slice);
        let whole: Vec<_> = found.iter().copied().filter(|&(_, left_out)| left_out == 0).collect();
        match (found, &whole[..]) {
            _ if folded.starts_with('#') => Meaning::Ignored,
            ([(index, _)], _) | (_, [(index, _)]) => Meaning::Column(*index),
            ([], _) if NUMBERING.contains(&folded.as_str()) => Meaning::Ignored,
            ([], _) => Meaning::Unknown,
            _ => Meaning::Ambiguous(found.iter().map(|&(index, _)| index).collect()),
        }
    }

    /// The shortest chain of labels that names this column alone.
    pub fn label(&self, index: usize, lang: Lang) -> String {
        let column = &self.columns[index];
        let labels = labels(column, lang);
        let mut chains = (0..labels.len()).rev().map(|from| labels[from..].join(" / "));
        let is_its = |chain: &String| matches!(self.meaning(chain), Meaning::Column(found) if found == index);
        chains.find(is_its).unwrap_or_else(|| format!("{} ({})", labels.join(" / "), column.path()))
    }

    pub fn ambiguous(&self, heading: &str, candidates: &[usize]) -> Text {
        let shown = clip(heading, 100);
        let list = self.paths(candidates.iter().copied().take(10));
        text!(
            "Заголовок «{shown}» подходит нескольким полям. Напишите одно из: {list}.",
            "The heading \"{shown}\" fits several fields. Write one of: {list}."
        )
    }

    pub fn unknown(&self, heading: &str) -> Text {
        let shown = clip(heading, 100);
        let inside = format!("{}/", fold(heading));
        let names = |column: &Column| {
            [column.names.last().cloned(), labels(column, Lang::Ru).pop(), Some(column.path())]
        };
        let names: Vec<String> = self.columns.iter().flat_map(names).flatten().collect();
        let parts =
            self.known.iter().filter(|(name, _)| name.starts_with(&inside)).flat_map(|(_, found)| found);
        let parts: std::collections::BTreeSet<usize> = parts.map(|&(index, _)| index).collect();
        let list = clip(&self.paths(parts), 400);
        let advice = if list.is_empty() {
            suggest::advise(heading.trim(), names.iter().map(String::as_str))
        } else {
            Some(text!(
                "Это группа полей, и каждому нужен свой столбец: {list}.",
                "It is a group of fields, and each needs its own column: {list}."
            ))
        };
        text!("В записи нет поля «{shown}».", "A record has no field \"{shown}\".").then(advice).then(text!(
            "Все столбцы показывает smev sample --table; лишний будет пропущен, если начать его заголовок с #.",
            "smev sample --table shows every column; one that is not needed is passed over if its heading starts with #."
        ))
    }

    pub fn paths(&self, indexes: impl IntoIterator<Item = usize>) -> String {
        indexes.into_iter().map(|index| self.columns[index].path()).collect::<Vec<_>>().join(", ")
    }
}

fn labels(column: &Column, lang: Lang) -> Vec<String> {
    column.labels.iter().map(|label| label.get(lang).to_owned()).collect()
}

/// Drops what does not matter in a heading: blanks, letter case, the dots of ё, and a final `*` or `:`.
fn fold(heading: &str) -> String {
    let is_blank = |c: char| c.is_whitespace() || matches!(c, '\u{200B}' | '\u{FEFF}' | '\u{AD}');
    let kept = heading.chars().take(1000).filter(|&c| !is_blank(c));
    let folded: String = kept.flat_map(char::to_lowercase).map(|c| if c == 'ё' { 'е' } else { c }).collect();
    folded.trim_end_matches(['*', ':']).to_owned()
}
