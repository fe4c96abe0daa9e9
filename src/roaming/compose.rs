//! Making the document that a step is taken with, by the same replies as `smev reply`.

use serde_json::{Value, json};

use super::description::{DocumentEntry, Party};
use super::input::NewStep;
use super::progress::is_senders;
use super::setup::OwnParticipant;
use super::{Roaming, columns};
use crate::exchange::Refusal;
use crate::store::roaming::{StepAction, contents, documents};
use crate::store::{Db, StoreError, StoreResult};
use smev_formats::documents::{
    Document, FormatSource, MakeError, MakeOutput, NameCheck, ReceivedFile, Recognised, Replier,
    ReplyOptions, merge_json, with_differences,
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
    pub entry: DocumentEntry,
    pub content: Vec<u8>,
    pub signature: Option<Vec<u8>>,
    pub other: Party,
}

impl Original {
    pub fn load(db: &mut Db, id: i64, other: Party) -> StoreResult<Self> {
        let document = documents::find(db, id)?.ok_or(StoreError::Missing)?;
        let signatures = documents::signatures_on(db, id)?.into_iter();
        let best = signatures.filter(|each| is_senders(&document, each)).min_by_key(|each| each.state);
        let signature = best.map(|signature| signature.bytes);
        let content = contents::load(db, document.content_id)?;
        Ok(Self { entry: columns::entry(&document)?, content, signature, other })
    }
}

impl Roaming {
    /// The document is to be signed, so by default it may have no stand-ins for unknown values.
    pub(super) fn compose(
        &self,
        participant: &OwnParticipant,
        original: &Original,
        step: &NewStep,
        differences: &[String],
    ) -> Result<Vec<u8>, Refusal> {
        let whole_text = if step.action == StepAction::Title {
            with_differences(step.outcome, step.text.as_deref(), differences)
                .map_err(|error| Refusal::Conflict(error.into()))?
        } else {
            step.text.clone()
        };
        let reason = || {
            let given = step.text.as_deref().filter(|text| !text.trim().is_empty());
            given.ok_or_else(|| text!("Нужен text: причина.", "text is needed: the reason."))
        };
        let own = side(&participant.party);
        let other = side(&original.other);
        let (format, mut data) = match step.action {
            StepAction::Title => (None, json!({})),
            StepAction::Notice => {
                (Some("DP_IZVPOL"), json!({"Документ": {"УчастЭДО": own, "ОтпрДок": other}}))
            }
            StepAction::Annul => (
                Some("DP_PRANNUL"),
                json!({"Документ": {"УчастЭДО": own, "НапрПредАн": other, "СвПредАн": {"ТекстПредАн": reason()?}}}),
            ),
            _ => (
                Some("DP_UVUTOCH"),
                json!({"Документ": {"УчастЭДО": own, "ОтпрДок": other, "СвУведУточ": {"ТекстУведУточ": reason()?}}}),
            ),
        };
        if let Some(given) = &step.data {
            merge_json(&mut data, given.get("Файл").unwrap_or(given).clone());
        }
        let data = data.to_string();
        let reply_options = ReplyOptions {
            format,
            outcome: step.outcome,
            text: whole_text.as_deref(),
            data: Some(&data),
            signature: original.signature.as_deref(),
            is_automatic: false,
        };
        let signatory = participant.settings.signatory.as_ref().unwrap_or(&self.service.config.reply);
        let settings = serde_json::to_value(signatory).map_err(StoreError::from)?;
        let replier = Replier { catalogue: &self.service.catalogue, settings };
        let mut made = reply_to(original, &replier, reply_options).map_err(|error| error.text())?;
        let document = made.document.take();
        let findings = made.into_findings();
        let is_refused = |finding: &&Finding| finding.layer == Layer::Input && !step.allow_stand_ins;
        let stand_ins: Vec<Finding> = findings.iter().filter(is_refused).cloned().collect();
        match document {
            Some(Document { body, .. }) if stand_ins.is_empty() => {
                Ok(body.into_bytes().map_err(StoreError::from)?)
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

/// Unless the options name a format, the reply is the original's second title.
fn reply_to(
    original: &Original,
    replier: &Replier<'_>,
    reply_options: ReplyOptions<'_>,
) -> Result<MakeOutput, MakeError> {
    let name = Some(&*original.entry.file_name);
    let recognised =
        Recognised::new(FormatSource::Catalogue(replier.catalogue), &original.content[..], name)?;
    let first = recognised.format.as_ref();
    let second = first.and_then(|first| SECOND_TITLES.iter().find(|(id, _)| *id == first.header.id));
    let format = reply_options.format.or(second.map(|(_, id)| *id)).ok_or_else(|| {
        text!(
            "Второй титул этого формата сервис не составляет: передайте свой в content.",
            "The service does not make this format's second title: give your own as content."
        )
    })?;
    let received = ReceivedFile::read(recognised, name, NameCheck::Skip)?;
    replier.reply(&received, ReplyOptions { format: Some(format), ..reply_options })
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
        let patronymic = (!rest.is_empty()).then_some(rest);
        let full_name = json!({"Фамилия": surname, "Имя": given, "Отчество": patronymic});
        side["ИП"] = json!({"ИННФЛ": inn, "ФИО": full_name});
    } else {
        side["ЮЛ"] = json!({"НаимОрг": name, "ИННЮЛ": inn, "КПП": kpp});
    }
    side
}
