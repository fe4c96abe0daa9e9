//! Output that is held back until it is known to be whole: in memory while it is small, and then in a file with no name.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, Cursor, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

const HELD_BYTES: usize = 256 << 10;

/// Bytes that can be read, and read again from a clone.
#[derive(Clone, Default)]
pub struct Body {
    file: Option<SharedFile>,
    spans: VecDeque<Range<u64>>,
    tail: Cursor<Vec<u8>>,
}

/// A writer whose output becomes a [`Body`].
#[derive(Default)]
pub struct Spool {
    pub file: SpillFile,
    pub bytes: SpooledBytes,
}

/// The temporary file in which any number of [`SpooledBytes`] keep their older bytes. It is made when first needed.
#[derive(Default)]
pub struct SpillFile {
    file: Option<SharedFile>,
    length: u64,
}

/// A byte string: some ranges of a [`SpillFile`], then a tail in memory. Joining two copies nothing that is on disk.
#[derive(Clone, Default)]
pub struct SpooledBytes {
    spans: Vec<Range<u64>>,
    pub tail: Vec<u8>,
}

/// An open file whose clones each keep their own position.
#[derive(Clone)]
pub struct SharedFile {
    file: Arc<Mutex<File>>,
    position: u64,
}

impl Body {
    /// How many bytes are left.
    pub fn size(&self) -> u64 {
        let held = self.tail.get_ref().len() as u64 - self.tail.position();
        self.spans.iter().map(|span| span.end - span.start).sum::<u64>() + held
    }

    pub fn into_bytes(mut self) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.read_to_end(&mut bytes)?;
        Ok(bytes)
    }
}

impl<T: Into<Vec<u8>>> From<T> for Body {
    fn from(bytes: T) -> Self {
        Self { tail: Cursor::new(bytes.into()), ..Self::default() }
    }
}

impl Read for Body {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let (Some(file), Some(span)) = (&mut self.file, self.spans.front_mut()) else {
            return self.tail.read(buffer);
        };
        file.position = span.start;
        let length = file.take(span.end - span.start).read(buffer)?;
        span.start += length as u64;
        if span.is_empty() {
            self.spans.pop_front();
        }
        Ok(length)
    }
}

impl Spool {
    pub fn finish(self) -> Body {
        self.file.body(self.bytes)
    }
}

impl Write for Spool {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.bytes.tail.extend_from_slice(bytes);
        self.file.spill_if_large(&mut self.bytes)?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl SpillFile {
    /// Moves the tail to the file if it has grown large.
    pub fn spill_if_large(&mut self, bytes: &mut SpooledBytes) -> io::Result<()> {
        if bytes.tail.len() > HELD_BYTES { self.spill(bytes) } else { Ok(()) }
    }

    pub fn join(&mut self, bytes: &mut SpooledBytes, more: &SpooledBytes) -> io::Result<()> {
        if !more.spans.is_empty() {
            self.spill(bytes)?;
            bytes.spans.extend_from_slice(&more.spans);
        }
        bytes.tail.extend_from_slice(&more.tail);
        self.spill_if_large(bytes)
    }

    pub fn body(&self, bytes: SpooledBytes) -> Body {
        Body { file: self.file.clone(), spans: bytes.spans.into(), tail: Cursor::new(bytes.tail) }
    }

    fn spill(&mut self, bytes: &mut SpooledBytes) -> io::Result<()> {
        if bytes.tail.is_empty() {
            return Ok(());
        }
        let file = match &mut self.file {
            Some(file) => file,
            none => none.insert(SharedFile::new(tempfile::tempfile()?)),
        };
        file.position = self.length;
        file.at_position(|file| file.write_all(&bytes.tail))?;
        let span = self.length..self.length + bytes.tail.len() as u64;
        self.length = span.end;
        bytes.tail.clear();
        match bytes.spans.last_mut() {
            Some(last) if last.end == span.start => last.end = span.end,
            _ => bytes.spans.push(span),
        }
        Ok(())
    }
}

impl SharedFile {
    pub fn new(file: File) -> Self {
        Self { file: Arc::new(Mutex::new(file)), position: 0 }
    }

    fn at_position<T>(&self, work: impl FnOnce(&mut File) -> io::Result<T>) -> io::Result<T> {
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        file.seek(SeekFrom::Start(self.position))?;
        work(&mut file)
    }
}

impl Read for SharedFile {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.at_position(|file| file.read(buffer))?;
        self.position += length as u64;
        Ok(length)
    }
}

impl Seek for SharedFile {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.position = self.at_position(|file| file.seek(to))?;
        Ok(self.position)
    }
}
