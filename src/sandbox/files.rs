//! The file store on disk. Uploads share one folder. Each delivery has a folder of its own, named by its password,
//! with links to the uploads that it may fetch.

use std::fs;
use std::io;
use std::path::PathBuf;

use super::message::Message;
use crate::store::{self, Db, Entry, StoreError};
use smev_protocol::RemoteFile;
use smev_protocol::ftp::is_file_name;

pub const UPLOADER: &str = "anonymous";
const UPLOADS: &str = "uploads";

#[derive(Clone, Debug)]
pub struct Files {
    pub root: PathBuf,
}

/// What a finished entry leaves in the store.
pub struct Leftovers {
    entry: Entry,
    uploads: Vec<String>,
    /// Whether no other entry needs the uploads.
    is_last: bool,
}

impl Files {
    pub fn open(root: PathBuf) -> io::Result<Self> {
        fs::create_dir_all(root.join(UPLOADS)).map(|()| Self { root })
    }

    /// The folder that a login leads to, if it exists.
    pub fn home(&self, user: &str, password: &str) -> PathBuf {
        match user {
            UPLOADER => self.root.join(UPLOADS),
            _ => self.root.join(blake3::hash(format!("{user}\n{password}").as_bytes()).to_string()),
        }
    }

    /// The one file in an upload's folder.
    pub fn find(&self, uuid: &str) -> Option<PathBuf> {
        let mut found = fs::read_dir(self.upload(uuid)?).ok()?.flatten().map(|entry| entry.path());
        found.next().filter(|path| path.is_file() && found.next().is_none())
    }

    pub fn lend(&self, entry: &Entry, uuid: &str) -> io::Result<RemoteFile> {
        let (user, password) = login(entry);
        let folder = self.home(&user, &password).join(uuid);
        let source = self.find(uuid);
        let name = source.as_ref().and_then(|path| path.file_name()).unwrap_or("missing".as_ref());
        if let Some(source) = source.as_ref().filter(|_| !folder.join(name).exists()) {
            fs::create_dir_all(&folder).and_then(|()| fs::hard_link(source, folder.join(name)))?;
        }
        Ok(RemoteFile { uuid: uuid.to_owned(), user, password, name: name.to_string_lossy().into_owned() })
    }

    pub fn tidy(&self, Leftovers { entry, uploads, is_last }: &Leftovers) {
        let (user, password) = login(entry);
        let shared = uploads.iter().filter(|_| *is_last).filter_map(|uuid| self.upload(uuid));
        for folder in shared.chain((!uploads.is_empty()).then(|| self.home(&user, &password))) {
            // It may never have been made.
            let _ = fs::remove_dir_all(folder);
        }
    }

    fn upload(&self, uuid: &str) -> Option<PathBuf> {
        is_file_name(uuid).then(|| self.root.join(UPLOADS).join(uuid))
    }
}

impl Leftovers {
    pub fn of(db: &mut Db, entry: Entry) -> Result<Self, StoreError> {
        let uploads =
            Message::load(db, &entry.message_id)?.map(|message| message.uploads).unwrap_or_default();
        let is_last = !uploads.is_empty()
            && store::sandbox::entries_of(db, &entry.message_id)?
                .iter()
                .all(|entry| entry.taken_until.is_none());
        Ok(Self { entry, uploads, is_last })
    }
}

fn login(entry: &Entry) -> (String, String) {
    (format!("delivery{}", entry.id), entry.secret.clone())
}
