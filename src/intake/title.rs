//! The buyer's title of a document. The user states its outcome, and the scans give its differences.

use std::collections::BTreeMap;

use rust_decimal::Decimal;

use super::document::{Code, CodeState, Row};
use super::dossier::Dossier;
use super::{Intake, allow};
use crate::access::{Caller, Right};
use crate::documents::{Acceptance, Against, Made, Wishes};
use crate::exchange::{Refusal, Responder};
use crate::text::{Lang, clip, text};

const FORMAT: &str = "ON_NSCHFDOPPOK";

pub struct Title {
    pub outcome: Option<Acceptance>,
    pub text: Option<String>,
    /// The seller's, which the title quotes.
    pub signature: Option<Vec<u8>>,
}

impl Intake {
    /// A line for each row that differs, in Russian, as a title has them.
    pub fn differences(&self, caller: &Caller, id: i64) -> Result<Vec<String>, Refusal> {
        self.look_at(caller, id, |db, _, stored| Ok(Dossier::open(db, stored)?.differences()))
    }

    /// Unsigned, for the user to send through their own operator.
    pub fn title(&self, caller: &Caller, id: i64, title: &Title, lang: Lang) -> Result<Made, Refusal> {
        allow(caller, Right::Intake)?;
        let (dossier, file) =
            self.look_at(caller, id, |db, _, stored| Ok((Dossier::open(db, stored)?, db.upd_file(id)?)))?;
        if title.outcome != Some(Acceptance::Refused) {
            dossier.must_be_live()?;
        }
        let text = with_differences(title.outcome, title.text.as_deref(), &dossier.differences())?;
        let wishes = Wishes {
            format: Some(FORMAT),
            outcome: title.outcome,
            text: text.as_deref(),
            signature: title.signature.as_deref(),
            ..Wishes::default()
        };
        let catalogue = &self.exchange.catalogue;
        let responder =
            Responder { config: &self.exchange.config, catalogue, wishes, check_name: false, lang };
        Ok(responder.respond(Against::Catalogue(catalogue), &file[..], None).map_err(|error| error.text())?)
    }
}

/// A title's whole text. With differences in the scans, it is never taken for granted that the goods are accepted.
fn with_differences(
    outcome: Option<Acceptance>,
    own: Option<&str>,
    differences: &[String],
) -> Result<Option<String>, Refusal> {
    let Some(first) = differences.first() else { return Ok(own.map(str::to_owned)) };
    match (outcome, own) {
        (None, _) => {
            let first = clip(first, 300);
            Err(Refusal::Conflict(text!(
                "Сканы расходятся с документом, поэтому укажите итог приёмки (outcome): accepted_with_differences, accepted или refused. {first}",
                "The scans differ from the document, so state the outcome: accepted_with_differences, accepted or refused. {first}"
            )))
        }
        (Some(Acceptance::AcceptedWithDifferences), Some(own)) => {
            Ok(Some(format!("{own}\n{}", differences.join("\n"))))
        }
        (Some(Acceptance::AcceptedWithDifferences | Acceptance::Refused), None) => {
            Ok(Some(differences.join("\n")))
        }
        _ => Ok(own.map(str::to_owned)),
    }
}

impl Dossier {
    /// There are none until something has been scanned, since nothing is known till then.
    fn differences(&self) -> Vec<String> {
        if self.header.codes.confirmed + self.header.codes.extra == 0 {
            return Vec::new();
        }
        let mut by_row = BTreeMap::<Option<usize>, Vec<&Code>>::new();
        for code in
            self.codes.iter().filter(|code| matches!(code.state, CodeState::Missing | CodeState::Extra))
        {
            by_row.entry(code.row).or_default().push(code);
        }
        let mut lines = Vec::new();
        for row in &self.rows {
            if let Some(codes) = by_row.get(&Some(row.number)) {
                lines.push(format!("{}. {}", heading(row), findings(codes)));
            }
        }
        if let Some(codes) = by_row.get(&None) {
            lines.push(format!("Товары, которых нет в документе. {}", findings(codes)));
        }
        lines
    }
}

fn heading(row: &Row) -> String {
    let mut heading = format!("Строка {}, {}", row.number, clip(&row.name, 1000));
    if let Some(quantity) = row.quantity {
        let unit = clip(row.unit_name.as_deref().unwrap_or(""), 255);
        heading += format!(", по документу {} {unit}", quantity.normalize()).trim_end();
    }
    heading
}

fn findings(codes: &[&Code]) -> String {
    let mut sentences = Vec::new();
    for (state, word) in [(CodeState::Missing, "Недостача"), (CodeState::Extra, "Излишек")] {
        let own: Vec<&Code> = codes.iter().copied().filter(|code| code.state == state).collect();
        if own.is_empty() {
            continue;
        }
        let pieces = own.iter().try_fold(Decimal::ZERO, |sum, code| sum.checked_add(code.quantity?));
        let pieces = pieces.map_or(String::new(), |pieces| format!(" {} шт", pieces.normalize()));
        let list: Vec<String> = own.iter().map(|code| clip(&code.marking.code, 255)).collect();
        sentences.push(format!("{word}{pieces}, кодов маркировки — {}: {}", own.len(), list.join(" ")));
    }
    sentences.join(" ")
}
