//! What the commands that turn one document into another have in common.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::Context as _;
use clap::Args;

use super::{Context, Status, check, files, tell};
use smev_formats::documents::{Against, Catalogue, Format, Made, MakeError, Origin};
use smev_formats::text::Lang;

#[derive(Args)]
pub struct Source {
    /// The document, or - for standard input
    pub file: PathBuf,
    /// Its XSD, if the catalogue lacks its format
    #[arg(long, value_name = "XSD")]
    schema: Option<PathBuf>,
    /// Write the result into this folder under its proper name, and print its path
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

impl Source {
    /// `make` is given the document and its own name. `data` is what a finding about anything else is shown under.
    pub fn run(
        &self,
        context: &Context,
        data: &Path,
        make: impl FnOnce(&Catalogue, Against<'_>, File, Option<&str>) -> Result<Made, MakeError>,
    ) -> anyhow::Result<Status> {
        let catalogue = context.config.catalogue()?;
        let format = self.schema.as_deref().map(Format::from_xsd).transpose()?.map(Arc::new);
        let (file, name) = open(&self.file)?;
        let made = make(
            &catalogue,
            format.as_ref().map_or(Against::Catalogue(&catalogue), Against::Format),
            file,
            name.as_deref(),
        );
        conclude(
            made,
            |origin| if origin == Origin::Document { &self.file } else { data },
            self.out.as_deref(),
            context.lang,
        )
    }
}

pub fn open(path: &Path) -> anyhow::Result<(File, Option<String>)> {
    anyhow::ensure!(!path.is_dir(), "cannot read {}: it is a folder", path.display());
    files::open(path).with_context(|| format!("cannot read {}", path.display()))
}

/// Tells the findings, each under the path of its input, and delivers the document if there is one.
pub fn conclude<'p>(
    made: Result<Made, MakeError>,
    input: impl Fn(Origin) -> &'p Path,
    out: Option<&Path>,
    lang: Lang,
) -> anyhow::Result<Status> {
    let made = made.map_err(|error| anyhow::anyhow!("{}", error.text().get(lang)))?;
    for (origin, finding) in &made.findings {
        tell(&check::describe(&input(*origin).to_string_lossy(), std::slice::from_ref(finding), lang));
    }
    let status = if made.has_errors() { Status::InputHasErrors } else { Status::Fine };
    if let Some(mut document) = made.document {
        files::deliver(out, Some(input(Origin::Document)), |out| {
            Ok(std::io::copy(&mut document.body, out).map(|_| document.name)?)
        })?;
    }
    Ok(status)
}
