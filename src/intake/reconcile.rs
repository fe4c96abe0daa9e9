//! Scans against a document's marking codes.

use std::cell::OnceCell;
use std::sync::Arc;

use foldhash::{HashMap, HashSet};
use serde::Serialize;
use utoipa::ToSchema;

use super::document::{Code, CodeState, Tally};
use super::dossier::Dossier;
use super::goods::Shelf;
use super::marking::{Marking, is_ean};
use super::scans::{Scan, Scans};
use super::{Intake, allow};
use crate::access::{Caller, Right};
use crate::exchange::Refusal;
use crate::store::intake::UpdState;
use crate::store::{Db, StoreError};
use smev_formats::text::{Lang, Text, clip, text};

const MAX_REMARKS: usize = 1000;

/// What came of one lot of scans.
#[derive(Default, Serialize, ToSchema)]
#[schema(as = IntakeScans)]
pub struct Reconciled {
    pub confirmed: usize,
    /// Confirmed before.
    pub repeated: usize,
    pub extra: usize,
    /// Not counted, and not kept.
    pub refused: usize,
    /// On the extra and the refused ones, at most 1,000.
    pub remarks: Vec<Remark>,
    /// Where the whole document now stands.
    pub codes: Tally,
}

#[derive(Serialize, ToSchema)]
#[schema(as = IntakeRemark)]
pub struct Remark {
    pub line: u64,
    pub scan: String,
    pub message: String,
}

struct Reconciler<'d> {
    codes: &'d mut Vec<Code>,
    /// Where each code stands among them.
    places: HashMap<String, Vec<usize>>,
    /// The listed codes in lower case, once a scan has needed them.
    folded: OnceCell<HashSet<String>>,
    result: Reconciled,
}

impl Intake {
    /// A scan that is given again changes nothing.
    pub fn scan(&self, caller: &Caller, id: i64, scans: Scans, lang: Lang) -> Result<Reconciled, Refusal> {
        allow(caller, Right::Intake)?;
        let scans = Arc::new(scans);
        let (header, result) = self.work_on(caller, id, "scan", move |db, _, dossier| {
            dossier.must_be_accepted()?;
            if dossier.header.state != UpdState::Unsigned {
                dossier.must_be_live()?;
            }
            Ok(reconcile(db, dossier, &scans, lang)?)
        })?;
        Ok(Reconciled { codes: header.codes, ..result })
    }
}

/// Every code that has been scanned, whether or not the document has it.
pub fn scanned(codes: &[Code]) -> Scans {
    let scanned = codes.iter().filter(|code| matches!(code.state, CodeState::Confirmed | CodeState::Extra));
    Scans::of_markings(scanned.map(|code| code.marking.clone()))
}

/// Checks scans that were made for another revision of the document.
pub fn scan_again(db: &mut Db, dossier: &mut Dossier, scans: &Scans) -> Result<(), StoreError> {
    reconcile(db, dossier, scans, Lang::Ru).map(drop)
}

/// Takes back the scan of one code, or of all. Says whether there was any.
pub fn forget(codes: &mut Vec<Code>, only: Option<&Scans>) -> bool {
    let is_given = |code: &Code, scan: &Scan| scan.spellings().any(|each| each == code.marking.code);
    let is_meant = |code: &Code| {
        only.is_none_or(|scans| scans.0.iter().take(MAX_REMARKS).any(|scan| is_given(code, scan)))
    };
    let mut found = false;
    codes.retain_mut(|code| {
        let state = code.state;
        let is_undone = matches!(state, CodeState::Confirmed | CodeState::Extra) && is_meant(code);
        if is_undone {
            (code.state, found) = (CodeState::Missing, true);
        }
        !is_undone || state == CodeState::Confirmed
    });
    found
}

/// An extra code belongs to the first row that has its GTIN, or else its goods.
pub fn place_extras(dossier: &mut Dossier) {
    let listed = dossier.codes.iter().rev().filter(|code| code.state.is_listed());
    let by_gtin: HashMap<String, Option<usize>> =
        listed.filter_map(|code| Some((code.marking.gtin.clone()?, code.row))).collect();
    let by_goods: HashMap<&str, usize> = dossier
        .rows
        .iter()
        .rev()
        .filter_map(|row| Some((row.goods.as_ref()?.code.as_str(), row.number)))
        .collect();
    for code in dossier.codes.iter_mut().filter(|code| code.state == CodeState::Extra) {
        let alike = code.marking.gtin.as_ref().and_then(|gtin| *by_gtin.get(gtin)?);
        code.row = alike.or_else(|| by_goods.get(code.goods.as_deref()?).copied());
    }
}

fn reconcile(
    db: &mut Db,
    dossier: &mut Dossier,
    scans: &Scans,
    lang: Lang,
) -> Result<Reconciled, StoreError> {
    let known = dossier.codes.len();
    let mut places = HashMap::<String, Vec<usize>>::default();
    for (index, code) in dossier.codes.iter().enumerate() {
        places.entry(code.marking.code.clone()).or_default().push(index);
    }
    let mut reconciler = Reconciler {
        codes: &mut dossier.codes,
        places,
        folded: OnceCell::new(),
        result: Reconciled::default(),
    };
    for scan in &scans.0 {
        if let Some(message) = reconciler.take(scan).filter(|_| reconciler.result.remarks.len() < MAX_REMARKS)
        {
            let line = scan.line;
            let scan = clip(&scan.text, 160);
            let message = message.get(lang).to_owned();
            reconciler.result.remarks.push(Remark { line, scan, message });
        }
    }
    let result = reconciler.result;
    let extras = &mut dossier.codes[known..];
    let shelf = Shelf::load(db, &[], extras)?;
    extras.iter_mut().for_each(|code| shelf.identify(code));
    place_extras(dossier);
    Ok(result)
}

impl Reconciler<'_> {
    /// Gives a remark on a scan that confirms nothing.
    fn take(&mut self, scan: &Scan) -> Option<Text> {
        let extra = || text!("Этого кода нет в документе.", "The document does not have this code.");
        let known = scan.spellings().filter_map(|code| self.places.get(&*code));
        let Some(places) = known.min_by_key(|places| self.codes[places[0]].state == CodeState::Extra) else {
            let new = self.new_code(scan).map(|marking| {
                self.places.insert(marking.code.clone(), vec![self.codes.len()]);
                self.codes.push(Code { marking, state: CodeState::Extra, ..Code::default() });
            });
            *(if new.is_ok() { &mut self.result.extra } else { &mut self.result.refused }) += 1;
            return Some(new.err().unwrap_or_else(|| extra().then(self.near_miss(scan))));
        };
        let has = |state: CodeState| places.iter().any(|&index| self.codes[index].state == state);
        if has(CodeState::Missing) {
            for &index in places {
                let state = &mut self.codes[index].state;
                *state = if state.is_listed() { CodeState::Confirmed } else { *state };
            }
            self.result.confirmed += 1;
        } else if has(CodeState::Confirmed) {
            self.result.repeated += 1;
        } else if has(CodeState::Extra) {
            self.result.extra += 1;
            return Some(extra());
        } else {
            self.result.refused += 1;
            return Some(text!(
                "Это транспортная упаковка, и документ перечисляет её содержимое. Сканируйте его.",
                "This is a case, and the document lists its contents. Scan those."
            ));
        }
        None
    }

    /// A mangling that cannot be undone, since another code might really look so.
    fn near_miss(&self, scan: &Scan) -> Option<Text> {
        let code = &scan.readings.first()?.code;
        let folded = self.folded.get_or_init(|| {
            let listed = self.codes.iter().filter(|code| code.state.is_listed());
            listed.map(|code| code.marking.code.to_ascii_lowercase()).collect()
        });
        let lower = code.to_ascii_lowercase();
        if folded.contains(&lower) {
            return Some(text!(
                "В нём есть код, который отличается только регистром букв: похоже, он искажён.",
                "It has one that differs only in the case of its letters, and so seems to be mangled."
            ));
        }
        let is_cut_short =
            (1..lower.len()).filter_map(|length| lower.get(..length)).any(|start| folded.contains(start));
        is_cut_short.then(|| {
            text!(
                "В нём есть только начало этого кода: похоже, код обрезан.",
                "It has only the start of this code, which seems to be cut short there."
            )
        })
    }

    /// Or why the scan is not taken for a code that the document lacks.
    fn new_code(&self, scan: &Scan) -> Result<Marking, Text> {
        let inverted =
            |c: char| if c.is_ascii_lowercase() { c.to_ascii_uppercase() } else { c.to_ascii_lowercase() };
        let is_listed =
            |code: &str| self.places.get(code).is_some_and(|places| self.codes[places[0]].state.is_listed());
        if scan
            .readings
            .iter()
            .any(|reading| is_listed(&reading.code.chars().map(inverted).collect::<String>()))
        {
            return Err(text!(
                "В документе есть этот код с обратным регистром букв. Выключите Caps Lock и повторите. Если он выключен, код искажён в документе.",
                "The document has this code with its letters in the opposite case. Turn Caps Lock off and scan it again. If it is off, the code is mangled in the document."
            ));
        }
        scan.readings.first().cloned().ok_or_else(|| {
            if is_ean(scan.text.trim()) {
                text!(
                    "Это штрихкод товара, а не код маркировки.",
                    "This is the goods' barcode, and not a marking code."
                )
            } else {
                text!("Это не похоже на код маркировки.", "This does not look like a marking code.")
            }
        })
    }
}
