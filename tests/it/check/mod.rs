//! The `check` command. What the validator accepts and refuses is tested in `crates/formats/tests/validation`.

#[path = "../../../crates/formats/tests/validation/cases/constructs.rs"]
pub mod constructs;
mod findings;
mod formats;
mod inputs;
mod links;
mod loading;
mod names;
mod revisions;

mod saving;
#[path = "../../../crates/formats/tests/validation/cases/wellformed.rs"]
pub mod wellformed;

use serde_json::Value;

use crate::support::*;

pub fn schema(attributes: &str, body: &str) -> String {
    format!(
        "<xs:schema xmlns:xs='http://www.w3.org/2001/XMLSchema' xmlns:sch='http://purl.oclc.org/dsdl/schematron' \
         xmlns:usch='http://www.unisoftware.ru/schematron-extensions' {attributes}>\n{body}</xs:schema>"
    )
}

/// The report for a residence file under its proper name.
pub fn residence_report(file: impl AsRef<[u8]>) -> Value {
    let name = format!("{FILE_ID}.xml");
    Folder::new().write(&name, file).report(&[&name])
}
