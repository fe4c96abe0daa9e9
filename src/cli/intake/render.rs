//! The intake's results, for a terminal.

use std::fmt::Display;

use crate::intake::directories::Directory;
use crate::intake::document::{CodeCounts, Header, Link, NumberAndDate, Party, Row, Sums, Warning};
use crate::intake::import::Counts;
use crate::intake::units::{self, ROUBLE};
use crate::intake::{Candidate, ScanSummary};
use crate::store::intake::UpdState;
use crate::store::roaming::DocumentState;
use smev_formats::text::{Text, clip, text};

pub fn imported(directory: Directory, Counts { added, changed, unchanged, removed }: Counts) -> Text {
    let name = directory.name();
    text!(
        "{name}: добавлено {added}, изменено {changed}, без изменений {unchanged}, удалено {removed}",
        "{name}: {added} added, {changed} changed, {unchanged} unchanged, {removed} removed"
    )
}

/// Where a document stands.
pub fn line(header: &Header) -> Text {
    let Header { id, rows, unmatched_rows, .. } = header;
    let seller = clip(&header.seller.name, 60);
    let gross = shown(header.totals.gross) + &foreign(header.currency.as_deref());
    let matched = rows - unmatched_rows;
    let parts = [
        Some(text!("{id}  {}  {seller}  {gross}", "{id}  {}  {seller}  {gross}", paper(&header.invoice))),
        state(header),
        header.supersedes.map(|old| text!("исправляет {old}", "corrects {old}")),
        Some(text!("строк с товаром: {matched} из {rows}", "rows matched: {matched} of {rows}")),
        tally(header.codes),
        header.receipt.as_ref().map(link),
        header.archived.then(|| text!("в архиве", "archived")),
        (!header.accepted).then(|| text!("не акцептован", "not accepted")),
    ];
    Text::join(parts.into_iter().flatten(), "; ", "; ")
}

pub fn document(header: &Header, rows: &[Row]) -> Text {
    let numbered = |each: &NumberAndDate| each.number.is_some().then(|| paper(each));
    let other_goods = header.receipt.as_ref().map(|link| &link.other_goods).filter(|goods| !goods.is_empty());
    let other_goods = other_goods.map(|goods| Text::verbatim(clip(&goods.join(", "), 500)));
    let facts = [
        (Text::verbatim("ИдФайл"), Some(Text::verbatim(shown(Some(&header.file_id))))),
        (text!("Исправление", "Correction"), numbered(&header.correction)),
        (text!("Накладная", "Waybill"), numbered(&header.waybill)),
        (text!("Продавец", "Seller"), Some(party(&header.seller))),
        (text!("Грузоотправитель", "Shipper"), header.shipper.as_ref().map(party)),
        (text!("Покупатель", "Buyer"), Some(party(&header.buyer))),
        (text!("Грузополучатель", "Consignee"), header.consignee.as_ref().map(party)),
        (text!("Всего", "Total"), Some(sums(header.totals))),
        (text!("Только в приходе", "Only in the receipt"), other_goods),
    ];
    let facts = facts.into_iter().filter_map(|(label, value)| Some(text!("{}: {}", "{}: {}", label, value?)));
    let changes = header.changes.iter().map(|change| Text::verbatim(format!("* {}", change.message)));
    let lines =
        [line(header)].into_iter().chain(facts).chain(changes).chain(header.warnings.iter().map(warning));
    Text::join(lines.chain(rows.iter().flat_map(row)), "\n", "\n")
}

pub fn candidates(all: &[Candidate]) -> Text {
    let line = |each: &Candidate| {
        let code = clip(&each.code, 100);
        let unit = clip(&each.unit, 100);
        let date = &each.date;
        let gross = shown(each.totals.gross) + &foreign(Some(&each.currency));
        let agrees = shown(Some(each.agrees.join(", ")).filter(|list| !list.is_empty()));
        let best = each.best.then(|| {
            if each.clear {
                text!("← подходит", "← fits")
            } else {
                text!("← лучший, проверьте", "← the best, check it")
            }
        });
        text!(
            "{code}  {date}  {unit}  {gross}  совпадает: {agrees}",
            "{code}  {date}  {unit}  {gross}  agrees in: {agrees}"
        )
        .then(best)
    };
    match all {
        [] => text!(
            "Свободных приходов от этого продавца за эти дни нет.",
            "There is no free receipt from this seller in these days."
        ),
        _ => Text::join(all.iter().map(line), "\n", "\n"),
    }
}

pub fn reconciled(ScanSummary { confirmed, repeated, extra, refused, remarks, codes }: &ScanSummary) -> Text {
    let remarks =
        remarks.iter().map(|each| Text::verbatim(format!("{}: {}  {}", each.line, each.scan, each.message)));
    let total = text!(
        "Сканы: подтверждено {confirmed}, повторных {repeated}, лишних {extra}, не принято {refused}.",
        "Scans: {confirmed} confirmed, {repeated} repeated, {extra} extra, {refused} refused."
    );
    let whole = tally(*codes).map(|tally| text!("В документе {}.", "In the document, {}.", tally));
    Text::join(remarks.chain([total.then(whole)]), "\n", "\n")
}

fn row(row: &Row) -> Vec<Text> {
    let number = row.number;
    let name = clip(&row.name, 100);
    let quantity = shown(row.quantity);
    let gross = shown(row.sums.gross);
    let unit = shown(row.unit_name.as_ref().or(row.unit.code.as_ref()));
    let listed = shown(row.listed_quantity);
    let goods = row.goods.as_ref().zip(row.matched_by).map(|(goods, way)| {
        let code = clip(&goods.code, 100);
        let name = clip(&goods.name, 100);
        text!("товар {code} {name}, {}", "goods {code} {name}, {}", way.text())
    });
    let count = (row.quantity_agrees == Some(false)).then(|| {
        text!("коды дают другое количество: {listed}", "the codes stand for another quantity: {listed}")
    });
    let receipt = row.receipt.as_ref().filter(|other| !other.agrees).map(|other| {
        let quantity = shown(other.quantity);
        let unit =
            other.unit_code.as_ref().map_or(String::new(), |code| format!(" (ОКЕИ {})", clip(code, 20)));
        let gross = shown(other.sums.gross);
        text!(
            "в приходе иначе: {quantity}{unit} на {gross}",
            "the receipt differs: {quantity}{unit} for {gross}"
        )
    });
    let pack = row.pack_size.map(|size| text!("в упаковке {size} шт.", "{size} pieces to a pack"));
    let customs = row.customs.iter().map(|each| {
        let number = shown(each.number.as_ref());
        let country = shown(each.country.matched.as_ref().or(each.country.code.as_ref()));
        text!("декларация {number}, страна {country}", "declaration {number}, country {country}")
    });
    let notes = [goods, pack, tally(row.codes), count, receipt].into_iter().flatten();
    let notes = notes.chain(customs).chain(row.warnings.iter().map(warning));
    let first = Text::verbatim(format!("{number:>4}  {name}  {quantity} {unit}  {gross}"));
    [first].into_iter().chain(notes.map(|note| text!("      {}", "      {}", note))).collect()
}

fn tally(CodeCounts { listed, confirmed, missing, extra }: CodeCounts) -> Option<Text> {
    (listed + extra > 0).then(|| {
        text!(
            "кодов подтверждено: {confirmed} из {listed}, нет {missing}, лишних {extra}",
            "codes confirmed: {confirmed} of {listed}, {missing} missing, {extra} extra"
        )
    })
}

/// `None` for a live document whose annulment nobody has proposed.
fn state(header: &Header) -> Option<Text> {
    let is_in_doubt = header.roaming.is_some_and(|carrier| carrier.state == DocumentState::AnnulmentProposed);
    match header.state {
        UpdState::Live => is_in_doubt.then(|| text!("предложено аннулировать", "annulment proposed")),
        UpdState::Superseded => {
            header.superseded_by.map(|new| text!("ЗАМЕНЁН документом {new}", "SUPERSEDED by {new}"))
        }
        UpdState::Unsigned => Some(text!("НЕ ПОДПИСАН", "UNSIGNED")),
        UpdState::Refused => Some(text!("ОТКЛОНЁН", "REFUSED")),
        UpdState::Annulled => Some(text!("АННУЛИРОВАН", "ANNULLED")),
    }
}

/// What follows a sum that is not in roubles.
fn foreign(currency: Option<&str>) -> String {
    match units::currency(currency) {
        ROUBLE => String::new(),
        code => format!(" (ОКВ {})", clip(code, 20)),
    }
}

fn link(link: &Link) -> Text {
    let code = clip(&link.code, 100);
    let verdict = match (link.totals_agree, link.rows_agree) {
        (Some(false), Some(false)) => text!("суммы и строки расходятся", "totals and rows differ"),
        (Some(false), _) => text!("суммы расходятся", "totals differ"),
        (_, Some(false)) => text!("строки расходятся", "rows differ"),
        _ if link.other_currency.is_some() => {
            text!("другая валюта, суммы не сравниваются", "another currency, so no sums are compared")
        }
        (None, None) => text!("сравнить нечего", "nothing to compare"),
        _ => text!("совпадает", "agrees"),
    };
    let updated =
        link.updated.then(|| text!("(отмечен для учётной системы)", "(marked for the accounting system)"));
    text!("приход {code}: {}", "receipt {code}: {}", verdict).then(updated)
}

fn party(party: &Party) -> Text {
    let parts = [Some(&party.name), party.inn.as_ref(), party.kpp.as_ref(), Some(&party.address)]
        .into_iter()
        .flatten();
    let parts: Vec<_> = parts.filter(|part| !part.is_empty()).map(|part| clip(part, 300)).collect();
    Text::verbatim(format!("{} [{}]", parts.join("; "), shown(party.code())))
}

fn paper(paper: &NumberAndDate) -> Text {
    let number = shown(paper.number.as_ref());
    let date = shown(paper.date.as_ref());
    text!("№ {number} от {date}", "No. {number} of {date}")
}

fn sums(sums: Sums) -> Text {
    let net = shown(sums.net);
    let tax = shown(sums.tax);
    let gross = shown(sums.gross);
    text!("{net} + НДС {tax} = {gross}", "{net} + VAT {tax} = {gross}")
}

fn warning(warning: &Warning) -> Text {
    Text::verbatim(format!("! {}", clip(&warning.message, usize::MAX)))
}

/// A stranger's text must not be able to drive the terminal.
fn shown(value: Option<impl Display>) -> String {
    value.map_or("—".to_owned(), |value| clip(&value.to_string(), 300))
}
