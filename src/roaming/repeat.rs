//! A document is sent once, under whatever ids it is submitted or comes.

use super::apply::entry;
use crate::store::roaming::{DocumentRow, MessageState, SignatureState};
use crate::store::{self, Db, StoreError};
use smev_formats::text::{Text, clip, text};

/// Refuses a document if its sender has sent another with its ИдФайл. One that failed, or whose signature was
/// rejected, may be sent again. Writers take turns, so two cannot pass at once.
pub fn check_repeat(db: &mut Db, document: &DocumentRow) -> Result<Result<(), Text>, StoreError> {
    let Some(file_id) = &document.file_id else { return Ok(Ok(())) };
    for earlier in store::roaming::documents::of_file(db, file_id)? {
        let has_same_sides = earlier.is_outgoing == document.is_outgoing
            && earlier.own == document.own
            && earlier.other == document.other;
        if earlier.id == document.id || !has_same_sides || earlier.signature == SignatureState::Rejected {
            continue;
        }
        let message = store::roaming::messages::find(db, earlier.message_id)?.ok_or(StoreError::Missing)?;
        if message.state == MessageState::Failed {
            continue;
        }
        let file = clip(&entry(&earlier)?.file_name, 255);
        let DocumentRow { id, name, .. } = earlier;
        return Ok(Err(match message.client_id {
            Some(client_id) => text!(
                "Файл с этим ИдФайл уже отправлен: {file}, документ {id}, client_id «{client_id}». Новому документу нужен новый ИдФайл.",
                "A file with this ИдФайл has been sent: {file}, document {id}, client_id \"{client_id}\". A new document needs a new ИдФайл."
            ),
            None => text!(
                "Файл с этим ИдФайл уже получен: {file}, ИдДокумента {name}.",
                "A file with this ИдФайл has been received: {file}, ИдДокумента {name}."
            ),
        }));
    }
    Ok(Ok(()))
}
