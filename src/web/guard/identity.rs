//! Who a request says that it is from.

use std::future::{Ready, ready};
use std::sync::Arc;

use actix_web::dev::Payload;
use actix_web::http::header::AUTHORIZATION;
use actix_web::{FromRequest, HttpMessage, HttpRequest};

use super::RouteGroup;
use crate::access::{Caller, Grant, Proof};
use crate::web::error::HttpError;
use crate::web::request::header;
use crate::web::tls::PeerCertificate;
use crate::web::{AppState, cookies};
use smev_formats::text::text;

/// The Authorization header counts first, even if it is malformed, then a session, then the connection's certificate.
pub fn proof(request: &HttpRequest, group: RouteGroup) -> Option<Proof> {
    if request.headers().contains_key(AUTHORIZATION) {
        return Some(parse_authorization(header(request, AUTHORIZATION)));
    }
    // Only the console checks a form's token, so elsewhere a session can only read.
    if (group == RouteGroup::Console || request.method().is_safe())
        && let Some(secret) = cookies::get(request, cookies::SESSION)
    {
        return Some(Proof::Session(secret));
    }
    request.conn_data::<PeerCertificate>().map(|certificate| Proof::Certificate(certificate.0.clone()))
}

pub async fn grant(
    state: &AppState,
    request: &HttpRequest,
    proof: Option<Proof>,
) -> Result<Arc<Grant>, HttpError> {
    let Some(proof) = proof else {
        let message = text!(
            "Нужна учётная запись: токен в Authorization: Bearer, имя и пароль или клиентский сертификат.",
            "A credential is needed: a token in Authorization: Bearer, a name and a password, or a client certificate."
        );
        return Err(HttpError::new(401, message));
    };
    let from = request.peer_addr().map(|address| address.ip());
    Ok(state.authenticator.admit(&state.service.store, proof, from).await?)
}

/// A malformed header gives an empty proof, which matches no credential.
fn parse_authorization(header: &str) -> Proof {
    let (scheme, value) = header.split_once(' ').unwrap_or_default();
    if scheme.eq_ignore_ascii_case("Bearer") {
        return Proof::Token(value.trim().to_owned());
    }
    if !scheme.eq_ignore_ascii_case("Basic") {
        return Proof::Token(String::new());
    }
    let pair = smev_formats::xml::decode_plain(&smev_protocol::crypto::base64(value).unwrap_or_default());
    let (name, password) = pair.split_once(':').unwrap_or_default();
    Proof::Basic { name: name.to_owned(), password: password.to_owned() }
}

/// Only the guard puts a caller into a request, so an unguarded handler that asks for one gets 403.
impl FromRequest for Caller {
    type Error = actix_web::Error;
    type Future = Ready<Result<Self, Self::Error>>;

    fn from_request(request: &HttpRequest, _: &mut Payload) -> Self::Future {
        ready(request.extensions_mut().remove::<Self>().ok_or_else(|| actix_web::error::ErrorForbidden("")))
    }
}
