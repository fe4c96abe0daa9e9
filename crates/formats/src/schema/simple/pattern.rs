//! XSD regular expressions (XSD 1.0, part 2, appendix F), translated into the `regex` crate's syntax.

use std::iter::Peekable;
use std::str::Chars;
use std::sync::{Arc, OnceLock};

use regex_syntax::hir::{Hir, HirKind};

use super::matcher::Matcher;
use crate::text::{Text, clip, text};

/// The most character classes in a pattern, once its counted repeats are unrolled.
const MAX_WEIGHT: u64 = 100_000;

const NAME_START: &str = r":_A-Za-z\x{C0}-\x{D6}\x{D8}-\x{F6}\x{F8}-\x{2FF}\x{370}-\x{37D}\x{37F}-\x{1FFF}\x{2070}-\x{218F}\x{2C00}-\x{2FEF}\x{3001}-\x{D7FF}";
const NAME_REST: &str = r"\-.0-9\x{B7}\x{300}-\x{36F}";

/// The Unicode blocks that `\p{Is…}` may name.
const BLOCKS: &[(&str, u32, u32)] = &[
    ("BasicLatin", 0, 0x7F),
    ("Latin-1Supplement", 0x80, 0xFF),
    ("LatinExtended-A", 0x100, 0x17F),
    ("LatinExtended-B", 0x180, 0x24F),
    ("CombiningDiacriticalMarks", 0x300, 0x36F),
    ("Greek", 0x370, 0x3FF),
    ("Cyrillic", 0x400, 0x4FF),
    ("CyrillicSupplement", 0x500, 0x52F),
    ("Armenian", 0x530, 0x58F),
    ("Hebrew", 0x590, 0x5FF),
    ("Arabic", 0x600, 0x6FF),
    ("Georgian", 0x10A0, 0x10FF),
    ("LatinExtendedAdditional", 0x1E00, 0x1EFF),
    ("GeneralPunctuation", 0x2000, 0x206F),
    ("CurrencySymbols", 0x20A0, 0x20CF),
    ("LetterlikeSymbols", 0x2100, 0x214F),
    ("NumberForms", 0x2150, 0x218F),
    ("MathematicalOperators", 0x2200, 0x22FF),
    ("CJKUnifiedIdeographs", 0x4E00, 0x9FFF),
];

#[derive(Clone)]
pub struct Pattern(Arc<Inner>);

struct Inner {
    source: String,
    syntax: Hir,
    /// Compiled on first use: a small file needs few of a schema's patterns.
    matcher: OnceLock<Option<Matcher>>,
}

#[derive(Debug, thiserror::Error)]
#[error("{}", .0.en)]
pub struct PatternError(pub Text);

impl Pattern {
    pub fn new(source: &str) -> Result<Self, PatternError> {
        let refuse = |reason: String| {
            let shown = clip(source, 100);
            PatternError(text!(
                "Шаблон {shown} не принят: {reason}.",
                "The pattern {shown} is refused: {reason}."
            ))
        };
        let translated = translate(&mut source.chars().peekable()).map_err(refuse)?;
        let syntax = regex_syntax::parse(&translated).map_err(|error| {
            let report = error.to_string();
            refuse(report.lines().last().unwrap_or(&report).trim_start_matches("error: ").to_owned())
        })?;
        if weight(&syntax) > MAX_WEIGHT {
            return Err(refuse("its counted repeats are too large".to_owned()));
        }
        Ok(Self(Arc::new(Inner { source: source.to_owned(), syntax, matcher: OnceLock::new() })))
    }

    pub fn source(&self) -> &str {
        &self.0.source
    }

    pub fn syntax(&self) -> &Hir {
        &self.0.syntax
    }

    #[inline]
    pub fn matches(&self, text: &str) -> bool {
        let matcher = self.0.matcher.get_or_init(|| Matcher::new(&self.0.syntax));
        matcher.as_ref().is_some_and(|matcher| matcher.matches(text))
    }
}

type Input<'a> = Peekable<Chars<'a>>;

/// One character, or a set of them in the `regex` crate's syntax.
enum Item {
    Char(char),
    Set(String),
}

fn weight(syntax: &Hir) -> u64 {
    match syntax.kind() {
        HirKind::Repetition(repeat) => {
            weight(&repeat.sub).saturating_mul(repeat.max.unwrap_or(repeat.min).max(1).into())
        }
        kind => kind.subs().iter().map(weight).fold(1, u64::saturating_add),
    }
}

fn translate(input: &mut Input<'_>) -> Result<String, String> {
    let mut out = String::new();
    let mut quantifiable = false;
    while let Some(c) = input.next() {
        match c {
            '?' | '*' | '+' if !quantifiable => return Err(format!("{c} has nothing to repeat")),
            '{' if quantifiable => {
                let count: String =
                    std::iter::from_fn(|| input.next_if(|&c| c.is_ascii_digit() || c == ',')).collect();
                input.next_if_eq(&'}').ok_or("a count in { } is malformed")?;
                out.extend(["{", &count, "}"]);
                quantifiable = false;
                continue;
            }
            '?' | '*' | '+' | '|' | ')' => out.push(c),
            '(' => out.push_str("(?:"),
            '.' => out.push_str(r"[^\n\r]"),
            '[' => out.push_str(&class(input, 0)?),
            '\\' => out.push_str(&escape(input)?.render()),
            _ => out.push_str(&Item::Char(c).render()),
        }
        quantifiable = !matches!(c, '?' | '*' | '+' | '|' | '(');
    }
    Ok(out)
}

/// A character class, after its `[`.
fn class(input: &mut Input<'_>, depth: usize) -> Result<String, String> {
    let unclosed = || "a character class is not closed".to_owned();
    let mut out = String::from(if input.next_if_eq(&'^').is_some() { "[^" } else { "[" });
    loop {
        let item = match input.next().ok_or_else(unclosed)? {
            ']' => return Ok(out + "]"),
            '-' if depth < 8 && input.next_if_eq(&'[').is_some() => {
                let subtracted = class(input, depth + 1)?;
                input.next_if_eq(&']').ok_or_else(unclosed)?;
                return Ok(format!("[{out}]--{subtracted}]"));
            }
            '\\' => escape(input)?,
            c => Item::Char(c),
        };
        out.push_str(&item.render());
        let mut ahead = input.clone();
        if matches!(item, Item::Char(_))
            && ahead.next() == Some('-')
            && !matches!(ahead.peek(), Some('[' | ']'))
        {
            *input = ahead;
            let end = match input.next().ok_or_else(unclosed)? {
                '\\' => escape(input)?,
                c => Item::Char(c),
            };
            out.extend(["-", &end.render()]);
        }
    }
}

/// An escape, after its backslash.
fn escape(input: &mut Input<'_>) -> Result<Item, String> {
    let c = input.next().ok_or("it ends with a backslash")?;
    let set = match c.to_ascii_lowercase() {
        _ if c == 'n' => return Ok(Item::Char('\n')),
        _ if c == 'r' => return Ok(Item::Char('\r')),
        _ if c == 't' => return Ok(Item::Char('\t')),
        's' => r" \t\n\r".to_owned(),
        'd' => r"\p{Nd}".to_owned(),
        'w' => r"[^\p{P}\p{Z}\p{C}]".to_owned(),
        'i' => NAME_START.to_owned(),
        'c' => format!("{NAME_START}{NAME_REST}"),
        'p' => property(input)?,
        // The standard escapes fewer signs, but schemas in use escape others too, and mean the sign itself.
        _ if c.is_ascii_punctuation() => return Ok(Item::Char(c)),
        _ => return Err(format!("\\{c} is not an XSD escape")),
    };
    Ok(Item::Set(if c.is_uppercase() { format!("[^{set}]") } else { format!("[{set}]") }))
}

fn property(input: &mut Input<'_>) -> Result<String, String> {
    input.next_if_eq(&'{').ok_or("\\p needs a name in { }")?;
    let name: String = input.take_while(|&c| c != '}').collect();
    let block = name.strip_prefix("Is").and_then(|block| BLOCKS.iter().find(|(known, ..)| *known == block));
    match block {
        Some((_, first, last)) => Ok(format!(r"\x{{{first:X}}}-\x{{{last:X}}}")),
        None if name.len() <= 2 && name.bytes().all(|byte| byte.is_ascii_alphabetic()) => {
            Ok(format!(r"\p{{{name}}}"))
        }
        None => Err(format!("\\p{{{}}} is not supported", clip(&name, 40))),
    }
}

impl Item {
    fn render(&self) -> String {
        match self {
            Self::Char(c) if c.is_alphanumeric() => c.to_string(),
            Self::Char(c) => format!(r"\x{{{:X}}}", u32::from(*c)),
            Self::Set(set) => set.clone(),
        }
    }
}
