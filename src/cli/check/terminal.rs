//! Findings for a person to read.

use std::fmt::Display;

use crate::cli::print_stderr;
use smev_formats::documents::Report;
use smev_formats::schema::{Finding, Layer};
use smev_formats::text::{Lang, clip, text};
use smev_formats::xml::{Excerpt, Position};

const RED: &str = "1;31";
const GREEN: &str = "1;32";
const YELLOW: &str = "1;33";
const DIM: &str = "2";

/// Each finding, with its source line while `excerpts` last, then the verdict.
pub fn report(
    label: &str,
    report: &Report,
    excerpts: &[Excerpt],
    strict: bool,
    lang: Lang,
    colour: bool,
) -> String {
    let mut excerpts = excerpts.iter();
    let mut lines = Vec::new();
    for finding in &report.findings {
        lines.extend(heading(label, finding, lang, colour));
        let is_about_the_file =
            finding.path.is_empty() && finding.at == Position::START && finding.layer != Layer::Xml;
        if let Some(excerpt) = excerpts.next()
            && !is_about_the_file
        {
            lines.extend(caret(finding, excerpt, colour));
        }
    }
    let errors = report.findings.iter().filter(|finding| finding.is_error()).count();
    let warnings = report.findings.len() - errors;
    let (style, verdict) = if report.is_valid(strict) {
        (GREEN, text!("верен", "valid"))
    } else {
        (RED, text!("неверен", "invalid"))
    };
    let caption = report.format.as_ref().map(|format| format!(" ({})", printable(&format.caption())));
    let caption = caption.unwrap_or_default();
    let counts = if report.findings.is_empty() {
        Default::default()
    } else {
        text!("; ошибок: {errors}, предупреждений: {warnings}", "; errors: {errors}, warnings: {warnings}")
    };
    let verdict = paint(verdict.get(lang), style, colour);
    lines.push(format!("{}: {verdict}{caption}{}", printable(label), counts.get(lang)));
    lines.join("\n")
}

/// Findings without colour or source lines.
pub fn describe(label: &str, findings: &[Finding], lang: Lang) -> String {
    findings.iter().flat_map(|finding| heading(label, finding, lang, false)).collect::<Vec<_>>().join("\n")
}

/// Describes the findings, if there are any, on standard error.
pub fn print_findings(label: impl Display, findings: &[Finding], lang: Lang) {
    if !findings.is_empty() {
        print_stderr(&describe(&label.to_string(), findings, lang));
    }
}

/// A name from an archive must not be able to drive the terminal.
pub fn printable(text: &str) -> String {
    clip(text, usize::MAX)
}

fn heading(label: &str, finding: &Finding, lang: Lang, colour: bool) -> impl Iterator<Item = String> {
    let severity = if finding.is_error() {
        text!("ошибка", "error")
    } else {
        text!("предупреждение", "warning")
    };
    let code = finding.code.as_ref().map(|code| format!(" {code}")).unwrap_or_default();
    let severity = paint(&format!("{}{}", severity.get(lang), printable(&code)), style(finding), colour);
    let Position { line, column } = finding.at;
    let first =
        format!("{}:{line}:{column}: {severity}: {}", printable(label), printable(finding.message.get(lang)));
    let name = finding.label.get(lang);
    let name = if name.is_empty() { String::new() } else { format!(" ({name})") };
    std::iter::once(first).chain((!finding.path.is_empty()).then(|| format!("    {}{name}", finding.path)))
}

fn caret(finding: &Finding, Excerpt { before, after }: &Excerpt, colour: bool) -> Option<String> {
    let before = before.trim_start();
    let number = finding.at.line.to_string();
    let gutter = |number: &str, width: usize| paint(&format!("    {number:>width$} |"), DIM, colour);
    let pointer = format!("{}{}", " ".repeat(before.chars().count()), paint("^", style(finding), colour));
    (!before.is_empty() || !after.is_empty())
        .then(|| format!("{} {before}{after}\n{} {pointer}", gutter(&number, 0), gutter("", number.len())))
}

fn style(finding: &Finding) -> &'static str {
    if finding.is_error() { RED } else { YELLOW }
}

fn paint(text: &str, style: &str, colour: bool) -> String {
    if colour { format!("\x1b[{style}m{text}\x1b[0m") } else { text.to_owned() }
}
