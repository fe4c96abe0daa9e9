use std::ffi::OsString;

use clap::{Args, ValueEnum};

use super::convert::Source;
use super::{Context, Status};
use smev_formats::documents::{self, ReadOptions, Shape, TableKind};
use smev_formats::text::Lang;

#[derive(Args)]
pub struct Options {
    #[command(flatten)]
    source: Source,
    #[command(flatten)]
    form: Form,
    /// The repeating element that the rows are, by its name or its path [default: the format's main one]
    #[arg(long, value_name = "NAME", requires = "part")]
    record: Option<String>,
}

#[derive(Args)]
pub struct Form {
    /// Give the repeating rows as a table
    #[arg(long, value_enum, value_name = "KIND", num_args = 0..=1, require_equals = true, default_missing_value = "csv", ignore_case = true, group = "part")]
    table: Option<TableKind>,
    /// Head the table's columns with labels, not with XML names
    #[arg(long, requires = "table")]
    labels: bool,
    /// Give the JSON that goes with the table: all but the rows and what follows from them
    #[arg(long, group = "part")]
    header: bool,
}

pub fn run(options: &Options, context: &Context) -> anyhow::Result<Status> {
    let reading = ReadOptions { record: options.record.as_deref(), ..options.form.reading(context.lang) };
    options.source.run(context, &options.source.file, |_, against, file, name| {
        documents::read(against, file, name, reading)
    })
}

/// Joins `--table xlsx` into one argument, so that `--table FILE` can mean the usual table of that file.
pub fn join_table_kind(arguments: impl Iterator<Item = OsString>) -> impl Iterator<Item = OsString> {
    let mut arguments = arguments.peekable();
    let is_kind = |next: &OsString| next.to_str().is_some_and(|next| TableKind::from_str(next, true).is_ok());
    std::iter::from_fn(move || {
        let mut argument = arguments.next()?;
        if argument == "--table"
            && let Some(kind) = arguments.next_if(is_kind)
        {
            argument.extend(["=".into(), kind]);
        }
        Some(argument)
    })
}

impl Form {
    pub fn reading(&self, lang: Lang) -> ReadOptions<'static> {
        let shape = self.table.map_or(if self.header { Shape::Header } else { Shape::Json }, Shape::Table);
        ReadOptions { shape, labels: self.labels.then_some(lang), ..ReadOptions::default() }
    }
}
