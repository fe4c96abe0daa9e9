//! The file store on disk. Uploads share one folder. Each delivery has a folder of its own, named by its password,
//! with links to the uploads that it may fetch.

use std::fs;
use std::io;
use std::path::PathBuf;

use crate::store::Entry;
use smev_protocol::RemoteFile;
use smev_protocol::ftp::is_file_name;

pub const UPLOADER: &str = "anonymous";
const UPLOADS: &str = "uploads";

#[derive(Clone)]
pub struct Files {
    root: PathBuf,
}

/// What a finished entry leaves in the store.
pub struct UnusedFiles {
    pub entry: Entry,
    pub uploads: Vec<String>,
    /// Whether no other entry needs the uploads.
    pub is_last: bool,
}

impl Files {
    pub fn open(root: PathBuf) -> io::Result<Self> {
        fs::create_dir_all(root.join(UPLOADS))?;
        Ok(Self { root })
    }

    /// The folder that a login leads to. The login is right if that folder exists.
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

    /// Lets the recipient of an entry fetch an upload.
    pub fn share(&self, entry: &Entry, uuid: &str) -> io::Result<RemoteFile> {
        let (user, password) = login(entry);
        let folder = self.home(&user, &password).join(uuid);
        let source = self.find(uuid);
        let name = source.as_ref().and_then(|path| path.file_name()).unwrap_or("missing".as_ref());
        if let Some(source) = &source
            && !folder.join(name).exists()
        {
            fs::create_dir_all(&folder)?;
            fs::hard_link(source, folder.join(name))?;
        }
        Ok(RemoteFile { uuid: uuid.to_owned(), user, password, name: name.to_string_lossy().into_owned() })
    }

    pub fn remove_unused(&self, UnusedFiles { entry, uploads, is_last }: &UnusedFiles) {
        if uploads.is_empty() {
            return;
        }
        // Errors are ignored, since a folder may never have been made.
        if *is_last {
            for folder in uploads.iter().filter_map(|uuid| self.upload(uuid)) {
                let _ = fs::remove_dir_all(folder);
            }
        }
        let (user, password) = login(entry);
        let _ = fs::remove_dir_all(self.home(&user, &password));
    }

    fn upload(&self, uuid: &str) -> Option<PathBuf> {
        is_file_name(uuid).then(|| self.root.join(UPLOADS).join(uuid))
    }
}

fn login(entry: &Entry) -> (String, String) {
    (format!("delivery{}", entry.id), entry.secret.clone())
}
