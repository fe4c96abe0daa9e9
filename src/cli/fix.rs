use std::io::{Seek, Write};
use std::path::PathBuf;
use std::sync::Arc;

use anyhow::Context as _;
use clap::Args;

use super::{Context, Status, check, files, tell};
use smev_formats::documents::{self, Against, FixError, Format};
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
    let label = options.file.display().to_string();
    let lang = context.lang;
    let catalogue = context.config.catalogue()?;
    let format = options.schema.as_deref().map(Format::from_xsd).transpose()?.map(Arc::new);
    let against = format.as_ref().map_or(Against::Catalogue(&catalogue), Against::Format);
    let (file, name) = files::open(&options.file).with_context(|| format!("cannot read {label}"))?;
    // The copy is checked before anyone sees it.
    let mut copy = tempfile::tempfile()?;
    let fixed = match documents::fix(against, || (&file).rewind().map(|()| &file), name.as_deref(), &mut copy)
    {
        Err(FixError::Beyond(finding)) => {
            tell(&check::describe(&label, &[*finding], lang));
            return Ok(Status::InputHasErrors);
        }
        other => other?,
    };
    copy.rewind()?;
    let report = documents::check(against, &copy, Some(&fixed.name), true)?;
    files::deliver(options.out.as_deref(), Some(&options.file), |out: &mut dyn Write| {
        copy.rewind().and_then(|()| std::io::copy(&mut copy, out))?;
        Ok(fixed.name.clone())
    })?;
    let name = &fixed.name;
    let notes = [
        options
            .out
            .is_none()
            .then(|| text!("Сохраните копию под именем {name}.", "Save the copy as {name}.")),
        fixed
            .renamed_inside
            .then(|| text!("ИдФайл приведён к имени файла.", "ИдФайл was changed to agree with the name.")),
        Some(text!(
            "Внимание: если файл был подписан, подпись не подойдёт к изменённой копии; подпишите её заново.",
            "Warning: if the file was signed, the signature will not survive the changes; sign the copy again."
        )),
    ];
    notes.into_iter().flatten().for_each(|note| tell(note.get(lang)));
    if !report.findings.is_empty() {
        tell(text!("В копии остаётся:", "What remains in the copy:").get(lang));
        tell(&check::describe(name, &report.findings, lang));
    }
    Ok(if report.is_valid(false) { Status::Fine } else { Status::InputHasErrors })
}
