//! The console's cookies.

use actix_web::HttpRequest;
use actix_web::cookie::{Cookie, SameSite};
use actix_web::http::header::COOKIE;

pub const SESSION: &str = "smev_session";
/// The token that a form must repeat. Another site's page cannot read it.
pub const FORM_TOKEN: &str = "smev_form";
pub const LANGUAGE: &str = "smev_language";

/// `HttpRequest::cookie` is not used: it finds nothing if another application's cookie on this host is not UTF-8.
pub fn get(request: &HttpRequest, name: &str) -> Option<String> {
    request.headers().get_all(COOKIE).find_map(|header| {
        let header = String::from_utf8_lossy(header.as_bytes());
        let mut cookies = header.split(';').filter_map(|pair| Cookie::parse(pair).ok());
        cookies.find(|cookie| cookie.name() == name).map(|cookie| cookie.value().to_owned())
    })
}

/// A cookie that lasts until the browser is closed.
pub fn new(name: &'static str, value: &str) -> Cookie<'static> {
    Cookie::build(name, value.to_owned()).path("/").http_only(true).same_site(SameSite::Lax).finish()
}

#[cfg(test)]
mod tests {
    use actix_web::test::TestRequest;

    use super::*;

    #[test]
    fn a_cookie_is_found_beside_one_in_another_encoding() {
        let header = b"city=\xcc\xee\xf1; old_smev_language=ru; smev_language=en".as_slice();
        let request = TestRequest::default().insert_header((COOKIE, header)).to_http_request();
        assert_eq!(get(&request, LANGUAGE).as_deref(), Some("en"));
        assert_eq!(get(&request, SESSION), None);
    }
}
