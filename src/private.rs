//! Files and folders that only their owner may use, or their owner and their group.
//! On Windows they inherit their folder's rights instead.

use std::fs::{self, File};
use std::io;
use std::path::Path;

use cap_std::ambient_authority;
use cap_std::fs::{Dir, DirBuilder, OpenOptions};

/// Makes a folder of the service's own. An existing folder is closed to others only if it holds nothing foreign:
/// the user may have named a home folder, or /tmp.
pub fn folder(path: &Path) -> io::Result<()> {
    folder_if_missing(path)?;
    let is_ours =
        |name: &str| name.starts_with("smev.") || ["sandbox", "attachments", "lost+found"].contains(&name);
    if fs::read_dir(path)?.flatten().all(|entry| entry.file_name().to_str().is_some_and(is_ours)) {
        restrict_to_owner(path);
    }
    Ok(())
}

pub fn folder_if_missing(path: &Path) -> io::Result<()> {
    let mut builder = fs::DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    builder.recursive(true).create(path)
}

/// Opens a file for writing, and makes it if need be.
pub fn file(path: &Path) -> io::Result<File> {
    let mut options = File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    let file = options.write(true).create(true).truncate(false).open(path)?;
    restrict_to_owner(path);
    Ok(file)
}

/// Makes a folder that the service shares with an application. An existing folder keeps its rights.
pub fn group_folder(path: &Path) -> io::Result<()> {
    if path.is_dir() {
        return Ok(());
    }
    let Some((parent, name)) = path.parent().zip(path.file_name()) else { return Ok(()) };
    let parent = Path::new(".").join(parent);
    fs::create_dir_all(&parent)?;
    group_folder_in(&Dir::open_ambient_dir(parent, ambient_authority())?, name.as_ref())
}

/// Makes whichever folders of a path are missing. The group may write there, whatever the umask.
pub fn group_folder_in(root: &Dir, path: &Path) -> io::Result<()> {
    if path.as_os_str().is_empty() || root.is_dir(path) {
        return Ok(());
    }
    group_folder_in(root, path.parent().unwrap_or("".as_ref()))?;
    let mut builder = DirBuilder::new();
    #[cfg(unix)]
    cap_std::fs::DirBuilderExt::mode(&mut builder, 0o770);
    root.create_dir_with(path, builder.recursive(true))?;
    if let Ok(folder) = root.open(path) {
        open_to_group(&folder.into_std());
    }
    Ok(())
}

/// Opens or makes a file that the service shares with an application.
pub fn group_file_in(root: &Dir, path: &Path, options: &mut OpenOptions) -> io::Result<File> {
    #[cfg(unix)]
    cap_std::fs::OpenOptionsExt::mode(options, 0o660);
    let file = root.open_with(path, options)?.into_std();
    open_to_group(&file);
    Ok(file)
}

pub fn is_open_to_others(path: &Path) -> bool {
    owner_only(path).is_some()
}

/// Gives the group the owner's rights, and others none. Some network file systems have no such rights.
#[cfg(unix)]
fn open_to_group(file: &File) {
    use std::os::unix::fs::PermissionsExt;
    if let Ok(found) = file.metadata() {
        let owners = found.permissions().mode() & !0o077;
        let _ = file.set_permissions(fs::Permissions::from_mode(owners | (owners & 0o700) >> 3));
    }
}

#[cfg(not(unix))]
fn open_to_group(_: &File) {}

/// A failure is ignored: somebody else may own the volume, and `smev doctor` then points that out.
fn restrict_to_owner(path: &Path) {
    if let Some(permissions) = owner_only(path) {
        let _ = fs::set_permissions(path, permissions);
    }
}

/// The permissions without those of the group and of others. `None` if they have none already.
#[cfg(unix)]
fn owner_only(path: &Path) -> Option<fs::Permissions> {
    use std::os::unix::fs::PermissionsExt;
    let mode = fs::metadata(path).ok()?.permissions().mode();
    (mode & 0o077 != 0).then(|| fs::Permissions::from_mode(mode & !0o077))
}

#[cfg(not(unix))]
fn owner_only(_: &Path) -> Option<fs::Permissions> {
    None
}
