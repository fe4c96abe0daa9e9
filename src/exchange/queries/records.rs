//! Single accepted documents.

use std::sync::Arc;

use crate::exchange::kinds::Behaviour;
use crate::exchange::records::RecordView;
use crate::exchange::{Refusal, Service};
use crate::store::{RecordQuery, Scope, Window};

impl Service {
    pub async fn record(
        self: &Arc<Self>,
        scope: Scope,
        behaviour: &Behaviour,
        id: i64,
    ) -> Result<RecordView, Refusal> {
        let query =
            RecordQuery { scope, kind: behaviour.kind.to_owned(), id: Some(id), ..RecordQuery::default() };
        self.records(query, Window { before: None, limit: 1 }).await?.items.pop().ok_or(Refusal::NotFound)
    }
}
