//! A document is sent once, under whatever ids it is submitted or comes.

use super::columns;
use super::error::ProtocolError;
use crate::store::roaming::{DocumentRow, documents, messages};
use crate::store::{Db, StoreError, StoreResult};
use smev_formats::text::{clip, text};

/// Refuses a document if its sender has sent another with its ИдФайл. A file may be sent again once its message has
/// failed or its signature was rejected. A unique index keeps the same rule, and this check finds the reason to give.
pub fn check_repeat(db: &mut Db, document: &DocumentRow) -> StoreResult<Result<(), ProtocolError>> {
    let copies = documents::live_copies(db, document)?;
    let Some(id) = copies.into_iter().find(|&id| id != document.id) else { return Ok(Ok(())) };
    let earlier = documents::find(db, id)?.ok_or(StoreError::Missing)?;
    let message = messages::find(db, earlier.message_id)?.ok_or(StoreError::Missing)?;
    let file = clip(&columns::entry(&earlier)?.file_name, 255);
    let name = earlier.name;
    Ok(Err(ProtocolError(match message.client_id {
        Some(client_id) => text!(
            "Файл с этим ИдФайл уже отправлен: {file}, документ {id}, client_id «{client_id}». Новому документу нужен новый ИдФайл.",
            "A file with this ИдФайл has been sent: {file}, document {id}, client_id \"{client_id}\". A new document needs a new ИдФайл."
        ),
        None => text!(
            "Файл с этим ИдФайл уже получен: {file}, ИдДокумента {name}.",
            "A file with this ИдФайл has been received: {file}, ИдДокумента {name}."
        ),
    })))
}
