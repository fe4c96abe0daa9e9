//! A file's signatures, for people and for programs.

use serde_json::{Value, json};

use super::Report;
use smev_formats::text::{Lang, Text, text};
use smev_protocol::crypto::{Identity, SignatureReport, Step};

pub fn json(file: &str, report: &Report, lang: Lang) -> String {
    let signature = |check: &SignatureReport| {
        let mut view = check.view(lang);
        view["valid"] = (check.is_valid() && report.problem.is_none()).into();
        view
    };
    let signatures: Value = report.checks.iter().map(signature).collect();
    let problems: Value = report.problem.iter().map(|problem| problem.view(lang)).collect();
    json!({"file": file, "valid": report.is_valid(), "problems": problems, "signatures": signatures})
        .to_string()
}

pub fn lines(file: &str, report: &Report, lang: Lang) -> String {
    let is_trusted = report.checks.iter().all(|check| check.outcome(Step::Trust).is_some());
    let verdict = if !report.holds() {
        text!("проверка не пройдена", "invalid")
    } else if !report.is_valid() {
        text!(
            "математически подписи сходятся, но подписант не проверен",
            "the mathematics hold, but the signer was not checked"
        )
    } else if is_trusted {
        text!("подписи верны", "valid")
    } else {
        text!(
            "подписи верны; доверие к сертификатам не проверялось (--trust)",
            "valid; trust in the certificates was not checked (--trust)"
        )
    };
    let mut lines = vec![text!("{file}: {}", "{file}: {}", verdict)];
    lines.extend(report.problem.iter().map(|problem| text!("  {}", "  {}", problem.message)));
    for (number, check) in (1..).zip(&report.checks) {
        let role = check.role;
        let signed = &check.signed;
        let line = check.line.map(|line| text!(" (строка {line})", " (line {line})")).unwrap_or_default();
        lines.push(text!(
            "  {number}. {role}{}, подписано: {signed}",
            "  {number}. {role}{} signs {signed}",
            line
        ));
        lines.extend(details(check).into_iter().map(|detail| text!("     {}", "     {}", detail)));
    }
    Text::join(lines, "\n", "\n").get(lang).to_owned()
}

fn details(check: &SignatureReport) -> Vec<Text> {
    let mut details = Vec::new();
    if let Some(signer) = &check.signer {
        let Identity { issuer, serial, not_before, not_after, .. } = &signer.identity;
        let who = who(&signer.identity);
        let from = not_before.date_naive();
        let to = not_after.date_naive();
        let algorithm = signer.algorithm().unwrap_or("?");
        details.push(text!("подписант: {who}", "signer: {who}"));
        details.push(text!(
            "сертификат {serial} от «{issuer}», с {from} по {to}, {algorithm}",
            "certificate {serial} from \"{issuer}\", {from} to {to}, {algorithm}"
        ));
    }
    if let Some(at) = check.signed_at {
        details.push(text!("время по словам подписанта: {at}", "time, as the signer claims: {at}"));
    }
    let passed: Vec<Text> =
        Step::SHOWN.into_iter().filter(|&step| check.outcome(step) == Some(true)).map(name).collect();
    if !passed.is_empty() {
        details.push(text!("в порядке: {}", "passed: {}", Text::join(passed, ", ", ", ")));
    }
    for problem in &check.problems {
        details.push(text!("ОШИБКА, {}: {}", "FAILED {}: {}", name(problem.step), problem.message));
    }
    details.extend(check.notes.iter().map(|note| text!("замечание: {}", "note: {}", note)));
    details
}

fn who(identity: &Identity) -> String {
    let Identity { name, organisation, person, inn, personal_inn, ogrn, snils, .. } = identity;
    let others = [organisation, person].into_iter().flatten().filter(|other| *other != name).cloned();
    let numbers = [("ИНН", inn), ("ИНН ФЛ", personal_inn), ("ОГРН", ogrn), ("СНИЛС", snils)];
    let numbers =
        numbers.into_iter().filter_map(|(label, number)| Some(format!("{label} {}", number.as_ref()?)));
    [name.clone()].into_iter().chain(others).chain(numbers).collect::<Vec<_>>().join(", ")
}

fn name(step: Step) -> Text {
    match step {
        Step::Structure => text!("структура", "structure"),
        Step::Digest => text!("хеш", "digest"),
        Step::Value => text!("значение", "value"),
        Step::Certificate => text!("сертификат", "certificate"),
        Step::Trust => text!("доверие", "trust"),
    }
}
