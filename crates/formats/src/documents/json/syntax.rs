//! JSON text, taken apart one level at a time. A number keeps its digits, a repeated key is seen, and each piece knows
//! its place, none of which holds for a tree of `Value`s.

use std::borrow::Cow;
use std::fmt;

use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::Value;
use serde_json::value::RawValue;

use crate::documents::normalise::ValueError;
use crate::schema::Finding;
use crate::text::{clip, text};
use crate::xml::Position;

#[derive(Clone, Copy)]
pub struct RawJson<'j>(&'j RawValue);

/// A key and its value.
pub type RawMember<'j> = (RawJson<'j>, RawJson<'j>);

/// Gives the line and column of each piece of a text. It is quick if the pieces are asked for in order.
#[derive(Clone, Copy)]
pub struct Positions<'j> {
    text: &'j str,
    offset: usize,
    at: Position,
}

struct Members;

impl<'j> RawJson<'j> {
    pub fn parse(text: &'j str) -> Result<Self, Box<Finding>> {
        serde_json::from_str(text).map(Self).map_err(|error| refusal(text, &error).into())
    }

    pub fn is_null(self) -> bool {
        self.0.get() == "null"
    }

    pub fn is_array(self) -> bool {
        self.0.get().starts_with('[')
    }

    pub fn is_number(self) -> bool {
        self.0.get().starts_with(|c: char| c == '-' || c.is_ascii_digit())
    }

    pub fn members(self) -> Option<Vec<RawMember<'j>>> {
        let text = Some(self.0.get()).filter(|text| text.starts_with('{'))?;
        serde_json::Deserializer::from_str(text).deserialize_map(Members).ok()
    }

    /// An array's items, or else the value alone.
    pub fn items(self) -> Vec<Self> {
        let array = self.is_array().then(|| self.0.get());
        let items = array.and_then(|text| serde_json::from_str::<Vec<&RawValue>>(text).ok());
        items.map_or_else(|| vec![self], |items| items.into_iter().map(Self).collect())
    }

    /// What stands deeper than `levels` stays text, for the format to refuse.
    pub fn to_value(self, levels: usize) -> Value {
        let member = |(key, value): (Self, Self)| {
            (key.scalar().unwrap_or_default().into_owned(), value.to_value(levels - 1))
        };
        match self.members() {
            _ if self.is_null() => Value::Null,
            Some(members) if levels > 0 => members.into_iter().map(member).collect(),
            None if levels > 0 && self.is_array() => {
                self.items().into_iter().map(|item| item.to_value(levels - 1)).collect()
            }
            _ => self.scalar().unwrap_or(self.0.get().into()).into(),
        }
    }

    /// A string's text, or a number or a boolean as it is written.
    pub fn scalar(self) -> Result<Cow<'j, str>, ValueError> {
        match self.0.get() {
            text if text.starts_with(['{', '[']) => Err(text!(
                "Здесь нужно одно значение, а не объект или массив.",
                "One value is needed here, not an object or an array."
            )
            .into()),
            text if !text.starts_with('"') => Ok(text.into()),
            text if !text.contains('\\') => Ok(text[1..text.len() - 1].into()),
            text => serde_json::from_str::<String>(text).map(Cow::Owned).map_err(|_| {
                text!(
                    "В строке есть половина суррогатной пары.",
                    "The string holds half of a surrogate pair."
                )
                .into()
            }),
        }
    }
}

impl<'j> Positions<'j> {
    pub fn new(text: &'j str) -> Self {
        Self { text, offset: 0, at: Position::START }
    }

    pub fn place(&mut self, piece: RawJson<'j>) -> Position {
        let offset = piece.0.get().as_ptr().addr() - self.text.as_ptr().addr();
        if offset < self.offset {
            *self = Self::new(self.text);
        }
        self.at = self.at.after(&self.text.as_bytes()[self.offset..offset]);
        self.offset = offset;
        self.at
    }
}

impl<'j> Visitor<'j> for Members {
    type Value = Vec<RawMember<'j>>;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("an object")
    }

    fn visit_map<A: MapAccess<'j>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        std::iter::from_fn(|| map.next_entry().transpose())
            .map(|member| member.map(|(key, value)| (RawJson(key), RawJson(value))))
            .collect()
    }
}

fn refusal(text: &str, error: &serde_json::Error) -> Finding {
    let line_start: usize =
        text.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
    let (before, rest) =
        text.split_at(text.floor_char_boundary(line_start + error.column().saturating_sub(1)));
    let cause = match rest.chars().next() {
        _ if text.trim().is_empty() => text!("файл пуст", "it is empty"),
        _ if error.is_eof() => text!("текст оборван", "the text is cut short"),
        Some('<') if before.trim().is_empty() => text!("это XML или HTML", "it is XML or HTML"),
        Some('}' | ']') if before.trim_end().ends_with(',') => {
            text!("перед закрывающей скобкой лишняя запятая", "a comma stands before the closing bracket")
        }
        Some('/' | '#') => text!("в JSON не бывает комментариев", "JSON has no comments"),
        Some('\'' | '«' | '“' | '”') => {
            text!("кавычки должны быть прямыми двойными", "quotes must be straight and double")
        }
        _ => {
            let reason = error.to_string();
            let near = clip(rest.lines().next().unwrap_or_default(), 30);
            let reason = reason.split(" at line ").next().unwrap_or_default();
            text!("{reason}, около «{near}»", "{reason}, near \"{near}\"")
        }
    };
    let message = text!("Это не JSON: {}.", "This is not JSON: {}.", cause);
    Finding::of_input(Position::START.after(before.as_bytes()), message)
}
