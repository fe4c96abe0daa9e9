//! What a page gives, and how it is sent.

use actix_web::HttpResponse;
use actix_web::cookie::Cookie;
use actix_web::http::header::{self, HeaderValue};
use minijinja::value::Serde;
use minijinja::{Value, context};

use super::{PageRequest, listing, templates};
use crate::access::Right;
use crate::exchange::{Refusal, kinds};
use crate::web::error::{HttpError, status};
use crate::web::{cookies, download};
use smev_formats::documents::{Document, MakeOutput};

/// Nothing inline runs, nothing comes from elsewhere, and no other page may frame this one.
const POLICY: &str = "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self'; connect-src 'self'; \
    form-action 'self'; frame-ancestors 'none'; base-uri 'none'";

pub struct PageResponse {
    status: u16,
    content: Content,
    error: Option<HttpError>,
    cookies: Vec<Cookie<'static>>,
}

/// A response whose template has been filled in. Unlike an `HttpResponse`, it can be passed between threads.
pub struct Rendered {
    status: u16,
    body: Body,
    cookies: Vec<Cookie<'static>>,
}

enum Content {
    Template(&'static str, Value),
    Ready(Body),
}

enum Body {
    Html(String),
    Redirect(String),
    File(Document),
}

impl PageResponse {
    pub fn html(template: &'static str, context: Value) -> Self {
        Self::new(200, Content::Template(template, context))
    }

    /// An address that is not a path of this service is replaced by the overview's.
    pub fn redirect(address: impl Into<String>) -> Self {
        let address = address.into();
        let address = if is_own_path(&address) { address } else { "/".to_owned() };
        Self::new(303, Content::Ready(Body::Redirect(address)))
    }

    pub fn file(document: Document) -> Self {
        Self::new(200, Content::Ready(Body::File(document)))
    }

    pub fn file_or_findings(mut made: MakeOutput) -> Result<Self, HttpError> {
        made.document.take().map(Self::file).ok_or_else(|| Refusal::of_findings(made.into_findings()).into())
    }

    /// The same page, with the error's status and with its message on top.
    pub fn with_error(self, error: impl Into<HttpError>) -> Self {
        let error = error.into();
        Self { status: error.status, error: Some(error), ..self }
    }

    pub fn with_error_of<T>(self, result: Result<T, impl Into<HttpError>>) -> Self {
        if let Err(error) = result { self.with_error(error) } else { self }
    }

    pub fn with_status(self, status: u16) -> Self {
        Self { status, ..self }
    }

    pub fn with_cookie(mut self, cookie: Cookie<'static>) -> Self {
        self.cookies.push(cookie);
        self
    }

    pub fn render(self, request: &PageRequest) -> Rendered {
        let Self { mut status, content, error, mut cookies } = self;
        if request.is_token_new {
            cookies.push(cookies::new(cookies::FORM_TOKEN, &request.form_token));
        }
        for cookie in &mut cookies {
            cookie.set_secure(request.origin.starts_with("https:"));
        }
        let body = match content {
            Content::Ready(body) => body,
            Content::Template(template, own) => {
                let context = context! { ..own, ..common_context(request, status, error.as_ref()) };
                Body::Html(templates::render(template, request.lang, context).unwrap_or_else(|error| {
                    // The error's own words may quote a document.
                    let kind = error.kind();
                    let line = error.line();
                    tracing::error!(template = error.name(), line, %kind, "a page could not be made");
                    status = 500;
                    "The page could not be made. The service's log says where.".to_owned()
                }))
            }
        };
        Rendered { status, body, cookies }
    }

    fn new(status: u16, content: Content) -> Self {
        Self { status, content, error: None, cookies: Vec::new() }
    }
}

impl From<HttpError> for PageResponse {
    fn from(error: HttpError) -> Self {
        Self::html("problem.html", context! {}).with_error(error)
    }
}

impl Rendered {
    pub fn into_response(self) -> HttpResponse {
        let mut page = HttpResponse::build(status(self.status));
        page.content_type("text/html; charset=utf-8")
            .insert_header((header::CONTENT_SECURITY_POLICY, POLICY));
        let mut response = match self.body {
            Body::Html(html) => page.body(html),
            Body::Redirect(address) => page.insert_header((header::LOCATION, address)).finish(),
            Body::File(document) => download::document(document),
        };
        for cookie in &self.cookies {
            if let Err(error) = response.add_cookie(cookie) {
                tracing::error!(%error, "a cookie could not be set");
            }
        }
        let headers = response.headers_mut();
        headers.insert(header::CACHE_CONTROL, HeaderValue::from_static("no-store"));
        headers.insert(header::REFERRER_POLICY, HeaderValue::from_static("same-origin"));
        response
    }
}

/// A browser takes `//host` and `/\host` for another site's address.
fn is_own_path(address: &str) -> bool {
    address.strip_prefix('/').is_some_and(|rest| {
        !rest.starts_with(['/', '\\']) && rest.bytes().all(|byte| byte.is_ascii_graphic())
    })
}

/// What every template sees.
fn common_context(request: &PageRequest, status: u16, error: Option<&HttpError>) -> Value {
    use Right::*;
    let lang = request.lang;
    let grant = &request.caller.grant;
    let kinds = &request.service().kinds;
    let rights = [
        ("describe", Describe),
        ("read", Read),
        ("submit", Submit),
        ("send", Send),
        ("operate", Operate),
        ("intake", Intake),
        ("catalogue", Catalogue),
        ("archive", Archive),
        ("administer", Administer),
        ("sandbox", Sandbox),
    ];
    let collections = kinds::ALL.iter().filter(|behaviour| request.scope().has_kind(behaviour.kind));
    let problem = error.map(|HttpError { message, findings, .. }| {
        context! { message => message.get(lang), findings => Serde(listing::views(findings, lang)) }
    });
    context! {
        problem,
        status,
        path => &request.path,
        address => &request.address,
        origin => &request.origin,
        form => Serde(&request.form.fields),
        token => &request.form_token,
        user => &grant.name,
        roles => Serde(&grant.roles),
        has_session => request.session.is_some(),
        can => Value::from_pairs(rights.map(|(name, right)| (name, grant.has(right)))),
        has_sandbox => request.state.sandbox.is_some(),
        has_roaming => request.state.roaming.is_some() && request.scope().has_kind(crate::roaming::KIND),
        has_intake => request.scope().has_kind(crate::intake::KIND),
        collections => Value::from_pairs(collections.map(|behaviour| (behaviour.kind, behaviour.collection))),
        titles => Value::from_pairs(kinds.iter().map(|kind| (kind.id(), kind.format.header.title.get(lang)))),
        now => crate::store::now(),
    }
}
