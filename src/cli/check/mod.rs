mod junit;
mod terminal;

use std::collections::BTreeMap;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, mpsc};
use std::time::Duration;

use anyhow::Context as _;
use clap::Args;
use indicatif::{ProgressBar, ProgressStyle};
use rayon::prelude::*;

pub use terminal::print_findings;

use super::{Context, Status, files};
use smev_formats::documents::{Checker, Contents, FileSet, Format, FormatSource, Item, Report, is_checked};
use smev_formats::text::{Lang, text};
use smev_formats::xml::Excerpt;

#[derive(Args)]
pub struct Options {
    /// Files, folders and zips; - for standard input
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Check against this XSD and its embedded rules, instead of recognising the format
    #[arg(long, value_name = "XSD")]
    schema: Option<PathBuf>,
    /// Print one JSON object a line for each file
    #[arg(long)]
    json: bool,
    /// Also write a JUnit report to this file
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Count warnings as errors
    #[arg(long)]
    strict: bool,
    /// Check neither the file's name nor that ИдФайл repeats it
    #[arg(long)]
    ignore_name: bool,
}

struct CheckedFile {
    documents: Vec<Checked>,
    /// How many entries of a zip are not XML.
    skipped: usize,
}

/// One document, checked by itself.
struct Checked {
    label: String,
    /// The report comes with the source text of its findings.
    result: anyhow::Result<(Report, Vec<Excerpt>)>,
}

/// What became of one document, ready to be printed.
struct Outcome {
    label: String,
    status: Status,
    has_warnings: bool,
    /// For standard output; or for standard error, if the document could not be checked.
    text: String,
    /// For the JUnit report.
    plain: String,
}

struct Run<'a> {
    options: &'a Options,
    checker: Checker<'a>,
    lang: Lang,
    colour: bool,
    progress: ProgressBar,
}

#[derive(Default)]
struct Totals {
    by_status: [usize; 3],
    with_warnings: usize,
    skipped: usize,
    cases: Vec<Outcome>,
    file_set: FileSet,
    /// A document that names others is printed at the end of the run. So are all that follow it, to keep the order.
    waiting: Vec<Checked>,
}

pub fn run(options: &Options, context: &Context) -> anyhow::Result<Status> {
    let format = options.schema.as_deref().map(Format::from_xsd).transpose()?.map(Arc::new);
    let catalogue = context.config.catalogue()?;
    let against = format.as_ref().map_or(FormatSource::Catalogue(&catalogue), FormatSource::Format);
    let mut totals = Totals::default();
    let paths: Vec<_> = options.paths.iter().flat_map(|path| expand(path, &mut totals.skipped)).collect();
    let first = options.paths[0].display();
    anyhow::ensure!(!paths.is_empty(), "there is no .xml or .zip file to check in {first}");
    let run = Run {
        options,
        checker: Checker { against, check_names: !options.ignore_name },
        lang: context.lang,
        colour: io::stdout().is_terminal() && std::env::var_os("NO_COLOR").is_none(),
        progress: progress_bar(paths.len()),
    };
    let printed = run.all(&paths, &mut totals).and_then(|()| run.check_links(&mut totals));
    run.progress.finish_and_clear();
    printed?;
    if let Some(path) = &options.junit {
        std::fs::write(path, junit::report(&totals.cases))
            .with_context(|| format!("cannot write {}", path.display()))?;
    }
    if !options.json && totals.by_status.iter().sum::<usize>() + totals.skipped > 1 {
        writeln!(io::stdout(), "{}", totals.summary(context.lang))?;
    }
    let [_, invalid, failed] = totals.by_status;
    Ok(if failed > 0 { Status::CouldNotRun } else { Status::fine_if(invalid == 0) })
}

impl Run<'_> {
    /// Checks in parallel and prints in order.
    fn all(&self, paths: &[Result<PathBuf, walkdir::Error>], totals: &mut Totals) -> io::Result<()> {
        if let [path] = paths {
            return self.take(self.file(path), totals);
        }
        let (sender, results) = mpsc::sync_channel(64);
        std::thread::scope(|scope| {
            scope.spawn(move || {
                let numbered = paths.iter().enumerate().par_bridge();
                numbered.try_for_each(|(index, path)| sender.send((index, self.file(path))).ok())
            });
            let mut early = BTreeMap::new();
            let mut next = 0;
            for (index, result) in results {
                early.insert(index, result);
                while let Some(result) = early.remove(&next) {
                    self.take(result, totals)?;
                    next += 1;
                }
            }
            Ok(())
        })
    }

    fn file(&self, path: &Result<PathBuf, walkdir::Error>) -> CheckedFile {
        let label =
            path.as_ref().map_or_else(|error| error.path().unwrap_or(Path::new("")), PathBuf::as_path);
        let label = smev_formats::xml::decode_plain(label.as_os_str().as_encoded_bytes());
        let opened = match path {
            Ok(path) => files::open(path),
            Err(error) => Err(io::Error::other(error.to_string())),
        };
        match opened.and_then(|(file, name)| Contents::of(file, &label, name.as_deref())) {
            Ok(Contents { items, skipped, .. }) => {
                self.progress.inc_length(items.len() as u64 - 1);
                CheckedFile { documents: items.par_iter().map(|item| self.item(item)).collect(), skipped }
            }
            Err(error) => CheckedFile {
                documents: vec![Checked { label: label.to_string(), result: Err(error.into()) }],
                skipped: 0,
            },
        }
    }

    fn item(&self, item: &Item) -> Checked {
        let result = self.checker.check(item).map_err(anyhow::Error::from).map(|report| {
            let places: Vec<_> = report.findings.iter().map(|finding| finding.at).collect();
            (report, if self.options.json || places.is_empty() { Vec::new() } else { item.excerpts(&places) })
        });
        self.progress.inc(1);
        Checked { label: item.label.clone(), result }
    }

    fn take(&self, CheckedFile { documents, skipped }: CheckedFile, totals: &mut Totals) -> io::Result<()> {
        totals.skipped += skipped;
        for checked in documents {
            let report = checked.result.as_ref().ok().map(|(report, _)| report);
            if let Some(report) = report {
                totals.file_set.add(&checked.label, report);
            }
            if totals.waiting.is_empty() && !report.is_some_and(Report::has_links) {
                self.print(checked, totals)?
            } else {
                totals.waiting.push(checked)
            }
        }
        Ok(())
    }

    /// Checks the files against each other.
    fn check_links(&self, totals: &mut Totals) -> io::Result<()> {
        for mut checked in std::mem::take(&mut totals.waiting) {
            if let Ok((report, _)) = &mut checked.result {
                totals.file_set.check_links(&checked.label, report);
            }
            self.print(checked, totals)?;
        }
        Ok(())
    }

    fn outcome(&self, label: &str, report: &Report, excerpts: &[Excerpt]) -> io::Result<Outcome> {
        let Options { json, strict, junit, .. } = self.options;
        let findings = &report.findings;
        Ok(Outcome {
            label: label.to_owned(),
            status: Status::fine_if(report.is_valid(*strict)),
            has_warnings: findings.iter().any(|finding| !finding.is_error()),
            text: if *json {
                serde_json::to_string(&report.view(label, *strict, self.lang))?
            } else {
                terminal::report(label, report, excerpts, *strict, self.lang, self.colour)
            },
            plain: if junit.is_some() {
                terminal::describe(label, findings, self.lang)
            } else {
                String::new()
            },
        })
    }

    fn print(&self, Checked { label, result }: Checked, totals: &mut Totals) -> io::Result<()> {
        let outcome = match result {
            Ok((report, excerpts)) => self.outcome(&label, &report, &excerpts)?,
            Err(error) => {
                let text = format!("smev: cannot check {}: {error}", terminal::printable(&label));
                Outcome { label, status: Status::CouldNotRun, has_warnings: false, plain: text.clone(), text }
            }
        };
        totals.by_status[outcome.status as usize] += 1;
        totals.with_warnings += usize::from(outcome.has_warnings);
        self.progress.suspend(|| match outcome.status {
            Status::CouldNotRun => writeln!(io::stderr(), "{}", outcome.text),
            _ => writeln!(io::stdout(), "{}", outcome.text),
        })?;
        if self.options.junit.is_some() {
            totals.cases.push(Outcome { text: String::new(), ..outcome });
        }
        Ok(())
    }
}

impl Totals {
    fn summary(&self, lang: Lang) -> String {
        let Self { by_status: [valid, invalid, failed], with_warnings, skipped, .. } = *self;
        let total = valid + invalid;
        let summary = text!(
            "Проверено файлов: {total}; верных: {valid}, неверных: {invalid}, с предупреждениями: {with_warnings}.",
            "Files checked: {total}; valid: {valid}, invalid: {invalid}, with warnings: {with_warnings}."
        );
        let failed =
            (failed > 0).then(|| text!("Не удалось проверить: {failed}.", "Could not be checked: {failed}."));
        let skipped =
            (skipped > 0).then(|| text!("Пропущено (не XML): {skipped}.", "Skipped (not XML): {skipped}."));
        summary.then(failed).then(skipped).get(lang).to_owned()
    }
}

/// A file as it is given, or a folder's XML and zip files at any depth.
fn expand(path: &Path, skipped: &mut usize) -> Vec<Result<PathBuf, walkdir::Error>> {
    if !path.is_dir() {
        return vec![Ok(path.to_owned())];
    }
    let entries = walkdir::WalkDir::new(path).follow_links(true).sort_by_file_name().into_iter();
    let files = entries
        .filter(|entry| entry.as_ref().map_or(true, |entry| entry.file_type().is_file()))
        .map(|entry| entry.map(walkdir::DirEntry::into_path));
    let (wanted, others): (Vec<_>, Vec<_>) =
        files.partition(|file| file.as_ref().map_or(true, |path| is_checked(&path.to_string_lossy())));
    *skipped += others.len();
    wanted
}

/// Drawn only on a terminal.
fn progress_bar(files: usize) -> ProgressBar {
    if !io::stderr().is_terminal() {
        return ProgressBar::hidden();
    }
    let style = ProgressStyle::with_template("{spinner} {wide_bar} {pos}/{len} {elapsed}")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    let bar = ProgressBar::new(files as u64).with_style(style);
    bar.enable_steady_tick(Duration::from_millis(200));
    bar
}
