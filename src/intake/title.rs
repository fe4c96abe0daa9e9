//! The buyer's title of a document. The user states its outcome, and the scans give its differences.

use std::collections::BTreeMap;

use rust_decimal::Decimal;

use super::document::{Code, CodeState, Row};
use super::stored::{StoredUpd, header};
use super::{Intake, allow};
use crate::access::{Caller, Right};
use crate::exchange::{Refusal, Responder};
use crate::store::intake::{DocumentRow, arrivals, documents};
use crate::store::{Db, StoreResult};
use smev_formats::documents::{Acceptance, FormatSource, MakeOutput, ReplyOptions, with_differences};
use smev_formats::text::{Lang, clip};

const FORMAT: &str = "ON_NSCHFDOPPOK";
const MAX_LINE_BYTES: usize = 2000;

pub struct Title {
    pub outcome: Option<Acceptance>,
    pub text: Option<String>,
    /// The seller's signature, which the title quotes.
    pub signature: Option<Vec<u8>>,
}

impl Intake {
    /// The lines about the rows that differ, in Russian, as a title has them.
    pub fn differences(&self, caller: &Caller, id: i64) -> Result<Vec<String>, Refusal> {
        self.read_document(caller, id, |db, _, stored| differences(db, stored))
    }

    /// As [`Self::differences`], for the УПД that came as this roaming document. Roaming decides whether the caller may see that.
    pub fn differences_in_roaming(&self, roaming_id: i64) -> Result<Vec<String>, Refusal> {
        self.read(|db| {
            let name = arrivals::find(db, roaming_id)?.and_then(|arrival| arrival.name);
            let Some(name) = name else { return Ok(Vec::new()) };
            let Some(stored) = documents::find_by_name(db, &name)? else { return Ok(Vec::new()) };
            Ok(differences(db, stored)?)
        })
    }

    /// Makes an unsigned title, for the user to send through their own operator.
    pub fn title(&self, caller: &Caller, id: i64, title: &Title, lang: Lang) -> Result<MakeOutput, Refusal> {
        allow(caller, Right::Intake)?;
        let (header, differences) =
            self.read_document(caller, id, |db, _, stored| Ok((header(&stored)?, differences(db, stored)?)))?;
        let file = self.file(caller, id)?.body;
        if title.outcome != Some(Acceptance::Refused)
            && let Some(reason) = header.why_not_live()
        {
            return Err(Refusal::Conflict(reason));
        }
        let text = with_differences(title.outcome, title.text.as_deref(), &differences)
            .map_err(|error| Refusal::Conflict(error.into()))?;
        let reply_options = ReplyOptions {
            format: Some(FORMAT),
            outcome: title.outcome,
            text: text.as_deref(),
            signature: title.signature.as_deref(),
            ..ReplyOptions::default()
        };
        let catalogue = &self.service.catalogue;
        let responder =
            Responder { config: &self.service.config, catalogue, reply_options, check_name: false, lang };
        Ok(responder.respond(FormatSource::Catalogue(catalogue), file, None).map_err(|error| error.text())?)
    }
}

/// There are no differences until something has been scanned, since nothing is known till then.
fn differences(db: &mut Db, stored: DocumentRow) -> StoreResult<Vec<String>> {
    let counts = header(&stored)?.codes;
    if counts.confirmed + counts.extra == 0 {
        return Ok(Vec::new());
    }
    let upd = StoredUpd::open(db, stored)?;
    let mut by_row = BTreeMap::<Option<usize>, Vec<&Code>>::new();
    for code in upd.codes.iter().filter(|code| matches!(code.state, CodeState::Missing | CodeState::Extra)) {
        by_row.entry(code.row).or_default().push(code);
    }
    let mut lines = Vec::new();
    for row in &upd.rows {
        if let Some(codes) = by_row.get(&Some(row.number)) {
            lines.extend(findings(&heading(row), codes));
        }
    }
    if let Some(codes) = by_row.get(&None) {
        lines.extend(findings("Товары, которых нет в документе", codes));
    }
    Ok(lines)
}

fn heading(row: &Row) -> String {
    let mut heading = format!("Строка {}, {}", row.number, clip(&row.name, 300));
    if let Some(quantity) = row.quantity {
        let unit = clip(row.unit_name.as_deref().unwrap_or(""), 255);
        heading += format!(", по документу {} {unit}", quantity.normalize()).trim_end();
    }
    heading
}

/// A line for the shortage and one for the surplus, each continued if its codes do not fit one field of a title.
fn findings(heading: &str, codes: &[&Code]) -> Vec<String> {
    let mut lines = Vec::new();
    for (state, word) in [(CodeState::Missing, "недостача"), (CodeState::Extra, "излишек")] {
        let own: Vec<&Code> = codes.iter().copied().filter(|code| code.state == state).collect();
        if own.is_empty() {
            continue;
        }
        let pieces = own.iter().try_fold(Decimal::ZERO, |sum, code| sum.checked_add(code.quantity?));
        let pieces = pieces.map_or(String::new(), |pieces| format!(" {} шт", pieces.normalize()));
        let mut line = format!("{heading}: {word}{pieces}. Коды маркировки ({}):", own.len());
        for code in own {
            let code = clip(&code.marking.code, 255);
            if line.len() + code.len() >= MAX_LINE_BYTES {
                lines.push(line);
                line = format!("{heading}: {word}, продолжение:");
            }
            line = line + " " + &code;
        }
        lines.push(line);
    }
    lines
}
