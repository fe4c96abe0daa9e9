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
    pub fn parse(text: &'a str, allow_point: bool) -> Option<Self> {
        let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
        let (whole, rest) = unsigned.split_at(unsigned.bytes().take_while(u8::is_ascii_digit).count());
        let fraction = if rest.is_empty() { rest } else { rest.strip_prefix('.').filter(|_| allow_point)? };
        if (whole.is_empty() && fraction.is_empty()) || !fraction.bytes().all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        let whole = &whole[whole.bytes().take_while(|&byte| byte == b'0').count()..];
        let fraction =
            &fraction[..fraction.len() - fraction.bytes().rev().take_while(|&byte| byte == b'0').count()];
        Some(Self {
            negative: text.starts_with('-') && !(whole.is_empty() && fraction.is_empty()),
            whole,
            fraction,
        })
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
