//! The files in `console/`, compiled into the binary, and the filters that the templates use.

use std::path::Path;
use std::sync::LazyLock;

use actix_web::{HttpRequest, HttpResponse};
use chrono::DateTime;
use include_dir::{Dir, include_dir};
use minijinja::{Environment, Value};

use smev_formats::schema::simple::MOSCOW;
use smev_formats::text::{Lang, clip};

static FOLDER: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/console");
static ENVIRONMENTS: LazyLock<[Environment<'static>; 2]> =
    LazyLock::new(|| [Lang::Ru, Lang::En].map(environment));

pub fn render(name: &str, lang: Lang, context: Value) -> Result<String, minijinja::Error> {
    match working_copy() {
        Some(_) => environment(lang).get_template(name)?.render(context),
        None => ENVIRONMENTS[lang as usize].get_template(name)?.render(context),
    }
}

/// Pages name an asset with a digest of its content, so a browser may keep it for good.
pub async fn asset(request: HttpRequest) -> HttpResponse {
    let types = [
        ("style.css", "text/css"),
        ("script.js", "text/javascript"),
        ("scan.js", "text/javascript"),
        ("icon.svg", "image/svg+xml"),
    ];
    let known = types.into_iter().find(|(name, _)| *name == request.match_info().query("name"));
    match known.and_then(|(name, media)| Some((file(&format!("assets/{name}"))?, media))) {
        Some((text, media)) => HttpResponse::Ok()
            .content_type(format!("{media}; charset=utf-8"))
            .insert_header(("Cache-Control", "max-age=31536000, immutable"))
            .body(text),
        None => HttpResponse::NotFound().finish(),
    }
}

/// A folder to read the templates from in a debug build, so that a change to a page needs no compiling.
fn working_copy() -> Option<std::ffi::OsString> {
    cfg!(debug_assertions).then(|| std::env::var_os("SMEV_DEV_CONSOLE")).flatten()
}

fn file(name: &str) -> Option<String> {
    match working_copy() {
        Some(folder) => std::fs::read_to_string(Path::new(&folder).join(name)).ok(),
        None => FOLDER.get_file(name)?.contents_utf8().map(str::to_owned),
    }
}

fn environment(lang: Lang) -> Environment<'static> {
    let mut environment = smev_formats::documents::page_environment(lang, file);
    let assets = FOLDER.get_dir("assets").into_iter().flat_map(Dir::files).flat_map(|file| file.contents());
    environment.add_global("edition", &blake3::hash(&assets.copied().collect::<Vec<_>>()).to_hex()[..12]);
    environment.add_filter("url", |value: Value| super::form::encoded(&value.to_string()));
    environment.add_filter("clip", |value: Value, limit: usize| clip(&value.to_string(), limit));
    environment.add_filter("millis", |value: Value| millis(&value));
    environment.add_filter("when", |value: Value, pattern: Option<&str>| {
        let at = DateTime::from_timestamp_millis(millis(&value)?)?.checked_add_signed(MOSCOW)?;
        Some(at.format(pattern.unwrap_or("%d.%m.%Y %H:%M:%S")).to_string())
    });
    environment
}

/// Takes milliseconds since 1970, as the tables keep time, or RFC 3339, as the API writes it.
fn millis(time: &Value) -> Option<i64> {
    time.as_i64().or_else(|| Some(DateTime::parse_from_rfc3339(time.as_str()?).ok()?.timestamp_millis()))
}
