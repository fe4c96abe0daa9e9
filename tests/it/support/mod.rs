mod adapter;
mod console;
mod database;
mod documents;
mod exchanges;
mod kinds;
mod mock;
mod sample;
mod server;
mod tls;

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

pub use adapter::*;
pub use console::*;
pub use database::*;
pub use documents::*;
pub use exchanges::*;
pub use kinds::*;
pub use mock::*;
pub use sample::*;
use serde_json::Value;
pub use server::*;
pub use tls::*;

pub struct Output {
    pub status: i32,
    pub bytes: Vec<u8>,
    pub out: String,
    pub err: String,
}

/// A folder that commands run in.
pub struct Folder(tempfile::TempDir, std::sync::OnceLock<Database>);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap(), Default::default())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn remove(&self, name: &str) {
        std::fs::remove_file(self.path(name)).unwrap();
    }

    pub fn size(&self, name: &str) -> u64 {
        self.path(name).metadata().unwrap().len()
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name.trim())).unwrap()
    }

    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command
            .current_dir(self.0.path())
            .env_remove("LC_ALL")
            .env("LC_MESSAGES", "en_US.UTF-8")
            .stdin(Stdio::null());
        command
    }

    pub fn smev_command(&self) -> Command {
        self.without_settings(env!("CARGO_BIN_EXE_smev"))
    }

    fn without_settings(&self, program: &str) -> Command {
        let mut command = self.command(program);
        for (name, _) in std::env::vars().filter(|(name, _)| name.starts_with("SMEV_")) {
            command.env_remove(name);
        }
        command
    }

    pub fn smev(&self, arguments: &[&str]) -> Output {
        let uses_store = arguments
            .first()
            .is_some_and(|name| ["serve", "access", "doctor", "db", "intake"].contains(name));
        run(if uses_store { self.store_command() } else { self.smev_command() }.args(arguments))
    }

    /// A script of `tests/peers`.
    pub fn python(&self, script: &str) -> Command {
        let mut command = self.command("python3");
        command.arg(project(&format!("tests/peers/{script}.py")));
        command
    }

    /// In order. A missing folder has none.
    pub fn list(&self, folder: &str) -> Vec<String> {
        let entries = std::fs::read_dir(self.path(folder)).into_iter().flatten().flatten();
        let mut names: Vec<_> = entries.map(|entry| entry.file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }

    /// The reports of `check --json`.
    pub fn reports(&self, arguments: &[&str]) -> Vec<Value> {
        self.reports_of("check", arguments)
    }

    pub fn reports_of(&self, command: &str, arguments: &[&str]) -> Vec<Value> {
        let output = self.smev(&[&[command, "--json"], arguments].concat());
        let reports: Vec<Value> =
            output.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
        assert_eq!(
            output.status,
            i32::from(reports.iter().any(|report| report["valid"] == false)),
            "{}",
            output.err
        );
        reports
    }

    pub fn report(&self, arguments: &[&str]) -> Value {
        let [report] = self.reports(arguments).try_into().unwrap();
        report
    }
}

impl Output {
    #[track_caller]
    pub fn ok(self) -> String {
        assert_eq!(self.status, 0, "{}{}", self.out, self.err);
        self.out
    }

    #[track_caller]
    pub fn fails(self, status: i32, words: &str) {
        assert_eq!(self.status, status, "{}{}", self.out, self.err);
        assert_has(&(self.out + &self.err), words);
    }
}

pub fn run(command: &mut Command) -> Output {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    Output {
        status: output.status.code().unwrap_or(-1),
        out: text(&output.stdout),
        err: text(&output.stderr),
        bytes: output.stdout,
    }
}

/// Each finding as `severity layer path`.
pub fn outline(report: &Value) -> Vec<String> {
    let line = |finding: &Value| {
        ["severity", "layer", "path"]
            .map(|key| finding[key].as_str().unwrap())
            .join(" ")
            .trim_end()
            .to_owned()
    };
    report["findings"].as_array().unwrap().iter().map(line).collect()
}

pub fn messages(report: &Value) -> String {
    report["findings"]
        .as_array()
        .unwrap()
        .iter()
        .map(|finding| format!("{}\n", finding["message"].as_str().unwrap()))
        .collect()
}

#[track_caller]
pub fn assert_has(text: &str, words: &str) {
    assert!(text.contains(words), "no {words:?} in:\n{text}");
}

/// Replaces the first occurrence, which must exist.
#[track_caller]
pub fn edit(text: &str, old: &str, new: &str) -> String {
    assert_has(text, old);
    text.replacen(old, new, 1)
}

pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub fn reference(path: &str) -> PathBuf {
    let path = Path::new(
        &std::env::var("SMEV_REFERENCE_DIR").expect("SMEV_REFERENCE_DIR must name the reference data"),
    )
    .join(path);
    assert!(path.exists(), "{} is missing", path.display());
    path
}

pub fn zip(entries: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, content) in entries {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        std::io::Write::write_all(&mut archive, content).unwrap();
    }
    archive.finish().unwrap().into_inner()
}
