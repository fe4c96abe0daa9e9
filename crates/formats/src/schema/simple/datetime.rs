//! Dates, times and durations (XSD 1.0, part 2, sections 3.2.6 to 3.2.14), and the tax service's ДД.ММ.ГГГГ.

use std::cmp::Ordering;

use chrono::{Datelike, NaiveDate, TimeDelta, Utc};

const NANOS: i128 = 1_000_000_000;
const DAY: i128 = 86_400 * NANOS;

/// A date in either spelling: `31.12.2025`, or `2025-12-31` with anything after it.
pub fn parse_date(text: &str) -> Option<NaiveDate> {
    let text = text.trim();
    let part = |from: usize, to: usize| {
        text.get(from..to).filter(|part| part.bytes().all(|byte| byte.is_ascii_digit()))?.parse().ok()
    };
    let (year, month, day): (u32, u32, u32) = match text.as_bytes() {
        [_, _, b'.', _, _, b'.', _, _, _, _] => (part(6, 10)?, part(3, 5)?, part(0, 2)?),
        [_, _, _, _, b'-', _, _, b'-', _, _]
        | [_, _, _, _, b'-', _, _, b'-', _, _, b'T' | b'Z' | b'+' | b'-', ..] => {
            (part(0, 4)?, part(5, 7)?, part(8, 10)?)
        }
        _ => return None,
    };
    NaiveDate::from_ymd_opt(year as i32, month, day)
}

/// Moscow time is this far ahead of UTC, all year.
pub const MOSCOW: TimeDelta = TimeDelta::hours(3);

pub fn today_in_moscow() -> NaiveDate {
    (Utc::now() + MOSCOW).date_naive()
}

/// The latest date that it now is anywhere in Russia (UTC+12), so that no sender's today is in the future.
pub fn latest_today() -> NaiveDate {
    (Utc::now() + TimeDelta::hours(12)).date_naive()
}

#[derive(Clone, Copy, Debug)]
pub struct DateTime {
    nanos: i128,
    zoned: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Duration {
    months: i128,
    nanos: i128,
}

impl DateTime {
    /// Reads a value by its type's layout.
    pub fn parse(text: &str, layout: &str) -> Option<Self> {
        // A leap year, so that --02-29 is a day.
        let mut year = 1972;
        let mut month = 1;
        let mut day = 1;
        let mut hour = 0;
        let mut minute = 0;
        let mut nanos = 0;
        let mut rest = text;
        let mut layout = layout.as_bytes();
        while let [letter, ..] = *layout {
            match letter {
                b'Y' => year = take_year(&mut rest)?,
                b'M' => month = take_pair(&mut rest)?,
                b'D' => day = take_pair(&mut rest)?,
                b'h' => hour = take_pair(&mut rest)?,
                b'm' => minute = take_pair(&mut rest)?,
                b's' => nanos = take_pair(&mut rest)? * NANOS + take_fraction(&mut rest)?,
                _ => rest = rest.strip_prefix(char::from(letter))?,
            }
            let run = layout.iter().take_while(|&&next| next == letter).count();
            layout = &layout[if letter == b'-' { 1 } else { run }..];
        }
        let time_exists =
            (hour < 24 && minute < 60 && nanos < 60 * NANOS) || (hour, minute, nanos) == (24, 0, 0);
        let offset = parse_zone(rest)?;
        let minutes = hour * 60 + minute - offset.unwrap_or(0);
        let nanos = days(year, month, day)? * DAY + minutes * 60 * NANOS + nanos;
        time_exists.then_some(Self { nanos, zoned: offset.is_some() })
    }

    /// A value with no zone could be in any. Against a value with a zone, it is ordered only if over 14 hours away.
    pub fn compare(self, other: Self) -> Option<Ordering> {
        let certain = self.zoned == other.zoned || (self.nanos - other.nanos).abs() > 14 * 3600 * NANOS;
        certain.then(|| self.nanos.cmp(&other.nanos))
    }
}

impl Duration {
    pub fn parse(text: &str) -> Option<Self> {
        let (sign, unsigned) = text.strip_prefix('-').map_or((1, text), |rest| (-1, rest));
        let mut rest = unsigned.strip_prefix('P').filter(|rest| !rest.is_empty() && !rest.ends_with('T'))?;
        let mut duration = Self { months: 0, nanos: 0 };
        let date = [('Y', 12, 0), ('M', 1, 0), ('D', 0, DAY)];
        let time = [('H', 0, 3600 * NANOS), ('M', 0, 60 * NANOS), ('S', 0, NANOS)];
        for (prefix, units) in [("", date), ("T", time)] {
            let Some(after) = rest.strip_prefix(prefix) else { break };
            rest = after;
            for (letter, months, nanos) in units {
                let (digits, mut tail) = rest.split_at(rest.bytes().take_while(u8::is_ascii_digit).count());
                let fraction = if letter == 'S' { take_fraction(&mut tail)? } else { 0 };
                if let Some(after) = tail.strip_prefix(letter) {
                    let amount = i128::from(digits.parse::<u64>().ok()?);
                    duration.months += sign * amount * months;
                    duration.nanos += sign * (amount * nanos + fraction);
                    rest = after;
                }
            }
        }
        rest.is_empty().then_some(duration)
    }

    /// Section 3.2.6.2: the order must be the same from each of four starting dates.
    pub fn compare(self, other: Self) -> Option<Ordering> {
        let end = |duration: Self, start_month: i128| {
            let months = start_month + duration.months;
            let day = days(months.div_euclid(12), months.rem_euclid(12) + 1, 1)?;
            day.checked_mul(DAY)?.checked_add(duration.nanos)
        };
        let starts = [(1696, 9), (1697, 2), (1903, 3), (1903, 7)].map(|(year, month)| year * 12 + month - 1);
        let orders = starts.map(|start| Some(end(self, start)?.cmp(&end(other, start)?)));
        if orders.iter().all(|order| *order == orders[0]) { orders[0] } else { None }
    }
}

/// The number of a day, for any year: the calendar repeats every 400 years.
fn days(year: i128, month: i128, day: i128) -> Option<i128> {
    // Dividing 128 bits is slow.
    let cycles =
        i32::try_from(year).map_or_else(|_| year.div_euclid(400), |year| year.div_euclid(400).into());
    let date = NaiveDate::from_ymd_opt((year - cycles * 400) as i32, month as u32, day as u32)?;
    Some(cycles * 146_097 + i128::from(date.num_days_from_ce()))
}

fn take_pair(rest: &mut &str) -> Option<i128> {
    let [tens @ b'0'..=b'9', ones @ b'0'..=b'9', ..] = *rest.as_bytes() else { return None };
    *rest = &rest[2..];
    Some(i128::from((tens - b'0') * 10 + ones - b'0'))
}

fn take_year(rest: &mut &str) -> Option<i128> {
    let sign = usize::from(rest.starts_with('-'));
    let digits = rest[sign..].bytes().take_while(u8::is_ascii_digit).count();
    let (year, after) = rest.split_at(sign + digits);
    *rest = after;
    let well_formed = digits == 4 || (digits > 4 && !year[sign..].starts_with('0'));
    year.parse::<i64>().ok().filter(|&year| well_formed && year != 0).map(i128::from)
}

/// An optional fraction of a second, in nanoseconds.
fn take_fraction(rest: &mut &str) -> Option<i128> {
    let Some(after) = rest.strip_prefix('.') else { return Some(0) };
    let (digits, after) = after.split_at(after.bytes().take_while(u8::is_ascii_digit).count());
    *rest = after;
    let nine = digits.bytes().chain(std::iter::repeat(b'0')).take(9);
    (!digits.is_empty()).then(|| nine.fold(0, |sum, digit| sum * 10 + i128::from(digit - b'0')))
}

/// The offset in minutes: `Some(None)` if there is no zone, and `None` if it is malformed.
fn parse_zone(zone: &str) -> Option<Option<i128>> {
    let sign = match zone.as_bytes() {
        [] => return Some(None),
        [b'Z'] => return Some(Some(0)),
        [b'+', _, _, b':', _, _] => 1,
        [b'-', _, _, b':', _, _] => -1,
        _ => return None,
    };
    let hours = take_pair(&mut &zone[1..])?;
    let minutes = take_pair(&mut &zone[4..])?;
    (minutes < 60 && hours * 60 + minutes <= 14 * 60).then_some(Some(sign * (hours * 60 + minutes)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_date_exists_when_the_calendar_has_it() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..20_000 {
            let year = random.i32(1..100) * [1, 100][random.usize(..2)];
            let month = random.u32(..14);
            let day = random.u32(..33);
            let expected = NaiveDate::from_ymd_opt(year, month, day);
            let iso = format!("{year:04}-{month:02}-{day:02}");
            assert_eq!(DateTime::parse(&iso, "YYYY-MM-DD").is_some(), expected.is_some(), "{iso}");
            assert_eq!(parse_date(&iso), expected);
            assert_eq!(parse_date(&format!("{day:02}.{month:02}.{year:04}")), expected);
        }
    }

    #[test]
    fn times_in_any_zones_are_ordered_as_their_instants() {
        let mut random = fastrand::Rng::with_seed(2);
        for _ in 0..5000 {
            let first = random.i64(-10_i64.pow(13)..10_i64.pow(14));
            let second = first + random.i64(-2..=2) * 10_i64.pow(random.u32(..12));
            let mut parse = |millis: i64| {
                let zone = chrono::FixedOffset::east_opt(random.i32(-840..=840) * 60).unwrap();
                let instant = chrono::DateTime::from_timestamp_millis(millis).unwrap();
                DateTime::parse(&instant.with_timezone(&zone).to_rfc3339(), "YYYY-MM-DDThh:mm:ss").unwrap()
            };
            assert_eq!(parse(first).compare(parse(second)), Some(first.cmp(&second)), "{first} {second}");
        }
    }
}
