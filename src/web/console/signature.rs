//! An envelope's signatures, and the page that explains why one fails.

use minijinja::value::Serde;
use minijinja::{Value, context};

use super::{PageRequest, PageResponse, PageResult};
use smev_formats::text::{Explain, Lang, text};
use smev_formats::xml::Verbatim;
use smev_protocol::Package;
use smev_protocol::crypto::{SignatureReport, xmldsig};
use smev_protocol::soap::HttpBody;

/// A registry may have a signature for each of its records. The invalid signatures are shown first.
const MAX_SHOWN: usize = 30;
const MAX_QUOTED_BYTES: usize = 64 << 10;

pub fn page(_: &PageRequest) -> PageResult {
    Ok(PageResponse::html("signature.html", context! {}))
}

pub fn explain(request: &PageRequest) -> PageResult {
    let root = match (request.form.files.first(), request.form.get("envelope")) {
        (Some(file), _) => Verbatim::parse(&file.content),
        (None, Some(pasted)) => Verbatim::parse_in(pasted.as_bytes(), Some("utf-8")),
        (None, None) => {
            let message =
                text!("Вставьте конверт или выберите файл.", "Paste an envelope, or choose a file.");
            return Ok(page(request)?.with_error(message));
        }
    };
    let signatures = match root {
        Ok(root) => view(&root, request.lang),
        Err(error) => context! { problem => error.text().get(request.lang) },
    };
    Ok(PageResponse::html("signature.html", context! { signatures }))
}

pub fn of_envelope(wire: &HttpBody, lang: Lang) -> Value {
    match Package::read(wire) {
        Ok(package) => view(&package.inlined(), lang),
        Err(error) => context! { problem => error.text().get(lang) },
    }
}

fn view(root: &Verbatim, lang: Lang) -> Value {
    let mut checks: Vec<_> = match xmldsig::verify(root, None) {
        Ok(results) => results.into_iter().map(|(check, _)| check).collect(),
        Err(problem) => return context! { problem => problem.message.get(lang) },
    };
    checks.sort_by_key(SignatureReport::is_valid);
    let one = |check: &SignatureReport| {
        let quote = |bytes: &Option<Vec<u8>>| {
            let bytes = bytes.as_ref().filter(|bytes| !check.is_valid() && bytes.len() <= MAX_QUOTED_BYTES);
            bytes.map(|bytes| String::from_utf8_lossy(bytes).into_owned())
        };
        let hashed = quote(&check.hashed);
        let signed_info = quote(&check.signed_info);
        context! { hashed, signed_info, ..Serde(check.view(lang)) }
    };
    context! {
        checks => checks.iter().take(MAX_SHOWN).map(one).collect::<Value>(),
        more => checks.len().saturating_sub(MAX_SHOWN),
        holds => checks.iter().all(SignatureReport::is_valid),
    }
}
