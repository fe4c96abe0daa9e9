//! The JSON that roaming keeps in the columns of its rows.

use super::description::{Description, DocumentEntry, Party};
use crate::store::roaming::{DocumentRow, MessageRow, links};
use crate::store::{Db, StoreResult};
use smev_formats::text::Text;

pub fn entry(document: &DocumentRow) -> StoreResult<DocumentEntry> {
    Ok(serde_json::from_str(&document.entry)?)
}

/// The description is empty for a refused message whose own could not be read.
pub fn description(message: &MessageRow) -> StoreResult<Description> {
    Ok(serde_json::from_str(message.description.as_deref().unwrap_or("{}"))?)
}

/// The other participant of a link, or `None` if the two have never exchanged an invitation.
pub fn other_party(db: &mut Db, own: &str, other: &str) -> StoreResult<Option<Party>> {
    Ok(links::find(db, own, other)?.map(|link| serde_json::from_str(&link.party)).transpose()?)
}

/// A reason as the `problem` columns keep it.
pub fn problem(reason: &Text) -> String {
    serde_json::json!(reason).to_string()
}
