//! Keeping other sites' pages out.
//!
//! Such a page can make a browser call the service with a remembered password, or on loopback with none. The request
//! then has a foreign Origin, or a foreign Host if the site has pointed its own name at this machine.

use std::net::IpAddr;

use actix_web::HttpRequest;
use actix_web::http::header::{HOST, ORIGIN};

use crate::web::error::HttpError;
use smev_formats::text::{clip, text};

/// The names by which the service may be called.
pub struct OwnHosts {
    /// `access.hosts`. Beyond loopback, any Host is taken while this is empty.
    pub listed: Vec<String>,
    /// Whether the service listens on loopback.
    pub is_loopback: bool,
}

impl OwnHosts {
    pub fn check(&self, request: &HttpRequest) -> Result<(), HttpError> {
        let read = |name| request.headers().get(name).map(|value| value.to_str().unwrap_or("?"));
        let host = request.uri().authority().map(|authority| authority.as_str()).or(read(HOST));
        if let Some(host) = host
            && !self.allows_host(host)
        {
            let shown = clip(host, 100);
            let message = text!(
                "Host «{shown}» — не имя этого сервиса. Если оно верно, внесите его в access.hosts.",
                "The Host \"{shown}\" is not a name of this service. If it is right, list it in access.hosts."
            );
            return Err(HttpError::new(403, message));
        }
        if let Some(origin) = read(ORIGIN)
            && !self.allows_origin(origin, host)
        {
            let shown = clip(origin, 100);
            let message = text!(
                "Запросы со страниц «{shown}» не принимаются: это чужой Origin.",
                "Requests from pages of \"{shown}\" are not taken: it is a foreign Origin."
            );
            return Err(HttpError::new(403, message));
        }
        Ok(())
    }

    fn allows_host(&self, host: &str) -> bool {
        let allows_any = !self.is_loopback && self.listed.is_empty();
        allows_any || is_local(without_port(host)) || self.is_listed(host)
    }

    fn allows_origin(&self, origin: &str, host: Option<&str>) -> bool {
        let Some((_, authority)) = origin.split_once("://") else { return false };
        host.is_some_and(|host| host.eq_ignore_ascii_case(authority)) || self.is_listed(authority)
    }

    fn is_listed(&self, authority: &str) -> bool {
        self.listed.iter().any(|host| host.eq_ignore_ascii_case(without_port(authority)))
    }
}

fn without_port(authority: &str) -> &str {
    match authority.rsplit_once(':') {
        Some((name, port)) if port.bytes().all(|byte| byte.is_ascii_digit()) => name,
        _ => authority,
    }
}

fn is_local(name: &str) -> bool {
    name.eq_ignore_ascii_case("localhost")
        || name.trim_matches(['[', ']']).parse().is_ok_and(|address: IpAddr| address.is_loopback())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_local_and_listed_names_pass_on_loopback() {
        let hosts = OwnHosts { listed: vec!["smev.example".to_owned()], is_loopback: true };
        for host in ["localhost:7575", "127.0.0.1", "[::1]", "[::1]:80", "SMEV.example:443"] {
            assert!(hosts.allows_host(host), "{host}");
        }
        for host in ["other.example", "localhost.other.example", "smev.example:x"] {
            assert!(!hosts.allows_host(host), "{host}");
        }
        assert!(hosts.allows_origin("http://localhost:7575", Some("localhost:7575")));
        assert!(!hosts.allows_origin("http://localhost:8080", Some("localhost:7575")));
        assert!(!hosts.allows_origin("null", Some("localhost:7575")));
    }
}
