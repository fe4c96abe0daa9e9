use std::io::{Read, Write};
use std::path::PathBuf;
use std::time::Duration;

use anyhow::Context as _;
use clap::Args;

use super::{Context, Status, check, files, print_stderr};
use crate::exchange::{Outcome, Outgoing};
use smev_formats::schema::Finding;
use smev_formats::text::{Text, text};
use smev_protocol::soap::Version;

#[derive(Args)]
pub struct Options {
    /// The service's address, such as http://127.0.0.1:7575/soap/uvsmertfl
    url: reqwest::Url,
    /// A request, bare or in its envelope; - for standard input
    file: PathBuf,
    /// The version of the envelope that a bare request is put into
    #[arg(long, value_enum, default_value = "1.1")]
    soap: Version,
    /// How long to wait for the whole answer
    #[arg(long, value_name = "SECONDS", default_value_t = 60, value_parser = clap::value_parser!(u32).range(1..))]
    timeout: u32,
}

pub fn run(options: &Options, context: &Context) -> anyhow::Result<Status> {
    let label = options.file.display();
    let lang = context.lang;
    let limit = context.config.limits.body_bytes;
    let mut bytes = Vec::new();
    files::open(&options.file)
        .and_then(|(file, _)| file.take(limit + 1).read_to_end(&mut bytes))
        .with_context(|| format!("cannot read {label}"))?;
    anyhow::ensure!(bytes.len() as u64 <= limit, "{label} is larger than limits.body_bytes, {limit}");
    let (outgoing, report) = Outgoing::prepare(&context.config.catalogue()?, &bytes, options.soap)?;
    check::print_findings(label, &report.findings, lang);
    let Some(outgoing) = outgoing else {
        let note =
            text!("Запрос не отправлен: в нём есть ошибки.", "The request was not sent: it has errors.");
        print_stderr(note.get(lang));
        return Ok(Status::InputHasErrors);
    };
    let answer = outgoing.post(options.url.as_str(), Duration::from_secs(options.timeout.into()), lang)?;
    std::io::stdout().write_all(answer.text.as_bytes())?;
    check::print_findings(text!("ответ", "answer").get(lang), &answer.findings, lang);
    let status = answer.status;
    let fine = [Outcome::Accepted, Outcome::Duplicate].map(|outcome| outcome.code(&context.config.codes));
    let mut is_fine = answer.fault.is_none() && !answer.findings.iter().any(Finding::is_error);
    let say = |line: Text| print_stderr(line.get(lang));
    for (id, code) in answer.results.iter().filter(|(_, code)| !fine.contains(&code.as_str())) {
        is_fine = false;
        say(text!(
            "Документ {id} не принят: КодОбр {code}.",
            "The document {id} was not accepted: КодОбр {code}."
        ));
    }
    if let Some(reason) = &answer.fault {
        say(text!(
            "Сервис отказал (HTTP {status}): {reason}",
            "The service refused (HTTP {status}): {reason}"
        ));
    }
    if answer.text.is_empty() {
        say(text!(
            "Сервис принял запрос без ответа (HTTP {status}).",
            "The service took the request without an answer (HTTP {status})."
        ));
    }
    Ok(Status::fine_if(is_fine))
}
