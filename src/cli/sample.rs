use std::path::{Path, PathBuf};

use clap::Args;

use super::convert::report_and_deliver;
use super::read::Form;
use super::{Context, Status, files};
use smev_formats::documents::{Detail, ReadOptions, Sample, SampleOptions, Shape};

#[derive(Args)]
pub struct Options {
    /// A kind or a file prefix, optionally with @VERSION; or the path of an XSD
    format: String,
    /// Fill in the optional fields too
    #[arg(long)]
    full: bool,
    /// Leave out every optional field that no rule calls for
    #[arg(long, conflicts_with = "full")]
    minimal: bool,
    /// The same seed gives the same document on the same day [default: random]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// How many of the repeating records (documents, accounts, rows) to make
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..1_000_000_000))]
    records: Option<u64>,
    /// Give it as JSON, as smev read would
    #[arg(long, conflicts_with = "table")]
    json: bool,
    #[command(flatten)]
    form: Form,
    /// Write the file into this folder under its proper name, and print its path
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

pub fn run(options: &Options, context: &Context) -> anyhow::Result<Status> {
    let seed = options.seed.unwrap_or_else(|| fastrand::u64(..));
    let detail = if options.minimal { Detail::Minimal } else { Detail::full_if(options.full) };
    let reading = ReadOptions { is_template: true, ..options.form.reading(context.lang) };
    let wanted = SampleOptions { seed, detail, records: options.records }.for_shape(reading.shape);
    let sample = Sample::new(&context.format(&options.format)?, wanted)?;
    let folder = options.out.as_deref();
    if options.json || reading.shape != Shape::Json {
        return report_and_deliver(sample.read(reading), |_| Path::new("sample"), folder, context.lang);
    }
    files::deliver(folder, None, |mut out| {
        sample.write(&mut out)?;
        Ok(sample.file_name())
    })?;
    Ok(Status::Fine)
}
