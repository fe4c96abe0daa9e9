//! A new goods receipt from a document, for the accounting system to take.

use rust_decimal::Decimal;

use crate::access::Caller;
use crate::exchange::Refusal;
use crate::intake::directories::{self, Organisation, Receipt, ReceiptRow};
use crate::intake::document::{CodeState, Header, Party, Row, Sums};
use crate::intake::ensure;
use crate::intake::org_tree::OrgTree;
use crate::intake::stored::StoredUpd;
use crate::intake::units::{self, PIECE};
use crate::store::intake::documents;
use crate::store::{Db, StoreResult};
use smev_formats::schema::simple::{parse_date, today_in_moscow};
use smev_formats::text::{clip, text};

/// The most decimals that the receipts' format takes.
const PRICE_DECIMALS: u32 = 11;

/// Stores a new draft. `confirmed` is the number of unscanned codes that the user has confirmed.
pub fn draft(
    db: &mut Db,
    org_tree: &OrgTree,
    caller: &Caller,
    upd: &StoredUpd,
    unit: Option<&str>,
    confirmed: Option<usize>,
) -> Result<Receipt, Refusal> {
    let mut receipt = contents(upd)?;
    receipt.unit = choose_unit(org_tree, caller, &upd.header, unit)?;
    let missing = upd.header.codes.missing;
    ensure(missing == 0 || confirmed == Some(missing), || {
        text!(
            "Не сканировано или не найдено кодов маркировки: {missing}. Черновик оприходует всё, что указано в документе. Чтобы всё же создать его, подтвердите это число: --missing {missing}, а в API \"missing\": {missing}.",
            "Marking codes that are unscanned or missing: {missing}. The draft would receive all that the document states. To make it all the same, confirm that number: --missing {missing}, or in the API \"missing\": {missing}."
        )
    })?;
    match withdrawn_draft(db, &receipt)? {
        Some(old) => receipt.stand_in_for(old),
        None => receipt.code = free_code(db, upd.header.id)?,
    }
    directories::save(db, std::slice::from_ref(&receipt))?;
    Ok(receipt)
}

/// Fills in an earlier draft from this document. Gives `None` if a person must decide.
pub fn redraft(old: &Receipt, upd: &StoredUpd) -> Option<Receipt> {
    let mut receipt = contents(upd).ok()?;
    if receipt.missing_codes > old.missing_codes {
        return None;
    }
    receipt.unit = old.unit.clone();
    receipt.stand_in_for(old.clone());
    Some(receipt)
}

/// All of a draft but its code and its unit.
pub fn contents(upd: &StoredUpd) -> Result<Receipt, Refusal> {
    let Header { seller, invoice, waybill, totals, currency, .. } = &upd.header;
    let partner = if seller.own { None } else { seller.code() };
    let partner = partner.ok_or_else(|| {
        Refusal::Conflict(text!(
            "Приход создаётся только от торгового партнёра, а продавец — своя организация.",
            "A receipt is made only from a partner, and the seller is an own organisation."
        ))
    })?;
    let day = |date: &Option<String>| date.as_deref().and_then(parse_date).map(|day| day.to_string());
    let missing = upd.codes.iter().filter(|code| code.state == CodeState::Missing).count();
    Ok(Receipt {
        date: day(&invoice.date).unwrap_or_else(|| today_in_moscow().to_string()),
        partner: partner.to_owned(),
        invoice_number: invoice.number.clone(),
        invoice_date: day(&invoice.date),
        waybill_number: waybill.number.clone(),
        waybill_date: day(&waybill.date),
        total_net: totals.net,
        total_tax: totals.tax,
        total_gross: totals.gross,
        currency: Some(units::currency(currency.as_deref()).to_owned()),
        missing_codes: (missing > 0).then(|| Decimal::from(missing)),
        draft: true,
        rows: upd.rows.iter().map(receipt_row).collect::<Result<_, _>>()?,
        ..Receipt::default()
    })
}

impl Receipt {
    /// The accounting system may have taken the old draft, and knows it by its code.
    fn stand_in_for(&mut self, old: Self) {
        self.code = old.code;
        self.updated = old.updated;
        self.update_reason = old.update_reason;
    }
}

/// A free draft of the same invoice that has been withdrawn.
fn withdrawn_draft(db: &mut Db, new: &Receipt) -> StoreResult<Option<Receipt>> {
    for old in directories::with_keys::<Receipt>(db, &[Receipt::key(&new.partner, &new.date)])? {
        if old.withdrawn
            && old.invoice_number == new.invoice_number
            && documents::linked_to(db, &[&old.code])?.is_empty()
        {
            return Ok(Some(old));
        }
    }
    Ok(None)
}

fn free_code(db: &mut Db, document_id: i64) -> StoreResult<String> {
    let mut code = format!("draft-{document_id}");
    let mut count = 1;
    while directories::one::<Receipt>(db, &code)?.is_some() {
        count += 1;
        code = format!("draft-{document_id}-{count}");
    }
    Ok(code)
}

/// Packs of a known size are received as pieces. Anything else keeps the document's unit.
fn receipt_row(row: &Row) -> Result<ReceiptRow, Refusal> {
    let number = row.number;
    let goods = row.goods.as_ref().ok_or_else(|| {
        Refusal::Conflict(text!(
            "В строке {number} не привязан товар, а приход создаётся, когда привязаны все.",
            "Row {number} has no goods matched, and a receipt is made once every row has."
        ))
    })?;
    let Sums { net, tax, gross } = row.sums;
    let stated = ReceiptRow {
        goods: goods.code.clone(),
        quantity: row.quantity.unwrap_or(Decimal::ZERO),
        unit_code: row.unit.code.clone(),
        unit_name: row.unit_name.clone(),
        price: row.price,
        net,
        tax,
        gross,
    };
    let Some((pieces, size)) = row.pieces_in_packs().zip(row.pack_size) else { return Ok(stated) };
    let price = row.price.and_then(|price| price.checked_div(size));
    Ok(ReceiptRow {
        quantity: pieces,
        unit_code: Some(PIECE.to_owned()),
        unit_name: Some("шт".to_owned()),
        price: price.map(|price| price.round_dp(PRICE_DECIMALS)),
        ..stated
    })
}

/// The named unit, or else the only internal unit of the consignee or the buyer, or that party itself if it has none.
fn choose_unit(
    org_tree: &OrgTree,
    caller: &Caller,
    header: &Header,
    named: Option<&str>,
) -> Result<String, Refusal> {
    let parties = header.consignee.iter().chain([&header.buyer]).filter_map(Party::code);
    let open: Vec<Vec<&Organisation>> =
        parties.map(|code| org_tree.open_units(code, caller).collect()).collect();
    let mut usual = open.iter().find(|units| !units.is_empty()).cloned().unwrap_or_default();
    if usual.len() > 1 {
        usual.retain(|unit| unit.inn.is_none());
    }
    let codes = std::collections::BTreeSet::from_iter(open.iter().flatten().map(|unit| unit.code.as_str()));
    let reason = match (named, &usual[..]) {
        (Some(named), _) if codes.contains(named) => return Ok(named.to_owned()),
        (None, [only]) => return Ok(only.code.clone()),
        (_, []) => text!(
            "У покупателя и грузополучателя нет открытого и доступного подразделения.",
            "Neither the buyer nor the consignee has a unit that is open and permitted."
        ),
        _ => {
            let list = clip(&Vec::from_iter(codes).join(", "), 500);
            text!(
                "Укажите подразделение прихода, одно из: {list}.",
                "Name the receipt's unit, one of: {list}."
            )
        }
    };
    Err(reason.into())
}
