//! What the routes read from any request.

use actix_web::HttpRequest;
use actix_web::http::header::{self, HeaderName};
use percent_encoding::percent_decode_str;

use super::cookies;
use super::error::HttpError;
use smev_formats::schema::suggest;
use smev_formats::text::{Lang, clip, text};

/// A query string. An unknown parameter is an error, so that a mistyped filter does not match everything.
pub struct Query {
    pairs: Vec<(String, String)>,
    pub lang: Lang,
}

/// Empty if the header is missing or is not ASCII.
pub fn header(request: &HttpRequest, name: HeaderName) -> &str {
    request.headers().get(name).and_then(|value| value.to_str().ok()).unwrap_or_default()
}

/// The language that was chosen in the console, or else the one that `Accept-Language` prefers, or else Russian.
pub fn lang(request: &HttpRequest) -> Lang {
    let chosen = cookies::get(request, cookies::LANGUAGE).and_then(|tag| Lang::from_tag(&tag));
    chosen.or_else(|| preferred_lang(header(request, header::ACCEPT_LANGUAGE))).unwrap_or(Lang::Ru)
}

/// The scheme and the host by which the client reached us, also through a proxy.
pub fn origin(request: &HttpRequest) -> String {
    let info = request.connection_info();
    format!("{}://{}", info.scheme(), info.host())
}

pub fn decoded(percent_encoded: &str) -> String {
    percent_decode_str(percent_encoded).decode_utf8_lossy().into_owned()
}

/// The names and values of a query string or of a form. A name with no `=` has the value `true`.
pub fn pairs(encoded: &str) -> impl Iterator<Item = (String, String)> {
    let decode = |part: &str| {
        let bytes: Vec<u8> = percent_decode_str(&part.replace('+', " ")).collect();
        smev_formats::xml::decode_plain(&bytes)
    };
    let pairs = encoded.split('&').filter(|pair| !pair.is_empty());
    pairs
        .map(|pair| pair.split_once('=').unwrap_or((pair, "true")))
        .map(move |(name, value)| (decode(name), decode(value)))
}

impl Query {
    /// A parameter with an empty value counts as not given.
    pub fn parse(request: &HttpRequest, known: &[&str]) -> Result<Self, HttpError> {
        let mut query = Self { pairs: Vec::new(), lang: lang(request) };
        for (name, value) in pairs(request.query_string()) {
            let shown = clip(&name, 60);
            if !known.contains(&name.as_str()) {
                let list = known.join(", ");
                let message = text!(
                    "Неизвестный параметр {shown}; есть: {list}.",
                    "Unknown parameter {shown}; these exist: {list}."
                );
                return Err(message.then(suggest::advise(&name, known.iter().copied())).into());
            }
            if query.has(&name) {
                let message =
                    text!("Параметр {shown} указан дважды.", "The parameter {shown} is given twice.");
                return Err(message.into());
            }
            if !value.is_empty() {
                query.pairs.push((name, value));
            }
        }
        Ok(query)
    }

    pub fn get(&self, name: &str) -> Option<&str> {
        self.pairs.iter().find(|(known, _)| known == name).map(|(_, value)| value.as_str())
    }

    pub fn owned(&self, name: &str) -> Option<String> {
        self.get(name).map(str::to_owned)
    }

    pub fn has(&self, name: &str) -> bool {
        self.get(name).is_some()
    }

    pub fn required(&self, name: &str) -> Result<&str, HttpError> {
        self.get(name)
            .ok_or_else(|| text!("Нужен параметр {name}.", "The parameter {name} is needed.").into())
    }

    pub fn one_of(&self, name: &str, words: &[&str]) -> Result<Option<String>, HttpError> {
        if self.get(name).is_some_and(|value| !words.contains(&value)) {
            let list = words.join(", ");
            let message = text!("{name} должен быть одним из: {list}.", "{name} must be one of: {list}.");
            return Err(message.into());
        }
        Ok(self.owned(name))
    }

    pub fn flag(&self, name: &str) -> Result<bool, HttpError> {
        Ok(matches!(self.one_of(name, &["true", "false", "1", "0"])?.as_deref(), Some("true" | "1")))
    }

    /// Milliseconds since 1970. A `+` in the zone need not be escaped.
    pub fn time(&self, name: &str) -> Result<Option<i64>, HttpError> {
        let Some(value) = self.get(name) else { return Ok(None) };
        let at = chrono::DateTime::parse_from_rfc3339(&value.replace(' ', "+")).map_err(|_| {
            text!(
                "{name} должен быть временем, например 2027-01-31T18:00:00Z.",
                "{name} must be a time, such as 2027-01-31T18:00:00Z."
            )
        })?;
        Ok(Some(at.timestamp_millis()))
    }

    pub fn number(&self, name: &str, least: i64, most: i64) -> Result<Option<i64>, HttpError> {
        match self.get(name).map(str::parse) {
            None => Ok(None),
            Some(Ok(number)) if (least..=most).contains(&number) => Ok(Some(number)),
            Some(_) => Err(HttpError::from(text!(
                "{name} должен быть числом от {least} до {most}.",
                "{name} must be a number from {least} to {most}."
            ))),
        }
    }
}

/// Of languages with equal weights, the first is preferred.
fn preferred_lang(accept_language: &str) -> Option<Lang> {
    let weighted = accept_language.rsplit(',').filter_map(|range| {
        let (tag, weight) = range.split_once(';').unwrap_or((range, "q=1"));
        let weight: f32 = weight.trim().strip_prefix("q=")?.parse().ok()?;
        (weight > 0.0).then_some((Lang::from_tag(tag)?, weight))
    });
    weighted.max_by(|(_, one), (_, other)| one.total_cmp(other)).map(|(lang, _)| lang)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_language_with_the_greatest_weight_is_preferred() {
        assert_eq!(preferred_lang("de, ru;q=0.5, en-GB;q=0.8"), Some(Lang::En));
        assert_eq!(preferred_lang("en, ru"), Some(Lang::En));
        assert_eq!(preferred_lang("en;q=0, de"), None);
    }
}
