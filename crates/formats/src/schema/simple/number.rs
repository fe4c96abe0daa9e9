//! A decimal of any length, read in place.

use std::cmp::Ordering;
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Number<'a> {
    negative: bool,
    /// Without leading zeros.
    whole: &'a str,
    /// Without trailing zeros.
    fraction: &'a str,
}

impl<'a> Number<'a> {
    #[inline]
    pub fn parse_integer(text: &'a str) -> Option<Self> {
        if text.bytes().any(|byte| byte == b'.') { None } else { Self::parse(text) }
    }

    #[inline]
    pub fn parse(text: &'a str) -> Option<Self> {
        let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
        let (whole, rest) = unsigned.split_at(unsigned.bytes().take_while(u8::is_ascii_digit).count());
        let fraction = if rest.is_empty() { rest } else { rest.strip_prefix('.')? };
        if (whole.is_empty() && fraction.is_empty()) || !fraction.bytes().all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        let whole = &whole[whole.bytes().take_while(|&byte| byte == b'0').count()..];
        let fraction =
            &fraction[..fraction.len() - fraction.bytes().rev().take_while(|&byte| byte == b'0').count()];
        let is_zero = whole.is_empty() && fraction.is_empty();
        Some(Self { negative: text.starts_with('-') && !is_zero, whole, fraction })
    }

    pub fn total_digits(self) -> u64 {
        (self.whole.len() + self.fraction.len()) as u64
    }

    pub fn fraction_digits(self) -> u64 {
        self.fraction.len() as u64
    }

    /// The whole part, saturated.
    pub fn whole(self) -> i128 {
        let size = if self.whole.is_empty() { 0 } else { self.whole.parse().unwrap_or(i128::MAX) };
        if self.negative { -size } else { size }
    }

    pub fn compare(self, other: Self) -> Ordering {
        let size = |number: Self| (number.whole.len(), number.whole, number.fraction);
        match (self.negative, other.negative) {
            (false, false) => size(self).cmp(&size(other)),
            (true, true) => size(other).cmp(&size(self)),
            (one, another) => another.cmp(&one),
        }
    }
}

impl fmt::Display for Number<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}.{}", if self.negative { "-" } else { "" }, self.whole, self.fraction)
    }
}

#[cfg(test)]
mod tests {
    use rust_decimal::Decimal;

    use super::*;

    /// A random number, and one of its spellings.
    fn spelled(random: &mut fastrand::Rng) -> (Decimal, String) {
        let value = Decimal::new(random.i64(-120..120), random.u32(..3));
        let sign = if value.is_sign_negative() { "-" } else { ["", "+"][random.usize(..2)] };
        let point = if value.scale() == 0 { "." } else { "" };
        let zeros = "0".repeat(random.usize(..3));
        (value, format!("{sign}{zeros}{}{point}{zeros}", value.abs()))
    }

    #[test]
    fn any_spelling_compares_and_counts_as_its_value_does() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..5000 {
            let (value, text) = spelled(&mut random);
            let (other, other_text) = spelled(&mut random);
            let number = Number::parse(&text).unwrap();
            assert_eq!(
                number.compare(Number::parse(&other_text).unwrap()),
                value.cmp(&other),
                "{text} {other_text}"
            );
            assert_eq!(number.fraction_digits(), u64::from(value.normalize().scale()), "{text}");
            assert_eq!(number.whole(), value.trunc().mantissa(), "{text}");
            assert_eq!(Number::parse_integer(&text), None, "{text}");
        }
    }

    #[test]
    fn zero_has_no_sign() {
        assert_eq!(Number::parse("-0.0"), Number::parse_integer("+0"));
    }
}
