//! The order in which a package's messages are applied.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use super::description::Description;
use super::error::ProtocolError;

/// A message of a package, with its description or the reason why it has none.
pub type Described<T> = (Result<Description, ProtocolError>, T);

/// Section 7.1: a message comes after those whose documents it refers to, and otherwise by the time of its sending.
pub fn in_order<T>(messages: Vec<Described<T>>) -> Vec<Described<T>> {
    let described = || {
        let numbered = messages.iter().enumerate();
        numbered.filter_map(|(index, (description, _))| Some((index, description.as_ref().ok()?)))
    };
    let holders: HashMap<&String, usize> = described()
        .flat_map(|(index, found)| found.documents.iter().map(move |entry| (&entry.name, index)))
        .collect();
    let mut needs = vec![0_usize; messages.len()];
    let mut followers = vec![Vec::new(); messages.len()];
    for (index, description) in described() {
        for &holder in
            description.references().filter_map(|name| holders.get(name)).filter(|&&holder| holder != index)
        {
            needs[index] += 1;
            followers[holder].push(index);
        }
    }
    let rank = |index: usize| {
        let found = messages[index].0.as_ref().ok();
        // Of the messages that were sent at one moment, invitations come first and breaks last.
        let precedence = match found.and_then(|found| found.invitation.as_ref()) {
            Some(invitation) if invitation.is_break => 2,
            Some(_) => 0,
            None => 1,
        };
        Reverse((found.map(Description::time), precedence, index))
    };
    let mut ready: BinaryHeap<_> = (0..messages.len()).filter(|&index| needs[index] == 0).map(rank).collect();
    // Messages that refer to each other in a circle stay at the end.
    let mut places = vec![usize::MAX; messages.len()];
    let mut place = 0;
    while let Some(Reverse((.., index))) = ready.pop() {
        places[index] = place;
        place += 1;
        for &follower in &followers[index] {
            needs[follower] -= 1;
            if needs[follower] == 0 {
                ready.push(rank(follower));
            }
        }
    }
    let mut placed: Vec<_> = places.into_iter().zip(messages).collect();
    placed.sort_by_key(|(place, _)| *place);
    placed.into_iter().map(|(_, message)| message).collect()
}
