//! Reading the accepted documents back.

use std::collections::BTreeMap;
use std::sync::Arc;

use chrono::{DateTime, SecondsFormat};
use serde::Serialize;
use serde_json::Value;
use utoipa::ToSchema;

use super::kinds::Behaviour;
use super::queries::pieces::JsonPage;
use super::{Refusal, Service, person, register};
use crate::store::{
    self, Db, HUB_CHANNEL, Page, Place, Record, RecordQuery, Scope, StoreError, StoreResult, Window,
};
use smev_formats::documents::json::ContentBuilder;
use smev_formats::documents::partial::partial_dates;
use smev_formats::schema::Schema;
use smev_protocol::soap;

#[derive(Clone, Serialize, ToSchema)]
#[schema(as = Record)]
pub struct RecordView {
    pub id: i64,
    /// The message that brought it.
    pub message_id: i64,
    request_id: Option<String>,
    pub received_at: String,
    pub flags: Vec<String>,
    /// That message's state, which says whether it has been answered.
    pub state: String,
    /// The КодОбр that the sender was given for it. Null if none has left.
    pub code: Option<String>,
    /// Dates that are known only to the year or the month, as 2022 or 2022-08, by their JSON pointers in `data`.
    pub partial_dates: BTreeMap<String, String>,
    /// The document: attributes and children under their XML names, all values as strings.
    #[schema(value_type = Object)]
    pub data: Value,
}

/// An entry of a register.
#[derive(Serialize, ToSchema)]
#[schema(as = Dossier)]
pub struct RegisterEntry {
    #[serde(flatten)]
    current: RecordView,
    /// Every record about it, in the order of the events that they report. The last is the current one.
    pub history: Vec<RecordView>,
}

impl Service {
    pub async fn records(self: &Arc<Self>, query: RecordQuery, window: Window) -> StoreResult<JsonPage> {
        let kind = query.kind.clone();
        let page = self.store.read(move |db| ids(db, &query, window)).await?;
        Ok(JsonPage::new(self, page, move |service, db, &id| service.record_view(db, &kind, id)))
    }

    pub async fn record(
        self: &Arc<Self>,
        scope: Scope,
        behaviour: &Behaviour,
        id: i64,
    ) -> Result<RecordView, Refusal> {
        let query = RecordQuery { id: Some(id), ..RecordQuery::new(behaviour.kind, &scope, Vec::new()) };
        let service = self.clone();
        let found = self.store.read(move |db| {
            let visible = ids(db, &query, Window { before: None, limit: 1 })?.items.pop();
            visible.map(|id| service.record_view(db, &query.kind, id)).transpose()
        });
        found.await?.ok_or(Refusal::NotFound)
    }

    /// A page with no total, which costs the same however many records there are. It has fewer than `limit` if they are
    /// large. It blocks.
    pub fn browse(
        &self,
        query: &RecordQuery,
        after: Option<Place>,
        limit: usize,
    ) -> StoreResult<(Vec<RecordView>, Option<Place>)> {
        let kind = self.kind(&query.kind).ok_or(StoreError::Missing)?;
        self.store.read_now(|db| {
            let query = person::widen(db, query.clone())?;
            let found = store::browse::page(db, &query, after.clone(), limit)?;
            let mut views = Vec::new();
            let mut bytes = 0;
            let mut last = None;
            for (record, place) in found.records {
                if bytes > store::browse::PAGE_BYTES {
                    return Ok((views, last));
                }
                let (data, size) = load_data(db, &kind.format.schema, &record)?;
                views.push(RecordView::new(record, data));
                bytes += size;
                last = Some(place);
            }
            Ok((views, if found.has_more { last } else { None }))
        })
    }

    fn record_view(&self, db: &mut Db, kind: &str, id: i64) -> StoreResult<RecordView> {
        let record = store::records::load(db, id)?;
        match self.kind(kind) {
            Some(kind) => view(db, &kind.format.schema, record),
            // A dropped-in kind's records outlive its schema.
            None => view(db, &Schema::new(), record),
        }
    }

    pub async fn register_entry(
        self: &Arc<Self>,
        scope: Scope,
        behaviour: &'static Behaviour,
        subject: i64,
    ) -> StoreResult<Option<RegisterEntry>> {
        let Some(register) = &behaviour.register else { return Ok(None) };
        let format = self.kind(behaviour.kind).ok_or(StoreError::Missing)?.format.clone();
        let work = move |db: &mut Db| {
            let mut records = store::registers::records_about(db, behaviour.kind, &subject.to_string())?;
            records.retain(|record| scope.has(&record.system, behaviour.kind));
            views(db, &format.schema, register::history(register, records)?)
        };
        let history: Vec<RecordView> = self.store.read(work).await?;
        Ok(history.last().cloned().map(|current| RegisterEntry { current, history }))
    }
}

pub fn timestamp(millis: i64) -> String {
    DateTime::from_timestamp_millis(millis).unwrap_or_default().to_rfc3339_opts(SecondsFormat::Millis, true)
}

/// A record's document. One that is its whole request is read from that.
pub(super) fn data_of(db: &mut Db, schema: &Schema, record: &Record) -> StoreResult<Value> {
    Ok(load_data(db, schema, record)?.0)
}

/// Gives the size of what the document was read from, too.
fn load_data(db: &mut Db, schema: &Schema, record: &Record) -> StoreResult<(Value, usize)> {
    if let Some(json) = &record.data {
        return Ok((serde_json::from_str(json)?, json.len()));
    }
    let request = store::bodies::request(db, record.message_id)?;
    let mut builder = ContentBuilder::new(schema);
    let open = if record.channel == HUB_CHANNEL { soap::open_bare } else { soap::open };
    open(&request.body, soap::charset(&request.content_type), &mut builder);
    Ok((builder.finish().map_or(Value::Null, |content| content.root().to_value()), request.body.len()))
}

fn ids(db: &mut Db, query: &RecordQuery, window: Window) -> StoreResult<Page<i64>> {
    let query = person::widen(db, query.clone())?;
    store::records::page(db, &query, window)
}

fn views(db: &mut Db, schema: &Schema, records: Vec<Record>) -> StoreResult<Vec<RecordView>> {
    records.into_iter().map(|record| view(db, schema, record)).collect()
}

fn view(db: &mut Db, schema: &Schema, record: Record) -> StoreResult<RecordView> {
    let data = data_of(db, schema, &record)?;
    Ok(RecordView::new(record, data))
}

impl RecordView {
    fn new(record: Record, data: Value) -> Self {
        Self {
            id: record.id,
            message_id: record.message_id,
            request_id: record.request_id,
            received_at: timestamp(record.received_at),
            flags: record.flags.split_whitespace().map(str::to_owned).collect(),
            state: record.state.name().to_owned(),
            code: record.code,
            partial_dates: partial_dates(&data).into_iter().collect(),
            data,
        }
    }
}
