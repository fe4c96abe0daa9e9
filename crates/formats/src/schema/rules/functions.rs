//! The functions that a rule may call: XPath's own, the `usch:` extensions, and ours for dates and money.

use std::cmp::Ordering;
use std::ops::RangeInclusive;

use chrono::{Datelike, Months, NaiveDate};
use rust_decimal::prelude::ToPrimitive;
use rust_decimal::{Decimal, RoundingStrategy};

use super::value::Value;
use crate::schema::simple::{CheckDigits, Whitespace, parse_date, today};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Function {
    Count,
    Sum,
    Not,
    Boolean,
    Truth(bool),
    Number,
    String,
    Concat,
    Substring,
    SubstringBefore,
    SubstringAfter,
    StringLength,
    Contains,
    StartsWith,
    NormalizeSpace,
    Translate,
    Round,
    Floor,
    Ceiling,
    If,
    FileName,
    SameDate,
    /// Takes an ИНН of one of these two lengths.
    CheckInn(usize, usize),
    NotAfterToday,
    TodayText,
    /// A date in either spelling as the number YYYYMMDD.
    Date,
    Today,
    AddMonths,
    /// A date given as the number YYYYMMDD, written as DD.MM.YYYY.
    Dotted,
    /// Unlike [`Self::If`], it gives a value of any type.
    Choose,
    /// The latest or the earliest of the dates at a path, as it is written.
    Extreme(Ordering),
    RoundTo,
    Abs,
    /// Whether two numbers are further apart than a third. False if either is not a number.
    Differs,
    /// One of the pieces between a name's underscores, from 1.
    NamePart,
}

impl Function {
    pub fn named(name: &str) -> Option<Self> {
        Some(match name {
            "count" => Self::Count,
            "sum" => Self::Sum,
            "not" => Self::Not,
            "boolean" => Self::Boolean,
            "true" => Self::Truth(true),
            "false" => Self::Truth(false),
            "number" => Self::Number,
            "string" => Self::String,
            "concat" => Self::Concat,
            "substring" => Self::Substring,
            "substring-before" => Self::SubstringBefore,
            "substring-after" => Self::SubstringAfter,
            "string-length" => Self::StringLength,
            "contains" => Self::Contains,
            "starts-with" => Self::StartsWith,
            "normalize-space" => Self::NormalizeSpace,
            "translate" => Self::Translate,
            "round" => Self::Round,
            "floor" => Self::Floor,
            "ceiling" => Self::Ceiling,
            "usch:iif" => Self::If,
            "usch:getFileName" => Self::FileName,
            // Unverified: these six are known only from other checkers; no official schema seen calls them.
            "usch:compareDate" => Self::SameDate,
            "usch:checkINN" => Self::CheckInn(10, 12),
            "usch:checkINNUL" => Self::CheckInn(10, 10),
            "usch:checkINNFL" => Self::CheckInn(12, 12),
            "usch:checkDateCurrent" => Self::NotAfterToday,
            "usch:getDateCurrent" => Self::TodayText,
            "date" => Self::Date,
            "today" => Self::Today,
            "add-months" => Self::AddMonths,
            "dotted" => Self::Dotted,
            "if" => Self::Choose,
            "latest" => Self::Extreme(Ordering::Greater),
            "earliest" => Self::Extreme(Ordering::Less),
            "round-to" => Self::RoundTo,
            "abs" => Self::Abs,
            "differs" => Self::Differs,
            "name-part" => Self::NamePart,
            _ => return None,
        })
    }

    pub fn arity(self) -> RangeInclusive<usize> {
        use Function::*;
        match self {
            Truth(_) | FileName | TodayText | Today => 0..=0,
            SubstringBefore | SubstringAfter | Contains | StartsWith => 2..=2,
            SameDate | AddMonths | RoundTo | NamePart => 2..=2,
            Substring => 2..=3,
            Translate | If | Choose | Differs => 3..=3,
            Concat => 2..=usize::MAX,
            _ => 1..=1,
        }
    }

    pub fn defaults_to_context(self) -> bool {
        matches!(self, Self::Number | Self::String | Self::StringLength | Self::NormalizeSpace)
    }

    pub fn is_boolean(self) -> bool {
        use Function::*;
        let is_xpath = matches!(self, Not | Boolean | Truth(_) | Contains | StartsWith);
        is_xpath || matches!(self, If | SameDate | CheckInn(..) | NotAfterToday | Differs)
    }

    /// Whether the function is this project's own, which other Schematron processors lack.
    pub fn is_own(self) -> bool {
        use Function::*;
        matches!(
            self,
            Date | Today | AddMonths | Dotted | Choose | Extreme(_) | RoundTo | Abs | Differs | NamePart
        )
    }

    pub fn apply(self, arguments: &[Value<'_>], file_name: &str) -> Value<'static> {
        let text = |index: usize| arguments.get(index).map(Value::text).unwrap_or_default();
        let number = |index: usize| arguments.get(index).and_then(Value::number);
        let string = |text: String| Value::Text(text.into());
        match self {
            Self::Truth(truth) => Value::Boolean(truth),
            Self::Number => Value::Number(number(0)),
            Self::String | Self::Concat => string(arguments.iter().map(Value::text).collect()),
            Self::Substring => string(
                substring(&text(0), number(1), arguments.get(2).map(Value::number)).unwrap_or_default(),
            ),
            Self::SubstringBefore => string(text(0).split_once(&*text(1)).unwrap_or_default().0.to_owned()),
            Self::SubstringAfter => string(text(0).split_once(&*text(1)).unwrap_or_default().1.to_owned()),
            Self::StringLength => Value::Number(Some(text(0).chars().count().into())),
            Self::Contains => Value::Boolean(text(0).contains(&*text(1))),
            Self::StartsWith => Value::Boolean(text(0).starts_with(&*text(1))),
            Self::NormalizeSpace => string(Whitespace::Collapse.apply(&text(0)).into_owned()),
            Self::Translate => string(translate(&text(0), &text(1), &text(2))),
            Self::Round => Value::Number(number(0).and_then(round)),
            Self::Floor => Value::Number(number(0).map(|number| number.floor())),
            Self::Ceiling => Value::Number(number(0).map(|number| number.ceil())),
            Self::FileName => string(file_name.to_owned()),
            Self::SameDate => {
                Value::Boolean(parse_date(&text(0)).is_some_and(|date| Some(date) == parse_date(&text(1))))
            }
            Self::CheckInn(one, other) => {
                let inn = text(0);
                let shaped =
                    [one, other].contains(&inn.len()) && inn.bytes().all(|byte| byte.is_ascii_digit());
                Value::Boolean(shaped && CheckDigits::Inn.are_valid(&inn))
            }
            Self::NotAfterToday => Value::Boolean(parse_date(&text(0)).is_some_and(|date| date <= today())),
            Self::TodayText => string(today().format("%d.%m.%Y").to_string()),
            Self::Date => Value::Number(parse_date(&text(0)).map(date_number)),
            Self::Today => Value::Number(Some(date_number(today()))),
            Self::AddMonths => Value::Number(add_months(number(0), number(1)).map(date_number)),
            Self::RoundTo => Value::Number(number(0).zip(number(1)).and_then(|(number, places)| {
                Some(number.round_dp_with_strategy(places.to_u32()?, RoundingStrategy::MidpointAwayFromZero))
            })),
            Self::Dotted => match number(0).and_then(number_date) {
                Some(date) => string(date.format("%d.%m.%Y").to_string()),
                None => string(String::new()),
            },
            Self::Abs => Value::Number(number(0).map(|number| number.abs())),
            Self::Differs => {
                let gap = number(0).zip(number(1)).and_then(|(one, other)| one.checked_sub(other));
                Value::Boolean(gap.is_some_and(|gap| Some(gap.abs()) > number(2)))
            }
            Self::NamePart => {
                let name = text(0);
                let place = number(1).and_then(|place| place.to_usize()?.checked_sub(1));
                let pieces = crate::schema::name_pieces(&name);
                string(place.and_then(|place| pieces.get(place)).copied().unwrap_or_default().to_owned())
            }
            // These are never called: the compiler turns each into a variant of `Expr`.
            Self::Count | Self::Sum | Self::Extreme(_) => Value::Number(None),
            Self::Not | Self::Boolean | Self::If | Self::Choose => Value::Number(None),
        }
    }
}

/// Halves go up, also below zero.
fn round(number: Decimal) -> Option<Decimal> {
    number.checked_add(Decimal::new(5, 1)).map(|number| number.floor())
}

fn substring(text: &str, start: Option<Decimal>, length: Option<Option<Decimal>>) -> Option<String> {
    let start = round(start?)?.to_i128()?;
    let end = match length {
        Some(length) => start + round(length?)?.to_i128()?,
        None => i128::MAX,
    };
    Some((1..).zip(text.chars()).filter(|(place, _)| (start..end).contains(place)).map(|(_, c)| c).collect())
}

fn translate(text: &str, from: &str, to: &str) -> String {
    let place = |c: char| from.chars().position(|known| known == c);
    text.chars().filter_map(|c| place(c).map_or(Some(c), |place| to.chars().nth(place))).collect()
}

fn date_number(date: NaiveDate) -> Decimal {
    (i64::from(date.year()) * 10_000 + i64::from(date.month() * 100 + date.day())).into()
}

fn number_date(number: Decimal) -> Option<NaiveDate> {
    let date = number.to_u32()?;
    NaiveDate::from_ymd_opt((date / 10_000) as i32, date / 100 % 100, date % 100)
}

fn add_months(date: Option<Decimal>, months: Option<Decimal>) -> Option<NaiveDate> {
    number_date(date?)?.checked_add_months(Months::new(months?.to_u32()?))
}
