//! Making credentials. Only hashes are stored.

use anyhow::{anyhow, ensure};
use argon2::{Argon2, PasswordHasher, PasswordVerifier};

use super::Role;
use crate::store::{Credential, CredentialType, Scope, StoreError, now};

pub(super) const TOKEN_PREFIX: &str = "smev_";
const MIN_PASSWORD_CHARS: usize = 12;

/// What a credential is proved by.
pub enum Secret {
    Token(String),
    Password(String),
    /// In DER.
    Certificate(Vec<u8>),
}

/// What a credential allows.
pub struct Terms {
    pub roles: Vec<Role>,
    pub scope: Scope,
    pub expires_at: Option<i64>,
}

impl Secret {
    /// It has 256 random bits, so a quick hash is enough to keep it by.
    pub fn new_token() -> anyhow::Result<String> {
        Ok(format!("{TOKEN_PREFIX}{}", random_secret()?))
    }

    pub fn credential(&self, name: &str, terms: &Terms) -> anyhow::Result<Credential> {
        ensure!(
            (1..=64).contains(&name.len())
                && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"._-@".contains(&byte)),
            "a name is 1 to 64 Latin letters, digits, dots, hyphens, _ or @"
        );
        let (sort, hash) = match self {
            Self::Token(token) => (CredentialType::Token, fingerprint(token.as_bytes())),
            Self::Certificate(der) => (CredentialType::Certificate, fingerprint(der)),
            Self::Password(password) => {
                ensure!(
                    password.chars().count() >= MIN_PASSWORD_CHARS,
                    "a password needs at least {MIN_PASSWORD_CHARS} characters"
                );
                ensure!(!password.starts_with(TOKEN_PREFIX), "only a token may start with {TOKEN_PREFIX}");
                (CredentialType::User, hash_password(password)?)
            }
        };
        Ok(Credential {
            name: name.to_lowercase(),
            credential_type: sort,
            hash,
            roles: serde_json::to_string(&terms.roles)?,
            systems: serde_json::to_string(&terms.scope.systems)?,
            kinds: serde_json::to_string(&terms.scope.kinds)?,
            created_at: now(),
            expires_at: terms.expires_at,
        })
    }
}

impl Terms {
    pub fn of(credential: &Credential) -> Result<Self, StoreError> {
        let systems = serde_json::from_str(&credential.systems)?;
        let kinds = serde_json::from_str(&credential.kinds)?;
        let roles = serde_json::from_str(&credential.roles)?;
        Ok(Self { roles, scope: Scope { systems, kinds }, expires_at: credential.expires_at })
    }
}

/// 256 bits in hexadecimal.
pub fn random_secret() -> std::io::Result<String> {
    let mut bytes = [0; 32];
    getrandom::fill(&mut bytes)
        .map_err(|error| std::io::Error::other(format!("no random numbers: {error}")))?;
    Ok(blake3::Hash::from_bytes(bytes).to_string())
}

/// SHA-256, as `openssl x509 -fingerprint -sha256` shows a certificate's.
pub(super) fn fingerprint(bytes: &[u8]) -> String {
    // The one-call form looks the algorithm up each time.
    let mut hasher = openssl::sha::Sha256::new();
    hasher.update(bytes);
    let digits = hasher.finish().into_iter().flat_map(|byte| [byte >> 4, byte & 15]);
    digits.filter_map(|digit| char::from_digit(digit.into(), 16)).collect()
}

/// It takes as long without a hash, so that its time does not tell which users exist.
pub(super) fn is_password(password: &str, hash: Option<&str>) -> bool {
    match hash {
        Some(hash) => Argon2::default().verify_password(password.as_bytes(), hash).is_ok(),
        None => std::hint::black_box(hash_password(password)).is_ok_and(|_| false),
    }
}

/// Argon2id with a salt of its own, as a PHC string.
fn hash_password(password: &str) -> anyhow::Result<String> {
    let hash = Argon2::default().hash_password(password.as_bytes()).map_err(|error| anyhow!("{error}"))?;
    Ok(hash.to_string())
}
