//! Looking at what has been loaded.

use std::collections::BTreeMap;

use chrono::NaiveDate;
use serde::Serialize;
use utoipa::ToSchema;

use super::directories::{self, Directory, Receipt};
use super::document::{Code, Header, Row};
use super::folder::is_granted;
use super::org_tree::OrgTree;
use super::receipts::ReceiptFinder;
use super::stored::{find_visible, header};
use super::{Candidate, Intake, allow};
use crate::access::{Caller, Right};
use crate::exchange::Refusal;
use crate::exchange::participant::view::told;
use crate::store::intake::{
    ArrivalState, DocumentRow, LineKind, LineQuery, Selection, arrivals, documents, entries, lines,
};
use crate::store::{Db, Page, StoreError, StoreResult, Window};
use smev_formats::documents::Document;
use smev_formats::text::Lang;

/// How many waiting arrivals the overview shows, and how many rejected ones.
const MAX_ARRIVALS: usize = 50;

#[derive(Default, Serialize, ToSchema)]
#[schema(as = IntakeOverview)]
pub struct Overview {
    /// The participants whose folders the caller may load.
    participants: Vec<String>,
    /// How many entries each directory has.
    directories: BTreeMap<&'static str, i64>,
    /// The latest УПД that came by roaming and are not loaded. Empty for a caller that is confined to systems.
    arrivals: Vec<ArrivalView>,
}

#[derive(Serialize, ToSchema)]
#[schema(as = IntakeArrival)]
struct ArrivalView {
    /// The id among roaming's documents.
    roaming_id: i64,
    state: ArrivalState,
    problem: String,
}

impl Intake {
    pub fn overview(&self, caller: &Caller, lang: Lang) -> Result<Overview, Refusal> {
        allow(caller, Right::Read)?;
        let granted = self.service.config.intake.participants.iter().filter(|each| is_granted(caller, each));
        let participants: Vec<String> = granted.map(|each| each.id.clone()).collect();
        Ok(self.service.store.read_between_long_writes(|db| {
            let mut overview = Overview { participants: participants.clone(), ..Overview::default() };
            for name in Directory::ALL.map(Directory::name) {
                overview.directories.insert(name, entries::count(db, name)?);
            }
            if !caller.scope().systems.is_empty() {
                return Ok(overview);
            }
            for state in [ArrivalState::Waiting, ArrivalState::Rejected] {
                for each in arrivals::in_state(db, state, MAX_ARRIVALS)? {
                    let problem = told(each.problem, lang).ok_or(StoreError::Missing)?;
                    overview.arrivals.push(ArrivalView { roaming_id: each.roaming_id, state, problem });
                }
            }
            Ok(overview)
        })?)
    }

    pub fn list(
        &self,
        caller: &Caller,
        selection: Selection,
        window: Window,
        lang: Lang,
    ) -> Result<Page<Header>, Refusal> {
        allow(caller, Right::Read)?;
        self.read(|db| {
            let selection =
                Selection { organisations: OrgTree::load(db)?.buyers(caller), ..selection.clone() };
            Ok(documents::page(db, &selection, window)?.try_map(|row| Ok(header(&row)?.translated(lang)))?)
        })
    }

    /// A document's id, given that id or its ИдФайл.
    pub fn find(&self, named: &str) -> Result<i64, Refusal> {
        if let Ok(id) = named.parse() {
            return Ok(id);
        }
        let name = named.to_lowercase();
        let found = self.read(|db| Ok(documents::find_by_name(db, name.trim_end_matches(".xml"))?))?;
        Ok(found.ok_or(Refusal::NotFound)?.id)
    }

    pub fn header(&self, caller: &Caller, id: i64, lang: Lang) -> Result<Header, Refusal> {
        self.read_document(caller, id, |_, _, stored| Ok(header(&stored)?.translated(lang)))
    }

    pub fn rows(&self, caller: &Caller, id: i64, window: Window, lang: Lang) -> Result<Page<Row>, Refusal> {
        self.read_document(caller, id, |db, _, _| {
            let page = lines::page(db, id, LineKind::Row, &LineQuery::default(), window)?;
            page.try_map(|(_, data)| Ok(serde_json::from_str::<Row>(&data)?.translated(lang)))
        })
    }

    pub fn codes(
        &self,
        caller: &Caller,
        id: i64,
        query: &LineQuery,
        window: Window,
    ) -> Result<Page<Code>, Refusal> {
        self.read_document(caller, id, |db, _, _| {
            lines::page(db, id, LineKind::Code, query, window)?
                .try_map(|(_, data)| Ok(serde_json::from_str(&data)?))
        })
    }

    /// A document's file, as it came.
    pub fn file(&self, caller: &Caller, id: i64) -> Result<Document, Refusal> {
        self.read_document(caller, id, |db, _, stored| {
            let is_unsafe = |c: char| !c.is_ascii_alphanumeric() && !"-.@".contains(c);
            let stem = header(&stored)?.file_id.replace(is_unsafe, "_");
            Ok(Document { name: format!("{stem}.xml"), body: documents::file(db, id)?.into() })
        })
    }

    pub fn candidates(
        &self,
        caller: &Caller,
        id: i64,
        [from, to]: [Option<NaiveDate>; 2],
    ) -> Result<Vec<Candidate>, Refusal> {
        self.read_document(caller, id, |db, org_tree, stored| {
            ReceiptFinder::new(org_tree, caller, &header(&stored)?).list(db, from, to)
        })
    }

    /// The receipt that a document is linked to, if the caller has its unit.
    pub fn receipt(&self, caller: &Caller, id: i64) -> Result<Option<Receipt>, Refusal> {
        self.read_document(caller, id, |db, org_tree, stored| {
            let receipt = stored.receipt.map_or(Ok(None), |code| directories::one::<Receipt>(db, &code))?;
            Ok(receipt.filter(|receipt| org_tree.permits(caller, &receipt.unit)))
        })
    }

    pub(super) fn read_document<T>(
        &self,
        caller: &Caller,
        id: i64,
        mut work: impl FnMut(&mut Db, &OrgTree, DocumentRow) -> StoreResult<T>,
    ) -> Result<T, Refusal> {
        allow(caller, Right::Read)?;
        self.read(|db| {
            let org_tree = OrgTree::load(db)?;
            let stored = find_visible(db, &org_tree, caller, id)?;
            Ok(work(db, &org_tree, stored)?)
        })
    }
}
