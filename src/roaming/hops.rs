//! Answers return by the route that they answer (section 4.2.2). So each operator notes the neighbour that a
//! message, its documents and its pair of participants came by. A *trace* names one of those.

use super::description::Description;
use super::heading::Heading;
use super::network::{Network, no_way};
use crate::store::{self, Db, StoreError};
use smev_formats::text::Text;

pub fn note(
    db: &mut Db,
    sender: &str,
    (name, description): (&str, Option<&Description>),
    neighbour: &str,
) -> Result<(), StoreError> {
    store::roaming::put_hop(db, &of_message(sender, name), neighbour)?;
    let Some(Description { from, to, documents, .. }) = description else { return Ok(()) };
    let mut traces =
        documents.iter().map(|entry| of_document(&from.id, &entry.name)).chain([of_pair(&from.id, &to.id)]);
    traces.try_for_each(|trace| store::roaming::put_hop(db, &trace, neighbour))
}

pub fn of_message(sender: &str, name: &str) -> String {
    format!("message {sender} {name}")
}

/// What a message may be an answer to, the likeliest first.
pub fn answered_by(description: &Description) -> Vec<String> {
    let from = &description.from.id;
    let to = &description.to.id;
    description.references().take(3).map(|name| of_document(to, name)).chain([of_pair(to, from)]).collect()
}

/// The neighbour of the first trace that still leads to the recipient, or else the start of the shortest way.
pub fn next(
    db: &mut Db,
    network: &Network,
    heading: &Heading,
    traces: &[String],
) -> Result<Result<String, Text>, StoreError> {
    let behind = heading.behind();
    let starts: Vec<String> = network
        .ways(&behind, &heading.recipient)
        .into_iter()
        .filter_map(|way| way.into_iter().next())
        .collect();
    for trace in traces.iter().filter(|_| starts.len() > 1) {
        if let Some(neighbour) =
            store::roaming::hop(db, trace)?.filter(|neighbour| starts.contains(neighbour))
        {
            return Ok(Ok(neighbour));
        }
    }
    Ok(starts
        .into_iter()
        .next()
        .ok_or_else(|| no_way(behind.last().copied().unwrap_or_default(), &heading.recipient)))
}

fn of_document(participant: &str, name: &str) -> String {
    format!("document {} {name}", participant.to_uppercase())
}

fn of_pair(from: &str, to: &str) -> String {
    format!("pair {} {}", from.to_uppercase(), to.to_uppercase())
}
