//! What the benchmarks share.

#[allow(dead_code, reason = "not every benchmark uses it")]
pub mod service;

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Stdio};

pub fn smev() -> Command {
    Command::new(env!("CARGO_BIN_EXE_smev"))
}

/// A scratch folder under `target`, since `/tmp` may be in memory, where a sync to disk is free.
pub fn scratch() -> tempfile::TempDir {
    tempfile::tempdir_in(PathBuf::from(env!("CARGO_TARGET_TMPDIR"))).expect("a scratch folder")
}

/// Runs a command that must succeed, and gives its standard output.
pub fn run(command: &mut Command) -> String {
    let output = command.stdin(Stdio::null()).output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let out = String::from_utf8_lossy(&output.stdout);
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{command:?} failed:\n{out}\n{errors}");
    out.into_owned()
}

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// Prints whether each target is met, and fails if one is not.
pub fn verdict(targets: &[(&str, bool)]) -> ExitCode {
    for (target, is_met) in targets {
        println!("{}: {target}", if *is_met { "met" } else { "MISSED" });
    }
    if targets.iter().all(|(_, is_met)| *is_met) { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

#[allow(dead_code, reason = "not every benchmark uses it")]
pub fn seconds<T>(work: impl FnOnce() -> T) -> f64 {
    let started = std::time::Instant::now();
    std::hint::black_box(work());
    started.elapsed().as_secs_f64()
}

/// The seconds that a command takes, and its peak memory in megabytes by GNU time.
#[allow(dead_code, reason = "not every benchmark uses it")]
pub fn measure(command: &Command, folder: &Path) -> (f64, f64) {
    let peak = folder.join("peak");
    let mut timed = Command::new("time");
    timed.args(["-f", "%M", "-o"]).arg(&peak).arg(command.get_program()).args(command.get_args());
    let seconds = seconds(|| run(timed.current_dir(folder)));
    let kibibytes = std::fs::read_to_string(peak).ok().and_then(|text| text.trim().parse::<f64>().ok());
    (seconds, kibibytes.expect("the peak") * 1024.0 / 1e6)
}
