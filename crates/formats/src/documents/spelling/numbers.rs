//! Numbers with decimal commas, grouped digits and signs of any shape.

use rust_decimal::Decimal;

use crate::schema::Finding;
use crate::text::{Text, text};
use crate::xml::Position;

const MARKS: [char; 2] = ['.', ','];

/// What an input's numbers have shown of its decimal mark, by the index in [`MARKS`].
/// `1,234` alone may be either number, so it is judged at the end, by the others.
pub struct Marks {
    is_usual: [bool; 2],
    is_decimal: [bool; 2],
    doubtful: [Option<(Position, String)>; 2],
}

impl Marks {
    pub fn new(has_commas: bool) -> Self {
        Self { is_usual: [true, has_commas], is_decimal: [false; 2], doubtful: [None, None] }
    }

    /// Digits with a minus and a point, or `None` if it is no number. `places` is how many decimals the field takes.
    pub fn plain(
        &mut self,
        text: &str,
        places: Option<u64>,
        is_csv: bool,
        at: Position,
    ) -> Result<Option<String>, Text> {
        let (sign, digits) = signed(text);
        let last = digits.rfind(MARKS).map(|index| (index, usize::from(digits[index..].starts_with(','))));
        // A mark that comes twice groups thousands.
        let last = last.filter(|&(index, mark)| !digits[..index].contains(MARKS[mark]));
        let (whole, fraction) =
            last.map_or((digits, ""), |(index, _)| (&digits[..index], &digits[index + 1..]));
        let Some(units) = ungrouped(whole).filter(|_| fraction.bytes().all(|byte| byte.is_ascii_digit()))
        else {
            return Ok(None);
        };
        match last {
            Some((_, mark)) if fraction.len() == 3 && whole.len() <= 3 && !whole.starts_with('0') => {
                let is_too_fine = places.is_some_and(|places| places < 3);
                // Three decimals of which the last is a zero are valid XML, and `read` may have given them.
                if is_too_fine && (mark == 1 || is_csv && places == Some(0) || !fraction.ends_with('0')) {
                    return Err(ambiguous(text, places));
                }
                self.doubtful[mark].get_or_insert_with(|| (at, text.to_owned()));
            }
            Some((_, mark)) => self.is_decimal[mark] = true,
            None => {
                let grouping = whole.find(MARKS).map(|index| usize::from(whole[index..].starts_with(',')));
                grouping.into_iter().for_each(|mark| self.is_decimal[1 - mark] = true);
            }
        }
        let point = if fraction.is_empty() { "" } else { "." };
        Ok(Some([sign, &units, point, fraction].concat()))
    }

    pub fn doubts(&self) -> impl Iterator<Item = Finding> {
        let is_clear =
            |mark: usize| self.is_decimal[mark] || self.is_usual[mark] && !self.is_decimal[1 - mark];
        let doubtful = self.doubtful.iter().enumerate().filter(move |&(mark, _)| !is_clear(mark));
        doubtful
            .filter_map(|(_, doubtful)| doubtful.as_ref())
            .map(|(at, text)| Finding::of_input(*at, ambiguous(text, None)).found(text))
    }
}

pub fn without_exponent(text: &str) -> Option<String> {
    text.contains(['e', 'E']).then(|| Some(Decimal::from_scientific(text).ok()?.normalize().to_string()))?
}

/// The sign, and the rest without it or the rouble's mark. Accountants put a loss in brackets.
fn signed(text: &str) -> (&str, &str) {
    let text = ["₽", "руб.", "руб", "р.", "RUB"]
        .into_iter()
        .find_map(|mark| text.strip_suffix(mark))
        .unwrap_or(text)
        .trim_end();
    let negative = text.strip_prefix(['-', '−', '–']).or_else(|| text.strip_prefix('(')?.strip_suffix(')'));
    negative.map_or(("", text.strip_prefix('+').unwrap_or(text)), |rest| ("-", rest.trim()))
}

/// Groups after the first have three digits each.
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
