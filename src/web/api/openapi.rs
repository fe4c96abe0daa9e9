//! `/api/v1/openapi.json`. The kinds' routes are described from the same tables that they are served from.

use std::future::{Ready, ready};
use std::sync::LazyLock;

use actix_web::{FromRequest, HttpRequest, HttpResponse, dev};
use serde_json::{Value, json};
use utoipa::OpenApi;

use super::{
    ApiResult, attachments, audit, documents, exchanges, files, formats, inbox, intake, messages, records,
    roaming, sandbox,
};
use crate::exchange::kinds::{self, Behaviour};
use crate::exchange::records::{RecordView, RegisterEntry};
use crate::exchange::{MAX_EXPORTED, Matching};
use crate::store::EnvelopePart;
use crate::web::error::{ApiError, HttpError};
use crate::web::request::Query;

const DATE_HINT: &str = ", YYYY-MM-DD or DD.MM.YYYY; a range includes its ends";

static DOCUMENT: LazyLock<serde_json::Result<Value>> = LazyLock::new(build);

/// A resource's key among the document's paths.
pub struct Pattern(pub String);

#[derive(OpenApi)]
#[openapi(
    info(
        title = "smev",
        description = "The journal, the accepted documents, checking, reading and writing files, exchanges through the hub, roaming, incoming УПД, and the sandbox. Messages follow Accept-Language: ru or en."
    ),
    paths(
        messages::list,
        messages::one,
        messages::request,
        messages::response,
        messages::reply,
        messages::submit,
        records::of_any_kind,
        files::submit,
        files::check,
        formats::list,
        formats::schema,
        formats::sample,
        documents::read,
        documents::write,
        documents::reply,
        documents::print,
        exchanges::hub,
        exchanges::list,
        exchanges::send,
        exchanges::one,
        exchanges::answer,
        exchanges::retry,
        exchanges::retry_all,
        exchanges::cancel,
        exchanges::wire,
        exchanges::attempt,
        attachments::upload,
        attachments::download,
        inbox::list,
        inbox::lease,
        inbox::confirm,
        inbox::release,
        audit::list,
        roaming::overview,
        roaming::lists::links,
        roaming::acts::invite,
        roaming::lists::documents,
        roaming::acts::send,
        roaming::document,
        roaming::content,
        roaming::signature,
        roaming::acts::accept_signature,
        roaming::acts::reject_signature,
        roaming::acts::step,
        roaming::lists::messages,
        roaming::message,
        roaming::acts::retry_message,
        roaming::lists::packages,
        roaming::package,
        roaming::receipt,
        roaming::acts::retry_package,
        intake::overview,
        intake::directories::export,
        intake::directories::import,
        intake::directories::discard,
        intake::acts::run,
        intake::reading::list,
        intake::acts::load,
        intake::reading::one,
        intake::acts::delete,
        intake::reading::content,
        intake::reading::rows,
        intake::reading::codes,
        intake::reading::receipts,
        intake::acts::scan,
        intake::acts::title,
        intake::acts::act,
        sandbox::overview,
        sandbox::messages,
        sandbox::message,
        sandbox::notices,
        sandbox::script,
        sandbox::add_step,
        sandbox::clear_script
    ),
    components(schemas(ApiError, RegisterEntry, RecordView, EnvelopePart))
)]
struct Fixed;

pub async fn serve() -> ApiResult {
    Ok(HttpResponse::Ok().json(document()?))
}

/// A handler that takes a `Query` accepts the parameters that the document gives its operation, and no others.
impl FromRequest for Query {
    type Error = HttpError;
    type Future = Ready<Result<Self, HttpError>>;

    fn from_request(request: &HttpRequest, _: &mut dev::Payload) -> Self::Future {
        ready(query_names(request).and_then(|known| Self::parse(request, &known)))
    }
}

fn query_names(request: &HttpRequest) -> Result<Vec<&'static str>, HttpError> {
    let Pattern(pattern) = request.app_data().ok_or_else(HttpError::not_found)?;
    let operation = &document()?["paths"][pattern][request.method().as_str().to_lowercase()];
    let in_query = parameters(operation).filter(|parameter| parameter["in"] == "query");
    Ok(in_query.filter_map(|parameter| parameter["name"].as_str()).collect())
}

fn parameters(operation: &Value) -> impl Iterator<Item = &Value> {
    operation["parameters"].as_array().into_iter().flatten()
}

fn document() -> Result<&'static Value, HttpError> {
    DOCUMENT.as_ref().map_err(|error| HttpError::verbatim(500, error))
}

fn build() -> serde_json::Result<Value> {
    let mut document = serde_json::to_value(Fixed::openapi())?;
    let page = document["paths"]["/api/v1/records"]["get"].clone();
    if let Some(paths) = document["paths"].as_object_mut() {
        paths.extend(kinds::ALL.iter().flat_map(|behaviour| collection(behaviour, &page)));
        for operation in
            paths.values_mut().filter_map(Value::as_object_mut).flat_map(|methods| methods.values_mut())
        {
            operation["responses"]["default"] = response("A refusal", "Error");
        }
    }
    let scheme = |name: &str| json!({"type": "http", "scheme": name});
    document["components"]["securitySchemes"] =
        json!({"token": scheme("bearer"), "password": scheme("basic")});
    document["security"] = json!([{"token": []}, {"password": []}, {}]);
    if let Some(info) = document["info"].as_object_mut() {
        info.shift_remove("license");
    }
    Ok(document)
}

/// `page` is the operation that lists records, whose paging and answer every collection shares.
fn collection(behaviour: &Behaviour, page: &Value) -> Vec<(String, Value)> {
    let path = format!("/api/v1/{}", behaviour.collection);
    let id = behaviour.collection.replace('-', "_");
    let filters = behaviour.fields.iter().flat_map(|field| {
        let (hint, schema) = match field.matching {
            Matching::Name => (": the start of \"surname name patronymic\"", json!({"type": "string"})),
            Matching::Date => (DATE_HINT, json!({"type": "string"})),
            Matching::OneOf(words) => ("", json!({"type": "string", "enum": words})),
            Matching::Code | Matching::Number => ("", json!({"type": "string"})),
        };
        let description = format!("{}{hint}", field.description);
        field.parameters().into_iter().map(move |name| query_parameter(&name, &description, &schema))
    });
    let paging = parameters(page).filter(|parameter| parameter["name"] != "kind").cloned();
    let get = |verb: &str, summary: &str, parameters: Vec<Value>, answer: &Value| {
        json!({"get": {
            "operationId": format!("{verb}_{id}"),
            "summary": summary,
            "parameters": parameters,
            "responses": {"200": answer},
        }})
    };
    let (summary, schema) = if behaviour.register.is_some() {
        ("One entry by its number in the register, with its history", "Dossier")
    } else {
        ("One record by its id", "Record")
    };
    let key = json!({"name": "id", "in": "path", "required": true, "schema": {"type": "integer"}});
    let list =
        get("list", behaviour.summary, filters.clone().chain(paging).collect(), &page["responses"]["200"]);
    let one = get("get", summary, vec![key], &response(summary, schema));
    let mut routes = vec![(path.clone(), list), (format!("{path}/{{id}}"), one)];
    if let Some(format) = behaviour.file_format {
        let parts = [
            ("tax_office", "The receiving office's code, unless the facts give it"),
            ("sender", "The sender's ИНН and КПП, unless the facts give them"),
        ];
        let parts =
            parts.map(|(name, description)| query_parameter(name, description, &json!({"type": "string"})));
        let description = "The file, named in Content-Disposition";
        let answer = json!({"description": description, "content": {"application/xml": {}}});
        let summary = format!("The matching facts, at most {MAX_EXPORTED}, as a {format} file");
        let export = get("export", &summary, filters.chain(parts).collect(), &answer);
        routes.push((format!("{path}/export"), export));
    }
    routes
}

fn query_parameter(name: &str, description: &str, schema: &Value) -> Value {
    json!({"name": name, "in": "query", "description": description, "schema": schema})
}

fn response(description: &str, schema: &str) -> Value {
    let schema = json!({"$ref": format!("#/components/schemas/{schema}")});
    json!({"description": description, "content": {"application/json": {"schema": schema}}})
}
