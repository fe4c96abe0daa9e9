//! The check digits of Russian identifiers.

use crate::schema::{Finding, Layer, codes};
use crate::text::text;
use crate::xml::Position;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CheckDigits {
    /// Ten digits for an organisation, twelve for a person.
    Inn,
    /// Thirteen digits for an organisation, fifteen for a sole trader.
    Ogrn,
    Snils,
}

impl CheckDigits {
    /// A value of another length or shape passes, since it has no check digits.
    pub fn are_valid(self, value: &str) -> bool {
        self.digits(value).is_none_or(|(found, right)| found == right)
    }

    /// The value with its check digits made right.
    pub fn correct(self, value: &str) -> String {
        let Some((_, right)) = self.digits(value) else { return value.to_owned() };
        let mut right = right.into_iter().map(|digit| char::from(b'0' + digit));
        value.chars().map(|c| if c.is_ascii_digit() { right.next().unwrap_or(c) } else { c }).collect()
    }

    pub fn warning(self, value: &str, at: Position) -> Finding {
        let (code, name) = match self {
            Self::Inn if value.len() == 10 => (codes::COMPANY_INN_DIGIT, "ИНН"),
            Self::Inn => (codes::PERSON_INN_DIGITS, "ИНН"),
            Self::Ogrn => (codes::CHECK_DIGITS, "ОГРН"),
            Self::Snils => (codes::CHECK_DIGITS, "СНИЛС"),
        };
        let message = text!(
            "Контрольное число {name} {value} не сходится: вероятна опечатка.",
            "The check digits of {name} {value} are wrong: it is probably mistyped."
        );
        Finding::new(Layer::Rule, code, at, message).found(value).warning()
    }

    /// The digits as found and as they should be, padded with zeros.
    fn digits(self, value: &str) -> Option<([u8; 15], [u8; 15])> {
        let mut found = [0; 15];
        let mut count = 0;
        for byte in value.bytes().filter(|byte| !matches!(byte, b'-' | b' ')) {
            *found.get_mut(count)? = byte.is_ascii_digit().then(|| byte - b'0')?;
            count += 1;
        }
        let mut right = found;
        let number = |digits: &[u8]| digits.iter().fold(0, |sum, &digit| sum * 10 + u64::from(digit));
        match (self, count) {
            (Self::Inn, 10) => right[9] = inn_digit(&right[..9]),
            (Self::Inn, 12) => {
                right[10] = inn_digit(&right[..10]);
                right[11] = inn_digit(&right[..11]);
            }
            (Self::Ogrn, 13 | 15) => {
                right[count - 1] = (number(&found[..count - 1]) % (count as u64 - 2) % 10) as u8
            }
            // Numbers up to 001-001-998 were issued without a check number.
            (Self::Snils, 11) if number(&found[..9]) > 1_001_998 => {
                let sum = weighted(&found[..9], &[9, 8, 7, 6, 5, 4, 3, 2, 1]) % 101 % 100;
                right[9] = (sum / 10) as u8;
                right[10] = (sum % 10) as u8;
            }
            _ => return None,
        }
        Some((found, right))
    }
}

fn inn_digit(digits: &[u8]) -> u8 {
    const WEIGHTS: [u32; 11] = [3, 7, 2, 4, 10, 3, 5, 9, 4, 6, 8];
    (weighted(digits, &WEIGHTS[WEIGHTS.len() - digits.len()..]) % 11 % 10) as u8
}

fn weighted(digits: &[u8], weights: &[u32]) -> u32 {
    digits.iter().zip(weights).map(|(&digit, weight)| u32::from(digit) * weight).sum()
}

#[cfg(test)]
mod tests {
    use super::CheckDigits::{Inn, Ogrn, Snils};

    #[test]
    fn only_the_corrected_last_digit_is_valid() {
        let mut random = fastrand::Rng::with_seed(1);
        for (kind, length) in [(Inn, 10), (Inn, 12), (Ogrn, 13), (Ogrn, 15), (Snils, 11)].repeat(100) {
            let right = kind.correct(&String::from_iter((0..length).map(|_| random.char('1'..='9'))));
            for last in '0'..='9' {
                let value = format!("{}{last}", &right[..length - 1]);
                assert_eq!(kind.are_valid(&value), value == right, "{value}");
            }
        }
    }
}
