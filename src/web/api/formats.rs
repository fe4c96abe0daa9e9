//! The catalogue, and what it can tell of each format.

use actix_web::{HttpRequest, HttpResponse};

use super::documents::reading;
use super::output::{OnErrors, make};
use super::{ApiResult, json};
use crate::exchange::Service;
use crate::web::State;
use crate::web::request::Query;
use smev_formats::documents::json::json_schema;
use smev_formats::documents::{Detail, Listing, MakeError, ReadOptions, Sample, SampleOptions};
use smev_formats::text::Text;

const MAX_RECORDS: i64 = 1000;

/// The catalogue of formats
#[utoipa::path(get, path = "/api/v1/formats", operation_id = "list_formats", responses((status = 200, description = "Every format", body = Vec<Listing>)))]
pub async fn list(state: State, Query { lang, .. }: Query) -> ApiResult {
    let listing = state.service.offload(move |service| service.catalogue.listing(lang).0).await?;
    json(listing).await
}

/// The JSON Schema of a format's documents as they are read
#[utoipa::path(get, path = "/api/v1/formats/{id}/schema.json", operation_id = "get_json_schema",
    params(("id" = String, Path, description = "ID or ID@VERSION")),
    responses((status = 200, description = "JSON Schema, draft 2020-12", body = Object)))]
pub async fn schema(state: State, Query { lang, .. }: Query, request: HttpRequest) -> ApiResult {
    let id = request.match_info().query("id").to_owned();
    let work = move |service: &Service| {
        service.catalogue.find(&id).map(|format| json_schema(&format, lang).to_string())
    };
    let schema = state.service.offload(work).await?.map_err(MakeError::from)?;
    Ok(HttpResponse::Ok().content_type("application/json").body(schema))
}

/// A fictitious document as JSON, or the template of its table
#[utoipa::path(get, path = "/api/v1/formats/{id}/sample", operation_id = "get_sample",
    params(
        ("id" = String, Path, description = "ID or ID@VERSION"),
        ("table" = Option<String>, Query, description = "csv or xlsx"), ("labels" = Option<bool>, Query),
        ("header" = Option<bool>, Query, description = "The JSON that goes with the table"),
        ("full" = Option<bool>, Query), ("minimal" = Option<bool>, Query),
        ("seed" = Option<u32>, Query), ("records" = Option<u32>, Query, minimum = 1, maximum = 1000),
    ),
    responses((status = 200, description = "The JSON or the table", content((Object = "application/json"), ("*/*")))))]
pub async fn sample(state: State, query: Query, request: HttpRequest) -> ApiResult {
    let reading = ReadOptions { is_template: true, ..reading(&query)? };
    let id = request.match_info().query("id").to_owned();
    let options = SampleOptions {
        seed: query.number("seed", 0, i64::MAX)?.map_or_else(|| fastrand::u64(..), i64::unsigned_abs),
        detail: if query.flag("minimal")? { Detail::Minimal } else { Detail::full_if(query.flag("full")?) },
        records: query.number("records", 1, MAX_RECORDS)?.map(i64::unsigned_abs),
    };
    make(&state, query, OnErrors::Refuse, move |service, _| {
        let sample = Sample::new(
            &service.catalogue.find(&id).map_err(MakeError::from)?,
            options.for_shape(reading.shape),
        );
        Ok(sample.map_err(|error| Text::verbatim(error.to_string()))?.read(reading)?)
    })
    .await
}
