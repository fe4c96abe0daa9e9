//! One request to the console, in a form that can leave the async worker.

use std::net::IpAddr;
use std::sync::Arc;

use actix_web::HttpRequest;
use actix_web::http::header::{CONTENT_TYPE, HeaderName};
use bytes::Bytes;

use super::form::Form;
use super::reply::Problem;
use crate::access::{Caller, Grant, Right, random_secret};
use crate::exchange::{Refusal, Service};
use crate::store::{Db, Scope, StoreError};
use crate::web::State;
use crate::web::cookies::Cookie;
use crate::web::request::{header, lang, origin};
use smev_formats::text::{Lang, text};
use smev_protocol::soap::Wire;

const SECRET_LENGTH: usize = 64;

pub struct Visit {
    pub state: State,
    /// With no role at all, if it has not been asked who it is.
    pub caller: Caller,
    pub from: Option<IpAddr>,
    pub lang: Lang,
    pub origin: String,
    pub path: String,
    /// What to come back to: the path and the query, or for a form the page that it was on.
    pub address: String,
    /// The path's `{id}`.
    pub id: String,
    pub form: Form,
    pub session: Option<String>,
    /// What its forms must repeat, and whether the browser has yet to be given it.
    pub token: (String, bool),
    content_type: String,
    is_cross_site: bool,
}

impl Visit {
    pub fn new(state: State, request: &HttpRequest, caller: Option<Caller>) -> Self {
        let is_secret =
            |value: &&str| value.len() == SECRET_LENGTH && value.bytes().all(|byte| byte.is_ascii_hexdigit());
        let known = Cookie::Form.of(request).filter(is_secret).map(|token| (token.to_owned(), false));
        let address = if request.method().is_safe() {
            request.uri().path_and_query().map_or("/", |target| target.as_str())
        } else {
            ["/retry", "/cancel", "/answer"]
                .iter()
                .fold(request.path(), |path, end| path.trim_end_matches(end))
        };
        let site = header(request, HeaderName::from_static("sec-fetch-site"));
        Self {
            state,
            caller: caller.unwrap_or_else(|| Caller { grant: nobody(), ..Caller::internal("", false) }),
            from: request.peer_addr().map(|address| address.ip()),
            lang: lang(request),
            origin: origin(request),
            path: request.path().to_owned(),
            address: address.to_owned(),
            id: percent_encoding::percent_decode_str(request.match_info().query("id"))
                .decode_utf8_lossy()
                .into_owned(),
            form: Form::of_query(request.query_string()),
            session: Cookie::Session.of(request).map(str::to_owned),
            token: known.unwrap_or_else(|| (random_secret().unwrap_or_default(), true)),
            content_type: header(request, CONTENT_TYPE).to_owned(),
            is_cross_site: matches!(site, "cross-site" | "same-site"),
        }
    }

    pub fn become_stranger(&mut self) {
        self.caller.grant = nobody();
    }

    /// The guard has refused a foreign Origin. This also stops a post whose Origin something on the way has removed.
    pub fn read_form(&mut self, body: Bytes) -> Result<(), Problem> {
        self.form = Form::default();
        self.form.add_body(&Wire { content_type: self.content_type.clone(), body })?;
        let given = self.form.fields.remove("token").unwrap_or_default();
        let (token, is_new) = &self.token;
        // Hashes are compared in constant time.
        if *is_new || self.is_cross_site || blake3::hash(given.as_bytes()) != blake3::hash(token.as_bytes()) {
            return Err(Problem::new(
                403,
                text!(
                    "Форма отправлена не со страницы консоли, или браузер не хранит cookie. Ничего не сделано. Откройте страницу заново и повторите.",
                    "The form did not come from a page of the console, or the browser keeps no cookies. Nothing was done. Open the page anew and try again."
                ),
            ));
        }
        Ok(())
    }

    pub fn service(&self) -> &Arc<Service> {
        &self.state.service
    }

    pub fn scope(&self) -> &Scope {
        self.caller.scope()
    }

    pub fn can(&self, right: Right) -> bool {
        self.caller.grant.has(right)
    }

    pub fn number(&self) -> Result<i64, Refusal> {
        self.id.parse().map_err(|_| Refusal::NotFound)
    }

    /// `None` is a page that is not found.
    pub fn find<T>(&self, work: impl FnOnce(&mut Db) -> Result<Option<T>, StoreError>) -> Result<T, Refusal> {
        self.service().store.read_now(work)?.ok_or(Refusal::NotFound)
    }

    /// For a page that the guard does not add to the audit trail.
    pub fn audit(&self, action: &'static str) -> Result<(), StoreError> {
        let caller = self.caller.clone();
        let subject = self.path.clone();
        if caller.is_audited() {
            self.service().store.write_now(move |db| caller.record(db, action, &subject))
        } else {
            Ok(())
        }
    }

    /// Waits for work that only has an async form.
    pub fn wait<T>(&self, work: impl Future<Output = T>) -> T {
        tokio::runtime::Handle::current().block_on(work)
    }
}

fn nobody() -> Arc<Grant> {
    Grant { name: String::new(), roles: Vec::new(), scope: Scope::default() }.into()
}
