//! The accepted documents of each kind.

use super::{ApiResult, Id, List, Paging, json, stored_kind, streaming, window};
use crate::access::Caller;
use crate::exchange::kinds::Behaviour;
use crate::exchange::records::RecordView;
use crate::exchange::{ExportError, Refusal};
use crate::store::RecordQuery;
use crate::web::error::HttpError;
use crate::web::request::Query;
use crate::web::{State, download};
use smev_formats::text::text;

/// The accepted documents of any kind, one that was dropped in too
#[utoipa::path(get, path = "/api/v1/records", operation_id = "list_records",
    params(("kind" = String, Query), Paging),
    responses((status = 200, description = "A page", body = List<RecordView>)))]
pub async fn of_any_kind(state: State, caller: Caller, query: Query) -> ApiResult {
    let filter = RecordQuery {
        scope: caller.scope().clone(),
        kind: stored_kind(&state, query.required("kind")?),
        ..RecordQuery::default()
    };
    streaming::page(state.service.records(filter, window(&query)?).await?).await
}

pub async fn list(behaviour: &'static Behaviour, state: State, caller: Caller, query: Query) -> ApiResult {
    let filter = behaviour.query(caller.scope(), |name| query.get(name))?;
    streaming::page(state.service.records(filter, window(&query)?).await?).await
}

/// A record by its id, or a register's entry by its number.
pub async fn one(behaviour: &'static Behaviour, state: State, caller: Caller, Id(id): Id) -> ApiResult {
    let scope = caller.scope().clone();
    if behaviour.register.is_some() {
        json(state.service.register_entry(scope, behaviour, id).await?.ok_or(Refusal::NotFound)?).await
    } else {
        json(state.service.record(scope, behaviour, id).await?).await
    }
}

pub async fn export(behaviour: &'static Behaviour, state: State, caller: Caller, query: Query) -> ApiResult {
    let filter = behaviour.query(caller.scope(), |name| query.get(name))?;
    match state.service.export(behaviour, filter, query.owned("tax_office"), query.owned("sender")).await {
        Ok(document) => Ok(download::document(document)),
        Err(ExportError::Nothing) => {
            Err(HttpError::new(404, text!("Под условия не подходит ни одна запись.", "No record matches.")))
        }
        Err(ExportError::Unfit(message)) => Err(message.into()),
        Err(ExportError::Store(error)) => Err(error.into()),
    }
}
