//! What was found about one signature, step by step.

use chrono::{DateTime, Utc};
use serde_json::{Value, json};
use smev_formats::text::{Lang, Text, text};

use super::key::PublicKey;
use super::{Cause, Certificate, Problem, Step, Trust};

#[derive(Default)]
pub struct SignatureReport {
    pub role: Role,
    /// What is signed: an element's path, or a name.
    pub signed: String,
    pub line: Option<u64>,
    pub signer: Option<Certificate>,
    /// The time that the signer claims.
    pub signed_at: Option<DateTime<Utc>>,
    pub passed: Vec<Step>,
    pub problems: Vec<Problem>,
    pub notes: Vec<Text>,
    /// The bytes that the digest was taken of, unless they were streamed.
    pub hashed: Option<Vec<u8>>,
    /// The bytes that the value signs: the canonical SignedInfo, or the signed attributes.
    pub signed_info: Option<Vec<u8>>,
}

/// Whose signature it is: an information system's, an official's, the hub's, or a file's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Role {
    System,
    Personal,
    Hub,
    #[default]
    Cms,
}

impl std::fmt::Display for Role {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.pad(match self {
            Self::System => "ЭП-ОВ",
            Self::Personal => "ЭП-СП",
            Self::Hub => "ЭП-СМЭВ",
            Self::Cms => "CMS",
        })
    }
}

impl SignatureReport {
    /// The report as `smev verify --json` prints it.
    pub fn view(&self, lang: Lang) -> Value {
        let outcome =
            |step| self.outcome(step).map_or("skipped", |passed| if passed { "ok" } else { "failed" });
        json!({
            "role": self.role.to_string(),
            "signed": self.signed,
            "line": self.line,
            "valid": self.is_valid(),
            "algorithm": self.signer.as_ref().and_then(|signer| signer.algorithm()),
            "signer": self.signer.as_ref().map(|signer| &signer.identity),
            "signed_at": self.signed_at,
            "steps": {
                "digest": outcome(Step::Digest), "value": outcome(Step::Value),
                "certificate": outcome(Step::Certificate), "trust": outcome(Step::Trust),
            },
            "problems": self.problems.iter().map(|problem| problem.view(lang)).collect::<Value>(),
            "notes": self.notes.iter().map(|note| note.get(lang)).collect::<Value>(),
        })
    }

    pub fn is_valid(&self) -> bool {
        self.problems.is_empty() && self.passed.contains(&Step::Value)
    }

    /// `None` if the step was not taken.
    pub fn outcome(&self, step: Step) -> Option<bool> {
        let has_failed = self.problems.iter().any(|problem| problem.step == step);
        (has_failed || self.passed.contains(&step)).then_some(!has_failed)
    }

    pub(super) fn new(role: Role, signed: &str, line: Option<u64>) -> Self {
        Self { role, signed: signed.to_owned(), line, ..Self::default() }
    }

    pub(super) fn failed(self, problem: Problem) -> Self {
        Self { problems: vec![problem], ..self }
    }

    pub(super) fn record(&mut self, step: Step, result: Result<(), Problem>) {
        match result {
            Ok(()) => self.passed.push(step),
            Err(problem) => self.problems.push(problem),
        }
    }

    /// Records the signer and gives its key. Without `trust`, the certificate's problems are only noted.
    pub(super) fn check_signer(
        &mut self,
        signer: &Certificate,
        others: &[Certificate],
        trust: Option<&Trust>,
    ) -> Result<PublicKey, Problem> {
        self.signer = Some(signer.clone());
        let key = signer.key.clone().map_err(|error| Cause::BadKey.problem(error))?;
        let Some(trust) = trust else {
            self.notes.extend(signer.check_can_sign(Utc::now()).err().map(Text::from));
            return Ok(key);
        };
        self.record(Step::Certificate, signer.check_can_sign(trust.at));
        let verdict = trust.check_chain(signer, others).map(|note| self.notes.extend(note));
        self.record(Step::Trust, verdict);
        Ok(key)
    }
}

/// Verifies a signature's value. If it fails, the usual mistakes of byte order are tried, and then `diagnose` is asked.
pub(super) fn check_value(
    key: &PublicKey,
    digest: &[u8],
    value: &[u8],
    diagnose: impl FnOnce() -> Problem,
) -> Result<(), Problem> {
    let length = value.len();
    let size = key.algorithm.size();
    let reversed = |bytes: &[u8]| bytes.iter().rev().copied().collect::<Vec<_>>();
    if key.verifies_digest(digest, value) {
        return Ok(());
    }
    if length != 2 * size {
        return Err(Cause::Length.problem(text!(
            "В значении подписи {length} байт, а нужны s и r по {size} байта, с ведущими нулями.",
            "The signature's value has {length} bytes; it must be s and r of {size} each, leading zeros included."
        )));
    }
    let mistake = if key.verifies_digest(digest, &reversed(value)) {
        text!(
            "байты значения записаны в обратном порядке, как их отдаёт CryptoAPI",
            "the value's bytes are reversed, as CryptoAPI gives them"
        )
    } else if key.verifies_digest(digest, &[&value[size..], &value[..size]].concat()) {
        text!("r записано перед s", "r is written before s")
    } else if key.verifies_digest(&reversed(digest), value) {
        text!(
            "хеш прочитан от старшего байта, а нужно от младшего",
            "the hash was read as big-endian, not little-endian"
        )
    } else {
        return Err(diagnose());
    };
    Err(Cause::ByteOrder.problem(text!(
        "Подпись сделана верным ключом, но {}.",
        "The right key signed, but {}.",
        mistake
    )))
}
