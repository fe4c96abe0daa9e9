//! Bytes in any encoding as a stream of legal XML characters in UTF-8, with line ends normalised.

use std::io::Read;

use encoding_rs::Encoding;

use super::decoder::Decoder;
use super::encoding::{self, Provenance};
use super::{Cause, Position, XmlError, chars, declaration};
use crate::text::{Text, text};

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
    /// The other buffer, when `text` has to be rewritten.
    spare: String,
    after_cr: bool,
    /// What is wrong just past the end of `text`.
    fault: Option<Fault>,
    pub provenance: Provenance,
}

/// Why the text ends early. Only its reader knows where that is.
#[derive(Clone)]
pub(super) struct Fault(Cause, Text);

impl Fault {
    pub fn at(self, at: Position) -> XmlError {
        XmlError::new(self.0, at, self.1)
    }
}

impl<R: Read> Source<R> {
    pub fn new(input: R, charset: Option<&str>) -> Self {
        Self {
            input,
            raw: Vec::with_capacity(4096),
            started: false,
            exhausted: false,
            finished: false,
            decoder: None,
            text: String::new(),
            spare: String::new(),
            after_cr: false,
            fault: None,
            provenance: Provenance { label: charset.map(str::to_owned), ..Provenance::default() },
        }
    }

    /// The next stretch of text; empty at the end.
    pub fn next_chunk(&mut self) -> Result<&str, Fault> {
        self.text.clear();
        while self.text.is_empty() {
            self.fault.clone().map_or(Ok(()), Err)?;
            if self.finished {
                break;
            }
            let wanted = CHUNK - self.raw.len();
            if !self.exhausted {
                let read = (&mut self.input).take(wanted as u64).read_to_end(&mut self.raw);
                self.exhausted =
                    read.map_err(|error| Fault(Cause::Io, Text::verbatim(error.to_string())))? < wanted;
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

    /// Says whether more may follow.
    pub fn append_to(&mut self, text: &mut String) -> Result<bool, Fault> {
        self.next_chunk()?;
        if text.is_empty() {
            std::mem::swap(text, &mut self.text)
        } else {
            text.push_str(&self.text)
        }
        Ok(!self.finished || self.fault.is_some())
    }

    fn read_signature(&mut self) {
        if encoding::is_utf32(&self.raw) {
            let message = text!(
                "Кодировка UTF-32 не поддерживается: сохраните документ в UTF-8 или windows-1251.",
                "UTF-32 is not supported: save the document as UTF-8 or windows-1251."
            );
            self.fault = Some(Fault(Cause::Encoding, message));
            self.raw.clear();
        } else if let Some((encoding, bom)) = encoding::from_signature(&self.raw) {
            self.raw.drain(..bom);
            self.provenance.bom = bom > 0;
            self.choose(encoding);
        } else if self.provenance.label.is_none() {
            self.provenance.label = declaration::sniff_label(&self.raw).map(str::to_owned);
        }
    }

    fn choose(&mut self, encoding: &'static Encoding) {
        self.provenance.actual = Some(encoding);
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
            self.choose(encoding::detect(&self.raw[ascii..], self.provenance.labelled()));
        }
        let Some(decoder) = &mut self.decoder else { return };
        if !decoder.decode(&self.raw, self.exhausted, &mut self.text) {
            let name = decoder.encoding().name();
            let message = text!(
                "Байты в этом месте не образуют символ {name}: документ повреждён или в нём смешаны кодировки.",
                "The bytes here are not a character in {name}: the document is damaged or mixes encodings."
            );
            self.fault = Some(Fault(Cause::Encoding, message));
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
            self.fault = Some(Fault(Cause::Syntax, message));
        }
    }
}
