//! A transit operator's work: what it has taken goes on in packages of its own (section 4.2.2).

use std::collections::BTreeMap;
use std::sync::Arc;

use super::outgoing::enqueue;
use super::package::{Content, Folder};
use super::process::{Arrived, BATCH};
use super::receipts::Receipt;
use super::{Roaming, hops};
use crate::store::roaming::PackageRow;
use crate::store::{self, Db, StoreError};
use smev_formats::text::{Text, text};

/// For each neighbour: the content, its messages' names, and its zip.
type Onward = Vec<(String, Content, Vec<String>, Vec<u8>)>;

impl Roaming {
    pub(super) fn forward(
        self: &Arc<Self>,
        arrived: &Arc<Arrived>,
        content: Content,
    ) -> Result<(), StoreError> {
        let (onward, receipts) = match content {
            Content::Messages(folders) => self.sort_messages(arrived, folders)?,
            Content::Receipts(bytes) => match self.sort_receipts(arrived, bytes)? {
                Ok(onward) => (onward, Vec::new()),
                Err(reason) => return self.put_off(&arrived.package, &reason),
            },
        };
        let (arrived, heading) =
            (arrived.clone(), arrived.heading.through(self.operator(), arrived.package.created_at));
        self.finish(arrived.package.id, move |roaming, db| {
            for (neighbour, content, names, zip) in &onward {
                enqueue(db, (neighbour, &heading), (content, names), zip, Some(arrived.package.id))?;
            }
            if receipts.is_empty() { Ok(()) } else { roaming.answer(db, &arrived, &receipts) }
        })
    }

    /// Tells the sender that the next operator would not take what we forwarded.
    pub(super) fn bounce(&self, db: &mut Db, refused: &PackageRow, reason: &Text) -> Result<(), StoreError> {
        let Some(package) = store::roaming::packages::find(db, refused.origin_id.unwrap_or(0))? else {
            return Ok(());
        };
        let next = &refused.neighbour;
        let verdict = Err(text!(
            "Оператор {next} не принял пакет. {}",
            "The operator {next} would not take the package. {}",
            reason
        )
        .into());
        let receipts: Vec<_> = refused
            .names
            .split(' ')
            .map(|name| Receipt { message: name.to_owned(), verdict: verdict.clone() })
            .collect();
        self.answer(db, &Arrived { heading: serde_json::from_str(&package.heading)?, package }, &receipts)
    }

    /// Each message's files go on as they came. Only its description is read.
    fn sort_messages(
        self: &Arc<Self>,
        arrived: &Arc<Arrived>,
        folders: Vec<Folder>,
    ) -> Result<(Onward, Vec<Receipt>), StoreError> {
        let mut hops = Vec::new();
        for batch in folders.chunks(BATCH) {
            let batch: Vec<_> = batch
                .iter()
                .map(|folder| (folder.name.clone(), self.describe(&arrived.heading, folder)))
                .collect();
            let arrived = arrived.clone();
            let network = self.network();
            hops.extend(self.change(move |roaming, db| {
                let Arrived { package, heading } = &*arrived;
                let mut hops = Vec::new();
                let onward = heading.through(roaming.operator(), 0);
                for (name, description) in &batch {
                    hops::note(db, &heading.sender, (name, description.as_ref().ok()), &package.neighbour)?;
                    hops.push(match description {
                        Ok(description) => {
                            hops::next(db, &network, &onward, &hops::answered_by(description))?
                        }
                        Err(reason) => Err(reason.clone()),
                    });
                }
                Ok(hops)
            })?);
        }
        let mut groups = BTreeMap::<String, Vec<Folder>>::new();
        let mut receipts = Vec::new();
        for (folder, hop) in folders.into_iter().zip(hops) {
            let message = folder.name.clone();
            receipts.push(Receipt {
                message,
                verdict: hop.map(|next| groups.entry(next).or_default().push(folder)).map_err(Into::into),
            });
        }
        let pack = |(neighbour, folders): (String, Vec<Folder>)| {
            let names = folders.iter().map(|folder| folder.name.clone()).collect();
            let content = Content::Messages(folders);
            content.zip().map(|zip| (neighbour, content, names, zip))
        };
        Ok((groups.into_iter().map(pack).collect::<Result<_, _>>()?, receipts))
    }

    /// The file goes on as it came, unless its messages had come by different ways.
    fn sort_receipts(
        &self,
        Arrived { package, heading }: &Arrived,
        bytes: Vec<u8>,
    ) -> Result<Result<Onward, Text>, StoreError> {
        let network = self.network();
        let onward = heading.through(self.operator(), package.created_at);
        let mut groups = BTreeMap::<String, Vec<Receipt>>::new();
        let sorted = self.service.store.read_now(|db| {
            for receipt in Receipt::read_all(&bytes, &self.formats).unwrap_or_default() {
                match hops::next(
                    db,
                    &network,
                    &onward,
                    &[hops::of_message(&heading.recipient, &receipt.message)],
                )? {
                    Ok(next) => groups.entry(next).or_default().push(receipt),
                    Err(reason) => return Ok(Err(reason)),
                }
            }
            Ok(Ok(()))
        })?;
        let is_whole = groups.len() == 1;
        let pack = |(neighbour, receipts): (String, Vec<Receipt>)| {
            let content = Content::Receipts(if is_whole {
                bytes.clone()
            } else {
                Receipt::write_all(&receipts, &heading.sender, &self.formats)
            });
            content.zip().map(|zip| {
                (neighbour, content, receipts.into_iter().map(|receipt| receipt.message).collect(), zip)
            })
        };
        let onward = groups.into_iter().map(pack).collect::<Result<_, _>>()?;
        Ok(sorted.map(|()| onward))
    }
}
