//! The functions that a rule may call: XPath's own, the `usch:` extensions, and ours for dates and money.

use std::borrow::Cow;
use std::ops::RangeInclusive;

use chrono::{Datelike, Months, NaiveDate};
use rust_decimal::prelude::ToPrimitive;
use rust_decimal::{Decimal, RoundingStrategy};

use super::value::Value;
use crate::schema::simple::{CheckDigits, Whitespace, latest_today, parse_date};

/// How many arguments a function takes.
type Arity = RangeInclusive<usize>;

pub struct Function {
    name: &'static str,
    pub arity: Arity,
    body: Body,
}

enum Body {
    Boolean(fn(&Call<'_>) -> bool),
    Number(fn(&Call<'_>) -> Option<Decimal>),
    Text(fn(&Call<'_>) -> String),
    /// The function is never called: the compiler turns it into a variant of `Expr`.
    Compiled,
}

struct Call<'a> {
    arguments: &'a [Value<'a>],
    file_name: &'a str,
}

static PORTABLE: &[Function] = &[
    compiled("count", 1..=1),
    compiled("sum", 1..=1),
    compiled("not", 1..=1),
    compiled("boolean", 1..=1),
    boolean("true", 0..=0, |_| true),
    boolean("false", 0..=0, |_| false),
    number("number", 1..=1, |call| call.number(0)),
    text("string", 1..=1, |call| call.text(0).into_owned()),
    text("concat", 2..=usize::MAX, |call| call.arguments.iter().map(Value::text).collect()),
    text("substring", 2..=3, |call| substring(call).unwrap_or_default()),
    text("substring-before", 2..=2, |call| {
        call.text(0).split_once(&*call.text(1)).unwrap_or_default().0.to_owned()
    }),
    text("substring-after", 2..=2, |call| {
        call.text(0).split_once(&*call.text(1)).unwrap_or_default().1.to_owned()
    }),
    number("string-length", 1..=1, |call| Some(call.text(0).chars().count().into())),
    boolean("contains", 2..=2, |call| call.text(0).contains(&*call.text(1))),
    boolean("starts-with", 2..=2, |call| call.text(0).starts_with(&*call.text(1))),
    text("normalize-space", 1..=1, |call| Whitespace::Collapse.apply(&call.text(0)).into_owned()),
    text("translate", 3..=3, |call| translate(&call.text(0), &call.text(1), &call.text(2))),
    number("round", 1..=1, |call| round(call.number(0)?)),
    number("floor", 1..=1, |call| Some(call.number(0)?.floor())),
    number("ceiling", 1..=1, |call| Some(call.number(0)?.ceil())),
    compiled("usch:iif", 3..=3),
    text("usch:getFileName", 0..=0, |call| call.file_name.to_owned()),
    // Unverified: these six are known only from other checkers; no official schema seen calls them.
    boolean("usch:compareDate", 2..=2, |call| call.date(0).is_some_and(|date| Some(date) == call.date(1))),
    boolean("usch:checkINN", 1..=1, |call| is_inn(&call.text(0), &[10, 12])),
    boolean("usch:checkINNUL", 1..=1, |call| is_inn(&call.text(0), &[10])),
    boolean("usch:checkINNFL", 1..=1, |call| is_inn(&call.text(0), &[12])),
    boolean("usch:checkDateCurrent", 1..=1, |call| call.date(0).is_some_and(|date| date <= latest_today())),
    text("usch:getDateCurrent", 0..=0, |_| dotted(latest_today())),
];

/// This project's own functions, which other Schematron processors lack. In them a date is the number YYYYMMDD.
static OWN: &[Function] = &[
    number("date", 1..=1, |call| call.date(0).map(date_number)),
    number("today", 0..=0, |_| Some(date_number(latest_today()))),
    number("add-months", 2..=2, add_months),
    text("dotted", 1..=1, |call| call.number(0).and_then(number_date).map(dotted).unwrap_or_default()),
    // Unlike `usch:iif`, it gives a value of any type.
    compiled("if", 3..=3),
    compiled("latest", 1..=1),
    compiled("earliest", 1..=1),
    number("round-to", 2..=2, round_to),
    number("abs", 1..=1, |call| Some(call.number(0)?.abs())),
    boolean("differs", 3..=3, differs),
    text("name-part", 2..=2, |call| name_part(call).unwrap_or_default()),
];

const fn boolean(name: &'static str, arity: Arity, body: fn(&Call<'_>) -> bool) -> Function {
    Function { name, arity, body: Body::Boolean(body) }
}

const fn number(name: &'static str, arity: Arity, body: fn(&Call<'_>) -> Option<Decimal>) -> Function {
    Function { name, arity, body: Body::Number(body) }
}

const fn text(name: &'static str, arity: Arity, body: fn(&Call<'_>) -> String) -> Function {
    Function { name, arity, body: Body::Text(body) }
}

const fn compiled(name: &'static str, arity: Arity) -> Function {
    Function { name, arity, body: Body::Compiled }
}

pub fn is_own(name: &str) -> bool {
    OWN.iter().any(|function| function.name == name)
}

impl Function {
    pub fn named(name: &str) -> Option<&'static Self> {
        PORTABLE.iter().chain(OWN).find(|function| function.name == name)
    }

    pub fn is_boolean(&self) -> bool {
        matches!(self.body, Body::Boolean(_)) || matches!(self.name, "not" | "boolean" | "usch:iif")
    }

    pub fn apply(&self, arguments: &[Value<'_>], file_name: &str) -> Value<'static> {
        let call = Call { arguments, file_name };
        match self.body {
            Body::Boolean(body) => Value::Boolean(body(&call)),
            Body::Number(body) => Value::Number(body(&call)),
            Body::Text(body) => Value::Text(body(&call).into()),
            Body::Compiled => Value::Number(None),
        }
    }
}

impl PartialEq for Function {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl Call<'_> {
    fn text(&self, index: usize) -> Cow<'_, str> {
        self.arguments.get(index).map(Value::text).unwrap_or_default()
    }

    fn number(&self, index: usize) -> Option<Decimal> {
        self.arguments.get(index)?.number()
    }

    fn date(&self, index: usize) -> Option<NaiveDate> {
        parse_date(&self.text(index))
    }
}

/// Halves go up, also below zero.
fn round(number: Decimal) -> Option<Decimal> {
    number.checked_add(Decimal::new(5, 1)).map(|number| number.floor())
}

fn round_to(call: &Call<'_>) -> Option<Decimal> {
    let places = call.number(1)?.to_u32()?;
    Some(call.number(0)?.round_dp_with_strategy(places, RoundingStrategy::MidpointAwayFromZero))
}

/// Whether two numbers are further apart than a third. False if either is not a number.
fn differs(call: &Call<'_>) -> bool {
    let gap = call.number(0).and_then(|one| one.checked_sub(call.number(1)?));
    gap.is_some_and(|gap| Some(gap.abs()) > call.number(2))
}

fn substring(call: &Call<'_>) -> Option<String> {
    let whole = |index: usize| round(call.number(index)?)?.to_i128();
    let start = whole(1)?;
    let end = if call.arguments.len() > 2 { start + whole(2)? } else { i128::MAX };
    let text = call.text(0);
    Some((1..).zip(text.chars()).filter(|(place, _)| (start..end).contains(place)).map(|(_, c)| c).collect())
}

/// One of the pieces between a name's underscores, from 1.
fn name_part(call: &Call<'_>) -> Option<String> {
    let index = call.number(1)?.to_usize()?.checked_sub(1)?;
    crate::schema::name_pieces(&call.text(0)).get(index).map(|&piece| piece.to_owned())
}

fn is_inn(text: &str, lengths: &[usize]) -> bool {
    let is_shaped = lengths.contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_digit());
    is_shaped && CheckDigits::Inn.are_valid(text)
}

fn dotted(date: NaiveDate) -> String {
    date.format("%d.%m.%Y").to_string()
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

fn add_months(call: &Call<'_>) -> Option<Decimal> {
    let months = Months::new(call.number(1)?.to_u32()?);
    number_date(call.number(0)?)?.checked_add_months(months).map(date_number)
}
