//! What the intake's forms do. A refusal is shown on the page of its form.

use minijinja::Value;
use minijinja::value::Serde;
use serde_json::json;

use super::{
    codes, codes_with, directories, directories_with, document, documents, documents_with, found_goods,
    intake, title,
};
use crate::exchange::Refusal;
use crate::intake::directories::{Directory, Importing};
use crate::intake::{Action, Scans, Title, no_goods_named, spooled};
use crate::web::console::form::Form;
use crate::web::console::{Outcome, Reply, Visit};
use smev_formats::documents::Acceptance;
use smev_formats::schema::Layer;
use smev_formats::text::{Text, clip, text};

/// A participant's folder, or one file.
pub fn load(visit: &Visit) -> Outcome {
    let Visit { form, caller, lang, .. } = visit;
    let intake = intake(visit);
    let load = || match form.file("file") {
        Some(file) => {
            let name = file.file_name.as_deref().unwrap_or_default();
            let overwrite = form.get("overwrite").is_some();
            Ok(vec![intake.load_file(caller, name, file.content.to_vec(), overwrite)?])
        }
        None => {
            let recipients = intake.recipients(caller, form.get("participant"))?.into_iter();
            Ok(recipients
                .map(|each| Ok(intake.run(caller, each, *lang)?.entries))
                .collect::<Result<Vec<_>, Refusal>>()?
                .concat())
        }
    };
    match load() {
        Ok(entries) => documents_with(
            visit,
            Value::from(Serde(Vec::from_iter(entries.iter().map(|entry| entry.view(*lang))))),
        ),
        Err(refusal) => refused(visit, documents, refusal),
    }
}

/// A directory's file, or with `discard` the code of a draft to delete.
pub fn import(visit: &Visit) -> Outcome {
    let Visit { form, caller, lang, .. } = visit;
    if let Some(code) = form.get("discard") {
        return match intake(visit).discard(caller, code) {
            Ok(()) => Ok(Reply::to("/upd/directories?directory=receipts")),
            Err(refusal) => refused(visit, directories, refusal),
        };
    }
    let import = || {
        let file = form.file("file").ok_or_else(no_file)?;
        let importing = Importing {
            directory: Directory::named(form.get("directory").unwrap_or_default())?,
            file: spooled(&file.content)?,
            file_name: file.file_name.clone(),
            sheet: form.owned("sheet"),
            replace: form.get("replace").is_some(),
        };
        intake(visit).import(caller, importing)
    };
    match import() {
        Ok(imported) => directories_with(visit, Value::from(Serde(imported.view(*lang)))),
        Err(refusal) => refused(visit, directories, refusal),
    }
}

pub fn scan(visit: &Visit) -> Outcome {
    let scan = || {
        let scans = match visit.form.file("file") {
            Some(file) => Scans::read(spooled(&file.content)?),
            None => Scans::of_text(visit.form.get("scan").unwrap_or_default()),
        };
        intake(visit).scan(&visit.caller, visit.number()?, scans?, visit.lang)
    };
    match scan() {
        Ok(scanned) => codes_with(visit, Value::from(Serde(scanned))),
        Err(refusal) => refused(visit, codes, refusal),
    }
}

/// A download cannot show warnings, so a title with a stand-in is refused.
pub fn make_title(visit: &Visit) -> Outcome {
    let Visit { form, caller, lang, .. } = visit;
    let wanted = Title {
        outcome: form.get("outcome").map(Acceptance::parse).transpose()?,
        text: form.owned("text"),
        signature: form.file("signature").map(|file| file.content.to_vec()),
    };
    let mut made = match intake(visit).title(caller, visit.number()?, &wanted, *lang) {
        Ok(made) => made,
        Err(refusal) => return refused(visit, title, refusal),
    };
    let has_stand_ins = made.findings.iter().any(|(_, finding)| finding.layer == Layer::Input);
    match made.document.take() {
        Some(document) if !has_stand_ins => Ok(Reply::file(document)),
        _ => {
            let message = text!("Титул не составлен.", "The title was not made.");
            refused(visit, title, Refusal::Invalid(message, made.into_findings()))
        }
    }
}

/// `back` says that the form was among the codes.
pub fn act(visit: &Visit) -> Outcome {
    let Visit { form, caller, .. } = visit;
    let intake = intake(visit);
    let id = visit.number()?;
    if form.get("action") == Some("delete") {
        return intake
            .delete(caller, id)
            .map(|()| Reply::to("/upd"))
            .or_else(|refusal| refused(visit, document, refusal));
    }
    let is_among_codes = form.get("back").is_some();
    let row = form.number::<usize>("row")?.map(|row| format!("#row-{row}")).unwrap_or_default();
    match action(form).map_err(Refusal::from).and_then(|action| intake.act(caller, id, action)) {
        Ok(_) => {
            let page = if is_among_codes { "/codes" } else { "" };
            Ok(Reply::to(format!("/upd/{id}{page}?{}done=1{row}", form.query_of(&["after"]))))
        }
        // What is no code may be a name, or a part of a barcode.
        Err(Refusal::Invalid(..)) if !found_goods(visit)?.items.is_empty() => {
            Ok(Reply::to(format!("/upd/{id}?{}{row}", form.query_of(&["after", "row", "goods"]))))
        }
        Err(refusal) => refused(visit, if is_among_codes { codes } else { document }, refusal),
    }
}

/// The fields are those of the API's actions. Only `unmatch` gives up a manual match, so that an empty field does not.
fn action(form: &Form) -> Result<Action, Text> {
    let paper = |name: &str| json!({"number": form.get(&format!("{name}_number")), "date": form.get(&format!("{name}_date"))});
    let mut fields = match form.get("action") {
        Some("match") if form.get("goods").is_none() => return Err(no_goods_named()),
        Some("match" | "unmatch") => json!({"action": "match", "row": form.number::<usize>("row")?}),
        Some("draft") => json!({"action": "draft", "missing": form.number::<usize>("missing")?}),
        Some("amend") => json!({"action": "amend", "invoice": paper("invoice"), "waybill": paper("waybill")}),
        other => json!({"action": other}),
    };
    for key in ["goods", "code", "pack_size", "receipt", "unit"] {
        if let Some(value) = form.get(key) {
            fields[key] = value.into();
        }
    }
    serde_json::from_value(fields).map_err(|error| Text::verbatim(clip(&error.to_string(), 200)))
}

fn refused(visit: &Visit, page: fn(&Visit) -> Outcome, refusal: Refusal) -> Outcome {
    let page = page(visit)?;
    visit.audit("read")?;
    Ok(page.despite(refusal))
}

fn no_file() -> Text {
    text!("Выберите файл.", "Choose a file.")
}
