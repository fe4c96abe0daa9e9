//! Whether a document's signature is its participant's: it must be GOST, chain to `roaming.trust`, and name the
//! participant's ИНН.

use super::error::ProtocolError;
use super::keys;
use crate::config;
use crate::store::roaming::SignatureState;
use smev_formats::text::{Explain, Text, clip, impl_error, text};
use smev_protocol::crypto::cms::{Content, SignedData};
use smev_protocol::crypto::{Cause, Identity, Problem, Step, Trust};

/// A detached signature whose digest and value are right. Only `judge` says whether it is the participant's.
#[derive(Clone)]
pub struct IntactSignature {
    /// ИдЭП.
    name: String,
    /// The names in its certificates.
    pub signer: String,
    identities: Vec<Identity>,
    distrust: Option<SignatureError>,
}

/// Why a signature is not taken.
#[derive(Clone, Debug)]
pub enum SignatureError {
    /// The fault is the signature's own.
    Bad(Text),
    /// The fault is in `roaming.trust`. Once that is mended, the signature can be judged.
    CannotJudge(Text),
}

/// Whose a certificate is, as far as one participant is concerned.
#[derive(PartialEq)]
pub enum Holder {
    Participant,
    /// A private person, who may hold a power of attorney.
    Person,
}

impl IntactSignature {
    pub fn check(
        name: &str,
        signature: &[u8],
        mut content: &[u8],
        trust: Option<&Trust>,
    ) -> Result<Self, ProtocolError> {
        if keys::signer(signature)
            .is_some_and(|signer| signer.public_key().is_ok_and(|key| key.rsa().is_ok()))
        {
            return Self::check_rsa(name, signature, content);
        }
        let signed = SignedData::read(signature).map_err(|problem| refusal(name, &problem.message))?;
        let checks = signed
            .verify(name, Content::Bytes(&mut content), trust)
            .map_err(|error| Text::verbatim(error.to_string()))?;
        let problems: Vec<_> = checks.iter().flat_map(|check| &check.problems).collect();
        if let Some(problem) = problems.iter().find(|problem| is_damage(problem)) {
            return Err(refusal(name, &problem.message).into());
        }
        let distrust = if trust.is_none() {
            Some(SignatureError::CannotJudge(no_trust()))
        } else if let Some(problem) = problems.iter().find(|problem| !problem.is_of_revocation_list()) {
            Some(SignatureError::Bad(refusal(name, &problem.message)))
        } else {
            problems.first().map(|problem| SignatureError::CannotJudge(problem.message.clone()))
        };
        let certificates = checks.iter().flat_map(|check| &check.signer);
        let identities: Vec<Identity> =
            certificates.map(|certificate| certificate.identity.clone()).collect();
        let names: Vec<String> = identities.iter().map(|identity| clip(&identity.name, 200)).collect();
        Ok(Self { name: name.to_owned(), signer: names.join(", "), identities, distrust })
    }

    /// `inn` is the participant's. While it is not known, a trusted signature waits for a decision, whoever made it.
    pub fn judge(&self, inn: Option<&str>) -> Result<SignatureState, SignatureError> {
        if let Some(fault @ SignatureError::Bad(_)) = &self.distrust {
            return Err(fault.clone());
        }
        let mut state = SignatureState::Waiting;
        if let Some(inn) = inn {
            for identity in &self.identities {
                let holder = Holder::of(identity, inn)
                    .map_err(|error| SignatureError::Bad(refusal(&self.name, &error.0)))?;
                if holder == Holder::Participant {
                    state = SignatureState::Verified;
                }
            }
        }
        self.distrust.clone().map_or(Ok(state), Err)
    }

    /// The ИНН in its certificates: an organisation's, or else the person's.
    pub fn signer_inn(&self) -> Option<String> {
        let numbers =
            self.identities.iter().filter_map(|each| each.inn.clone().or(each.personal_inn.clone()));
        let numbers: Vec<String> = numbers.collect();
        if numbers.is_empty() { None } else { Some(numbers.join(", ")) }
    }

    /// The service takes no RSA signature of a document, but `smev roaming` can still say who made one.
    fn check_rsa(name: &str, signature: &[u8], content: &[u8]) -> Result<Self, ProtocolError> {
        let Some(signer) = keys::verify_detached(signature, content) else {
            let reason = text!("Она сделана не под этим документом.", "It is not of this document.");
            return Err(refusal(name, &reason).into());
        };
        let reason =
            text!("Она сделана по RSA, а нужен ГОСТ Р 34.10.", "It is RSA, and must be GOST R 34.10.");
        let distrust = Some(SignatureError::Bad(refusal(name, &reason)));
        Ok(Self { name: name.to_owned(), signer, identities: Vec::new(), distrust })
    }
}

impl Holder {
    /// `inn` is the participant's. An organisation's certificate is never its officer's own, though it has both ИНН.
    pub fn of(identity: &Identity, inn: &str) -> Result<Self, ProtocolError> {
        let name = &identity.name;
        match (&identity.inn, &identity.personal_inn) {
            (Some(organisation), _) if organisation == inn => Ok(Self::Participant),
            (Some(organisation), _) => Err(ProtocolError(text!(
                "Сертификат «{name}» выдан организации с ИНН {organisation}, а ИНН участника — {inn}.",
                "The certificate \"{name}\" is of an organisation with the ИНН {organisation}, and the participant's is {inn}."
            ))),
            (None, Some(person)) if person == inn => Ok(Self::Participant),
            (None, Some(_)) => Ok(Self::Person),
            (None, None) => Err(ProtocolError(text!(
                "В сертификате «{name}» нет ИНН, а ИНН участника — {inn}.",
                "The certificate \"{name}\" has no ИНН, and the participant's is {inn}."
            ))),
        }
    }
}

impl Explain for SignatureError {
    fn text(&self) -> Text {
        let (Self::Bad(reason) | Self::CannotJudge(reason)) = self;
        reason.clone()
    }
}

impl_error!(SignatureError);

/// Reads `roaming.trust`, to judge as at `millis`. It is read for each use, so a new certificate needs no restart.
pub fn load_trust(settings: &config::Roaming, millis: i64) -> Result<Option<Trust>, SignatureError> {
    if !config::is_set(&settings.trust) {
        return Ok(None);
    }
    let at = chrono::DateTime::UNIX_EPOCH + chrono::TimeDelta::milliseconds(millis);
    Trust::open(&settings.trust, at).map(Some).map_err(|error| SignatureError::CannotJudge(error.text()))
}

pub fn no_trust() -> Text {
    text!(
        "Не задан roaming.trust, поэтому подписи проверить нечем: подписанные документы не отправляются, а пришедшие ждут.",
        "roaming.trust is not set, so no signature can be verified: no signed document is sent, and those that come wait."
    )
}

/// Whether the signature fails by itself, whoever is trusted and whatever the date.
fn is_damage(problem: &Problem) -> bool {
    problem.step != Step::Trust
        && ![Cause::Expired, Cause::NotYetValid, Cause::KeyUsage].contains(&problem.cause)
}

fn refusal(name: &str, reason: &Text) -> Text {
    text!("Подпись {name} не принята: {}", "The signature {name} is not accepted: {}", reason)
}
