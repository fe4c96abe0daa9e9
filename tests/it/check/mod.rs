mod conditions;
pub mod constructs;
mod findings;
mod formats;
mod inputs;
mod links;
mod loading;
mod names;
mod revisions;
mod rules;
mod saving;
pub mod wellformed;

use serde_json::Value;

use crate::support::*;

pub fn schema(attributes: &str, body: &str) -> String {
    format!(
        "<xs:schema xmlns:xs='http://www.w3.org/2001/XMLSchema' xmlns:sch='http://purl.oclc.org/dsdl/schematron' \
         xmlns:usch='http://www.unisoftware.ru/schematron-extensions' {attributes}>\n{body}</xs:schema>"
    )
}

/// One report for each document, against a schema of this body.
pub fn against(body: &str, documents: &[impl AsRef<[u8]>]) -> Vec<Value> {
    let folder = Folder::new();
    for (index, document) in documents.iter().enumerate() {
        folder.write(&format!("in/{index:05}.xml"), document);
    }
    folder.write("s.xsd", schema("", body)).reports(&["--schema", "s.xsd", "in"])
}

/// The report for a residence file under its proper name.
pub fn residence_report(file: impl AsRef<[u8]>) -> Value {
    let name = format!("{FILE_ID}.xml");
    Folder::new().write(&name, file).report(&[&name])
}
