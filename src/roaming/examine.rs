//! All that can be told of a logical message from its own files.

use std::collections::{BTreeMap, HashSet};

use super::description::{Description, DocumentEntry, SignatureEntry};
use super::document_info::DocumentInfo;
use super::error::ProtocolError;
use super::formats::Formats;
use super::keys::{self, Keys};
use super::package::{DESCRIPTION, Folder};
use super::signature::IntactSignature;
use smev_formats::text::{clip, text};
use smev_protocol::crypto::Trust;

/// A message whose files are those that it describes.
#[derive(Clone)]
pub struct Examined {
    pub description: Description,
    /// The files by their names in the folder. Documents are decrypted if there was a key.
    pub files: BTreeMap<String, Vec<u8>>,
    /// One item for each described signature. It is `None` if the signed document is not here to check against.
    pub signatures: Vec<Option<IntactSignature>>,
    /// What each document says of itself.
    pub documents: Vec<DocumentInfo>,
}

/// Reads a folder's description, and checks that the folder has exactly the files that are described.
pub fn describe(folder: &Folder, formats: &Formats) -> Result<Description, ProtocolError> {
    let description = Description::read(folder.files.get(DESCRIPTION).map_or(&[], Vec::as_slice), formats)?;
    let documents = description.documents.iter().map(DocumentEntry::file);
    let mut seen = HashSet::from([DESCRIPTION.to_owned()]);
    for file in documents.chain(description.signatures.iter().map(SignatureEntry::file)) {
        if !folder.files.contains_key(&file) {
            return Err(ProtocolError(text!(
                "Файл {file} описан, но его нет в сообщении.",
                "The file {file} is described, and the message lacks it."
            )));
        }
        if !seen.insert(file.clone()) {
            return Err(ProtocolError(text!(
                "Файл {file} описан дважды.",
                "The file {file} is described twice."
            )));
        }
    }
    match folder.files.keys().find(|file| !seen.contains(*file)) {
        Some(file) => Err(ProtocolError(text!(
            "Файл {file} не описан в {DESCRIPTION}.",
            "The file {file} is not in {DESCRIPTION}."
        ))),
        None if seen.len() == 1 && description.invitation.is_none() => Err(ProtocolError(text!(
            "В сообщении нет ни документов, ни подписей.",
            "The message has neither documents nor signatures."
        ))),
        None => Ok(description),
    }
}

impl Examined {
    /// Without `keys`, an encrypted document stays encrypted, and its signatures are not checked.
    pub fn of(
        description: Description,
        mut files: BTreeMap<String, Vec<u8>>,
        keys: Option<&Keys>,
        trust: Option<&Trust>,
    ) -> Result<Self, ProtocolError> {
        files.remove(DESCRIPTION);
        let mut readable = HashSet::new();
        let mut documents = Vec::new();
        for entry in &description.documents {
            let content = files.entry(entry.file()).or_default();
            if entry.encrypted
                && let Some(keys) = keys
            {
                let name = &entry.name;
                *content = keys.decrypt(content).ok_or_else(|| {
                    text!(
                        "Документ {name} не расшифровывается ключом этого оператора.",
                        "The document {name} cannot be decrypted with this operator's key."
                    )
                })?;
            }
            if keys.is_some() || !entry.encrypted {
                readable.insert(&entry.name);
            }
            let found = DocumentInfo::of(content);
            check_sides(&description, entry, &found)?;
            documents.push(found);
        }
        let mut signatures = Vec::new();
        for entry in &description.signatures {
            if readable.contains(&entry.document)
                && let Some(content) = files.get(&format!("{}.bin", entry.document))
                && let Some(signature) = files.get(&entry.file())
            {
                signatures.push(Some(IntactSignature::check(&entry.name, signature, content, trust)?));
            } else {
                signatures.push(None);
            }
        }
        Ok(Self { description, files, signatures, documents })
    }

    /// A message that is sent again has the same digest, whenever it is sent and by whichever route.
    pub fn digest(&self) -> serde_json::Result<Vec<u8>> {
        let mut description = Description { sent_at: String::new(), ..self.description.clone() };
        for entry in &mut description.documents {
            entry.encrypted = false;
        }
        let mut hasher = blake3::Hasher::new();
        hasher.update(&serde_json::to_vec(&description)?);
        for bytes in self.files.values() {
            hasher.update(blake3::hash(bytes).as_bytes());
        }
        Ok(hasher.finalize().as_bytes().to_vec())
    }
}

/// Encrypts those of a folder's documents that are not encrypted yet.
pub fn encrypt(
    folder: &mut Folder,
    mut description: Description,
    to: &[openssl::x509::X509],
    formats: &Formats,
) -> Result<(), ProtocolError> {
    // Section 4.2: invitations are not encrypted.
    if description.invitation.is_none() {
        for entry in description.documents.iter_mut().filter(|entry| !entry.encrypted) {
            let content = folder.files.entry(entry.file()).or_default();
            *content = keys::encrypt(content, to)?;
            entry.encrypted = true;
        }
    }
    folder.files.insert(DESCRIPTION.to_owned(), description.write(formats));
    Ok(())
}

fn check_sides(
    description: &Description,
    entry: &DocumentEntry,
    info: &DocumentInfo,
) -> Result<(), ProtocolError> {
    let sides = [
        (text!("отправитель", "sender"), &description.from.id, info.sender()),
        (text!("получатель", "recipient"), &description.to.id, info.recipient()),
    ];
    for (side, described, named) in sides {
        if let Some(named) = named.filter(|named| named.to_uppercase() != described.to_uppercase()) {
            let file = clip(&entry.file_name, 250);
            let named = clip(named, 100);
            let described = clip(described, 100);
            return Err(ProtocolError(text!(
                "В документе {file} {} — {named}, а в описании сообщения — {described}.",
                "In the document {file} the {} is {named}, and in the message's description it is {described}.",
                side
            )));
        }
    }
    Ok(())
}
