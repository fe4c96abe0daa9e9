//! The official adapter's interface for applications: Send, Get and Find, as thin layers over the participant.
//! Every call blocks.

mod attachments;
mod criteria;
mod query;
mod read;
mod result;
mod schema;
mod send;
mod write;

use std::sync::Arc;

use chrono::{DateTime, FixedOffset};
pub use read::Call;
pub use schema::{FAULTS, Method, TYPES, schema_files, service};
pub use write::Reply;

use self::attachments::AttachmentFolders;
use self::read::Query;
use crate::access::Caller;
use crate::exchange::Refusal;
use crate::exchange::participant::{Mail, Participant};
use crate::store::{self, Db, HubMessage, StoreResult};
use smev_formats::text::text;

/// The most characters that the schema allows a clientId.
const MAX_ID_CHARS: usize = 50;

pub struct Adapter {
    pub participant: Arc<Participant>,
    folders: AttachmentFolders,
}

impl Adapter {
    pub fn open(participant: Arc<Participant>) -> anyhow::Result<Self> {
        let mnemonics = participant.systems.iter().map(|system| &*system.mnemonic).collect::<Vec<_>>();
        Ok(Self { folders: AttachmentFolders::open(&participant.service.config, &mnemonics)?, participant })
    }

    pub fn call(&self, caller: &Caller, call: &Call) -> Result<Reply, Refusal> {
        let fields = match &call.query {
            Query::Send(message) => self.send(caller, message)?,
            Query::Get(query) => return self.get(caller, query),
            Query::Find(query) => self.find(caller, query)?,
        };
        Ok(Reply::new(call.method.output(), fields))
    }

    /// A message as Get gives it. Its attachments are written into the system's folder.
    pub fn query_result(&self, mail: &Mail) -> StoreResult<Reply> {
        let attachments = self.folders.export(&self.participant.service.store, mail)?;
        let reply = Reply::new(Method::Get.output(), result::of(mail, attachments));
        Ok(Reply { flags: mail.flags.clone(), ..reply })
    }
}

/// The application's own id for a message, or else its MessageID.
pub fn client_id(message: &HubMessage) -> &str {
    message.client_id.as_ref().filter(|id| id.chars().count() <= MAX_ID_CHARS).unwrap_or(&message.message_id)
}

/// The message that has this [`client_id`], if the caller may see it.
fn find_message(db: &mut Db, caller: &Caller, system: &str, id: &str) -> StoreResult<Option<HubMessage>> {
    let own = store::hub_messages::find_by_client_id(db, system, id)?;
    let id = &smev_formats::guid::lowercase(id);
    let found = own
        .or(store::hub_messages::find_by_message_id(db, system, false, id)?)
        .or(store::hub_messages::find_by_message_id(db, system, true, id)?);
    let Some(message) = found else { return Ok(None) };
    Ok(store::exchanges::find_within(db, caller.scope(), message.exchange_id)?.map(|_| message))
}

/// A time without a zone is taken as Moscow's.
fn parse_time(text: &str) -> Result<DateTime<FixedOffset>, Refusal> {
    let parsed = DateTime::parse_from_rfc3339(text)
        .or_else(|_| DateTime::parse_from_rfc3339(&format!("{text}+03:00")));
    parsed.map_err(|_| {
        Refusal::from(text!(
            "Время {text:?} нужно записать как 2027-01-31T18:00:00+03:00.",
            "Write the time {text:?} as 2027-01-31T18:00:00+03:00."
        ))
    })
}
