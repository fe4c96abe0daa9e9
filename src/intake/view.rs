//! Looking at what has been loaded.

use std::collections::BTreeMap;

use chrono::NaiveDate;
use serde::Serialize;
use serde::de::DeserializeOwned;
use utoipa::ToSchema;

use super::directories::{self, Directory, Receipt};
use super::document::{Code, Header, Row};
use super::dossier::{header, within};
use super::folder::is_granted;
use super::receipts::Chooser;
use super::structure::Structure;
use super::{Candidate, Intake, allow};
use crate::access::{Caller, Right};
use crate::exchange::Refusal;
use crate::store::intake::{ArrivalState, DocumentRow, LineQuery, Selection};
use crate::store::{self, Db, Page, StoreError, Window};
use smev_formats::documents::Document;
use smev_formats::text::{Lang, Text};

/// Of those that wait, and of those that were rejected.
const MAX_ARRIVALS: usize = 50;

#[derive(Serialize, ToSchema)]
#[schema(as = IntakeOverview)]
pub struct Overview {
    /// Those whose folders the caller may load.
    participants: Vec<String>,
    /// How many entries each has.
    directories: BTreeMap<&'static str, i64>,
    /// The latest УПД that came by roaming and are not loaded. Empty for a caller that is confined to systems.
    arrivals: Vec<ArrivalView>,
}

#[derive(Serialize, ToSchema)]
#[schema(as = IntakeArrival)]
struct ArrivalView {
    /// Among roaming's documents.
    roaming_id: i64,
    state: ArrivalState,
    problem: String,
}

impl Intake {
    pub fn overview(&self, caller: &Caller, lang: Lang) -> Result<Overview, Refusal> {
        allow(caller, Right::Read)?;
        let granted = self.service.config.intake.participants.iter().filter(|each| is_granted(caller, each));
        let mut overview = Overview {
            participants: granted.map(|each| each.id.clone()).collect(),
            directories: BTreeMap::new(),
            arrivals: Vec::new(),
        };
        Ok(self.service.store.read_now(|db| {
            for name in Directory::ALL.map(Directory::name) {
                overview.directories.insert(name, store::intake::directories::count(db, name)?);
            }
            for state in [ArrivalState::Waiting, ArrivalState::Rejected]
                .into_iter()
                .filter(|_| caller.scope().systems.is_empty())
            {
                for each in store::intake::arrivals::in_state(db, state, MAX_ARRIVALS)? {
                    let problem: Text =
                        each.problem.as_deref().map(serde_json::from_str).transpose()?.unwrap_or_default();
                    overview.arrivals.push(ArrivalView {
                        roaming_id: each.roaming_id,
                        state,
                        problem: problem.get(lang).to_owned(),
                    });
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
        self.catch_up()?;
        Ok(self.service.store.read_now(|db| {
            let selection = Selection { organisations: Structure::load(db)?.buyers(caller), ..selection };
            store::intake::documents::page(db, &selection, window)?
                .try_map(|row| Ok(header(&row)?.translated(lang)))
        })?)
    }

    /// A document's number, from that or from its ИдФайл.
    pub fn find(&self, named: &str) -> Result<i64, Refusal> {
        let name = named.to_lowercase();
        let by_name = |_| {
            self.look(|db| {
                Ok(store::intake::documents::find_by_name(db, name.trim_end_matches(".xml"))?
                    .ok_or(Refusal::NotFound)?
                    .id)
            })
        };
        named.parse().or_else(by_name)
    }

    pub fn header(&self, caller: &Caller, id: i64, lang: Lang) -> Result<Header, Refusal> {
        self.look_at(caller, id, |_, _, stored| Ok(header(&stored)?.translated(lang)))
    }

    pub fn rows(&self, caller: &Caller, id: i64, window: Window, lang: Lang) -> Result<Page<Row>, Refusal> {
        let page = self
            .look_at(caller, id, |db, _, _| lines::<Row>(db, (id, false), &LineQuery::default(), window))?;
        Ok(page.try_map(|row| Ok(row.translated(lang)))?)
    }

    pub fn codes(
        &self,
        caller: &Caller,
        id: i64,
        query: &LineQuery,
        window: Window,
    ) -> Result<Page<Code>, Refusal> {
        self.look_at(caller, id, |db, _, _| lines(db, (id, true), query, window))
    }

    /// As it came.
    pub fn file(&self, caller: &Caller, id: i64) -> Result<Document, Refusal> {
        self.look_at(caller, id, |db, _, stored| {
            let stem = header(&stored)?
                .file_id
                .replace(|c: char| !c.is_ascii_alphanumeric() && !"-.@".contains(c), "_");
            Ok(Document { name: format!("{stem}.xml"), body: store::intake::documents::file(db, id)?.into() })
        })
    }

    pub fn candidates(
        &self,
        caller: &Caller,
        id: i64,
        range: [Option<NaiveDate>; 2],
    ) -> Result<Vec<Candidate>, Refusal> {
        self.look_at(caller, id, |db, structure, stored| {
            Chooser::new(structure, caller, &header(&stored)?).list(db, range)
        })
    }

    /// The one that a document is linked to, if the caller has its unit.
    pub fn receipt(&self, caller: &Caller, id: i64) -> Result<Option<Receipt>, Refusal> {
        self.look_at(caller, id, |db, structure, stored| {
            let receipt = stored.receipt.map_or(Ok(None), |code| directories::one::<Receipt>(db, &code))?;
            Ok(receipt.filter(|receipt| structure.permits(caller, &receipt.unit)))
        })
    }

    pub(super) fn look_at<T>(
        &self,
        caller: &Caller,
        id: i64,
        work: impl FnOnce(&mut Db, &Structure, DocumentRow) -> Result<T, StoreError>,
    ) -> Result<T, Refusal> {
        allow(caller, Right::Read)?;
        self.look(|db| {
            let structure = Structure::load(db)?;
            let stored = within(db, &structure, caller, id)?;
            Ok(work(db, &structure, stored)?)
        })
    }
}

fn lines<T: DeserializeOwned>(
    db: &mut Db,
    of: (i64, bool),
    query: &LineQuery,
    window: Window,
) -> Result<Page<T>, StoreError> {
    store::intake::lines::page(db, of, query, window)?.try_map(|(_, data)| Ok(serde_json::from_str(&data)?))
}
