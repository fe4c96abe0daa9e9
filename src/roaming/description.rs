//! `description.xml`: what a logical message or an invitation says of itself.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::error::ProtocolError;
use super::formats::{self, Formats, all, given, is_true};
use super::package::DESCRIPTION;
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
    pub documents: Vec<DocumentEntry>,
    pub signatures: Vec<SignatureEntry>,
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
pub struct DocumentEntry {
    /// ИдДокумента.
    pub name: String,
    /// ТипДокумента.
    #[serde(rename = "type")]
    pub document_type: String,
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

/// ЭП: a signature, who made it, and the document that it is on.
#[derive(Clone, Serialize, Deserialize)]
pub struct SignatureEntry {
    pub name: String,
    pub participant: String,
    pub document: String,
}

impl Description {
    pub fn read(bytes: &[u8], formats: &Formats) -> Result<Self, ProtocolError> {
        let root = formats::read(DESCRIPTION, bytes, &[&formats.message, &formats.invitation])?;
        let party = |element: &str, attribute: &str| {
            root.child(element).map_or_else(|| Party::with_id(&given(&root, attribute)), Party::read)
        };
        let signature = |each: &Element| SignatureEntry {
            name: given(each, "ИдЭП"),
            participant: given(each, "Подписант"),
            document: given(each, "КДокументу"),
        };
        Ok(Self {
            from: party("ОргОтпр", "Отправитель"),
            to: party("ОргПол", "Получатель"),
            sent_at: given(&root, "ДатаОтправки").trim().to_owned(),
            department: root.attribute("ИдПодразделенияПолучателя").map(str::to_owned),
            invitation: root.attribute("Тип").map(|word| Invitation {
                is_break: word == "Разрыв",
                comment: text_of(&root, "Комментарий"),
            }),
            documents: all(&root, "Документ").map(DocumentEntry::read).collect(),
            signatures: all(&root, "ЭП").map(signature).collect(),
        })
    }

    pub fn write(&self, formats: &Formats) -> Vec<u8> {
        let format = if self.invitation.is_some() { &formats.invitation } else { &formats.message };
        let mut out = Writer::document("utf-8");
        out.start(&format.header.root).attribute("xmlns", &format.header.namespace);
        out.attribute("ДатаОтправки", &self.sent_at);
        if let Some(Invitation { is_break, .. }) = self.invitation {
            out.attribute("Тип", if is_break { "Разрыв" } else { "Запрос" });
            self.from.write(out.start("ОргОтпр"));
            self.to.write(out.start("ОргПол"));
        } else {
            out.attribute("Отправитель", &self.from.id).attribute("Получатель", &self.to.id);
            optional_attribute(&mut out, "ИдПодразделенияПолучателя", self.department.as_deref());
        }
        for entry in &self.documents {
            entry.write(out.start("Документ"));
        }
        for SignatureEntry { name, participant, document } in &self.signatures {
            out.start("ЭП").attribute("Подписант", participant).attribute("ИдЭП", name);
            out.attribute("КДокументу", document).end();
        }
        values(&mut out, "Комментарий", self.invitation.iter().flat_map(|invitation| &invitation.comment));
        out.finish().into()
    }

    /// The word that the API and the commands show for this sort of message.
    pub fn type_name(&self) -> &'static str {
        match self.invitation {
            None => "documents",
            Some(Invitation { is_break: false, .. }) => "invitation",
            Some(Invitation { is_break: true, .. }) => "break",
        }
    }

    pub fn is_break(&self) -> bool {
        self.invitation.as_ref().is_some_and(|invitation| invitation.is_break)
    }

    /// When the message was sent, by its sender's clock.
    pub fn time(&self) -> i64 {
        chrono::DateTime::parse_from_rfc3339(&self.sent_at).map_or(0, |at| at.timestamp_millis())
    }

    /// The ids of all the documents that the message refers to, including those that it carries itself.
    pub fn references(&self) -> impl Iterator<Item = &String> {
        let related = self.documents.iter().flat_map(|entry| &entry.refers_to);
        related.chain(self.signatures.iter().map(|signature| &signature.document))
    }
}

impl Party {
    /// A participant of whom nothing else is known.
    pub fn with_id(id: &str) -> Self {
        Self { id: id.to_owned(), ..Self::default() }
    }

    fn read(element: &Element) -> Self {
        let value = |name| element.attribute(name).map(str::to_owned);
        Self {
            id: given(element, "Ид"), inn: value("ИНН"), kpp: value("КПП"), name: value("НаимОрг")
        }
    }

    fn write(&self, out: &mut Writer) {
        out.attribute("Ид", &self.id);
        optional_attribute(out, "ИНН", self.inn.as_deref());
        optional_attribute(out, "КПП", self.kpp.as_deref());
        optional_attribute(out, "НаимОрг", self.name.as_deref());
        out.end();
    }
}

impl DocumentEntry {
    pub fn file(&self) -> String {
        format!("{}.bin", self.name)
    }

    fn read(element: &Element) -> Self {
        let parameters = element.child("ДополнительныеДанные").into_iter().flat_map(|list| &list.children);
        Self {
            name: given(element, "ИдДокумента"),
            document_type: given(element, "ТипДокумента"),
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
            .attribute("ТипДокумента", &self.document_type)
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
                out.start("ДополнительныйПараметр").attribute("Название", name);
                out.attribute("Значение", value).end();
            }
            out.end();
        }
        out.end();
    }
}

impl SignatureEntry {
    pub fn file(&self) -> String {
        format!("{}.p7s", self.name)
    }
}

fn text_of(parent: &Element, name: &str) -> Option<String> {
    parent.child(name).map(|child| child.text.trim().to_owned())
}

fn values<'v>(out: &mut Writer, name: &str, all: impl IntoIterator<Item = &'v String>) {
    for value in all {
        out.start(name).text(value).end();
    }
}

fn optional_attribute(out: &mut Writer, name: &str, value: Option<&str>) {
    if let Some(value) = value {
        out.attribute(name, value);
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;
    use smev_formats::documents::Catalogue;

    use super::*;

    fn id(random: &mut fastrand::Rng) -> String {
        format!("{:032x}", random.u128(..))
    }

    fn words(random: &mut fastrand::Rng) -> String {
        (0..random.usize(1..5)).map(|_| ["а", "&", "<", "\"", "'", "б в"][random.usize(..6)]).collect()
    }

    fn entry(random: &mut fastrand::Rng) -> DocumentEntry {
        DocumentEntry {
            name: id(random),
            document_type: "Неформализованный".to_owned(),
            file_name: words(random),
            wants_signature: random.bool(),
            encrypted: random.bool(),
            refers_to: (0..random.usize(..3)).map(|_| id(random)).collect(),
            internal_id: random.bool().then(|| id(random)),
            deal_id: random.bool().then(|| id(random)),
            number: random.bool().then(|| words(random)),
            date: "2026-01-02".to_owned(),
            sum: random.bool().then(|| "12.50".to_owned()),
            vat: random.bool().then(|| "2.50".to_owned()),
            parameters: (0..random.usize(..3)).map(|_| (words(random), words(random))).collect(),
        }
    }

    #[test]
    fn a_description_is_valid_and_reads_back_as_it_was_written() {
        let formats = Formats::new(&Catalogue::open(None, &Default::default()).unwrap()).unwrap();
        let random = &mut fastrand::Rng::with_seed(1);
        for _ in 0..100 {
            let mut written = Description {
                from: Party::with_id("2AA-seller"),
                to: Party::with_id("2BB-buyer"),
                sent_at: "2026-01-02T03:04:05Z".to_owned(),
                ..Description::default()
            };
            if random.bool() {
                written.from.inn = Some("9600297896".to_owned());
                written.from.name = Some(words(random));
                let comment = random.bool().then(|| words(random));
                written.invitation = Some(Invitation { is_break: random.bool(), comment });
            } else {
                written.documents = (0..random.usize(1..3)).map(|_| entry(random)).collect();
                let participant = written.from.id.clone();
                written.signatures.push(SignatureEntry {
                    name: id(random),
                    participant,
                    document: id(random),
                });
            }
            let read = Description::read(&written.write(&formats), &formats).unwrap();
            assert_eq!(json!(read), json!(written));
        }
    }
}
