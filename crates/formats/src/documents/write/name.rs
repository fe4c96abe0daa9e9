//! The name of a document that is being written: as given, or made of given parts and of what the content says.

use uuid::Uuid;

use crate::documents::json::NAME;
use crate::documents::names::{self, ContentParts, DATE};
use crate::documents::{Format, MakeOutput, NameCheck, Origin, Report, random};
use crate::schema::definition::NamePart;
use crate::schema::simple::today_in_moscow;
use crate::schema::{Derived, ElementId, Finding, Layer, codes, name_pieces};
use crate::text::{Text, clip, text};
use crate::xml::{Element, Position};

/// The length of the longest part of a name that may be all zeros.
const MAX_ZEROS: usize = 50;

pub struct Namer<'f> {
    format: &'f Format,
    /// The attribute that repeats the name.
    holder: Option<&'f str>,
    /// That attribute's value and place, if the input gives it.
    given: Option<(String, Position)>,
    parts: Vec<(String, String)>,
    /// A GUID for each part of the name that may need one. They are random, since a name must be new each time.
    guids: Vec<Uuid>,
    stem: String,
    /// The parts that nothing gave, each with what stands in for it.
    lacking: Vec<(&'f NamePart, String)>,
}

impl<'f> Namer<'f> {
    pub fn new(format: &'f Format, root: ElementId, tree: &Element, parts: Vec<(String, String)>) -> Self {
        let mut attributes = format.schema.attributes(format.schema[root].of_type).iter();
        let holder = attributes
            .find(|each| matches!(each.meta.derived, Derived::FileId) || *each.name.local == *"ИдФайл")
            .map(|each| &*each.name.local);
        let given = tree.attributes.iter().find(|each| Some(&*each.local) == holder);
        let given = given.map(|each| (each.value.clone(), each.at));
        let count = format.naming.as_ref().map_or(0, |naming| naming.parts.len());
        let guids = (0..=count).map(|_| Uuid::new_v4()).collect();
        let mut namer =
            Self { format, holder, given, parts, guids, stem: String::new(), lacking: Vec::new() };
        namer.update(&ContentParts::default());
        namer
    }

    /// Whether the document needs a name and has none.
    pub fn is_new(&self) -> bool {
        self.holder.is_some() && self.given.is_none()
    }

    /// Puts the name into the document, and gives the file's name.
    pub fn apply(&self, tree: &mut Element) -> String {
        if self.given.is_none()
            && let Some(holder) = tree.attributes.iter_mut().find(|each| Some(&*each.local) == self.holder)
        {
            holder.value.clone_from(&self.stem);
        }
        let request_id = if self.holder.is_none() { tree.attribute("ИдЗапрос") } else { None };
        let by_request = request_id.map(|id| format!("{}_{id}", tree.local));
        let stem =
            by_request.iter().chain([&self.stem, &self.format.header.id]).find(|stem| names::is_safe(stem));
        format!("{}.xml", stem.map_or("document", String::as_str))
    }

    /// Makes the name again from what the content gives, and says whether it has changed.
    pub fn update(&mut self, content: &ContentParts) -> bool {
        let format = self.format;
        let mut lacking = Vec::new();
        let choose = |index: usize, part: &'f NamePart| {
            let fits = |value: &String| fits(format, part, value);
            let made = match part.letter.as_str() {
                DATE => Some(today_in_moscow().format("%Y%m%d").to_string()),
                "K" => self.part("A"),
                letter => letter.starts_with('N').then(|| self.guids[index].to_string()),
            };
            let known =
                [self.part(&part.letter), content.value(index), made].into_iter().flatten().find(fits);
            let stand_in = || {
                let zeros = (4..=MAX_ZEROS).chain(1..4).map(|length| "0".repeat(length)).find(fits);
                zeros.unwrap_or_else(|| {
                    random::value(&format.schema, part.of_type, &mut fastrand::Rng::with_seed(0))
                })
            };
            let stand_in = (known.is_none() && !part.is_suffix()).then(stand_in);
            lacking.extend(stand_in.clone().map(|value| (part, value)));
            known.into_iter().chain(stand_in).collect()
        };
        let stem = match (&self.given, &format.naming) {
            (Some((given, _)), _) => given.clone(),
            (None, Some(_)) => names::make(format, choose).unwrap_or_else(|_| format.header.id.clone()),
            (None, None) => format!("{}_{}", format.header.id, self.guids[0]),
        };
        self.lacking = lacking;
        std::mem::replace(&mut self.stem, stem) != self.stem
    }

    pub fn add_findings(&self, name_check: NameCheck, made: &mut MakeOutput) {
        let at = self.given.as_ref().map_or(Position::START, |(_, at)| *at);
        let finding =
            |message: Text| (Origin::Data, Finding::new(Layer::Name, codes::NAME_PART, at, message));
        let is_content_wrong =
            made.findings.iter().any(|(_, each)| each.is_error() && each.layer != Layer::Name);
        if self.given.is_none() && is_content_wrong {
            made.findings.retain(|(_, each)| each.layer != Layer::Name);
        }
        if let Some((given, _)) = &self.given
            && made.findings.iter().any(|(_, each)| each.is_error() && each.layer == Layer::Name)
        {
            let advice = text!(
                "Уберите ИдФайл, и имя будет составлено по содержимому.",
                "Leave ИдФайл out, and a name is made from the content."
            );
            for (_, each) in made.findings.iter_mut().filter(|(_, each)| each.layer == Layer::Name) {
                let message = each.message.clone().then(advice.clone());
                *each = Finding { at, message, ..each.clone() }.found(given);
            }
        } else if self.given.is_some()
            && !names::is_safe(&self.stem)
            && matches!(name_check, NameCheck::Enforce)
        {
            let message =
                text!("Такой ИдФайл не годится в имя файла.", "This ИдФайл cannot be a file's name.");
            made.findings.push(finding(message));
        }
        for (letter, value) in &self.parts {
            let label = self.declared(letter).map(|part| part.label.clone()).unwrap_or_default();
            if let Some((origin, error)) = self.refuse(letter, value).map(finding) {
                made.findings.push((origin, error.field(format!("/{NAME}/{}", clip(letter, 20)), &label)));
            }
        }
        if is_content_wrong {
            return;
        }
        for (part, value) in &self.lacking {
            let letter = &part.letter;
            let (origin, warning) = finding(text!(
                "Часть {letter} имени файла ({}) не следует из содержимого, и вместо неё стоит {value}. Укажите её: --name {letter}=… или \"{NAME}\": {{\"{letter}\": \"…\"}}.",
                "Part {letter} of the file's name ({}) does not follow from the content, and {value} stands in for it. Give it as --name {letter}=… or \"{NAME}\": {{\"{letter}\": \"…\"}}.",
                part.label
            ));
            made.findings.push((origin, warning.warning().field(format!("/{NAME}/{letter}"), &part.label)));
        }
    }

    /// The value that is given for a part. Of several, the last wins.
    fn part(&self, letter: &str) -> Option<String> {
        let given = self.parts.iter().rfind(|(given, _)| given.eq_ignore_ascii_case(letter));
        given.map(|(_, value)| value.clone())
    }

    fn declared(&self, letter: &str) -> Option<&NamePart> {
        self.format.naming.as_ref()?.parts.iter().find(|part| part.letter.eq_ignore_ascii_case(letter))
    }

    /// Why a given part cannot be used.
    fn refuse(&self, letter: &str, value: &str) -> Option<Text> {
        let format = self.format;
        let shown = clip(letter, 20);
        let Some(naming) = format.naming.as_ref() else {
            return Some(text!(
                "Имя файла в этом формате не делится на части.",
                "This format's file names have no parts."
            ));
        };
        let formula = naming.formula(format);
        match self.declared(letter) {
            None => {
                Some(text!("В имени {formula} нет части {shown}.", "The name {formula} has no part {shown}."))
            }
            Some(_) if self.given.is_some() => Some(text!(
                "Указаны и ИдФайл, и часть {shown} имени: оставьте что-то одно.",
                "Both ИдФайл and part {shown} of the name are given: keep one or the other."
            )),
            Some(part) if fits(format, part, value) => None,
            Some(part) => {
                let reason = format.schema.check_value(part.of_type, value).err();
                let reason = reason.map(|violation| {
                    format.schema.explain(part.of_type, violation, value, Position::START).message
                });
                let message = text!(
                    "Часть {shown} имени {formula} ({}) неверна.",
                    "Part {shown} of the name {formula} ({}) is wrong.",
                    part.label
                );
                Some(message.then(reason))
            }
        }
    }
}

/// The parts of a document's name that would have to be given to write it anew, by their letters.
pub fn given_parts<'a>(format: &'a Format, report: &'a Report) -> impl Iterator<Item = (&'a str, &'a str)> {
    let parts = names::parts(format, report.file_id.as_deref().unwrap_or_default()).into_iter();
    let must_be_given = move |&(index, part, value): &(usize, &NamePart, &str)| {
        let is_guid = part.letter.starts_with('N') && fits(format, part, &Uuid::max().to_string());
        !is_guid
            && part.letter != DATE
            && !part.is_suffix()
            && report.name_parts.value(index).as_deref() != Some(value)
    };
    parts.filter(must_be_given).map(|(_, part, value)| (part.letter.as_str(), value))
}

/// An underscore would make two parts of one, except in `ИНН_КПП`.
fn fits(format: &Format, part: &NamePart, value: &str) -> bool {
    format.schema.check_value(part.of_type, value).is_ok()
        && names::is_safe(value)
        && name_pieces(value).len() == 1
}
