//! The two promises: a release's store opens whole, and what was written against its interface keeps working.
//! `tests/fixtures/releases` has a zip for each release, which `record` makes and which never changes.

mod ids;
mod intake;
mod record;
mod roaming;
mod surface;
mod upgrade;

use std::collections::BTreeMap;
use std::io::Read;

use serde_json::Value;

use crate::support::*;

/// Its files by their names.
struct Release(BTreeMap<String, Vec<u8>>);

fn releases() -> Vec<Release> {
    let entries = std::fs::read_dir(project("tests/fixtures/releases")).unwrap();
    let all: Vec<_> = entries.map(|entry| Release::unpack(&entry.unwrap().path())).collect();
    assert!(!all.is_empty());
    all
}

impl Release {
    fn unpack(path: &std::path::Path) -> Self {
        let mut zip = zip::ZipArchive::new(std::fs::File::open(path).unwrap()).unwrap();
        let count = zip.len();
        let file = |index: usize| {
            let mut file = zip.by_index(index).unwrap();
            let mut bytes = Vec::new();
            file.read_to_end(&mut bytes).unwrap();
            (String::from_utf8(file.name_raw().to_vec()).unwrap(), bytes)
        };
        Self((0..count).map(file).collect())
    }

    fn text(&self, name: &str) -> &str {
        str::from_utf8(&self.0[name]).unwrap()
    }

    fn json(&self, name: &str) -> Value {
        serde_json::from_str(self.text(name)).unwrap()
    }

    /// Today's service on the release's store.
    fn start(&self, folder: Folder, config: &str) -> Server {
        self.put_store(&folder);
        Server::start_in(folder, config)
    }

    /// Into whichever database the folder has.
    fn put_store(&self, folder: &Folder) {
        if folder.is_on_postgres() {
            folder.sql().batch_execute(self.text("postgres.sql")).unwrap();
        } else {
            folder.write("data/smev.db", &self.0["smev.db"]);
        }
    }

    fn assert_store_opens(&self, folder: Folder) {
        let mut server = self.start(folder, "access.enabled = true\nsandbox.mode = 'off'");
        server.token = Some(self.text("token").to_owned());
        for (path, old) in self.json("answers.json").as_object().unwrap() {
            let losses = surface::lost(old, &record::answer(&server, path), path);
            assert_eq!(surface::unlisted(losses, surface::CHANGELOG), [""; 0]);
        }
        assert_eq!(server.soap("uvsmertfl", NOTICE).header("X-Message-State"), "repeated");
        assert_eq!(server.soap("uvsmertfl", &notice(99)).codes(), ["01"]);
    }
}

#[test]
fn every_releases_store_opens_whole_and_goes_on() {
    for release in &releases() {
        release.assert_store_opens(Folder::new());
    }
}
