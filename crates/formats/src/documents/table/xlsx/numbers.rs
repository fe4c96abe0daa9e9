//! A cell's number as its format shows it, but not rounded: a date, a percentage, or a code with its zeros.

use chrono::{NaiveDate, NaiveTime, TimeDelta};
use rust_decimal::Decimal;

use crate::documents::normalise::StoredAs;
use crate::xml::Element;

/// The year that a workbook counts its days from.
#[derive(Clone, Copy)]
pub enum Epoch {
    Year1900,
    Year1904,
}

#[derive(Clone, Copy)]
pub enum NumberFormat {
    General,
    Date,
    Percent,
    /// Padded with leading zeros to this many digits.
    Padded(usize),
    Decimals(u32),
}

/// Gives the formats in the order that a cell's `s` attribute indexes them.
pub fn styles(sheet: &Element) -> Vec<NumberFormat> {
    let list = |name: &str| sheet.child(name).map_or(&[][..], |list| &list.children);
    let mut custom = foldhash::HashMap::default();
    for each in list("numFmts") {
        custom
            .extend(each.attribute("numFmtId").zip(each.attribute("formatCode").map(NumberFormat::of_code)));
    }
    let shown = |style: &Element| {
        let id = style.attribute("numFmtId").unwrap_or_default();
        custom.get(id).copied().unwrap_or_else(|| NumberFormat::built_in(id.parse().unwrap_or(0)))
    };
    list("cellXfs").iter().map(shown).collect()
}

impl NumberFormat {
    /// `None` if the value is not a number.
    pub fn text(self, value: &str, epoch: Epoch) -> Option<(String, StoredAs)> {
        // Excel shows 15 digits, and what it stores beyond them is the noise of binary fractions.
        let number = match value.len() {
            ..=15 if !value.contains(['e', 'E']) => value.parse::<Decimal>().ok(),
            _ => Decimal::from_scientific(&format!("{:.14e}", value.parse::<f64>().ok()?)).ok(),
        };
        let Some(number) = number.map(|number| number.normalize()) else {
            return value.parse::<f64>().ok().map(|_| (value.to_owned(), StoredAs::Unknown));
        };
        let shown = match self {
            Self::Date => iso_date(number, epoch).map(|text| (text, StoredAs::Date)),
            Self::Percent => number
                .checked_mul(Decimal::ONE_HUNDRED)
                .map(|number| (format!("{}%", number.normalize()), StoredAs::Text)),
            Self::Padded(width) if number.is_integer() && number.is_sign_positive() => {
                Some((format!("{:0>width$}", number.to_string()), StoredAs::Float))
            }
            Self::Decimals(places)
                if number.scale() <= places && number.mantissa().unsigned_abs() < 10u128.pow(15) =>
            {
                Some((format!("{number:.0$}", places as usize), StoredAs::Float))
            }
            _ => None,
        };
        Some(shown.unwrap_or_else(|| (number.to_string(), StoredAs::Float)))
    }

    /// ECMA-376, part 1, 18.8.30.
    fn built_in(id: u32) -> Self {
        match id {
            2 | 4 | 39 | 40 => Self::Decimals(2),
            9 | 10 => Self::Percent,
            14..=22 | 27..=36 | 45..=47 | 50..=58 => Self::Date,
            _ => Self::General,
        }
    }

    fn of_code(code: &str) -> Self {
        let mut marks = String::new();
        let mut chars = code.chars();
        while let Some(c) = chars.next().filter(|&c| c != ';') {
            match c {
                '"' => _ = chars.find(|&c| c == '"'),
                '[' => _ = chars.find(|&c| c == ']'),
                '\\' | '_' | '*' => _ = chars.next(),
                ' ' | '-' => {}
                _ => marks.push(c.to_ascii_lowercase()),
            }
        }
        let fraction = marks.split_once('.').map_or("", |(_, rest)| rest);
        let decimals = fraction.bytes().take_while(|&byte| byte == b'0').count();
        match marks.replace("general", "") {
            marks if marks.contains(['y', 'm', 'd', 'h', 's']) => Self::Date,
            marks if marks.contains('%') => Self::Percent,
            marks if (2..=30).contains(&marks.len()) && marks.bytes().all(|byte| byte == b'0') => {
                Self::Padded(marks.len())
            }
            marks if (1..=10).contains(&decimals) && !marks.contains('e') => Self::Decimals(decimals as u32),
            _ => Self::General,
        }
    }
}

/// In ISO 8601: a time alone for less than a day, and a date alone for midnight.
fn iso_date(days: Decimal, epoch: Epoch) -> Option<String> {
    let seconds =
        i64::try_from(days.checked_mul(86_400.into())?.round()).ok().filter(|&seconds| seconds >= 0)?;
    let start = match epoch {
        Epoch::Year1904 => NaiveDate::from_ymd_opt(1904, 1, 1),
        // Excel counts a 29 February 1900, which never was, as day 60.
        Epoch::Year1900 => NaiveDate::from_ymd_opt(1899, 12, if days < 60.into() { 31 } else { 30 }),
    };
    let moment = start?.and_time(NaiveTime::MIN).checked_add_signed(TimeDelta::try_seconds(seconds)?)?;
    let layout = match seconds {
        ..86_400 => "%H:%M:%S",
        _ if seconds % 86_400 == 0 => "%Y-%m-%d",
        _ => "%Y-%m-%dT%H:%M:%S",
    };
    Some(moment.format(layout).to_string())
}
