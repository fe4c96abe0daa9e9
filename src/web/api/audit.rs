//! The audit trail.

use actix_web::HttpRequest;
use serde::Serialize;
use utoipa::ToSchema;

use super::{Answer, List, read_json, window};
use crate::exchange::records::timestamp;
use crate::store::{self, AuditEntry, AuditQuery};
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
        ("limit" = Option<u32>, Query, minimum = 1, maximum = 500),
        ("cursor" = Option<String>, Query),
    ),
    responses((status = 200, description = "A page", body = List<EntryView>)))]
pub async fn list(state: State, request: HttpRequest) -> Answer {
    let query = Query::parse(
        &request,
        &["who", "action", "subject", "correlation", "from", "to", "limit", "cursor"],
    )?;
    let [who, action, subject, correlation] =
        ["who", "action", "subject", "correlation"].map(|name| query.get(name).map(str::to_owned));
    let filter =
        AuditQuery { who, action, subject, correlation, from: query.time("from")?, to: query.time("to")? };
    let window = window(&query)?;
    let view = |AuditEntry { id, at, who, peer, action, subject, correlation }| EntryView {
        id,
        at: timestamp(at),
        who,
        peer,
        action,
        subject,
        correlation,
    };
    read_json(&state, &request, move |db| Ok(Some(List::of(store::audit::page(db, &filter, window)?, view))))
        .await
}
