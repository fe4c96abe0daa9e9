//! The files of attachments.

use std::fs::File;
use std::io::Seek;

use crate::access::Caller;
use crate::exchange::{Refusal, Service};
use crate::store::{self, StoreResult, StoredFile};

impl Service {
    /// Stores a file that the caller may then attach to a message.
    pub fn upload_attachment(&self, caller: Caller, mut file: File) -> StoreResult<StoredFile> {
        file.rewind()?;
        let stored = self.store.add_file(&mut file, Some(caller.grant.name.clone()))?;
        self.audit_now(&caller, "upload", format!("/api/v1/attachments/{}", stored.id))?;
        Ok(stored)
    }

    pub async fn attachment(&self, caller: Caller, id: i64) -> Result<StoredFile, Refusal> {
        let found = self.store.read(move |db| store::files::find(db, id, &caller.grant.name, caller.scope()));
        found.await?.ok_or(Refusal::NotFound)
    }

    /// Chunks are numbered from 0. `None` means that the file has ended.
    pub async fn attachment_chunk(&self, file: &StoredFile, number: i32) -> StoreResult<Option<Vec<u8>>> {
        let id = file.id;
        self.store.read(move |db| store::files::chunk(db, id, number)).await
    }
}
