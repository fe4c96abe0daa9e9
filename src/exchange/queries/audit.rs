//! The audit trail.

use crate::access::Caller;
use crate::exchange::Service;
use crate::store::{self, AuditEntry, AuditQuery, Page, StoreResult, Window};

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

    /// As [`Service::audit`], for a thread that may block.
    pub fn audit_now(&self, caller: &Caller, action: &'static str, subject: String) -> StoreResult<()> {
        if !caller.is_audited() {
            return Ok(());
        }
        let caller = caller.clone();
        self.store.write_now(move |db| caller.record(db, action, &subject))
    }
}
