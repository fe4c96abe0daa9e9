//! What the commands that turn one document into another have in common.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::Context as _;
use clap::Args;

use super::{Context, Status, check, files};
use smev_formats::documents::{Catalogue, Format, FormatSource, MakeError, MakeOutput, Origin};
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
    /// `make` is given the document and its own name. A finding that is not about the document is shown under `data`.
    pub fn run(
        &self,
        context: &Context,
        data: &Path,
        make: impl FnOnce(&Catalogue, FormatSource<'_>, File, Option<&str>) -> Result<MakeOutput, MakeError>,
    ) -> anyhow::Result<Status> {
        let catalogue = context.config.catalogue()?;
        let format = self.schema.as_deref().map(Format::from_xsd).transpose()?.map(Arc::new);
        let (file, name) = open(&self.file)?;
        let against = format.as_ref().map_or(FormatSource::Catalogue(&catalogue), FormatSource::Format);
        let output = make(&catalogue, against, file, name.as_deref());
        let input = |origin| if origin == Origin::Document { self.file.as_path() } else { data };
        report_and_deliver(output, input, self.out.as_deref(), context.lang)
    }
}

pub fn open(path: &Path) -> anyhow::Result<(File, Option<String>)> {
    anyhow::ensure!(!path.is_dir(), "cannot read {}: it is a folder", path.display());
    files::open(path).with_context(|| format!("cannot read {}", path.display()))
}

/// Prints the findings, each under the path of its input, and delivers the document if there is one.
pub fn report_and_deliver<'p>(
    output: Result<MakeOutput, MakeError>,
    input: impl Fn(Origin) -> &'p Path,
    out: Option<&Path>,
    lang: Lang,
) -> anyhow::Result<Status> {
    let output = output.map_err(|error| anyhow::anyhow!("{}", error.text().get(lang)))?;
    for (origin, finding) in &output.findings {
        check::print_findings(input(*origin).display(), std::slice::from_ref(finding), lang);
    }
    let status = Status::fine_if(!output.has_errors());
    if let Some(document) = output.document {
        files::deliver_as(out, Some(input(Origin::Document)), document.name, document.body)?;
    }
    Ok(status)
}
