//! What the routes read from any request.

use actix_web::HttpRequest;
use actix_web::http::header::{self, HeaderName};
use chrono::Utc;

use super::AppState;
use super::cookies::Cookie;
use super::error::ApiError;
use crate::access::Caller;
use crate::exchange::{Arrival, Assurance, Channel, Refusal};
use crate::store::Owner;
use smev_formats::schema::suggest;
use smev_formats::text::{Lang, clip, text};

pub fn header(request: &HttpRequest, name: HeaderName) -> &str {
    request.headers().get(name).and_then(|value| value.to_str().ok()).unwrap_or_default()
}

/// The one chosen in the console, or else the one that `Accept-Language` prefers; Russian if it names neither.
pub fn lang(request: &HttpRequest) -> Lang {
    if let Some(chosen) = Cookie::Language.of(request).and_then(Lang::from_tag) {
        return chosen;
    }
    let ranked = header(request, header::ACCEPT_LANGUAGE).rsplit(',').filter_map(|range| {
        let (tag, weight) = range.split_once(';').unwrap_or((range, "q=1"));
        Some((
            Lang::from_tag(tag)?,
            weight.trim().strip_prefix("q=")?.parse::<f32>().ok().filter(|&weight| weight > 0.0)?,
        ))
    });
    ranked.max_by(|one, other| one.1.total_cmp(&other.1)).map(|(lang, _)| lang).unwrap_or_default()
}

/// The scheme and the host by which the client reached us, also through a proxy.
pub fn origin(request: &HttpRequest) -> String {
    let info = request.connection_info();
    format!("{}://{}", info.scheme(), info.host())
}

/// An arrival that lacks only its kind and its body.
pub fn arrival(
    service: &AppState,
    request: &HttpRequest,
    caller: Caller,
    channel: Channel,
    named: Option<&str>,
) -> Result<Arrival, Refusal> {
    if !service.service.config.takes_direct_calls() {
        return Err(Refusal::Forbidden(text!(
            "Сервис подключён к СМЭВ и не принимает неподписанных запросов от кого угодно. Включите access.enabled или задайте access.allow_direct = true.",
            "The service has a real hub, and takes no unsigned request from just anyone. Turn on access.enabled, or set access.allow_direct = true."
        )));
    }
    Ok(Arrival {
        kind: None,
        channel,
        assurance: Assurance::Unsigned,
        is_test: false,
        content_type: clip(header(request, header::CONTENT_TYPE), 300),
        body: Default::default(),
        cut_short: None,
        file_name: None,
        owner: owner(service, &caller, named)?,
        caller,
        lang: lang(request),
        received_at: Utc::now(),
    })
}

/// The system that a direct call belongs to.
pub fn owner(service: &AppState, caller: &Caller, named: Option<&str>) -> Result<Owner, Refusal> {
    let system = service.participant.mnemonic_for(caller, named)?;
    Ok(Owner { system, sees_unowned: caller.scope().systems.is_empty() })
}

/// The names and values of a query string or of a form. A name alone is `true`.
pub fn pairs(encoded: &str) -> impl Iterator<Item = (String, String)> {
    let decode = |part: &str| {
        smev_formats::xml::decode_plain(
            &percent_encoding::percent_decode_str(&part.replace('+', " ")).collect::<Vec<u8>>(),
        )
    };
    let pairs = encoded.split('&').filter(|pair| !pair.is_empty());
    pairs
        .map(|pair| pair.split_once('=').unwrap_or((pair, "true")))
        .map(move |(name, value)| (decode(name), decode(value)))
}

/// A query string. A parameter that the route does not know is an error, lest a mistyped filter match everything.
pub struct Query {
    pairs: Vec<(String, String)>,
    pub lang: Lang,
}

impl Query {
    /// A parameter with an empty value counts as not given.
    pub fn parse(request: &HttpRequest, known: &[&str]) -> Result<Self, ApiError> {
        let mut query = Self { pairs: Vec::new(), lang: lang(request) };
        for (name, value) in pairs(request.query_string()) {
            let shown = clip(&name, 60);
            let list = known.join(", ");
            if !known.contains(&name.as_str()) {
                let message = text!(
                    "Неизвестный параметр {shown}; есть: {list}.",
                    "Unknown parameter {shown}; these exist: {list}."
                );
                return Err(ApiError::new(
                    400,
                    query.lang,
                    &message.then(suggest::advise(&name, known.iter().copied())),
                ));
            }
            if query.get(&name).is_some() {
                return Err(ApiError::new(
                    400,
                    query.lang,
                    &text!("Параметр {shown} указан дважды.", "The parameter {shown} is given twice."),
                ));
            }
            query.pairs.extend((!value.is_empty()).then_some((name, value)));
        }
        Ok(query)
    }

    pub fn get(&self, name: &str) -> Option<&str> {
        self.pairs.iter().find(|(known, _)| known == name).map(|(_, value)| value.as_str())
    }

    pub fn one_of(&self, name: &str, words: &[&str]) -> Result<Option<String>, ApiError> {
        let list = words.join(", ");
        match self.get(name) {
            Some(value) if !words.contains(&value) => Err(ApiError::new(
                400,
                self.lang,
                &text!("{name} должен быть одним из: {list}.", "{name} must be one of: {list}."),
            )),
            value => Ok(value.map(str::to_owned)),
        }
    }

    pub fn flag(&self, name: &str) -> Result<bool, ApiError> {
        Ok(matches!(self.one_of(name, &["true", "false", "1", "0"])?.as_deref(), Some("true" | "1")))
    }

    /// Milliseconds since 1970. A `+` in the zone need not be escaped.
    pub fn time(&self, name: &str) -> Result<Option<i64>, ApiError> {
        let parse = |value: &str| {
            let at = chrono::DateTime::parse_from_rfc3339(&value.replace(' ', "+"))
                .map(|at| at.timestamp_millis());
            let message = text!(
                "{name} должен быть временем, например 2027-01-31T18:00:00Z.",
                "{name} must be a time, such as 2027-01-31T18:00:00Z."
            );
            at.map_err(|_| ApiError::new(400, self.lang, &message))
        };
        self.get(name).map(parse).transpose()
    }

    pub fn number(&self, name: &str, least: i64, most: i64) -> Result<Option<i64>, ApiError> {
        let parse = |value: &str| value.parse().ok().filter(|number| (least..=most).contains(number));
        let refuse = || {
            ApiError::new(
                400,
                self.lang,
                &text!(
                    "{name} должен быть числом от {least} до {most}.",
                    "{name} must be a number from {least} to {most}."
                ),
            )
        };
        self.get(name).map(|value| parse(value).ok_or_else(refuse)).transpose()
    }
}
