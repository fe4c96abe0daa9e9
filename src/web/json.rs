//! Parsing a body of JSON. A value of two bytes takes a hundred or more once it is parsed, so the values are counted first.

use std::cell::Cell;
use std::fmt;

use serde::de::{self, DeserializeOwned, DeserializeSeed, IgnoredAny, MapAccess, SeqAccess, Visitor};

use crate::exchange::{InvalidInput, Refusal};
use crate::memory;
use smev_formats::text::{clip, text};

const MAX_VALUES: u64 = 50_000;
/// A value is charged as this many bytes of a document.
const VALUE_BYTES: u64 = 12;
/// This member of a body is a document, which stays text here, and has the limits of a document.
const DOCUMENT_KEY: &str = "data";

/// Counts a value and all that is inside it.
#[derive(Clone, Copy)]
struct Counter<'c> {
    count: &'c Cell<u64>,
    skips_document: bool,
}

pub enum JsonError {
    Invalid(InvalidInput),
    Memory(memory::Shortage),
}

/// The body may be in any encoding. An empty body is an empty object. This blocks.
pub fn parse_json<T: DeserializeOwned>(body: &[u8]) -> Result<T, JsonError> {
    parse(body, false)
}

/// As [`parse_json`], for a type that keeps its member `data` as text.
pub fn parse_json_with_document<T: DeserializeOwned>(body: &[u8]) -> Result<T, JsonError> {
    parse(body, true)
}

fn parse<T: DeserializeOwned>(body: &[u8], skips_document: bool) -> Result<T, JsonError> {
    let text = smev_formats::xml::decode_plain(body);
    let text = if text.trim().is_empty() { "{}" } else { &text };
    let count = Cell::new(0);
    // Any other fault is found again below, in the words of the type that is wanted.
    let _ =
        Counter { count: &count, skips_document }.deserialize(&mut serde_json::Deserializer::from_str(text));
    if count.get() > MAX_VALUES {
        return Err(JsonError::Invalid(InvalidInput(text!(
            "Превышен предел: в JSON запроса может быть не больше {MAX_VALUES} значений, не считая документа.",
            "Limit exceeded: a request's JSON may have at most {MAX_VALUES} values, besides its document."
        ))));
    }
    memory::reserve_now(count.get() * VALUE_BYTES).map_err(JsonError::Memory)?;
    serde_json::from_str(text).map_err(|error| {
        let cause = clip(&error.to_string(), 500);
        JsonError::Invalid(InvalidInput(text!(
            "Тело запроса — не тот JSON: {cause}.",
            "The body is not the JSON that is expected: {cause}."
        )))
    })
}

impl From<JsonError> for Refusal {
    fn from(error: JsonError) -> Self {
        match error {
            JsonError::Invalid(error) => error.into(),
            JsonError::Memory(shortage) => shortage.into(),
        }
    }
}

impl From<JsonError> for super::HttpError {
    fn from(error: JsonError) -> Self {
        match error {
            JsonError::Invalid(error) => error.into(),
            JsonError::Memory(shortage) => shortage.into(),
        }
    }
}

impl<'de> DeserializeSeed<'de> for Counter<'_> {
    type Value = ();

    fn deserialize<D: de::Deserializer<'de>>(self, input: D) -> Result<(), D::Error> {
        self.count.set(self.count.get() + 1);
        if self.count.get() > MAX_VALUES {
            return Err(de::Error::custom("too many values"));
        }
        input.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Counter<'_> {
    type Value = ();

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("any value")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        while items.next_element_seed(Self { skips_document: false, ..self })?.is_some() {}
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut members: A) -> Result<(), A::Error> {
        while let Some(key) = members.next_key::<String>()? {
            if self.skips_document && key == DOCUMENT_KEY {
                members.next_value::<IgnoredAny>()?;
            } else {
                members.next_value_seed(Self { skips_document: false, ..self })?;
            }
        }
        Ok(())
    }

    fn visit_str<E>(self, _: &str) -> Result<(), E> {
        Ok(())
    }

    fn visit_u64<E>(self, _: u64) -> Result<(), E> {
        Ok(())
    }

    fn visit_i64<E>(self, _: i64) -> Result<(), E> {
        Ok(())
    }

    fn visit_f64<E>(self, _: f64) -> Result<(), E> {
        Ok(())
    }

    fn visit_bool<E>(self, _: bool) -> Result<(), E> {
        Ok(())
    }

    fn visit_unit<E>(self) -> Result<(), E> {
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use serde_json::Value;

    use super::*;

    #[test]
    fn every_sort_of_value_counts_but_a_document_does_not() {
        let list = |count: usize| {
            Vec::from_iter(
                ["1", "-1", "0.5", "null", "true", "\"\"", "{}", "[]"].into_iter().cycle().take(count),
            )
        };
        let body = |count: usize| format!("{{\"data\": [{}]}}", list(count).join(","));
        assert!(parse_json::<Value>(body(49_998).as_bytes()).is_ok());
        assert!(parse_json::<Value>(body(49_999).as_bytes()).is_err());
        assert!(parse_json_with_document::<IgnoredAny>(body(49_999).as_bytes()).is_ok());
    }
}
