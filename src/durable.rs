//! Files for other programs. They appear whole or not at all, outlast a power cut, and are open only to their
//! owner and their group.

use std::io::{self, Read};
use std::path::Path;

use cap_std::fs::{Dir, OpenOptions};

use crate::private;

/// Both paths are inside `root`. The file is written in `drafts`, and then renamed.
pub fn write(root: &Dir, drafts: &Path, path: &Path, content: &mut dyn Read) -> io::Result<()> {
    let draft = drafts.join(format!(".{:016x}.tmp", fastrand::u64(..)));
    let folder = path.parent().unwrap_or(drafts);
    private::group_folder_in(root, drafts)?;
    private::group_folder_in(root, folder)?;
    if let Err(error) = write_new(root, &draft, content).and_then(|()| root.rename(&draft, root, path)) {
        let _ = root.remove_file(&draft);
        return Err(error);
    }
    // Windows and some network file systems cannot sync a folder.
    for folder in folder.ancestors().filter(|folder| !folder.as_os_str().is_empty()) {
        let _ = root.open(folder).and_then(|folder| folder.sync_all());
    }
    Ok(())
}

fn write_new(root: &Dir, path: &Path, content: &mut dyn Read) -> io::Result<()> {
    let mut file = private::group_file_in(root, path, OpenOptions::new().write(true).create_new(true))?;
    io::copy(content, &mut file)?;
    file.sync_all()
}
