//! Folders, named as the application sees them: it reads QueryResults from IN, and writes ClientMessages to OUT.

use std::io::{self, Cursor};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use anyhow::Context;
use cap_std::fs::Dir;

use super::{Connector, Direction};
use crate::exchange::Refusal;
use crate::exchange::participant::delivery_id;
use crate::store::StoreResult;
use crate::watch::{self, Folder, Found, Watcher};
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

/// Reads a system's OUT. It never logs a file's name.
struct OutReader {
    connector: Arc<Connector>,
    watcher: Watcher,
}

pub(super) fn start(connector: &Arc<Connector>, workers: &mut Workers) -> anyhow::Result<()> {
    let settings = &connector.config().folders;
    let own = settings.path.join(&connector.system);
    for folder in [own.clone()].into_iter().chain([IN, OUT, SENT, ERROR, TMP].map(|name| own.join(name))) {
        private::group_folder(&folder)
            .with_context(|| format!("folders.path: cannot make {}", folder.display()))?;
    }
    let pause = Duration::from_millis((settings.settle_ms / 2).clamp(10, 1000).into());
    let watcher = Watcher::new(Duration::from_millis(settings.settle_ms.into()));
    let mut reader = OutReader { connector: connector.clone(), watcher };
    workers.spawn("folders", &Arc::default(), move || {
        let taken = reader.take_settled();
        reader.connector.record_attempt(Direction::FromApplication, &taken);
        Ok(if matches!(taken, Ok(BATCH)) { Duration::ZERO } else { pause })
    })?;
    connector.push(workers, Duration::ZERO, |connector, item| {
        let (mail, document) = connector.query_result(item)?;
        let id = match uuid::Uuid::try_parse(&mail.message.message_id) {
            Ok(id) if mail.failure.is_none() => id.to_string(),
            _ => delivery_id(item),
        };
        let path = Path::new(IN).join(id + ".xml");
        durable::write(&root(connector)?, TMP.as_ref(), &path, &mut document.as_bytes())
            .context("cannot write to IN")
    })
}

/// The system's folder is opened each time, since a share may be mounted anew.
fn root(connector: &Connector) -> anyhow::Result<Dir> {
    let path = connector.config().folders.path.join(&connector.system);
    watch::open_dir(&path).with_context(|| format!("cannot open {}", path.display()))
}

impl OutReader {
    /// Takes a batch of files, oldest first, and gives their number.
    fn take_settled(&mut self) -> anyhow::Result<usize> {
        let root = root(&self.connector)?;
        let open = || Folder::open(root.open_dir(OUT)?, root.try_clone()?, Path::new(TMP).join("held"));
        let out = open().context("cannot read OUT")?;
        let mut files = self.watcher.look(&out.dir).context("cannot read OUT")?;
        files.retain(|file| file.is_settled && is_message(&file.name));
        files.truncate(BATCH);
        // A file that cannot be moved must not hold up the rest. A file that is gone was taken by another node.
        let mut moved = Ok(());
        for file in &mut files {
            moved = moved.and(watch::ignore_not_found(self.take(&root, &out, file)?));
        }
        moved.context("cannot move a file from OUT")?;
        Ok(files.len())
    }

    /// A ClientMessage that is submitted twice has no second effect, so a crash or another node does no harm.
    fn take(&mut self, root: &Dir, out: &Folder, file: &mut Found) -> StoreResult<io::Result<()>> {
        let config = self.connector.config();
        let limit = config.limits.body_bytes;
        let abandon = Duration::from_secs(config.folders.abandon_seconds.into());
        let read = out.copy(file, limit + 1, Cursor::new(Vec::new()));
        let is_whole = read.as_ref().is_ok_and(|copy| file.size() > limit || !is_cut_short(copy.get_ref()));
        if !is_whole && file.unchanged_for < abandon {
            // Its writer may only have paused.
            self.watcher.postpone(file, abandon);
            return Ok(Ok(()));
        }
        let reason = match read.map(|copy| self.connector.submit(copy.into_inner())) {
            Ok(Ok(())) => None,
            Ok(Err(Refusal::Store(error))) => return Err(error),
            Ok(Err(refusal)) => Some(refusal.text()),
            Err(error) => Some(Text::verbatim(error.to_string())),
        };
        Ok(self.put_away(root, out, file, reason))
    }

    /// Moves a file to SENT, or to ERROR beside the reason for its refusal.
    fn put_away(&self, root: &Dir, out: &Folder, file: &Found, reason: Option<Text>) -> io::Result<()> {
        let folder = Path::new(if reason.is_some() { ERROR } else { SENT });
        private::group_folder_in(root, folder)?;
        let Some(claimed) = out.claim(file)? else { return Ok(()) };
        let mut target = folder.join(&file.name);
        // A name must leave room for the reason's ending.
        if file.name.as_os_str().len() >= 240 || root.exists(&target) {
            let stem: String = file.name.with_extension("").to_string_lossy().chars().take(50).collect();
            target = folder.join(format!("{stem}.{}.xml", uuid::Uuid::now_v7()));
        }
        let Some(Text { ru, en }) = reason else { return claimed.move_to(root, &target) };
        let mut note = target.clone().into_os_string();
        note.push(".reason.txt");
        durable::write(root, TMP.as_ref(), &PathBuf::from(note), &mut format!("{ru}\n\n{en}\n").as_bytes())?;
        claimed.move_to(root, &target)?;
        self.connector.record_rejection();
        Ok(())
    }
}

/// Whether a writer may have more to write: the bytes are not well-formed, and do not end with the root's end tag.
fn is_cut_short(bytes: &[u8]) -> bool {
    if xml::read(bytes, None, &mut ()).1.is_ok() {
        return false;
    }
    let text = xml::decode_plain(bytes);
    !text.contains("</") || !["ClientMessage>", "Envelope>"].iter().any(|end| text.trim_end().ends_with(end))
}

/// Writers keep drafts under hidden names and other endings.
fn is_message(name: &Path) -> bool {
    let name = name.to_string_lossy().to_lowercase();
    name.ends_with(".xml") && !name.starts_with(['.', '~'])
}
