//! Detects values that a spreadsheet has destroyed. Such a value is refused with the cause, and never repaired.

use super::{StoredAs, ValueError};
use crate::text::{Text, clip, text};

/// Excel turns any further digit into a zero.
const KEPT_DIGITS: usize = 15;
/// A shorter number in a CSV file may well end in zeros by itself.
const SUSPECT_DIGITS: usize = 19;

/// Whether a CSV cell would be refused as destroyed, unless it is marked as text.
pub fn looks_damaged(text: &str) -> bool {
    refuse(text, StoredAs::Unknown).is_err()
}

/// Refuses a code or other text that a spreadsheet has treated as a number.
pub fn refuse(text: &str, stored: StoredAs) -> Result<(), ValueError> {
    let is_suspect = || {
        let is_long = (SUSPECT_DIGITS..100).contains(&text.len()) && is_digits(text);
        is_long && !text.starts_with('0') && text[KEPT_DIGITS..].bytes().all(|byte| byte == b'0')
    };
    let cut = || {
        text!(
            "{text}: Excel хранит только 15 цифр числа, а остальные заменяет нулями.",
            "{text}: Excel keeps only 15 digits of a number, and turns the rest into zeros."
        )
        .then(retype())
    };
    match stored {
        StoredAs::Float if text.len() > KEPT_DIGITS && is_digits(text) => Err(cut().into()),
        StoredAs::Unknown if is_suspect() => {
            let advice = text!(
                "Если нули настоящие, поставьте перед значением апостроф.",
                "If the zeros are real, put an apostrophe before the value."
            );
            Err(cut().then(advice).into())
        }
        StoredAs::Unknown | StoredAs::Number => refuse_exponent(text),
        _ => Ok(()),
    }
}

/// Refuses a number that Excel has rounded, such as `4,08178E+19`.
pub fn refuse_exponent(text: &str) -> Result<(), ValueError> {
    let parts =
        text.split_once('+').and_then(|(start, power)| Some((start.strip_suffix(['E', 'e', 'Е'])?, power)));
    let is_rounded = parts.is_some_and(|(number, power)| {
        let (whole, fraction) = number.split_once(['.', ',']).unwrap_or((number, "0"));
        whole.len() == 1 && power.len() <= 3 && [whole, fraction, power].into_iter().all(is_digits)
    });
    if !is_rounded {
        return Ok(());
    }
    let shown = clip(text, 40);
    let cause = text!(
        "{shown}: Excel округлил это значение, и его цифры потеряны.",
        "{shown}: Excel has rounded this value, and its digits are lost."
    );
    Err(cause.then(retype()).into())
}

/// Explains a value that is not valid, but would be with leading zeros.
pub fn lost_zeros(text: &str, fits: impl Fn(&str) -> bool) -> Option<ValueError> {
    let is_code = text.len() <= 30 && is_digits(text);
    let length = (1..=5).map(|zeros| "0".repeat(zeros) + text).find(|padded| is_code && fits(padded))?.len();
    let given = text.len();
    let cause = text!(
        "{text}: цифр здесь {given}, а нужно {length}. Похоже, Excel отбросил ведущий ноль.",
        "{text} has {given} of the {length} digits that are needed. Excel seems to have dropped a leading zero."
    );
    Some(cause.then(retype()).into())
}

pub fn made_a_date(text: &str) -> ValueError {
    let cause = text!(
        "Excel превратил это значение в дату ({text}), а поле — не дата.",
        "Excel has turned this value into a date ({text}), and the field is not one."
    );
    cause.then(retype()).into()
}

/// Whether text is one or more ASCII digits.
pub fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

fn retype() -> Text {
    text!(
        "Храните такие значения как текст и введите это заново из первоисточника.",
        "Keep such values as text, and enter this one again from its source."
    )
}
