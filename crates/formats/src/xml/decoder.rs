//! Bytes to UTF-8, a chunk at a time.

use encoding_rs::{DecoderResult, Encoding};

/// Decodes long single-byte input by a table made from encoding_rs, and all other input by encoding_rs itself.
/// The library branches at each change between ASCII and Cyrillic, which in tax files is every few bytes.
pub(super) struct Decoder {
    general: encoding_rs::Decoder,
    /// An entry holds up to three bytes of UTF-8, and their number in its last byte.
    table: Option<Box<[[u8; 4]; 256]>>,
    buffer: Vec<u8>,
}

/// Shorter input is not worth making a table for.
const TABLE_FROM_BYTES: usize = 16 << 10;

impl Decoder {
    pub fn new(encoding: &'static Encoding) -> Self {
        Self { general: encoding.new_decoder_without_bom_handling(), table: None, buffer: Vec::new() }
    }

    pub fn encoding(&self) -> &'static Encoding {
        self.general.encoding()
    }

    /// Appends to `out` up to the first malformed sequence. Returns false if there was one.
    pub fn decode(&mut self, bytes: &[u8], is_last: bool, out: &mut String) -> bool {
        if self.table.is_none() && bytes.len() >= TABLE_FROM_BYTES && self.encoding().is_single_byte() {
            self.table = Some(table(self.encoding()));
        }
        if let Some(text) = self.table.as_ref().and_then(|table| by_table(table, bytes, &mut self.buffer)) {
            out.push_str(text);
            return true;
        }
        out.reserve(self.general.max_utf8_buffer_length_without_replacement(bytes.len()).unwrap_or_default());
        self.general.decode_to_string_without_replacement(bytes, out, is_last).0 == DecoderResult::InputEmpty
    }
}

fn table(encoding: &'static Encoding) -> Box<[[u8; 4]; 256]> {
    Box::new(std::array::from_fn(|byte| {
        // An unassigned byte maps to invalid UTF-8, so encoding_rs decodes its chunk and reports the error.
        let mut entry = [0xFF, 0, 0, 1];
        if let Some(text) = encoding.decode_without_bom_handling_and_without_replacement(&[byte as u8]) {
            entry[..text.len()].copy_from_slice(text.as_bytes());
            entry[3] = text.len() as u8;
        }
        entry
    }))
}

fn by_table<'b>(table: &[[u8; 4]; 256], bytes: &[u8], buffer: &'b mut Vec<u8>) -> Option<&'b str> {
    const GROUP: usize = 16;
    // A group fits in this window. Indexing modulo its size spares a bounds check for each byte.
    const WINDOW: usize = GROUP * 4;
    buffer.resize(buffer.len().max(bytes.len() * 3 + WINDOW + 4), 0);
    let mut length = 0;
    for group in bytes.chunks(GROUP) {
        let window = buffer[length..].first_chunk_mut::<{ WINDOW + 4 }>()?;
        let mut at = 0;
        for &byte in group {
            let entry = table[usize::from(byte)];
            window[at % WINDOW..][..4].copy_from_slice(&entry);
            at += usize::from(entry[3]);
        }
        length += at;
    }
    simdutf8::basic::from_utf8(&buffer[..length]).ok()
}
