//! Bytes in any encoding as a stream of legal XML characters in UTF-8, with line ends normalised.

use std::io::Read;

use encoding_rs::Encoding;

use super::decoder::Decoder;
use super::encoding::{self, EncodingInfo};
use super::{Cause, Position, XmlError, chars, declaration};
use crate::text::text;

const CHUNK: usize = 64 << 10;

pub(super) struct Source<R> {
    input: R,
    raw: Vec<u8>,
    started: bool,
    exhausted: bool,
    finished: bool,
    /// Chosen at the first byte outside ASCII, however far into the document that is.
    decoder: Option<Decoder>,
    text: String,
    /// Swapped with `text` when line ends are rewritten.
    spare: String,
    after_cr: bool,
    /// What is wrong just past the end of `text`.
    error: Option<XmlError>,
    pub encoding_info: EncodingInfo,
}

impl<R: Read> Source<R> {
    pub fn new(input: R, charset: Option<&str>) -> Self {
        Self {
            input,
            raw: Vec::new(),
            started: false,
            exhausted: false,
            finished: false,
            decoder: None,
            text: String::new(),
            spare: String::new(),
            after_cr: false,
            error: None,
            encoding_info: EncodingInfo { label: charset.map(str::to_owned), ..EncodingInfo::default() },
        }
    }

    /// The next stretch of text; empty at the end. The source tracks no position, so the caller sets an error's.
    pub fn next_chunk(&mut self) -> Result<&str, XmlError> {
        self.text.clear();
        while self.text.is_empty() {
            if let Some(error) = &self.error {
                return Err(error.clone());
            }
            if self.finished {
                break;
            }
            let wanted = CHUNK - self.raw.len();
            if !self.exhausted {
                self.exhausted = (&mut self.input).take(wanted as u64).read_to_end(&mut self.raw)? < wanted;
            }
            if !std::mem::replace(&mut self.started, true) {
                self.read_signature();
            }
            self.decode_raw();
            self.normalise_line_ends();
            self.cut_at_illegal_character();
        }
        Ok(&self.text)
    }

    /// Appends the next chunk to `text`. Returns whether more may follow.
    pub fn append_to(&mut self, text: &mut String) -> Result<bool, XmlError> {
        self.next_chunk()?;
        if text.is_empty() {
            std::mem::swap(text, &mut self.text)
        } else {
            text.push_str(&self.text)
        }
        Ok(!self.finished || self.error.is_some())
    }

    fn read_signature(&mut self) {
        if encoding::is_utf32(&self.raw) {
            let message = text!(
                "Кодировка UTF-32 не поддерживается: сохраните документ в UTF-8 или windows-1251.",
                "UTF-32 is not supported: save the document as UTF-8 or windows-1251."
            );
            self.error = Some(XmlError::new(Cause::Encoding, Position::START, message));
            self.raw.clear();
        } else if let Some((encoding, bom)) = encoding::from_signature(&self.raw) {
            self.raw.drain(..bom);
            self.encoding_info.bom = bom > 0;
            self.choose(encoding);
        } else if self.encoding_info.label.is_none() {
            self.encoding_info.label = declaration::sniff_label(&self.raw).map(str::to_owned);
        }
    }

    fn choose(&mut self, encoding: &'static Encoding) {
        self.encoding_info.actual = Some(encoding);
        self.decoder = Some(Decoder::new(encoding));
    }

    fn decode_raw(&mut self) {
        if self.decoder.is_none() {
            let ascii = Encoding::ascii_valid_up_to(&self.raw);
            // Near the end of a chunk there is too little to judge by, so the decision waits for the next one.
            if ascii == self.raw.len() || (ascii > CHUNK / 2 && !self.exhausted) {
                self.text.push_str(&String::from_utf8_lossy(&self.raw[..ascii]));
                self.raw.drain(..ascii);
                self.finished = self.exhausted;
                return;
            }
            self.choose(encoding::detect(&self.raw[ascii..], self.encoding_info.labelled()));
        }
        let Some(decoder) = &mut self.decoder else { return };
        if !decoder.decode(&self.raw, self.exhausted, &mut self.text) {
            let name = decoder.encoding().name();
            let message = text!(
                "Байты в этом месте не образуют символ {name}: документ повреждён или в нём смешаны кодировки.",
                "The bytes here are not a character in {name}: the document is damaged or mixes encodings."
            );
            self.error = Some(XmlError::new(Cause::Encoding, Position::START, message));
        }
        self.raw.clear();
        self.finished = self.exhausted;
    }

    /// XML 1.0, section 2.11.
    fn normalise_line_ends(&mut self) {
        if self.text.is_empty() {
            return;
        }
        let split_pair =
            std::mem::replace(&mut self.after_cr, self.text.ends_with('\r')) && self.text.starts_with('\n');
        let mut from = usize::from(split_pair);
        let mut returns = memchr::memchr_iter(b'\r', self.text.as_bytes()).peekable();
        if returns.peek().is_none() && !split_pair {
            return;
        }
        let normal = &mut self.spare;
        normal.clear();
        for at in returns {
            normal.push_str(&self.text[from..at]);
            from = at + 1;
            if !self.text[from..].starts_with('\n') {
                normal.push('\n');
            }
        }
        normal.push_str(&self.text[from..]);
        std::mem::swap(&mut self.text, normal);
    }

    fn cut_at_illegal_character(&mut self) {
        if let Some((offset, c)) = chars::find_illegal(&self.text) {
            let code = u32::from(c);
            let message = text!(
                "Символ U+{code:04X} запрещён в XML.",
                "The character U+{code:04X} is not allowed in XML."
            );
            self.text.truncate(offset);
            self.error = Some(XmlError::new(Cause::Syntax, Position::START, message));
        }
    }
}
