//! Exchanges through the hub, their messages and their envelopes.

use crate::exchange::participant::view::{ExchangeDetail, ExchangeView};
use crate::exchange::participant::{Details, answers_sent, flags_of};
use crate::exchange::{DocumentResult, Refusal, Service};
use crate::store::{
    self, EnvelopePart, ExchangeQuery, ExchangeRow, HubMessage, Page, Scope, StoreResult, Window,
};
use smev_formats::text::Lang;
use smev_protocol::soap::HttpBody;

/// An exchange with all that its page in the console needs, except for the messages' bodies.
pub struct ExchangeHistory {
    pub row: ExchangeRow,
    pub detail: ExchangeDetail,
    pub messages: Vec<HubMessage>,
    pub flags: Vec<String>,
    /// What came of the request's documents. A repeated request has the results of the first.
    pub results: Vec<DocumentResult>,
    /// The XML of the answers that have been sent.
    pub answers: Vec<String>,
}

pub struct HubMessageBody {
    pub details: Details,
    pub envelope: Option<HttpBody>,
    pub has_receipt: bool,
}

/// Which of a hub message's signed HTTP bodies is wanted.
#[derive(Clone, Copy)]
pub enum WhichEnvelope {
    Current(EnvelopePart),
    /// An envelope of an earlier attempt. Those are numbered from 1.
    Earlier(i64),
}

impl Service {
    pub async fn exchanges(
        &self,
        query: ExchangeQuery,
        window: Window,
        lang: Lang,
    ) -> StoreResult<Page<ExchangeView>> {
        let page = self.store.read(move |db| store::exchanges::page(db, &query, window)).await?;
        page.try_map(|row| Ok(ExchangeView::of(row, lang)))
    }

    pub fn exchange_detail(&self, scope: &Scope, id: i64, lang: Lang) -> Result<ExchangeDetail, Refusal> {
        let found = self.store.read_now(|db| {
            store::exchanges::find_within(db, scope, id)?
                .map(|row| ExchangeDetail::load(db, row, lang))
                .transpose()
        });
        found?.ok_or(Refusal::NotFound)
    }

    pub fn exchange_history(&self, scope: &Scope, id: i64, lang: Lang) -> Result<ExchangeHistory, Refusal> {
        let found = self.store.read_now(|db| {
            let Some(row) = store::exchanges::find_within(db, scope, id)? else { return Ok(None) };
            let messages = store::hub_messages::of_exchange(db, id)?;
            Ok(Some(ExchangeHistory {
                detail: ExchangeDetail::load(db, row.clone(), lang)?,
                flags: flags_of(db, &row)?,
                results: row.journal_id.map_or(Ok(Vec::new()), |id| DocumentResult::load(db, id))?,
                answers: answers_sent(db, &messages)?,
                messages,
                row,
            }))
        });
        found?.ok_or(Refusal::NotFound)
    }

    /// Finds an exchange by one of the ids that its messages have, such as a MessageID.
    pub fn exchange_named(&self, scope: &Scope, name: &str) -> StoreResult<Option<ExchangeRow>> {
        self.store.read_now(|db| {
            let ids = store::exchanges::ids_named(db, name)?;
            Ok(store::exchanges::among(db, &ids)?.into_iter().find(|row| scope.has(&row.system, &row.kind)))
        })
    }

    pub fn hub_message_body(&self, message: &HubMessage) -> StoreResult<HubMessageBody> {
        self.store.read_now(|db| {
            Ok(HubMessageBody {
                details: Details::load(db, message.id)?,
                envelope: store::envelopes::find(db, message.id, EnvelopePart::Envelope)?,
                has_receipt: store::envelopes::find(db, message.id, EnvelopePart::Receipt)?.is_some(),
            })
        })
    }

    pub async fn envelope(
        &self,
        scope: Scope,
        exchange_id: i64,
        hub_message_id: i64,
        which: WhichEnvelope,
    ) -> Result<HttpBody, Refusal> {
        let found = self.store.read(move |db| {
            let message = store::hub_messages::find(db, hub_message_id)?;
            let is_visible = message.is_some_and(|message| message.exchange_id == exchange_id)
                && store::exchanges::find_within(db, &scope, exchange_id)?.is_some();
            if !is_visible {
                return Ok(None);
            }
            match which {
                WhichEnvelope::Current(part) => store::envelopes::find(db, hub_message_id, part),
                WhichEnvelope::Earlier(number) => store::envelopes::find_earlier(db, hub_message_id, number),
            }
        });
        found.await?.ok_or(Refusal::NotFound)
    }
}
