//! A link between two participants, as a fold over their invitations. It also holds the other side's ИНН, which
//! that side's signatures must name.

use super::apply::description;
use super::description::{Description, Party};
use crate::store::roaming::{LinkRow, LinkState, MessageRow, MessageState};
use crate::store::{self, Db, StoreError, now};
use smev_formats::text::{Text, clip, text};

#[derive(Default)]
struct Link {
    /// Whether each side has invited the other since the last break.
    ours: bool,
    theirs: bool,
    /// When the other side sent the latest of its invitations.
    heard_at: i64,
}

/// Works out anew the link of the message's two participants.
pub fn refresh(db: &mut Db, MessageRow { system, own, other, .. }: &MessageRow) -> Result<(), StoreError> {
    let mut link = Link::default();
    let mut party = Party::default();
    let mut inn = None;
    let mut comment = None;
    let mut has_described_itself = false;
    for message in store::roaming::messages::invitations(db, own, other)? {
        if message.state == MessageState::Refused {
            continue;
        }
        let description = description(&message)?;
        if message.state != MessageState::Failed && link.take(&description, message.is_outgoing) {
            comment = description.invitation.as_ref().and_then(|invitation| invitation.comment.clone());
        }
        if message.is_outgoing {
            inn = description.to.inn.clone().or(inn);
            if !has_described_itself {
                party = description.to;
            }
        } else {
            // A break is taken whatever ИНН it gives, so it must not change the link's.
            if !description.is_break() {
                inn.clone_from(&description.from.inn);
            }
            party = description.from;
            has_described_itself = true;
        }
    }
    let id = store::roaming::messages::link(db, own, other)?.map_or(0, |link| link.id);
    store::roaming::messages::put_link(
        db,
        &LinkRow {
            id,
            system: system.clone(),
            own: own.clone(),
            other: other.clone(),
            state: link.state(),
            party: serde_json::to_string(&Party { inn, ..party })?,
            comment,
            updated_at: now(),
        },
    )
}

/// `None` until one of the two sides has given it in an invitation.
pub fn other_inn(db: &mut Db, message: &MessageRow) -> Result<Option<String>, StoreError> {
    let Some(link) = store::roaming::messages::link(db, &message.own, &message.other)? else {
        return Ok(None);
    };
    let party: Party = serde_json::from_str(&link.party)?;
    Ok(party.inn)
}

/// For an invitation that comes. Once a link has an ИНН, only an invitation of our own can change it.
pub fn check_inn(invitation: &Description, known: Option<&str>) -> Result<(), Text> {
    if let Some(known) = known
        && let Some(given) = &invitation.from.inn
        && given != known
        && !invitation.is_break()
    {
        let id = clip(&invitation.from.id, 60);
        return Err(text!(
            "Участник {id} известен получателю с ИНН {known}, а в приглашении — {given}. Изменить ИНН может только получатель, указав его в своём приглашении.",
            "The recipient knows {id} by the ИНН {known}, and the invitation gives {given}. Only the recipient can change it, by an invitation that names the new one."
        ));
    }
    Ok(())
}

pub fn unlinked(own: &str, other: &str) -> Text {
    let other = clip(other, 60);
    text!(
        "Между {own} и {other} нет связи: сначала стороны обмениваются приглашениями.",
        "{own} and {other} have no link: the two exchange invitations first."
    )
}

impl Link {
    /// Says whether it counts: one that was overtaken on the way does not.
    fn take(&mut self, description: &Description, is_ours: bool) -> bool {
        if !is_ours {
            if description.time() < self.heard_at {
                return false;
            }
            self.heard_at = description.time();
        }
        if description.is_break() {
            self.ours = false;
            self.theirs = false;
        } else if is_ours {
            self.ours = true;
        } else {
            self.theirs = true;
        }
        true
    }

    fn state(&self) -> LinkState {
        match (self.ours, self.theirs) {
            (true, true) => LinkState::Linked,
            (true, false) => LinkState::Invited,
            (false, true) => LinkState::Asked,
            (false, false) => LinkState::Broken,
        }
    }
}
