//! РОСЭУ roaming 1.15: signed documents to and from other EDI operators, as an end operator or in transit.
//!
//! What comes is stored by `receive`, and then worked through by `process`, or forwarded by `transit`. What our
//! participants send is queued by `submit`, packed by `outgoing` and posted by `deliver`. Messages of both directions
//! take effect in `apply`. The public modules other than `view` need no store, so `smev roaming` uses them too.

mod apply;
mod clients;
pub(crate) mod columns;
mod compose;
mod decide;
mod deliver;
pub mod description;
pub mod document_info;
mod document_type;
mod error;
pub mod examine;
mod flow;
pub mod formats;
mod headers;
mod input;
pub mod keys;
mod link;
pub mod network;
mod order;
mod outgoing;
pub mod package;
mod process;
mod progress;
pub mod queries;
mod queue;
pub mod receipts;
mod receive;
mod received;
mod repeat;
mod retry;
mod routing;
mod setup;
mod signature;
mod submit;
mod transit;
pub mod view;

use std::sync::Arc;
use std::time::Duration;

pub use decide::Decision;
pub use headers::Headers;
pub use input::{NewDocument, NewInvitation, NewStep};
pub use receive::Rejection;
pub use setup::Setup;
pub use submit::Submitted;

use self::formats::Formats;
use self::keys::Keys;
use self::network::NetworkFile;
use self::setup::OwnParticipant;
use self::signature::no_trust;
use crate::access::Caller;
use crate::config;
use crate::exchange::participant::Backoff;
use crate::exchange::{Refusal, Service, split_store_error};
use crate::store::roaming::packages;
use crate::store::{self, Db, StoreResult};
use crate::workers::{Wakeup, Workers};

/// A credential that is confined to kinds needs this kind to reach roaming.
pub const KIND: &str = "roaming";
/// Several workers post packages, so that one slow neighbour does not hold up the others.
const SENDERS: usize = 4;

pub struct Roaming {
    service: Arc<Service>,
    formats: Formats,
    keys: Keys,
    network: NetworkFile,
    participants: Vec<OwnParticipant>,
    clients: clients::Clients,
    wakeup: Arc<Wakeup>,
}

impl Roaming {
    /// `None` if roaming is off. This blocks, so an async worker must not call it.
    pub fn open(service: Arc<Service>) -> anyhow::Result<Option<Self>> {
        let Some(setup) = Setup::load(&service.config.roaming, &service.catalogue)? else {
            return Ok(None);
        };
        if !setup.faults_of_trust().is_empty() {
            // The faults name people, so the log does not quote them.
            match setup.trust {
                None => tracing::error!("{}", no_trust().en),
                Some(_) => tracing::error!("roaming.trust holds up some documents: `smev doctor` says why"),
            }
        }
        let Setup { formats, keys, network, participants, .. } = setup;
        if !service.store.is_shared() {
            service.store.write_now(packages::retry_all)?;
        }
        let clients = clients::Clients::default();
        Ok(Some(Self { service, formats, keys, network, participants, clients, wakeup: Arc::default() }))
    }

    pub fn start(self: &Arc<Self>, workers: &mut Workers) -> std::io::Result<()> {
        type Step = fn(&Arc<Roaming>) -> StoreResult<Duration>;
        let steps: [Step; 2] = [Self::process_next, Self::pack_next];
        for step in steps.into_iter().chain([Self::deliver_next as Step; SENDERS]) {
            let roaming = self.clone();
            workers.spawn("roaming", &self.wakeup, move || step(&roaming))?;
        }
        Ok(())
    }

    fn settings(&self) -> &config::Roaming {
        &self.service.config.roaming
    }

    fn operator(&self) -> &str {
        &self.settings().operator
    }

    fn network(&self) -> Arc<network::Network> {
        self.network.current(&self.formats)
    }

    fn participant(&self, id: &str) -> Option<&OwnParticipant> {
        self.participants.iter().find(|participant| participant.party.id.eq_ignore_ascii_case(id))
    }

    /// The participants that the caller may act for.
    fn participants_of(&self, caller: &Caller) -> impl Iterator<Item = &OwnParticipant> {
        self.participants.iter().filter(|participant| caller.scope().has(&participant.settings.system, KIND))
    }

    fn next_attempt(&self, attempts: i32) -> i64 {
        Backoff::of_millis(self.settings().retry_min_ms, self.settings().retry_max_ms).next_attempt(attempts)
    }

    /// Runs a transaction that changes messages, links or documents, and then wakes the workers.
    fn change<T: Send + 'static>(
        self: &Arc<Self>,
        mut work: impl FnMut(&Self, &mut Db) -> StoreResult<T> + Send + 'static,
    ) -> StoreResult<T> {
        let roaming = self.clone();
        let result = self.service.store.write_now(move |db| {
            store::roaming::lock(db)?;
            work(&roaming, db)
        });
        self.wakeup.wake_all();
        result
    }

    /// As [`Self::change`], for work that may refuse its caller. It must do so before it writes anything.
    fn change_for<T: Send + 'static>(
        self: &Arc<Self>,
        caller: &Caller,
        mut work: impl FnMut(&mut Db, &Caller) -> Result<T, Refusal> + Send + 'static,
    ) -> Result<T, Refusal> {
        let caller = caller.clone();
        self.change(move |_, db| split_store_error(work(db, &caller)))?
    }
}

/// A new id for a package, a message, a document or a signature.
pub fn new_name() -> String {
    uuid::Uuid::new_v4().simple().to_string()
}

pub fn utc(millis: i64) -> String {
    crate::exchange::records::timestamp(millis)
}

/// A participant's id starts with its operator's.
fn operator_of(participant: &str) -> String {
    participant.chars().take(3).flat_map(char::to_uppercase).collect()
}
