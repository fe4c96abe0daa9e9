//! Roaming's four lists.

use crate::access::Caller;
use crate::roaming::view::{DocumentView, LinkView, Listed, MessageView, PackageView};
use crate::store::roaming::{DocumentState, LinkState, MessageState, PackageState, Selection};
use crate::web::State;
use crate::web::api::{ApiResult, List, Paging, json, window};
use crate::web::request::Query;

/// The links of our participants with others
#[utoipa::path(get, path = "/api/v1/roaming/links", operation_id = "list_roaming_links",
    params(
        ("participant" = Option<String>, Query, description = "Either side's id"),
        ("state" = Option<LinkState>, Query),
        Paging,
    ),
    responses((status = 200, description = "A page", body = List<LinkView>)))]
pub async fn links(state: State, caller: Caller, query: Query) -> ApiResult {
    list::<LinkView>(&state, caller, query).await
}

/// The documents that were sent and received
#[utoipa::path(get, path = "/api/v1/roaming/documents", operation_id = "list_roaming_documents",
    params(
        ("direction" = Option<String>, Query, description = "`in` or `out`"),
        ("participant" = Option<String>, Query, description = "Either side's id"),
        ("name" = Option<String>, Query, description = "Its id in the exchange"),
        ("steps" = Option<bool>, Query, description = "Notices, second titles and the like too"),
        ("awaits_decision" = Option<bool>, Query, description = "Only those with a signature that waits for a decision"),
        ("state" = Option<DocumentState>, Query),
        Paging,
    ),
    responses((status = 200, description = "A page", body = List<DocumentView>)))]
pub async fn documents(state: State, caller: Caller, query: Query) -> ApiResult {
    list::<DocumentView>(&state, caller, query).await
}

/// The logical messages and invitations, refused ones too
#[utoipa::path(get, path = "/api/v1/roaming/messages", operation_id = "list_roaming_messages",
    params(
        ("direction" = Option<String>, Query, description = "`in` or `out`"),
        ("participant" = Option<String>, Query, description = "Either side's id"),
        ("name" = Option<String>, Query, description = "Its id in the exchange"),
        ("state" = Option<MessageState>, Query),
        Paging,
    ),
    responses((status = 200, description = "A page", body = List<MessageView>)))]
pub async fn messages(state: State, caller: Caller, query: Query) -> ApiResult {
    list::<MessageView>(&state, caller, query).await
}

/// The transport packages, for a credential that is confined to no system
#[utoipa::path(get, path = "/api/v1/roaming/packages", operation_id = "list_roaming_packages",
    params(
        ("direction" = Option<String>, Query, description = "`in` or `out`"),
        ("name" = Option<String>, Query, description = "Its id in the exchange"),
        ("state" = Option<PackageState>, Query),
        Paging,
    ),
    responses((status = 200, description = "A page", body = List<PackageView>)))]
pub async fn packages(state: State, caller: Caller, query: Query) -> ApiResult {
    list::<PackageView>(&state, caller, query).await
}

async fn list<V: Listed + Send>(state: &State, caller: Caller, query: Query) -> ApiResult {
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
    let lang = query.lang;
    let page = state.blocking(move |state| state.service.roaming_list::<V>(&caller, selection, window, lang));
    json(List::from(page.await??)).await
}
