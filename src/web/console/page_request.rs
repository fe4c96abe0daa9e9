//! One request to the console, in a form that can leave the async worker.

use std::net::IpAddr;
use std::sync::Arc;

use actix_web::HttpRequest;
use actix_web::http::header::{CONTENT_TYPE, HeaderName};
use bytes::Bytes;

use super::form::Form;
use crate::access::{Caller, Grant, Right, random_secret};
use crate::exchange::queries::messages::StoredMessage;
use crate::exchange::{Refusal, Service};
use crate::store::{Scope, StoreResult};
use crate::web::error::HttpError;
use crate::web::request::{decoded, header, lang, origin};
use crate::web::{State, cookies};
use smev_formats::text::{Lang, text};
use smev_protocol::soap::HttpBody;

const TOKEN_LENGTH: usize = 64;

pub struct PageRequest {
    pub state: State,
    /// On a page that asks for no credential, the caller has no role.
    pub caller: Caller,
    pub from: Option<IpAddr>,
    pub lang: Lang,
    pub origin: String,
    pub path: String,
    /// Where to return after signing in: the path and the query, or for a posted form the page that it was on.
    pub address: String,
    /// The path's `{id}`.
    pub id: String,
    pub form: Form,
    pub session: Option<String>,
    /// A posted form must repeat this.
    pub form_token: String,
    /// Whether the browser has yet to be given the token.
    pub is_token_new: bool,
    content_type: String,
    is_cross_site: bool,
}

impl PageRequest {
    pub fn new(state: State, request: &HttpRequest, caller: Option<Caller>) -> Self {
        let is_token = |value: &String| {
            value.len() == TOKEN_LENGTH && value.bytes().all(|byte| byte.is_ascii_hexdigit())
        };
        let token = cookies::get(request, cookies::FORM_TOKEN).filter(is_token);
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
            caller: caller
                .unwrap_or_else(|| Caller { grant: Grant::unconfined("", &[]), ..Caller::unaudited() }),
            from: request.peer_addr().map(|address| address.ip()),
            lang: lang(request),
            origin: origin(request),
            path: request.path().to_owned(),
            address: address.to_owned(),
            id: decoded(request.match_info().query("id")),
            form: Form::of_query(request.query_string()),
            session: cookies::get(request, cookies::SESSION),
            is_token_new: token.is_none(),
            // If there is no randomness the token is empty, and then no form is taken.
            form_token: token.unwrap_or_else(|| random_secret().unwrap_or_default()),
            content_type: header(request, CONTENT_TYPE).to_owned(),
            is_cross_site: matches!(site, "cross-site" | "same-site"),
        }
    }

    pub fn drop_rights(&mut self) {
        self.caller.grant = Grant::unconfined("", &[]);
    }

    /// The guard has already refused a foreign Origin. The token also stops a post whose Origin a proxy has removed.
    pub fn read_form(&mut self, body: Bytes) -> Result<(), HttpError> {
        self.form = Form::default();
        self.form.add_body(&HttpBody { content_type: self.content_type.clone(), body })?;
        let given = self.form.fields.remove("token").unwrap_or_default();
        // Hashes are compared in constant time.
        let is_right = blake3::hash(given.as_bytes()) == blake3::hash(self.form_token.as_bytes());
        if self.is_token_new || self.is_cross_site || !is_right {
            return Err(HttpError::new(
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

    pub fn numeric_id(&self) -> Result<i64, Refusal> {
        self.id.parse().map_err(|_| Refusal::NotFound)
    }

    /// Adds an entry to the audit trail, for a page that the guard does not add.
    pub fn audit(&self, action: &'static str) -> StoreResult<()> {
        self.service().audit_now(&self.caller, action, self.path.clone())
    }

    pub fn unerased_message(&self, id: i64) -> Result<StoredMessage, HttpError> {
        crate::web::unerased_message(self.wait(self.service().stored_message(self.scope().clone(), id))?)
    }

    /// Waits for work that only has an async form.
    pub fn wait<T>(&self, work: impl Future<Output = T>) -> T {
        tokio::runtime::Handle::current().block_on(work)
    }
}
