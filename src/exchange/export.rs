//! Stored facts as a file for the tax service.

use std::sync::Arc;

use serde_json::{Value, json};

use super::kind::batch_element;
use super::kinds::{Behaviour, SENDER};
use super::{Service, person, register};
use crate::store::{self, Flag, Record, RecordQuery, StoreError, Window};
use smev_formats::documents::{Document, MakeOutput, WriteOptions, write};
use smev_formats::schema::{Finding, Layer};
use smev_formats::text::{Text, text};

pub const MAX_EXPORTED: usize = 10_000;

pub enum ExportError {
    Nothing,
    /// The request must be changed, and this says how.
    Unfit(Text),
    Store(StoreError),
}

impl Service {
    /// Oldest first, of the facts that are in force. `tax_office` and `sender` are the name's P and O; what is not given comes from the facts.
    pub async fn export(
        self: &Arc<Self>,
        behaviour: &'static Behaviour,
        query: RecordQuery,
        tax_office: Option<String>,
        sender: Option<String>,
    ) -> Result<Document, ExportError> {
        let reading = self.store.read(move |db| {
            let query = person::widen(db, query.clone())?;
            let page = store::records::page(db, &query, Window { before: None, limit: MAX_EXPORTED })?;
            page.try_map(|id| store::records::load(db, id))
        });
        let page = reading.await.map_err(ExportError::Store)?;
        if page.next.is_some() {
            let total = page.total;
            return Err(ExportError::Unfit(text!(
                "Подходит {total} записей, а в файл входит не больше {MAX_EXPORTED}: сузьте отбор, например через date_from и date_to.",
                "{total} records match and a file takes at most {MAX_EXPORTED}: narrow the search, for example with date_from and date_to."
            )));
        }
        let work = move |service: &Self| {
            let is_made_up = |record: &Record| record.has(Flag::Sandbox) && service.config.has_real_hub();
            let in_force = page.items.iter().rev().filter(|each| register::counts(each) && !is_made_up(each));
            let documents =
                in_force.filter_map(|each| serde_json::from_str(each.data.as_ref()?).ok()).collect();
            service.compose_file(behaviour, documents, tax_office.as_deref(), sender.as_deref())
        };
        self.offload(work).await.map_err(ExportError::Store)?
    }

    fn compose_file(
        &self,
        behaviour: &Behaviour,
        documents: Vec<Value>,
        tax_office: Option<&str>,
        sender: Option<&str>,
    ) -> Result<Document, ExportError> {
        let format = self.catalogue.find(behaviour.file_format.unwrap_or_default());
        let format = format.map_err(|error| ExportError::Unfit(Text::verbatim(error.to_string())))?;
        let senders = |document: &Value| -> Vec<Value> {
            let paths =
                behaviour.fields.iter().filter(|field| field.name == SENDER).flat_map(|field| field.paths);
            paths.filter_map(|path| document.pointer(&format!("/{path}")).cloned()).collect()
        };
        let first = senders(documents.first().ok_or(ExportError::Nothing)?);
        if sender.is_none() && documents.iter().any(|document| senders(document) != first) {
            return Err(ExportError::Unfit(text!(
                "Сведения поступили от разных органов: выберите один через {SENDER} или назовите отправителя файла в sender (ИНН и КПП подряд).",
                "The facts come from several authorities: pick one with {SENDER}, or name the file's sender in sender (ИНН and КПП, run together)."
            )));
        }
        let has_office = format.root_attribute("КодНОПост").is_some();
        let content = json!({
            "КодНОПост": if has_office { tax_office } else { None },
            batch_element(&format).unwrap_or_default(): documents,
        });
        let given = [("P", tax_office), ("O", sender)].into_iter();
        let name: Vec<_> =
            given.filter_map(|(part, value)| Some((part.to_owned(), value?.to_owned()))).collect();
        let data = content.to_string();
        let made =
            write(&format, &WriteOptions { data: Some(&data), name: &name, ..WriteOptions::default() });
        let MakeOutput { document, findings } = made.map_err(|error| ExportError::Unfit(error.text()))?;
        let is_fatal = |finding: &&Finding| finding.is_error() || finding.layer == Layer::Name;
        match (document, findings.iter().map(|(_, finding)| finding).find(is_fatal)) {
            (Some(document), None) => Ok(document),
            (_, finding) => Err(ExportError::Unfit(finding.map(explain).unwrap_or_default())),
        }
    }
}

fn explain(finding: &Finding) -> Text {
    let parameter = match finding.path.rsplit('/').next() {
        Some("P" | "КодНОПост") => "tax_office",
        Some("O") => "sender",
        _ => {
            return text!("Документ получается неверным.", "The document would be invalid.")
                .then(finding.message.clone());
        }
    };
    text!(
        "Для файла нет годного значения: {}. Укажите его в параметре {parameter}.",
        "The file lacks a valid value: {}. Give it in the parameter {parameter}.",
        finding.label
    )
}
