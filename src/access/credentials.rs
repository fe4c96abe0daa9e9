//! Making, listing and revoking credentials. Only hashes are stored.

use anyhow::{anyhow, bail, ensure};
use argon2::{Argon2, PasswordHasher, PasswordVerifier};

use super::{Caller, Role};
use crate::config::is_plain;
use crate::store::{self, Credential, CredentialType, Scope, Store, StoreResult, now};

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
pub struct Permissions {
    pub roles: Vec<Role>,
    pub scope: Scope,
    pub expires_at: Option<i64>,
}

/// What to do if a credential of the same name exists.
#[derive(Clone, Copy, PartialEq)]
pub enum IfExists {
    Refuse,
    Replace,
}

pub fn list_credentials(store: &Store) -> StoreResult<Vec<Credential>> {
    store.read_now(store::credentials::all)
}

/// Fails if another credential has the same secret.
pub fn add_credential(
    store: &Store,
    caller: Caller,
    credential: Credential,
    if_exists: IfExists,
) -> anyhow::Result<()> {
    let conflict = store.write_now(move |db| {
        let conflicts = |other: &Credential| {
            if other.name == credential.name {
                if_exists == IfExists::Refuse
            } else {
                other.hash == credential.hash
            }
        };
        if let Some(other) = store::credentials::all(db)?.into_iter().find(conflicts) {
            return Ok(Some(other.name));
        }
        store::credentials::remove(db, &credential.name)?;
        store::credentials::add(db, &credential)?;
        let Credential { name, roles, systems, kinds, .. } = &credential;
        caller.record(db, "grant", format_args!("{name}?roles={roles}&systems={systems}&kinds={kinds}"))?;
        Ok(None)
    })?;
    if let Some(name) = conflict {
        bail!("it exists as {name}: remove that, or give that name and --replace");
    }
    Ok(())
}

/// Says whether there was such a credential.
pub fn revoke_credential(store: &Store, caller: Caller, name: &str) -> StoreResult<bool> {
    let name = name.to_lowercase();
    store.write_now(move |db| {
        let existed = store::credentials::remove(db, &name)?;
        if existed {
            caller.record(db, "revoke", &name)?;
        }
        Ok(existed)
    })
}

impl Secret {
    /// A token has 256 random bits, so it is safe to store under a fast hash.
    pub fn new_token() -> anyhow::Result<String> {
        Ok(format!("{TOKEN_PREFIX}{}", random_secret()?))
    }

    pub fn credential(&self, name: &str, permissions: &Permissions) -> anyhow::Result<Credential> {
        ensure!(
            is_plain(name, 1..=64, "._-@"),
            "a name is 1 to 64 Latin letters, digits, dots, hyphens, _ or @"
        );
        let (credential_type, hash) = match self {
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
            credential_type,
            hash,
            roles: serde_json::to_string(&permissions.roles)?,
            systems: serde_json::to_string(&permissions.scope.systems)?,
            kinds: serde_json::to_string(&permissions.scope.kinds)?,
            created_at: now(),
            expires_at: permissions.expires_at,
        })
    }
}

impl Permissions {
    pub fn of(credential: &Credential) -> StoreResult<Self> {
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
    crate::hex::encode(&openssl::sha::sha256(bytes))
}

/// The check takes as long for a user with no hash, so that its time does not tell which users exist.
pub(super) fn is_password(password: &str, hash: Option<&str>) -> bool {
    match hash {
        Some(hash) => Argon2::default().verify_password(password.as_bytes(), hash).is_ok(),
        None => {
            let _ = std::hint::black_box(hash_password(password));
            false
        }
    }
}

/// Argon2id with a salt of its own, as a PHC string.
fn hash_password(password: &str) -> anyhow::Result<String> {
    let hash = Argon2::default().hash_password(password.as_bytes()).map_err(|error| anyhow!("{error}"))?;
    Ok(hash.to_string())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fingerprint_is_sha_256_in_hexadecimal() {
        assert_eq!(fingerprint(b"abc"), "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");
    }
}
