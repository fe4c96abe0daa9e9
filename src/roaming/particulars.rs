//! What an EDI document says of itself, in any version of its format: its two sides, its type, number, date, sums
//! and reason.

use std::collections::HashMap;

use super::description::Entry;
use smev_formats::documents::Acceptance;
use smev_formats::schema::simple::{MOSCOW, parse_date};
use smev_formats::xml::{self, Flow, Position, Tag, Visitor};

pub const PLAIN: &str = "Неформализованный";
pub const NOTICE: &str = "ИзвещениеОПолучении";
pub const CLARIFICATION: &str = "УведомлениеОбУточнении";
pub const REFUSAL: &str = "ОтказПодписи";
pub const PROPOSAL: &str = "ПредложениеОбАннулировании";

/// By how the file's name starts and by Функция. The type of the works act and of the freight order is inferred.
const TYPES: [(&str, &str, &str); 9] = [
    ("ON_NSCHFDOPPR", "СЧФ", "СЧФ"),
    ("ON_NSCHFDOPPR", "СЧФДОП", "СЧФДОППродавец"),
    ("ON_NSCHFDOPPR", "ДОП", "ДОППродавец"),
    ("ON_NKORSCHFDOPPR", "КСЧФ", "КорСЧФ"),
    ("ON_NKORSCHFDOPPR", "КСЧФДИС", "КорСЧФДИСПродавец"),
    ("ON_NKORSCHFDOPPR", "ДИС", "КорДИСПродавец"),
    ("ON_AKTREZRABP", "", "АктТитулИсполнителя"),
    ("ON_ZAKZVGO", "", "Заказ"),
    ("", "", PLAIN),
];
/// The word of a first title's type, and that of the second title's.
const TITLES: [(&str, &str); 5] = [
    ("Торг2ТитулПокупателя", "Торг2ТитулДополнительныхСведенийПоРезультатамПриемки"),
    ("Продавец", "Покупатель"),
    ("Продавца", "Покупателя"),
    ("Исполнитель", "Заказчик"),
    ("Исполнителя", "Заказчика"),
];
/// Each particular, with the elements and the attributes that may hold it.
const PLACES: [(&str, &[&str], &[&str]); 11] = [
    ("id", &["Файл"], &["ИдФайл"]),
    ("function", &["Документ"], &["Функция"]),
    ("from", &["СвУчДокОбор", "УчастЭДО"], &["ИдОтпр", "ИдУчастЭДО"]),
    ("to", &["СвУчДокОбор", "ОтпрДок", "НапрПредАн"], &["ИдПол", "ИдПок", "ИдУчастЭДО"]),
    ("number", &["СвСчФакт", "СвКСчФ", "СвАктСдПр"], &["НомерДок", "НомерСчФ", "НомерКСчФ"]),
    ("date", &["СвСчФакт", "СвКСчФ", "СвАктСдПр"], &["ДатаДок", "ДатаСчФ", "ДатаКСчФ"]),
    ("sum", &["ВсегоОпл"], &["СтТовУчНалВсего"]),
    (
        "answered",
        &["СведПолФайл", "СведАнФайл", "ИдИнфПрод"],
        &["ИмяПолФайла", "ИмяПостФайла", "ИмяАнФайла", "ИдФайлИнфПр"],
    ),
    ("goods outcome", &["КодСодОпер"], &["КодИтога"]),
    ("work outcome", &["СвПрием"], &["КодСодОпер"]),
    ("consent", &["СвСоглас", "СодИнфПрв"], &["СодОпер"]),
];
/// The elements whose text is the reason of a proposal to annul, of a refusal or of a request to clarify.
const REASONS: [&str; 2] = ["ТекстПредАн", "ТекстУведУточ"];

#[derive(Clone, Default)]
pub struct Particulars {
    values: HashMap<&'static str, String>,
    /// While reading: whether the open element is one of [`REASONS`].
    is_in_reason: bool,
    /// The values of its extra fields.
    remarks: Vec<String>,
}

impl Particulars {
    /// Empty for anything but a file of the tax service's sort.
    pub fn of(content: &[u8]) -> Self {
        let mut found = Self::default();
        let _ = xml::read(content, None, &mut found);
        if found.values.contains_key("id") { found } else { Self::default() }
    }

    pub fn file_id(&self) -> Option<&str> {
        self.get("id")
    }

    /// The name of the file that it answers.
    pub fn answered(&self) -> Option<&str> {
        self.get("answered")
    }

    pub fn reason(&self) -> Option<&str> {
        self.get("reason").filter(|reason| !reason.is_empty())
    }

    /// What a second title decides, if it says so by a code.
    pub fn outcome(&self) -> Option<Acceptance> {
        match (self.get("goods outcome"), self.get("work outcome"), self.get("consent")) {
            (Some("1"), _, _) | (_, Some("1"), _) | (_, _, Some("1")) => Some(Acceptance::Accepted),
            (Some("2"), _, _) | (_, Some("2" | "4" | "5"), _) => Some(Acceptance::AcceptedWithDifferences),
            (Some("3"), _, _) | (_, Some("0"), _) | (_, _, Some("2")) => Some(Acceptance::Refused),
            _ => None,
        }
    }

    /// One on each line. A second title has its differences there.
    pub fn remarks(&self) -> Option<String> {
        (!self.remarks.is_empty()).then(|| self.remarks.join("\n"))
    }

    /// The sender and the recipient. The newer formats have them only in their name: prefix, recipient, sender, date.
    pub fn sides(&self) -> [Option<&str>; 2] {
        let parts: Vec<&str> = self.file_id().unwrap_or_default().split('_').collect();
        let named = match parts[..] {
            ["ON" | "DP", _, to, from, date, ..]
                if date.len() == 8 && date.bytes().all(|byte| byte.is_ascii_digit()) =>
            {
                [Some(from), Some(to)]
            }
            _ => [None; 2],
        };
        [self.get("from").or(named[0]), self.get("to").or(named[1])]
    }

    /// For a new document that is sent under this name.
    pub fn entry(&self, file_name: &str) -> Entry {
        let id = self.file_id().unwrap_or_default();
        let function = self.get("function").unwrap_or_default();
        let known = TYPES
            .iter()
            .find(|(prefix, only, _)| id.starts_with(prefix) && (only.is_empty() || *only == function));
        let sort = known.map_or(PLAIN, |(.., sort)| sort);
        let date = self
            .get("date")
            .and_then(parse_date)
            .unwrap_or_else(|| (chrono::Utc::now() + MOSCOW).date_naive());
        Entry {
            name: super::new_name(),
            sort: sort.to_owned(),
            file_name: file_name.to_owned(),
            wants_signature: second_title(sort).is_some(),
            number: self.get("number").map(str::to_owned),
            date: date.to_string(),
            sum: self.get("sum").map(str::to_owned),
            ..Entry::default()
        }
    }

    fn get(&self, name: &str) -> Option<&str> {
        self.values.get(name).map(|value| value.trim())
    }
}

impl Visitor for Particulars {
    fn start(&mut self, tag: &Tag<'_>) -> Flow {
        self.is_in_reason = REASONS.contains(&tag.local);
        if tag.local == "ТекстИнф" {
            self.remarks
                .extend(tag.attribute("", "Значен").or(tag.attribute("", "Значение")).map(str::to_owned));
        }
        for (name, _, attributes) in PLACES.iter().filter(|(_, elements, _)| elements.contains(&tag.local)) {
            if let Some(value) = attributes.iter().find_map(|attribute| tag.attribute("", attribute)) {
                self.values.entry(name).or_insert_with(|| value.to_owned());
            }
        }
        Ok(())
    }

    fn text(&mut self, text: &str, _: Position) -> Flow {
        if self.is_in_reason {
            self.values.entry("reason").or_default().push_str(text);
        }
        Ok(())
    }

    fn end(&mut self) -> Flow {
        self.is_in_reason = false;
        Ok(())
    }
}

/// The type of the title that answers a document of this type.
pub fn second_title(sort: &str) -> Option<String> {
    TITLES.iter().find(|(first, _)| sort.contains(first)).map(|(first, second)| sort.replace(first, second))
}

pub fn is_second_title(sort: &str) -> bool {
    second_title(sort).is_none() && TITLES.iter().any(|(_, second)| sort.contains(second))
}

/// Section 7.2.2: a type may say more exactly whether it is of a waybill or of an act.
pub fn family(sort: &str) -> &str {
    sort.strip_suffix("Накладная").or(sort.strip_suffix("Акт")).unwrap_or(sort)
}

/// Sections 4.1.1 and 7.2.1: such a document may be asked to be clarified whatever else is done with it.
pub fn is_invoice(sort: &str) -> bool {
    ["СФ", "СЧФ", "ДОП", "Кор"].iter().any(|start| sort.starts_with(start))
}
