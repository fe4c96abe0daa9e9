//! A file of partners and one of organisations have the same columns, so one is easily imported for the other.

use foldhash::HashMap;

use super::merge::Located;
use crate::exchange::Refusal;
use crate::intake::directories::{Directory, Organisation, Partner, all, with_keys};
use crate::store::{Db, StoreResult};
use smev_formats::schema::{Finding, Findings};
use smev_formats::text::{Text, clip, text};

/// What people call the files.
const PARTNERS: [&str; 7] =
    ["partner", "supplier", "counterpart", "партнер", "партнёр", "контрагент", "поставщик"];
const ORGANISATIONS: [&str; 3] = ["organisation", "organization", "организаци"];

pub fn check_name(directory: Directory, file_name: &str) -> Result<(), Refusal> {
    let lower = file_name.to_lowercase();
    let says = |words: &[&str]| words.iter().any(|word| lower.contains(word));
    let named = match (says(&PARTNERS), says(&ORGANISATIONS)) {
        (true, false) if directory == Directory::Organisations => Directory::Partners,
        (false, true) if directory == Directory::Partners => Directory::Organisations,
        _ => return Ok(()),
    };
    let shown = clip(file_name, 100);
    let named = named.name();
    let wanted = directory.name();
    Err(text!(
        "Судя по имени, {shown} — это справочник {named}, а загружается он в {wanted}. Выберите {named} или переименуйте файл.",
        "By its name {shown} is the directory {named}, and it is being imported as {wanted}. Choose {named}, or rename the file."
    ).into())
}

/// A sister company may be a partner too. A file of nothing but partners, under their own codes, is the wrong file.
pub fn check_organisations(
    db: &mut Db,
    entries: &[Located<Organisation>],
    findings: &mut Findings,
) -> StoreResult<()> {
    let inns: Vec<String> = entries.iter().filter_map(|(_, entry)| entry.inn.clone()).collect();
    let partners = with_keys::<Partner>(db, &inns)?;
    let inn_by_code: HashMap<&String, &Option<String>> =
        partners.iter().map(|each| (&each.code, &each.inn)).collect();
    let is_partner = |(_, entry): &Located<Organisation>| inn_by_code.get(&entry.code) == Some(&&entry.inn);
    if let Some((at, _)) = entries.first()
        && entries.iter().all(is_partner)
    {
        let message = text!(
            "Все записи файла, с теми же кодами и ИНН, уже есть в справочнике partners. Если это всё же свои организации, сначала уберите их оттуда.",
            "Every entry of the file is in the directory partners, with the same code and ИНН. If they are own organisations all the same, take them out of it first."
        );
        findings.push(Finding::of_input(*at, message));
        return Ok(());
    }
    let others = partners.iter().filter_map(|each| Some((each.inn.as_ref()?, &each.code))).collect();
    for (at, entry) in entries {
        if let Some(message) = shared_inn(entry.inn.as_ref(), &others, Directory::Partners) {
            findings.push(Finding::of_input(*at, message).warning());
        }
    }
    Ok(())
}

pub fn check_partners(db: &mut Db, entries: &[Located<Partner>], findings: &mut Findings) -> StoreResult<()> {
    let organisations = all::<Organisation>(db)?;
    let others = organisations.iter().filter_map(|each| Some((each.inn.as_ref()?, &each.code))).collect();
    for (at, entry) in entries {
        if let Some(message) = shared_inn(entry.inn.as_ref(), &others, Directory::Organisations) {
            findings.push(Finding::of_input(*at, message).warning());
        }
    }
    Ok(())
}

/// `others` has the codes of the other directory's entries by their ИНН.
fn shared_inn(
    inn: Option<&String>,
    others: &HashMap<&String, &String>,
    directory: Directory,
) -> Option<Text> {
    let inn = inn?;
    let code = clip(others.get(inn)?, 100);
    let name = directory.name();
    Some(text!(
        "ИНН {inn} есть и в справочнике {name}, у «{code}». Такой продавец считается своей организацией, и черновик прихода от него не создаётся. Тот ли это файл?",
        "The ИНН {inn} is in the directory {name} too, as \"{code}\". Such a seller counts as an own organisation, and no draft is made from it. Is this the right file?"
    ))
}
