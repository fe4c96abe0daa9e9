//! A transit operator's work: what it has taken goes on in packages of its own (section 4.2.2).

use std::collections::BTreeMap;
use std::sync::Arc;

use super::error::ProtocolError;
use super::headers::PackageHeaders;
use super::package::{Content, Folder};
use super::queue::{enqueue, new_package};
use super::receipts::{MessageError, Receipt};
use super::received::{BATCH, ReceivedPackage};
use super::{Roaming, routing, utc};
use crate::store::roaming::{PackageRow, packages};
use crate::store::{Db, StoreError, StoreResult, now};
use smev_formats::text::{Text, text};

/// A package to be queued, and its zip.
type Onward = (PackageRow, Vec<u8>);

impl Roaming {
    /// Each message's files go on as they came. Only its description is read.
    pub(super) fn forward_messages(
        self: &Arc<Self>,
        received: &Arc<ReceivedPackage>,
        folders: Vec<Folder>,
    ) -> StoreResult<()> {
        let mut routes = Vec::new();
        for batch in folders.chunks(BATCH) {
            routes.extend(self.route_messages(received.clone(), batch)?);
        }
        let mut groups = BTreeMap::<String, Vec<Folder>>::new();
        let mut receipts = Vec::new();
        for (folder, route) in folders.into_iter().zip(routes) {
            let mut receipt = Receipt { message: folder.name.clone(), verdict: Ok(()) };
            match route {
                Ok(neighbour) => groups.entry(neighbour).or_default().push(folder),
                Err(error) => receipt.verdict = Err(error.into()),
            }
            receipts.push(receipt);
        }
        let mut onward = Vec::new();
        for (neighbour, folders) in groups {
            let names: Vec<String> = folders.iter().map(|folder| folder.name.clone()).collect();
            onward.push(self.repack(received, &neighbour, &Content::Messages(folders), &names)?);
        }
        let received = received.clone();
        self.finish(received.package.id, move |roaming, db| {
            enqueue_all(db, &onward)?;
            roaming.answer(db, &received, &receipts)
        })
    }

    /// The file goes on as it came, unless the messages that it answers had come by different ways.
    pub(super) fn forward_receipts(
        self: &Arc<Self>,
        received: &ReceivedPackage,
        receipts: Vec<Receipt>,
        file: Vec<u8>,
    ) -> StoreResult<()> {
        let network = self.network();
        let headers = self.onward_headers(received);
        let mut groups = BTreeMap::<String, Vec<Receipt>>::new();
        let no_route = self.service.store.read_now(|db| {
            for receipt in &receipts {
                let subject = routing::message_subject(&headers.recipient, &receipt.message);
                match routing::next_neighbour(db, &network, &headers, &[subject])? {
                    Ok(neighbour) => groups.entry(neighbour).or_default().push(receipt.clone()),
                    Err(error) => return Ok(Some(error)),
                }
            }
            Ok(None)
        })?;
        if let Some(error) = no_route {
            return self.put_off(&received.package, &error.0);
        }
        let mut onward = Vec::new();
        for (neighbour, receipts) in &groups {
            let file = if groups.len() == 1 {
                file.clone()
            } else {
                Receipt::write_all(receipts, &headers.sender, utc(now()))?
            };
            let names: Vec<String> = receipts.iter().map(|receipt| receipt.message.clone()).collect();
            onward.push(self.repack(received, neighbour, &Content::Receipts(file), &names)?);
        }
        self.finish(received.package.id, move |_, db| enqueue_all(db, &onward))
    }

    /// Tells the sender that the next operator would not take what we forwarded.
    pub(super) fn bounce(&self, db: &mut Db, refused: &PackageRow, reason: &Text) -> StoreResult<()> {
        let Some(origin_id) = refused.origin_id else { return Ok(()) };
        let origin = packages::find(db, origin_id)?.ok_or(StoreError::Missing)?;
        let next = &refused.neighbour;
        let error = MessageError::Processing(text!(
            "Оператор {next} не принял пакет. {}",
            "The operator {next} would not take the package. {}",
            reason
        ));
        let receipt = |name: &str| Receipt { message: name.to_owned(), verdict: Err(error.clone()) };
        let receipts: Vec<Receipt> = refused.names.split(' ').map(receipt).collect();
        self.answer(db, &ReceivedPackage::new(origin)?, &receipts)
    }

    /// Remembers the messages' return routes, and gives the neighbour that each goes on to.
    fn route_messages(
        self: &Arc<Self>,
        received: Arc<ReceivedPackage>,
        folders: &[Folder],
    ) -> StoreResult<Vec<Result<String, ProtocolError>>> {
        let described: Vec<_> = folders
            .iter()
            .map(|folder| (folder.name.clone(), self.describe(&received.headers, folder)))
            .collect();
        let network = self.network();
        let headers = self.onward_headers(&received);
        self.change(move |_, db| {
            let mut routes = Vec::new();
            for (name, description) in &described {
                routing::remember(db, &received, name, description.as_ref().ok())?;
                routes.push(match description.as_ref().map(routing::answered_subjects) {
                    Ok(subjects) => routing::next_neighbour(db, &network, &headers, &subjects)?,
                    Err(error) => Err(error.clone()),
                });
            }
            Ok(routes)
        })
    }

    fn onward_headers(&self, received: &ReceivedPackage) -> PackageHeaders {
        received.headers.through(self.operator(), received.package.created_at)
    }

    fn repack(
        &self,
        received: &ReceivedPackage,
        neighbour: &str,
        content: &Content,
        names: &[String],
    ) -> StoreResult<Onward> {
        let package = new_package(neighbour, &self.onward_headers(received), content, names)?;
        Ok((PackageRow { origin_id: Some(received.package.id), ..package }, content.zip()?))
    }
}

fn enqueue_all(db: &mut Db, onward: &[Onward]) -> StoreResult<()> {
    for (package, zip) in onward {
        enqueue(db, package, zip)?;
    }
    Ok(())
}
