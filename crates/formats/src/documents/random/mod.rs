//! Random but plausible values of simple types.

mod pattern;

use base64::prelude::{BASE64_STANDARD, Engine};
use chrono::{Datelike, NaiveDate, TimeDelta};
use fastrand::Rng;

use self::pattern::matching;
use crate::schema::simple::{Builtin, Facets, Like, Variety, today_in_moscow};
use crate::schema::{Schema, SimpleId};

const ATTEMPTS: u32 = 200;

pub fn value(schema: &Schema, id: SimpleId, random: &mut Rng) -> String {
    value_as_of(schema, id, today_in_moscow(), random)
}

/// The value is valid unless every attempt failed, which the validator will then report.
pub fn value_as_of(schema: &Schema, id: SimpleId, today: NaiveDate, random: &mut Rng) -> String {
    let simple = &schema[id];
    let mut candidate = String::new();
    for attempt in 0..ATTEMPTS {
        candidate = draw(schema, id, attempt, today, random);
        if let Some(digits) = simple.check_digits {
            candidate = digits.correct(&candidate);
        }
        let is_usual = attempt > ATTEMPTS / 2
            || simple.usually.is_none_or(|usual| schema.check_value(usual, &candidate).is_ok());
        if is_usual && schema.check_value(id, &candidate).is_ok() {
            break;
        }
    }
    candidate
}

/// Early attempts aim at what is plausible, later ones at whatever is valid.
fn draw(schema: &Schema, id: SimpleId, attempt: u32, today: NaiveDate, random: &mut Rng) -> String {
    let simple = &schema[id];
    let facet = |pick: fn(&Facets) -> Option<u64>| schema.facet(id, pick);
    let min_length = facet(|facets| facets.min_length).unwrap_or(0).min(100_000);
    let max_length = facet(|facets| facets.max_length).map_or(usize::MAX, |max| max as usize);
    let patterns =
        schema.lineage(id).map(|level| &level.facets.patterns).find(|patterns| !patterns.is_empty());
    match (&simple.like, &simple.variety) {
        (Some(Like::Pattern(pattern)), _) if attempt < 10 => matching(pattern.syntax(), 8, random),
        (Some(Like::DaysAgo(least, most, layout)), _) if attempt < 3 => {
            let usual = ["DD.MM.YYYY", "YYYY-MM-DD", "YYYYMMDD"][attempt as usize];
            date_before(today, random.i64(least..=most), layout.as_deref().unwrap_or(usual))
        }
        _ if !schema.codes(id).is_empty() => {
            random.choice(schema.codes(id)).map(|code| code.value.clone()).unwrap_or_default()
        }
        _ if attempt == 3 && schema.is_dotted_date(id) => {
            date_before(today, random.i64(1..300), "DD.MM.YYYY")
        }
        (_, variety)
            if patterns.is_some()
                && (attempt % 4 != 3 || matches!(variety, Variety::Atomic(Builtin::String))) =>
        {
            let spread = if attempt.is_multiple_of(2) { 8 } else { min_length as u32 + 1 };
            let pattern = patterns.and_then(|patterns| random.choice(patterns));
            pattern.map_or(String::new(), |pattern| matching(pattern.syntax(), spread, random))
        }
        (_, Variety::Union(members)) => {
            random.choice(members).map_or(String::new(), |&member| value_as_of(schema, member, today, random))
        }
        (_, Variety::List(item)) => {
            let items = (0..min_length.max(1)).map(|_| value_as_of(schema, *item, today, random));
            items.collect::<Vec<_>>().join(" ")
        }
        (_, Variety::Atomic(builtin)) => {
            let bounds =
                schema.lineage(id).flat_map(|level| [&level.facets.lower, &level.facets.upper]).flatten();
            let tries_bound = attempt > 20 && attempt.is_multiple_of(2);
            match random.choice(bounds.collect::<Vec<_>>()) {
                Some(bound) if tries_bound && bound.inclusive => bound.value.clone(),
                Some(bound) if tries_bound => match bound.value.parse::<i64>() {
                    Ok(bound) => bound.saturating_add(random.i64(-1..=1)).to_string(),
                    Err(_) => String::new(),
                },
                _ if builtin.is_decimal() => number(schema, id, *builtin, attempt, random),
                _ if builtin.layout().is_some() && attempt > 3 && random.bool() => {
                    plain(*builtin, 0, 0, today, random) + "Z"
                }
                _ => plain(*builtin, min_length as usize, max_length, today, random),
            }
        }
    }
}

fn number(schema: &Schema, id: SimpleId, builtin: Builtin, attempt: u32, random: &mut Rng) -> String {
    let total = schema.facet(id, |facets| facets.total_digits);
    let fraction = schema.facet(id, |facets| facets.fraction_digits);
    let fraction = if builtin == Builtin::Decimal { fraction.unwrap_or(2).min(2) as usize } else { 0 };
    let whole = total.map_or(4, |total| total.saturating_sub(fraction as u64).min(4)) as u32;
    let whole = if attempt < 5 { whole } else { random.u32(..=whole) };
    let sign = if attempt > 10 && random.bool() { "-" } else { "" };
    let units = if whole == 0 { 0 } else { random.u64(1..10u64.pow(whole)) };
    let decimals: String = (0..fraction).map(|_| random.digit(10)).collect();
    format!("{sign}{units}{}{decimals}", if fraction > 0 { "." } else { "" })
}

fn plain(builtin: Builtin, min: usize, max: usize, today: NaiveDate, random: &mut Rng) -> String {
    let octets = min.max(6).min(max);
    match builtin {
        Builtin::Boolean => random.bool().to_string(),
        Builtin::Float | Builtin::Double => format!("{}.5", random.u8(..100)),
        Builtin::Duration => format!("P{}D", random.u8(1..30)),
        Builtin::Language => "ru".to_owned(),
        Builtin::AnyUri => format!("urn:example:{}", random.u16(..)),
        Builtin::HexBinary => (0..octets).map(|_| format!("{:02X}", random.u8(..))).collect(),
        Builtin::Base64Binary => {
            BASE64_STANDARD.encode((0..octets).map(|_| random.u8(..)).collect::<Vec<u8>>())
        }
        _ => match builtin.layout() {
            Some(layout) => date_before(today, random.i64(1..300), &layout.replace("hh:mm:ss", "12:30:00")),
            // A short or fixed length usually means a code.
            None if builtin == Builtin::String && (min == max || max < 8) => {
                (0..max).map(|_| random.digit(10)).collect()
            }
            None => {
                let words = if builtin == Builtin::String {
                    format!("Образец {}", random.u8(1..100))
                } else {
                    format!("n{}", random.u32(..))
                };
                let length = words.chars().count().max(min).min(max);
                words.chars().chain(std::iter::repeat('0')).take(length).collect()
            }
        },
    }
}

fn date_before(today: NaiveDate, days: i64, layout: &str) -> String {
    let date = today - TimeDelta::days(days);
    layout
        .replace("YYYY", &date.year().to_string())
        .replace("MM", &format!("{:02}", date.month()))
        .replace("DD", &format!("{:02}", date.day()))
}
