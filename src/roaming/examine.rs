//! All that can be told of a logical message from its own files.

use std::collections::{BTreeMap, HashSet};

use super::description::{Description, Entry};
use super::formats::Formats;
use super::keys::{self, Keys};
use super::package::{DESCRIPTION, Folder};
use super::particulars::Particulars;
use super::signature::Intact;
use smev_formats::text::{Text, clip, text};
use smev_protocol::crypto::Trust;

/// A message whose files are those that it describes.
#[derive(Clone)]
pub struct Examined {
    pub description: Description,
    /// By their names in the folder. Documents are decrypted, if there was a key.
    pub files: BTreeMap<String, Vec<u8>>,
    /// One for each that is described. `None` if its document is not here to check it against.
    pub signatures: Vec<Option<Intact>>,
    /// What each document says of itself.
    pub particulars: Vec<Particulars>,
}

pub fn describe(folder: &Folder, formats: &Formats) -> Result<Description, Text> {
    let description = Description::read(folder.files.get(DESCRIPTION).map_or(&[], Vec::as_slice), formats)?;
    let described = description
        .documents
        .iter()
        .map(Entry::file)
        .chain(description.signatures.iter().map(|seal| seal.file()));
    let mut seen = HashSet::from([DESCRIPTION.to_owned()]);
    for file in described {
        if !folder.files.contains_key(&file) {
            return Err(text!(
                "Файл {file} описан, но его нет в сообщении.",
                "The file {file} is described, and the message lacks it."
            ));
        }
        if !seen.insert(file.clone()) {
            return Err(text!("Файл {file} описан дважды.", "The file {file} is described twice."));
        }
    }
    match folder.files.keys().find(|file| !seen.contains(*file)) {
        Some(file) => {
            Err(text!("Файл {file} не описан в {DESCRIPTION}.", "The file {file} is not in {DESCRIPTION}."))
        }
        None if seen.len() == 1 && description.invitation.is_none() => Err(text!(
            "В сообщении нет ни документов, ни подписей.",
            "The message has neither documents nor signatures."
        )),
        None => Ok(description),
    }
}

impl Examined {
    /// Without `keys`, what is encrypted is left so, and is not checked.
    pub fn of(
        description: Description,
        mut files: BTreeMap<String, Vec<u8>>,
        keys: Option<&Keys>,
        trust: Option<&Trust>,
    ) -> Result<Self, Text> {
        files.remove(DESCRIPTION);
        let mut readable = HashSet::new();
        let mut particulars = Vec::new();
        for entry in &description.documents {
            let content = files.entry(entry.file()).or_default();
            if let Some(keys) = keys.filter(|_| entry.encrypted) {
                let name = &entry.name;
                *content = keys.decrypt(content).ok_or_else(|| {
                    text!(
                        "Документ {name} не расшифровывается ключом этого оператора.",
                        "The document {name} cannot be decrypted with this operator's key."
                    )
                })?;
            }
            readable.extend((keys.is_some() || !entry.encrypted).then_some(&entry.name));
            let found = Particulars::of(content);
            check_sides(&description, entry, &found)?;
            particulars.push(found);
        }
        let mut signatures = Vec::new();
        for seal in &description.signatures {
            if readable.contains(&seal.document)
                && let Some(content) = files.get(&format!("{}.bin", seal.document))
                && let Some(signature) = files.get(&seal.file())
            {
                signatures.push(Some(Intact::check(&seal.name, signature, content, trust)?));
            } else {
                signatures.push(None);
            }
        }
        Ok(Self { description, files, signatures, particulars })
    }

    /// The same for a message that is sent again, whenever and by whichever way.
    pub fn digest(&self) -> Vec<u8> {
        let mut description = Description { sent_at: String::new(), ..self.description.clone() };
        description.documents.iter_mut().for_each(|entry| entry.encrypted = false);
        let mut hasher = blake3::Hasher::new();
        hasher.update(&serde_json::to_vec(&description).unwrap_or_default());
        self.files.values().for_each(|bytes| _ = hasher.update(blake3::hash(bytes).as_bytes()));
        hasher.finalize().as_bytes().to_vec()
    }
}

/// Encrypts a folder's documents, unless they are already.
pub fn encrypt(
    folder: &mut Folder,
    mut description: Description,
    to: &[openssl::x509::X509],
    formats: &Formats,
) -> Result<(), Text> {
    // Section 4.2: invitations are not encrypted.
    for entry in
        description.documents.iter_mut().filter(|entry| !entry.encrypted && description.invitation.is_none())
    {
        let content = folder.files.entry(entry.file()).or_default();
        (*content, entry.encrypted) = (keys::encrypt(content, to)?, true);
    }
    folder.files.insert(DESCRIPTION.to_owned(), description.write(formats));
    Ok(())
}

fn check_sides(description: &Description, entry: &Entry, particulars: &Particulars) -> Result<(), Text> {
    let sides = [
        (text!("отправитель", "sender"), &description.from.id),
        (text!("получатель", "recipient"), &description.to.id),
    ];
    for ((side, described), named) in sides.into_iter().zip(particulars.sides()) {
        if let Some(named) = named.filter(|named| named.to_uppercase() != described.to_uppercase()) {
            let file = clip(&entry.file_name, 250);
            let named = clip(named, 100);
            let described = clip(described, 100);
            return Err(text!(
                "В документе {file} {} — {named}, а в описании сообщения — {described}.",
                "In the document {file} the {} is {named}, and in the message's description it is {described}.",
                side
            ));
        }
    }
    Ok(())
}
