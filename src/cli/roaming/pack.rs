use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::Context as _;
use clap::Args;

use super::{Failure, Status, Tools, certificates, examine, files};
use crate::roaming::description::{Description, Party, SignatureEntry};
use crate::roaming::document_info::DocumentInfo;
use crate::roaming::examine::encrypt;
use crate::roaming::package::{Content, DESCRIPTION, Folder, RECEIPTS};
use crate::roaming::receipts::Receipt;
use crate::roaming::{new_name, utc};
use smev_formats::text::{Text, text};

const SIGNATURE_ENDINGS: [&str; 3] = ["p7s", "sig", "sgn"];

#[derive(Args)]
pub struct Options {
    /// Documents, each with its signature beside it as NAME.p7s or NAME.sig; messages' folders; or a folder as `unpack` leaves it
    #[arg(required = true)]
    paths: Vec<PathBuf>,
    /// The sending participant, for documents that do not name it
    #[arg(long, value_name = "ID")]
    from: Option<String>,
    /// The receiving one
    #[arg(long, value_name = "ID")]
    to: Option<String>,
    /// Encrypt the documents to this certificate of the recipient's operator
    #[arg(long, value_name = "FILE")]
    encrypt_to: Option<PathBuf>,
    /// Write the package into this folder under a new name, and print its path
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

/// Paths in the zip, and their bytes.
type Files = Vec<(String, Vec<u8>)>;

pub(super) fn run(options: &Options, tools: &Tools<'_>) -> Result<Status, Failure> {
    let keys = tools.keys.as_ref().context("give --key and --cert, or a configuration with [roaming]")?;
    let recipients = options.encrypt_to.as_deref().map(certificates).transpose()?;
    let mut all = Files::new();
    for path in options.paths.iter().filter(|path| !is_signature_of(path, &options.paths)) {
        if path.is_dir() || path.ends_with(RECEIPTS) {
            all.extend(gather(path)?);
        } else {
            all.extend(message(path, options, tools)?);
        }
    }
    let mut content = Content::of_files(all).map_err(Failure::invalid)?;
    match &mut content {
        Content::Receipts(bytes) => {
            Receipt::read_all(bytes, &tools.formats).map_err(Failure::invalid)?;
        }
        Content::Messages(folders) => {
            for folder in folders {
                let description = examine(folder, folder.name.as_ref(), &tools.formats, None)?.description;
                if let Some(recipients) = &recipients {
                    encrypt(folder, description, recipients, &tools.formats).map_err(Failure::invalid)?;
                }
            }
        }
    }
    let zip = content.zip().map_err(|error| Failure::invalid(Text::verbatim(error.to_string())))?;
    let package = keys.sign(&zip).map_err(Failure::invalid)?;
    files::deliver_as(options.out.as_deref(), None, format!("{}.cms", new_name()), &package[..])?;
    Ok(Status::Fine)
}

/// The files of a message's folder, of a folder of those, or `receipts.xml`.
fn gather(path: &Path) -> anyhow::Result<Files> {
    let path = path.canonicalize().with_context(|| format!("cannot read {}", path.display()))?;
    let base = match path.parent() {
        Some(parent) if path.is_file() || path.join(DESCRIPTION).exists() => parent,
        _ => &path,
    };
    let mut found = Files::new();
    for entry in walkdir::WalkDir::new(&path).max_depth(3).follow_links(true) {
        let entry = entry?;
        if entry.file_type().is_file() {
            let parts: Vec<_> =
                entry.path().strip_prefix(base)?.iter().map(|part| part.to_string_lossy()).collect();
            found.push((parts.join("/"), files::read(entry.path())?));
        }
    }
    Ok(found)
}

/// A logical message of one document.
fn message(path: &Path, options: &Options, tools: &Tools<'_>) -> Result<Files, Failure> {
    let content = files::read(path)?;
    let info = DocumentInfo::of(&content);
    let from = options.from.as_deref().or(info.sender()).map(Party::with_id);
    let to = options.to.as_deref().or(info.recipient()).map(Party::with_id);
    let Some((from, to)) = from.zip(to) else {
        let reason = text!(
            "Документ не называет стороны: укажите --from и --to.",
            "The document does not name its sides: give --from and --to."
        );
        return Err(Failure::in_file(path, reason));
    };
    let entry =
        info.entry(&smev_formats::xml::decode_plain(path.file_name().unwrap_or_default().as_encoded_bytes()));
    let mut description =
        Description { from, to, sent_at: utc(crate::store::now()), ..Description::default() };
    let mut own = BTreeMap::new();
    for signature in signatures(path).filter(|path| path.is_file()) {
        let participant = description.from.id.clone();
        let signature_entry = SignatureEntry { name: new_name(), participant, document: entry.name.clone() };
        own.insert(signature_entry.file(), smev_protocol::crypto::cms::der_of(&files::read(&signature)?));
        description.signatures.push(signature_entry);
    }
    own.insert(entry.file(), content);
    description.documents.push(entry);
    own.insert(DESCRIPTION.to_owned(), description.write(&tools.formats));
    let folder = Folder { name: new_name(), files: own };
    examine(&folder, path, &tools.formats, None)?;
    Ok(folder.files.into_iter().map(|(file, bytes)| (format!("{}/{file}", folder.name), bytes)).collect())
}

fn signatures(document: &Path) -> impl Iterator<Item = PathBuf> {
    let endings = SIGNATURE_ENDINGS.into_iter().flat_map(|ending| [ending.to_owned(), ending.to_uppercase()]);
    let mut paths: Vec<PathBuf> = endings.map(|ending| document.with_added_extension(ending)).collect();
    // On a file system that ignores letter case, two spellings name one file.
    paths.dedup_by_key(|path| path.canonicalize().ok());
    paths.into_iter()
}

/// A signature among the paths is passed over, so that `*` may name documents and their signatures alike.
fn is_signature_of(path: &Path, paths: &[PathBuf]) -> bool {
    let is_ending =
        |ending: &std::ffi::OsStr| SIGNATURE_ENDINGS.iter().any(|known| ending.eq_ignore_ascii_case(known));
    path.extension().is_some_and(is_ending) && paths.contains(&path.with_extension(""))
}
