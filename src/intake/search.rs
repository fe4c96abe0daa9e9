//! Finding an entry of a directory by what a person knows of it.

use serde_json::Value;

use super::directories::{self, Directory, Goods};
use super::marking::{as_gtin, is_ean};
use super::{Intake, allow, allow_everywhere, damage};
use crate::access::{Caller, Right};
use crate::exchange::Refusal;
use crate::store::intake::{EntryRow, entries};
use crate::store::{Db, Page, StoreError, StoreResult, Window};
use smev_formats::text::{Text, clip, text};

/// How many goods a refusal suggests.
const MAX_SUGGESTED: usize = 5;

impl Intake {
    /// The entries that hold every word of a text, the last to come first.
    pub fn search(
        &self,
        caller: &Caller,
        directory: Directory,
        text: &str,
        window: Window,
    ) -> Result<Page<Value>, Refusal> {
        if directory == Directory::Receipts {
            allow_everywhere(caller, Right::Read)?;
        } else {
            allow(caller, Right::Read)?;
        }
        self.read(|db| {
            Ok(entries(db, directory, text, window)?.try_map(|row| Ok(serde_json::from_str(&row.data)?))?)
        })
    }
}

pub fn entries(db: &mut Db, directory: Directory, text: &str, window: Window) -> StoreResult<Page<EntryRow>> {
    let barcode = if directory == Directory::Goods { barcode_in(text) } else { None };
    let words = barcode.as_deref().map_or(text, |barcode| barcode.trim_start_matches('0'));
    entries::search(db, directory.name(), words, window)
}

/// Finds goods by their code, or else by a barcode that only they have. A refusal suggests what a search finds.
pub fn goods(db: &mut Db, named: &str) -> Result<Goods, Refusal> {
    let named = named.trim();
    if named.is_empty() {
        return Err(no_goods_named().into());
    }
    if let Some(goods) = directories::one(db, named)? {
        return Ok(goods);
    }
    let shown = clip(named, 100);
    let barcode = barcode_in(named).unwrap_or_else(|| as_gtin(&shown));
    if let Ok([goods]) = <[Goods; 1]>::try_from(directories::with_keys(db, &[barcode])?) {
        return Ok(goods);
    }
    let mut message = text!(
        "Товара с кодом или штрихкодом «{shown}» нет, или он не один.",
        "No goods have the code or the barcode \"{shown}\", or several have."
    );
    let mut alike = Vec::new();
    for row in entries(db, Directory::Goods, named, Window { before: None, limit: MAX_SUGGESTED })?.items {
        let goods: Goods = serde_json::from_str(&row.data).map_err(StoreError::from)?;
        alike.push(format!("{} ({})", clip(&goods.code, 100), clip(&goods.name, 100)));
    }
    if !alike.is_empty() {
        let list = alike.join(", ");
        message = message.then(text!("Поиск находит: {list}.", "A search finds: {list}."));
    }
    Err(message.into())
}

pub fn no_goods_named() -> Text {
    text!(
        "Укажите товар: его код, штрихкод или часть наименования. Привязка не изменилась.",
        "Name the goods: their code, a barcode or a part of their name. The match is as it was."
    )
}

/// The GTIN of a whole barcode, or of a scanned marking code.
fn barcode_in(text: &str) -> Option<String> {
    let text = text.trim();
    if is_ean(text) {
        return Some(as_gtin(text));
    }
    damage::read(text).0.gtin
}
