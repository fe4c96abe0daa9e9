//! Sending a list while it is being read.

use actix_web::HttpResponse;
use actix_web::web::Bytes;
use futures_util::{StreamExt, stream};
use serde_json::json;

use super::ApiResult;
use crate::exchange::queries::pieces::{JsonItems, JsonPage};
use crate::store::StoreError;

/// The JSON of a [`super::List`].
pub async fn page(JsonPage { items, total, next }: JsonPage) -> ApiResult {
    let cursor = json!(next.map(|id| id.to_string()));
    object(items, format!(",\"total\":{total},\"cursor\":{cursor}")).await
}

/// An object whose first member is `items`. `rest` is its other members, each after a comma.
pub async fn object(mut items: JsonItems, rest: String) -> ApiResult {
    let mut start = items.next_piece().await?;
    start.splice(..0, *b"{\"items\":[");
    let end = format!("]{rest}}}");
    let mut response = HttpResponse::Ok();
    response.content_type("application/json");
    if items.is_done() {
        start.extend(end.bytes());
        return Ok(response.body(start));
    }
    let middle = stream::try_unfold(items, |mut items| async {
        if items.is_done() {
            return Ok::<_, StoreError>(None);
        }
        Ok(Some((Bytes::from(items.next_piece().await?), items)))
    });
    Ok(response
        .streaming(stream::iter([Ok(start.into())]).chain(middle).chain(stream::iter([Ok(end.into())]))))
}
