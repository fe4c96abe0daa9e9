//! Who is calling, what they may do, and the trail of what they did.

mod credentials;
mod gate;
mod roles;

use std::sync::Arc;

pub use credentials::{Secret, Terms, random_secret};
pub use gate::{Denial, Gate, Proof};
pub use roles::{Right, Role};

use crate::store::{self, AuditEntry, Db, Scope, StoreError, now};

pub struct Grant {
    /// Empty where access control is off.
    pub name: String,
    pub roles: Vec<Role>,
    pub scope: Scope,
}

/// Somebody at work, on one request or one message.
#[derive(Clone)]
pub struct Caller {
    pub grant: Arc<Grant>,
    pub peer: String,
    /// Ties the log, the trail and the reply together.
    pub correlation: String,
}

impl Grant {
    pub fn unbounded(name: &str) -> Arc<Self> {
        Arc::new(Self { name: name.to_owned(), roles: vec![Role::Admin], scope: Scope::default() })
    }

    pub fn has(&self, right: Right) -> bool {
        self.roles.iter().any(|role| role.has(right)) && (self.scope.is_whole() || !right.spans_systems())
    }
}

impl Caller {
    /// A part of the service itself. The brackets keep its name apart from any credential's.
    pub fn internal(name: &str, is_audited: bool) -> Self {
        let name = if is_audited { format!("({name})") } else { String::new() };
        Self { grant: Grant::unbounded(&name), peer: String::new(), correlation: new_correlation() }
    }

    /// A connector, which speaks for one system.
    pub fn connector(name: &str, system: &str, is_audited: bool) -> Self {
        let name = Self::internal(name, is_audited).grant.name.clone();
        let scope = Scope { systems: vec![system.to_owned()], kinds: Vec::new() };
        Self {
            grant: Grant { name, roles: vec![Role::Application], scope }.into(),
            ..Self::internal("", false)
        }
    }

    pub fn is_audited(&self) -> bool {
        !self.grant.name.is_empty()
    }

    /// What is logged inside it carries the correlation id.
    pub fn span(&self) -> tracing::Span {
        tracing::error_span!("call", correlation = self.correlation)
    }

    pub fn scope(&self) -> &Scope {
        &self.grant.scope
    }

    /// Adds to the audit trail, in the transaction that does the thing. `subject` is a path of the API.
    pub fn record(
        &self,
        db: &mut Db,
        action: &str,
        subject: impl std::fmt::Display,
    ) -> Result<(), StoreError> {
        if !self.is_audited() {
            return Ok(());
        }
        store::audit::add(
            db,
            &AuditEntry {
                id: 0,
                at: now(),
                who: self.grant.name.clone(),
                peer: self.peer.clone(),
                action: action.to_owned(),
                subject: subject.to_string(),
                correlation: self.correlation.clone(),
            },
        )
    }

    pub fn record_on_exchange(&self, db: &mut Db, action: &str, exchange_id: i64) -> Result<(), StoreError> {
        self.record(db, action, format_args!("/api/v1/exchanges/{exchange_id}"))
    }
}

pub fn new_correlation() -> String {
    format!("{:016x}", fastrand::u64(..))
}
