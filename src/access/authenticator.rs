//! Checks a caller's token, password, certificate or session, and finds what the caller is granted.

use std::collections::HashMap;
use std::net::IpAddr;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use tokio::sync::Semaphore;

use super::credentials::{TOKEN_PREFIX, fingerprint, is_password, random_secret};
use super::{Caller, Grant, Permissions, Role};
use crate::store::{self, Credential, CredentialType, Db, Scope, Store, StoreError, StoreResult, now};
use crate::sync::lock;

/// A credential that has been removed or replaced works for this long at most.
const CACHE_TIME: Duration = Duration::from_secs(1);
/// How many wrong passwords one address may try within `GUESSING_TIME`.
const MAX_GUESSES: u32 = 10;
const GUESSING_TIME: Duration = Duration::from_secs(60);
const MAX_GUESSERS: usize = 10_000;
/// Beyond this many proofs, those not in use are forgotten. Each session adds one.
const MAX_CACHED: usize = 10_000;
/// How many passwords are hashed at once. Each hashing takes 19 MiB.
const MAX_HASHING: usize = 2;

/// What a caller shows to prove who it is.
pub enum Proof {
    Token(String),
    /// A token may stand as the password, under any name.
    Basic {
        name: String,
        password: String,
    },
    /// In DER. The handshake has shown that the caller holds its key.
    Certificate(Arc<[u8]>),
    /// What [`Authenticator::open_session`] gave.
    Session(String),
}

pub enum AuthError {
    Wrong,
    Expired,
    TooManyGuesses,
    Store(StoreError),
}

pub struct Authenticator {
    /// The hash of the token with which the service's own systems call its sandbox. The token lasts as long as the process.
    own_hash: String,
    /// The service's systems and kinds. A credential may spell them in another letter case.
    spellings: Scope,
    /// The proofs that were accepted, by their fingerprints.
    cache: Mutex<HashMap<String, Cached>>,
    guesses: Mutex<HashMap<Option<IpAddr>, (Instant, u32)>>,
    hashing: Semaphore,
}

#[derive(Clone)]
struct Cached {
    credential: Credential,
    grant: Arc<Grant>,
    read_at: Instant,
}

/// How the credential of a proof is found in the store.
struct Lookup<'p> {
    /// `None` for a session, which may belong to a credential of any type.
    credential_type: Option<CredentialType>,
    key: String,
    /// The password that must still be checked once the credential is found.
    password: Option<&'p str>,
}

impl Authenticator {
    pub fn new(own_token: &str, spellings: Scope) -> Self {
        Self {
            own_hash: fingerprint(own_token.as_bytes()),
            spellings,
            cache: Mutex::default(),
            guesses: Mutex::default(),
            hashing: Semaphore::new(MAX_HASHING),
        }
    }

    /// The grant of the service's own systems, if that is who calls.
    pub fn own(&self, proof: &Proof) -> Option<Arc<Grant>> {
        (proof.lookup().key == self.own_hash).then(|| Grant::unconfined("", &[Role::Tester]))
    }

    pub async fn admit(
        &self,
        store: &Store,
        proof: Proof,
        from: Option<IpAddr>,
    ) -> Result<Arc<Grant>, AuthError> {
        Ok(self.recognise(store, proof, from).await?.grant)
    }

    /// Gives the secret that stands for the proof until `expires_at`, on every node.
    pub async fn open_session(
        &self,
        store: &Store,
        proof: Proof,
        caller: Caller,
        from: Option<IpAddr>,
        expires_at: i64,
    ) -> Result<String, AuthError> {
        let Cached { credential, grant, .. } = self.recognise(store, proof, from).await?;
        let secret = random_secret().map_err(StoreError::from)?;
        let hash = session_key(&secret);
        let caller = Caller { grant, ..caller };
        let opened = store.write(move |db| {
            store::credentials::add_session(db, &hash, &credential, expires_at)?;
            caller.record(db, "sign_in", &credential.name)
        });
        opened.await?;
        Ok(secret)
    }

    /// This call blocks.
    pub fn close_session(&self, store: &Store, secret: &str, caller: Caller) -> StoreResult<()> {
        let hash = session_key(secret);
        store.write_now(move |db| {
            store::credentials::remove_session(db, &hash)?;
            caller.record(db, "sign_out", &caller.grant.name)
        })?;
        lock(&self.cache).remove(&session_key(secret));
        Ok(())
    }

    async fn recognise(
        &self,
        store: &Store,
        proof: Proof,
        from: Option<IpAddr>,
    ) -> Result<Cached, AuthError> {
        let Lookup { credential_type, key, password } = proof.lookup();
        let find = move |db: &mut Db, key: &str| match credential_type {
            Some(credential_type) => store::credentials::find(db, credential_type, key),
            None => store::credentials::of_session(db, key),
        };
        let cache_key = password
            .map_or_else(|| key.clone(), |password| fingerprint(format!("{key}:{password}").as_bytes()));
        let earlier = lock(&self.cache).get(&cache_key).cloned();
        let cached = match earlier {
            Some(cached) if cached.read_at.elapsed() < CACHE_TIME => cached,
            earlier => {
                // What is remembered may have been revoked since, so nobody gets in while the database is down.
                let found = store.read(move |db| find(db, &key)).await?;
                let is_proved =
                    earlier.zip(found.as_ref()).is_some_and(|(old, new)| old.credential.hash == new.hash);
                if !is_proved && let Some(password) = password {
                    lock(&self.cache).remove(&cache_key);
                    self.check_password(password, found.as_ref(), from).await?;
                }
                self.remember(cache_key, found)?
            }
        };
        if cached.credential.expires_at.is_some_and(|end| end < now()) {
            Err(AuthError::Expired)
        } else {
            Ok(cached)
        }
    }

    fn remember(&self, cache_key: String, found: Option<Credential>) -> Result<Cached, AuthError> {
        let Some(credential) = found else {
            lock(&self.cache).remove(&cache_key);
            return Err(AuthError::Wrong);
        };
        let Permissions { roles, scope, .. } = Permissions::of(&credential)?;
        let respell = |given: Vec<String>, own: &[String]| {
            let spelling = |name: String| {
                own.iter().find(|own| own.eq_ignore_ascii_case(&name)).cloned().unwrap_or(name)
            };
            given.into_iter().map(spelling).collect()
        };
        let scope = Scope {
            systems: respell(scope.systems, &self.spellings.systems),
            kinds: respell(scope.kinds, &self.spellings.kinds),
        };
        let grant = Arc::new(Grant { name: credential.name.clone(), roles, scope });
        let cached = Cached { credential, grant, read_at: Instant::now() };
        let mut all = lock(&self.cache);
        if all.len() >= MAX_CACHED {
            all.retain(|_, cached| cached.read_at.elapsed() < GUESSING_TIME);
        }
        all.insert(cache_key, cached.clone());
        Ok(cached)
    }

    async fn check_password(
        &self,
        password: &str,
        user: Option<&Credential>,
        from: Option<IpAddr>,
    ) -> Result<(), AuthError> {
        let _turn = self.hashing.acquire().await;
        {
            let mut guesses = lock(&self.guesses);
            guesses.retain(|_, (since, _)| since.elapsed() < GUESSING_TIME);
            if guesses.get(&from).map_or(guesses.len() >= MAX_GUESSERS, |&(_, count)| count >= MAX_GUESSES) {
                return Err(AuthError::TooManyGuesses);
            }
        }
        let password = password.to_owned();
        let hash = user.map(|user| user.hash.clone());
        if tokio::task::spawn_blocking(move || is_password(&password, hash.as_deref())).await.unwrap_or(false)
        {
            return Ok(());
        }
        lock(&self.guesses).entry(from).or_insert((Instant::now(), 0)).1 += 1;
        Err(AuthError::Wrong)
    }
}

impl Proof {
    fn lookup(&self) -> Lookup<'_> {
        let by_hash = |credential_type, secret: &[u8]| Lookup {
            credential_type: Some(credential_type),
            key: fingerprint(secret),
            password: None,
        };
        match self {
            Self::Basic { name, password } if !password.starts_with(TOKEN_PREFIX) => Lookup {
                credential_type: Some(CredentialType::User),
                key: smev_formats::text::clip(&name.to_lowercase(), 100),
                password: Some(password),
            },
            Self::Token(token) | Self::Basic { password: token, .. } => {
                by_hash(CredentialType::Token, token.as_bytes())
            }
            Self::Certificate(der) => by_hash(CredentialType::Certificate, der),
            Self::Session(secret) => {
                Lookup { credential_type: None, key: session_key(secret), password: None }
            }
        }
    }
}

impl From<StoreError> for AuthError {
    fn from(error: StoreError) -> Self {
        Self::Store(error)
    }
}

/// The prefix keeps a session's key apart from any token's, so that neither can be shown as the other.
fn session_key(secret: &str) -> String {
    format!("session:{}", fingerprint(secret.as_bytes()))
}
