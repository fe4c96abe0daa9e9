//! XPath's values and their conversions. Numbers are exact decimals, where XPath has binary floats.

use std::borrow::Cow;
use std::cmp::Ordering;

use rust_decimal::Decimal;

use super::syntax::{Arithmetic, Comparison};
use crate::xml::is_space;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Value<'a> {
    Boolean(bool),
    /// `None` is not-a-number.
    Number(Option<Decimal>),
    Text(Cow<'a, str>),
}

impl Value<'_> {
    pub fn boolean(&self) -> bool {
        match self {
            Self::Boolean(value) => *value,
            Self::Number(number) => number.is_some_and(|number| !number.is_zero()),
            Self::Text(text) => !text.is_empty(),
        }
    }

    pub fn number(&self) -> Option<Decimal> {
        match self {
            Self::Boolean(value) => Some(u8::from(*value).into()),
            Self::Number(number) => *number,
            Self::Text(text) => to_number(text),
        }
    }

    /// The value as text. `None` if the text is empty or the value is not-a-number.
    pub fn given(&self) -> Option<String> {
        Some(self.text().into_owned()).filter(|text| !text.is_empty() && *self != Self::Number(None))
    }

    pub fn text(&self) -> Cow<'_, str> {
        match self {
            Self::Boolean(value) => value.to_string().into(),
            Self::Number(number) => {
                number.map_or("NaN".into(), |number| number.normalize().to_string().into())
            }
            Self::Text(text) => Cow::Borrowed(text),
        }
    }
}

/// XPath 1.0, section 3.4, for values that are not node-sets.
pub fn compare(comparison: Comparison, left: &Value<'_>, right: &Value<'_>) -> bool {
    let is_equality = matches!(comparison, Comparison::Equal | Comparison::NotEqual);
    let order = match (left, right) {
        (Value::Boolean(_), _) | (_, Value::Boolean(_)) if is_equality => {
            Some(left.boolean().cmp(&right.boolean()))
        }
        (Value::Text(left), Value::Text(right)) if is_equality => Some(left.cmp(right)),
        _ => left.number().zip(right.number()).map(|(left, right)| left.cmp(&right)),
    };
    order.map_or(comparison == Comparison::NotEqual, |order| comparison.admits(order))
}

/// XPath 1.0, section 4.4: digits with an optional minus and point, and nothing else.
pub fn to_number(text: &str) -> Option<Decimal> {
    let text = text.trim_matches(is_space);
    let unsigned = text.strip_prefix('-').unwrap_or(text);
    unsigned.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.').then(|| text.parse().ok()).flatten()
}

impl Comparison {
    #[inline]
    pub fn admits(self, order: Ordering) -> bool {
        match self {
            Self::Equal => order.is_eq(),
            Self::NotEqual => order.is_ne(),
            Self::Less => order.is_lt(),
            Self::LessOrEqual => order.is_le(),
            Self::Greater => order.is_gt(),
            Self::GreaterOrEqual => order.is_ge(),
        }
    }

    /// The same comparison with its sides exchanged.
    pub fn flipped(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::LessOrEqual => Self::GreaterOrEqual,
            Self::Greater => Self::Less,
            Self::GreaterOrEqual => Self::LessOrEqual,
            Self::Equal | Self::NotEqual => self,
        }
    }
}

impl Arithmetic {
    pub fn apply(self, left: Decimal, right: Decimal) -> Option<Decimal> {
        match self {
            Self::Add => left.checked_add(right),
            Self::Subtract => left.checked_sub(right),
            Self::Multiply => left.checked_mul(right),
            Self::Divide => left.checked_div(right),
            Self::Modulo => left.checked_rem(right),
        }
    }
}
