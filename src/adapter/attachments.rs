//! Attachments pass to and from an application as files, in a folder for each system. No path leads out of it, by
//! `..` or by a link.

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};
use cap_std::ambient_authority;
use cap_std::fs::Dir;
use serde_json::{Value, json};
use uuid::Uuid;

use crate::access::Caller;
use crate::config::{Config, is_set};
use crate::exchange::Refusal;
use crate::exchange::participant::Mail;
use crate::store::{Store, StoreError, StoredFile};
use smev_formats::text::{clip, text};
use smev_protocol::ArchivedFile;
use smev_protocol::ftp::is_file_name;

const PLACEHOLDER: &str = "{system}";

pub struct AttachmentFolders {
    /// The absolute path of a system's folder, with [`PLACEHOLDER`] for its mnemonic.
    pattern: String,
}

impl AttachmentFolders {
    pub fn open(config: &Config, mnemonics: &[&str]) -> anyhow::Result<Self> {
        let given = &config.adapter.attachments;
        let own = config.data.join("attachments");
        let pattern = std::path::absolute(if is_set(given) { given.clone() } else { own.join(PLACEHOLDER) })?;
        let folders = Self { pattern: pattern.to_string_lossy().into_owned() };
        ensure!(
            mnemonics.len() < 2 || !config.access.enabled || folders.pattern.contains(PLACEHOLDER),
            "adapter.attachments needs {PLACEHOLDER} in it, or each system could send the others' files"
        );
        for folder in mnemonics.iter().map(|mnemonic| folders.folder(mnemonic)) {
            let made = if is_set(given) {
                crate::private::group_folder(&folder)
            } else {
                crate::private::folder_if_missing(&folder)
            };
            made.with_context(|| format!("adapter.attachments: cannot make {}", folder.display()))?;
        }
        Ok(folders)
    }

    /// Stores a file of at most `room` bytes, and gives its name too.
    pub fn import(
        &self,
        store: &Store,
        caller: &Caller,
        system: &str,
        path: &str,
        room: u64,
    ) -> Result<(String, StoredFile), Refusal> {
        let folder = self.folder(system);
        let given = PathBuf::from(path.replace('\\', "/"));
        let inside = given.strip_prefix(&folder).unwrap_or(&given);
        let dir = Dir::open_ambient_dir(&folder, ambient_authority()).map_err(StoreError::from)?;
        let opened = dir.metadata(inside).and_then(|found| match found.len() {
            _ if !found.is_file() => Err(io::Error::other("it is not a file")),
            size if size > room => Err(io::Error::other("a message's files may total at most 1 GiB")),
            _ => dir.open(inside),
        });
        let file = opened.map_err(|error| not_taken(path, &folder, &error))?;
        let stored = store
            .add_file(&mut file.take(room + 1), Some(caller.grant.name.clone()))
            .map_err(StoreError::from)?;
        Ok((inside.file_name().unwrap_or_default().to_string_lossy().into_owned(), stored))
    }

    /// Writes whichever of a message's files are not in the folder, and gives each one's AttachmentHeader.
    pub fn export(&self, store: &Store, mail: &Mail) -> io::Result<Vec<Value>> {
        let folder = self.folder(&mail.exchange.system);
        let mut headers = Vec::new();
        if mail.failure.is_some() {
            return Ok(headers);
        }
        let attachments = mail.details.block.attachments().iter().zip(&mail.files);
        for (position, (attachment, file)) in attachments.enumerate() {
            let seed = [mail.message.message_id.as_bytes(), &position.to_le_bytes(), &file.digest].concat();
            let id = Uuid::new_v5(&Uuid::NAMESPACE_OID, &seed).to_string();
            // The sender chose the name, and some characters have a special meaning on Windows.
            let name = attachment.name.as_ref().unwrap_or(&attachment.id);
            let is_plain = is_file_name(name) && !name.contains([':', '*', '?', '"', '<', '>', '|']);
            let name = if is_plain { name } else { "file" };
            let path = Path::new("in").join(&id).join(name);
            let dir = Dir::open_ambient_dir(&folder, ambient_authority())?;
            if !dir.is_file(&path) {
                crate::durable::write(&dir, Path::new("in"), &path, &mut store.open_file(file.id))?;
            }
            let archived = |file: &ArchivedFile| json!({"name": file.name, "passportId": file.namespace});
            let archived = attachment.archive.iter().map(archived);
            headers.push(json!({
                "Id": id,
                "filePath": folder.join(path).to_string_lossy(),
                "passportId": attachment.namespace,
                "SignaturePKCS7": attachment.signature,
                "TransferMethod": if attachment.by_ftp { "REFERENCE" } else { "MTOM" },
                "Archive": (!attachment.archive.is_empty()).then(|| json!({"File": archived.collect::<Value>()})),
            }));
        }
        Ok(headers)
    }

    fn folder(&self, system: &str) -> PathBuf {
        self.pattern.replace(PLACEHOLDER, system).into()
    }
}

fn not_taken(path: &str, folder: &Path, error: &io::Error) -> Refusal {
    let shown = clip(path, 300);
    let folder = folder.display();
    Refusal::from(text!(
        "filePath: файл «{shown}» не берётся ({error}). Он должен лежать внутри папки {folder}.",
        "filePath: the file \"{shown}\" cannot be taken ({error}). It must lie inside the folder {folder}."
    ))
}
