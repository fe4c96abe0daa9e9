//! Roaming as the API and the console show it, and who may see what.

mod detail;

pub use detail::{DocumentDetail, outcome};
use serde::Serialize;
use utoipa::ToSchema;

use super::description::{DocumentEntry, Party};
use super::headers::PackageHeaders;
use super::{KIND, Roaming, columns, utc};
use crate::access::Caller;
use crate::config::pem::expiry;
use crate::exchange::participant::view::told;
use crate::store::roaming::{
    DocumentRow, DocumentState, LinkRow, LinkState, MessageRow, MessageState, PackageRow, PackageState,
    Selection, SignatureState, documents, links, messages, packages,
};
use crate::store::{Db, Page, StoreError, StoreResult, Window};
use smev_formats::text::Lang;

#[derive(Serialize, ToSchema)]
#[schema(as = Roaming)]
pub struct RoamingView {
    operator: String,
    certificate_expires_at: Option<String>,
    participants: Vec<Party>,
    operators: Vec<OperatorView>,
}

#[derive(Serialize, ToSchema)]
#[schema(as = RoamingOperator)]
pub struct OperatorView {
    id: String,
    name: String,
    gateway: String,
    transit: bool,
    /// The shortest way to it, which ends with it. Null if there is none.
    way: Option<Vec<String>>,
}

#[derive(Serialize, ToSchema)]
#[schema(as = RoamingLink)]
pub struct LinkView {
    own: String,
    other: Party,
    /// `invited`: we wait for the other side. `asked`: it waits for us.
    state: LinkState,
    comment: Option<String>,
    updated_at: String,
}

#[derive(Serialize, ToSchema)]
#[schema(as = RoamingMessage)]
pub struct MessageView {
    id: i64,
    /// ИдЛС.
    name: String,
    /// `in` or `out`.
    direction: &'static str,
    /// `documents`, `invitation` or `break`.
    #[serde(rename = "type")]
    type_name: &'static str,
    own: String,
    other: String,
    state: MessageState,
    problem: Option<String>,
    client_id: Option<String>,
    attempts: i32,
    /// The last package that it was in.
    package: Option<i64>,
    /// The ids of its documents.
    documents: Vec<i64>,
    created_at: String,
}

#[derive(Serialize, ToSchema)]
#[schema(as = RoamingDocument)]
pub struct DocumentView {
    id: i64,
    /// `in` or `out`.
    direction: &'static str,
    own: String,
    other: Party,
    /// A step whose signature waits or was rejected does not count in it.
    state: DocumentState,
    /// Of its sender's signature on it.
    signature: SignatureState,
    /// A signature on it, or on one of its steps, waits for a user's decision.
    awaits_decision: bool,
    #[serde(flatten)]
    entry: DocumentEntry,
    size: i64,
    /// The id of the first document that it refers to.
    parent: Option<i64>,
    created_at: String,
    updated_at: String,
}

#[derive(Serialize, ToSchema)]
#[schema(as = RoamingPackage)]
pub struct PackageView {
    id: i64,
    name: String,
    /// `in` or `out`.
    direction: &'static str,
    /// The operator at the other end of the connection.
    neighbour: String,
    sender: String,
    recipient: String,
    route: Vec<String>,
    receipts: bool,
    /// How many messages it has, or has receipts for.
    messages: usize,
    state: PackageState,
    problem: Option<String>,
    /// Of the last HTTP answer.
    status: Option<i32>,
    attempts: i32,
    next_attempt_at: Option<String>,
    erased: bool,
    has_receipt: bool,
    created_at: String,
}

pub fn document_within(db: &mut Db, caller: &Caller, id: i64) -> StoreResult<Option<DocumentRow>> {
    Ok(documents::find(db, id)?.filter(|document| caller.scope().has(&document.system, KIND)))
}

pub fn message_within(db: &mut Db, caller: &Caller, id: i64) -> StoreResult<Option<MessageRow>> {
    Ok(messages::find(db, id)?.filter(|message| caller.scope().has(&message.system, KIND)))
}

type PageQuery<Row> = fn(&mut Db, &Selection, Window) -> StoreResult<Page<Row>>;

/// An item of one of the lists.
pub trait Listed: Serialize + Sized + 'static {
    type Row;
    const STATES: &[&str];
    const ROWS: PageQuery<Self::Row>;

    fn load(db: &mut Db, row: Self::Row, lang: Lang) -> StoreResult<Self>;

    fn is_open_to(caller: &Caller) -> bool {
        caller.scope().has_kind(KIND)
    }
}

impl Roaming {
    pub fn view(&self, caller: &Caller) -> RoamingView {
        let network = self.network();
        let operators = network.operators.values().map(|operator| OperatorView {
            id: operator.id.clone(),
            name: operator.name.clone(),
            gateway: operator.gateway.clone(),
            transit: operator.is_transit,
            way: network.ways(&[self.operator()], &operator.id).into_iter().next(),
        });
        RoamingView {
            operator: self.operator().to_owned(),
            certificate_expires_at: self.expires_at().map(|at| utc(at.timestamp_millis())),
            participants: self.participants_of(caller).map(|participant| participant.party.clone()).collect(),
            operators: operators.collect(),
        }
    }

    pub fn expires_at(&self) -> Option<chrono::DateTime<chrono::Utc>> {
        expiry(&self.keys.certificate).ok()
    }
}

impl Listed for LinkView {
    type Row = LinkRow;
    const STATES: &[&str] = LinkState::WORDS;
    const ROWS: PageQuery<LinkRow> = links::page;

    fn load(_: &mut Db, row: LinkRow, _: Lang) -> StoreResult<Self> {
        let LinkRow { own, state, party, comment, updated_at, .. } = row;
        Ok(Self { own, other: serde_json::from_str(&party)?, state, comment, updated_at: utc(updated_at) })
    }
}

impl Listed for MessageView {
    type Row = MessageRow;
    const STATES: &[&str] = MessageState::WORDS;
    const ROWS: PageQuery<MessageRow> = messages::page;

    fn load(db: &mut Db, row: MessageRow, lang: Lang) -> StoreResult<Self> {
        Ok(Self {
            type_name: columns::description(&row)?.type_name(),
            documents: documents::in_message(db, row.id)?.iter().map(|document| document.id).collect(),
            id: row.id,
            name: row.name,
            direction: direction(row.is_outgoing),
            own: row.own,
            other: row.other,
            state: row.state,
            problem: told(row.problem, lang),
            client_id: row.client_id,
            attempts: row.attempts,
            package: row.package_id,
            created_at: utc(row.created_at),
        })
    }
}

impl MessageView {
    fn of_id(db: &mut Db, id: i64, lang: Lang) -> StoreResult<Self> {
        let row = messages::find(db, id)?.ok_or(StoreError::Missing)?;
        Self::load(db, row, lang)
    }
}

impl Listed for DocumentView {
    type Row = DocumentRow;
    const STATES: &[&str] = DocumentState::WORDS;
    const ROWS: PageQuery<DocumentRow> = documents::page;

    fn load(db: &mut Db, row: DocumentRow, _: Lang) -> StoreResult<Self> {
        Ok(Self {
            entry: columns::entry(&row)?,
            other: columns::other_party(db, &row.own, &row.other)?.ok_or(StoreError::Missing)?,
            id: row.id,
            direction: direction(row.is_outgoing),
            own: row.own,
            state: row.state,
            signature: row.signature,
            awaits_decision: row.awaits_decision,
            size: row.size,
            parent: row.parent_id,
            created_at: utc(row.created_at),
            updated_at: utc(row.updated_at),
        })
    }
}

impl Listed for PackageView {
    type Row = PackageRow;
    const STATES: &[&str] = PackageState::WORDS;
    const ROWS: PageQuery<PackageRow> = packages::page;

    /// A package may hold any participant's messages, so a caller that is confined to systems sees none.
    fn is_open_to(caller: &Caller) -> bool {
        caller.scope().systems.is_empty() && caller.scope().has_kind(KIND)
    }

    fn load(_: &mut Db, row: PackageRow, lang: Lang) -> StoreResult<Self> {
        let PackageHeaders { sender, recipient, route, .. } = serde_json::from_str(&row.headers)?;
        Ok(Self {
            id: row.id,
            name: row.name,
            direction: direction(row.is_outgoing),
            neighbour: row.neighbour,
            receipts: row.is_receipts,
            messages: row.names.split_whitespace().count(),
            state: row.state,
            problem: told(row.problem, lang),
            status: row.status,
            attempts: row.attempts,
            next_attempt_at: row.due_at.map(utc),
            erased: row.content_id.is_none(),
            has_receipt: row.receipt.is_some_and(|receipt| !receipt.is_empty()),
            created_at: utc(row.created_at),
            sender,
            recipient,
            route,
        })
    }
}

fn direction(is_outgoing: bool) -> &'static str {
    if is_outgoing { "out" } else { "in" }
}
