//! The audit trail.

use crate::access::{Caller, Grant};
use crate::exchange::Service;
use crate::store::{self, AuditEntry, AuditQuery, Db, Page, StoreResult, Window};

/// Stands for a caller without a valid credential. No credential can have this name.
const UNKNOWN: &str = "(unknown)";
/// The most room that an entry takes, with the longest subject.
const ENTRY_BYTES: u64 = 8192;

impl Service {
    pub async fn audit_trail(&self, query: AuditQuery, window: Window) -> StoreResult<Page<AuditEntry>> {
        self.store.read(move |db| store::audit::page(db, &query, window)).await
    }

    /// Records an action that has no transaction of its own, such as a read.
    pub async fn audit(&self, caller: &Caller, action: &'static str, subject: String) -> StoreResult<()> {
        if !caller.is_audited() {
            return Ok(());
        }
        let caller = caller.clone();
        self.store.write(move |db| caller.record(db, action, &subject)).await
    }

    /// Records that a caller was turned away. Anyone can make entries as an unknown caller, so a new one pushes the oldest out.
    pub async fn audit_refusal(&self, caller: &Caller, subject: String) -> StoreResult<()> {
        if caller.is_audited() {
            return self.audit(caller, "refused", subject).await;
        }
        let caller = Caller { grant: Grant::unconfined(UNKNOWN, &[]), ..caller.clone() };
        let kept = (self.config.limits.refused_bytes / ENTRY_BYTES).max(1) as i64;
        let record = move |db: &mut Db| {
            caller.record(db, "refused", &subject)?;
            store::audit::keep_newest(db, UNKNOWN, kept)
        };
        self.store.write(record).await
    }

    /// As [`Service::audit`], for a thread that may block.
    pub fn audit_now(&self, caller: &Caller, action: &'static str, subject: String) -> StoreResult<()> {
        if !caller.is_audited() {
            return Ok(());
        }
        let caller = caller.clone();
        self.store.write_now(move |db| caller.record(db, action, &subject))
    }
}
