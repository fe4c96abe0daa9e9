//! Keeping other sites' pages out. Such a page can make a browser call the service, with a remembered password or on
//! loopback with none; its Origin gives it away, or its Host does if it has pointed its own name here.

use std::net::IpAddr;

use actix_web::HttpRequest;
use actix_web::http::header::{HOST, ORIGIN};

use smev_formats::text::{Text, clip, text};

/// Beyond loopback, any Host is taken until `hosts` names some.
pub fn check(request: &HttpRequest, hosts: &[String], is_loopback: bool) -> Result<(), Text> {
    let read = |name| request.headers().get(name).map(|value| value.to_str().unwrap_or("?"));
    let is_listed = |authority: &str| hosts.iter().any(|host| host.eq_ignore_ascii_case(name_of(authority)));
    let own = request.uri().authority().map(|authority| authority.as_str()).or(read(HOST));
    if let Some(host) =
        own.filter(|host| (is_loopback || !hosts.is_empty()) && !is_local(name_of(host)) && !is_listed(host))
    {
        let shown = clip(host, 100);
        return Err(text!(
            "Host «{shown}» — не имя этого сервиса. Если оно верно, внесите его в access.hosts.",
            "The Host \"{shown}\" is not a name of this service. If it is right, list it in access.hosts."
        ));
    }
    let is_ours =
        |authority: &str| own.is_some_and(|own| own.eq_ignore_ascii_case(authority)) || is_listed(authority);
    match read(ORIGIN)
        .filter(|origin| !origin.split_once("://").is_some_and(|(_, authority)| is_ours(authority)))
    {
        Some(origin) => {
            let shown = clip(origin, 100);
            Err(text!(
                "Запросы со страниц «{shown}» не принимаются: это чужой Origin.",
                "Requests from pages of \"{shown}\" are not taken: it is a foreign Origin."
            ))
        }
        None => Ok(()),
    }
}

fn name_of(authority: &str) -> &str {
    authority
        .rsplit_once(':')
        .filter(|(_, port)| port.bytes().all(|byte| byte.is_ascii_digit()))
        .map_or(authority, |(name, _)| name)
}

fn is_local(name: &str) -> bool {
    name.eq_ignore_ascii_case("localhost")
        || name.trim_matches(['[', ']']).parse().is_ok_and(|address: IpAddr| address.is_loopback())
}
