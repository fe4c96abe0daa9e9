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

/// A document or a receipt that states no currency is in roubles.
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

    /// The quantity in pieces, if the row is counted in packs of a known size.
    pub fn pieces_in_packs(&self) -> Option<Decimal> {
        Some(self.quantity?.checked_mul(self.pack_size?)?.normalize())
    }

    /// Whether the row's marking codes stand for its quantity, if that can be told.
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn codes_cover_a_quantity_only_if_they_stand_for_as_many_pieces() {
        let mut random = fastrand::Rng::with_seed(6);
        for _ in 0..1000 {
            let quantity = random.u32(1..5);
            let size = random.u32(2..5);
            let listed = random.u32(1..17);
            let mut row = Row {
                quantity: Some(quantity.into()),
                listed_quantity: Some(listed.into()),
                ..Row::default()
            };
            assert_eq!(row.codes_cover_quantity(), Some(listed == quantity));
            if random.bool() {
                row.unit.code = random.choice(PACK_CODES).map(String::from);
            } else {
                row.unit_name = random.choice(["Упак", "КОРОБКА", "пач."]).map(String::from);
            }
            assert_eq!(row.codes_cover_quantity(), (listed <= quantity).then_some(listed == quantity));
            row.pack_size = Some(size.into());
            assert_eq!(row.codes_cover_quantity(), Some(listed == quantity * size));
        }
    }

    #[test]
    fn the_rouble_has_three_spellings() {
        assert_eq!([None, Some("810"), Some("643"), Some("840")].map(currency), ["643", "643", "643", "840"]);
    }
}
