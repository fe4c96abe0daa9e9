//! The inbox as the API shows it.

use std::sync::Arc;

use crate::exchange::Service;
use crate::exchange::participant::view::InboxView;
use crate::store::{self, InboxItem, Page, Scope, StoreResult, Window};
use smev_formats::text::Lang;

impl Service {
    /// The items that are not confirmed yet. Their leases are not shown.
    pub async fn inbox(
        self: &Arc<Self>,
        scope: Scope,
        window: Window,
        lang: Lang,
    ) -> StoreResult<Page<InboxView>> {
        let service = self.clone();
        let page = self.store.read(move |db| {
            let page = store::inbox::page(db, &scope, window)?;
            page.try_map(|item| InboxView::load(db, &service.catalogue, &item, lang))
        });
        page.await
    }

    /// Shows items, with their leases, to the caller that has just leased them.
    pub fn leased_items(&self, items: &[InboxItem], lang: Lang) -> StoreResult<Vec<InboxView>> {
        self.store.read_now(|db| {
            let mut views = Vec::new();
            for item in items {
                let mut view = InboxView::load(db, &self.catalogue, item, lang)?;
                view.lease = item.lease.map(|lease| lease.to_string());
                views.push(view);
            }
            Ok(views)
        })
    }
}
