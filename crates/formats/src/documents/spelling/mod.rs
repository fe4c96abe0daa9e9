//! A value as a person or a spreadsheet wrote it, spelled as its type demands. What could mean two things is refused.
//! A value that no respelling helps goes through unchanged, for the validator to explain.

mod accents;
mod damage;
mod dates;
mod numbers;

pub use accents::join_accents;
pub use damage::{looks_damaged, refuse as refuse_damaged};
pub use dates::is_temporal;

use self::numbers::Marks;
use crate::schema::rules::to_number;
use crate::schema::simple::{Builtin, Variety};
use crate::schema::{Finding, Schema, SimpleId};
use crate::text::{Text, text};
use crate::xml::{Position, is_legal};

/// How the input holds a value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stored {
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

pub struct Speller<'s> {
    schema: &'s Schema,
    marks: Marks,
    loose_accent: Option<Finding>,
}

impl<'s> Speller<'s> {
    /// `has_commas`: the input's own form suggests decimal commas, as semicolons between cells do.
    pub fn new(schema: &'s Schema, has_commas: bool) -> Self {
        Self { schema, marks: Marks::new(has_commas), loose_accent: None }
    }

    pub fn spell(
        &mut self,
        of_type: Option<SimpleId>,
        text: &str,
        stored: Stored,
        at: Position,
    ) -> Result<String, Text> {
        if let Some(refusal) = text.chars().zip(1..).find_map(unwritable) {
            return Err(refusal);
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
        if stored == Stored::Date && !is_date() {
            return Err(damage::made_a_date(text));
        }
        if fits(text) {
            return Ok(text.to_owned());
        }
        let trimmed = text.trim();
        let mut candidates = if is_date() { dates::spellings(trimmed)? } else { codes(schema, id, trimmed) };
        candidates.push(trimmed.to_owned());
        match candidates.into_iter().find(|candidate| fits(candidate)) {
            Some(spelled) => Ok(spelled),
            None => damage::lost_zeros(trimmed, fits).map_or(Ok(text.to_owned()), Err),
        }
    }

    /// Once all values have been seen: the numbers that the others do not make clear, and the first loose accent.
    pub fn doubts(&self) -> impl Iterator<Item = Finding> {
        self.marks.doubts().chain(self.loose_accent.clone())
    }

    fn number(&mut self, id: SimpleId, text: &str, stored: Stored, at: Position) -> Result<String, Text> {
        let schema = self.schema;
        let fits = |text: &str| schema.check_value(id, text).is_ok();
        let is_whole = !matches!(schema[id].variety, Variety::Atomic(Builtin::Decimal));
        let places = if is_whole { Some(0) } else { schema.facet(id, |facets| facets.fraction_digits) };
        let plain = match stored {
            Stored::Date => return Err(damage::made_a_date(text)),
            Stored::Float => None,
            Stored::Number => numbers::without_exponent(text),
            Stored::Text | Stored::Unknown => {
                damage::refuse_exponent(text)?;
                self.marks.plain(text.trim(), places, stored == Stored::Unknown, at)?.filter(|_| !fits(text))
            }
        };
        // A spreadsheet or a JSON library drops the zeros at the end. Text that fits is kept as it is.
        let is_kept = plain.is_none() && stored == Stored::Text;
        let plain = plain.unwrap_or_else(|| text.to_owned());
        let plain = if is_kept { plain } else { as_money(schema, id, plain) };
        Ok(without_zero_fraction(&plain).filter(|_| is_whole).map_or(plain.clone(), str::to_owned))
    }
}

/// Money has its two decimals.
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
    let by = |pick: fn(&crate::schema::simple::Code) -> &str| {
        let mut alike =
            schema.codes(id).iter().filter(|code| !wanted.is_empty() && fold(pick(code)) == wanted);
        alike.next().filter(|_| alike.next().is_none()).map(|code| code.value.clone())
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
    text.split_once('.')
        .filter(|(whole, fraction)| !whole.is_empty() && matches!(*fraction, "0" | "00"))
        .map(|(whole, _)| whole)
}

fn unwritable((c, place): (char, usize)) -> Option<Text> {
    let code = u32::from(c);
    match c {
        '\u{1D}' => Some(text!(
            "Знак {place} — разделитель GS (U+001D), которого в XML быть не может. Из кода маркировки берут только код идентификации: часть до первого GS.",
            "Character {place} is the GS separator (U+001D), which XML cannot hold. Of a marking code, give the identification code alone: the part before the first GS."
        )),
        _ if is_legal(c) => None,
        _ => Some(text!(
            "Знак {place} — управляющий U+{code:04X}, которого в XML быть не может.",
            "Character {place} is the control character U+{code:04X}, which XML cannot hold."
        )),
    }
}
