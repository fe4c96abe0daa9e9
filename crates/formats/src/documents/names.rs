//! File names: checked against a format's grammar and the content, and made from them.

use super::Format;
use super::format::FileNaming;
use super::normalise::is_digits;
use crate::guid::is_guid;
use crate::schema::definition::NamePart;
use crate::schema::{Finding, Layer, Severity, Validator, codes, name_pieces};
use crate::text::{Text, clip, text};
use crate::xml::Position;

/// The orders label each part of a name with letters. These are the date's.
pub const DATE: &str = "GGGGMMDD";

/// A part of the name as the content gives it.
#[derive(Clone)]
pub struct ContentPart {
    pub value: String,
    /// The severity of a name that disagrees. `None` if the value is only used to make a name, and is not checked.
    pub mismatch: Option<Severity>,
}

/// What the content gives for each part of the name. Empty if the document was not read to its end.
#[derive(Default)]
pub struct ContentParts(Vec<Option<ContentPart>>);

impl FileNaming {
    /// The form of the names, such as `ON_NSCHFDOPPR[MARK|PROS]_A_O_GGGGMMDD_N`.
    pub fn formula(&self, format: &Format) -> String {
        let spelled = |part: &NamePart| {
            let codes: Vec<_> = format.schema.codes(part.of_type).iter().map(|code| &*code.value).collect();
            if part.is_suffix() { format!("[{}]", codes.join("|")) } else { format!("_{}", part.letter) }
        };
        format.header.id.clone() + &self.parts.iter().map(spelled).collect::<String>()
    }

    /// The parts after the prefix. The last one keeps any further underscores.
    /// `None` if there are too few, or if further underscores stand before the date, where no part can be told from the next.
    pub fn split<'a>(&self, prefix: &str, stem: &'a str) -> Option<Vec<&'a str>> {
        let rest = self.after_prefix(prefix, stem)?;
        let count = self.parts.len();
        let mut pieces: Vec<&str> = rest.split('_').collect();
        if pieces.len() > count {
            pieces = name_pieces(rest);
        }
        let last = count.checked_sub(1)?;
        if pieces.len() < count {
            return None;
        }
        if let Some(date) = self.date_index()
            && pieces.len() > count
            && !looks_like_date(pieces[date])
        {
            return None;
        }
        pieces.truncate(last);
        let used: usize = pieces.iter().map(|piece| piece.len() + 1).sum();
        pieces.push(&rest[used..]);
        Some(pieces)
    }

    /// Gives the possible values of each part, the likeliest first, from a name that may be wrong in any way.
    /// The parts are counted from the date, and a GUID is the file's number wherever it stands after that.
    pub fn salvage<'a>(&self, prefix: &str, stem: &'a str) -> Vec<Vec<&'a str>> {
        let mut found = vec![Vec::new(); self.parts.len()];
        let rest = self.after_prefix(prefix, stem);
        let pieces = name_pieces(rest.unwrap_or(stem));
        let date_piece = pieces.iter().position(|piece| looks_like_date(piece));
        let tail = &pieces[date_piece.unwrap_or(0)..];
        let guid = tail.iter().rev().filter_map(|piece| piece.get(..36)).find(|start| is_guid(start));
        if let Some(number) = self.parts.iter().position(NamePart::is_number) {
            found[number].extend(guid);
        }
        for (values, value) in found.iter_mut().zip(self.split(prefix, stem).into_iter().flatten()) {
            values.push(value);
        }
        if let Some(date) = self.date_index()
            && date_piece.is_some()
        {
            let start = if rest.is_some() && date_piece == Some(date) { 0 } else { date };
            let counted = if start == 0 { &pieces[..] } else { tail };
            for (values, value) in found[start..].iter_mut().zip(counted) {
                values.push(value);
            }
        }
        found
    }

    fn after_prefix<'a>(&self, prefix: &str, stem: &'a str) -> Option<&'a str> {
        if !has_prefix(stem, prefix) {
            return None;
        }
        let rest = &stem[prefix.len()..];
        if self.parts.first().is_some_and(NamePart::is_suffix) { Some(rest) } else { rest.strip_prefix('_') }
    }

    fn date_index(&self) -> Option<usize> {
        self.parts.iter().position(|part| part.letter == DATE)
    }
}

fn looks_like_date(piece: &str) -> bool {
    piece.len() == 8 && is_digits(piece)
}

impl ContentParts {
    pub fn capture(format: &Format, validator: &mut Validator<'_>) -> Self {
        let Some(naming) = &format.naming else { return Self::default() };
        let mut captured = validator.capture(&naming.captures).unwrap_or_default().into_iter();
        let given = |part: &NamePart| {
            let own: Vec<_> = part.sources.iter().zip(&mut captured).collect();
            let (source, found) = own.into_iter().find(|(_, found)| !found.text.is_empty())?;
            Some(ContentPart { value: found.text, mismatch: source.mismatch })
        };
        Self(naming.parts.iter().map(given).collect())
    }

    pub fn get(&self, index: usize) -> Option<&ContentPart> {
        self.0.get(index)?.as_ref()
    }

    pub fn value(&self, index: usize) -> Option<String> {
        self.get(index).map(|given| given.value.clone())
    }
}

pub fn stem(name: &str) -> &str {
    name.rsplit_once('.').filter(|(_, extension)| !extension.contains('_')).map_or(name, |(stem, _)| stem)
}

pub fn has_prefix(name: &str, prefix: &str) -> bool {
    name.get(..prefix.len()).is_some_and(|start| start.eq_ignore_ascii_case(prefix))
}

pub fn check(format: &Format, name: &str, from_content: &ContentParts) -> Vec<Finding> {
    let Some(naming) = &format.naming else { return Vec::new() };
    let finding = |code: &str, message: Text| Finding::new(Layer::Name, code, Position::START, message);
    let stem = stem(name);
    let mut findings = Vec::new();
    if !name[stem.len()..].eq_ignore_ascii_case(".xml") {
        let message = text!("Имя файла должно оканчиваться на .xml.", "The file's name must end in .xml.");
        findings.push(finding(codes::NAME_EXTENSION, message).found(name));
    }
    let formula = naming.formula(format);
    let id = format.header.also.as_ref().filter(|also| stem.starts_with(*also)).unwrap_or(&format.header.id);
    // `split` takes the prefix in any letter case, and a proper name does not.
    let values = if stem.starts_with(id) { naming.split(id, stem) } else { None };
    let Some(values) = values else {
        let message = text!(
            "Имя файла должно иметь вид {formula}.xml.",
            "The file's name must have the form {formula}.xml."
        );
        findings.push(finding(codes::NAME_STRUCTURE, message).found(name).expected(Text::verbatim(formula)));
        return findings;
    };
    let agrees = |index: usize, value: &str| {
        from_content.get(index).is_some_and(|given| given.value.to_lowercase() == value.to_lowercase())
    };
    for (index, (part, value)) in naming.parts.iter().zip(&values).enumerate() {
        let letter = &part.letter;
        let shown = clip(value, 100);
        let of_part =
            |code: &str, message: Text| finding(code, message).field(String::new(), &part.label).found(value);
        let about = if part.is_suffix() {
            text!("Добавка к префиксу в {formula} ({})", "The prefix's ending in {formula} ({})", part.label)
        } else {
            text!(
                "Часть {letter} имени {formula} ({})",
                "Part {letter} of the name {formula} ({})",
                part.label
            )
        };
        let validity = format.schema.check_value(part.of_type, value);
        if validity.is_ok() && value.contains('_') && name_pieces(value).len() == 1 {
            let message = text!(
                "{} — «{shown}». Так пишет 1С, и это принято, но по приказу в идентификаторе нет подчёркиваний: оператор может его отклонить.",
                "{} is \"{shown}\". 1C writes it so, and it is accepted, but the order allows no underscore there: an operator may refuse it.",
                about
            );
            findings.push(of_part(codes::NAME_PART, message).warning());
        }
        let is_left_out = part.is_suffix() && value.is_empty();
        if !is_left_out && let Err(violation) = validity {
            let reason = format.schema.explain(part.of_type, violation, value, Position::START);
            let message = text!("{} неверна.", "{} is wrong.", about).then(reason.message);
            findings.push(of_part(codes::NAME_PART, message).expected(reason.expected));
        } else if let Some(ContentPart { value: given, mismatch: Some(severity) }) = from_content.get(index)
            && !agrees(index, value)
        {
            let is_coded = !format.schema.codes(part.of_type).is_empty();
            let is_swapped =
                |&other: &usize| other != index && agrees(other, value) && agrees(index, values[other]);
            let swapped = if is_coded { None } else { (0..values.len()).find(is_swapped) };
            let given = clip(given, 100);
            let message = match swapped.map(|other| (other, &naming.parts[other].letter)) {
                Some((other, _)) if other < index => continue,
                Some((_, other)) => text!(
                    "В имени {formula} части {letter} и {other} перепутаны местами.",
                    "In the name {formula}, the parts {letter} and {other} are swapped."
                ),
                None if part.is_suffix() => text!(
                    "Имя файла должно начинаться с {id}{given}, как следует из документа ({}).",
                    "The file's name must start with {id}{given}, as follows from the document ({}).",
                    part.label
                ),
                None if is_coded => text!(
                    "{} — «{shown}», а по содержимому документа нужно «{given}».",
                    "{} is \"{shown}\", and the document's content calls for \"{given}\".",
                    about
                ),
                None => text!(
                    "{} — «{shown}», а в документе — «{given}».",
                    "{} is \"{shown}\", and the document says \"{given}\".",
                    about
                ),
            };
            let mismatch = of_part(codes::NAME_AGAINST_CONTENT, message);
            findings.push(mismatch.expected(Text::verbatim(given)).severity(*severity));
        }
    }
    findings
}

/// Makes a name without its extension. Each part is the first of `choose`'s candidates that fits.
/// The error is the part that has no such candidate.
pub fn make<'f>(
    format: &'f Format,
    mut choose: impl FnMut(usize, &'f NamePart) -> Vec<String>,
) -> Result<String, &'f NamePart> {
    let mut name = format.header.id.clone();
    for (index, part) in format.naming.iter().flat_map(|naming| &naming.parts).enumerate() {
        let fits = |value: &String| format.schema.check_value(part.of_type, value).is_ok() && is_safe(value);
        let value = choose(index, part).into_iter().find(fits);
        if part.is_suffix() {
            name.extend(value);
        } else {
            name = format!("{name}_{}", value.ok_or(part)?);
        }
    }
    Ok(name)
}

/// Whether text from a document may be used in a file's name.
pub fn is_safe(name: &str) -> bool {
    !name.is_empty()
        && name.len() <= 250
        && !name.starts_with('.')
        && name.chars().all(|c| c.is_alphanumeric() || "_-.@ ".contains(c))
}

/// The valid parts of a name, each with its index; none unless it has the format's form.
pub fn parts<'a>(format: &'a Format, stem: &'a str) -> Vec<(usize, &'a NamePart, &'a str)> {
    let Some(naming) = &format.naming else { return Vec::new() };
    let values = naming.split(&format.header.id, stem).unwrap_or_default();
    let parts =
        naming.parts.iter().zip(values).enumerate().map(|(index, (part, value))| (index, part, value));
    parts.filter(|(_, part, value)| format.schema.check_value(part.of_type, value).is_ok()).collect()
}
