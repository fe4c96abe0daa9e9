//! Attachments, kept in chunks so that neither writing nor reading holds a whole one in memory.

use std::io::{self, Read};

use diesel::dsl::{exists, not};
use diesel::prelude::*;

use super::connection::first_held;
use super::statements::{Fetch, add, insert};
use super::tables::{exchanges, file_chunks, files, letter_files, letters};
use super::{Db, Scope, Store, StoreError, now};

const CHUNK_BYTES: u64 = 1 << 20;

/// A file that is whole.
#[derive(Clone, Queryable)]
pub struct StoredFile {
    pub id: i64,
    pub size: i64,
    pub digest: Vec<u8>,
}

struct Reader<'s> {
    store: &'s Store,
    file_id: i64,
    next: i32,
    chunk: io::Cursor<Vec<u8>>,
}

/// These block.
impl Store {
    /// Keeps nothing if the input fails. Until a letter has the file, only its uploader may use it.
    pub fn add_file(&self, input: &mut dyn Read, uploader: Option<String>) -> io::Result<StoredFile> {
        let id = self.write_now(move |db| db.begin_file(uploader.as_deref())).map_err(io::Error::other)?;
        self.fill_file(id, input).inspect_err(|_| _ = self.remove_file(id))
    }

    pub fn open_file(&self, file_id: i64) -> impl Read {
        Reader { store: self, file_id, next: 0, chunk: io::Cursor::default() }
    }

    /// Unless a letter has it. A few chunks at a time, so that other writers do not wait.
    pub fn remove_file(&self, id: i64) -> Result<(), StoreError> {
        while self.write_now(move |db| db.shrink_file(id))? {}
        Ok(())
    }

    fn fill_file(&self, id: i64, input: &mut dyn Read) -> io::Result<StoredFile> {
        let mut hasher = blake3::Hasher::new();
        let mut size = 0;
        for number in 0.. {
            let mut bytes = Vec::new();
            if input.take(CHUNK_BYTES).read_to_end(&mut bytes)? == 0 {
                break;
            }
            hasher.update(&bytes);
            size += bytes.len() as i64;
            let add = move |db: &mut Db| {
                let row = (
                    file_chunks::file_id.eq(id),
                    file_chunks::number.eq(number),
                    file_chunks::bytes.eq(&bytes),
                );
                Ok(diesel::insert_into(file_chunks::table).values(row).execute(&mut db.sql)?)
            };
            self.write_now(add).map_err(io::Error::other)?;
        }
        let digest = *hasher.finalize().as_bytes();
        let finish = move |db: &mut Db| {
            let whole = (files::size.eq(size), files::digest.eq(&digest[..]));
            Ok(diesel::update(files::table.find(id)).set(whole).execute(&mut db.sql)?)
        };
        self.write_now(finish).map_err(io::Error::other)?;
        Ok(StoredFile { id, size, digest: digest.to_vec() })
    }
}

impl Db {
    /// A whole file that this caller has uploaded, or that a letter within its scope has.
    pub fn file(&mut self, id: i64, caller: &str, scope: &Scope) -> Result<Option<StoredFile>, StoreError> {
        let whole = files::table.find(id).filter(files::digest.is_not_null());
        let columns = ((files::id, files::size, files::digest.assume_not_null()), files::uploader);
        let found: Option<(StoredFile, Option<String>)> = whole.select(columns).row(self).optional()?;
        let Some((file, uploader)) = found else { return Ok(None) };
        let links = letter_files::table.filter(letter_files::file_id.eq(id)).select(letter_files::letter_id);
        let holders = letters::table.inner_join(exchanges::table).filter(letters::id.eq_any(links));
        let holders: Vec<(String, String)> =
            holders.select((exchanges::system, exchanges::kind)).rows(self)?;
        let is_seen = scope.is_whole()
            || uploader.as_deref() == Some(caller)
            || holders.iter().any(|(system, kind)| scope.has(system, kind));
        Ok(is_seen.then_some(file))
    }

    /// `None` past the last.
    pub fn file_chunk(&mut self, file_id: i64, number: i32) -> Result<Option<Vec<u8>>, StoreError> {
        Ok(file_chunks::table.find((file_id, number)).select(file_chunks::bytes).row(self).optional()?)
    }

    pub fn attach_file(&mut self, letter_id: i64, position: usize, file_id: i64) -> Result<(), StoreError> {
        use letter_files as link;
        // It may have been swept up since it was looked at.
        self.hold_file(file_id)?.ok_or(StoreError::Missing)?;
        diesel::delete(link::table.find((letter_id, position as i32))).execute(&mut self.sql)?;
        let row =
            (link::letter_id.eq(letter_id), link::position.eq(position as i32), link::file_id.eq(file_id));
        Ok(add!(self, link, row)?)
    }

    /// Those that are here so far, in the order of the letter's attachments.
    pub fn files_of(&mut self, letter_id: i64) -> Result<Vec<StoredFile>, StoreError> {
        let links =
            letter_files::table.filter(letter_files::letter_id.eq(letter_id)).order(letter_files::position);
        let joined = links.inner_join(files::table.on(files::id.eq(letter_files::file_id)));
        Ok(joined.select((files::id, files::size, files::digest.assume_not_null())).rows(self)?)
    }

    /// Files made before a moment that no letter has.
    pub fn unused_files(&mut self, before: i64) -> Result<Vec<i64>, StoreError> {
        let is_used = exists(letter_files::table.filter(letter_files::file_id.eq(files::id)));
        Ok(files::table
            .filter(files::created_at.lt(before).and(not(is_used)))
            .select(files::id)
            .rows(self)?)
    }

    fn begin_file(&mut self, uploader: Option<&str>) -> Result<i64, StoreError> {
        Ok(insert!(
            self,
            files,
            (files::size.eq(0), files::created_at.eq(now()), files::uploader.eq(uploader))
        )?)
    }

    /// Gives its digest, if it is whole.
    fn hold_file(&mut self, id: i64) -> Result<Option<Vec<u8>>, StoreError> {
        let digest: Option<Option<Vec<u8>>> = first_held!(self, files::table.find(id).select(files::digest))?;
        Ok(digest.flatten())
    }

    /// Says whether anything is left to remove.
    fn shrink_file(&mut self, id: i64) -> Result<bool, StoreError> {
        self.hold_file(id)?;
        if diesel::select(exists(letter_files::table.filter(letter_files::file_id.eq(id))))
            .get_result(&mut self.sql)?
        {
            return Ok(false);
        }
        diesel::update(files::table.find(id)).set(files::digest.eq(None::<&[u8]>)).execute(&mut self.sql)?;
        let own = || file_chunks::table.filter(file_chunks::file_id.eq(id));
        let last: Option<i32> = own().select(diesel::dsl::max(file_chunks::number)).row(self)?;
        match last {
            Some(last) => {
                diesel::delete(own().filter(file_chunks::number.gt(last - 8))).execute(&mut self.sql)?
            }
            None => diesel::delete(files::table.find(id)).execute(&mut self.sql)?,
        };
        Ok(last.is_some())
    }
}

impl Read for Reader<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.chunk.position() == self.chunk.get_ref().len() as u64 {
            let chunk =
                self.store.read_now(|db| db.file_chunk(self.file_id, self.next)).map_err(io::Error::other)?;
            (self.chunk, self.next) = (io::Cursor::new(chunk.unwrap_or_default()), self.next + 1);
        }
        self.chunk.read(buffer)
    }
}
