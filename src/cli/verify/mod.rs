pub(super) mod pairing;
mod render;

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context as _, bail, ensure};
use chrono::{DateTime, Utc};
use clap::{Args, ValueEnum};

use self::pairing::{is_envelope, looks_like_xml, signature_beside, signed_file};
use super::{Context, Status, files, print_stderr};
use smev_formats::schema::simple::{MOSCOW, parse_date};
use smev_formats::text::text;
use smev_formats::xml::Verbatim;
use smev_protocol::crypto::cms::{Content, SignedData};
use smev_protocol::crypto::{Cause, Problem, SignatureReport, Step, Trust, xmldsig};

#[derive(Args)]
pub struct Options {
    /// SMEV envelopes, CMS signatures, or files with their .sig or .p7s beside them; - for standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Print one JSON object a line for each file
    #[arg(long)]
    json: bool,
    /// Check each signer against this folder of pinned certificates, roots and CRLs
    #[arg(long, value_name = "DIR")]
    trust: Option<PathBuf>,
    /// Judge the digest and the value alone, whoever the signer is
    #[arg(long, conflicts_with = "trust")]
    no_trust: bool,
    /// Judge the certificates as at this date or RFC 3339 time [default: now]
    #[arg(long, value_name = "TIME", requires = "trust", value_parser = moment)]
    at: Option<DateTime<Utc>>,
    /// The file that a detached signature signs [default: found by the signature's name]
    #[arg(long, value_name = "FILE")]
    content: Option<PathBuf>,
    /// Write these bytes to standard output, and the report to standard error
    #[arg(long, value_enum, value_name = "WHAT")]
    print: Option<Print>,
    /// The signature to print for, by its number in the report [default: the last]
    #[arg(long, value_name = "N", requires = "print", value_parser = clap::value_parser!(u16).range(1..))]
    signature: Option<u16>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Print {
    /// The exact bytes that the digest is taken of
    Hashed,
    /// The exact bytes that the value signs: canonical SignedInfo, or the signed attributes
    SignedInfo,
    /// The signed element or the attached file, only if every signature is valid
    Content,
}

/// One file's signatures, and what is wrong with the file as a whole.
#[derive(Default)]
struct Report {
    checks: Vec<SignatureReport>,
    problem: Option<Problem>,
    /// What the chosen signature covers, if that was asked for and is verified.
    content: Option<Vec<u8>>,
}

pub fn run(options: &Options, context: &Context) -> anyhow::Result<Status> {
    ensure!(options.print.is_none() || options.files.len() == 1, "--print takes one file");
    let at = options.at.unwrap_or_else(Utc::now);
    let trust = context.explain(options.trust.as_ref().map(|folder| Trust::open(folder, at)).transpose())?;
    let mut status = Status::Fine;
    for path in &options.files {
        let mut report = match options.examine(path, trust.as_ref()) {
            Ok(report) => report,
            Err(error) => {
                print_stderr(&format!("smev: {error:#}"));
                status = Status::CouldNotRun;
                continue;
            }
        };
        if trust.is_none() && !options.no_trust && report.is_valid() {
            report.problem = Some(signer_not_checked());
            report.content = None;
        }
        let name = path.display().to_string();
        let lang = context.lang;
        let shown = if options.json {
            render::json(&name, &report, lang)
        } else {
            render::lines(&name, &report, lang)
        };
        status = status.max(Status::fine_if(report.is_valid()));
        let Some(what) = options.print else {
            writeln!(std::io::stdout(), "{shown}")?;
            continue;
        };
        print_stderr(&shown);
        let check = options.chosen(&report.checks);
        let bytes = match what {
            Print::Hashed => check.and_then(|check| check.hashed.as_ref()),
            Print::SignedInfo => check.and_then(|check| check.signed_info.as_ref()),
            Print::Content => report.content.as_ref(),
        };
        match bytes {
            Some(bytes) => std::io::stdout().write_all(bytes)?,
            None if report.is_valid() => {
                bail!("nothing to print: there is no such signature, or what it signs is a file of its own")
            }
            None => {}
        }
    }
    Ok(status)
}

impl Options {
    fn examine(&self, path: &Path, trust: Option<&Trust>) -> anyhow::Result<Report> {
        if self.content.is_none()
            && let Some(signature) = signature_beside(path)
            && !is_envelope(path)
        {
            let data = SignedData::read(&files::read(&signature)?);
            return self.examine_cms(data, Some(path.to_owned()), trust);
        }
        let bytes = files::read(path)?;
        // An empty file goes this way too, to be called empty.
        if looks_like_xml(&bytes) || bytes.is_empty() {
            let shown = path.display();
            ensure!(self.content.is_none(), "--content goes with a CMS signature, and {shown} is XML");
            return Ok(self.examine_envelope(&bytes, trust).unwrap_or_else(Report::from));
        }
        let data = SignedData::read(&bytes);
        let is_detached = data.as_ref().is_ok_and(|data| data.content.is_none());
        let file = match &self.content {
            None if is_detached => signed_file(path),
            named => named.clone(),
        };
        self.examine_cms(data, file, trust)
    }

    fn examine_envelope(&self, bytes: &[u8], trust: Option<&Trust>) -> Result<Report, Problem> {
        let root = Verbatim::parse(bytes).map_err(|error| Problem {
            step: Step::Structure,
            cause: Cause::Malformed,
            message: error.text(),
        })?;
        let results = xmldsig::verify(&root, trust)?;
        let content = match self.chosen(&results) {
            Some((_, Some(verified))) if self.print == Some(Print::Content) => {
                Some(verified.element().to_document().into_bytes())
            }
            _ => None,
        };
        Ok(Report { checks: results.into_iter().map(|(check, _)| check).collect(), problem: None, content })
    }

    /// A file that is named is checked even if the signature holds a copy of its own.
    fn examine_cms(
        &self,
        data: Result<SignedData, Problem>,
        file: Option<PathBuf>,
        trust: Option<&Trust>,
    ) -> anyhow::Result<Report> {
        let data = match data {
            Ok(data) => data,
            Err(problem) => return Ok(problem.into()),
        };
        match (file, &data.content) {
            (Some(path), _) => {
                let name = path.display().to_string();
                let checks = data.verify(&name, Content::Bytes(&mut files::stream(&path)?), trust);
                let checks = checks.with_context(|| format!("cannot read {name}"))?;
                Ok(Report { checks, ..Report::default() })
            }
            (None, Some(content)) => {
                let checks = data.verify("attached", Content::Bytes(&mut &content[..]), trust)?;
                let mut report = Report { checks, ..Report::default() };
                let copy = |what: Print| (self.print == Some(what)).then(|| content.clone());
                for check in &mut report.checks {
                    check.hashed = copy(Print::Hashed);
                }
                if report.is_valid() {
                    report.content = copy(Print::Content);
                }
                Ok(report)
            }
            (None, None) => Ok(no_content().into()),
        }
    }

    fn chosen<'a, T>(&self, all: &'a [T]) -> Option<&'a T> {
        self.signature.map_or(all.last(), |number| all.get(usize::from(number) - 1))
    }
}

impl Report {
    fn is_valid(&self) -> bool {
        self.holds() && self.problem.is_none()
    }

    /// Whether each signature has passed every step that was taken.
    fn holds(&self) -> bool {
        !self.checks.is_empty() && self.checks.iter().all(SignatureReport::is_valid)
    }
}

impl From<Problem> for Report {
    fn from(problem: Problem) -> Self {
        Self { problem: Some(problem), ..Self::default() }
    }
}

/// Anyone can make a certificate in any name, so a signature that holds proves nothing about who made it.
fn signer_not_checked() -> Problem {
    let message = text!(
        "Укажите в --trust сертификаты, которым вы доверяете, или --no-trust, чтобы проверить только хеш и значение.",
        "Give the certificates that you trust with --trust, or use --no-trust to judge the digest and the value alone."
    );
    Problem { step: Step::Trust, cause: Cause::NotChecked, message }
}

fn no_content() -> Problem {
    let message = text!(
        "Подпись откреплённая, а подписанный файл рядом с ней не найден. Укажите его в --content.",
        "The signature is detached, and the signed file was not found beside it. Name it with --content."
    );
    Problem { step: Step::Digest, cause: Cause::NoContent, message }
}

/// A date stands for its start in Moscow.
fn moment(written: &str) -> Result<DateTime<Utc>, &'static str> {
    let day = || {
        if written.trim().len() != 10 {
            return None;
        }
        Some(parse_date(written)?.and_hms_opt(0, 0, 0)?.and_utc() - MOSCOW)
    };
    let expected = "expected a date such as 2026-03-01, or a time such as 2026-03-01T12:00:00+03:00";
    written.parse().ok().or_else(day).ok_or(expected)
}
