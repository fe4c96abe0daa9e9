//! Who a request says that it is from.

use std::future::{Ready, ready};
use std::sync::Arc;

use actix_web::dev::Payload;
use actix_web::http::header::AUTHORIZATION;
use actix_web::{FromRequest, HttpMessage, HttpRequest};

use super::Face;
use crate::access::{Caller, Denial, Grant, Proof};
use crate::web::AppState;
use crate::web::body::Refusal;
use crate::web::cookies::Cookie;
use crate::web::error::unavailable;
use crate::web::request::header;
use smev_formats::text::text;

/// In DER: the one that the connection's handshake proved.
pub struct PeerCertificate(pub Arc<[u8]>);

/// A header, even a malformed one, comes before a session, and that before the connection's certificate.
/// Outside the console, whose forms have a check of their own, a session can only read.
pub fn proof(request: &HttpRequest, face: Face) -> Option<Proof> {
    if !request.headers().contains_key(AUTHORIZATION) {
        let session =
            Cookie::Session.of(request).filter(|_| face == Face::Console || request.method().is_safe());
        let certificate = || Some(Proof::Certificate(request.conn_data::<PeerCertificate>()?.0.clone()));
        return session.map(|secret| Proof::Session(secret.to_owned())).or_else(certificate);
    }
    let (scheme, value) = header(request, AUTHORIZATION).split_once(' ').unwrap_or_default();
    if !scheme.eq_ignore_ascii_case("Basic") {
        return Some(Proof::Token(
            if scheme.eq_ignore_ascii_case("Bearer") { value.trim() } else { "" }.to_owned(),
        ));
    }
    let pair = smev_formats::xml::decode_plain(&smev_protocol::crypto::base64(value).unwrap_or_default());
    let (name, password) = pair.split_once(':').unwrap_or_default();
    Some(Proof::Basic { name: name.to_owned(), password: password.to_owned() })
}

pub async fn grant(
    service: &AppState,
    request: &HttpRequest,
    proof: Option<Proof>,
) -> Result<Arc<Grant>, Refusal> {
    let proof = proof.ok_or_else(|| {
        Refusal(401, text!(
            "Нужна учётная запись: токен в Authorization: Bearer, имя и пароль или клиентский сертификат.",
            "A credential is needed: a token in Authorization: Bearer, a name and a password, or a client certificate."
        ))
    })?;
    let from = request.peer_addr().map(|address| address.ip());
    service.guard.gate.admit(&service.service.store, proof, from).await.map_err(denied)
}

pub fn denied(denial: Denial) -> Refusal {
    match denial {
        Denial::Wrong => Refusal(
            401,
            text!(
                "Такого токена, пароля или сертификата нет среди учётных записей.",
                "No credential has this token, password or certificate."
            ),
        ),
        Denial::Expired => {
            Refusal(401, text!("Срок этой учётной записи истёк.", "This credential has expired."))
        }
        Denial::TooManyGuesses => Refusal(
            429,
            text!(
                "Слишком много неверных паролей. Повторите через минуту.",
                "There have been too many wrong passwords. Try again in a minute."
            ),
        ),
        Denial::Store(error) => Refusal(503, unavailable(&error)),
    }
}

/// Only the guard makes one, so a route that has none around it cannot learn a caller.
impl FromRequest for Caller {
    type Error = actix_web::Error;
    type Future = Ready<Result<Self, Self::Error>>;

    fn from_request(request: &HttpRequest, _: &mut Payload) -> Self::Future {
        ready(request.extensions_mut().remove::<Self>().ok_or_else(|| actix_web::error::ErrorForbidden("")))
    }
}
