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

/// One run of output.
#[derive(Default)]
pub struct Spool {
    pub scratch: Scratch,
    pub rope: Rope,
}

/// The file that ropes keep their older parts in. It is made when first needed.
#[derive(Default)]
pub struct Scratch {
    file: Option<SharedFile>,
    length: u64,
}

/// Parts of a [`Scratch`], then bytes in memory. Joining two copies nothing that is in the file.
#[derive(Clone, Default)]
pub struct Rope {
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
        self.read_to_end(&mut bytes).map(|_| bytes)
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
        self.scratch.body(self.rope)
    }
}

impl Write for Spool {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.rope.tail.extend_from_slice(bytes);
        self.scratch.relieve(&mut self.rope).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Scratch {
    /// Moves a long tail to the file.
    pub fn relieve(&mut self, rope: &mut Rope) -> io::Result<()> {
        if rope.tail.len() > HELD_BYTES { self.spill(rope) } else { Ok(()) }
    }

    pub fn join(&mut self, rope: &mut Rope, more: &Rope) -> io::Result<()> {
        if !more.spans.is_empty() {
            self.spill(rope)?;
            rope.spans.extend_from_slice(&more.spans);
        }
        rope.tail.extend_from_slice(&more.tail);
        self.relieve(rope)
    }

    pub fn body(&self, rope: Rope) -> Body {
        Body { file: self.file.clone(), spans: rope.spans.into(), tail: Cursor::new(rope.tail) }
    }

    fn spill(&mut self, rope: &mut Rope) -> io::Result<()> {
        if rope.tail.is_empty() {
            return Ok(());
        }
        let file = match &mut self.file {
            Some(file) => file,
            none => none.insert(SharedFile::new(tempfile::tempfile()?)),
        };
        file.position = self.length;
        file.at_position(|file| file.write_all(&rope.tail))?;
        let span = self.length..self.length + rope.tail.len() as u64;
        self.length = span.end;
        rope.tail.clear();
        match rope.spans.last_mut() {
            Some(last) if last.end == span.start => last.end = span.end,
            _ => rope.spans.push(span),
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
        file.seek(SeekFrom::Start(self.position)).and_then(|_| work(&mut file))
    }
}

impl Read for SharedFile {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.at_position(|file| file.read(buffer)).inspect(|&length| self.position += length as u64)
    }
}

impl Seek for SharedFile {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.at_position(|file| file.seek(to)).inspect(|&position| self.position = position)
    }
}
