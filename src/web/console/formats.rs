//! The catalogue, and each format's fields, schema and samples.

use minijinja::context;
use minijinja::value::Serde;

use super::{PageRequest, PageResponse, PageResult};
use crate::exchange::Refusal;
use crate::web::error::HttpError;
use smev_formats::documents::outline::Outline;
use smev_formats::documents::{Document, Sample};

pub fn list(request: &PageRequest) -> PageResult {
    let mut formats = request.service().catalogue.listing(request.lang).0;
    let wanted = request.form.get("q").unwrap_or_default().to_lowercase();
    formats.retain(|format| {
        let words =
            format!("{} {} {} {}", format.id, format.version, format.title, format.order).to_lowercase();
        wanted.split_whitespace().all(|word| words.contains(word))
    });
    Ok(PageResponse::html("formats.html", context! { formats => Serde(formats) }))
}

pub fn one(request: &PageRequest) -> PageResult {
    let format = request.service().catalogue.find(&request.id)?;
    let context = context! {
        id => &request.id,
        format => Serde(Outline::of(&format, request.lang)),
        schemas => format.schema_files().into_iter().map(|file| file.name).collect::<minijinja::Value>(),
        has_rows => format.has_rows(),
    };
    Ok(PageResponse::html("format.html", context))
}

pub fn xsd(request: &PageRequest) -> PageResult {
    let files = request.service().catalogue.find(&request.id)?.schema_files();
    let wanted = request.form.get("file");
    let file =
        files.iter().find(|file| wanted.is_none_or(|name| name == file.name)).ok_or(Refusal::NotFound)?;
    let name = file.name.replace(['"', '\\'], "_");
    Ok(PageResponse::file(Document { name, body: file.relinked(str::to_owned).into() }))
}

pub fn sample(request: &PageRequest) -> PageResult {
    let format = request.service().catalogue.find(&request.id)?;
    let mut body = Vec::new();
    let failure = |error| HttpError::verbatim(400, error);
    let sample = Sample::new(&format, request.form.sample_options()).map_err(failure)?;
    sample.write(&mut body).map_err(failure)?;
    Ok(PageResponse::file(Document { name: sample.file_name(), body: body.into() }))
}
