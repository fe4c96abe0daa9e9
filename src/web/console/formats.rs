//! The catalogue, and each format's fields, schema and samples.

use minijinja::context;
use minijinja::value::Serde;

use super::{Outcome, Reply, Visit};
use crate::exchange::Refusal;
use smev_formats::documents::outline::Outline;
use smev_formats::documents::{Detail, Document, Sample, SampleOptions};
use smev_formats::text::Text;

pub fn list(visit: &Visit) -> Outcome {
    let mut formats = visit.service().catalogue.listing(visit.lang).0;
    let wanted = visit.form.get("q").unwrap_or_default().to_lowercase();
    formats.retain(|format| {
        let words =
            format!("{} {} {} {}", format.id, format.version, format.title, format.order).to_lowercase();
        wanted.split_whitespace().all(|word| words.contains(word))
    });
    Ok(Reply::page("formats.html", context! { formats => Serde(formats) }))
}

pub fn one(visit: &Visit) -> Outcome {
    let format = visit.service().catalogue.find(&visit.id)?;
    let context = context! {
        id => &visit.id,
        format => Serde(Outline::of(&format, visit.lang)),
        schemas => format.schema_files().into_iter().map(|file| file.name).collect::<minijinja::Value>(),
        has_rows => format.has_rows(),
    };
    Ok(Reply::page("format.html", context))
}

pub fn xsd(visit: &Visit) -> Outcome {
    let files = visit.service().catalogue.find(&visit.id)?.schema_files();
    let wanted = visit.form.get("file");
    let file =
        files.iter().find(|file| wanted.is_none_or(|name| name == file.name)).ok_or(Refusal::NotFound)?;
    Ok(Reply::file(Document {
        name: file.name.replace(['"', '\\'], "_"),
        body: file.relinked(str::to_owned).into(),
    }))
}

pub fn sample(visit: &Visit) -> Outcome {
    let format = visit.service().catalogue.find(&visit.id)?;
    let mut body = Vec::new();
    let options = SampleOptions {
        seed: fastrand::u64(..),
        detail: Detail::full_if(visit.form.get("full").is_some()),
        records: None,
    };
    let name =
        Sample::new(&format, options).and_then(|sample| sample.write(&mut body).map(|()| sample.file_name()));
    Ok(Reply::file(Document {
        name: name.map_err(|error| Text::verbatim(error.to_string()))?,
        body: body.into(),
    }))
}
