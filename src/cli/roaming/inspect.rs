use std::io::Write;
use std::path::Path;

use clap::Args;
use serde::Serialize;

use super::{Failure, Package, Status, Tools};
use crate::roaming::description::DocumentEntry;
use crate::roaming::examine::{Examined, describe};
use crate::roaming::keys::{Opened, name_of};
use crate::roaming::package::{Content, Folder};
use crate::roaming::receipts::{Receipt, TransportReceipt};
use smev_formats::text::{Explain, Text};

#[derive(Args)]
pub struct Options {
    #[command(flatten)]
    package: Package,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

#[derive(Default, Serialize)]
struct Report {
    /// The name in the certificate.
    signer: Option<String>,
    /// Whether it was compared with `--signer`.
    signer_checked: bool,
    messages: Vec<Message>,
    receipts: Vec<Verdict>,
    transport_receipt: Option<TransportReceipt>,
}

#[derive(Default, Serialize)]
struct Message {
    name: String,
    #[serde(rename = "type")]
    type_name: &'static str,
    from: String,
    to: String,
    documents: Vec<DocumentEntry>,
    signatures: Vec<Signature>,
    problem: Option<String>,
}

#[derive(Serialize)]
struct Signature {
    document: String,
    /// Null if it could not be checked.
    signer: Option<String>,
}

#[derive(Serialize)]
struct Verdict {
    message: String,
    result: &'static str,
    reason: Option<String>,
}

pub(super) fn run(Options { package, json }: &Options, tools: &Tools<'_>) -> Result<Status, Failure> {
    let mut report = report(package.open(tools)?, &package.file, tools)?;
    report.signer_checked = package.signer.is_some();
    let lines = if *json { vec![serde_json::to_string(&report)?] } else { report.lines() };
    for line in lines {
        // A stranger's text must not steer the terminal.
        writeln!(std::io::stdout(), "{}", line.replace(char::is_control, " "))?;
    }
    Ok(Status::fine_if(report.messages.iter().all(|message| message.problem.is_none())))
}

fn report(Opened { content, signer }: Opened, path: &Path, tools: &Tools<'_>) -> Result<Report, Failure> {
    let mut report = Report { signer: signer.as_ref().map(name_of), ..Report::default() };
    let Tools { context, formats, .. } = tools;
    if !content.starts_with(b"PK") && smev_formats::xml::Element::parse(&content, None).is_ok() {
        let receipt =
            TransportReceipt::read(&content, formats).map_err(|error| Failure::in_file(path, error))?;
        return Ok(Report { transport_receipt: Some(receipt), ..report });
    }
    let limit = context.config.roaming.package_bytes;
    match Content::read(&content, limit).map_err(|error| Failure::in_file(path, error))? {
        Content::Messages(folders) => {
            report.messages = folders.into_iter().map(|folder| message(folder, tools)).collect()
        }
        Content::Receipts(bytes) => {
            let verdict = |receipt: Receipt| Verdict {
                result: receipt.element_name(),
                reason: receipt.verdict.err().map(|error| error.text().get(context.lang).to_owned()),
                message: receipt.message,
            };
            let receipts =
                Receipt::read_all(&bytes, formats).map_err(|error| Failure::in_file(path, error))?;
            report.receipts = receipts.into_iter().map(verdict).collect();
        }
    }
    Ok(report)
}

fn message(folder: Folder, tools: &Tools<'_>) -> Message {
    let translate = |reason: Text| reason.get(tools.context.lang).to_owned();
    let description = match describe(&folder, &tools.formats) {
        Ok(description) => description,
        Err(reason) => {
            let problem = Some(translate(reason.text()));
            return Message { name: folder.name, type_name: "unknown", problem, ..Message::default() };
        }
    };
    let examined = Examined::of(description.clone(), folder.files, tools.keys.as_ref(), None);
    let checked = examined.iter().flat_map(|examined| &examined.signatures);
    let signers =
        checked.map(|each| each.as_ref().map(|intact| intact.signer.clone())).chain(std::iter::repeat(None));
    let type_name = description.type_name();
    let signed = description.signatures.into_iter().zip(signers);
    Message {
        name: folder.name,
        type_name,
        signatures: signed.map(|(entry, signer)| Signature { document: entry.document, signer }).collect(),
        from: description.from.id,
        to: description.to.id,
        documents: description.documents,
        problem: examined.as_ref().err().map(|error| translate(error.text())),
    }
}

impl Report {
    fn lines(&self) -> Vec<String> {
        let mut lines =
            vec![format!("signed by {}", self.signer.as_deref().unwrap_or("the certificate that was given"))];
        if !self.signer_checked {
            lines.push("the mathematics hold, but the signer was not checked: see --signer".to_owned());
        }
        for Message { name, type_name, from, to, documents, signatures, problem } in &self.messages {
            lines.push(format!("{name}: {type_name}, {from} -> {to}"));
            for DocumentEntry { name, document_type, file_name, encrypted, .. } in documents {
                let note = if *encrypted { ", encrypted" } else { "" };
                lines.push(format!("  document {name}: {document_type}, {file_name}{note}"));
            }
            for Signature { document, signer } in signatures {
                lines.push(match signer {
                    Some(name) => format!("  signature of {document}: holds, by {name} (signer not checked)"),
                    None => format!("  signature of {document}: not checked"),
                });
            }
            lines.extend(problem.iter().map(|problem| format!("  error: {problem}")));
        }
        let verdict = |Verdict { message, result, reason }: &Verdict| {
            format!("{message}: {result} {}", reason.as_deref().unwrap_or_default()).trim_end().to_owned()
        };
        lines.extend(self.receipts.iter().map(verdict));
        let taken = |TransportReceipt { package, operator, taken_at }: &TransportReceipt| {
            format!("transport receipt: {operator} took {package} at {taken_at}")
        };
        lines.extend(self.transport_receipt.iter().map(taken));
        lines
    }
}
