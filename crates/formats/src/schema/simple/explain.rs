//! A bad value, in words.

use super::{Bound, Builtin, Facets, Like, SimpleType, Variety, Violation, parse_date};
use crate::schema::{Finding, Layer, Schema, SimpleId, codes, suggest};
use crate::text::{Text, clip, text};
use crate::xml::{Position, is_space};

impl Schema {
    pub fn explain(&self, id: SimpleId, violation: Violation<'_>, value: &str, at: Position) -> Finding {
        let (code, expected) = self.expected_value(id, violation, value);
        let quoted = clip(value, 60);
        let (code, opening) = match violation {
            _ if value.is_empty() => (codes::EMPTY_VALUE, text!("Значение пусто", "The value is empty")),
            Violation::Length(_, length) if code != codes::NOT_A_DATE => (
                code,
                text!(
                    "Длина значения «{quoted}» равна {length}",
                    "The value \"{quoted}\" has length {length}"
                ),
            ),
            _ => (code, text!("Значение «{quoted}» недопустимо", "The value \"{quoted}\" is not allowed")),
        };
        let message = text!("{}; ожидается {}.", "{}; expected {}.", opening, expected)
            .then(self.advice(id, violation, value));
        Finding::new(Layer::Schema, code, at, message).found(value).expected(expected)
    }

    /// Whether this is the tax service's date type, which schemas spell as a pattern of several hundred characters.
    pub fn is_dotted_date(&self, id: SimpleId) -> bool {
        let fits = |text: &str| self.check_value(id, text).is_ok();
        self.codes(id).is_empty() && fits("28.02.2021") && !fits("45.45.2021") && !fits("2021-02-28")
    }

    /// The finding's code, and a description of the values that would do.
    pub(crate) fn expected_value(
        &self,
        id: SimpleId,
        violation: Violation<'_>,
        value: &str,
    ) -> (&'static str, Text) {
        if self.is_dotted_date(id) && matches!(violation, Violation::Length(..) | Violation::Pattern(_)) {
            return (
                codes::NOT_A_DATE,
                text!("существующая дата в виде ДД.ММ.ГГГГ", "a real date as DD.MM.YYYY"),
            );
        }
        self.expectation(violation, value)
    }

    fn expectation(&self, violation: Violation<'_>, value: &str) -> (&'static str, Text) {
        match violation {
            Violation::Lexical(builtin) => lexical(builtin, value),
            Violation::Length(facets, length) => {
                let too_short = facets.min_length.is_some_and(|min| length < min);
                (if too_short { codes::TOO_SHORT } else { codes::TOO_LONG }, lengths(facets))
            }
            Violation::TotalDigits(limit) => (
                codes::TOO_LONG,
                text!("число, в котором цифр не больше {limit}", "a number of at most {limit} digits"),
            ),
            Violation::FractionDigits(0) => (codes::NOT_AN_INTEGER, text!("целое число", "a whole number")),
            Violation::FractionDigits(limit) => (
                codes::FRACTION_DIGITS,
                text!(
                    "число, в котором цифр после точки не больше {limit}",
                    "a number of at most {limit} decimal places"
                ),
            ),
            Violation::Below(Bound { value, inclusive: true }) => {
                (codes::OUT_OF_RANGE, text!("значение не меньше {value}", "a value of at least {value}"))
            }
            Violation::Below(Bound { value, .. }) => {
                (codes::OUT_OF_RANGE, text!("значение больше {value}", "a value above {value}"))
            }
            Violation::Above(Bound { value, inclusive: true }) => {
                (codes::OUT_OF_RANGE, text!("значение не больше {value}", "a value of at most {value}"))
            }
            Violation::Above(Bound { value, .. }) => {
                (codes::OUT_OF_RANGE, text!("значение меньше {value}", "a value below {value}"))
            }
            Violation::Pattern(level) => (codes::PATTERN, patterns(level)),
            Violation::Code(facets) => (codes::ENUMERATION, listed(facets)),
            Violation::NoMember(members) => {
                let each = members.iter().filter_map(|&member| self.check_value(member, value).err());
                let each = each.map(|violation| self.expectation(violation, value).1);
                (codes::BAD_VALUE, Text::join(each, " или ", " or "))
            }
        }
    }

    /// The likely cause, where a small change would make the value right.
    pub fn advice(&self, id: SimpleId, violation: Violation<'_>, value: &str) -> Option<Text> {
        let fits = |text: &str| self.check_value(id, text).is_ok();
        let write =
            |right: String| fits(&right).then(|| text!("Запишите так: {right}.", "Write it as {right}."));
        if value.is_empty() || value.len() > 400 {
            return None;
        }
        if value.trim() != value && fits(value.trim()) {
            return Some(text!("Уберите пробелы по краям.", "Remove the blanks around it."));
        }
        let respelled = parse_date(value).and_then(|date| {
            ["%d.%m.%Y", "%Y-%m-%d"].into_iter().find_map(|layout| write(date.format(layout).to_string()))
        });
        let is_number = matches!(self[id].variety, Variety::Atomic(builtin) if builtin.is_decimal());
        let plain_number = || value.replace(',', ".").replace(|c| is_space(c) || c == '\u{A0}', "");
        respelled
            .or_else(|| is_number.then(plain_number).and_then(write))
            .or_else(|| suggest::alphabet_advice(value, fits))
            .or_else(|| match violation {
                Violation::Code(facets) if value.chars().any(char::is_alphabetic) => {
                    suggest::advise(value, facets.codes.iter().map(|code| code.value.as_str()))
                }
                Violation::Pattern(_) => stray_character(value, fits),
                Violation::Code(_) => {
                    write(format!("0{value}")).or_else(|| write(value.trim_start_matches('0').to_owned()))
                }
                _ => None,
            })
    }
}

/// Points out a character that is hard to notice, such as the one that a scanner types for FNC1.
fn stray_character(value: &str, fits: impl Fn(&str) -> bool) -> Option<Text> {
    let stray = value.chars().find(|c| !c.is_ascii())?;
    let code = u32::from(stray);
    let shown = clip(&stray.to_string(), 1);
    fits(&value.replace(stray, "")).then(|| {
        text!(
            "Уберите лишний знак «{shown}» (U+{code:04X}).",
            "Remove the stray character \"{shown}\" (U+{code:04X})."
        )
    })
}

fn lexical(builtin: Builtin, value: &str) -> (&'static str, Text) {
    let name = builtin.name();
    if let Some(layout) = builtin.layout() {
        let russian: String = layout.chars().map(|c| suggest::swap(c, "YMDhms", "ГМДчмс")).collect();
        return (
            codes::NOT_A_DATE,
            text!("существующая дата или время в виде {russian}", "a real date or time as {layout}"),
        );
    }
    if let Some(range) = builtin.integer_range() {
        let is_number = value.trim().parse::<f64>().is_ok();
        let expected = match range {
            (None, None) => text!("целое число", "a whole number"),
            (Some(least), None) => {
                text!("целое число не меньше {least}", "a whole number of at least {least}")
            }
            (None, Some(most)) => text!("целое число не больше {most}", "a whole number of at most {most}"),
            (Some(min), Some(max)) => {
                text!("целое число от {min} до {max}", "a whole number from {min} to {max}")
            }
        };
        return (if is_number { codes::NOT_AN_INTEGER } else { codes::NOT_A_NUMBER }, expected);
    }
    match builtin {
        Builtin::Decimal | Builtin::Float | Builtin::Double => (
            codes::NOT_A_NUMBER,
            text!("число с точкой перед дробной частью", "a number, with a point before any fraction"),
        ),
        Builtin::Boolean => (codes::BAD_VALUE, text!("true, false, 1 или 0", "true, false, 1 or 0")),
        _ => (codes::BAD_VALUE, text!("значение типа xs:{name}", "a value of type xs:{name}")),
    }
}

fn lengths(facets: &Facets) -> Text {
    match (facets.min_length.unwrap_or(0), facets.max_length) {
        (min, Some(max)) if min == max => text!("длина {max}", "length {max}"),
        (0, Some(max)) => text!("длина не больше {max}", "a length of at most {max}"),
        (min, Some(max)) => text!("длина от {min} до {max}", "a length of {min} to {max}"),
        (min, None) => text!("длина не меньше {min}", "a length of at least {min}"),
    }
}

fn patterns(level: &SimpleType) -> Text {
    if let Some(Like::DaysAgo(.., Some(layout))) = &level.like {
        let example = layout.replace("DD", "28").replace("MM", "02").replace("YYYY", "2026");
        return text!("значение вида {example}", "a value such as {example}");
    }
    let each =
        level.facets.patterns.iter().take(5).map(|pattern| Text::verbatim(clip(pattern.source(), 120)));
    let patterns = Text::join(each, " или ", " or ");
    if level.label.is_empty() {
        text!("значение по шаблону {}", "a value that matches {}", patterns)
    } else {
        text!("«{}» по шаблону {}", "\"{}\" that matches {}", level.label, patterns)
    }
}

fn listed(facets: &Facets) -> Text {
    const SHOWN: usize = 30;
    let count = facets.codes.len();
    let each = facets.codes.iter().take(SHOWN).map(|code| {
        let value = clip(&code.value, 60);
        if count <= 5 && !code.label.is_empty() {
            text!("{value} ({})", "{value} ({})", code.label)
        } else {
            Text::verbatim(value)
        }
    });
    let list = Text::join(each, ", ", ", ");
    match count {
        1 => list,
        2..=SHOWN => text!("одно из значений: {}", "one of: {}", list),
        _ => text!("одно из значений: {}… (всего {count})", "one of: {}… ({count} in all)", list),
    }
}
