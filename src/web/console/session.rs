//! Signing in and out, and choosing the language.

use actix_web::HttpResponse;
use minijinja::context;

use super::{Outcome, Reply, Visit};
use crate::access::Proof;
use crate::store::now;
use crate::web::cookies::Cookie;
use crate::web::guard::denied;
use smev_formats::text::Lang;

const YEAR_SECONDS: i64 = 365 * 24 * 3600;

pub fn page(visit: &Visit) -> Outcome {
    Ok(if visit.service().config.access.enabled { form(next(visit)) } else { Reply::to("/") })
}

/// In place of a page that needs a credential. A session that has ended is removed, lest it hide a certificate.
pub fn asked(visit: &Visit) -> Reply {
    form(&visit.address).with_status(401).with_cookie(Cookie::Session, "", Some(0))
}

pub fn sign_in(visit: &Visit) -> Outcome {
    let config = &visit.service().config;
    let gate = &visit.state.guard.gate;
    if !config.access.enabled {
        return Ok(Reply::to("/"));
    }
    let proof = Proof::Basic {
        name: visit.form.owned("name").unwrap_or_default(),
        password: visit.form.fields.get("password").cloned().unwrap_or_default(),
    };
    let seconds = i64::from(config.console.session_minutes) * 60;
    let caller = (visit.caller.clone(), visit.from);
    Ok(match visit.wait(gate.open_session(&visit.service().store, proof, caller, now() + seconds * 1000)) {
        Ok(secret) => Reply::to(next(visit)).with_cookie(Cookie::Session, &secret, None),
        Err(denial) => form(next(visit)).despite(denied(denial)),
    })
}

pub fn sign_out(visit: &Visit) -> Outcome {
    if let Some(secret) = &visit.session {
        visit.state.guard.gate.close_session(&visit.service().store, secret, visit.caller.clone())?;
    }
    Ok(Reply::to("/sign-in").with_cookie(Cookie::Session, "", Some(0)))
}

pub fn language(visit: &Visit) -> Outcome {
    let lang = visit.form.get("to").and_then(Lang::from_tag).unwrap_or_default();
    Ok(Reply::to(next(visit)).with_cookie(Cookie::Language, lang.tag(), Some(YEAR_SECONDS)))
}

/// For an address that only takes a form, which a browser may open from its history.
pub async fn back_home(request: actix_web::HttpRequest) -> HttpResponse {
    match request.method().as_str() {
        "GET" => HttpResponse::SeeOther().insert_header(("Location", "/")).finish(),
        _ => HttpResponse::MethodNotAllowed().finish(),
    }
}

fn next(visit: &Visit) -> &str {
    visit.form.get("next").unwrap_or("/")
}

fn form(next: &str) -> Reply {
    Reply::page("sign-in.html", context! { next })
}
