//! What an EDI document says of itself, in any version of its format: its two sides, number, date, sum and reason.

use super::description::DocumentEntry;
use super::document_type::{self, second_title};
use super::new_name;
use smev_formats::documents::Acceptance;
use smev_formats::schema::simple::{parse_date, today_in_moscow};
use smev_formats::xml::{self, Flow, Position, Tag, Visitor};

/// Each field has the first value that the document gives for it.
#[derive(Clone, Default)]
pub struct DocumentInfo {
    file_id: Option<String>,
    function: Option<String>,
    from: Option<String>,
    to: Option<String>,
    number: Option<String>,
    date: Option<String>,
    sum: Option<String>,
    /// The name of the file that this document answers.
    pub answered: Option<String>,
    goods_outcome: Option<String>,
    work_outcome: Option<String>,
    consent: Option<String>,
    reason: String,
    /// The values of ТекстИнф.
    remarks: Vec<String>,
    /// While reading: whether the open element holds the reason.
    is_in_reason: bool,
}

impl DocumentInfo {
    /// The result is empty for anything but a file in one of the tax service's formats.
    pub fn of(content: &[u8]) -> Self {
        let mut found = Self::default();
        let _ = xml::read(content, None, &mut found);
        if found.file_id.is_some() { found } else { Self::default() }
    }

    /// ИдФайл.
    pub fn file_id(&self) -> Option<&str> {
        self.file_id.as_deref()
    }

    /// The reason of a proposal to annul, of a refusal or of a request to clarify.
    pub fn reason(&self) -> Option<&str> {
        Some(self.reason.trim()).filter(|reason| !reason.is_empty())
    }

    /// What a second title decides, if it says so by a code.
    pub fn outcome(&self) -> Option<Acceptance> {
        match (self.goods_outcome.as_deref(), self.work_outcome.as_deref(), self.consent.as_deref()) {
            (Some("1"), _, _) | (_, Some("1"), _) | (_, _, Some("1")) => Some(Acceptance::Accepted),
            (Some("2"), _, _) | (_, Some("2" | "4" | "5"), _) => Some(Acceptance::AcceptedWithDifferences),
            (Some("3"), _, _) | (_, Some("0"), _) | (_, _, Some("2")) => Some(Acceptance::Refused),
            _ => None,
        }
    }

    /// The remarks, one on each line. A second title lists its differences in them.
    pub fn remarks(&self) -> Option<String> {
        (!self.remarks.is_empty()).then(|| self.remarks.join("\n"))
    }

    pub fn sender(&self) -> Option<&str> {
        self.from.as_deref().or_else(|| self.name_part(3))
    }

    pub fn recipient(&self) -> Option<&str> {
        self.to.as_deref().or_else(|| self.name_part(2))
    }

    /// Describes the document for a new message, in which it has this file name.
    pub fn entry(&self, file_name: &str) -> DocumentEntry {
        let document_type =
            document_type::of_file(self.file_id().unwrap_or(""), self.function.as_deref().unwrap_or(""));
        let today = today_in_moscow();
        DocumentEntry {
            name: new_name(),
            document_type: document_type.to_owned(),
            file_name: file_name.to_owned(),
            wants_signature: second_title(document_type).is_some(),
            number: self.number.clone(),
            date: self.date.as_deref().and_then(parse_date).unwrap_or(today).to_string(),
            sum: self.sum.clone(),
            ..DocumentEntry::default()
        }
    }

    /// The newer formats name their sides only in ИдФайл: a prefix of two parts, the recipient, the sender, the date.
    fn name_part(&self, index: usize) -> Option<&str> {
        let parts: Vec<&str> = self.file_id()?.split('_').collect();
        let ["ON" | "DP", _, _, _, date, ..] = parts[..] else { return None };
        (date.len() == 8 && date.bytes().all(|byte| byte.is_ascii_digit())).then(|| parts[index])
    }
}

impl Visitor for DocumentInfo {
    fn start(&mut self, tag: &Tag<'_>) -> Flow {
        let first_of = |names: &[&str]| names.iter().find_map(|name| tag.attribute("", name));
        let fill = |field: &mut Option<String>, names: &[&str]| {
            if field.is_none() {
                *field = first_of(names).map(|value| value.trim().to_owned());
            }
        };
        self.is_in_reason = matches!(tag.local, "ТекстПредАн" | "ТекстУведУточ");
        if matches!(tag.local, "СвУчДокОбор" | "УчастЭДО") {
            fill(&mut self.from, &["ИдОтпр", "ИдУчастЭДО"]);
        }
        match tag.local {
            "Файл" => fill(&mut self.file_id, &["ИдФайл"]),
            "Документ" => fill(&mut self.function, &["Функция"]),
            "СвУчДокОбор" | "ОтпрДок" | "НапрПредАн" => {
                fill(&mut self.to, &["ИдПол", "ИдПок", "ИдУчастЭДО"])
            }
            "СвСчФакт" | "СвКСчФ" | "СвАктСдПр" => {
                fill(&mut self.number, &["НомерДок", "НомерСчФ", "НомерКСчФ"]);
                fill(&mut self.date, &["ДатаДок", "ДатаСчФ", "ДатаКСчФ"]);
            }
            "ВсегоОпл" => fill(&mut self.sum, &["СтТовУчНалВсего"]),
            "СведПолФайл" | "СведАнФайл" | "ИдИнфПрод" => {
                fill(&mut self.answered, &["ИмяПолФайла", "ИмяПостФайла", "ИмяАнФайла", "ИдФайлИнфПр"]);
            }
            "КодСодОпер" => fill(&mut self.goods_outcome, &["КодИтога"]),
            "СвПрием" => fill(&mut self.work_outcome, &["КодСодОпер"]),
            "СвСоглас" | "СодИнфПрв" => fill(&mut self.consent, &["СодОпер"]),
            "ТекстИнф" => self.remarks.extend(first_of(&["Значен", "Значение"]).map(str::to_owned)),
            _ => {}
        }
        Ok(())
    }

    fn text(&mut self, text: &str, _: Position) -> Flow {
        if self.is_in_reason {
            self.reason.push_str(text);
        }
        Ok(())
    }

    fn end(&mut self) -> Flow {
        self.is_in_reason = false;
        Ok(())
    }
}
