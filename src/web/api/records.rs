//! The accepted documents of each kind.

use actix_web::HttpRequest;

use super::{ApiResult, List, json, path_id, stored_kind, window};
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
    params(("kind" = String, Query), ("limit" = Option<u32>, Query, minimum = 1, maximum = 500), ("cursor" = Option<String>, Query)),
    responses((status = 200, description = "A page", body = List<RecordView>)))]
pub async fn of_any_kind(state: State, caller: Caller, request: HttpRequest) -> ApiResult {
    let query = Query::parse(&request, &["kind", "limit", "cursor"])?;
    let filter = RecordQuery {
        scope: caller.scope().clone(),
        kind: stored_kind(&state, query.required("kind")?),
        ..RecordQuery::default()
    };
    json(List::from(state.service.records(filter, window(&query)?).await?)).await
}

pub async fn list(
    behaviour: &'static Behaviour,
    state: State,
    caller: Caller,
    request: HttpRequest,
) -> ApiResult {
    let (filter, query) = search(behaviour, &caller, &request, ["limit", "cursor"])?;
    json(List::from(state.service.records(filter, window(&query)?).await?)).await
}

/// A record by its id, or a register's entry by its number.
pub async fn one(
    behaviour: &'static Behaviour,
    state: State,
    caller: Caller,
    request: HttpRequest,
) -> ApiResult {
    let id = path_id(&request)?;
    let scope = caller.scope().clone();
    if behaviour.register.is_some() {
        json(state.service.dossier(scope, behaviour, id).await?.ok_or(Refusal::NotFound)?).await
    } else {
        json(state.service.record(scope, behaviour, id).await?).await
    }
}

pub async fn export(
    behaviour: &'static Behaviour,
    state: State,
    caller: Caller,
    request: HttpRequest,
) -> ApiResult {
    let (filter, query) = search(behaviour, &caller, &request, ["tax_office", "sender"])?;
    match state.service.export(behaviour, filter, query.owned("tax_office"), query.owned("sender")).await {
        Ok(document) => Ok(download::document(document)),
        Err(ExportError::Nothing) => {
            Err(HttpError::new(404, text!("Под условия не подходит ни одна запись.", "No record matches.")))
        }
        Err(ExportError::Unfit(message)) => Err(message.into()),
        Err(ExportError::Store(error)) => Err(error.into()),
    }
}

fn search(
    behaviour: &Behaviour,
    caller: &Caller,
    request: &HttpRequest,
    others: [&str; 2],
) -> Result<(RecordQuery, Query), HttpError> {
    let parameters: Vec<String> = behaviour.fields.iter().flat_map(|field| field.parameters()).collect();
    let query =
        Query::parse(request, &parameters.iter().map(String::as_str).chain(others).collect::<Vec<_>>())?;
    Ok((behaviour.query(caller.scope(), |name| query.get(name))?, query))
}
