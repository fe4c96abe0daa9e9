//! Exchanging documents with other EDI operators.

use std::collections::BTreeMap;
use std::path::PathBuf;

use anyhow::ensure;
use serde::{Deserialize, Serialize};

use super::{Reply, is_digits, is_plain, is_set};
use smev_protocol::crypto::SignerInput;

#[derive(Clone, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Roaming {
    /// Empty if roaming is off.
    pub operator: String,
    pub listen: String,
    pub certificate: PathBuf,
    pub key: PathBuf,
    pub network: PathBuf,
    pub tls_authorities: PathBuf,
    pub trust: PathBuf,
    pub package_bytes: u64,
    pub timeout_seconds: u32,
    pub retry_min_ms: u32,
    pub retry_max_ms: u32,
    pub receipt_seconds: u32,
    /// By operator.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub receipt_urls: BTreeMap<String, Vec<String>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub participants: Vec<Subscriber>,
}

/// One of this operator's own participants.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Subscriber {
    pub id: String,
    pub name: String,
    pub inn: String,
    pub kpp: Option<String>,
    /// A credential that is confined to systems needs this one to see the participant's documents.
    pub system: String,
    pub certificate: Option<PathBuf>,
    pub key: Option<PathBuf>,
    pub signer_command: Option<String>,
    pub signer_input: SignerInput,
    /// Replaces `[reply]` for this participant.
    pub signatory: Option<Reply>,
}

impl Default for Roaming {
    fn default() -> Self {
        Self {
            listen: "127.0.0.1:7576".to_owned(),
            package_bytes: 64 << 20,
            timeout_seconds: 120,
            retry_min_ms: 1000,
            retry_max_ms: 600_000,
            receipt_seconds: 3600,
            operator: String::new(),
            certificate: PathBuf::new(),
            key: PathBuf::new(),
            network: PathBuf::new(),
            tls_authorities: PathBuf::new(),
            trust: PathBuf::new(),
            receipt_urls: BTreeMap::new(),
            participants: Vec::new(),
        }
    }
}

impl Roaming {
    pub(super) fn validate(&self) -> anyhow::Result<()> {
        let operator = &self.operator;
        let paths = [&self.certificate, &self.key, &self.network];
        if operator.is_empty() {
            ensure!(
                self.participants.is_empty() && !paths.iter().any(|path| is_set(path)),
                "[roaming] needs roaming.operator"
            );
            return Ok(());
        }
        let is_code = operator.len() == 3
            && operator.bytes().all(|byte| byte.is_ascii_digit() || byte.is_ascii_uppercase());
        ensure!(is_code, "roaming.operator must be three digits or capital Latin letters");
        ensure!(
            paths.iter().all(|path| is_set(path)),
            "roaming.operator needs roaming.certificate, roaming.key and roaming.network"
        );
        let most = 200 << 20;
        ensure!(
            (1024..=most).contains(&self.package_bytes),
            "roaming.package_bytes must be from 1024 to {most}"
        );
        ensure!(
            self.timeout_seconds > 0
                && self.receipt_seconds > 0
                && (1..=self.retry_max_ms).contains(&self.retry_min_ms),
            "the times in [roaming] must be above 0, and retry_min_ms no more than retry_max_ms"
        );
        for (index, Subscriber { id, name, inn, certificate, key, signer_command, .. }) in
            self.participants.iter().enumerate()
        {
            ensure!(
                is_plain(id, 4..=46, "@.-") && id[..3].eq_ignore_ascii_case(operator),
                "the participant {id:?} needs an id of {operator} and then 1 to 43 Latin letters, digits, @, dots or hyphens"
            );
            ensure!(
                self.participants[..index].iter().all(|other| !other.id.eq_ignore_ascii_case(id)),
                "the participant {id} is given twice"
            );
            ensure!(
                !name.is_empty() && is_digits(inn, &[10, 12]),
                "the participant {id} needs a name, and an inn of 10 or 12 digits"
            );
            ensure!(
                usize::from(key.is_some()) + usize::from(signer_command.is_some())
                    == usize::from(certificate.is_some()),
                "the participant {id} needs a certificate with either a key or a signer_command, or none of them"
            );
        }
        Ok(())
    }
}
