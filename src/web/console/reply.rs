//! What a page gives, and how it is sent.

use actix_web::HttpResponse;
use actix_web::http::header::{self, HeaderValue};
use minijinja::value::Serde;
use minijinja::{Value, context};

use super::templates;
use super::visit::Visit;
use crate::access::Right;
use crate::exchange::Refusal;
use crate::exchange::kinds;
use crate::store::StoreError;
use crate::web::cookies::Cookie;
use crate::web::error::{status, unavailable};
use smev_formats::documents::{CatalogueError, Document, Made, MakeError};
use smev_formats::schema::Finding;
use smev_formats::text::Text;

/// Nothing inline runs, nothing comes from elsewhere, and no other page may frame this one.
const POLICY: &str = "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self'; connect-src 'self'; \
    form-action 'self'; frame-ancestors 'none'; base-uri 'none'";

pub struct Problem {
    status: u16,
    message: Text,
    pub findings: Vec<Finding>,
}

pub struct Reply {
    status: u16,
    content: Content,
    problem: Option<Problem>,
    cookies: Vec<(Cookie, String, Option<i64>)>,
}

enum Content {
    Page(&'static str, Value),
    Redirect(String),
    File(Document),
}

pub struct Rendered {
    status: u16,
    body: Result<String, Document>,
    headers: Vec<(header::HeaderName, String)>,
}

impl Problem {
    pub fn new(status: u16, message: Text) -> Self {
        Self { status, message, findings: Vec::new() }
    }
}

impl Reply {
    pub fn page(template: &'static str, context: Value) -> Self {
        Self::of(200, Content::Page(template, context))
    }

    /// Anything but an address of this service leads to the overview.
    pub fn to(address: impl Into<String>) -> Self {
        let is_own = |address: &String| matches!(address.as_bytes(), [b'/', rest @ ..] if !matches!(rest, [b'/' | b'\\', ..]) && rest.iter().all(u8::is_ascii_graphic));
        Self::of(
            303,
            Content::Redirect(Some(address.into()).filter(is_own).unwrap_or_else(|| "/".to_owned())),
        )
    }

    pub fn file(document: Document) -> Self {
        Self::of(200, Content::File(document))
    }

    pub fn made(mut made: Made) -> Result<Self, Problem> {
        made.document.take().map(Self::file).ok_or_else(|| Refusal::of_findings(made.into_findings()).into())
    }

    /// The same page, saying why what was asked for was not done.
    pub fn despite(self, problem: impl Into<Problem>) -> Self {
        let problem = problem.into();
        Self { status: problem.status, problem: Some(problem), ..self }
    }

    pub fn with_status(self, status: u16) -> Self {
        Self { status, ..self }
    }

    pub fn with_cookie(mut self, cookie: Cookie, value: &str, seconds: Option<i64>) -> Self {
        self.cookies.push((cookie, value.to_owned(), seconds));
        self
    }

    pub fn render(mut self, visit: &Visit) -> Rendered {
        if let (token, true) = &visit.token {
            self = self.with_cookie(Cookie::Form, token, None);
        }
        let is_secure = visit.origin.starts_with("https:");
        let cookies =
            self.cookies.iter().map(|(cookie, value, seconds)| cookie.header(value, *seconds, is_secure));
        let mut headers: Vec<_> = cookies.map(|cookie| (header::SET_COOKIE, cookie)).collect();
        let body = match self.content {
            Content::File(document) => Err(document),
            Content::Redirect(address) => {
                headers.push((header::LOCATION, address));
                Ok(String::new())
            }
            Content::Page(template, own) => {
                let context = context! { ..own, ..frame(visit, self.status, self.problem.as_ref()) };
                Ok(templates::render(template, visit.lang, context).unwrap_or_else(|error| {
                    // The error's own words may quote a document.
                    tracing::error!(template = error.name(), line = error.line(), kind = %error.kind(), "a page could not be made");
                    self.status = 500;
                    "The page could not be made. The service's log says where.".to_owned()
                }))
            }
        };
        Rendered { status: self.status, body, headers }
    }

    fn of(status: u16, content: Content) -> Self {
        Self { status, content, problem: None, cookies: Vec::new() }
    }
}

impl Rendered {
    pub fn into_response(self) -> HttpResponse {
        let mut response = match self.body {
            Err(document) => crate::web::api::made::download(document),
            Ok(page) => HttpResponse::build(status(self.status))
                .content_type("text/html; charset=utf-8")
                .insert_header((header::CONTENT_SECURITY_POLICY, POLICY))
                .body(page),
        };
        let fixed = [(header::CACHE_CONTROL, "no-store"), (header::REFERRER_POLICY, "same-origin")];
        for (name, value) in
            self.headers.into_iter().chain(fixed.map(|(name, value)| (name, value.to_owned())))
        {
            HeaderValue::try_from(value)
                .into_iter()
                .for_each(|value| response.headers_mut().append(name.clone(), value));
        }
        response
    }
}

/// What every template sees.
fn frame(visit: &Visit, status: u16, problem: Option<&Problem>) -> Value {
    use Right::*;
    let lang = visit.lang;
    let grant = &visit.caller.grant;
    let kinds = &visit.service().kinds;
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
    let collections = kinds::ALL.iter().filter(|behaviour| visit.scope().has_kind(behaviour.kind));
    let problem = problem.map(|Problem { message, findings, .. }| {
        context! { message => message.get(lang), findings => Serde(super::listing::views(findings, lang)) }
    });
    context! {
        problem,
        status,
        path => &visit.path,
        address => &visit.address,
        origin => &visit.origin,
        form => Serde(&visit.form.fields),
        token => &visit.token.0,
        user => &grant.name,
        roles => Serde(&grant.roles),
        has_session => visit.session.is_some(),
        can => Value::from_pairs(rights.map(|(name, right)| (name, grant.has(right)))),
        has_sandbox => visit.state.sandbox.is_some(),
        has_roaming => visit.state.roaming.is_some() && visit.scope().has_kind(crate::roaming::KIND),
        has_intake => visit.scope().has_kind(crate::intake::KIND),
        collections => Value::from_pairs(collections.map(|behaviour| (behaviour.kind, behaviour.collection))),
        titles => Value::from_pairs(kinds.iter().map(|kind| (kind.id(), kind.format.header.title.get(lang)))),
        now => crate::store::now(),
    }
}

impl From<Problem> for Reply {
    fn from(problem: Problem) -> Self {
        Self::page("problem.html", context! {}).despite(problem)
    }
}

impl From<Text> for Problem {
    fn from(message: Text) -> Self {
        Self::new(400, message)
    }
}

impl From<Refusal> for Problem {
    fn from(refusal: Refusal) -> Self {
        match refusal {
            Refusal::Invalid(message, findings) => Self { status: 422, message, findings },
            Refusal::Conflict(message) => Self::new(409, message),
            Refusal::Forbidden(message) => Self::new(403, message),
            Refusal::NotFound => Self::new(404, refusal.text()),
            Refusal::Store(error) => error.into(),
        }
    }
}

impl From<crate::web::body::Refusal> for Problem {
    fn from(refusal: crate::web::body::Refusal) -> Self {
        Self::new(refusal.0, refusal.1)
    }
}

impl From<StoreError> for Problem {
    fn from(error: StoreError) -> Self {
        Self::new(503, unavailable(&error))
    }
}

impl From<MakeError> for Problem {
    fn from(error: MakeError) -> Self {
        Self::new(if matches!(error, MakeError::Unfit(_)) { 400 } else { 500 }, error.text())
    }
}

impl From<CatalogueError> for Problem {
    fn from(error: CatalogueError) -> Self {
        Self::new(
            if matches!(error, CatalogueError::Unknown(_)) { 404 } else { 500 },
            MakeError::from(error).text(),
        )
    }
}
