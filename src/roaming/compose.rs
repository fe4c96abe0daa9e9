//! Making the document that a step is taken with, by the same replies as `smev reply`.

use serde_json::{Value, json};

use super::description::{Entry, Party};
use super::input::NewStep;
use super::{Member, Roaming};
use crate::exchange::Refusal;
use crate::store::roaming::Act;
use smev_formats::documents::{
    Against, Document, MakeError, Received, Recognised, Replier, Wishes, with_differences,
};
use smev_formats::schema::{Finding, Layer};
use smev_formats::text::text;

const SECOND_TITLES: [(&str, &str); 3] = [
    ("ON_NSCHFDOPPR", "ON_NSCHFDOPPOK"),
    ("ON_NKORSCHFDOPPR", "ON_NKORSCHFDOPPOK"),
    ("ON_AKTREZRABP", "ON_AKTREZRABZ"),
];

/// The document that is answered.
pub(super) struct Original {
    pub entry: Entry,
    pub content: Vec<u8>,
    pub signature: Option<Vec<u8>>,
    pub other: Party,
}

impl Roaming {
    /// A value that would only stand in for an unknown one is refused, since it is to be signed.
    pub(super) fn compose(
        &self,
        member: &Member,
        original: &Original,
        step: &NewStep,
        differences: &[String],
    ) -> Result<Vec<u8>, Refusal> {
        let mut whole_text = step.text.clone();
        if step.action == Act::Title {
            whole_text = with_differences(step.outcome, step.text.as_deref(), differences)
                .map_err(Refusal::Conflict)?;
        }
        let words = || {
            step.text
                .as_deref()
                .filter(|text| !text.trim().is_empty())
                .ok_or_else(|| text!("Нужен text: причина.", "text is needed: the reason."))
        };
        let own = side(&member.party);
        let other = side(&original.other);
        let (format, mut data) = match step.action {
            Act::Title => (None, json!({})),
            Act::Notice => (Some("DP_IZVPOL"), json!({"Документ": {"УчастЭДО": own, "ОтпрДок": other}})),
            Act::Annul => (
                Some("DP_PRANNUL"),
                json!({"Документ": {"УчастЭДО": own, "НапрПредАн": other, "СвПредАн": {"ТекстПредАн": words()?}}}),
            ),
            _ => (
                Some("DP_UVUTOCH"),
                json!({"Документ": {"УчастЭДО": own, "ОтпрДок": other, "СвУведУточ": {"ТекстУведУточ": words()?}}}),
            ),
        };
        step.data.iter().for_each(|given| {
            smev_formats::documents::merge_json(&mut data, given.get("Файл").unwrap_or(given).clone())
        });
        let service = &self.service;
        let name = Some(&*original.entry.file_name);
        let data = data.to_string();
        let made = (|| {
            let recognised =
                Recognised::new(Against::Catalogue(&service.catalogue), &original.content[..], name)?;
            let second = recognised
                .format
                .as_ref()
                .and_then(|first| SECOND_TITLES.iter().find(|(id, _)| *id == first.header.id));
            let format = format.or(second.map(|(_, id)| *id)).ok_or_else(|| {
                text!(
                    "Второй титул этого формата сервис не составляет: передайте свой в content.",
                    "The service does not make this format's second title: give your own as content."
                )
            })?;
            let settings =
                serde_json::to_value(member.settings.signatory.as_ref().unwrap_or(&service.config.reply))
                    .unwrap_or_default();
            let wishes = Wishes {
                format: Some(format),
                outcome: step.outcome,
                text: whole_text.as_deref(),
                data: Some(&data),
                signature: original.signature.as_deref(),
                is_automatic: false,
            };
            Replier { catalogue: &service.catalogue, settings }
                .reply(&Received::read(recognised, name, false)?, wishes)
        })();
        let mut made = made.map_err(|error: MakeError| error.text())?;
        let document = made.document.take();
        let findings = made.into_findings();
        let stand_ins: Vec<Finding> = findings
            .iter()
            .filter(|finding| finding.layer == Layer::Input && !step.allow_stand_ins)
            .cloned()
            .collect();
        match document {
            Some(Document { body, .. }) if stand_ins.is_empty() => {
                Ok(body.into_bytes().map_err(crate::store::StoreError::from)?)
            }
            Some(_) => Err(Refusal::Invalid(
                text!(
                    "Для ответа известно не всё. Задайте эти значения в data или в настройках, либо разрешите заглушки (allow_stand_ins).",
                    "Not all that the reply needs is known. Give these values in data or in the settings, or allow stand-ins (allow_stand_ins)."
                ),
                stand_ins,
            )),
            None => Err(Refusal::of_findings(findings)),
        }
    }
}

/// A side of a notice, as its invitation described it. The nulls remove whatever the answered document suggests.
fn side(Party { id, inn, kpp, name }: &Party) -> Value {
    let mut side = json!({"ИдУчастЭДО": id, "ЮЛ": null, "ИП": null, "ФЛ": null, "СвИнУчастНеУч": null});
    if inn.as_ref().is_some_and(|inn| inn.len() == 12) {
        let mut words = name
            .iter()
            .flat_map(|name| name.split_whitespace())
            .skip_while(|word| ["ип", "индивидуальный", "предприниматель"].contains(&&*word.to_lowercase()));
        let surname = words.next();
        let given = words.next();
        let rest = words.collect::<Vec<_>>().join(" ");
        side["ИП"] = json!({"ИННФЛ": inn, "ФИО": {"Фамилия": surname, "Имя": given, "Отчество": Some(rest).filter(|rest| !rest.is_empty())}});
    } else {
        side["ЮЛ"] = json!({"НаимОрг": name, "ИННЮЛ": inn, "КПП": kpp});
    }
    side
}
