//! Rewrites a value that a person or a spreadsheet gave into the form that its type demands. An ambiguous value is refused.
//! A value that no rewriting makes valid goes through unchanged, for the validator to explain.

mod accents;
mod damage;
mod dates;
mod numbers;

pub use accents::join_accents;
pub use damage::{is_digits, looks_damaged, refuse as refuse_damaged};
pub use dates::is_temporal;
pub use numbers::DecimalMark;

use self::numbers::DecimalMarks;
use crate::schema::rules::to_number;
use crate::schema::simple::{Builtin, Code, Variety};
use crate::schema::{Finding, Schema, SimpleId};
use crate::text::{Explain, Text, impl_error, text};
use crate::xml::{Position, is_legal};

/// How the input holds a value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum StoredAs {
    Text,
    /// In a CSV file, which does not say what a spreadsheet took it for.
    Unknown,
    /// A JSON number.
    Number,
    /// A spreadsheet's number, of which Excel keeps 15 digits.
    Float,
    /// A spreadsheet's date or time, in ISO 8601.
    Date,
}

/// Why a value cannot be taken.
#[derive(Clone, Debug)]
pub struct ValueError(Box<Text>);

pub struct Normaliser<'s> {
    schema: &'s Schema,
    marks: DecimalMarks,
    loose_accent: Option<Finding>,
}

impl From<Text> for ValueError {
    fn from(reason: Text) -> Self {
        Self(reason.into())
    }
}

impl Explain for ValueError {
    fn text(&self) -> Text {
        (*self.0).clone()
    }
}

impl_error!(ValueError);

impl<'s> Normaliser<'s> {
    /// `usual` is the mark that the input's own form suggests.
    pub fn new(schema: &'s Schema, usual: DecimalMark) -> Self {
        Self { schema, marks: DecimalMarks::new(usual), loose_accent: None }
    }

    pub fn normalise(
        &mut self,
        of_type: Option<SimpleId>,
        text: &str,
        stored: StoredAs,
        at: Position,
    ) -> Result<String, ValueError> {
        if let Some((c, place)) = text.chars().zip(1..).find(|&(c, _)| !is_legal(c)) {
            return Err(illegal_character(c, place));
        }
        if self.loose_accent.is_none() {
            self.loose_accent = accents::warning(text, at);
        }
        let Some(id) = of_type else { return Ok(text.to_owned()) };
        let schema = self.schema;
        let fits = |text: &str| self.schema.check_value(id, text).is_ok();
        if is_number(schema, id) {
            return self.number(id, text, stored, at);
        }
        damage::refuse(text, stored)?;
        let is_date = || dates::is_temporal(schema, id);
        if stored == StoredAs::Date && !is_date() {
            return Err(damage::made_a_date(text));
        }
        if fits(text) {
            return Ok(text.to_owned());
        }
        let trimmed = text.trim();
        let mut candidates = if is_date() { dates::candidates(trimmed)? } else { codes(schema, id, trimmed) };
        candidates.push(trimmed.to_owned());
        match candidates.into_iter().find(|candidate| fits(candidate)) {
            Some(normalised) => Ok(normalised),
            None => damage::lost_zeros(trimmed, fits).map_or(Ok(text.to_owned()), Err),
        }
    }

    /// What can be told only after the last value: the numbers that stayed ambiguous, and the first separate accent.
    pub fn findings(&self) -> impl Iterator<Item = Finding> {
        self.marks.findings().chain(self.loose_accent.clone())
    }

    fn number(
        &mut self,
        id: SimpleId,
        text: &str,
        stored: StoredAs,
        at: Position,
    ) -> Result<String, ValueError> {
        let schema = self.schema;
        let fits = |text: &str| schema.check_value(id, text).is_ok();
        let is_whole = !matches!(schema[id].variety, Variety::Atomic(Builtin::Decimal));
        let places = if is_whole { Some(0) } else { schema.facet(id, |facets| facets.fraction_digits) };
        let plain = match stored {
            StoredAs::Date => return Err(damage::made_a_date(text)),
            StoredAs::Float => None,
            StoredAs::Number => numbers::without_exponent(text),
            StoredAs::Text | StoredAs::Unknown => {
                damage::refuse_exponent(text)?;
                let plain = self.marks.plain(text.trim(), places, stored, at)?;
                if fits(text) { None } else { plain }
            }
        };
        // A spreadsheet or a JSON library drops trailing zeros, so money gets them back. Text is kept as it was given.
        let plain = match plain {
            None if stored == StoredAs::Text => text.to_owned(),
            plain => as_money(schema, id, plain.unwrap_or_else(|| text.to_owned())),
        };
        Ok(match without_zero_fraction(&plain) {
            Some(whole) if is_whole => whole.to_owned(),
            _ => plain,
        })
    }
}

/// Writes a number with two decimals if its type allows exactly two.
pub fn as_money(schema: &Schema, of_type: SimpleId, value: String) -> String {
    match (to_number(&value), schema.facet(of_type, |facets| facets.fraction_digits)) {
        (Some(number), Some(2)) if is_number(schema, of_type) && number.scale() <= 2 => {
            format!("{number:.2}")
        }
        _ => value,
    }
}

pub fn is_number(schema: &Schema, of_type: SimpleId) -> bool {
    matches!(schema[of_type].variety, Variety::Atomic(builtin) if builtin.is_decimal())
}

/// What a value that is not valid may stand for: a listed code by its label or in another letter case, or digits
/// without the blanks that group them.
fn codes(schema: &Schema, id: SimpleId, text: &str) -> Vec<String> {
    let fold = |text: &str| text.to_lowercase().replace('ё', "е").replace(char::is_whitespace, "");
    let wanted = fold(text);
    let by = |pick: fn(&Code) -> &str| {
        let mut alike =
            schema.codes(id).iter().filter(|code| !wanted.is_empty() && fold(pick(code)) == wanted);
        let only = alike.next()?;
        alike.next().is_none().then(|| only.value.clone())
    };
    let truth = match wanted.as_str() {
        _ if !matches!(schema[id].variety, Variety::Atomic(Builtin::Boolean)) => None,
        "true" | "истина" | "да" | "yes" => Some("true"),
        "false" | "ложь" | "нет" | "no" => Some("false"),
        _ => None,
    };
    let digits = without_zero_fraction(&wanted).unwrap_or(&wanted);
    let digits = digits.bytes().all(|byte| byte.is_ascii_digit()).then_some(digits);
    let listed = [by(|code| &code.value), by(|code| &code.label.ru), by(|code| &code.label.en)];
    listed.into_iter().chain([truth, digits].map(|text| text.map(str::to_owned))).flatten().collect()
}

fn without_zero_fraction(text: &str) -> Option<&str> {
    let whole = text.strip_suffix(".0").or(text.strip_suffix(".00"))?;
    (!whole.is_empty() && !whole.contains('.')).then_some(whole)
}

fn illegal_character(c: char, place: usize) -> ValueError {
    let code = u32::from(c);
    ValueError::from(match c {
        '\u{1D}' => text!(
            "Знак {place} — разделитель GS (U+001D), которого в XML быть не может. Из кода маркировки берут только код идентификации: часть до первого GS.",
            "Character {place} is the GS separator (U+001D), which XML cannot hold. Of a marking code, give the identification code alone: the part before the first GS."
        ),
        _ => text!(
            "Знак {place} — управляющий U+{code:04X}, которого в XML быть не может.",
            "Character {place} is the control character U+{code:04X}, which XML cannot hold."
        ),
    })
}
