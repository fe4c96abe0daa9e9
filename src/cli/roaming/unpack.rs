use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context as _, anyhow};
use clap::Args;

use super::{Failure, Package, Status, Tools, examine, print_stderr};
use crate::roaming::examine::Examined;
use crate::roaming::package::{Content, DESCRIPTION, Folder};

#[derive(Args)]
pub struct Options {
    #[command(flatten)]
    package: Package,
    /// A new or empty folder for the files
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
}

/// A message that has a fault is written as it came, so that it can be looked into.
pub(super) fn run(Options { package, out }: &Options, tools: &Tools<'_>) -> Result<Status, Failure> {
    if out.read_dir().is_ok_and(|mut entries| entries.next().is_some()) {
        return Err(anyhow!("{} is not empty: give another folder", out.display()).into());
    }
    let limit = tools.context.config.roaming.package_bytes;
    let opened = package.open(tools)?;
    let mut content =
        Content::read(&opened.content, limit).map_err(|error| Failure::in_file(&package.file, error))?;
    let mut status = Status::Fine;
    if let Content::Messages(folders) = &mut content {
        for folder in folders {
            match examine(folder, folder.name.as_ref(), &tools.formats, tools.keys.as_ref()) {
                Ok(examined) => replace_with_decrypted(folder, examined, tools),
                Err(Failure::InputHasErrors(reason)) => {
                    print_stderr(reason.text().get(tools.context.lang));
                    status = Status::InputHasErrors;
                }
                Err(failure) => return Err(failure),
            }
        }
    }
    for (path, bytes) in content.files() {
        let path = out.join(path);
        write_new(&path, bytes).with_context(|| format!("cannot write {}", path.display()))?;
        writeln!(std::io::stdout(), "{}", path.display())?;
    }
    Ok(status)
}

/// Fails if the file exists.
fn write_new(path: &Path, bytes: &[u8]) -> std::io::Result<()> {
    if let Some(folder) = path.parent() {
        std::fs::create_dir_all(folder)?;
    }
    std::fs::File::create_new(path)?.write_all(bytes)
}

/// The description then says that the documents are not encrypted, so that the folder can be packed again.
fn replace_with_decrypted(folder: &mut Folder, examined: Examined, Tools { formats, keys, .. }: &Tools<'_>) {
    let Examined { mut description, files, .. } = examined;
    if keys.is_some() && description.documents.iter().any(|entry| entry.encrypted) {
        for entry in &mut description.documents {
            entry.encrypted = false;
        }
        folder.files.extend(files.into_iter().chain([(DESCRIPTION.to_owned(), description.write(formats))]));
    }
}
