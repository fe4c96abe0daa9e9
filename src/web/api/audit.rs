//! The audit trail.

use serde::Serialize;
use utoipa::ToSchema;

use super::{ApiResult, List, Paging, json, window};
use crate::exchange::records::timestamp;
use crate::store::{AuditEntry, AuditQuery};
use crate::web::State;
use crate::web::request::Query;

#[derive(Serialize, ToSchema)]
#[schema(as = AuditEntry)]
pub struct EntryView {
    id: i64,
    at: String,
    /// A credential's name, or in brackets a part of the service.
    who: String,
    peer: String,
    action: String,
    /// A path of the API, or a credential's name.
    subject: String,
    /// The request's X-Request-Id.
    correlation: String,
}

/// Who read or changed what
#[utoipa::path(get, path = "/api/v1/audit", operation_id = "list_audit",
    params(
        ("who" = Option<String>, Query),
        ("action" = Option<String>, Query),
        ("subject" = Option<String>, Query, description = "A path, which also finds those below it"),
        ("correlation" = Option<String>, Query),
        ("from" = Option<String>, Query, description = "A time with its zone, as is `to`"),
        ("to" = Option<String>, Query),
        Paging,
    ),
    responses((status = 200, description = "A page", body = List<EntryView>)))]
pub async fn list(state: State, query: Query) -> ApiResult {
    let filter = AuditQuery {
        who: query.owned("who"),
        action: query.owned("action"),
        subject: query.owned("subject"),
        correlation: query.owned("correlation"),
        from: query.time("from")?,
        to: query.time("to")?,
    };
    let page = state.service.audit_trail(filter, window(&query)?).await?;
    let view = |AuditEntry { id, at, who, peer, action, subject, correlation }| {
        Ok(EntryView { id, at: timestamp(at), who, peer, action, subject, correlation })
    };
    json(List::from(page.try_map(view)?)).await
}
