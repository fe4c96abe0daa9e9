//! Dates that are known only to the month or the year. The tax service's formats pad such a date to a whole one, and
//! say how much of it is known in a field beside it: ПрДатаРожд for ДатаРожд.

use serde_json::Value;

use crate::schema::simple::parse_date;

/// The name of the field that says how much of this one is known.
pub fn precision_field(date_field: &str) -> String {
    format!("Пр{date_field}")
}

/// The known part of a date, as `2022` or `2022-08`. `None` for a whole date.
pub fn known_part(date: &str, precision: &str) -> Option<String> {
    format_part(date, precision, "%Y-%m")
}

/// The known part as people write it: `2022` or `08.2022`.
pub fn shown_part(date: &str, precision: &str) -> Option<String> {
    format_part(date, precision, "%m.%Y")
}

/// The JSON pointer and the known part of each partial date in a document.
pub fn partial_dates(data: &Value) -> Vec<(String, String)> {
    let mut found = Vec::new();
    for (key, value) in data.as_object().into_iter().flatten() {
        let precision = value.as_str().and_then(|_| data.get(precision_field(key))?.as_str());
        if let Some(part) = value.as_str().zip(precision).and_then(|(date, known)| known_part(date, known)) {
            found.push((format!("/{key}"), part));
        }
        found.extend(partial_dates(value).into_iter().map(|(inner, part)| (format!("/{key}{inner}"), part)));
    }
    found
}

fn format_part(date: &str, precision: &str, month_pattern: &str) -> Option<String> {
    let pattern = match precision.trim() {
        "1" => "%Y",
        "2" => month_pattern,
        _ => return None,
    };
    Some(parse_date(date)?.format(pattern).to_string())
}
