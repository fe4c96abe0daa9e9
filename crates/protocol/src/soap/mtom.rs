//! MTOM: an envelope and its binary parts in one `multipart/related` body.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use bytes::Bytes;
use foldhash::HashMap;
use memchr::memmem;

use super::{ReadError, Version, charset, media_type, parameter};

pub const XOP_NS: &str = "http://www.w3.org/2004/08/xop/include";
const MAX_PARTS: usize = 12_000;
const MAX_HEADER_BYTES: usize = 16 << 10;

/// An HTTP body with its `Content-Type`.
#[derive(Clone, Debug, Default)]
pub struct HttpBody {
    pub content_type: String,
    pub body: Bytes,
}

pub struct Unpacked {
    pub envelope: Bytes,
    pub charset: Option<String>,
    /// The other parts, by Content-ID, without its angle brackets.
    pub parts: HashMap<String, Bytes>,
}

pub struct Part {
    id: String,
    /// The field's name, if the body is a form.
    pub name: String,
    pub file_name: Option<String>,
    pub content_type: String,
    pub content: Bytes,
}

impl HttpBody {
    pub fn plain(envelope: String) -> Self {
        Self { content_type: Version::V11.content_type().to_owned(), body: envelope.into() }
    }

    /// Each part comes with its Content-ID, which must need no escaping.
    pub fn multipart(envelope: &str, parts: &[(String, Bytes)]) -> Self {
        let boundary = format!("uuid:{}", uuid::Uuid::new_v4());
        let mut body = Vec::new();
        let mut add = |id: &str, content_type: &str, content: &[u8]| {
            let head = format!(
                "--{boundary}\r\nContent-Type: {content_type}\r\nContent-Transfer-Encoding: binary\r\nContent-ID: <{id}>\r\n\r\n"
            );
            body.extend_from_slice(head.as_bytes());
            body.extend_from_slice(content);
            body.extend_from_slice(b"\r\n");
        };
        add("root@smev", "application/xop+xml; charset=UTF-8; type=\"text/xml\"", envelope.as_bytes());
        for (id, content) in parts {
            add(id, "application/octet-stream", content);
        }
        body.extend_from_slice(format!("--{boundary}--\r\n").as_bytes());
        let content_type = format!(
            "multipart/related; type=\"application/xop+xml\"; boundary=\"{boundary}\"; start=\"<root@smev>\"; start-info=\"text/xml\""
        );
        Self { content_type, body: body.into() }
    }

    /// A plain body is an envelope with no parts.
    pub fn unpack(&self) -> Result<Unpacked, ReadError> {
        if !media_type(&self.content_type).eq_ignore_ascii_case("multipart/related") {
            let charset = charset(&self.content_type).map(str::to_owned);
            return Ok(Unpacked { envelope: self.body.clone(), charset, parts: HashMap::default() });
        }
        let mut parts = self.split()?;
        let start = parameter(&self.content_type, "start").map(bare_id);
        let root = parts.iter().position(|part| start.is_none_or(|start| part.id == start));
        let root = parts.swap_remove(root.ok_or(ReadError::NoRootPart)?);
        Ok(Unpacked {
            envelope: root.content,
            charset: charset(&root.content_type).map(str::to_owned),
            parts: parts.into_iter().map(|part| (part.id, part.content)).collect(),
        })
    }

    /// RFC 2046, section 5.1.1: the one line end before a boundary belongs to it, and any other to the content.
    pub fn split(&self) -> Result<Vec<Part>, ReadError> {
        let body = &self.body;
        let boundary = parameter(&self.content_type, "boundary").filter(|boundary| !boundary.is_empty());
        let dashes = format!("--{}", boundary.ok_or(ReadError::NoBoundary)?);
        let first = memmem::find(body, dashes.as_bytes()).ok_or(ReadError::NoBoundary)?;
        let mut at = first + dashes.len();
        let is_crlf = memchr::memchr(b'\n', &body[at..]).is_some_and(|end| body[at + end - 1] == b'\r');
        let line_end = if is_crlf { "\r\n" } else { "\n" };
        let delimiter = format!("{line_end}{dashes}");
        let mut parts = Vec::new();
        while !body[at..].starts_with(b"--") {
            let is_whole = |&end: &usize| {
                matches!(
                    body[at + end + delimiter.len()..],
                    [b'-', b'-', ..] | [b'\r' | b'\n' | b' ' | b'\t', ..]
                )
            };
            let end = memmem::find_iter(&body[at..], &delimiter)
                .find(is_whole)
                .ok_or(ReadError::NoClosingBoundary)?;
            if parts.len() == MAX_PARTS {
                return Err(ReadError::TooManyParts { limit: MAX_PARTS });
            }
            parts.push(Part::read(&body.slice(at..at + end), line_end)?);
            at += end + delimiter.len();
        }
        Ok(parts)
    }
}

impl Part {
    fn read(part: &Bytes, line_end: &str) -> Result<Self, ReadError> {
        let blank_line = line_end.repeat(2);
        let end = memmem::find(&part[..part.len().min(MAX_HEADER_BYTES)], blank_line.as_bytes());
        let end = end.ok_or(ReadError::NoEndOfHeaders)?;
        let unfold = |text: String, blank: &str| text.replace(&format!("{line_end}{blank}"), " ");
        let head = [" ", "\t"].into_iter().fold(String::from_utf8_lossy(&part[..end]).into_owned(), unfold);
        let header = |wanted: &str| {
            let mut headers = head.lines().filter_map(|line| line.split_once(':'));
            headers
                .find(|(name, _)| name.trim().eq_ignore_ascii_case(wanted))
                .map_or("", |(_, value)| value.trim())
        };
        let mut content = part.slice(end + blank_line.len()..);
        if header("Content-Transfer-Encoding").eq_ignore_ascii_case("base64") {
            let digits: Vec<u8> =
                content.iter().copied().filter(|byte| !byte.is_ascii_whitespace()).collect();
            content = BASE64_STANDARD.decode(digits).map_err(|_| ReadError::PartNotBase64)?.into();
        }
        let id = bare_id(header("Content-ID")).to_owned();
        let content_type = header("Content-Type").to_owned();
        let name = parameter(header("Content-Disposition"), "name").unwrap_or_default().to_owned();
        // A file's name may hold a semicolon, and browsers escape its quotes.
        let quoted = header("Content-Disposition")
            .split_once("filename=\"")
            .and_then(|(_, rest)| rest.split('"').next());
        Ok(Self { id, name, file_name: quoted.map(|name| name.replace("%22", "\"")), content_type, content })
    }
}

fn bare_id(id: &str) -> &str {
    id.trim_start_matches('<').trim_end_matches('>')
}
