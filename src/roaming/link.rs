//! A link between two participants, as a fold over their invitations. It also holds the other side's ИНН, which
//! that side's signatures must name.

use super::columns;
use super::description::{Description, Party};
use super::error::ProtocolError;
use super::flow::Side;
use crate::store::roaming::{LinkRow, LinkState, MessageRow, MessageState, links, messages};
use crate::store::{Db, StoreResult, now};
use smev_formats::text::{Text, clip, text};

#[derive(Default)]
struct Link {
    /// Whether we have invited the other side since the last break.
    we_invited: bool,
    they_invited: bool,
    /// When the other side sent the latest of its invitations.
    heard_at: i64,
    /// The other side as it last described itself, or else as we did.
    party: Party,
    has_described_itself: bool,
    inn: Option<String>,
    comment: Option<String>,
}

/// Works out anew the link of the message's two participants.
pub fn refresh(db: &mut Db, MessageRow { system, own, other, .. }: &MessageRow) -> StoreResult<()> {
    let mut link = Link::default();
    for message in messages::invitations(db, own, other)? {
        link.take(columns::description(&message)?, Side::sender(message.is_outgoing), message.state);
    }
    let row = LinkRow {
        id: links::find(db, own, other)?.map_or(0, |link| link.id),
        system: system.clone(),
        own: own.clone(),
        other: other.clone(),
        state: link.state(),
        party: serde_json::to_string(&Party { inn: link.inn, ..link.party })?,
        comment: link.comment,
        updated_at: now(),
    };
    links::put(db, &row)
}

/// Checks an invitation that has come. Once a link has an ИНН, only an invitation of our own can change it.
pub fn check_inn(invitation: &Description, known: Option<&str>) -> Result<(), ProtocolError> {
    if let Some(known) = known
        && let Some(given) = &invitation.from.inn
        && given != known
        && !invitation.is_break()
    {
        let id = clip(&invitation.from.id, 60);
        return Err(ProtocolError(text!(
            "Участник {id} известен получателю с ИНН {known}, а в приглашении — {given}. Изменить ИНН может только получатель, указав его в своём приглашении.",
            "The recipient knows {id} by the ИНН {known}, and the invitation gives {given}. Only the recipient can change it, by an invitation that names the new one."
        )));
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
    fn take(&mut self, invitation: Description, sender: Side, state: MessageState) {
        if state == MessageState::Refused {
            return;
        }
        let is_overtaken = sender == Side::Theirs && invitation.time() < self.heard_at;
        if state != MessageState::Failed && !is_overtaken {
            self.count(&invitation, sender);
        }
        if sender == Side::Theirs {
            // A break is taken whatever ИНН it gives, so it must not change the link's.
            if !invitation.is_break() {
                self.inn.clone_from(&invitation.from.inn);
            }
            self.party = invitation.from;
            self.has_described_itself = true;
        } else {
            self.inn = invitation.to.inn.clone().or(self.inn.take());
            if !self.has_described_itself {
                self.party = invitation.to;
            }
        }
    }

    fn count(&mut self, invitation: &Description, sender: Side) {
        match sender {
            Side::Ours => self.we_invited = true,
            Side::Theirs => {
                self.they_invited = true;
                self.heard_at = invitation.time();
            }
        }
        if invitation.is_break() {
            self.we_invited = false;
            self.they_invited = false;
        }
        self.comment = invitation.invitation.as_ref().and_then(|it| it.comment.clone());
    }

    fn state(&self) -> LinkState {
        match (self.we_invited, self.they_invited) {
            (true, true) => LinkState::Linked,
            (true, false) => LinkState::Invited,
            (false, true) => LinkState::Asked,
            (false, false) => LinkState::Broken,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::roaming::description::Invitation;

    #[derive(Clone)]
    struct Sent {
        invitation: Description,
        sender: Side,
        state: MessageState,
    }

    /// Invitations and breaks that got through, in the order of their sending.
    fn history(random: &mut fastrand::Rng) -> Vec<Sent> {
        let mut history = Vec::new();
        for second in 0..random.i64(1..8) {
            let mut invitation =
                Description { sent_at: crate::roaming::utc(second * 1000), ..Description::default() };
            invitation.invitation =
                Some(Invitation { is_break: random.u8(..4) == 0, comment: Some(second.to_string()) });
            invitation.from.inn = Some(random.u8(..).to_string());
            history.push(Sent {
                invitation,
                sender: Side::sender(random.bool()),
                state: MessageState::Accepted,
            });
        }
        history
    }

    fn fold(history: &[Sent]) -> Link {
        let mut link = Link::default();
        for Sent { invitation, sender, state } in history.iter().cloned() {
            link.take(invitation, sender, state);
        }
        link
    }

    #[test]
    fn the_state_says_who_has_invited_since_the_last_break() {
        let random = &mut fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let history = history(random);
            let since_break = history.rsplit(|sent| sent.invitation.is_break()).next().unwrap();
            let has_invited = |side| since_break.iter().any(|sent| sent.sender == side);
            let state = fold(&history).state();
            assert_eq!(matches!(state, LinkState::Linked | LinkState::Invited), has_invited(Side::Ours));
            assert_eq!(matches!(state, LinkState::Linked | LinkState::Asked), has_invited(Side::Theirs));
        }
    }

    #[test]
    fn a_failed_refused_or_overtaken_invitation_changes_neither_state_nor_comment() {
        let random = &mut fastrand::Rng::with_seed(2);
        for _ in 0..500 {
            let mut all = history(random);
            let expected = fold(&all);
            let mut extra = history(random).remove(0);
            if expected.heard_at > 0 && random.bool() {
                extra.sender = Side::Theirs;
                all.push(extra);
            } else {
                extra.state =
                    if extra.sender == Side::Ours { MessageState::Failed } else { MessageState::Refused };
                all.insert(random.usize(..=all.len()), extra);
            }
            let link = fold(&all);
            assert_eq!(link.state(), expected.state());
            assert_eq!(link.comment, expected.comment);
        }
    }

    #[test]
    fn a_break_that_comes_never_changes_the_inn() {
        let random = &mut fastrand::Rng::with_seed(3);
        for _ in 0..500 {
            let mut all = history(random);
            let inn = fold(&all).inn;
            all.retain(|sent| sent.sender == Side::Ours || !sent.invitation.is_break());
            assert_eq!(fold(&all).inn, inn);
        }
    }
}
