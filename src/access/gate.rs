//! From what a caller shows to what it is granted.

use std::collections::HashMap;
use std::net::IpAddr;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use tokio::sync::Semaphore;

use super::credentials::{TOKEN_PREFIX, fingerprint, is_password, random_secret};
use super::{Caller, Grant, Role, Terms};
use crate::store::{self, Credential, CredentialType, Db, Scope, Store, StoreError, now};
use crate::sync::lock;

/// A credential that has been removed or replaced works for this long at most.
const MEMORY: Duration = Duration::from_secs(1);
/// Wrong passwords from one address, within the time that follows.
const MAX_GUESSES: u32 = 10;
const GUESSING_TIME: Duration = Duration::from_secs(60);
const MAX_GUESSERS: usize = 10_000;
/// Beyond this many proofs, those not in use are forgotten. Each session adds one.
const MAX_KNOWN: usize = 10_000;
/// Each takes 19 MiB.
const MAX_HASHING: usize = 2;

pub enum Proof {
    Token(String),
    /// A token may stand as the password, under any name.
    Basic {
        name: String,
        password: String,
    },
    /// In DER. The handshake has shown that the caller holds its key.
    Certificate(Arc<[u8]>),
    /// What [`Gate::open_session`] gave.
    Session(String),
}

pub enum Denial {
    Wrong,
    Expired,
    TooManyGuesses,
    Store(StoreError),
}

pub struct Gate {
    /// Of the token that the service's own systems call its sandbox with. It lasts as long as the process.
    own_hash: String,
    /// The service's systems and kinds. A credential may spell them in another letter case.
    spellings: Scope,
    /// By the fingerprint of a proof that has held.
    known: Mutex<HashMap<String, Known>>,
    guesses: Mutex<HashMap<Option<IpAddr>, (Instant, u32)>>,
    hashing: Semaphore,
}

#[derive(Clone)]
struct Known {
    credential: Credential,
    grant: Arc<Grant>,
    read_at: Instant,
}

impl Gate {
    pub fn new(own_token: &str, spellings: Scope) -> Self {
        let known = Mutex::default();
        let guesses = Mutex::default();
        let own_hash = fingerprint(own_token.as_bytes());
        Self { own_hash, spellings, known, guesses, hashing: Semaphore::new(MAX_HASHING) }
    }

    /// The grant of the service's own systems, if that is who calls.
    pub fn own(&self, proof: &Proof) -> Option<Arc<Grant>> {
        let grant = || Grant { name: String::new(), roles: vec![Role::Tester], scope: Scope::default() };
        (proof.key().1 == self.own_hash).then(|| grant().into())
    }

    pub async fn admit(
        &self,
        store: &Store,
        proof: Proof,
        from: Option<IpAddr>,
    ) -> Result<Arc<Grant>, Denial> {
        Ok(self.recognise(store, proof, from).await?.grant)
    }

    /// Gives the secret that stands for the proof until `expires_at`, on every node.
    pub async fn open_session(
        &self,
        store: &Store,
        proof: Proof,
        (caller, from): (Caller, Option<IpAddr>),
        expires_at: i64,
    ) -> Result<String, Denial> {
        let Known { credential, grant, .. } = self.recognise(store, proof, from).await?;
        let secret = random_secret().map_err(|error| Denial::Store(error.into()))?;
        let hash = session_key(&secret);
        let caller = Caller { grant, ..caller };
        let opened = store.write(move |db| {
            store::credentials::add_session(db, &hash, &credential, expires_at)?;
            caller.record(db, "sign_in", &credential.name)
        });
        opened.await.map(|()| secret).map_err(Denial::Store)
    }

    /// It blocks.
    pub fn close_session(&self, store: &Store, secret: &str, caller: Caller) -> Result<(), StoreError> {
        let hash = session_key(secret);
        store.write_now(move |db| {
            store::credentials::remove_session(db, &hash)?;
            caller.record(db, "sign_out", &caller.grant.name)
        })?;
        lock(&self.known).remove(&session_key(secret));
        Ok(())
    }

    async fn recognise(&self, store: &Store, proof: Proof, from: Option<IpAddr>) -> Result<Known, Denial> {
        let (sort, key, password) = proof.key();
        let find = move |db: &mut Db, key: &str| match sort {
            Some(sort) => store::credentials::find(db, sort, key),
            None => store::credentials::of_session(db, key),
        };
        let mark = password
            .map_or_else(|| key.clone(), |password| fingerprint(format!("{key}:{password}").as_bytes()));
        let remembered = lock(&self.known).get(&mark).cloned();
        let known = match remembered {
            Some(known) if known.read_at.elapsed() < MEMORY => known,
            remembered => {
                // What is remembered may have been revoked since, so nobody gets in while the database is down.
                let found = store.read(move |db| find(db, &key)).await.map_err(Denial::Store)?;
                let is_proved =
                    remembered.zip(found.as_ref()).is_some_and(|(old, new)| old.credential.hash == new.hash);
                if !is_proved && let Some(password) = password {
                    lock(&self.known).remove(&mark);
                    self.check_password(password, found.as_ref(), from).await?;
                }
                self.remember(mark, found)?
            }
        };
        if known.credential.expires_at.is_some_and(|end| end < now()) {
            Err(Denial::Expired)
        } else {
            Ok(known)
        }
    }

    fn remember(&self, mark: String, found: Option<Credential>) -> Result<Known, Denial> {
        let Some(credential) = found else {
            lock(&self.known).remove(&mark);
            return Err(Denial::Wrong);
        };
        let Terms { roles, scope, .. } = Terms::of(&credential).map_err(Denial::Store)?;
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
        let known = Known { credential, grant, read_at: Instant::now() };
        let mut all = lock(&self.known);
        if all.len() >= MAX_KNOWN {
            all.retain(|_, known| known.read_at.elapsed() < GUESSING_TIME);
        }
        all.insert(mark, known.clone());
        Ok(known)
    }

    async fn check_password(
        &self,
        password: &str,
        user: Option<&Credential>,
        from: Option<IpAddr>,
    ) -> Result<(), Denial> {
        let _turn = self.hashing.acquire().await;
        {
            let mut guesses = lock(&self.guesses);
            guesses.retain(|_, (since, _)| since.elapsed() < GUESSING_TIME);
            if guesses.get(&from).map_or(guesses.len() >= MAX_GUESSERS, |&(_, count)| count >= MAX_GUESSES) {
                return Err(Denial::TooManyGuesses);
            }
        }
        let password = password.to_owned();
        let hash = user.map(|user| user.hash.clone());
        if tokio::task::spawn_blocking(move || is_password(&password, hash.as_deref())).await.unwrap_or(false)
        {
            return Ok(());
        }
        lock(&self.guesses).entry(from).or_insert((Instant::now(), 0)).1 += 1;
        Err(Denial::Wrong)
    }
}

impl Proof {
    /// What its credential is looked up by, and the password that is then still to be checked.
    /// A session may be of any sort.
    fn key(&self) -> (Option<CredentialType>, String, Option<&str>) {
        match self {
            Self::Basic { name, password } if !password.starts_with(TOKEN_PREFIX) => (
                Some(CredentialType::User),
                smev_formats::text::clip(&name.to_lowercase(), 100),
                Some(password),
            ),
            Self::Token(token) | Self::Basic { password: token, .. } => {
                (Some(CredentialType::Token), fingerprint(token.as_bytes()), None)
            }
            Self::Certificate(der) => (Some(CredentialType::Certificate), fingerprint(der), None),
            Self::Session(secret) => (None, session_key(secret), None),
        }
    }
}

/// Unlike any token's, so that neither can be shown as the other.
fn session_key(secret: &str) -> String {
    format!("session:{}", fingerprint(secret.as_bytes()))
}
