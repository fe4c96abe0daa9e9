//! The accepted documents of each kind.

use actix_web::{HttpRequest, HttpResponse};

use super::{Answer, List, path_id, window};
use crate::access::Caller;
use crate::exchange::ExportError;
use crate::exchange::kinds::Behaviour;
use crate::exchange::records::RecordView;
use crate::store::{RecordQuery, Window};
use crate::web::State;
use crate::web::error::ApiError;
use crate::web::request::Query;
use smev_formats::text::text;

/// The accepted documents of any kind, one that was dropped in too
#[utoipa::path(get, path = "/api/v1/records", operation_id = "list_records",
    params(("kind" = String, Query), ("limit" = Option<u32>, Query, minimum = 1, maximum = 500), ("cursor" = Option<String>, Query)),
    responses((status = 200, description = "A page", body = List<RecordView>)))]
pub async fn of_any_kind(state: State, caller: Caller, request: HttpRequest) -> Answer {
    let query = Query::parse(&request, &["kind", "limit", "cursor"])?;
    let id = query.get("kind").ok_or_else(|| {
        ApiError::new(400, query.lang, &text!("Нужен параметр kind.", "The parameter kind is needed."))
    })?;
    let filter = RecordQuery {
        scope: caller.scope().clone(),
        kind: state.service.kind(id).map_or(id, |kind| kind.id()).to_owned(),
        ..RecordQuery::default()
    };
    page(&state, &request, filter, window(&query)?).await
}

pub async fn list(
    behaviour: &'static Behaviour,
    state: State,
    caller: Caller,
    request: HttpRequest,
) -> Answer {
    let (filter, query) = search(behaviour, &caller, &request, ["limit", "cursor"])?;
    page(&state, &request, filter, window(&query)?).await
}

/// A record by its id, or a register's entry by its number.
pub async fn one(
    behaviour: &'static Behaviour,
    state: State,
    caller: Caller,
    request: HttpRequest,
) -> Answer {
    let service = &state.service;
    let id = path_id(&request)?;
    let found = match behaviour.register {
        Some(_) => service
            .dossier(caller.scope().clone(), behaviour, id)
            .await
            .map(|found| found.map(|dossier| HttpResponse::Ok().json(dossier))),
        None => {
            let filter = RecordQuery {
                scope: caller.scope().clone(),
                kind: behaviour.kind.to_owned(),
                id: Some(id),
                ..RecordQuery::default()
            };
            service
                .records(filter, Window { before: None, limit: 1 })
                .await
                .map(|page| page.items.first().map(|record| HttpResponse::Ok().json(record)))
        }
    };
    found.map_err(|error| ApiError::store(&request, &error))?.ok_or_else(|| ApiError::not_found(&request))
}

pub async fn export(
    behaviour: &'static Behaviour,
    state: State,
    caller: Caller,
    request: HttpRequest,
) -> Answer {
    let (filter, query) = search(behaviour, &caller, &request, ["tax_office", "sender"])?;
    let given = |name: &str| query.get(name).map(str::to_owned);
    let document =
        state.service.export(behaviour, filter, given("tax_office"), given("sender")).await.map_err(
            |error| match error {
                ExportError::Nothing => ApiError::new(
                    404,
                    query.lang,
                    &text!("Под условия не подходит ни одна запись.", "No record matches."),
                ),
                ExportError::Unfit(message) => ApiError::new(400, query.lang, &message),
                ExportError::Store(error) => ApiError::store(&request, &error),
            },
        )?;
    Ok(super::made::download(document))
}

fn search(
    behaviour: &Behaviour,
    caller: &Caller,
    request: &HttpRequest,
    others: [&str; 2],
) -> Result<(RecordQuery, Query), ApiError> {
    let parameters: Vec<String> = behaviour.fields.iter().flat_map(|field| field.parameters()).collect();
    let query =
        Query::parse(request, &parameters.iter().map(String::as_str).chain(others).collect::<Vec<_>>())?;
    let filter = behaviour.query(caller.scope(), |name| query.get(name));
    Ok((filter.map_err(|message| ApiError::new(400, query.lang, &message))?, query))
}

async fn page(state: &State, request: &HttpRequest, filter: RecordQuery, window: Window) -> Answer {
    let page =
        state.service.records(filter, window).await.map_err(|error| ApiError::store(request, &error))?;
    Ok(HttpResponse::Ok().json(List::of(page, |record| record)))
}
