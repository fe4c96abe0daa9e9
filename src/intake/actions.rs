//! What an operator does with a loaded document.

use rust_decimal::Decimal;
use serde::Deserialize;
use utoipa::ToSchema;

use super::directories::{self, Barcode, Goods};
use super::document::{Header, MatchMethod, NumberAndDate, Row};
use super::marking::{CodeType, as_gtin};
use super::org_tree::OrgTree;
use super::receipts::draft::draft;
use super::receipts::{self, ReceiptFinder, updates};
use super::stored::{StoredUpd, find_visible};
use super::{Intake, Scans, allow, api_path, corrections, damage, ensure, goods, parties, reconcile, search};
use crate::access::{Caller, Right};
use crate::exchange::Refusal;
use crate::store::Db;
use crate::store::intake::documents;
use smev_formats::schema::simple::parse_date;
use smev_formats::text::{clip, text};

#[derive(Clone, Deserialize, ToSchema)]
#[serde(tag = "action", rename_all = "snake_case", deny_unknown_fields)]
#[schema(as = IntakeAction)]
pub enum Action {
    /// Match everything again, after the directories have changed. Manual matches stay.
    Rematch,
    /// Match a row by hand, to goods named by their code or a barcode. Without goods, the row is matched automatically again.
    Match {
        row: usize,
        goods: Option<String>,
    },
    /// Give goods the barcode of one of the document's marking codes, named by that code or its GTIN. By default they are its row's goods.
    Barcode {
        code: String,
        goods: Option<String>,
        pack_size: Option<Decimal>,
    },
    /// Take back the scan of one code, or of all.
    Unscan {
        code: Option<String>,
    },
    /// Without a receipt, the one that clearly fits.
    Link {
        receipt: Option<String>,
    },
    /// A draft is deleted.
    Unlink,
    /// Make an unaccepted receipt, and link to it. If marking codes have not been scanned, `missing` must be their number.
    Draft {
        unit: Option<String>,
        missing: Option<usize>,
    },
    /// Put a superseded document back in force, once its corrections are refused, annulled or deleted.
    Restore,
    Archive,
    Unarchive,
    /// Take the acceptance off, so that the document can be amended and nothing else can be done with it.
    Unaccept,
    /// Change the numbers and dates by which a receipt is found. The file stays as it came.
    Amend {
        invoice: Option<NumberAndDate>,
        waybill: Option<NumberAndDate>,
    },
    Accept,
}

impl Action {
    fn right(&self) -> Right {
        match self {
            Self::Barcode { .. } => Right::Catalogue,
            Self::Archive | Self::Unarchive => Right::Archive,
            Self::Unaccept | Self::Amend { .. } | Self::Accept => Right::Administer,
            _ => Right::Intake,
        }
    }

    fn name(&self) -> &'static str {
        match self {
            Self::Rematch | Self::Match { .. } => "match",
            Self::Barcode { .. } => "barcode",
            Self::Unscan { .. } => "unscan",
            Self::Link { .. } => "link",
            Self::Unlink => "unlink",
            Self::Draft { .. } => "draft",
            Self::Restore => "restore",
            Self::Archive => "archive",
            Self::Unarchive => "unarchive",
            Self::Unaccept => "unaccept",
            Self::Amend { .. } => "amend",
            Self::Accept => "accept",
        }
    }
}

impl Intake {
    pub fn act(&self, caller: &Caller, id: i64, action: Action) -> Result<Header, Refusal> {
        allow(caller, action.right())?;
        let (header, ()) =
            self.change_document(caller, id, action.name(), move |db, org_tree, caller, upd| {
                if action.right() != Right::Administer {
                    upd.ensure_accepted()?;
                }
                let drafted = updates::rows_for_draft(upd);
                ActionTx { db, org_tree, caller, upd }.apply(&action)?;
                let keeps_draft = drafted.is_some() && upd.header.receipt.is_some();
                if keeps_draft && updates::rows_for_draft(upd) != drafted {
                    updates::refill_draft(db, upd)?;
                }
                Ok(())
            })?;
        Ok(header)
    }

    /// Deletes a document, so that it can be loaded again. Its receipt stays, unless that is a draft.
    pub fn delete(&self, caller: &Caller, id: i64) -> Result<(), Refusal> {
        allow(caller, Right::Administer)?;
        self.change(caller, move |db, caller| {
            let org_tree = OrgTree::load(db)?;
            if let Some(code) = find_visible(db, &org_tree, caller, id)?.receipt {
                receipts::remove_if_draft(db, &code)?;
            }
            documents::remove(db, id)?;
            Ok(caller.record(db, "delete", api_path(id))?)
        })
    }
}

struct ActionTx<'a> {
    db: &'a mut Db,
    org_tree: &'a OrgTree,
    caller: &'a Caller,
    upd: &'a mut StoredUpd,
}

impl ActionTx<'_> {
    fn apply(mut self, action: &Action) -> Result<(), Refusal> {
        match action {
            Action::Rematch => {
                // A linked document keeps its parties, since its receipt was chosen by them.
                if self.upd.header.receipt.is_none() {
                    parties::match_all(self.db, self.org_tree, &mut self.upd.header)?;
                }
                goods::match_again(self.db, self.upd)?;
            }
            Action::Match { row, goods } => {
                let goods = goods.as_deref().map(|goods| search::goods(self.db, goods)).transpose()?;
                let row = self.row(*row)?;
                row.matched_by = goods.is_some().then_some(MatchMethod::Manual);
                row.goods = goods.map(|goods| goods.named());
                goods::match_again(self.db, self.upd)?;
            }
            Action::Barcode { code, goods, pack_size } => {
                self.add_barcode(code, goods.as_deref(), *pack_size)?
            }
            Action::Unscan { code } => {
                let only = code.as_deref().map(Scans::of_text).transpose()?;
                let found = reconcile::forget(&mut self.upd.codes, only.as_ref());
                ensure(found || only.is_none(), || {
                    text!("Этот код не сканировали.", "This code has not been scanned.")
                })?;
            }
            Action::Link { receipt } => self.link(receipt.as_deref())?,
            Action::Unlink => self.unlink()?,
            Action::Draft { unit, missing } => {
                self.ensure_linkable()?;
                let draft = draft(self.db, self.org_tree, self.caller, self.upd, unit.as_deref(), *missing)?;
                self.upd.set_receipt(Some(&draft));
            }
            Action::Restore => corrections::restore(self.db, self.upd)?,
            Action::Archive => {
                self.ensure_unlinked()?;
                self.upd.header.archived = true;
            }
            Action::Unarchive => self.upd.header.archived = false,
            Action::Unaccept | Action::Accept => self.upd.header.accepted = matches!(action, Action::Accept),
            Action::Amend { invoice, waybill } => {
                let header = &mut self.upd.header;
                ensure(!header.accepted, || {
                    text!(
                        "Документ акцептован: сначала снимите акцепт.",
                        "The document is accepted: take that off first."
                    )
                })?;
                amend(&mut header.invoice, invoice.as_ref())?;
                amend(&mut header.waybill, waybill.as_ref())?;
            }
        }
        Ok(())
    }

    fn add_barcode(
        &mut self,
        given: &str,
        goods: Option<&str>,
        pack_size: Option<Decimal>,
    ) -> Result<(), Refusal> {
        let gtin = damage::read(given).0.gtin.unwrap_or_else(|| as_gtin(given.trim()));
        let shown = clip(given, 60);
        let mut listed = self.upd.codes.iter().filter(|code| code.element.is_some());
        let code = listed.find(|code| code.marking.gtin.as_ref() == Some(&gtin));
        let code = code.ok_or_else(|| {
            text!(
                "В документе нет кода маркировки с GTIN «{shown}».",
                "The document has no marking code with the GTIN \"{shown}\"."
            )
        })?;
        ensure(code.marking.code_type != CodeType::OpeningStock, || {
            text!(
                "По коду маркировки начальных остатков штрихкод не создаётся.",
                "No barcode is made from a code of opening stock."
            )
        })?;
        if pack_size.is_some_and(|size| {
            size <= Decimal::ZERO || size.normalize().scale() > 11 || size > u32::MAX.into()
        }) {
            return Err(text!(
                "Вложимость — это число больше нуля.",
                "A pack's size is a number above zero."
            )
            .into());
        }
        let of_row = self.row(code.row.unwrap_or(0))?.goods.clone().map(|goods| goods.code);
        let goods = goods.or(of_row.as_deref()).ok_or_else(|| {
            text!("Укажите товар: к строке он не привязан.", "Name the goods: the row has none matched.")
        })?;
        let mut goods = search::goods(self.db, goods)?;
        if let Some(other) = directories::with_keys::<Goods>(self.db, std::slice::from_ref(&gtin))?.pop() {
            let other = clip(&other.code, 100);
            return Err(Refusal::Conflict(text!(
                "Штрихкод {gtin} уже есть у товара «{other}».",
                "The goods \"{other}\" already have the barcode {gtin}."
            )));
        }
        let barcode =
            gtin.strip_prefix("000000").or_else(|| gtin.strip_prefix('0')).unwrap_or(&gtin).to_owned();
        goods.barcodes.push(Barcode { barcode, pack_size, added: true });
        directories::save(self.db, &[goods])?;
        Ok(goods::match_again(self.db, self.upd)?)
    }

    fn link(&mut self, named: Option<&str>) -> Result<(), Refusal> {
        self.ensure_linkable()?;
        let finder = ReceiptFinder::new(self.org_tree, self.caller, &self.upd.header);
        let receipt = match named {
            Some(code) => finder.named(self.db, code)?,
            None => finder.clear(self.db)?.ok_or_else(|| {
                Refusal::Conflict(text!(
                    "Ни один приход не подходит однозначно: выберите его сами.",
                    "No receipt clearly fits: choose one yourself."
                ))
            })?,
        };
        self.upd.set_receipt(Some(&receipt));
        Ok(())
    }

    fn unlink(&mut self) -> Result<(), Refusal> {
        let Some(link) = &self.upd.header.receipt else { return Ok(()) };
        if !self.org_tree.permits(self.caller, &link.unit) {
            return Err(Refusal::Forbidden(text!(
                "Подразделение прихода вам недоступно.",
                "The receipt's unit is not permitted to you."
            )));
        }
        receipts::remove_if_draft(self.db, &link.code)?;
        self.upd.set_receipt(None);
        Ok(())
    }

    fn row(&mut self, number: usize) -> Result<&mut Row, Refusal> {
        let count = self.upd.rows.len();
        let row = number.checked_sub(1).and_then(|index| self.upd.rows.get_mut(index));
        row.ok_or_else(|| {
            text!(
                "Строки {number} нет: всего их {count}.",
                "There is no row {number}: the document has {count}."
            )
            .into()
        })
    }

    fn ensure_linkable(&self) -> Result<(), Refusal> {
        self.upd.ensure_live()?;
        ensure(!self.upd.header.archived, || {
            text!("Документ в архиве: сначала верните его.", "The document is archived: bring it back first.")
        })?;
        self.ensure_unlinked()
    }

    fn ensure_unlinked(&self) -> Result<(), Refusal> {
        ensure(self.upd.header.receipt.is_none(), || {
            text!(
                "Документ связан с приходом: сначала отвяжите его.",
                "The document is linked to a receipt: unlink it first."
            )
        })
    }
}

/// Changes the parts that are given, and keeps the rest.
fn amend(own: &mut NumberAndDate, given: Option<&NumberAndDate>) -> Result<(), Refusal> {
    let Some(NumberAndDate { number, date }) = given else { return Ok(()) };
    if let Some(date) = date {
        let shown = clip(date, 40);
        let day =
            parse_date(date).ok_or_else(|| text!("«{shown}» — не дата.", "\"{shown}\" is not a date."))?;
        own.date = Some(day.to_string());
    }
    own.number = number.as_deref().map(|number| clip(number.trim(), 999)).or(own.number.take());
    Ok(())
}
