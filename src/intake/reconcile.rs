//! Scans against a document's marking codes.

use std::cell::OnceCell;

use foldhash::{HashMap, HashSet};
use serde::Serialize;
use utoipa::ToSchema;

use super::document::{Code, CodeCounts, CodeState};
use super::goods::{GoodsIndex, place_extras};
use super::marking::is_ean;
use super::scans::{Scan, Scans};
use super::stored::StoredUpd;
use super::{Intake, allow, footprint};
use crate::access::{Caller, Right};
use crate::exchange::Refusal;
use crate::memory::{self, Shortage};
use crate::store::intake::UpdState;
use crate::store::{Db, StoreResult};
use smev_formats::text::{Lang, Text, clip, text};

const MAX_REMARKS: usize = 1000;

/// What came of one batch of scans.
#[derive(Default, Serialize, ToSchema)]
#[schema(as = IntakeScans)]
pub struct ScanSummary {
    pub confirmed: usize,
    /// Scans of codes that were confirmed before.
    pub repeated: usize,
    pub extra: usize,
    /// Scans that are neither counted nor kept.
    pub refused: usize,
    /// Remarks on the extra and the refused scans, at most 1,000.
    pub remarks: Vec<Remark>,
    /// Where the whole document now stands.
    pub codes: CodeCounts,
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
    /// The indexes in `codes` of each identification code.
    places: HashMap<String, Vec<usize>>,
    /// The listed codes in lower case, once a scan has needed them.
    lowercase: OnceCell<HashSet<String>>,
    result: ScanSummary,
}

impl Intake {
    /// A scan that is given again changes nothing.
    pub fn scan(&self, caller: &Caller, id: i64, scans: Scans, lang: Lang) -> Result<ScanSummary, Refusal> {
        allow(caller, Right::Intake)?;
        let (header, result) = self.change_document(caller, id, "scan", move |db, _, _, upd| {
            upd.ensure_accepted()?;
            if upd.header.state != UpdState::Unsigned {
                upd.ensure_live()?;
            }
            Ok(reconcile(db, upd, &scans, lang)?)
        })?;
        Ok(ScanSummary { codes: header.codes, ..result })
    }
}

/// Every code that has been scanned, whether or not the document has it.
pub fn scanned(codes: &[Code]) -> Scans {
    let scanned = codes.iter().filter(|code| matches!(code.state, CodeState::Confirmed | CodeState::Extra));
    Scans::of_markings(scanned.map(|code| code.marking.clone()))
}

/// Checks scans that were made for another revision of the document.
pub fn scan_again(db: &mut Db, upd: &mut StoredUpd, scans: &Scans) -> StoreResult<()> {
    reconcile(db, upd, scans, Lang::Ru).map(drop)
}

/// Takes back the scan of one code, or of all. Says whether there was any.
pub fn forget(codes: &mut Vec<Code>, only: Option<&Scans>) -> bool {
    let is_given = |code: &Code, scan: &Scan| scan.spellings().any(|each| each == code.marking.code);
    let is_meant = |code: &Code| {
        only.is_none_or(|scans| scans.0.iter().take(MAX_REMARKS).any(|scan| is_given(code, scan)))
    };
    let mut found = false;
    codes.retain_mut(|code| {
        if !matches!(code.state, CodeState::Confirmed | CodeState::Extra) || !is_meant(code) {
            return true;
        }
        found = true;
        let is_listed = code.state.is_listed();
        code.state = CodeState::Missing;
        is_listed
    });
    found
}

fn reconcile(db: &mut Db, upd: &mut StoredUpd, scans: &Scans, lang: Lang) -> StoreResult<ScanSummary> {
    let known = upd.codes.len();
    let result = Reconciler::run(&mut upd.codes, scans, lang)?;
    let extras = &mut upd.codes[known..];
    let goods_index = GoodsIndex::load(db, &[], extras)?;
    goods_index.identify(extras);
    place_extras(upd);
    Ok(result)
}

impl<'d> Reconciler<'d> {
    /// Confirms the listed codes that were scanned, and appends the extra ones.
    fn run(codes: &'d mut Vec<Code>, scans: &Scans, lang: Lang) -> Result<ScanSummary, Shortage> {
        let mut places = HashMap::<String, Vec<usize>>::default();
        for (index, code) in codes.iter().enumerate() {
            places.entry(code.marking.code.clone()).or_default().push(index);
        }
        let mut this = Self { codes, places, lowercase: OnceCell::new(), result: ScanSummary::default() };
        for scan in &scans.0 {
            let known = this.codes.len();
            if let Some(message) = this.take(scan)
                && this.result.remarks.len() < MAX_REMARKS
            {
                let message = message.get(lang).to_owned();
                this.result.remarks.push(Remark { line: scan.line, scan: clip(&scan.text, 160), message });
            }
            if this.codes.len() > known {
                memory::hold(footprint::CODE as u64)?;
            }
        }
        Ok(this.result)
    }

    /// Gives a remark on a scan that confirms nothing.
    fn take(&mut self, scan: &Scan) -> Option<Text> {
        let known = scan.spellings().filter_map(|code| self.places.get(&*code));
        let Some(places) = known.min_by_key(|places| self.codes[places[0]].state == CodeState::Extra) else {
            return Some(self.take_unknown(scan));
        };
        let has = |state: CodeState| places.iter().any(|&index| self.codes[index].state == state);
        if has(CodeState::Missing) {
            for &index in places {
                if self.codes[index].state.is_listed() {
                    self.codes[index].state = CodeState::Confirmed;
                }
            }
            self.result.confirmed += 1;
        } else if has(CodeState::Confirmed) {
            self.result.repeated += 1;
        } else if has(CodeState::Extra) {
            self.result.extra += 1;
            return Some(not_listed());
        } else {
            self.result.refused += 1;
            return Some(text!(
                "Это транспортная упаковка, и документ перечисляет её содержимое. Сканируйте его.",
                "This is a case, and the document lists its contents. Scan those."
            ));
        }
        None
    }

    /// Names damage that is not repaired, since another code might really look so.
    fn near_miss(&self, scan: &Scan) -> Option<Text> {
        let code = &scan.readings.first()?.code;
        let lowercase = self.lowercase.get_or_init(|| {
            let listed = self.codes.iter().filter(|code| code.state.is_listed());
            listed.map(|code| code.marking.code.to_ascii_lowercase()).collect()
        });
        let lower = code.to_ascii_lowercase();
        if lowercase.contains(&lower) {
            return Some(text!(
                "В нём есть код, который отличается только регистром букв: похоже, он искажён.",
                "It has one that differs only in the case of its letters, and so seems to be mangled."
            ));
        }
        let is_cut_short =
            (1..lower.len()).filter_map(|length| lower.get(..length)).any(|start| lowercase.contains(start));
        is_cut_short.then(|| {
            text!(
                "В нём есть только начало этого кода: похоже, код обрезан.",
                "It has only the start of this code, which seems to be cut short there."
            )
        })
    }

    /// Adds a scan that matches no code as an extra code, or refuses it. Gives the remark on it.
    fn take_unknown(&mut self, scan: &Scan) -> Text {
        let Some(marking) = scan.readings.first() else {
            self.result.refused += 1;
            if is_ean(scan.text.trim()) {
                return text!(
                    "Это штрихкод товара, а не код маркировки.",
                    "This is the goods' barcode, and not a marking code."
                );
            }
            return text!("Это не похоже на код маркировки.", "This does not look like a marking code.");
        };
        let is_listed =
            |code: &str| self.places.get(code).is_some_and(|places| self.codes[places[0]].state.is_listed());
        if scan.readings.iter().any(|reading| is_listed(&with_caps_lock(&reading.code))) {
            self.result.refused += 1;
            return text!(
                "В документе есть этот код с обратным регистром букв. Выключите Caps Lock и повторите. Если он выключен, код искажён в документе.",
                "The document has this code with its letters in the opposite case. Turn Caps Lock off and scan it again. If it is off, the code is mangled in the document."
            );
        }
        self.places.insert(marking.code.clone(), vec![self.codes.len()]);
        self.codes.push(Code { marking: marking.clone(), state: CodeState::Extra, ..Code::default() });
        self.result.extra += 1;
        not_listed().then(self.near_miss(scan))
    }
}

fn not_listed() -> Text {
    text!("Этого кода нет в документе.", "The document does not have this code.")
}

fn with_caps_lock(code: &str) -> String {
    let invert =
        |c: char| if c.is_ascii_lowercase() { c.to_ascii_uppercase() } else { c.to_ascii_lowercase() };
    code.chars().map(invert).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::intake::marking::Marking;

    fn code(serial: &str) -> String {
        format!("010200000000001521{serial}")
    }

    fn listed(codes: &[String]) -> Vec<Code> {
        codes.iter().map(|code| Code { marking: Marking::parse(code), ..Code::default() }).collect()
    }

    fn scan(codes: &mut Vec<Code>, text: &str) -> ScanSummary {
        Reconciler::run(codes, &Scans::of_text(text).unwrap(), Lang::En).unwrap()
    }

    fn counts(summary: &ScanSummary) -> [usize; 4] {
        [summary.confirmed, summary.repeated, summary.extra, summary.refused]
    }

    fn totals(codes: &[Code]) -> [usize; 3] {
        let mut counts = CodeCounts::default();
        for code in codes {
            counts.count(code.state);
        }
        [counts.confirmed, counts.missing, counts.extra]
    }

    #[test]
    fn every_scan_is_counted_once_and_scanning_again_changes_nothing() {
        let mut random = fastrand::Rng::with_seed(5);
        let numbered = |number: usize| code(&format!("s{number:05}"));
        for _ in 0..200 {
            let size = random.usize(0..10);
            let mut codes = listed(&Vec::from_iter((0..size).map(numbered)));
            let picks: Vec<usize> = (0..random.usize(1..20)).map(|_| random.usize(0..15)).collect();
            let text = Vec::from_iter(picks.iter().copied().map(numbered)).join("\n") + "\nwhat";
            let hits = picks.iter().filter(|&&pick| pick < size).count();
            let misses = picks.len() - hits;
            let confirmed = (0..size).filter(|number| picks.contains(number)).count();
            let extra = (size..15).filter(|number| picks.contains(number)).count();
            for expected in [[confirmed, hits - confirmed, misses, 1], [0, hits, misses, 1]] {
                assert_eq!(counts(&scan(&mut codes, &text)), expected);
                assert_eq!(totals(&codes), [confirmed, size - confirmed, extra]);
            }
            assert!(forget(&mut codes, None));
            assert_eq!(totals(&codes), [0, size, 0]);
        }
    }

    #[test]
    fn a_scan_is_reduced_to_its_identification_code_however_the_scanner_gives_it() {
        let shoes = code("Ab,c;d\"e/f?gH");
        let milk = code("5aB7kQ");
        let beer = code("5aB7kQx");
        let signature = &"Ab+/".repeat(22)[..87];
        let signed = |separator: &str| format!("{shoes}{separator}91EE06{separator}92{signature}=");
        let separators = ["\u{1D}", "", " ", "<GS>", "{GS}", "\\u001d", "_x001D_", "␝", "↔"];
        let others = [
            format!("]d2{}\r\n", signed("\u{1D}")),
            format!("\u{1D}{milk}\u{1D}93Zk4d"),
            format!("è{milk}93Zk4d"),
            format!("{milk}1726123193Zk4d"),
            format!("{beer}93Zk4d"),
            "(01)02000000000015(21)5aB7kQ(93)Zk4d".to_owned(),
            code("ФибсжвЭу.а,пР\u{1D}93Ял4в"),
            "00000020000004abcdefgACW.k8Zq".to_owned(),
        ];
        let codes = listed(&[shoes.clone(), milk, beer, "00000020000004abcdefg".to_owned()]);
        for text in separators.map(signed).into_iter().chain(others) {
            assert_eq!(counts(&scan(&mut codes.clone(), &text)), [1, 0, 0, 0], "{text}");
        }
    }

    #[test]
    fn damage_that_cannot_be_repaired_is_named() {
        let mut codes = listed(&[code("ABCDEFGHIJKLM"), code("nopqrstuvw"), code("5aB7kQ")]);
        let cases = [
            ("AbCdEfGhIjKlM", "differs only in the case of its letters"),
            ("nopqrstuvwxyz", "only the start of this code"),
            ("5Ab7Kq\u{1D}93zK4D", "Caps Lock"),
        ];
        for (serial, words) in cases {
            assert!(scan(&mut codes, &code(serial)).remarks[0].message.contains(words), "{serial}");
        }
        assert_eq!(totals(&codes), [0, 3, 2]);
    }
}
