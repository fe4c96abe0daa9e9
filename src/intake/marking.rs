//! What a marking code says, and which part of it identifies the goods. The rest is a check code, which no УПД holds.

use std::borrow::Cow;

use chrono::{Months, NaiveDate};
use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// The separator that ends a GS1 field of no fixed length.
pub const GS: char = '\u{1D}';
/// The lengths of serial numbers that the groups of goods use.
const SERIAL_LENGTHS: [usize; 4] = [13, 7, 6, 20];
/// The GS1 fields of fixed length that may follow a serial number, with their lengths.
const FIELDS: [(&str, usize); 11] = [
    ("11", 6),
    ("13", 6),
    ("15", 6),
    ("17", 6),
    ("3103", 6),
    ("3353", 6),
    ("7003", 10),
    ("8005", 6),
    ("91", 4),
    ("92", 44),
    ("93", 4),
];
const OTHER_FIELDS: [&str; 7] = ["00", "01", "02", "10", "21", "37", "240"];
/// A tobacco pack gives its price in kopecks, in four of these digits.
const PRICE_DIGITS: &str =
    "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789!\"%&'*+-./_,:;=<>?";

#[derive(Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[schema(as = IntakeCodeSort)]
pub enum CodeType {
    /// A GTIN and a serial number in GS1 form: one piece, or a group pack.
    Item,
    TobaccoPack,
    TobaccoBlock,
    /// A code for opening stock. Its EAN starts with 29, and names no goods.
    OpeningStock,
    /// A GTIN and a count, for goods that are accounted for by volume.
    Batch,
    /// A case or a pallet.
    Transport,
    Fur,
    #[default]
    Unknown,
}

#[derive(Clone, Default, Serialize, Deserialize, ToSchema)]
#[schema(as = IntakeMarking)]
pub struct Marking {
    /// The identification code, with no brackets, separators or check code.
    pub code: String,
    #[serde(rename = "sort")]
    pub code_type: CodeType,
    /// 14 digits.
    pub gtin: Option<String>,
    /// The maximum retail price, in roubles.
    pub max_price: Option<Decimal>,
    pub expires_on: Option<String>,
    /// The number of pieces in a batch.
    pub count: Option<u32>,
}

impl Marking {
    /// The likeliest reading.
    pub fn parse(text: &str) -> Self {
        Self::readings(text)
            .into_iter()
            .next()
            .unwrap_or_else(|| Self::new(text.trim(), CodeType::Unknown, None))
    }

    /// The possible readings, the likeliest first. There are several only if the code's separators are lost.
    pub fn readings(text: &str) -> Vec<Self> {
        let plain = without_brackets(text.trim());
        let text = plain.trim_matches(GS);
        if text.len() > 200 || !text.chars().all(|c| c == GS || is_allowed(c)) {
            return Vec::new();
        }
        let keyed = Keyed::parse(text);
        if let Some(Keyed { field: "01", gtin, rest }) = keyed
            && let Some(rest) = rest.strip_prefix("21")
        {
            let items = items(gtin, rest);
            if !items.is_empty() {
                return items;
            }
        }
        let other = keyed.and_then(batch).or_else(|| pallet(text)).or_else(|| pack(text));
        Vec::from_iter(other.or_else(|| case(text, keyed?)).or_else(|| fur(text)))
    }

    /// The GTIN to look up among the barcodes.
    pub fn barcode(&self) -> Option<&str> {
        if self.code_type == CodeType::OpeningStock { None } else { self.gtin.as_deref() }
    }

    fn new(code: &str, code_type: CodeType, gtin: Option<&str>) -> Self {
        let code_type =
            if gtin.is_some_and(|gtin| gtin.starts_with("029")) { CodeType::OpeningStock } else { code_type };
        Self { code: code.to_owned(), code_type, gtin: gtin.map(str::to_owned), ..Self::default() }
    }

    /// Takes in the fields after the identification code, and says whether they were all understood.
    fn read_tail(&mut self, tail: &str) -> bool {
        let mut is_whole = true;
        for mut rest in tail.split(GS) {
            while let Some((field, value, after)) = next_field(rest) {
                match field {
                    "8005" => self.max_price = value.parse().ok().and_then(roubles),
                    "17" | "7003" => self.expires_on = day(value).map(|day| day.to_string()),
                    _ => {}
                }
                rest = after;
            }
            is_whole &= rest.is_empty();
        }
        is_whole
    }
}

/// An EAN-8, an EAN-13 or an EAN-14 with the right check digit.
pub fn is_ean(text: &str) -> bool {
    let weighted =
        || text.bytes().rev().zip([1, 3].into_iter().cycle()).map(|(digit, by)| u32::from(digit - b'0') * by);
    [8, 13, 14].contains(&text.len()) && is_digits(text) && weighted().sum::<u32>() % 10 == 0
}

/// A barcode of digits as a GTIN, so that zeros before it do not count.
pub fn as_gtin(barcode: &str) -> String {
    if is_digits(barcode) { format!("{barcode:0>14}") } else { barcode.to_owned() }
}

/// A text that starts with a GS1 field which holds a GTIN.
#[derive(Clone, Copy)]
struct Keyed<'t> {
    field: &'t str,
    gtin: &'t str,
    rest: &'t str,
}

impl<'t> Keyed<'t> {
    fn parse(text: &'t str) -> Option<Self> {
        let gtin = text.get(2..16).filter(|gtin| is_digits(gtin))?;
        Some(Self { field: &text[..2], gtin, rest: text[16..].trim_start_matches(GS) })
    }
}

/// The readings of an item's code, where `rest` starts with the serial number.
fn items(gtin: &str, rest: &str) -> Vec<Marking> {
    let cut = |length: usize| {
        let (serial, tail) =
            rest.split_at_checked(length).filter(|(serial, _)| (1..=20).contains(&serial.len()))?;
        let mut marking = Marking::new(&format!("01{gtin}21{serial}"), CodeType::Item, Some(gtin));
        let is_whole = marking.read_tail(tail);
        if marking.code_type == CodeType::Item && marking.max_price.is_some() {
            marking.code_type = CodeType::TobaccoBlock;
        }
        Some((marking, is_whole))
    };
    if let Some(length) = rest.find(GS).filter(|&length| length <= 20) {
        return Vec::from_iter(cut(length).map(|(marking, _)| marking));
    }
    // A serial number may well end in what looks like one short field, but hardly in more.
    let rank = |length: usize| match rest.len().saturating_sub(length) {
        7.. => 0,
        0 if SERIAL_LENGTHS.contains(&length) => 1,
        0 => 3,
        _ => 2,
    };
    let mut lengths = SERIAL_LENGTHS.to_vec();
    lengths.extend([8, 11].into_iter().filter(|&length| length < rest.len()));
    lengths.extend(Some(rest.len()).filter(|whole| !SERIAL_LENGTHS.contains(whole)));
    lengths.sort_by_key(|&length| rank(length));
    let readings = lengths.into_iter().filter_map(cut);
    readings.filter_map(|(marking, is_whole)| is_whole.then_some(marking)).collect()
}

fn batch(Keyed { field, gtin, rest }: Keyed<'_>) -> Option<Marking> {
    let count =
        rest.strip_prefix("37").filter(|count| field == "02" && is_digits(count) && count.len() <= 8)?;
    Some(Marking {
        count: count.parse().ok(),
        ..Marking::new(&format!("02{gtin}37{count}"), CodeType::Batch, Some(gtin))
    })
}

/// An SSCC, with or without its field's number.
fn pallet(text: &str) -> Option<Marking> {
    let number = if text.len() == 20 { text.strip_prefix("00")? } else { text };
    (number.len() == 18 && is_digits(number))
        .then(|| Marking::new(&format!("00{number}"), CodeType::Transport, None))
}

/// A GTIN, a serial number of 7, a price of 4 and a check code of 4, with nothing between them.
fn pack(text: &str) -> Option<Marking> {
    let gtin = text.get(..14).filter(|gtin| is_digits(gtin) && (!gtin.starts_with("01") || is_ean(gtin)))?;
    let digit = |sum: i64, c: char| Some(sum * 80 + PRICE_DIGITS.find(c)? as i64);
    let max_price = text.get(21..25).and_then(|price| price.chars().try_fold(0, digit)).and_then(roubles);
    ([21, 25, 29].contains(&text.len()) && !text.contains(GS))
        .then(|| Marking { max_price, ..Marking::new(&text[..21], CodeType::TobaccoPack, Some(gtin)) })
}

/// A case's label: a GTIN, then dates, a batch and a number in any order.
fn case(text: &str, Keyed { field, gtin, rest }: Keyed<'_>) -> Option<Marking> {
    let is_field = |name: &&str| rest.starts_with(name) && *name != "21";
    let mut names = FIELDS.iter().map(|(name, _)| name).chain(&OTHER_FIELDS);
    let mut marking = (matches!(field, "01" | "02") && names.any(is_field))
        .then(|| Marking::new(&text.replace(GS, ""), CodeType::Transport, Some(gtin)))?;
    marking.read_tail(rest);
    Some(marking)
}

/// A fur's tag, such as `RU-430302-AAA1234567`.
fn fur(text: &str) -> Option<Marking> {
    let [country, group, serial] = text.split('-').collect::<Vec<_>>()[..] else { return None };
    (country.len() == 2 && group.len() == 6 && is_digits(group) && serial.len() == 10)
        .then(|| Marking::new(text, CodeType::Fur, None))
}

/// A field of fixed length, its value, and what follows.
fn next_field(text: &str) -> Option<(&'static str, &str, &str)> {
    let &(field, length) = FIELDS.iter().find(|(field, _)| text.starts_with(field))?;
    let rest = &text[field.len()..];
    // The signature of footwear is twice as long.
    let (value, after) =
        rest.split_at_checked(if field == "92" && rest.len() == 88 { 88 } else { length })?;
    (field.starts_with('9') || is_digits(value)).then_some((field, value, after))
}

/// `(01)…(21)…`, as labels print it. A serial number may have brackets of its own.
fn without_brackets(text: &str) -> Cow<'_, str> {
    if !text.starts_with("(0") {
        return text.into();
    }
    let names = FIELDS.iter().map(|(name, _)| name).chain(&OTHER_FIELDS);
    names
        .fold(text.to_owned(), |text, name| text.replacen(&format!("({name})"), &format!("{GS}{name}"), 1))
        .into()
}

/// Reads YYMMDD, where the day 00 is the month's last.
fn day(digits: &str) -> Option<NaiveDate> {
    let part = |from: usize| digits.get(from..from + 2)?.parse::<u32>().ok();
    let date = NaiveDate::from_ymd_opt(2000 + part(0)? as i32, part(2)?, part(4)?.max(1))?;
    if part(4)? == 0 { date.checked_add_months(Months::new(1))?.pred_opt() } else { Some(date) }
}

/// Zero stands for no price.
fn roubles(kopecks: i64) -> Option<Decimal> {
    (kopecks > 0).then(|| Decimal::new(kopecks, 2))
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// The 82 characters of GS1.
fn is_allowed(c: char) -> bool {
    c.is_ascii_alphanumeric() || "!\"%&'()*+,-./:;<=>?_".contains(c)
}

#[cfg(test)]
mod tests {
    use super::*;

    const MILK: &str = "02000000000015";

    fn described(text: &str) -> String {
        let marking = serde_json::to_value(Marking::parse(text)).unwrap();
        ["sort", "code", "gtin", "max_price", "expires_on"]
            .map(|key| marking[key].as_str().unwrap_or("-"))
            .join(" ")
    }

    #[test]
    fn a_code_is_classified_and_gives_its_gtin_price_and_expiry() {
        let items = [
            ("0102000000000015215aB7kQ", "5aB7kQ", "-"),
            ("(01)02000000000015(21)a(b)cd(17)270200", "a(b)cd", "2027-02-28"),
            ("0102000000000015215aB7kR17261231", "5aB7kR", "2026-12-31"),
            ("0102000000000015215aB7kS70032701151200", "5aB7kS", "2027-01-15"),
            // This serial number only seems to end in a check code.
            ("010200000000001521abcdefg93wxyz", "abcdefg93wxyz", "-"),
        ];
        for (text, serial, expiry) in items {
            assert_eq!(described(text), format!("item 01{MILK}21{serial} {MILK} - {expiry}"));
        }
        let others = [
            // 146.30 is 2 × 80² + 22 × 80 + 70.
            ("00000020000004x-<3Ab;ACW.", "tobacco_pack 00000020000004x-<3Ab; 00000020000004 146.30 -"),
            ("00000020000004abcdefg", "tobacco_pack 00000020000004abcdefg 00000020000004 - -"),
            (
                "010200000000005321abcdefg8005146300",
                "tobacco_block 010200000000005321abcdefg 02000000000053 1463.00 -",
            ),
            (
                "010290000000001821aaaaaaaaaaaaa",
                "opening_stock 010290000000001821aaaaaaaaaaaaa 02900000000018 - -",
            ),
            ("0202000000000039373", "batch 0202000000000039373 02000000000039 - -"),
            ("120000000000000018", "transport 00120000000000000018 - - -"),
            (
                "01020000000000391727010110A1",
                "transport 01020000000000391727010110A1 02000000000039 - 2027-01-01",
            ),
            ("RU-430302-AAA1234567", "fur RU-430302-AAA1234567 - - -"),
            ("свой код", "unknown свой код - - -"),
        ];
        for (text, expected) in others {
            assert_eq!(described(text), expected);
        }
    }

    #[test]
    fn a_composed_code_is_parsed_into_its_parts_and_found_without_its_separators() {
        let mut random = fastrand::Rng::with_seed(2);
        let alphabet: Vec<char> = ('!'..='z').filter(|&c| is_allowed(c)).collect();
        for _ in 0..2000 {
            let gtin = format!("020{:011}", random.u64(..100_000_000_000));
            let length = random.choice(SERIAL_LENGTHS).unwrap();
            let serial: String = (0..length).map(|_| random.choice(&alphabet).unwrap()).collect();
            let expiry = NaiveDate::from_yo_opt(random.i32(2000..2100), random.u32(1..=365)).unwrap();
            let code = format!("01{gtin}21{serial}");
            let text = format!("{code}{GS}17{}{GS}93Zk4d", expiry.format("%y%m%d"));
            let marking = Marking::parse(&text);
            assert_eq!(marking.code, code);
            assert_eq!(marking.gtin, Some(gtin));
            assert_eq!(marking.expires_on, Some(expiry.to_string()));
            let readings = Marking::readings(&text.replace(GS, ""));
            assert!(readings.iter().any(|reading| reading.code == code), "{text}");
        }
    }

    #[test]
    fn the_day_00_is_the_last_of_its_month() {
        for year in 0..100 {
            for month in 1..=12 {
                let last = day(&format!("{year:02}{month:02}00")).unwrap();
                assert_eq!(last.format("%y%m").to_string(), format!("{year:02}{month:02}"));
                assert_eq!(last.succ_opt().unwrap().format("%d").to_string(), "01");
            }
        }
    }

    #[test]
    fn exactly_one_check_digit_fits_a_barcode() {
        assert!(is_ean("2000000000015"));
        let mut random = fastrand::Rng::with_seed(3);
        for _ in 0..500 {
            let start = random.u64(..1_000_000_000_000);
            assert_eq!((0..10).filter(|digit| is_ean(&format!("{start:012}{digit}"))).count(), 1);
        }
    }
}
