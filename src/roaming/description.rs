//! `description.xml`: what a logical message or an invitation says of itself.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::formats::{self, Formats, all, given, is_true};
use super::package::DESCRIPTION;
use smev_formats::text::Text;
use smev_formats::xml::{Element, Writer};

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Description {
    /// A logical message gives only the two ids.
    pub from: Party,
    pub to: Party,
    pub sent_at: String,
    pub department: Option<String>,
    pub invitation: Option<Invitation>,
    pub documents: Vec<Entry>,
    pub signatures: Vec<Seal>,
}

#[derive(Clone, Default, Serialize, Deserialize, ToSchema)]
#[serde(default)]
#[schema(as = RoamingParty)]
pub struct Party {
    pub id: String,
    pub inn: Option<String>,
    pub kpp: Option<String>,
    pub name: Option<String>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Invitation {
    pub is_break: bool,
    pub comment: Option<String>,
}

#[derive(Clone, Default, Serialize, Deserialize, ToSchema)]
#[serde(default)]
#[schema(as = RoamingEntry)]
pub struct Entry {
    /// ИдДокумента.
    pub name: String,
    /// ТипДокумента.
    #[serde(rename = "type")]
    pub sort: String,
    pub file_name: String,
    pub wants_signature: bool,
    /// As it travelled. What is stored is decrypted.
    pub encrypted: bool,
    /// КДокументу.
    pub refers_to: Vec<String>,
    pub internal_id: Option<String>,
    pub deal_id: Option<String>,
    pub number: Option<String>,
    pub date: String,
    pub sum: Option<String>,
    pub vat: Option<String>,
    /// Names and values.
    pub parameters: Vec<(String, String)>,
}

/// ЭП.
#[derive(Clone, Serialize, Deserialize)]
pub struct Seal {
    pub name: String,
    pub participant: String,
    pub document: String,
}

impl Description {
    pub fn read(bytes: &[u8], formats: &Formats) -> Result<Self, Text> {
        let root = formats::read(DESCRIPTION, bytes, &[&formats.message, &formats.invitation])?;
        let party = |element: &str, attribute: &str| {
            root.child(element)
                .map_or_else(|| Party { id: given(&root, attribute), ..Party::default() }, Party::read)
        };
        let seal = |each: &Element| Seal {
            name: given(each, "ИдЭП"),
            participant: given(each, "Подписант"),
            document: given(each, "КДокументу"),
        };
        Ok(Self {
            from: party("ОргОтпр", "Отправитель"),
            to: party("ОргПол", "Получатель"),
            sent_at: given(&root, "ДатаОтправки").trim().to_owned(),
            department: root.attribute("ИдПодразделенияПолучателя").map(str::to_owned),
            invitation: root.attribute("Тип").map(|sort| Invitation {
                is_break: sort == "Разрыв",
                comment: text_of(&root, "Комментарий"),
            }),
            documents: all(&root, "Документ").map(Entry::read).collect(),
            signatures: all(&root, "ЭП").map(seal).collect(),
        })
    }

    pub fn write(&self, formats: &Formats) -> Vec<u8> {
        let mut out =
            formats::begin(if self.invitation.is_some() { &formats.invitation } else { &formats.message });
        out.attribute("ДатаОтправки", &self.sent_at);
        if let Some(Invitation { is_break, .. }) = self.invitation {
            out.attribute("Тип", if is_break { "Разрыв" } else { "Запрос" });
            self.from.write(out.start("ОргОтпр"));
            self.to.write(out.start("ОргПол"));
        } else {
            out.attribute("Отправитель", &self.from.id).attribute("Получатель", &self.to.id);
            self.department.iter().for_each(|id| _ = out.attribute("ИдПодразделенияПолучателя", id));
        }
        self.documents.iter().for_each(|entry| entry.write(out.start("Документ")));
        for Seal { name, participant, document } in &self.signatures {
            out.start("ЭП")
                .attribute("Подписант", participant)
                .attribute("ИдЭП", name)
                .attribute("КДокументу", document)
                .end();
        }
        values(&mut out, "Комментарий", self.invitation.iter().flat_map(|invitation| &invitation.comment));
        out.finish().into()
    }

    /// `documents`, `invitation` or `break`.
    pub fn sort(&self) -> &'static str {
        self.invitation
            .as_ref()
            .map_or("documents", |invitation| if invitation.is_break { "break" } else { "invitation" })
    }

    pub fn is_break(&self) -> bool {
        self.invitation.as_ref().is_some_and(|invitation| invitation.is_break)
    }

    /// When it was sent, by its sender's clock.
    pub fn time(&self) -> i64 {
        chrono::DateTime::parse_from_rfc3339(&self.sent_at).map_or(0, |at| at.timestamp_millis())
    }

    /// Every document that it refers to, its own too.
    pub fn references(&self) -> impl Iterator<Item = &String> {
        self.documents
            .iter()
            .flat_map(|entry| &entry.refers_to)
            .chain(self.signatures.iter().map(|seal| &seal.document))
    }
}

impl Party {
    fn read(element: &Element) -> Self {
        let [inn, kpp, name] =
            ["ИНН", "КПП", "НаимОрг"].map(|name| element.attribute(name).map(str::to_owned));
        Self { id: given(element, "Ид"), inn, kpp, name }
    }

    fn write(&self, out: &mut Writer) {
        out.attribute("Ид", &self.id);
        for (name, value) in [("ИНН", &self.inn), ("КПП", &self.kpp), ("НаимОрг", &self.name)] {
            value.iter().for_each(|value| _ = out.attribute(name, value));
        }
        out.end();
    }
}

impl Entry {
    pub fn file(&self) -> String {
        format!("{}.bin", self.name)
    }

    fn read(element: &Element) -> Self {
        let parameters = element.child("ДополнительныеДанные").into_iter().flat_map(|list| &list.children);
        Self {
            name: given(element, "ИдДокумента"),
            sort: given(element, "ТипДокумента"),
            file_name: given(element, "ИмяФайла"),
            wants_signature: is_true(element, "ОжидаетсяПодписьПолучателя"),
            encrypted: is_true(element, "Зашифрован"),
            refers_to: all(element, "КДокументу").map(|id| id.text.clone()).collect(),
            internal_id: text_of(element, "ИдВнутренний"),
            deal_id: text_of(element, "ИдСделки"),
            number: text_of(element, "Номер"),
            date: text_of(element, "Дата").unwrap_or_default(),
            sum: text_of(element, "Сумма"),
            vat: text_of(element, "СуммаНДС"),
            parameters: parameters.map(|each| (given(each, "Название"), given(each, "Значение"))).collect(),
        }
    }

    fn write(&self, out: &mut Writer) {
        out.attribute("ИдДокумента", &self.name)
            .attribute("ТипДокумента", &self.sort)
            .attribute("ИмяФайла", &self.file_name);
        out.attribute("ОжидаетсяПодписьПолучателя", &self.wants_signature.to_string())
            .attribute("Зашифрован", &self.encrypted.to_string());
        values(out, "КДокументу", &self.refers_to);
        values(out, "ИдВнутренний", &self.internal_id);
        values(out, "ИдСделки", &self.deal_id);
        values(out, "Номер", &self.number);
        values(out, "Дата", [&self.date]);
        values(out, "Сумма", &self.sum);
        values(out, "СуммаНДС", &self.vat);
        if !self.parameters.is_empty() {
            out.start("ДополнительныеДанные");
            for (name, value) in &self.parameters {
                out.start("ДополнительныйПараметр")
                    .attribute("Название", name)
                    .attribute("Значение", value)
                    .end();
            }
            out.end();
        }
        out.end();
    }
}

impl Seal {
    pub fn file(&self) -> String {
        format!("{}.p7s", self.name)
    }
}

fn text_of(parent: &Element, name: &str) -> Option<String> {
    parent.child(name).map(|child| child.text.trim().to_owned())
}

fn values<'v>(out: &mut Writer, name: &str, all: impl IntoIterator<Item = &'v String>) {
    all.into_iter().for_each(|value| _ = out.start(name).text(value).end());
}
