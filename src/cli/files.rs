//! How commands take their input and leave their output.

use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Seek, Write};
use std::path::Path;

use anyhow::{Context, bail, ensure};
use tempfile::NamedTempFile;

/// The limit for a file that is held in memory whole.
const MAX_WHOLE_BYTES: u64 = 128 << 20;

/// Opens a file to be read once.
pub fn stream(path: &Path) -> anyhow::Result<Box<dyn Read>> {
    if path == Path::new("-") {
        return Ok(Box::new(io::stdin().lock()));
    }
    ensure!(!path.is_dir(), "cannot read {}: it is a folder", path.display());
    Ok(Box::new(File::open(path).with_context(|| format!("cannot read {}", path.display()))?))
}

pub fn read(path: &Path) -> anyhow::Result<Vec<u8>> {
    let shown = path.display();
    let too_large = format!(
        "{shown} is larger than {MAX_WHOLE_BYTES} bytes; only a detached signature serves such a file"
    );
    let size = fs::metadata(path).map_or(0, |metadata| metadata.len());
    ensure!(size <= MAX_WHOLE_BYTES, too_large);
    // The buffer gets all its room at once, so that a key is not left behind in a buffer that was outgrown.
    let mut bytes = Vec::with_capacity(size as usize + 4096);
    let read = stream(path)?.take(MAX_WHOLE_BYTES + 1).read_to_end(&mut bytes);
    read.with_context(|| format!("cannot read {shown}"))?;
    ensure!(bytes.len() as u64 <= MAX_WHOLE_BYTES, too_large);
    Ok(bytes)
}

/// Opens a file so that it can be read more than once. Standard input and pipes are first copied to a temporary file.
/// The second result is the file's own name, which those lack.
pub fn open(path: &Path) -> io::Result<(File, Option<String>)> {
    let spool = |input: &mut dyn Read| {
        let mut copy = tempfile::tempfile()?;
        io::copy(input, &mut copy)?;
        copy.rewind()?;
        Ok((copy, None))
    };
    if path == Path::new("-") {
        return spool(&mut io::stdin().lock());
    }
    let mut file = File::open(path)?;
    if file.metadata()?.is_file() && !path.starts_with("/dev/fd") && path != Path::new("/dev/stdin") {
        Ok((file, path.file_name().map(|name| smev_formats::xml::decode_plain(name.as_encoded_bytes()))))
    } else {
        spool(&mut file)
    }
}

/// Writes a document to standard output, or into a folder under the name that `write` gives, and prints its path.
/// In a folder it appears whole or not at all, and never in place of a file with other bytes. `keep` is the
/// input file, which gets a message of its own if it is in the way.
pub fn deliver(
    folder: Option<&Path>,
    keep: Option<&Path>,
    write: impl FnOnce(&mut dyn Write) -> anyhow::Result<String>,
) -> anyhow::Result<()> {
    let Some(folder) = folder else {
        let mut out = BufWriter::new(io::stdout().lock());
        write(&mut out)?;
        return Ok(out.flush()?);
    };
    let draft = draft_in(folder)?;
    let mut out = BufWriter::new(draft.as_file());
    let path = folder.join(write(&mut out)?);
    out.flush()?;
    drop(out);
    publish(draft, &path, keep)?;
    Ok(writeln!(io::stdout(), "{}", path.display())?)
}

/// As [`deliver`], for content that is ready and has its name.
pub fn deliver_as(
    folder: Option<&Path>,
    keep: Option<&Path>,
    name: String,
    mut content: impl Read,
) -> anyhow::Result<()> {
    deliver(folder, keep, |out| {
        io::copy(&mut content, out)?;
        Ok(name)
    })
}

/// Writes files that belong together, each with its name. If one would replace a file with other bytes, none is written.
pub fn deliver_all(folder: &Path, files: &[(String, String)]) -> anyhow::Result<()> {
    for (name, text) in files {
        let path = folder.join(name);
        if path.exists() {
            ensure_same(text.as_bytes(), &path, None)?;
        }
    }
    for (name, text) in files {
        let mut draft = draft_in(folder)?;
        draft.write_all(text.as_bytes()).with_context(|| format!("cannot write to {}", folder.display()))?;
        publish(draft, &folder.join(name), None)?;
    }
    Ok(())
}

fn draft_in(folder: &Path) -> anyhow::Result<NamedTempFile> {
    let mut builder = tempfile::Builder::new();
    // As for any new file, the umask then narrows it.
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    fs::create_dir_all(folder)
        .and_then(|()| builder.tempfile_in(folder))
        .with_context(|| format!("cannot write to {}", folder.display()))
}

/// Taking the name fails if it is taken, so of two commands that run at once neither replaces the other's file.
fn publish(draft: NamedTempFile, path: &Path, keep: Option<&Path>) -> anyhow::Result<()> {
    match draft.persist_noclobber(path) {
        Ok(_) => Ok(()),
        Err(failure) if failure.error.kind() == io::ErrorKind::AlreadyExists => {
            ensure_same(failure.file.reopen()?, path, keep)
        }
        Err(failure) => Err(failure.error).with_context(|| format!("cannot write {}", path.display())),
    }
}

fn ensure_same(content: impl Read, path: &Path, keep: Option<&Path>) -> anyhow::Result<()> {
    let shown = path.display();
    let existing = File::open(path).and_then(digest).with_context(|| format!("cannot write {shown}"))?;
    if existing == digest(content)? {
        return Ok(());
    }
    let place = fs::canonicalize(path)?;
    let is_original = keep.is_some_and(|keep| fs::canonicalize(keep).is_ok_and(|keep| keep == place));
    ensure!(!is_original, "the copy would replace the original {shown}: give another folder");
    bail!("{shown} exists with other content, and is left as it is: remove it, or give another folder")
}

fn digest(content: impl Read) -> io::Result<blake3::Hash> {
    Ok(blake3::Hasher::new().update_reader(content)?.finalize())
}
