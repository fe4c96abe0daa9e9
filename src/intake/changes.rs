//! How a correction differs from the document that it corrects.

use std::collections::VecDeque;
use std::fmt::Display;

use foldhash::{HashMap, HashSet};

use super::document::{Code, Header, Party, Row, Warning};
use super::stored::StoredUpd;
use smev_formats::text::{Text, clip, text};

/// Changes are stored in the header, which every list reads, so their number is limited.
const MAX_CHANGES: usize = 100;
const MAX_NAMED_CODES: usize = 5;

/// For each new row, the index of the old one that it stands for.
pub type Pairs = Vec<Option<usize>>;

/// Rows may be dropped, added and reordered, so they are paired by what names their goods, the surest first.
pub fn pair_rows(old: &[Row], new: &[Row]) -> Pairs {
    let keys: [fn(&Row) -> Option<String>; 5] = [
        |row| Some(format!("{} {:?}", row.name, identifiers(row))),
        |row| row.seller_code.clone(),
        |row| row.barcode.clone(),
        |row| row.article.clone(),
        |row| Some(row.name.clone()),
    ];
    let mut pairs = vec![None; new.len()];
    for key_of in keys {
        let taken: HashSet<usize> = pairs.iter().flatten().copied().collect();
        let mut free = HashMap::<String, VecDeque<usize>>::default();
        for (index, row) in old.iter().enumerate().filter(|(index, _)| !taken.contains(index)) {
            if let Some(key) = key_of(row) {
                free.entry(key).or_default().push_back(index);
            }
        }
        for (pair, row) in pairs.iter_mut().zip(new).filter(|(pair, _)| pair.is_none()) {
            *pair = key_of(row).and_then(|key| free.get_mut(&key)?.pop_front());
        }
    }
    pairs
}

/// Whether no code that both rows give their goods differs.
pub fn have_same_goods(one: &Row, other: &Row) -> bool {
    let mut both = identifiers(one).into_iter().zip(identifiers(other));
    both.all(|(one, other)| one.is_none() || other.is_none() || one == other)
}

pub fn between(old: &StoredUpd, new: &StoredUpd, pairs: &Pairs) -> Vec<Warning> {
    let mut all = Vec::new();
    for change in in_header(&old.header, &new.header) {
        all.push(Warning::new("header", change));
    }
    all.extend(only_in(&old.codes, &new.codes).map(|codes| {
        Warning::new("codes_removed", text!("Убраны коды маркировки: {}", "Marking codes removed: {}", codes))
    }));
    all.extend(only_in(&new.codes, &old.codes).map(|codes| {
        Warning::new("codes_added", text!("Добавлены коды маркировки: {}", "Marking codes added: {}", codes))
    }));
    let kept: HashSet<usize> = pairs.iter().flatten().copied().collect();
    for (_, row) in old.rows.iter().enumerate().filter(|(index, _)| !kept.contains(index)) {
        all.push(Warning::new("row_removed", about(row, text!("убрана", "removed"))));
    }
    for (row, former) in new.rows.iter().zip(pairs) {
        match former.and_then(|index| old.rows.get(index)).map(|former| in_row(former, row)) {
            None => all.push(Warning::new("row_added", about(row, text!("добавлена", "added")))),
            Some(changes) if changes.is_empty() => {}
            Some(changes) => {
                all.push(Warning::new("row_changed", about(row, Text::join(changes, "; ", "; "))))
            }
        }
    }
    if all.len() > MAX_CHANGES {
        let more = all.len() - MAX_CHANGES;
        all.truncate(MAX_CHANGES);
        all.push(Warning::new("more", text!("Других изменений: {more}", "Other changes: {more}")));
    }
    all
}

fn identifiers(row: &Row) -> [&Option<String>; 4] {
    [&row.seller_code, &row.barcode, &row.article, &row.material_code]
}

fn in_header(old: &Header, new: &Header) -> Vec<Text> {
    let party = |label: Text, old: Option<&Party>, new: Option<&Party>| {
        change(label, &old.map(in_full), &new.map(in_full))
    };
    let changes = [
        party(text!("Продавец", "Seller"), Some(&old.seller), Some(&new.seller)),
        party(text!("Покупатель", "Buyer"), Some(&old.buyer), Some(&new.buyer)),
        party(text!("Грузоотправитель", "Shipper"), old.shipper.as_ref(), new.shipper.as_ref()),
        party(text!("Грузополучатель", "Consignee"), old.consignee.as_ref(), new.consignee.as_ref()),
        change(text!("Функция", "Function"), &old.function, &new.function),
        change(text!("Валюта", "Currency"), &old.currency, &new.currency),
        change(text!("Номер накладной", "Waybill number"), &old.waybill.number, &new.waybill.number),
        change(text!("Дата накладной", "Waybill date"), &old.waybill.date, &new.waybill.date),
        change(text!("Всего без НДС", "Total net"), &old.totals.net, &new.totals.net),
        change(text!("Всего НДС", "Total tax"), &old.totals.tax, &new.totals.tax),
        change(text!("Всего с НДС", "Total gross"), &old.totals.gross, &new.totals.gross),
    ];
    changes.into_iter().flatten().collect()
}

fn in_row(old: &Row, new: &Row) -> Vec<Text> {
    let changes = [
        change(text!("наименование", "name"), &Some(&old.name), &Some(&new.name)),
        change(text!("код товара", "seller's code"), &old.seller_code, &new.seller_code),
        change(text!("штрихкод", "barcode"), &old.barcode, &new.barcode),
        change(text!("артикул", "article"), &old.article, &new.article),
        change(text!("количество", "quantity"), &old.quantity, &new.quantity),
        change(text!("единица", "unit"), &old.unit.code, &new.unit.code),
        change(text!("цена", "price"), &old.price, &new.price),
        change(text!("ставка НДС", "VAT rate"), &old.vat.code, &new.vat.code),
        change(text!("сумма", "sum"), &old.sums.gross, &new.sums.gross),
        change(text!("декларации", "declarations"), &declarations(old), &declarations(new)),
    ];
    changes.into_iter().flatten().collect()
}

/// Describes a changed value, such as `quantity 3 → 2`.
fn change<T: PartialEq + Display>(label: Text, old: &Option<T>, new: &Option<T>) -> Option<Text> {
    if old == new {
        return None;
    }
    let shown =
        |value: &Option<T>| value.as_ref().map_or("—".to_owned(), |value| clip(&value.to_string(), 300));
    let old = shown(old);
    let new = shown(new);
    Some(text!("{} {old} → {new}", "{} {old} → {new}", label))
}

fn about(row: &Row, what: Text) -> Text {
    let number = row.number;
    let name = clip(&row.name, 100);
    text!("Строка {number}, {name}: {}", "Row {number}, {name}: {}", what)
}

/// How many of the listed codes the other document lacks, and the first of them.
fn only_in(codes: &[Code], others: &[Code]) -> Option<Text> {
    let others: HashSet<&str> = listed(others).collect();
    let own: Vec<&str> = listed(codes).filter(|code| !others.contains(code)).collect();
    let count = own.len();
    let named: Vec<String> = own.iter().take(MAX_NAMED_CODES).map(|code| clip(code, 60)).collect();
    let more = if count > MAX_NAMED_CODES { " …" } else { "" };
    (count > 0).then(|| Text::verbatim(format!("{count} ({}{more})", named.join(" "))))
}

fn listed(codes: &[Code]) -> impl Iterator<Item = &str> {
    codes.iter().filter(|code| code.state.is_listed()).map(|code| code.marking.code.as_str())
}

fn in_full(party: &Party) -> String {
    let parts = [Some(&party.name), party.kpp.as_ref(), Some(&party.address)];
    parts.into_iter().flatten().map(String::as_str).collect::<Vec<_>>().join(", ")
}

fn declarations(row: &Row) -> Option<String> {
    let numbers: Vec<&str> = row.customs.iter().filter_map(|each| each.number.as_deref()).collect();
    (!numbers.is_empty()).then(|| numbers.join(", "))
}
