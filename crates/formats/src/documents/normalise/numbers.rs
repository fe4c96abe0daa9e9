//! Numbers with decimal commas, grouped digits and signs of any shape.

use rust_decimal::Decimal;

use super::{StoredAs, ValueError};
use crate::schema::Finding;
use crate::text::{Text, text};
use crate::xml::Position;

const MARKS: [char; 2] = ['.', ','];

#[derive(Clone, Copy, PartialEq)]
pub enum DecimalMark {
    Point,
    Comma,
}

/// What the numbers of one input have shown of its decimal mark.
/// `1,234` may be a fraction or a thousand, so it is judged at the end, by the other numbers.
pub struct DecimalMarks {
    usual: DecimalMark,
    /// Whether some number has shown the mark to be decimal. This and the next are indexed by [`DecimalMark`].
    is_decimal: [bool; 2],
    /// The first number that could be read both ways.
    ambiguous: [Option<(Position, String)>; 2],
}

impl DecimalMark {
    fn starting(text: &str) -> Self {
        if text.starts_with(',') { Self::Comma } else { Self::Point }
    }

    fn other(self) -> Self {
        match self {
            Self::Point => Self::Comma,
            Self::Comma => Self::Point,
        }
    }
}

impl DecimalMarks {
    pub fn new(usual: DecimalMark) -> Self {
        Self { usual, is_decimal: [false; 2], ambiguous: [None, None] }
    }

    /// Gives the number as XML writes it, or `None` if the text is no number. `places` is how many decimals the field takes.
    pub fn plain(
        &mut self,
        text: &str,
        places: Option<u64>,
        stored: StoredAs,
        at: Position,
    ) -> Result<Option<String>, ValueError> {
        let (sign, digits) = signed(text);
        let last = digits.rfind(MARKS).map(|index| (index, DecimalMark::starting(&digits[index..])));
        // A mark that comes twice groups thousands.
        let last = last.filter(|&(index, mark)| !digits[..index].contains(MARKS[mark as usize]));
        let (whole, fraction) =
            last.map_or((digits, ""), |(index, _)| (&digits[..index], &digits[index + 1..]));
        let Some(units) = ungrouped(whole) else { return Ok(None) };
        if !fraction.bytes().all(|byte| byte.is_ascii_digit()) {
            return Ok(None);
        }
        match last {
            Some((_, mark)) if fraction.len() == 3 && whole.len() <= 3 && !whole.starts_with('0') => {
                let is_too_fine = places.is_some_and(|places| places < 3);
                let is_whole_in_csv = stored == StoredAs::Unknown && places == Some(0);
                // `1.230` is valid XML for a field of two decimals, and `read` may have given it.
                let is_valid_xml = mark == DecimalMark::Point && fraction.ends_with('0') && !is_whole_in_csv;
                if is_too_fine && !is_valid_xml {
                    return Err(ambiguous(text, places).into());
                }
                self.ambiguous[mark as usize].get_or_insert_with(|| (at, text.to_owned()));
            }
            Some((_, mark)) => self.is_decimal[mark as usize] = true,
            None => {
                if let Some(index) = whole.find(MARKS) {
                    self.is_decimal[DecimalMark::starting(&whole[index..]).other() as usize] = true;
                }
            }
        }
        let point = if fraction.is_empty() { "" } else { "." };
        Ok(Some([sign, &units, point, fraction].concat()))
    }

    /// Reports the ambiguous numbers that the others have not settled.
    pub fn findings(&self) -> impl Iterator<Item = Finding> {
        [DecimalMark::Point, DecimalMark::Comma].into_iter().filter_map(|mark| {
            let (at, text) = self.ambiguous[mark as usize].as_ref()?;
            let is_usual = mark == DecimalMark::Point || mark == self.usual;
            let is_clear =
                self.is_decimal[mark as usize] || is_usual && !self.is_decimal[mark.other() as usize];
            (!is_clear).then(|| Finding::of_input(*at, ambiguous(text, None)).found(text))
        })
    }
}

pub fn without_exponent(text: &str) -> Option<String> {
    text.contains(['e', 'E']).then(|| Some(Decimal::from_scientific(text).ok()?.normalize().to_string()))?
}

/// Splits off the sign, and drops the rouble's symbol. Accountants write a negative amount in brackets.
fn signed(text: &str) -> (&str, &str) {
    let amount = ["₽", "руб.", "руб", "р.", "RUB"].into_iter().find_map(|mark| text.strip_suffix(mark));
    let text = amount.unwrap_or(text).trim_end();
    let negative = text.strip_prefix(['-', '−', '–']).or_else(|| text.strip_prefix('(')?.strip_suffix(')'));
    negative.map_or(("", text.strip_prefix('+').unwrap_or(text)), |rest| ("-", rest.trim()))
}

/// Joins groups of digits. `None` unless every group after the first has three.
fn ungrouped(whole: &str) -> Option<String> {
    let groups: Vec<&str> = whole.split(|c: char| c.is_whitespace() || ".,'’".contains(c)).collect();
    let (first, rest) = groups.split_first()?;
    let is_even = !first.is_empty()
        && (rest.is_empty() || first.len() <= 3)
        && rest.iter().all(|group| group.len() == 3);
    Some(groups.concat()).filter(|digits| is_even && digits.bytes().all(|byte| byte.is_ascii_digit()))
}

fn ambiguous(text: &str, places: Option<u64>) -> Text {
    let fraction = text.replace(',', ".");
    let thousands = text.replace(MARKS, "");
    match places {
        Some(places) => text!(
            "{text}: если это {thousands}, уберите разделитель тысяч; если дробь, знаков после запятой здесь не больше {places}.",
            "{text}: if it is {thousands}, leave out the thousands separator; if a fraction, at most {places} decimals are allowed."
        ),
        None => text!(
            "{text} можно прочесть и как {fraction}, и как {thousands}, а другие числа этого не решают. Уберите разделители тысяч и пишите все дроби с точкой.",
            "{text} may be {fraction} or {thousands}, and the other numbers do not settle it. Leave out thousands separators, and write all fractions with a point."
        ),
    }
}
