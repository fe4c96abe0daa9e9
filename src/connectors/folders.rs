//! Folders, named as the application sees them: it reads QueryResults from IN, and writes ClientMessages to OUT.

use std::collections::HashMap;
use std::ffi::OsString;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::Context;
use cap_std::fs::{Dir, Metadata};
use cap_std::time::SystemTime;

use super::{Connector, Way};
use crate::config::Folders;
use crate::exchange::Refusal;
use crate::exchange::participant::delivery_id;
use crate::store::StoreError;
use crate::workers::Workers;
use crate::{durable, private};
use smev_formats::text::Text;
use smev_formats::xml;

const IN: &str = "IN";
const OUT: &str = "OUT";
const SENT: &str = "SENT";
const ERROR: &str = "ERROR";
const TMP: &str = "TMP";
/// A step takes no more files than this, so that a stop need not wait long.
const BATCH: usize = 100;

/// A file's size and time. While they change, it is being written.
type Mark = (u64, Option<SystemTime>);

struct Watcher {
    connector: Arc<Connector>,
    /// How each file in OUT has looked, and since when.
    seen: HashMap<OsString, Sight>,
}

#[derive(Clone, Copy)]
struct Sight {
    mark: Mark,
    since: Instant,
    /// It ends too early, or cannot be opened. Its writer may only have paused.
    is_unfinished: bool,
}

pub(super) fn start(connector: &Arc<Connector>, workers: &mut Workers) -> anyhow::Result<()> {
    let settings = &connector.config().folders;
    prepare(settings, &connector.system)?;
    let rest = Duration::from_millis((settings.settle_ms / 2).clamp(10, 1000).into());
    let mut watcher = Watcher { connector: connector.clone(), seen: HashMap::new() };
    workers.spawn("folders", &Arc::default(), move || {
        let looked = watcher.look();
        let taken = watcher.connector.note(Way::FromApplication, looked);
        Ok(if taken == Ok(BATCH) { Duration::ZERO } else { rest })
    })?;
    connector.push(workers, Duration::ZERO, |connector, item| {
        let (mail, document) = connector.query_result(item)?;
        let id = uuid::Uuid::try_parse(&mail.message.message_id).ok().filter(|_| mail.failure.is_none());
        let path = Path::new(IN).join(id.map_or_else(|| delivery_id(item), |id| id.to_string()) + ".xml");
        durable::write(&root(connector)?, TMP.as_ref(), &path, &mut document.as_bytes())
            .context("cannot write to IN")
    })
}

/// Makes a system's folders.
fn prepare(settings: &Folders, mnemonic: &str) -> anyhow::Result<()> {
    let own = settings.path.join(mnemonic);
    let inner = [IN, OUT, SENT, ERROR, TMP].map(|name| own.join(name));
    for folder in [&own].into_iter().chain(&inner) {
        private::group_folder(folder)
            .with_context(|| format!("folders.path: cannot make {}", folder.display()))?;
    }
    Ok(())
}

/// It is opened each time, since a share may be mounted anew.
fn root(connector: &Connector) -> anyhow::Result<Dir> {
    let path = connector.config().folders.path.join(&connector.system);
    Dir::open_ambient_dir(&path, cap_std::ambient_authority())
        .with_context(|| format!("cannot open {}", path.display()))
}

impl Watcher {
    /// Takes the files that have settled, oldest first, and says how many. A file's name is never logged.
    fn look(&mut self) -> anyhow::Result<usize> {
        let root = root(&self.connector)?;
        let before = std::mem::take(&mut self.seen);
        for entry in root
            .read_dir(OUT)
            .context("cannot read OUT")?
            .flatten()
            .filter(|entry| is_message(&entry.file_name()))
        {
            let Some(mark) = entry.metadata().ok().filter(Metadata::is_file).as_ref().map(mark) else {
                continue;
            };
            let same = before.get(&entry.file_name()).copied().filter(|sight| sight.mark == mark);
            self.seen.insert(
                entry.file_name(),
                same.unwrap_or(Sight { mark, since: Instant::now(), is_unfinished: false }),
            );
        }
        let Folders { settle_ms, abandon_seconds, .. } = self.connector.config().folders;
        let is_due = |sight: &Sight| {
            if sight.is_unfinished {
                sight.since.elapsed().as_secs() >= abandon_seconds.into()
            } else {
                sight.since.elapsed().as_millis() >= settle_ms.into()
            }
        };
        let mut due: Vec<_> = self.seen.iter_mut().filter(|(_, sight)| is_due(sight)).collect();
        due.sort_by_key(|(name, sight)| (sight.mark.1, *name));
        due.truncate(BATCH);
        // One that cannot be moved must not hold up the rest.
        let results = due.iter_mut().map(|(name, sight)| take(&self.connector, &root, name.as_ref(), sight));
        let results: Vec<_> = results.collect::<Result<_, _>>()?;
        results
            .into_iter()
            .collect::<io::Result<()>>()
            .context("cannot move a file from OUT")
            .map(|()| due.len())
    }
}

/// Taking a file twice has no second effect, so a crash or another node does no harm.
fn take(
    connector: &Connector,
    root: &Dir,
    name: &Path,
    sight: &mut Sight,
) -> Result<io::Result<()>, StoreError> {
    let path = Path::new(OUT).join(name);
    let limit = connector.config().limits.body_bytes;
    let mut bytes = Vec::new();
    let read = root.open(&path).and_then(|file| file.take(limit + 1).read_to_end(&mut bytes));
    let is_cut = bytes.len() as u64 <= limit && is_cut_short(&bytes);
    if is_cut && !std::mem::replace(&mut sight.is_unfinished, true) {
        return Ok(Ok(()));
    }
    let sent =
        read.map_err(|error| Text::verbatim(error.to_string()).into()).and_then(|_| connector.submit(bytes));
    if let Err(Refusal::Store(error)) = sent {
        return Err(error);
    }
    if root.symlink_metadata(&path).ok().as_ref().map(mark) != Some(sight.mark) {
        return Ok(Ok(()));
    }
    let moved = put_away(root, &path, name, sent.as_ref().err().map(Refusal::text));
    if moved.is_ok() && sent.is_err() {
        connector.note_rejection();
    }
    Ok(if root.exists(&path) { moved } else { Ok(()) })
}

fn put_away(root: &Dir, path: &Path, name: &Path, reason: Option<Text>) -> io::Result<()> {
    let folder = Path::new(if reason.is_some() { ERROR } else { SENT });
    private::group_folder_in(root, folder)?;
    // A name must leave room for the reason's ending.
    let is_free = name.as_os_str().len() < 240 && !root.exists(folder.join(name));
    let stem: String = name.file_stem().unwrap_or_default().to_string_lossy().chars().take(50).collect();
    let target = folder.join(if is_free {
        name.to_owned()
    } else {
        format!("{stem}.{}.xml", uuid::Uuid::now_v7()).into()
    });
    if let Some(Text { ru, en }) = reason {
        let mut note = target.clone().into_os_string();
        note.push(".reason.txt");
        durable::write(root, TMP.as_ref(), &PathBuf::from(note), &mut format!("{ru}\n\n{en}\n").as_bytes())?;
    }
    root.rename(path, root, target)
}

/// Whether more bytes could yet make XML of these: they are not well-formed, and do not end as the root element would.
fn is_cut_short(bytes: &[u8]) -> bool {
    let is_closed = |text: String| {
        ["ClientMessage>", "Envelope>"]
            .iter()
            .any(|end| text.trim_end().ends_with(end) && text.contains("</"))
    };
    xml::read(bytes, None, &mut ()).1.is_err() && !is_closed(xml::decode_plain(bytes))
}

/// Writers keep drafts under hidden names and other endings.
fn is_message(name: &OsString) -> bool {
    let name = name.to_string_lossy().to_lowercase();
    name.ends_with(".xml") && !name.starts_with(['.', '~'])
}

fn mark(found: &Metadata) -> Mark {
    (found.len(), found.modified().ok())
}
