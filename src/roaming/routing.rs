//! Choosing the neighbour that something leaves by.
//!
//! An answer returns by the route of what it answers (section 4.2.2). So each operator keeps *return routes*: the
//! neighbour that a message, each of its documents and its pair of participants came by. Those are the *subjects*.

use super::description::Description;
use super::error::ProtocolError;
use super::headers::PackageHeaders;
use super::network::{Network, no_route};
use super::received::ReceivedPackage;
use crate::store::roaming::return_routes;
use crate::store::{Db, StoreResult};

pub fn remember(
    db: &mut Db,
    received: &ReceivedPackage,
    message: &str,
    description: Option<&Description>,
) -> StoreResult<()> {
    let mut subjects = vec![message_subject(&received.headers.sender, message)];
    if let Some(Description { from, to, documents, .. }) = description {
        subjects.extend(documents.iter().map(|entry| document_subject(&from.id, &entry.name)));
        subjects.push(pair_subject(&from.id, &to.id));
    }
    subjects.iter().try_for_each(|subject| return_routes::put(db, subject, &received.package.neighbour))
}

pub fn message_subject(sender: &str, name: &str) -> String {
    format!("message {sender} {name}")
}

/// The subjects that a message may be an answer to, the likeliest first.
pub fn answered_subjects(description: &Description) -> Vec<String> {
    let Description { from, to, .. } = description;
    let documents = description.references().take(3).map(|name| document_subject(&to.id, name));
    documents.chain([pair_subject(&to.id, &from.id)]).collect()
}

/// The first of the subjects' return routes that still leads to the recipient, or else the start of the shortest way.
pub fn next_neighbour(
    db: &mut Db,
    network: &Network,
    headers: &PackageHeaders,
    subjects: &[String],
) -> StoreResult<Result<String, ProtocolError>> {
    let ways = network.ways(&headers.behind(), &headers.recipient);
    let starts: Vec<&String> = ways.iter().filter_map(|way| way.first()).collect();
    if starts.len() > 1 {
        for subject in subjects {
            if let Some(neighbour) = return_routes::find(db, subject)?.filter(|found| starts.contains(&found))
            {
                return Ok(Ok(neighbour));
            }
        }
    }
    let here = headers.route.last().unwrap_or(&headers.sender);
    Ok(starts.into_iter().next().cloned().ok_or_else(|| no_route(here, &headers.recipient)))
}

fn document_subject(participant: &str, name: &str) -> String {
    format!("document {} {name}", participant.to_uppercase())
}

fn pair_subject(from: &str, to: &str) -> String {
    format!("pair {} {}", from.to_uppercase(), to.to_uppercase())
}
