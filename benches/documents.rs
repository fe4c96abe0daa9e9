//! `smev read`, and `smev write` from a table, on a sales book of a million rows and on a tenth of it, beside
//! `xmllint --stream` validating the same book. Needs xmllint and GNU time.

mod common;

use std::process::{Command, ExitCode};

use common::{measure, median, run, scratch, smev, verdict};

const SIZES: [&str; 2] = ["100000", "1000000"];
const ROUNDS: usize = 3;
/// How much more a row may cost in the large book than in the small: the machine's own drift.
const MAX_GROWTH: f64 = 1.3;

fn main() -> ExitCode {
    let folder = scratch();
    let jobs = SIZES.map(|size| {
        let path = |arguments: &[&str]| {
            run(smev().current_dir(folder.path()).args(arguments).args(["--out", size])).trim().to_owned()
        };
        let schema = path(&["schema", "NO_NDS.9"]);
        let book = path(&["sample", "NO_NDS.9", "--seed", "1", "--records", size]);
        let [header, csv, xlsx] = [&["--header"][..], &["--table", "csv"], &["--table", "xlsx"]]
            .map(|form| path(&[&["read", &book], form].concat()));
        let ours = |arguments: &[&str]| {
            let mut command = smev();
            command.args(arguments).args(["--out", &format!("out/{size}")]);
            command
        };
        let mut xmllint = Command::new("xmllint");
        xmllint.args(["--noout", "--stream", "--schema", &schema, &book]);
        [
            ("xmllint", xmllint),
            ("read to JSON", ours(&["read", &book])),
            ("read to CSV", ours(&["read", &book, "--table", "csv"])),
            ("read to XLSX", ours(&["read", &book, "--table", "xlsx"])),
            ("write from CSV", ours(&["write", "NO_NDS.9", &header, "--rows", &csv, "--strict"])),
            ("write from XLSX", ours(&["write", "NO_NDS.9", &header, "--rows", &xlsx, "--strict"])),
        ]
    });
    let mut peer = None;
    let mut is_small = true;
    let mut is_linear = true;
    for ((name, small), (_, large)) in jobs[0].iter().zip(&jobs[1]) {
        let round = |_| {
            let _ = std::fs::remove_dir_all(folder.path().join("out"));
            (measure(small, folder.path()).0, measure(large, folder.path()))
        };
        let rounds: Vec<_> = (0..ROUNDS).map(round).collect();
        let seconds = median(rounds.iter().map(|(_, (seconds, _))| *seconds).collect());
        let growth = median(rounds.iter().map(|(small, (large, _))| large / small / 10.0).collect());
        let memory = rounds.iter().map(|(_, (_, memory))| *memory).fold(0.0, f64::max);
        let ratio = seconds / *peer.get_or_insert(seconds);
        println!(
            "{name}: {seconds:.1} s, {ratio:.2} of xmllint's time, {memory:.0} MB; a row costs {growth:.2} of one in the small book"
        );
        is_small &= memory < 100.0 || *name == "xmllint";
        is_linear &= growth <= MAX_GROWTH || *name == "xmllint";
    }
    verdict(&[("under 100 MB", is_small), ("linear time", is_linear)])
}
