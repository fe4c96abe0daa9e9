//! What an end operator and a transit operator both do with a package that has come.

use std::sync::Arc;

use super::description::Description;
use super::error::ProtocolError;
use super::examine::describe;
use super::headers::PackageHeaders;
use super::package::{Content, Folder};
use super::queue::{enqueue, new_package};
use super::receipts::Receipt;
use super::{Roaming, operator_of, utc};
use crate::store::roaming::{PackageRow, PackageState, packages};
use crate::store::{Db, StoreResult, now};
use smev_formats::text::{clip, text};

/// Messages are applied this many to a transaction, so that other writers do not wait. After a crash, those that were
/// applied are repeats.
pub const BATCH: usize = 50;

#[derive(Clone)]
pub struct ReceivedPackage {
    pub package: PackageRow,
    pub headers: PackageHeaders,
}

impl ReceivedPackage {
    pub fn new(package: PackageRow) -> StoreResult<Self> {
        Ok(Self { headers: serde_json::from_str(&package.headers)?, package })
    }
}

impl Roaming {
    /// Reads a message's description. Its two participants must belong to the package's two operators.
    pub(super) fn describe(
        &self,
        headers: &PackageHeaders,
        folder: &Folder,
    ) -> Result<Description, ProtocolError> {
        let description = describe(folder, &self.formats)?;
        for (participant, operator) in
            [(&description.from.id, &headers.sender), (&description.to.id, &headers.recipient)]
        {
            if operator_of(participant) != *operator {
                let participant = clip(participant, 60);
                return Err(ProtocolError(text!(
                    "{participant} — не участник оператора {operator}.",
                    "{participant} is not a participant of the operator {operator}."
                )));
            }
        }
        Ok(description)
    }

    /// Queues our receipts for a package's messages, back the way that it came.
    pub(super) fn answer(
        &self,
        db: &mut Db,
        received: &ReceivedPackage,
        receipts: &[Receipt],
    ) -> StoreResult<()> {
        let ReceivedPackage { package, headers } = received;
        let content = Content::Receipts(Receipt::write_all(receipts, self.operator(), utc(now()))?);
        let mut back = PackageHeaders::between(self.operator(), &headers.sender);
        back.address.clone_from(&headers.address);
        let names: Vec<String> = receipts.iter().map(|receipt| receipt.message.clone()).collect();
        let answer = new_package(&package.neighbour, &back, &content, &names)?;
        enqueue(db, &PackageRow { origin_id: Some(package.id), ..answer }, &content.zip()?)?;
        Ok(())
    }

    /// Marks a package as processed, in one transaction with `outcome`, unless another node has done so.
    pub(super) fn finish(
        self: &Arc<Self>,
        id: i64,
        mut outcome: impl FnMut(&Self, &mut Db) -> StoreResult<()> + Send + 'static,
    ) -> StoreResult<()> {
        self.change(move |roaming, db| {
            let found = packages::lock(db, id)?.filter(|package| package.state == PackageState::Received);
            let Some(package) = found else { return Ok(()) };
            outcome(roaming, db)?;
            let state = PackageState::Processed;
            packages::save(db, &PackageRow { state, problem: None, due_at: None, ..package })
        })
    }
}
