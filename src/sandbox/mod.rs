//! A stand-in for the SMEV hub. It follows the protocol's public description, and has never been compared with the live one.

mod accept;
mod call;
mod deliver;
mod dispatch;
mod files;
mod ftp;
mod message;
mod queries;
mod roster;
mod routes;
mod script;
mod tax_office;
pub mod view;

use std::net::{SocketAddr, TcpListener};
use std::sync::{Arc, OnceLock};

pub use call::Address;
pub use roster::BANK;
pub use script::{Script, Step};
pub use tax_office::{NOTICES, Notices};

use self::files::Files;
use self::roster::{HUB, Roster};
use crate::config::{self, SandboxMode};
use crate::exchange::Service;
use crate::exchange::participant::Participant;
use crate::store::{Entry, Queue, StoreError};
use crate::workers::{Wakeup, Workers};
use smev_formats::text::{Lang, Text, text};
use smev_protocol::{Fault, Method};

pub struct Sandbox {
    service: Arc<Service>,
    roster: Roster,
    files: Files,
    pub ftp_address: SocketAddr,
    pub script: Script,
    /// For the sandbox's own workers.
    wakeup: Arc<Wakeup>,
    /// The service's own systems, which are told when to poll.
    locals: OnceLock<Arc<Participant>>,
}

/// A fault, before it is put into one language.
struct Objection {
    name: &'static str,
    reason: Text,
    details: Vec<Text>,
}

impl Sandbox {
    pub fn is_wanted(config: &config::Config) -> bool {
        match config.sandbox.mode {
            SandboxMode::Auto => config.hub.url.is_empty(),
            mode => mode != SandboxMode::Off,
        }
    }

    /// Makes whatever keys are missing.
    pub fn open(service: Arc<Service>, ftp_address: SocketAddr) -> anyhow::Result<Self> {
        let folder = std::path::absolute(service.config.data.join("sandbox"))?;
        crate::private::folder(&service.config.data)
            .and_then(|()| crate::private::folder_if_missing(&folder))?;
        Ok(Self {
            roster: Roster::open(&service, &folder.join("keys"))?,
            files: Files::open(folder.join("files"))?,
            service,
            ftp_address,
            script: Script::default(),
            wakeup: Arc::default(),
            locals: OnceLock::new(),
        })
    }

    /// The settings with which the service's own systems reach the sandbox, if it is their hub.
    pub fn link(&self, origin: &str) -> Option<(config::Hub, Vec<config::System>)> {
        let config = Some(&self.service.config).filter(|config| config.hub.url.is_empty())?;
        let hub = config::Hub {
            certificate: self.roster.certificate_path(HUB),
            ftp: self.ftp_address.to_string(),
            ftp_user: files::UPLOADER.to_owned(),
            proxy: String::new(),
            ..config.hub.clone()
        };
        let system = |system: &config::System| {
            let version = system.version.unwrap_or(hub.version).name();
            config::System { url: Some(format!("{origin}/smev/v{version}/ws")), ..system.clone() }
        };
        let systems = self.roster.locals.iter().map(system).collect();
        Some((hub, systems))
    }

    /// To be called inside the async runtime, which serves the file store.
    pub fn start(
        self: &Arc<Self>,
        ftp: TcpListener,
        locals: &Arc<Participant>,
        workers: &mut Workers,
    ) -> std::io::Result<()> {
        if self.service.config.hub.url.is_empty() {
            let _ = self.locals.set(locals.clone());
        }
        ftp::serve(self.files.clone(), ftp)?;
        let checker = self.clone();
        let office = self.clone();
        workers.spawn("sandbox", &self.wakeup, move || checker.check_next())?;
        workers.spawn("tax office", &self.wakeup, move || office.answer_next())
    }

    /// Whether the service's own systems send to it, and not to a real hub.
    pub fn is_own_hub(&self) -> bool {
        self.locals.get().is_some()
    }

    /// Says to whoever here reads these queues that they have something new.
    fn announce(&self, entries: &[Entry]) {
        for entry in entries {
            let method = match entry.queue {
                Queue::Requests => Method::GetRequest,
                Queue::Responses => Method::GetResponse,
                Queue::Statuses => Method::GetStatus,
            };
            match self.locals.get().and_then(|locals| locals.system(Some(&entry.recipient)).ok()) {
                Some(system) => system.hurry(method),
                None => self.wakeup.wake_all(),
            }
        }
    }
}

impl Objection {
    fn new(name: &'static str, reason: Text) -> Self {
        Self { name, reason, details: Vec::new() }
    }

    fn with(self, details: impl IntoIterator<Item = impl ToString>) -> Self {
        Self {
            details: details.into_iter().map(|detail| Text::verbatim(detail.to_string())).collect(),
            ..self
        }
    }

    fn invalid(reason: Text) -> Self {
        Self { details: vec![reason.clone()], ..Self::new("InvalidContent", reason) }
    }

    fn failure(cause: Text) -> Self {
        Self::new("SMEVFailure", text!("Сбой в песочнице: {}", "The sandbox has failed: {}", cause))
    }

    fn fault(&self, lang: Lang) -> Fault {
        Fault::new(self.name, self.reason.get(lang)).with(self.details.iter().map(|detail| detail.get(lang)))
    }
}

impl From<StoreError> for Objection {
    fn from(error: StoreError) -> Self {
        tracing::error!(%error, "the sandbox could not serve a call");
        Self::failure(Text::verbatim(error.to_string()))
    }
}
