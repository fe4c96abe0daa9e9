//! The inbox as the API shows it.

use std::sync::Arc;

use super::pieces::{JsonItems, JsonPage};
use crate::exchange::Service;
use crate::exchange::participant::view::InboxView;
use crate::store::{self, InboxItem, Scope, StoreResult, Window};
use smev_formats::text::Lang;

impl Service {
    /// The items that are not confirmed yet. Their leases are not shown.
    pub async fn inbox(self: &Arc<Self>, scope: Scope, window: Window, lang: Lang) -> StoreResult<JsonPage> {
        let page = self.store.read(move |db| store::inbox::page(db, &scope, window)).await?;
        Ok(JsonPage::new(self, page, move |service, db, item| {
            InboxView::load(db, &service.catalogue, item, lang)
        }))
    }

    /// Shows items, with their leases, to the caller that has just leased them.
    pub fn leased_items(self: &Arc<Self>, items: Vec<InboxItem>, lang: Lang) -> JsonItems {
        JsonItems::new(self, items, move |service, db, item| {
            let mut view = InboxView::load(db, &service.catalogue, item, lang)?;
            view.lease = item.lease.map(|lease| lease.to_string());
            Ok(view)
        })
    }
}
