//! What refusals and notices take on the disk, and retention on a disk that is really full.

use std::process::Command;

use diesel::connection::SimpleConnection;
use diesel::{Connection, SqliteConnection};
use serde_json::json;

use super::{capped_service, verdict};
use crate::support::*;

/// A third of the 22.6 KB that a notice took uncompressed.
const TARGET_NOTICE_BYTES: u64 = 7533;
const REFUSED_BYTES: u64 = 256 << 20;

/// A small file system in memory, for as long as this lives.
struct SmallDisk(Folder);

pub fn run() -> Vec<bool> {
    vec![junk(102, 10_000_000), junk(3000, 300_000), notices(), full_disk()]
}

fn stopped_size(server: &mut Server) -> u64 {
    server.stop();
    server.folder.size("data/smev.db")
}

fn junk(count: usize, bytes: usize) -> bool {
    let mut server = capped_service("");
    let junk = noise(1, bytes);
    for number in 0..count {
        server.post("/soap/uvsmertfl", "text/xml", format!("{number}{junk}")).is(500, "");
    }
    let size = stopped_size(&mut server);
    verdict(
        size < REFUSED_BYTES / 20 * 21,
        format!("{count} junk requests of {bytes} bytes take {} MB", size / 1_000_000),
    )
}

fn notices() -> bool {
    let hub = Server::with_config(ALONE);
    let mut bank =
        Server::with_config(&format!("{QUICK}{NO_LIMITS}{}", hub.invitation(&hub.origin, "1.3", &["BANK"])));
    let empty = stopped_size(&mut bank);
    bank.crash_and_restart();
    hub.post_json("sandbox/notices", json!({"count": 1000, "to": "BANK"})).is(201, "");
    until(|| bank.total("exchanges?state=answered"), |&count| count == 1000);
    let each = (stopped_size(&mut bank) - empty) / 1000;
    verdict(
        each <= TARGET_NOTICE_BYTES,
        format!("a notice through the hub takes {each} bytes in the bank's store"),
    )
}

/// Notices fill the disk, and then another program takes what is left. The reserve is all that retention has.
fn full_disk() -> bool {
    let disk = SmallDisk::mount("400m");
    let data = disk.0.path("data");
    let config = |days: u8| format!("data = {data:?}\nretention = {{ days = {days}, keep_unread = false }}");
    let mut server = Server::with_config(&config(0));
    let mut sql = SqliteConnection::establish(&format!("{}/smev.db", data.display())).expect("the store");
    let age = "PRAGMA busy_timeout = 5000; CREATE TRIGGER age AFTER INSERT ON exchanges BEGIN
        UPDATE messages SET received_at = 0 WHERE id = new.journal_id; UPDATE exchanges SET updated_at = 0 WHERE id = new.id; END";
    sql.batch_execute(age).expect("messages that are old when they come");
    drop(sql);
    let padded =
        |number| edit(&notice(number), "<n:ФИО>", &format!("<!--{}--><n:ФИО>", noise(number, 500_000)));
    let taken =
        (1..2000).take_while(|&number| server.soap("uvsmertfl", &padded(number)).status == 200).count();
    server.stop();
    let before = disk.0.size("data/smev.db");
    let mut other = std::fs::File::create(disk.0.path("other")).expect("a file");
    assert!(std::io::copy(&mut std::io::repeat(0), &mut other).is_err());
    server.folder.write("smev.toml", config(1));
    server.crash_and_restart();
    let after = until(|| disk.0.size("data/smev.db"), |&size| size < before / 50);
    until(|| server.soap("uvsmertfl", &notice(9000)).status, |&status| status == 200);
    let is_whole = server.total("messages") == taken as u64 + 1;
    let [before, after] = [before, after].map(|bytes| bytes as f64 / 1e6);
    verdict(
        is_whole,
        format!(
            "on a disk with no byte free, retention shrinks {taken} notices from {before:.0} MB to {after:.1}, and the next is taken"
        ),
    )
}

impl SmallDisk {
    fn mount(size: &str) -> Self {
        let folder = Folder::new();
        let options = ["-t", "tmpfs", "-o", &format!("size={size}"), "small"];
        super::run(Command::new("mount").args(options).arg(folder.path(""))).ok();
        Self(folder)
    }
}

impl Drop for SmallDisk {
    fn drop(&mut self) {
        let _ = Command::new("umount").arg("--lazy").arg(self.0.path("")).status();
    }
}
