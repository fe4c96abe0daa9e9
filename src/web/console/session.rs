//! Signing in and out, and choosing the language.

use actix_web::HttpResponse;
use actix_web::cookie::Cookie;
use actix_web::cookie::time::Duration;
use minijinja::context;

use super::{PageRequest, PageResponse, PageResult};
use crate::access::Proof;
use crate::store::now;
use crate::web::cookies;
use smev_formats::text::Lang;

pub fn page(request: &PageRequest) -> PageResult {
    let is_on = request.service().config.access.enabled;
    Ok(if is_on { form(next(request)) } else { PageResponse::redirect("/") })
}

/// Replaces a page that needs a credential. The cookie of a session that has ended is removed, because the guard
/// would go on preferring it to a client certificate.
pub fn ask_to_sign_in(request: &PageRequest) -> PageResponse {
    form(&request.address).with_status(401).with_cookie(ended_session())
}

pub fn sign_in(request: &PageRequest) -> PageResult {
    let config = &request.service().config;
    let authenticator = &request.state.authenticator;
    if !config.access.enabled {
        return Ok(PageResponse::redirect("/"));
    }
    let proof = Proof::Basic {
        name: request.form.owned("name").unwrap_or_default(),
        password: request.form.fields.get("password").cloned().unwrap_or_default(),
    };
    let expires_at = now() + i64::from(config.console.session_minutes) * 60_000;
    let store = &request.service().store;
    let opening = authenticator.open_session(store, proof, request.caller.clone(), request.from, expires_at);
    Ok(match request.wait(opening) {
        Ok(secret) => {
            PageResponse::redirect(next(request)).with_cookie(cookies::new(cookies::SESSION, &secret))
        }
        Err(denial) => form(next(request)).with_error(denial),
    })
}

pub fn sign_out(request: &PageRequest) -> PageResult {
    if let Some(secret) = &request.session {
        let store = &request.service().store;
        request.state.authenticator.close_session(store, secret, request.caller.clone())?;
    }
    Ok(PageResponse::redirect("/sign-in").with_cookie(ended_session()))
}

pub fn language(request: &PageRequest) -> PageResult {
    let lang = request.form.get("to").and_then(Lang::from_tag).unwrap_or_default();
    let mut cookie = cookies::new(cookies::LANGUAGE, lang.tag());
    cookie.set_max_age(Duration::days(365));
    Ok(PageResponse::redirect(next(request)).with_cookie(cookie))
}

/// Answers a method that an address lacks. A browser may GET the address of a form from its history.
pub async fn back_home(request: actix_web::HttpRequest) -> HttpResponse {
    match request.method().as_str() {
        "GET" => HttpResponse::SeeOther().insert_header(("Location", "/")).finish(),
        _ => HttpResponse::MethodNotAllowed().finish(),
    }
}

fn ended_session() -> Cookie<'static> {
    let mut cookie = cookies::new(cookies::SESSION, "");
    cookie.set_max_age(Duration::ZERO);
    cookie
}

fn next(request: &PageRequest) -> &str {
    request.form.get("next").unwrap_or("/")
}

fn form(next: &str) -> PageResponse {
    PageResponse::html("sign-in.html", context! { next })
}
