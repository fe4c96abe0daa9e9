//! The folder that a login is confined to.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use cap_std::fs::Dir;

/// `Dir` refuses any path that leads out of the folder, even by a symbolic link.
pub struct Home {
    root: Arc<Dir>,
    /// The working directory, as the client sees it.
    pub current: String,
}

impl Home {
    pub async fn open(folder: PathBuf) -> io::Result<Self> {
        let open = || Dir::open_ambient_dir(folder, cap_std::ambient_authority());
        Ok(Self { root: Arc::new(tokio::task::spawn_blocking(open).await??), current: "/".to_owned() })
    }

    /// The absolute form of a client's path. As in any file system, `..` at the root stays at the root.
    pub fn resolve(&self, path: &str) -> String {
        let start = if path.starts_with('/') { "" } else { &self.current };
        let mut steps = Vec::new();
        for step in start.split('/').chain(path.split('/')) {
            match step {
                "" | "." => {}
                ".." => _ = steps.pop(),
                name => steps.push(name),
            }
        }
        format!("/{}", steps.join("/"))
    }

    /// Runs a file operation on a client's path, off the async workers.
    pub async fn run<T: Send + 'static>(
        &self,
        path: &str,
        operation: impl FnOnce(&Dir, PathBuf) -> io::Result<T> + Send + 'static,
    ) -> io::Result<T> {
        let root = self.root.clone();
        let path = self.relative(path);
        tokio::task::spawn_blocking(move || operation(&root, path)).await?
    }

    pub async fn rename(&self, from: &str, to: &str) -> io::Result<()> {
        let to = self.relative(to);
        self.run(from, |root, from| root.rename(from, root, to)).await
    }

    fn relative(&self, path: &str) -> PathBuf {
        format!(".{}", self.resolve(path)).into()
    }
}

/// The names in a folder, or a file's own name, for NLST.
pub fn names(root: &Dir, path: PathBuf) -> io::Result<String> {
    Ok(entries(root, &path)?.iter().map(|(name, _)| format!("{name}\r\n")).collect())
}

/// The same for LIST, in the form of `ls -l`, which clients parse.
pub fn details(root: &Dir, path: PathBuf) -> io::Result<String> {
    let mut lines = String::new();
    for (name, metadata) in entries(root, &path)? {
        let mode = if metadata.is_dir() { "drwxr-xr-x" } else { "-rw-r--r--" };
        let time =
            chrono::DateTime::<chrono::Utc>::from(metadata.modified()?.into_std()).format("%b %d %H:%M");
        lines += &format!("{mode} 1 smev smev {:>12} {time} {name}\r\n", metadata.len());
    }
    Ok(lines)
}

fn entries(root: &Dir, path: &Path) -> io::Result<Vec<(String, cap_std::fs::Metadata)>> {
    if let Some(name) = path.file_name()
        && !root.is_dir(path)
    {
        return Ok(vec![(name.to_string_lossy().into_owned(), root.metadata(path)?)]);
    }
    // An Ack may remove an entry while the folder is being read.
    let entry =
        |entry: cap_std::fs::DirEntry| Some((entry.file_name().into_string().ok()?, entry.metadata().ok()?));
    Ok(root.read_dir(path)?.flatten().filter_map(entry).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_path_resolves_to_a_place_outside_the_home() {
        let folder = tempfile::tempdir().unwrap();
        let root = Dir::open_ambient_dir(folder.path(), cap_std::ambient_authority()).unwrap();
        let home = Home { root: root.into(), current: "/a/b".to_owned() };
        assert_eq!(
            ["c", "../c", "/c/", "../../../c"].map(|path| home.resolve(path)),
            ["/a/b/c", "/a/c", "/c", "/c"]
        );
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..1000 {
            let path: String = (0..8).map(|_| ["/", "..", ".", "x"][random.usize(..4)]).collect();
            let resolved = home.resolve(&path);
            assert!(resolved.starts_with('/') && !resolved.split('/').any(|step| step == ".."), "{path}");
            assert_eq!(home.resolve(&resolved), resolved);
        }
    }
}
