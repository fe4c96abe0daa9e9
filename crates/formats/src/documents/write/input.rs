//! A file that a document is to be made from. Its content tells JSON from a table, whatever its name says.

use std::fs::File;
use std::io::{self, Read, Seek};
use std::sync::Arc;

use crate::documents::json::JsonInput;
use crate::documents::table::wrong_encoding;
use crate::documents::{Catalogue, CatalogueError, Format, Table};
use crate::memory;
use crate::schema::Finding;
use crate::text::text;
use crate::xml::{Position, decode_plain, plain_encoding};

/// JSON is held in memory whole, unlike a table.
const MAX_JSON_BYTES: u64 = 1 << 30;
/// The parser keeps the place of each value of an array or an object, in lists that have spare room.
const VALUE_BYTES: usize = 48;
/// How much of a file tells what it is.
const START_BYTES: u64 = 4096;

pub enum Input {
    Json(String),
    Table(Table),
}

impl Input {
    pub fn of(mut file: File, sheet: Option<&str>) -> io::Result<Result<Self, Box<Finding>>> {
        if Self::is_table(&mut file)? {
            return Ok(Ok(Self::Table(Table::new(file, sheet))));
        }
        let text = Self::json(file)?;
        if text.as_ref().is_ok_and(|text| text.trim().is_empty()) {
            return Ok(Err(
                Finding::of_input(Position::START, text!("Файл пуст.", "The file is empty.")).into()
            ));
        }
        Ok(text.map(Self::Json))
    }

    /// Anything that does not start as JSON or XML does is taken for a table.
    pub fn is_table(file: &mut File) -> io::Result<bool> {
        let mut start = Vec::new();
        file.rewind()?;
        file.take(START_BYTES).read_to_end(&mut start)?;
        Ok(!matches!(decode_plain(&start).trim_start().chars().next(), None | Some('{' | '[' | '<' | '/')))
    }

    /// Reads JSON text, in whichever encoding it was saved.
    pub fn json(mut file: File) -> io::Result<Result<String, Box<Finding>>> {
        let size = file.metadata()?.len();
        if size > MAX_JSON_BYTES {
            let message = text!(
                "Превышен предел: JSON — не более {MAX_JSON_BYTES} байт. Дайте записи таблицей: её размер не ограничен.",
                "Limit exceeded: JSON may be at most {MAX_JSON_BYTES} bytes. Give the records as a table, which may be of any size."
            );
            return Ok(Err(Finding::of_input(Position::START, message).into()));
        }
        memory::hold((size as usize).saturating_mul(memory::TEXT_COPIES))?;
        let mut bytes = Vec::new();
        file.rewind()?;
        file.read_to_end(&mut bytes)?;
        memory::hold(bytecount::count(&bytes, b',').saturating_mul(VALUE_BYTES))?;
        Ok(Self::decode(&bytes))
    }

    pub fn decode(bytes: &[u8]) -> Result<String, Box<Finding>> {
        let encoding = plain_encoding(bytes);
        let (text, is_damaged) = encoding.decode_with_bom_removal(bytes);
        if is_damaged && let Some(index) = text.find(char::REPLACEMENT_CHARACTER) {
            let at = Position::START.after(text[..index].as_bytes());
            return Err(Finding::of_input(at, wrong_encoding(encoding)).into());
        }
        Ok(text.into_owned())
    }
}

impl Catalogue {
    /// As [`Catalogue::find`], except that the version defaults to the one that the JSON states.
    pub fn find_for(&self, wanted: &str, data: Option<&str>) -> Result<Arc<Format>, CatalogueError> {
        if !wanted.contains('@')
            && let Some(version) = data.and_then(|text| JsonInput::parse(text).ok()?.version())
            && let Ok(format) = self.find(&format!("{wanted}@{version}"))
        {
            return Ok(format);
        }
        self.find(wanted)
    }
}
