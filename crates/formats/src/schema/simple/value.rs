//! From a built-in type's lexical space to its value space.

use std::cmp::Ordering;

use base64::prelude::{BASE64_STANDARD, Engine};

use super::Builtin;
use super::datetime::{DateTime, Duration};
use super::number::Number;
use crate::xml::{is_name, is_name_char, is_ncname};

#[derive(Clone, Debug)]
pub enum Value<'a> {
    Text(&'a str),
    Number(Number<'a>),
    Float(f64),
    Boolean(bool),
    DateTime(DateTime),
    Duration(Duration),
    Binary(Vec<u8>),
}

impl<'a> Value<'a> {
    /// `text` has had its type's whitespace rule applied.
    #[inline]
    pub fn parse(builtin: Builtin, text: &'a str) -> Option<Self> {
        let text_if = |valid: bool| valid.then_some(Self::Text(text));
        match builtin {
            Builtin::AnySimple | Builtin::String | Builtin::NormalizedString | Builtin::Token => {
                text_if(true)
            }
            Builtin::Decimal => Number::parse(text).map(Self::Number),
            Builtin::Integer => Number::parse_integer(text).map(Self::Number),
            Builtin::Language => text_if(is_language(text)),
            Builtin::Name => text_if(is_name(text)),
            Builtin::NcName | Builtin::Id | Builtin::IdRef => text_if(is_ncname(text)),
            Builtin::NmToken => text_if(!text.is_empty() && text.chars().all(is_name_char)),
            Builtin::QName => text_if(text.splitn(2, ':').all(is_ncname)),
            Builtin::AnyUri => text_if(is_uri(text)),
            Builtin::Boolean if matches!(text, "true" | "1") => Some(Self::Boolean(true)),
            Builtin::Boolean => matches!(text, "false" | "0").then_some(Self::Boolean(false)),
            Builtin::Base64Binary => BASE64_STANDARD.decode(text.replace(' ', "")).ok().map(Self::Binary),
            Builtin::HexBinary => parse_hex(text).map(Self::Binary),
            Builtin::Float => parse_float(text).map(|float| Self::Float(f64::from(float as f32))),
            Builtin::Double => parse_float(text).map(Self::Float),
            Builtin::Duration => Duration::parse(text).map(Self::Duration),
            _ => match builtin.layout() {
                Some(layout) => DateTime::parse(text, layout).map(Self::DateTime),
                None => parse_bounded(builtin, text).map(Self::Number),
            },
        }
    }

    /// What the length facets measure.
    pub fn length(&self) -> u64 {
        match self {
            Self::Text(text) => bytecount::num_chars(text.as_bytes()) as u64,
            Self::Binary(bytes) => bytes.len() as u64,
            _ => 0,
        }
    }

    /// `None` for values that are neither equal nor ordered.
    pub fn compare(&self, other: &Value<'_>) -> Option<Ordering> {
        match (self, other) {
            (Self::Number(one), Value::Number(other)) => one.compare(*other).into(),
            (Self::Float(one), Value::Float(other)) if one.is_nan() && other.is_nan() => {
                Some(Ordering::Equal)
            }
            (Self::Float(one), Value::Float(other)) => one.partial_cmp(other),
            (Self::DateTime(one), Value::DateTime(other)) => one.compare(*other),
            (Self::Duration(one), Value::Duration(other)) => one.compare(*other),
            (Self::Text(one), Value::Text(other)) => (one == other).then_some(Ordering::Equal),
            (Self::Boolean(one), Value::Boolean(other)) => (one == other).then_some(Ordering::Equal),
            (Self::Binary(one), Value::Binary(other)) => (one == other).then_some(Ordering::Equal),
            _ => None,
        }
    }
}

fn parse_bounded(builtin: Builtin, text: &str) -> Option<Number<'_>> {
    let (least, greatest) = builtin.integer_range()?;
    let number = Number::parse_integer(text)?;
    // Section 3.3.21: the unsigned types are digits alone.
    let signed_wrongly = least == Some(0) && greatest.is_some() && text.starts_with(['+', '-']);
    let within = least.is_none_or(|least| number.whole() >= least)
        && greatest.is_none_or(|most| number.whole() <= most);
    (within && !signed_wrongly).then_some(number)
}

fn parse_float(text: &str) -> Option<f64> {
    let numeric = text.bytes().all(|byte| byte.is_ascii_digit() || b"+-.eE".contains(&byte));
    (numeric || matches!(text, "INF" | "-INF" | "NaN")).then(|| text.parse().ok()).flatten()
}

fn parse_hex(text: &str) -> Option<Vec<u8>> {
    let digit = |byte: &u8| char::from(*byte).to_digit(16);
    text.as_bytes()
        .chunks(2)
        .map(|pair| Some((digit(pair.first()?)? * 16 + digit(pair.get(1)?)?) as u8))
        .collect()
}

fn is_language(text: &str) -> bool {
    text.split('-').enumerate().all(|(index, part)| {
        (1..=8).contains(&part.len())
            && part.bytes().all(|byte| byte.is_ascii_alphabetic() || (index > 0 && byte.is_ascii_digit()))
    })
}

/// XSD escapes most characters before applying RFC 2396. Only a broken escape, a second `#` or a bad scheme fails.
fn is_uri(text: &str) -> bool {
    let is_escape =
        |after: &str| after.len() >= 2 && after.bytes().take(2).all(|byte| byte.is_ascii_hexdigit());
    let is_scheme = |scheme: &str| {
        scheme.starts_with(|c: char| c.is_ascii_alphabetic())
            && scheme.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"+-.".contains(&byte))
    };
    let first_segment = text.split(['/', '?', '#']).next().unwrap_or_default();
    text.split('%').skip(1).all(is_escape)
        && text.matches('#').count() <= 1
        && first_segment.split_once(':').is_none_or(|(scheme, _)| is_scheme(scheme))
}
