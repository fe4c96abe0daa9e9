//! Roaming's four lists.

use actix_web::HttpRequest;

use crate::access::Caller;
use crate::roaming::view::{DocumentView, LinkView, Listed, MessageView, PackageView};
use crate::store::roaming::{DocumentState, LinkState, MessageState, PackageState, Selection};
use crate::web::State;
use crate::web::api::{ApiResult, List, json, window};
use crate::web::request::Query;

/// The links of our participants with others
#[utoipa::path(get, path = "/api/v1/roaming/links", operation_id = "list_roaming_links",
    params(
        ("state" = Option<LinkState>, Query),
        ("participant" = Option<String>, Query, description = "Either side's id"),
        ("limit" = Option<u32>, Query, minimum = 1, maximum = 500),
        ("cursor" = Option<String>, Query),
    ),
    responses((status = 200, description = "A page", body = List<LinkView>)))]
pub async fn links(state: State, caller: Caller, request: HttpRequest) -> ApiResult {
    list::<LinkView>(&state, caller, &request, &["participant"]).await
}

/// The documents that were sent and received
#[utoipa::path(get, path = "/api/v1/roaming/documents", operation_id = "list_roaming_documents",
    params(
        ("state" = Option<DocumentState>, Query),
        ("direction" = Option<String>, Query, description = "`in` or `out`"),
        ("participant" = Option<String>, Query, description = "Either side's id"),
        ("name" = Option<String>, Query, description = "Its id in the exchange"),
        ("awaits_decision" = Option<bool>, Query, description = "Only those with a signature that waits for a decision"),
        ("steps" = Option<bool>, Query, description = "Notices, second titles and the like too"),
        ("limit" = Option<u32>, Query, minimum = 1, maximum = 500),
        ("cursor" = Option<String>, Query),
    ),
    responses((status = 200, description = "A page", body = List<DocumentView>)))]
pub async fn documents(state: State, caller: Caller, request: HttpRequest) -> ApiResult {
    list::<DocumentView>(
        &state,
        caller,
        &request,
        &["direction", "participant", "name", "steps", "awaits_decision"],
    )
    .await
}

/// The logical messages and invitations, refused ones too
#[utoipa::path(get, path = "/api/v1/roaming/messages", operation_id = "list_roaming_messages",
    params(
        ("state" = Option<MessageState>, Query),
        ("direction" = Option<String>, Query, description = "`in` or `out`"),
        ("participant" = Option<String>, Query, description = "Either side's id"),
        ("name" = Option<String>, Query, description = "Its id in the exchange"),
        ("limit" = Option<u32>, Query, minimum = 1, maximum = 500),
        ("cursor" = Option<String>, Query),
    ),
    responses((status = 200, description = "A page", body = List<MessageView>)))]
pub async fn messages(state: State, caller: Caller, request: HttpRequest) -> ApiResult {
    list::<MessageView>(&state, caller, &request, &["direction", "participant", "name"]).await
}

/// The transport packages, for a credential that is confined to no system
#[utoipa::path(get, path = "/api/v1/roaming/packages", operation_id = "list_roaming_packages",
    params(
        ("state" = Option<PackageState>, Query),
        ("direction" = Option<String>, Query, description = "`in` or `out`"),
        ("name" = Option<String>, Query, description = "Its id in the exchange"),
        ("limit" = Option<u32>, Query, minimum = 1, maximum = 500),
        ("cursor" = Option<String>, Query),
    ),
    responses((status = 200, description = "A page", body = List<PackageView>)))]
pub async fn packages(state: State, caller: Caller, request: HttpRequest) -> ApiResult {
    list::<PackageView>(&state, caller, &request, &["direction", "name"]).await
}

async fn list<V: Listed + Send>(
    state: &State,
    caller: Caller,
    request: &HttpRequest,
    filters: &[&str],
) -> ApiResult {
    let query = Query::parse(request, &[filters, &["state", "limit", "cursor"]].concat())?;
    let selection = Selection {
        is_outgoing: query.one_of("direction", &["in", "out"])?.map(|direction| direction == "out"),
        state: query.one_of("state", V::STATES)?,
        participant: query.get("participant").map(str::to_uppercase),
        name: query.get("name").map(str::to_lowercase),
        with_steps: query.flag("steps")?,
        awaits_decision: query.flag("awaits_decision")?,
        ..Selection::default()
    };
    let window = window(&query)?;
    let service = state.service.clone();
    let page = state.blocking(move || service.roaming_list::<V>(&caller, selection, window, query.lang));
    json(List::from(page.await??)).await
}
