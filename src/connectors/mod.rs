//! The connectors through which the service itself reaches an application: folders, a webhook and AMQP queues. Each pushes a system's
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
use crate::memory;
use crate::workers::Workers;
use smev_formats::text::text;
use smev_protocol::soap::HttpBody;

#[derive(Clone, Copy, PartialEq)]
pub enum ConnectorType {
    Folders,
    Webhook,
    Amqp,
}

/// One system's connector.
pub struct Connector {
    connector_type: ConnectorType,
    /// The system's mnemonic.
    pub system: String,
    /// Whether the last attempt failed, for each [`Direction`].
    is_failing: [AtomicBool; 2],
    pub failures: AtomicU64,
    /// ClientMessages that were set aside.
    pub rejections: AtomicU64,
    adapter: Arc<Adapter>,
}

#[derive(Clone, Copy)]
enum Direction {
    ToApplication,
    FromApplication,
}

/// The type of each system's connector, if it has one. A system may not have two, since an inbox item goes to one reader.
pub fn plan(config: &Config, mnemonics: &[String]) -> anyhow::Result<Vec<Option<ConnectorType>>> {
    let wanted = [
        (ConnectorType::Folders, is_set(&config.folders.path), &config.folders.systems),
        (ConnectorType::Webhook, !config.webhook.url.is_empty(), &config.webhook.systems),
        (ConnectorType::Amqp, !config.amqp.url.is_empty(), &config.amqp.systems),
    ];
    let mut plan = vec![None::<ConnectorType>; mnemonics.len()];
    for (connector_type, _, named) in wanted.into_iter().filter(|(_, is_on, _)| *is_on) {
        let name = connector_type.name();
        for given in if named.is_empty() { mnemonics } else { named } {
            let place = mnemonics.iter().position(|mnemonic| mnemonic.eq_ignore_ascii_case(given));
            let place = place.with_context(|| format!("{name}.systems: there is no system {given}"))?;
            if let Some(other) = plan[place].replace(connector_type).filter(|&other| other != connector_type)
            {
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
    for (connector_type, system) in plan(&participant.service.config, mnemonics)?.into_iter().zip(mnemonics) {
        let Some(connector_type) = connector_type else { continue };

        let connector = Arc::new(Connector {
            connector_type,
            system: system.clone(),
            is_failing: Default::default(),
            failures: AtomicU64::new(0),
            rejections: AtomicU64::new(0),
            adapter: adapter.clone(),
        });
        match connector_type {
            ConnectorType::Folders => folders::start(&connector, workers),
            ConnectorType::Webhook => webhook::start(&connector, workers),
            ConnectorType::Amqp => amqp::start(&connector, runtime, workers),
        }?;
        connectors.push(connector);
    }
    Ok(connectors)
}

impl ConnectorType {
    /// The name of the connector's table in the settings.
    pub fn name(self) -> &'static str {
        ["folders", "webhook", "amqp"][self as usize]
    }
}

impl Connector {
    pub fn name(&self) -> &'static str {
        self.connector_type.name()
    }

    pub fn is_up(&self) -> bool {
        !self.is_failing.iter().any(|flag| flag.load(Ordering::Relaxed))
    }

    fn config(&self) -> &Config {
        &self.adapter.participant.service.config
    }

    fn caller(&self) -> Caller {
        Caller::connector(self.name(), &self.system, &self.config().access)
    }

    /// Counts a failure, and logs the first in a row. The error must not quote a message.
    fn record_attempt<T>(&self, direction: Direction, result: &anyhow::Result<T>) {
        let name = self.name();
        let system = &self.system;
        let was_failing = self.is_failing[direction as usize].swap(result.is_err(), Ordering::Relaxed);
        self.failures.fetch_add(result.is_err().into(), Ordering::Relaxed);
        match result {
            Err(error) if !was_failing => tracing::warn!(%system, "{name} failed: {error:#}"),
            Ok(_) if was_failing => tracing::info!(%system, "{name} works again"),
            _ => {}
        }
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
        // The worker is done with the message before this one.
        memory::release();
        memory::reserve_now(bytes.len() as u64)?;
        let call = Call::from_xml(&HttpBody { content_type: String::new(), body: bytes.into() })?;
        if call.method != Method::Send {
            let reason =
                text!("Здесь принимается только ClientMessage.", "Only a ClientMessage is taken here.");
            return Err(reason.into());
        }
        let own = &self.system;
        match self.adapter.call(&caller, &call) {
            Ok(_) => Ok(()),
            Err(Refusal::Forbidden(_)) => Err(text!(
                "itSystem: здесь принимаются только сообщения {own}.",
                "itSystem: only messages of {own} are taken here."
            )
            .into()),
            Err(refusal) => Err(refusal),
        }
    }

    /// The reason may quote the message, so it is not logged.
    fn record_rejection(&self) {
        self.rejections.fetch_add(1, Ordering::Relaxed);
        tracing::warn!(system = %self.system, "{}: a ClientMessage is set aside with its reason", self.name());
    }
}
