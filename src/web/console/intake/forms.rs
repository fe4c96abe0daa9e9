//! What the intake's forms do. A refusal is shown on the page of its form.

use minijinja::Value;
use minijinja::value::Serde;
use serde_json::json;

use super::{
    codes, codes_with, directories, directories_with, document, documents, documents_with, found_goods,
    intake, title,
};
use crate::exchange::Refusal;
use crate::intake::directories::Directory;
use crate::intake::import::ImportRequest;
use crate::intake::{Action, Scans, Title, no_goods_named, spooled};
use crate::web::console::form::Form;
use crate::web::console::{PageRequest, PageResponse, PageResult, refused};
use smev_formats::schema::Layer;
use smev_formats::text::{Text, clip, text};

/// Loads the posted file, or else the participants' folders.
pub fn load(request: &PageRequest) -> PageResult {
    let PageRequest { form, caller, lang, .. } = request;
    let intake = intake(request);
    let load = || match form.file("file") {
        Some(file) => {
            let name = file.file_name.as_deref().unwrap_or_default();
            let overwrite = form.has("overwrite");
            Ok(vec![intake.load_file(caller, name, file.content.to_vec(), overwrite)?])
        }
        None => {
            let mut entries = Vec::new();
            for recipient in intake.recipients(caller, form.get("participant"))? {
                entries.extend(intake.run(caller, recipient, *lang)?.entries);
            }
            Ok(entries)
        }
    };
    match load() {
        Ok(entries) => documents_with(
            request,
            Value::from(Serde(Vec::from_iter(entries.iter().map(|entry| entry.view(*lang))))),
        ),
        Err(refusal) => refused(request, documents, refusal),
    }
}

/// Imports a directory's file, or deletes the draft whose code is in the field `discard`.
pub fn import(request: &PageRequest) -> PageResult {
    let PageRequest { form, caller, lang, .. } = request;
    if let Some(code) = form.get("discard") {
        return match intake(request).discard(caller, code) {
            Ok(()) => Ok(PageResponse::redirect("/upd/directories?directory=receipts")),
            Err(refusal) => refused(request, directories, refusal),
        };
    }
    let import = || {
        let file = form.file("file").ok_or_else(|| text!("Выберите файл.", "Choose a file."))?;
        let importing = ImportRequest {
            directory: Directory::named(form.get("directory").unwrap_or_default())?,
            file: spooled(&file.content)?,
            file_name: file.file_name.clone(),
            sheet: form.owned("sheet"),
            replace: form.has("replace"),
        };
        intake(request).import(caller, importing)
    };
    match import() {
        Ok(imported) => directories_with(request, Value::from(Serde(imported.view(*lang)))),
        Err(refusal) => refused(request, directories, refusal),
    }
}

pub fn scan(request: &PageRequest) -> PageResult {
    let scan = || {
        let file = request.form.file("file").map(|file| spooled(&file.content)).transpose()?;
        let scans = crate::memory::metered(|| match file {
            Some(file) => Scans::read(file),
            None => Scans::of_text(request.form.get("scan").unwrap_or_default()),
        })?;
        intake(request).scan(&request.caller, request.numeric_id()?, scans?, request.lang)
    };
    match scan() {
        Ok(scanned) => codes_with(request, Value::from(Serde(scanned))),
        Err(refusal) => refused(request, codes, refusal),
    }
}

/// A download cannot show warnings, so a title with a stand-in is refused.
pub fn make_title(request: &PageRequest) -> PageResult {
    let PageRequest { form, caller, lang, .. } = request;
    let wanted = Title {
        outcome: form.outcome()?,
        text: form.owned("text"),
        signature: form.file("signature").map(|file| file.content.to_vec()),
    };
    let mut made = match intake(request).title(caller, request.numeric_id()?, &wanted, *lang) {
        Ok(made) => made,
        Err(refusal) => return refused(request, title, refusal),
    };
    let has_stand_ins = made.findings.iter().any(|(_, finding)| finding.layer == Layer::Input);
    match made.document.take() {
        Some(document) if !has_stand_ins => Ok(PageResponse::file(document)),
        _ => {
            let message = text!("Титул не составлен.", "The title was not made.");
            refused(request, title, Refusal::Invalid(message, made.into_findings()))
        }
    }
}

/// The field `back` says that the form was on the page of marking codes.
pub fn act(request: &PageRequest) -> PageResult {
    let PageRequest { form, caller, .. } = request;
    let intake = intake(request);
    let id = request.numeric_id()?;
    if form.get("action") == Some("delete") {
        return match intake.delete(caller, id) {
            Ok(()) => Ok(PageResponse::redirect("/upd")),
            Err(refusal) => refused(request, document, refusal),
        };
    }
    let is_among_codes = form.has("back");
    let row = form.number::<usize>("row")?.map(|row| format!("#row-{row}")).unwrap_or_default();
    match action(form).and_then(|action| intake.act(caller, id, action)) {
        Ok(_) => {
            let page = if is_among_codes { "/codes" } else { "" };
            Ok(PageResponse::redirect(format!("/upd/{id}{page}?{}done=1{row}", form.query_of(&["after"]))))
        }
        // Text that is not a code of goods may be a name or a part of a barcode, so the page shows what it finds.
        Err(Refusal::Invalid(..)) if !found_goods(request)?.items.is_empty() => Ok(PageResponse::redirect(
            format!("/upd/{id}?{}{row}", form.query_of(&["after", "row", "goods"])),
        )),
        Err(refusal) => refused(request, if is_among_codes { codes } else { document }, refusal),
    }
}

/// The fields are those of the API's actions. Only `unmatch` gives up a manual match, so that an empty field does not.
fn action(form: &Form) -> Result<Action, Refusal> {
    let paper = |name: &str| {
        let number = form.get(&format!("{name}_number"));
        json!({"number": number, "date": form.get(&format!("{name}_date"))})
    };
    let mut fields = match form.get("action") {
        Some("match") if !form.has("goods") => return Err(no_goods_named().into()),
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
    serde_json::from_value(fields).map_err(|error| Text::verbatim(clip(&error.to_string(), 200)).into())
}
