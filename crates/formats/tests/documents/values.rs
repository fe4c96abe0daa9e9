//! Dates and numbers, however a table spells them.

use chrono::{Datelike, NaiveDate, TimeDelta};
use fastrand::Rng;

use crate::support::*;

const MONTHS: [&str; 12] = [
    "января",
    "февраля",
    "марта",
    "апреля",
    "мая",
    "июня",
    "июля",
    "августа",
    "сентября",
    "октября",
    "ноября",
    "декабря",
];

/// A sales book with one entry for each date and sum.
fn table(rows: impl IntoIterator<Item = (String, String)>) -> String {
    let rows = rows.into_iter().map(|(date, sum)| format!("1,\"{date}\",01,\"{sum}\"\n"));
    "НомСчФПрод,ДатаСчФПрод,КодВидОпер,СтоимПродСФ\n".to_owned() + &rows.collect::<String>()
}

fn any_day(random: &mut Rng) -> NaiveDate {
    NaiveDate::from_ymd_opt(2000, 1, 1).unwrap() + TimeDelta::days(random.i64(0..9000))
}

#[test]
fn every_clear_spelling_of_a_date_gives_that_date() {
    let mut random = Rng::with_seed(1);
    let mut given = Vec::new();
    let mut expected = Vec::new();
    for _ in 0..100 {
        let day = any_day(&mut random);
        let russian = format!("%-d {} %Y г.", MONTHS[day.month0() as usize]);
        let mut layouts = vec![
            "%d.%m.%Y",
            "%-d.%-m.%Y",
            "%Y-%m-%d",
            "%Y/%m/%d",
            "%Y%m%d",
            "%d.%m.%Y 00:00",
            "%d-%b-%Y",
            "%B %-d, %Y",
            &russian,
        ];
        if day.day() > 12 {
            layouts.extend(["%d/%m/%Y", "%m/%d/%Y"]);
        }
        for layout in layouts {
            given.push((day.format(layout).to_string(), "1.00".to_owned()));
            expected.push(day.format("%d.%m.%Y").to_string());
        }
    }
    assert_eq!(column(&entries(table(given))["КнПродСтр"], "ДатаСчФПрод"), expected);
}

#[test]
fn a_date_that_could_be_another_is_never_guessed() {
    let mut random = Rng::with_seed(2);
    for _ in 0..100 {
        let day = any_day(&mut random);
        let written = |layout: &str| book(table([(day.format(layout).to_string(), "1.00".to_owned())]));
        written("%d.%m.%y").refused("rows:2:2: error");
        if day.day() <= 12 && day.day() != day.month() {
            written("%d/%m/%Y").refused("which is the day");
        }
    }
}

#[test]
fn every_spelling_of_a_sum_gives_that_sum() {
    let mut random = Rng::with_seed(3);
    for (separator, mark) in
        [("", "."), ("", ","), (" ", ","), ("\u{A0}", ","), (",", "."), (".", ","), ("'", ".")]
    {
        let mut given = Vec::new();
        let mut expected = Vec::new();
        for _ in 0..100 {
            let digits = random.u32(1..=17);
            let roubles = random.u64(1..10u64.pow(digits)).to_string();
            let kopecks = random.u8(..100);
            let groups: Vec<_> = roubles.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
            let sum = format!("{}{mark}{kopecks:02}", groups.join(separator));
            let (sign, spelled) = match random.u8(..5) {
                0 => ("-", format!("({sum})")),
                1 => ("-", format!("−{sum}")),
                2 => ("-", format!("-{sum} руб.")),
                3 => ("", format!("{sum} ₽")),
                _ => ("", sum),
            };
            given.push(("05.03.2024".to_owned(), spelled));
            expected.push(format!("{sign}{roubles}.{kopecks:02}"));
        }
        assert_eq!(column(&entries(table(given))["КнПродСтр"], "СтоимПродСФ"), expected);
    }
}
