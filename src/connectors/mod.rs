//! Ways to an application that the service itself drives: folders, a webhook and AMQP queues. Each pushes a system's
//! inbox, and folders and queues also bring ClientMessages.

pub mod amqp;
mod folders;
mod push;
pub mod webhook;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use anyhow::{Context, bail};

use crate::access::Caller;
use crate::adapter::{Adapter, Call, Method};
use crate::config::{Config, is_set};
use crate::exchange::Refusal;
use crate::workers::Workers;
use smev_formats::text::{Text, text};
use smev_protocol::soap::Wire;

#[derive(Clone, Copy, PartialEq)]
pub enum Sort {
    Folders,
    Webhook,
    Amqp,
}

/// One system's connector.
pub struct Connector {
    pub sort: Sort,
    /// Its mnemonic.
    pub system: String,
    /// Whether its last attempt failed: to the application, and from it.
    is_ailing: [AtomicBool; 2],
    pub failures: AtomicU64,
    /// ClientMessages that were set aside.
    pub rejections: AtomicU64,
    adapter: Arc<Adapter>,
}

#[derive(Clone, Copy)]
enum Way {
    ToApplication,
    FromApplication,
}

/// Each system's connector, if it has one. An item of the inbox goes to one reader, so two would share them out.
pub fn plan(config: &Config, mnemonics: &[String]) -> anyhow::Result<Vec<Option<Sort>>> {
    let wanted = [
        (Sort::Folders, is_set(&config.folders.path), &config.folders.systems),
        (Sort::Webhook, !config.webhook.url.is_empty(), &config.webhook.systems),
        (Sort::Amqp, !config.amqp.url.is_empty(), &config.amqp.systems),
    ];
    let mut plan = vec![None::<Sort>; mnemonics.len()];
    for (sort, _, named) in wanted.into_iter().filter(|(_, is_on, _)| *is_on) {
        let name = sort.name();
        let place = |given: &String| {
            let found = mnemonics.iter().position(|mnemonic| mnemonic.eq_ignore_ascii_case(given));
            found.with_context(|| format!("{name}.systems: there is no system {given}"))
        };
        let places = if named.is_empty() {
            (0..plan.len()).collect()
        } else {
            named.iter().map(place).collect::<Result<Vec<_>, _>>()?
        };
        for place in places {
            if let Some(other) = plan[place].replace(sort).filter(|&other| other != sort) {
                bail!(
                    "[{}] and [{name}] both serve {}: give each its own systems",
                    other.name(),
                    mnemonics[place]
                );
            }
        }
    }
    Ok(plan)
}

/// `runtime` drives the connections to the broker. Not to be called on an async worker.
pub fn start(
    adapter: &Arc<Adapter>,
    runtime: &tokio::runtime::Handle,
    workers: &mut Workers,
) -> anyhow::Result<Vec<Arc<Connector>>> {
    let participant = &adapter.participant;
    let mut connectors = Vec::new();
    let mnemonics = &participant.mnemonics;
    for (sort, system) in plan(&participant.service.config, mnemonics)?.into_iter().zip(mnemonics) {
        let Some(sort) = sort else { continue };
        let (is_ailing, failures, rejections) = Default::default();
        let connector = Arc::new(Connector {
            sort,
            system: system.clone(),
            is_ailing,
            failures,
            rejections,
            adapter: adapter.clone(),
        });
        match sort {
            Sort::Folders => folders::start(&connector, workers),
            Sort::Webhook => webhook::start(&connector, workers),
            Sort::Amqp => amqp::start(&connector, runtime, workers),
        }?;
        connectors.push(connector);
    }
    Ok(connectors)
}

impl Sort {
    /// As its table of settings is named.
    pub fn name(self) -> &'static str {
        ["folders", "webhook", "amqp"][self as usize]
    }
}

impl Connector {
    pub fn is_up(&self) -> bool {
        !self.is_ailing.iter().any(|flag| flag.load(Ordering::Relaxed))
    }

    fn config(&self) -> &Config {
        &self.adapter.participant.service.config
    }

    fn caller(&self) -> Caller {
        Caller::connector(self.sort.name(), &self.system, self.config().access.enabled)
    }

    /// Counts a failure, and logs the first of a run. The cause must hold nothing of a message.
    fn note<T>(&self, way: Way, result: anyhow::Result<T>) -> Result<T, Text> {
        let name = self.sort.name();
        let system = &self.system;
        let was_ailing = self.is_ailing[way as usize].swap(result.is_err(), Ordering::Relaxed);
        self.failures.fetch_add(result.is_err().into(), Ordering::Relaxed);
        match &result {
            Err(error) if !was_ailing => tracing::warn!(%system, "{name} failed: {error:#}"),
            Ok(_) if was_ailing => tracing::info!(%system, "{name} works again"),
            _ => {}
        }
        result.map_err(|error| Text::verbatim(format!("{name}: {error:#}")))
    }

    /// Sends a ClientMessage. Unless the error is the store's, the message is to be set aside.
    fn submit(&self, bytes: Vec<u8>) -> Result<(), Refusal> {
        let caller = self.caller();
        let limit = self.config().limits.body_bytes;
        let _span = caller.span().entered();
        if bytes.len() as u64 > limit {
            return Err(text!(
                "Сообщение больше предела в {limit} байт.",
                "The message is larger than the limit of {limit} bytes."
            )
            .into());
        }
        let call = Call::from_xml(&Wire { content_type: String::new(), body: bytes.into() })?;
        if call.method != Method::Send {
            return Err(text!(
                "Здесь принимается только ClientMessage.",
                "Only a ClientMessage is taken here."
            )
            .into());
        }
        self.adapter.call(&caller, &call).map(drop).map_err(|refusal| match (refusal, &self.system) {
            (Refusal::Forbidden(_), own) => text!(
                "itSystem: здесь принимаются только сообщения {own}.",
                "itSystem: only messages of {own} are taken here."
            )
            .into(),
            (refusal, _) => refusal,
        })
    }

    /// The reason may quote the message, so it is not logged.
    fn note_rejection(&self) {
        self.rejections.fetch_add(1, Ordering::Relaxed);
        tracing::warn!(system = %self.system, "{}: a ClientMessage is set aside with its reason", self.sort.name());
    }
}
