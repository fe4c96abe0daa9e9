//! What was found about one signature, step by step.

use std::sync::Arc;

use chrono::{DateTime, Utc};
use serde::Serialize;
use serde_json::{Value, json};

use super::key::PublicKey;
use super::trust::{BAD_LIST, STALE_LIST};
use super::{Certificate, Trust};
use smev_formats::text::{Lang, Text, text};

#[derive(Default)]
pub struct Check {
    /// ЭП-ОВ, ЭП-СП, ЭП-СМЭВ or CMS.
    pub role: &'static str,
    /// What it signs: an element's path, or a name.
    pub signed: String,
    pub line: Option<u64>,
    pub signer: Option<Arc<Certificate>>,
    /// As the signer claims.
    pub signed_at: Option<DateTime<Utc>>,
    pub passed: Vec<Step>,
    pub problems: Vec<Problem>,
    pub notes: Vec<Text>,
    /// The bytes that the digest was taken of, unless they were streamed.
    pub hashed: Option<Vec<u8>>,
    /// The bytes that the value signs: the canonical SignedInfo, or the signed attributes.
    pub signed_info: Option<Vec<u8>>,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Step {
    Structure,
    Digest,
    Value,
    Certificate,
    Trust,
}

#[derive(Clone)]
pub struct Problem {
    pub step: Step,
    /// A fixed word for programs.
    pub cause: &'static str,
    pub message: Text,
}

impl Step {
    /// Those that a report gives the outcome of.
    pub const SHOWN: [Self; 4] = [Self::Digest, Self::Value, Self::Certificate, Self::Trust];
}

impl Check {
    /// As `smev verify --json` gives it.
    pub fn view(&self, lang: Lang) -> Value {
        let [digest, value, certificate, trust] = Step::SHOWN
            .map(|step| self.outcome(step).map_or("skipped", |passed| if passed { "ok" } else { "failed" }));
        json!({
            "role": self.role,
            "signed": self.signed,
            "line": self.line,
            "valid": self.is_valid(),
            "algorithm": self.signer.as_ref().and_then(|signer| signer.algorithm()),
            "signer": self.signer.as_ref().map(|signer| &signer.identity),
            "signed_at": self.signed_at,
            "steps": {"digest": digest, "value": value, "certificate": certificate, "trust": trust},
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

    pub(super) fn record(&mut self, step: Step, result: Result<(), (&'static str, Text)>) {
        match result {
            Ok(()) => self.passed.push(step),
            Err((cause, message)) => self.problems.push(Problem { step, cause, message }),
        }
    }

    /// Gives the signer's key, if it can be used. Without `trust`, the certificate's faults are only noted.
    pub(super) fn take_signer(
        &mut self,
        signer: Arc<Certificate>,
        others: &[Certificate],
        trust: Option<&Trust>,
    ) -> Result<PublicKey, Problem> {
        let signer = self.signer.insert(signer).clone();
        let key = signer.key.clone().map_err(|message| Problem {
            step: Step::Certificate,
            cause: "bad-key",
            message,
        })?;
        match trust {
            Some(trust) => {
                self.record(Step::Certificate, signer.unfitness(trust.at).map_or(Ok(()), Err));
                let verdict = trust.judge(&signer, others).map(|note| self.notes.extend(note));
                self.record(Step::Trust, verdict);
            }
            None => self.notes.extend(signer.unfitness(Utc::now()).map(|(_, message)| message)),
        }
        Ok(key)
    }
}

impl Problem {
    pub fn view(&self, lang: Lang) -> Value {
        json!({"step": self.step, "cause": self.cause, "message": self.message.get(lang)})
    }

    /// Whether it lies in the verifier's own revocation lists, and so says nothing against the signature.
    pub fn is_of_revocation_list(&self) -> bool {
        [STALE_LIST, BAD_LIST].contains(&self.cause)
    }

    pub(super) fn structure(cause: &'static str, message: Text) -> Self {
        Self { step: Step::Structure, cause, message }
    }

    pub(super) fn algorithm(what: &str, found: &str, expected: &str) -> Self {
        let found = smev_formats::text::clip(found, 200);
        Self::structure(
            "algorithm",
            text!(
                "В {what} указан алгоритм «{found}», а ожидается «{expected}».",
                "{what} names the algorithm \"{found}\", and \"{expected}\" is expected."
            ),
        )
    }
}

/// The value's own step: a signer's usual slips are tried, to name the one that was made.
pub(super) fn check_value(
    key: &PublicKey,
    digest: &[u8],
    value: &[u8],
) -> Result<(), Option<(&'static str, Text)>> {
    let length = value.len();
    let size = key.algorithm.size();
    let reversed = |bytes: &[u8]| bytes.iter().rev().copied().collect::<Vec<_>>();
    if key.verifies_digest(digest, value) {
        return Ok(());
    }
    if length != 2 * size {
        return Err(Some((
            "length",
            text!(
                "В значении подписи {length} байт, а нужны s и r по {size} байта, с ведущими нулями.",
                "The signature's value has {length} bytes; it must be s and r of {size} each, leading zeros included."
            ),
        )));
    }
    let slip = if key.verifies_digest(digest, &reversed(value)) {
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
        return Err(None);
    };
    Err(Some((
        "byte-order",
        text!("Подпись сделана верным ключом, но {}.", "The right key signed, but {}.", slip),
    )))
}
