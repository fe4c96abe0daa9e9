//! What the API and the console read of the sandbox. Each function is one transaction, and blocks.

use super::Sandbox;
use super::view::{EntryView, SandboxView};
use crate::store::{self, Page, StoreError, Window};
use smev_protocol::soap::HttpBody;

impl Sandbox {
    pub fn overview(&self) -> Result<SandboxView, StoreError> {
        self.service.store.read_now(|db| self.view(db))
    }

    pub fn deliveries(
        &self,
        recipient: Option<&str>,
        queue: Option<&str>,
        window: Window,
    ) -> Result<Page<EntryView>, StoreError> {
        self.service.store.read_now(|db| {
            store::sandbox::entries(db, recipient, queue, window)?.try_map(|entry| EntryView::load(db, entry))
        })
    }

    /// The HTTP body of the call that brought a message.
    pub fn stored_call(&self, message_id: &str) -> Result<Option<HttpBody>, StoreError> {
        self.service.store.read_now(|db| store::sandbox::envelope(db, message_id))
    }
}
