//! Who is calling, what they may do, and the trail of what they did.

mod authenticator;
mod credentials;
mod roles;

use std::fmt::Display;
use std::sync::Arc;

pub use authenticator::{AuthError, Authenticator, Proof};
pub use credentials::{
    IfExists, Permissions, Secret, add_credential, list_credentials, random_secret, revoke_credential,
};
pub use roles::{Right, Role};

use crate::config::Access;
use crate::store::{self, AuditEntry, Db, Scope, StoreResult, now};

/// What an authenticated caller is allowed.
pub struct Grant {
    /// Empty where access control is off.
    pub name: String,
    pub roles: Vec<Role>,
    pub scope: Scope,
}

/// Whoever one request or one message is handled for.
#[derive(Clone)]
pub struct Caller {
    pub grant: Arc<Grant>,
    pub peer: String,
    /// The id that the log, the audit trail and the reply share.
    pub correlation: String,
}

impl Grant {
    pub fn unconfined(name: &str, roles: &[Role]) -> Arc<Self> {
        Arc::new(Self { name: name.to_owned(), roles: roles.to_vec(), scope: Scope::default() })
    }

    pub fn has(&self, right: Right) -> bool {
        self.roles.iter().any(|role| role.has(right)) && (self.scope.is_whole() || !right.spans_systems())
    }
}

impl Caller {
    /// A caller that may do anything, and is left out of the audit trail.
    pub fn unaudited() -> Self {
        Self::unbounded("")
    }

    /// A part of the service itself, which is audited while access control is on. The brackets keep its name apart from
    /// any credential's.
    pub fn internal(name: &str, access: &Access) -> Self {
        if access.enabled { Self::unbounded(&format!("({name})")) } else { Self::unaudited() }
    }

    /// A connector, which speaks for one system.
    pub fn connector(name: &str, system: &str, access: &Access) -> Self {
        let internal = Self::internal(name, access);
        let scope = Scope { systems: vec![system.to_owned()], kinds: Vec::new() };
        let grant = Grant { name: internal.grant.name.clone(), roles: vec![Role::Application], scope };
        Self { grant: grant.into(), ..internal }
    }

    /// Whoever can open the store may do anything. The audit trail names their account in the operating system.
    pub fn command_line() -> Self {
        let account = ["SUDO_USER", "USER", "USERNAME"].into_iter().find_map(|name| std::env::var(name).ok());
        Self { peer: account.unwrap_or_default(), ..Self::unbounded("(command line)") }
    }

    pub fn is_audited(&self) -> bool {
        !self.grant.name.is_empty()
    }

    /// Whatever is logged inside this span carries the correlation id.
    pub fn span(&self) -> tracing::Span {
        tracing::error_span!("call", correlation = self.correlation)
    }

    pub fn scope(&self) -> &Scope {
        &self.grant.scope
    }

    /// Adds to the audit trail, in the transaction that does the thing. `subject` is a path of the API.
    pub fn record(&self, db: &mut Db, action: &str, subject: impl Display) -> StoreResult<()> {
        if !self.is_audited() {
            return Ok(());
        }
        let entry = AuditEntry {
            id: 0,
            at: now(),
            who: self.grant.name.clone(),
            peer: self.peer.clone(),
            action: action.to_owned(),
            subject: subject.to_string(),
            correlation: self.correlation.clone(),
        };
        store::audit::add(db, &entry)
    }

    pub fn record_on_exchange(&self, db: &mut Db, action: &str, exchange_id: i64) -> StoreResult<()> {
        self.record(db, action, format_args!("/api/v1/exchanges/{exchange_id}"))
    }

    fn unbounded(name: &str) -> Self {
        let grant = Grant::unconfined(name, &[Role::Admin]);
        Self { grant, peer: String::new(), correlation: new_correlation() }
    }
}

pub fn new_correlation() -> String {
    format!("{:016x}", fastrand::u64(..))
}
