//! The official adapter's interface for applications: Send, Get and Find, as thin layers over the participant.
//! Every call blocks.

mod attachments;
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
use serde_json::Value;
pub use write::Reply;

use self::attachments::Shelves;
use crate::access::Caller;
use crate::exchange::Refusal;
use crate::exchange::participant::{Mail, Participant};
use crate::store::{self, Db, HubMessage, StoreError};
use smev_formats::documents::json::items;
use smev_formats::text::{Text, text};

/// The most characters that the schema allows a clientId.
const MAX_ID_CHARS: usize = 50;

pub struct Adapter {
    pub participant: Arc<Participant>,
    shelves: Shelves,
}

impl Adapter {
    pub fn open(participant: Arc<Participant>) -> anyhow::Result<Self> {
        let mnemonics = participant.systems.iter().map(|system| &*system.mnemonic).collect::<Vec<_>>();
        Ok(Self { shelves: Shelves::open(&participant.service.config, &mnemonics)?, participant })
    }

    pub fn call(&self, caller: &Caller, Call { method, fields }: &Call) -> Result<Reply, Refusal> {
        let named = fields["itSystem"].as_str();
        let participant = &self.participant;
        let fields = match method {
            Method::Send => self.send(caller, participant.system_for(caller, named)?, fields)?,
            Method::Get => return self.get(caller, &participant.mnemonic_for(caller, named)?, fields),
            Method::Find => {
                self.find(caller, &participant.mnemonic_for(caller, named)?, &fields["specificQuery"])?
            }
        };
        Ok(Reply::new(method.output(), fields))
    }

    /// As Get gives it, with its attachments put into their folder.
    pub fn query_result(&self, mail: &Mail) -> Result<Reply, StoreError> {
        let attachments = self.shelves.export(&self.participant.service.store, mail)?;
        Ok(Reply {
            flags: mail.flags.clone(),
            ..Reply::new(Method::Get.output(), result::of(mail, attachments))
        })
    }
}

/// The application's own id for a message, or else its MessageID.
pub fn client_id(message: &HubMessage) -> &str {
    message.client_id.as_ref().filter(|id| id.chars().count() <= MAX_ID_CHARS).unwrap_or(&message.message_id)
}

/// The message that has this [`client_id`], if the caller may see it.
fn letter_of(db: &mut Db, caller: &Caller, system: &str, id: &str) -> Result<Option<HubMessage>, StoreError> {
    let own = store::hub_messages::find_by_client_id(db, system, id)?;
    let id = &smev_formats::guid::lowercase(id);
    let found = own
        .or(store::hub_messages::find_by_message_id(db, system, false, id)?)
        .or(store::hub_messages::find_by_message_id(db, system, true, id)?);
    let Some(message) = found else { return Ok(None) };
    Ok(store::exchanges::find_within(db, caller.scope(), message.exchange_id)?.map(|_| message))
}

/// A time without a zone is taken as Moscow's.
fn moment(value: &Value) -> Result<Option<DateTime<FixedOffset>>, Text> {
    let parse = |text: &str| {
        let parsed = DateTime::parse_from_rfc3339(text)
            .or_else(|_| DateTime::parse_from_rfc3339(&format!("{text}+03:00")));
        parsed.map_err(|_| {
            text!(
                "Время {value} нужно записать как 2027-01-31T18:00:00+03:00.",
                "Write the time {value} as 2027-01-31T18:00:00+03:00."
            )
        })
    };
    value.as_str().map(parse).transpose()
}

fn string(value: &Value) -> Option<String> {
    value.as_str().map(str::to_owned)
}
