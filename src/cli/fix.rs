use std::io::Seek;
use std::path::PathBuf;
use std::sync::Arc;

use anyhow::Context as _;
use clap::Args;

use super::{Context, Status, check, files, print_stderr};
use smev_formats::documents::{self, FixError, Format, FormatSource, NameCheck};
use smev_formats::text::text;

#[derive(Args)]
pub struct Options {
    /// The file, or - for standard input. It is left as it is
    file: PathBuf,
    /// Write the copy into this folder under its proper name, and print its path
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// The file's XSD, if the catalogue lacks its format
    #[arg(long, value_name = "XSD")]
    schema: Option<PathBuf>,
}

pub fn run(options: &Options, context: &Context) -> anyhow::Result<Status> {
    let label = options.file.display();
    let lang = context.lang;
    let catalogue = context.config.catalogue()?;
    let format = options.schema.as_deref().map(Format::from_xsd).transpose()?.map(Arc::new);
    let against = format.as_ref().map_or(FormatSource::Catalogue(&catalogue), FormatSource::Format);
    let (file, name) = files::open(&options.file).with_context(|| format!("cannot read {label}"))?;
    // The copy is checked before anyone sees it.
    let mut copy = tempfile::tempfile()?;
    let rewound = || {
        (&file).rewind()?;
        Ok(&file)
    };
    let fixed = match documents::fix(against, rewound, name.as_deref(), &mut copy) {
        Err(FixError::Unfixable(finding)) => {
            check::print_findings(label, &[*finding], lang);
            return Ok(Status::InputHasErrors);
        }
        other => other?,
    };
    copy.rewind()?;
    let report = documents::check(against, &copy, Some(&fixed.name), NameCheck::Enforce)?;
    copy.rewind()?;
    files::deliver_as(options.out.as_deref(), Some(&options.file), fixed.name.clone(), copy)?;
    let name = &fixed.name;
    if options.out.is_none() {
        print_stderr(text!("Сохраните копию под именем {name}.", "Save the copy as {name}.").get(lang));
    }
    if fixed.renamed_inside {
        let note = text!("ИдФайл приведён к имени файла.", "ИдФайл was changed to agree with the name.");
        print_stderr(note.get(lang));
    }
    let warning = text!(
        "Внимание: если файл был подписан, подпись не подойдёт к изменённой копии; подпишите её заново.",
        "Warning: if the file was signed, the signature will not survive the changes; sign the copy again."
    );
    print_stderr(warning.get(lang));
    if !report.findings.is_empty() {
        print_stderr(text!("В копии остаётся:", "What remains in the copy:").get(lang));
        check::print_findings(name, &report.findings, lang);
    }
    Ok(Status::fine_if(!report.has_errors()))
}
