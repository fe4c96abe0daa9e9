//! The service as a participant of SMEV 3: information systems that send to a hub and poll it.

mod apply;
mod automatic;
mod control;
mod details;
mod direct;
mod draft;
mod error;
mod fetch;
mod inbox;
mod incoming;
mod input;
mod jobs;
mod journal;
mod outgoing;
mod pace;
mod restore;
mod state;
mod submit;
mod system;
mod transaction;
pub mod view;

use std::sync::Arc;

pub use automatic::draft_response;
pub use control::Retry;
pub use details::Details;
pub use inbox::{Mail, Outcome, Taken, delivery_id, flags_of};
pub use input::{Extras, NewAnswer, NewAttachment, NewRequest, Transfer};
pub use journal::{answers_sent, show_in_journal};
pub use pace::Backoff;
pub use restore::{Outbox, hold_outgoing, may_have_left};
pub use submit::{Submitted, check_client_id, spent_client_id};
pub use system::{System, load_signer};

use super::{Assurance, Refusal, Service, allow_system};
use crate::access::Caller;
use crate::config;
use crate::store::leases::{self, JobTable};
use crate::workers::{Wakeup, Workers};
use smev_formats::text::text;
use smev_protocol::Method;

/// For each system, so that one long transfer does not hold up the next.
const FTP_WORKERS: u8 = 2;

pub struct Participant {
    pub service: Arc<Service>,
    hub: config::Hub,
    pub systems: Vec<Arc<System>>,
    /// The names of the systems. A service without a hub has one all the same, for what comes directly.
    pub mnemonics: Vec<String>,
    /// These two say that something has been put into an inbox, on this node.
    pub news: tokio::sync::Notify,
    pub inbox_wakeup: Arc<Wakeup>,
}

impl Participant {
    /// Not to be called on an async worker.
    pub fn open(service: Arc<Service>, hub: config::Hub, systems: &[config::System]) -> anyhow::Result<Self> {
        let mnemonics = mnemonics(systems.iter().map(|system| &*system.mnemonic));
        let systems = System::load_all(&service.kinds, &hub, systems)?.into_iter().map(Arc::new).collect();
        if !service.store.is_shared() {
            service.store.write_now(|db| leases::release_all(db, JobTable::HubMessages))?;
        }
        Ok(Self { service, hub, systems, mnemonics, news: Default::default(), inbox_wakeup: Arc::default() })
    }

    pub fn start(self: &Arc<Self>, workers: &mut Workers) -> anyhow::Result<()> {
        let queues = [("messages", false, self.hub.connections), ("ftp", true, FTP_WORKERS)];
        for system in &self.systems {
            for (name, uses_ftp, count) in queues {
                for _ in 0..count {
                    let participant = self.clone();
                    let own = system.clone();
                    let step = move || participant.work(&own, uses_ftp);
                    workers.spawn(name, &system.queue(uses_ftp).wakeup, step)?;
                }
            }
            for (index, schedule) in system.polls.iter().enumerate() {
                for _ in 0..if schedule.method == Method::GetStatus { 1 } else { self.hub.connections } {
                    let participant = self.clone();
                    let own = system.clone();
                    workers
                        .spawn("poll", &schedule.wakeup, move || participant.poll(&own, &own.polls[index]))?;
                }
            }
        }
        Ok(())
    }

    /// Without a mnemonic, the only one.
    pub fn system(&self, mnemonic: Option<&str>) -> Result<&Arc<System>, Refusal> {
        pick(self.systems.iter().collect(), mnemonic)
    }

    pub fn systems_of(&self, caller: &Caller) -> impl Iterator<Item = &Arc<System>> {
        self.systems.iter().filter(|system| caller.scope().has_system(&system.mnemonic))
    }

    /// As [`Participant::system`], among the caller's own. It is not told which others exist.
    pub fn system_for(&self, caller: &Caller, mnemonic: Option<&str>) -> Result<&Arc<System>, Refusal> {
        allow_system(caller, mnemonic)?;
        let own: Vec<_> = self.systems_of(caller).collect();
        if own.is_empty() && !self.systems.is_empty() {
            return Err(Refusal::Forbidden(text!(
                "Ни одна из систем, разрешённых этой учётной записи, не подключена к СМЭВ.",
                "None of the systems that this credential is granted takes part in the hub."
            )));
        }
        pick(own, mnemonic)
    }

    /// The systems whose direct calls and inbox are the caller's. A credential's need not take part in the hub.
    pub fn mnemonics_of<'a>(&'a self, caller: &'a Caller) -> &'a [String] {
        let granted = &caller.scope().systems;
        if granted.is_empty() { &self.mnemonics } else { granted }
    }

    /// The one of those that is `named`, or else the only one.
    pub fn mnemonic_for(&self, caller: &Caller, named: Option<&str>) -> Result<String, Refusal> {
        allow_system(caller, named)?;
        let own = self.mnemonics_of(caller);
        let list = own.join(", ");
        match (named, own) {
            (None, [only]) => Ok(only.clone()),
            (None, _) => Err(Refusal::from(text!(
                "Систем несколько. Добавьте к адресу ?system= с одной из них: {list}.",
                "There are several systems. Add ?system= to the address, with one of: {list}."
            ))),
            (Some(named), _) => {
                own.iter().find(|each| each.eq_ignore_ascii_case(named)).cloned().ok_or_else(|| {
                    text!("В system нужна одна из систем: {list}.", "system must be one of: {list}.").into()
                })
            }
        }
    }

    /// How far what comes from the hub is vouched for.
    pub fn assurance(&self) -> Assurance {
        if self.is_on_sandbox() { Assurance::Sandbox } else { Assurance::Hub }
    }

    fn is_on_sandbox(&self) -> bool {
        !self.service.config.has_real_hub()
    }

    fn pauses(&self) -> Backoff {
        Backoff::of_millis(self.hub.retry_min_ms, self.hub.retry_max_ms)
    }
}

/// The names of a service's systems, given those that take part in the hub.
pub fn mnemonics<'a>(at_hub: impl Iterator<Item = &'a str>) -> Vec<String> {
    let names: Vec<String> = at_hub.map(str::to_owned).collect();
    if names.is_empty() { vec![config::DEFAULT_SYSTEM.to_owned()] } else { names }
}

/// What is logged inside it carries the exchange as its correlation id.
pub fn span(exchange_id: i64) -> tracing::span::EnteredSpan {
    tracing::error_span!("exchange", correlation = format_args!("exchange-{exchange_id}")).entered()
}

fn pick<'s>(systems: Vec<&'s Arc<System>>, mnemonic: Option<&str>) -> Result<&'s Arc<System>, Refusal> {
    let is_it = |system: &&Arc<System>| {
        mnemonic.map_or(systems.len() == 1, |it| system.mnemonic.eq_ignore_ascii_case(it))
    };
    systems.iter().copied().find(is_it).ok_or_else(|| {
        let list = systems.iter().map(|system| &*system.mnemonic).collect::<Vec<_>>().join(", ");
        Refusal::from(if list.is_empty() {
            text!(
                "Сервис не подключён к СМЭВ: задайте hub.url или включите песочницу.",
                "The service has no hub: set hub.url, or turn the sandbox on."
            )
        } else {
            text!("В system нужна одна из систем: {list}.", "system must be one of: {list}.")
        })
    })
}
