use std::path::{Path, PathBuf};

use anyhow::ensure;
use clap::Args;

use super::convert::{open, report_and_deliver};
use super::{Context, Status, check};
use smev_formats::documents::{self, Input, Origin, Table, WriteOptions};

#[derive(Args)]
pub struct Options {
    /// A kind or a file prefix, optionally with @VERSION; or the path of an XSD
    format: String,
    /// JSON, as smev read gives it, or a table alone; - for standard input
    data: PathBuf,
    /// A CSV or XLSX table of the repeating rows, as smev sample --table gives it
    #[arg(long, value_name = "TABLE")]
    rows: Option<PathBuf>,
    /// The workbook's sheet, if several have such a table
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// The repeating element that the rows are, by its name or its path [default: the format's main one]
    #[arg(long, value_name = "NAME")]
    record: Option<String>,
    /// A part of the file's name, by its letter in the name's formula: A=7701. May repeat
    #[arg(long, value_name = "LETTER=VALUE", value_parser = part)]
    name: Vec<(String, String)>,
    /// Keep an ИдФайл that is not a proper name
    #[arg(long)]
    ignore_name: bool,
    /// Count warnings as errors
    #[arg(long)]
    strict: bool,
    /// Write the file into this folder under its proper name, and print its path
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

pub fn run(options: &Options, context: &Context) -> anyhow::Result<Status> {
    ensure!(options.rows.as_ref() != Some(&options.data), "DATA and --rows must be different inputs");
    let sheet = options.sheet.as_deref();
    let (file, _) = open(&options.data)?;
    let label = |origin: Origin| -> &Path {
        match &options.rows {
            Some(rows) if origin == Origin::Rows => rows,
            _ => &options.data,
        }
    };
    let is_json = options.rows.is_some()
        || options.data.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("json"));
    let input = if is_json { Input::json(file)?.map(Input::Json) } else { Input::of(file, sheet)? };
    let (data, rows) = match input {
        Ok(Input::Json(text)) => (
            Some(text),
            options.rows.as_deref().map(open).transpose()?.map(|(file, _)| Table::new(file, sheet)),
        ),
        Ok(Input::Table(table)) => (None, Some(table)),
        Err(finding) => {
            check::print_findings(options.data.display(), &[*finding], context.lang);
            return Ok(Status::InputHasErrors);
        }
    };
    let format = context.format_for(&options.format, data.as_deref())?;
    let writing = WriteOptions {
        data: data.as_deref(),
        rows: rows.as_ref(),
        record: options.record.as_deref(),
        name: &options.name,
        ignore_name: options.ignore_name,
        strict: options.strict,
        seed: "",
    };
    report_and_deliver(documents::write(&format, &writing), label, options.out.as_deref(), context.lang)
}

fn part(text: &str) -> Result<(String, String), &'static str> {
    let (letter, value) = text.split_once('=').ok_or("expected LETTER=VALUE, such as A=7701")?;
    Ok((letter.to_owned(), value.to_owned()))
}
