//! Sending files.

use std::io::Read;

use actix_web::{HttpResponse, HttpResponseBuilder, web};
use futures_util::stream;
use percent_encoding::utf8_percent_encode;

use super::buffer::SMALL_BYTES;
use smev_formats::documents::{Document, base_name};
use smev_protocol::soap::HttpBody;
use smev_protocol::soap::wsdl::UNRESERVED;

const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; sandbox allow-modals";

/// A document that the service has made. The browser shows an HTML page, without scripts, and saves anything else.
pub fn document(Document { name, body }: Document) -> HttpResponse {
    let (content_type, disposition) = match name.rsplit('.').next() {
        Some("html") => ("text/html; charset=utf-8", "inline"),
        Some("json") => ("application/json", "attachment"),
        Some("csv") => ("text/csv; charset=utf-8", "attachment"),
        Some("xlsx") => ("application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", "attachment"),
        _ => ("application/xml", "attachment"),
    };
    let name = file_name_parameter(&name);
    let size = body.size();
    let chunks = stream::try_unfold(body, |mut body| async move {
        let next = move || {
            let mut chunk = Vec::new();
            let length = body.by_ref().take(SMALL_BYTES as u64).read_to_end(&mut chunk)?;
            std::io::Result::Ok((length > 0).then(|| (web::Bytes::from(chunk), body)))
        };
        tokio::task::spawn_blocking(next).await?
    });
    HttpResponse::Ok()
        .content_type(content_type)
        .insert_header(("Content-Disposition", format!("{disposition}; {name}")))
        .insert_header(("Content-Security-Policy", POLICY))
        .no_chunking(size)
        .streaming(chunks)
}

/// A stored HTTP body. The browser saves it, because it must not run what a stranger sent.
pub fn http_body(stem: &str, HttpBody { content_type, body }: HttpBody) -> HttpResponse {
    let extension = match body.first() {
        Some(b'{') => "json",
        _ if content_type.starts_with("multipart") => "mime",
        _ => "xml",
    };
    attachment(&format!("{stem}.{extension}")).insert_header(("X-Content-Type", content_type)).body(body)
}

/// Starts a response that the browser saves. The name may be a stranger's.
pub fn attachment(name: &str) -> HttpResponseBuilder {
    let mut response = HttpResponse::Ok();
    let disposition = format!("attachment; {}", file_name_parameter(base_name(name)));
    response.insert_header(("Content-Disposition", disposition)).content_type("application/octet-stream");
    response
}

/// For Content-Disposition, as RFC 6266 has it.
fn file_name_parameter(name: &str) -> String {
    if name.bytes().all(|byte| (byte.is_ascii_graphic() || byte == b' ') && !b"\"\\%".contains(&byte)) {
        format!("filename=\"{name}\"")
    } else {
        format!("filename*=UTF-8''{}", utf8_percent_encode(name, UNRESERVED))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_file_name_breaks_out_of_its_parameter() {
        let alphabet: Vec<char> = "aZ1 .;\"\\%\r\n'ё".chars().collect();
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let name: String = (0..random.usize(1..6)).map(|_| random.choice(&alphabet).unwrap()).collect();
            let parameter = file_name_parameter(&name);
            let value = match parameter.strip_prefix("filename*=UTF-8''") {
                Some(encoded) => encoded,
                None => parameter.strip_prefix("filename=\"").unwrap().strip_suffix('"').unwrap(),
            };
            assert!(value.is_ascii() && !value.contains(['"', '\\', '\r', '\n']), "{parameter}");
            assert_eq!(percent_encoding::percent_decode_str(value).decode_utf8().unwrap(), name);
        }
    }
}
