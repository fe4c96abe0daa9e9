//! Dates and times in the spellings that people use.

use chrono::{NaiveDate, NaiveTime};

use super::ValueError;
use super::damage::is_digits;
use crate::schema::simple::Variety;
use crate::schema::{Schema, SimpleId};
use crate::text::text;

/// The first letters of each month's name.
const MONTHS: [[&str; 2]; 12] = [
    ["янв", "jan"],
    ["фев", "feb"],
    ["мар", "mar"],
    ["апр", "apr"],
    ["ма", "may"],
    ["июн", "jun"],
    ["июл", "jul"],
    ["авг", "aug"],
    ["сен", "sep"],
    ["окт", "oct"],
    ["ноя", "nov"],
    ["дек", "dec"],
];

/// Whether a type holds dates or times, and not any text.
pub fn is_temporal(schema: &Schema, id: SimpleId) -> bool {
    let fits = |text: &str| schema.check_value(id, text).is_ok();
    let forms = [
        "28.02.2021",
        "2021-02-28",
        "12.30.00",
        "12:30:00",
        "28.02.2021T12:30:00",
        "28.02.2021T12:30:00+03:00",
    ];
    matches!(schema[id].variety, Variety::Atomic(builtin) if builtin.layout().is_some())
        || forms.into_iter().any(|form| fits(form) && !fits(&form.replace('2', "x")))
}

/// Gives this date, time or both in every form that a format may want. Text that is neither gives none.
pub fn candidates(text: &str) -> Result<Vec<String>, ValueError> {
    if text.len() > 60 {
        return Ok(Vec::new());
    }
    let clock = |text: &str| {
        ["%H:%M:%S%.f", "%H:%M"].into_iter().find_map(|layout| NaiveTime::parse_from_str(text, layout).ok())
    };
    let is_dotted = text.matches('.').count() == 2;
    let dotted = if is_dotted { clock(&text.replace('.', ":")) } else { None };
    if let Some(time) = clock(text).or(dotted) {
        return Ok(["%H:%M:%S", "%H.%M.%S"].map(|layout| time.format(layout).to_string()).into());
    }
    let split = text.find(':').and_then(|colon| text[..colon].rfind([' ', 'T']));
    let (day, rest) = split.map_or((text, "00:00"), |index| (&text[..index], &text[index + 1..]));
    let (time, zone) = rest.split_at(rest.find(['+', '-', 'Z']).unwrap_or(rest.len()));
    let (Some(date), Some(time)) = (date(day)?, clock(time.trim())) else { return Ok(Vec::new()) };
    let days = ["%d.%m.%Y", "%Y-%m-%d"].map(|layout| date.format(layout).to_string());
    let mut candidates = if time == NaiveTime::MIN { days.to_vec() } else { Vec::new() };
    if split.is_some() {
        candidates.extend(days.map(|day| format!("{day}T{}{zone}", time.format("%H:%M:%S%.f"))));
    }
    Ok(candidates)
}

fn date(text: &str) -> Result<Option<NaiveDate>, ValueError> {
    let lower = text.to_lowercase();
    let words = lower.split(|c: char| !c.is_alphanumeric());
    let mut parts: Vec<&str> = words.filter(|part| !matches!(*part, "" | "г" | "года")).collect();
    if let [compact] = parts[..]
        && is_digits(compact)
    {
        match compact.len() {
            8 => parts = vec![&compact[..4], &compact[4..6], &compact[6..]],
            5 => {
                return Err(text!(
                    "{text} похоже на порядковый номер дня в Excel. Задайте столбцу формат даты и сохраните файл снова.",
                    "{text} looks like Excel's serial number of a day. Give the column a date format and save the file again."
                ).into());
            }
            _ => {}
        }
    }
    let number = |part: &str| part.trim_end_matches('г').parse::<u32>().ok();
    let named = |part: &str| {
        let index = MONTHS.iter().position(|names| names.iter().any(|name| part.starts_with(name)))?;
        Some(index as u32 + 1)
    };
    let [first, second, third] = parts[..] else { return Ok(None) };
    let (year, month, day) = match (number(first), number(second), number(third)) {
        (Some(year), _, day) if first.len() == 4 => (Some(year), number(second).or(named(second)), day),
        (_, _, Some(..100)) => {
            let reason =
                text!("{text}: год нужен четырьмя цифрами.", "{text}: the year needs its four digits.");
            return Err(reason.into());
        }
        (None, day, year) => (year, named(first), day),
        (Some(one @ 1..=12), Some(other @ 1..=12), _) if one != other && !text.contains('.') => {
            return Err(text!(
                "{text}: неясно, где день, а где месяц. Пишите ДД.ММ.ГГГГ или ГГГГ-ММ-ДД.",
                "{text}: it is not clear which is the day and which the month. Write DD.MM.YYYY or YYYY-MM-DD."
            ).into());
        }
        (month, day @ Some(13..), year) if !text.contains('.') => (year, month, day),
        (day, month, year) => (year, month.or(named(second)), day),
    };
    let (Some(year), Some(month), Some(day)) = (year, month, day) else { return Ok(None) };
    Ok(i32::try_from(year).ok().and_then(|year| NaiveDate::from_ymd_opt(year, month, day)))
}
