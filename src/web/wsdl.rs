//! `?wsdl` and `?xsd=NAME`, for the sandbox hub and for the adapter's interface.

use actix_web::HttpResponse;

use super::error::HttpError;
use super::request::Query;
use smev_formats::schema::xsd::SchemaFile;
use smev_formats::text::text;
use smev_protocol::soap::Version;
use smev_protocol::soap::service::Service;

/// `address` is the one that was asked, without its query. The WSDL sends its clients to `endpoint`.
pub fn describe(
    query: &Query,
    service: &Service,
    files: &[SchemaFile],
    address: &str,
    endpoint: &str,
) -> Result<HttpResponse, HttpError> {
    let locate = |name: &str| format!("{address}?xsd={name}");
    let text = match query.get("xsd") {
        Some(name) => files.iter().find(|file| file.name == name).map(|file| file.relinked(locate)),
        None => (query.has("wsdl") || query.has("WSDL")).then(|| service.wsdl(endpoint, locate)),
    };
    let Some(text) = text else {
        let message = text!(
            "Вызовы сюда отправляют методом POST. Описание сервиса: {address}?wsdl.",
            "Calls are sent here by POST. The service is described at {address}?wsdl."
        );
        return Err(HttpError::new(404, message));
    };
    Ok(HttpResponse::Ok().content_type(Version::V11.content_type()).body(text))
}
