//! A stand-in for the SMEV hub. It follows the protocol's public description, and has never been compared with the live one.

mod accept;
mod call;
mod deliver;
mod dispatch;
mod faults;
mod files;
mod ftp;
mod message;
mod participants;
mod routes;
mod script;
mod tax_office;
pub mod view;

use std::net::{SocketAddr, TcpListener};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

pub use participants::BANK;
pub use script::{Script, Step};
pub use tax_office::Notices;

use self::files::Files;
use self::participants::{HUB, Participants};
use crate::config::{self, SandboxMode};
use crate::exchange::Service;
use crate::exchange::participant::Participant;
use crate::store::{Entry, Queue};
use crate::workers::{Wakeup, Workers};
use smev_formats::xml::Verbatim;
use smev_protocol::soap::HttpBody;
use smev_protocol::{Method, Package, Version};

/// The kind of the death notices.
pub const NOTICES: &str = "uvsmertfl";

pub struct Sandbox {
    service: Arc<Service>,
    participants: Participants,
    files: Files,
    pub ftp_address: SocketAddr,
    pub script: Script,
    /// Wakes the sandbox's own workers.
    wakeup: Arc<Wakeup>,
    /// The service's own systems, which are told when to poll.
    locals: OnceLock<Arc<Participant>>,
}

/// What the URL of a call says.
pub struct Address {
    pub version: Version,
    /// Who an unsigned call is from.
    pub caller: Option<String>,
    /// Who a request is for, whatever its kind's route.
    pub recipient: Option<String>,
}

#[derive(Default)]
pub struct Reply {
    pub is_fault: bool,
    pub wire: HttpBody,
    /// What the script asks of the transport.
    pub delay: Duration,
    pub is_dropped: bool,
}

/// A call that has passed the checks that all operations share.
struct Call<'a> {
    address: &'a Address,
    caller: &'a str,
    wire: &'a HttpBody,
    package: &'a Package,
    operation: &'a Verbatim,
}

impl Sandbox {
    pub fn is_wanted(config: &config::Config) -> bool {
        match config.sandbox.mode {
            SandboxMode::Auto => !config.has_real_hub(),
            mode => mode != SandboxMode::Off,
        }
    }

    /// Makes whatever keys are missing.
    pub fn open(service: Arc<Service>, ftp_address: SocketAddr) -> anyhow::Result<Self> {
        let folder = std::path::absolute(service.config.data.join("sandbox"))?;
        crate::private::folder(&service.config.data)?;
        crate::private::folder_if_missing(&folder)?;
        Ok(Self {
            participants: Participants::open(&service, &folder.join("keys"))?,
            files: Files::open(folder.join("files"))?,
            service,
            ftp_address,
            script: Script::default(),
            wakeup: Arc::default(),
            locals: OnceLock::new(),
        })
    }

    /// The settings with which the service's own systems use the sandbox as their hub.
    pub fn client_settings(&self, origin: &str) -> (config::Hub, Vec<config::System>) {
        let hub = config::Hub {
            certificate: self.participants.certificate_path(HUB),
            ftp: self.ftp_address.to_string(),
            ftp_user: files::UPLOADER.to_owned(),
            proxy: String::new(),
            ..self.service.config.hub.clone()
        };
        let system = |system: &config::System| {
            let version = system.version.unwrap_or(hub.version).name();
            config::System { url: Some(format!("{origin}/smev/v{version}/ws")), ..system.clone() }
        };
        let systems = self.participants.locals.iter().map(system).collect();
        (hub, systems)
    }

    /// Call this inside the async runtime, which serves the file store.
    pub fn start(
        self: &Arc<Self>,
        ftp: TcpListener,
        locals: &Arc<Participant>,
        workers: &mut Workers,
    ) -> std::io::Result<()> {
        if !self.service.config.has_real_hub() {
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

    /// Wakes the service's own systems and the sandbox's workers that have new entries to read.
    fn wake_readers(&self, entries: &[Entry]) {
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
