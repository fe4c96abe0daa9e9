//! Units of measure and currencies, without which no quantity or sum can be compared.

use rust_decimal::Decimal;

use super::document::Row;

/// By ОКЕИ.
pub const PIECE: &str = "796";
/// By ОКВ.
pub const ROUBLE: &str = "643";
/// The rouble's code until 1998, which some programs still write.
const OLD_ROUBLE: &str = "810";
/// A packet, a pack and a crate by ОКЕИ, and the code that accounting programs use for a box.
const PACK_CODES: [&str; 4] = ["728", "778", "812", "8751"];
/// How the names of such units start.
const PACK_NAMES: [&str; 5] = ["уп", "пач", "ящ", "кор", "блок"];

/// A document or a receipt that states none is in roubles.
pub fn currency(stated: Option<&str>) -> &str {
    match stated {
        None | Some(OLD_ROUBLE) => ROUBLE,
        Some(code) => code,
    }
}

impl Row {
    pub fn is_in_packs(&self) -> bool {
        let name = self.unit_name.as_deref().unwrap_or("").to_lowercase();
        let code = self.unit.code.as_deref().unwrap_or("");
        PACK_CODES.contains(&code) || PACK_NAMES.iter().any(|start| name.starts_with(start))
    }

    /// `None` unless the row is counted in packs of a known size.
    pub fn pieces_in_packs(&self) -> Option<Decimal> {
        Some(self.quantity?.checked_mul(self.pack_size?)?.normalize())
    }

    /// Whether its marking codes stand for its quantity, if that can be told.
    pub fn codes_cover_quantity(&self) -> Option<bool> {
        let listed = self.listed_quantity?;
        if let Some(pieces) = self.pieces_in_packs() {
            return Some(listed == pieces);
        }
        let quantity = self.quantity?;
        // Packs of an unknown size may hold any greater number of pieces.
        if self.is_in_packs() && listed > quantity {
            return None;
        }
        Some(listed == quantity)
    }
}
