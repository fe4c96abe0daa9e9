use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context as _, ensure};
use clap::Args;

use super::{Outcome, Package, Status, Tools, about, tell};
use crate::roaming::examine::{Examined, describe};
use crate::roaming::package::{Content, DESCRIPTION, Folder};
use smev_formats::text::Text;

#[derive(Args)]
pub struct Options {
    #[command(flatten)]
    package: Package,
    /// A new or empty folder for the files
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
}

/// A message that has a fault is written as it came, so that it can be looked into.
pub(super) fn run(Options { package, out }: &Options, tools: &Tools<'_>) -> Outcome {
    ensure!(
        !out.read_dir().is_ok_and(|mut entries| entries.next().is_some()),
        "{} is not empty: give another folder",
        out.display()
    );
    let limit = tools.context.config.roaming.package_bytes;
    let mut content = match package.open(tools)?.and_then(|opened| {
        Content::read(&opened.content, limit).map_err(|reason| about(&package.file, &reason))
    }) {
        Ok(content) => content,
        Err(reason) => return Ok(Err(reason)),
    };
    let mut status = Status::Fine;
    if let Content::Messages(folders) = &mut content {
        for folder in folders {
            if let Err(reason) = decrypt(folder, tools) {
                tell(about(folder.name.as_ref(), &reason).get(tools.context.lang));
                status = Status::InputHasErrors;
            }
        }
    }
    for (path, bytes) in content.files() {
        let path = out.join(path);
        write_new(&path, bytes).with_context(|| format!("cannot write {}", path.display()))?;
        writeln!(std::io::stdout(), "{}", path.display())?;
    }
    Ok(Ok(status))
}

/// Fails if the file exists.
fn write_new(path: &Path, bytes: &[u8]) -> std::io::Result<()> {
    if let Some(folder) = path.parent() {
        std::fs::create_dir_all(folder)?;
    }
    std::fs::File::create_new(path)?.write_all(bytes)
}

/// The description then says that they are not encrypted, so that the folder can be packed again.
fn decrypt(folder: &mut Folder, Tools { formats, keys, .. }: &Tools<'_>) -> Result<(), Text> {
    let Examined { mut description, files, .. } =
        Examined::of(describe(folder, formats)?, folder.files.clone(), keys.as_ref(), None)?;
    if keys.is_some() && description.documents.iter().any(|entry| entry.encrypted) {
        description.documents.iter_mut().for_each(|entry| entry.encrypted = false);
        folder.files.extend(files.into_iter().chain([(DESCRIPTION.to_owned(), description.write(formats))]));
    }
    Ok(())
}
