//! Attachments, kept in chunks so that neither writing nor reading holds a whole one in memory.

use std::io::{self, Read};

use diesel::dsl::{exists, not};
use diesel::prelude::*;

use super::connection::lock_first;
use super::tables::{exchanges, file_chunks as chunks, files, hub_message_files as links, hub_messages};
use super::{Db, Scope, Store, StoreError, StoreResult, now};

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
    /// Keeps nothing if the input fails. Until a message has the file, only its uploader may use it.
    pub fn add_file(&self, input: &mut dyn Read, uploader: Option<String>) -> io::Result<StoredFile> {
        let id = self.write_now(move |db| begin(db, uploader.as_deref())).map_err(io::Error::other)?;
        self.fill_file(id, input).inspect_err(|_| _ = self.remove_file(id))
    }

    pub fn open_file(&self, file_id: i64) -> impl Read {
        Reader { store: self, file_id, next: 0, chunk: io::Cursor::default() }
    }

    /// Unless a message has it. A few chunks at a time, so that other writers do not wait.
    pub fn remove_file(&self, id: i64) -> StoreResult<()> {
        while self.write_to_free(move |db| shrink(db, id))? {}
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
                let row = (chunks::file_id.eq(id), chunks::number.eq(number), chunks::bytes.eq(&bytes));
                Ok(diesel::insert_into(chunks::table).values(row).execute(&mut db.sql)?)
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

/// A whole file that this caller has uploaded, or that a message within its scope has.
pub fn find(db: &mut Db, id: i64, caller: &str, scope: &Scope) -> StoreResult<Option<StoredFile>> {
    let whole = files::table.find(id).filter(files::digest.is_not_null());
    let columns = ((files::id, files::size, files::digest.assume_not_null()), files::uploader);
    let found: Option<(StoredFile, Option<String>)> = whole.select(columns).first(&mut db.sql).optional()?;
    let Some((file, uploader)) = found else { return Ok(None) };
    let linked = links::table.filter(links::file_id.eq(id)).select(links::hub_message_id);
    let holders = hub_messages::table.inner_join(exchanges::table).filter(hub_messages::id.eq_any(linked));
    let holders: Vec<(String, String)> =
        holders.select((exchanges::system, exchanges::kind)).load(&mut db.sql)?;
    let is_seen = scope.is_whole()
        || uploader.as_deref() == Some(caller)
        || holders.iter().any(|(system, kind)| scope.has(system, kind));
    Ok(is_seen.then_some(file))
}

/// `None` past the last.
pub fn chunk(db: &mut Db, file_id: i64, number: i32) -> StoreResult<Option<Vec<u8>>> {
    Ok(chunks::table.find((file_id, number)).select(chunks::bytes).first(&mut db.sql).optional()?)
}

pub fn attach(db: &mut Db, hub_message_id: i64, position: usize, file_id: i64) -> StoreResult<()> {
    // It may have been swept up since it was looked at.
    lock(db, file_id)?.ok_or(StoreError::Missing)?;
    diesel::delete(links::table.find((hub_message_id, position as i32))).execute(&mut db.sql)?;
    let row = (
        links::hub_message_id.eq(hub_message_id),
        links::position.eq(position as i32),
        links::file_id.eq(file_id),
    );
    diesel::insert_into(links::table).values(row).execute(&mut db.sql)?;
    Ok(())
}

/// Those that are here so far, in the order of the message's attachments.
pub fn of_message(db: &mut Db, hub_message_id: i64) -> StoreResult<Vec<StoredFile>> {
    let own = links::table.filter(links::hub_message_id.eq(hub_message_id)).order(links::position);
    let joined = own.inner_join(files::table.on(files::id.eq(links::file_id)));
    Ok(joined.select((files::id, files::size, files::digest.assume_not_null())).load(&mut db.sql)?)
}

/// Files made before a moment that no message has.
pub fn unused(db: &mut Db, before: i64) -> StoreResult<Vec<i64>> {
    let is_used = exists(links::table.filter(links::file_id.eq(files::id)));
    let unused = files::table.filter(files::created_at.lt(before).and(not(is_used)));
    Ok(unused.select(files::id).load(&mut db.sql)?)
}

fn begin(db: &mut Db, uploader: Option<&str>) -> StoreResult<i64> {
    let row = (files::size.eq(0), files::created_at.eq(now()), files::uploader.eq(uploader));
    Ok(diesel::insert_into(files::table).values(row).returning(files::id).get_result(&mut db.sql)?)
}

/// Gives its digest, if it is whole.
fn lock(db: &mut Db, id: i64) -> StoreResult<Option<Vec<u8>>> {
    let digest: Option<Option<Vec<u8>>> = lock_first!(db, files::table.find(id).select(files::digest))?;
    Ok(digest.flatten())
}

/// Says whether anything is left to remove.
fn shrink(db: &mut Db, id: i64) -> StoreResult<bool> {
    lock(db, id)?;
    if diesel::select(exists(links::table.filter(links::file_id.eq(id)))).get_result(&mut db.sql)? {
        return Ok(false);
    }
    diesel::update(files::table.find(id)).set(files::digest.eq(None::<&[u8]>)).execute(&mut db.sql)?;
    let own = || chunks::table.filter(chunks::file_id.eq(id));
    let last: Option<i32> = own().select(diesel::dsl::max(chunks::number)).first(&mut db.sql)?;
    match last {
        Some(last) => diesel::delete(own().filter(chunks::number.gt(last - 8))).execute(&mut db.sql)?,
        None => diesel::delete(files::table.find(id)).execute(&mut db.sql)?,
    };
    Ok(last.is_some())
}

impl Read for Reader<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.chunk.position() == self.chunk.get_ref().len() as u64 {
            let chunk =
                self.store.read_now(|db| chunk(db, self.file_id, self.next)).map_err(io::Error::other)?;
            self.chunk = io::Cursor::new(chunk.unwrap_or_default());
            self.next += 1;
        }
        self.chunk.read(buffer)
    }
}
