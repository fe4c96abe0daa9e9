//! The inbox: lease, work, confirm. What is not confirmed in time comes again.

use std::time::Duration;

use actix_web::HttpResponse;
use serde::Serialize;
use tokio::time::Instant;
use utoipa::ToSchema;

use super::{ApiResult, Id, List, Paging, streaming, window};
use crate::access::Caller;
use crate::exchange::participant::view::InboxView;
use crate::exchange::participant::{Outcome, Taken};
use crate::store::{InboxItem, InboxQuery};
use crate::web::error::ApiError;
use crate::web::request::Query;
use crate::web::{AppState, State};
use smev_formats::text::{Lang, Text, clip, text};

const DAY_SECONDS: i64 = 86_400;

#[derive(Serialize, ToSchema)]
pub struct Leased {
    /// Oldest first. Empty if nothing came in time.
    items: Vec<InboxView>,
}

/// What applications have not confirmed yet, without taking it
#[utoipa::path(get, path = "/api/v1/inbox", operation_id = "list_inbox",
    params(Paging),
    responses((status = 200, description = "A page", body = List<InboxView>)))]
pub async fn list(state: State, caller: Caller, query: Query) -> ApiResult {
    streaming::page(state.service.inbox(caller.scope().clone(), window(&query)?, query.lang).await?).await
}

/// Take the oldest items for a time, waiting for one if there is none
#[utoipa::path(post, path = "/api/v1/inbox/lease", operation_id = "lease_inbox",
    params(
        ("system" = Option<String>, Query, description = "By default, all of the caller's"),
        ("kind" = Option<String>, Query),
        ("type" = Option<String>, Query, description = "request, or response for whatever is about a request of yours"),
        ("limit" = Option<u32>, Query, minimum = 1, maximum = 100, description = "1 by default"),
        ("wait" = Option<u32>, Query, maximum = 60, description = "Seconds; 0 by default"),
        ("lease_seconds" = Option<u32>, Query, minimum = 1, maximum = 86400, description = "60 by default"),
    ),
    responses((status = 200, description = "The items", body = Leased)))]
pub async fn lease(state: State, caller: Caller, query: Query) -> ApiResult {
    let is_request = query.one_of("type", &["request", "response"])?.map(|word| word == "request");
    let wanted = InboxQuery {
        is_request,
        ..state.participant.inbox_query(&caller, query.get("system"), query.get("kind"))?
    };
    let limit = query.number("limit", 1, 100)?.unwrap_or(1) as usize;
    let lang = query.lang;
    let term = seconds(query.number("lease_seconds", 1, DAY_SECONDS)?.unwrap_or(60));
    let deadline = Instant::now() + seconds(query.number("wait", 0, 60)?.unwrap_or(0));
    let mut is_stopping = state.is_stopping.subscribe();
    loop {
        let news = state.participant.news.notified();
        let taker = caller.clone();
        let wanted = wanted.clone();
        let take = move |state: &AppState| state.participant.lease(&taker, &wanted, limit, term);
        let pause = match state.blocking(take).await?? {
            Taken::Items(items) => return hand_over(&state, caller, items, lang).await,
            Taken::Nothing(pause) => pause,
        };
        tokio::select! {
            biased;
            _ = is_stopping.wait_for(|&is_so| is_so) => break,
            () = tokio::time::sleep_until(deadline) => break,
            () = news => {}
            () = tokio::time::sleep(pause) => {}
        }
    }
    Ok(HttpResponse::Ok().json(Leased { items: Vec::new() }))
}

/// Say that an item is safely with the application. Saying it twice does no harm
#[utoipa::path(post, path = "/api/v1/inbox/{id}/confirm", operation_id = "confirm_inbox_item",
    params(Id, ("lease" = String, Query)),
    responses((status = 204, description = "Done"), (status = 409, description = "The lease no longer holds", body = ApiError)))]
pub async fn confirm(state: State, caller: Caller, query: Query, Id(id): Id) -> ApiResult {
    end_lease(&state, caller, id, &query, Outcome::Confirmed).await
}

/// Give an item back, to come again later
#[utoipa::path(post, path = "/api/v1/inbox/{id}/release", operation_id = "release_inbox_item",
    params(
        Id,
        ("lease" = String, Query),
        ("after" = Option<u32>, Query, maximum = 86400, description = "Seconds; by default, a pause that doubles each time"),
        ("reason" = Option<String>, Query, description = "For the timeline"),
    ),
    responses((status = 204, description = "Done"), (status = 409, description = "The lease no longer holds", body = ApiError)))]
pub async fn release(state: State, caller: Caller, query: Query, Id(id): Id) -> ApiResult {
    let reason = query.get("reason").map(|reason| Text::verbatim(clip(reason, 500)));
    let outcome = Outcome::Returned { after: query.number("after", 0, DAY_SECONDS)?.map(seconds), reason };
    end_lease(&state, caller, id, &query, outcome).await
}

/// If no reply can be begun, the items are given back, since their leases may be long.
async fn hand_over(state: &State, caller: Caller, items: Vec<InboxItem>, lang: Lang) -> ApiResult {
    let reply = streaming::object(state.service.leased_items(items.clone(), lang), String::new()).await;
    if reply.is_err() {
        state.blocking(move |state| state.participant.give_back(&caller, &items)).await?;
    }
    reply
}

async fn end_lease(state: &State, caller: Caller, id: i64, query: &Query, outcome: Outcome) -> ApiResult {
    let lease = query.number("lease", 1, i64::MAX)?.ok_or_else(|| {
        text!("Нужен параметр lease из выданного сообщения.", "The parameter lease is needed, from the item.")
    })?;
    state.blocking(move |state| state.participant.end_lease(&caller, id, Some(lease), outcome)).await??;
    Ok(HttpResponse::NoContent().finish())
}

fn seconds(count: i64) -> Duration {
    Duration::from_secs(count.unsigned_abs())
}
