//! Bytes that wait for a client, which may be slow: a body that is coming, or a reply that is leaving. They stay in memory
//! while the budget has room for that, and otherwise go to a temporary file that has no name.

use std::fs::File;
use std::io::{self, Read, Seek, Write};

use actix_web::web::{Bytes, BytesMut};

use super::error::HttpError;
use crate::exchange::Service;
use crate::memory::{self, Share};
use smev_formats::text::text;

/// Each request may keep this much in memory without a share. It is also how much is written or read at a time.
pub const SMALL_BYTES: usize = 64 << 10;

pub struct Buffer {
    /// The earlier bytes, if they did not fit in memory.
    file: Option<File>,
    is_being_read: bool,
    bytes: BytesMut,
    size: u64,
    share: Share,
    /// How much of the disk to leave free.
    floor: u64,
}

impl Buffer {
    pub fn new(service: &Service) -> Self {
        // The folder may be on the database's disk, and no caller's bytes may bring that to its reserve.
        let floor = service.config.retention.reserve_bytes.saturating_mul(2);
        let share = Share::empty(&service.memory);
        Self { file: None, is_being_read: false, bytes: BytesMut::new(), size: 0, share, floor }
    }

    pub async fn push(&mut self, chunk: Bytes) -> Result<(), HttpError> {
        self.size += chunk.len() as u64;
        if self.bytes.is_empty() {
            self.bytes = chunk.into();
        } else {
            self.bytes.extend_from_slice(&chunk);
        }
        let may_stay = self.bytes.len() <= SMALL_BYTES
            || (self.file.is_none() && self.share.try_keep_in_transit(self.size));
        if !may_stay {
            self.file = Some(self.spill().await?);
        }
        Ok(())
    }

    /// Takes out the next piece, once all has been pushed. `None` at the end.
    pub async fn pop(&mut self) -> Result<Option<Bytes>, HttpError> {
        if let Some(mut file) = self.file.take() {
            let is_first = !std::mem::replace(&mut self.is_being_read, true);
            let read = move || {
                if is_first {
                    file.rewind()?;
                }
                let mut piece = Vec::with_capacity(SMALL_BYTES);
                (&file).take(SMALL_BYTES as u64).read_to_end(&mut piece)?;
                Ok((file, piece))
            };
            let (file, piece) = on_disk(read).await?;
            if !piece.is_empty() {
                self.file = Some(file);
                return Ok(Some(piece.into()));
            }
        }
        let piece = self.bytes.split_to(self.bytes.len().min(SMALL_BYTES));
        Ok(if piece.is_empty() { None } else { Some(piece.freeze()) })
    }

    /// Waits until the request's account has room to work on the bytes.
    pub async fn into_bytes(self) -> Result<Bytes, HttpError> {
        memory::reserve(self.size).await?;
        let Self { file, bytes, size, .. } = self;
        let Some(mut file) = file else { return Ok(bytes.freeze()) };
        on_disk(move || {
            let mut all = Vec::with_capacity(size as usize);
            file.rewind()?;
            file.chain(&bytes[..]).read_to_end(&mut all)?;
            Ok(all.into())
        })
        .await
    }

    pub async fn into_file(mut self) -> Result<File, HttpError> {
        self.spill().await
    }

    /// Moves what is in memory to the end of the file, and gives the file.
    async fn spill(&mut self) -> Result<File, HttpError> {
        let file = self.file.take();
        let bytes = std::mem::take(&mut self.bytes);
        let floor = self.floor;
        let written = on_disk(move || {
            let disk = fs4::statvfs(tempfile::env::temp_dir())?;
            if disk.available_space() < bytes.len() as u64 + floor.min(disk.total_space() / 10) {
                return Err(io::ErrorKind::StorageFull.into());
            }
            let mut file = file.map_or_else(tempfile::tempfile, Ok)?;
            file.write_all(&bytes)?;
            Ok(file)
        });
        let file = written.await?;
        self.share.try_keep_in_transit(0);
        Ok(file)
    }
}

async fn on_disk<T: Send + 'static>(
    work: impl FnOnce() -> io::Result<T> + Send + 'static,
) -> Result<T, HttpError> {
    crate::blocking::run(work).await?.map_err(|error| {
        let message =
            text!("Временный файл не записывается: {error}.", "A temporary file cannot be written: {error}.");
        HttpError::new(503, message)
    })
}
