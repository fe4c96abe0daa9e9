//! Builds the parts of the service from the settings, starts their workers, and stops them.

mod demo;
pub mod doctor;
mod listen;
mod log;
pub mod restore;

use std::net::SocketAddr;
use std::sync::Arc;

use anyhow::ensure;

use self::listen::ListenAddresses;
use self::log::Log;
use crate::access::{self, Authenticator, Secret};
use crate::adapter::Adapter;
use crate::config::{Config, SandboxMode};
use crate::exchange::Service;
use crate::exchange::participant::Participant;
use crate::intake::Intake;
use crate::roaming::Roaming;
use crate::sandbox::Sandbox;
use crate::store::Scope;
use crate::web::{Parts, Ports};
use crate::workers::Workers;

#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    Normal,
    /// After the start, one death notice goes through the sandbox, and its steps are printed.
    Demo,
}

/// The parts and the addresses of a service that takes requests.
pub struct Running {
    pub service: Arc<Service>,
    pub participant: Arc<Participant>,
    pub sandbox: Option<Arc<Sandbox>>,
    /// The URL of the address that the service is bound to.
    pub bound: String,
    /// The URL that callers should use. It differs from `bound` for an address such as 0.0.0.0.
    pub origin: String,
    pub roaming_address: Option<SocketAddr>,
}

/// Runs the service until a signal stops it.
pub fn serve(mut config: Config, mode: Mode, on_start: impl FnOnce(&Running)) -> anyhow::Result<()> {
    let system = actix_web::rt::System::new();
    system.block_on(async { ignore_hangup() })?;
    let addresses = ListenAddresses::resolve(&mut config)?;
    ensure!(
        addresses.is_own_hub || mode != Mode::Demo,
        "--demo needs the sandbox as this service's hub: leave hub.url unset, and set sandbox.mode to on"
    );
    let (ports, ftp) = addresses.bind(&config)?;
    let address = ports.main.local_addr()?;
    let _log = Log::start(&config)?;
    crate::supervision::log_panics();

    let service = Arc::new(Service::open(config)?);
    choose_temporary_folder(&service);
    let sandbox = match &ftp {
        Some(ftp) => Some(Arc::new(Sandbox::open(service.clone(), ftp.local_addr()?)?)),
        None => None,
    };
    let own_token = Secret::new_token()?;
    let participant = Arc::new(join_hub(&service, sandbox.as_deref(), &ports, &own_token)?);
    let authenticator = Authenticator::new(&own_token, known_names(&service, &participant));
    let adapter = Arc::new(Adapter::open(participant.clone())?);
    let roaming = Roaming::open(service.clone())?.map(Arc::new);
    let intake = Intake::new(service.clone());
    intake.catch_up()?;
    warn_of_risks(&service, &addresses)?;
    let running = Running {
        service: service.clone(),
        participant: participant.clone(),
        sandbox: sandbox.clone(),
        bound: format!("{}://{address}", scheme(&service.config)),
        origin: origin(&service.config, address),
        roaming_address: ports.roaming.as_ref().map(|(port, _)| port.local_addr()).transpose()?,
    };

    let mut workers = Workers::new(service.memory.clone());
    let connectors =
        crate::connectors::start(&adapter, system.runtime().tokio_runtime().handle(), &mut workers)?;
    service.start(&mut workers)?;
    system.block_on(async {
        let signal = stop_signal()?;
        if let Some((sandbox, ftp)) = sandbox.as_ref().zip(ftp) {
            sandbox.start(ftp, &participant, &mut workers)?;
        }
        participant.start(&mut workers)?;
        if let Some(roaming) = &roaming {
            roaming.start(&mut workers)?;
        }
        intake.start(&mut workers)?;
        // The workers stop before the server does, since their hub may be this very server.
        let stop = async move {
            signal.await;
            let _ = tokio::task::spawn_blocking(|| workers.stop()).await;
        };
        let parts = Parts { adapter, sandbox, connectors, roaming, authenticator };
        let server = crate::web::server(parts, ports, stop)?;
        on_start(&running);
        if mode == Mode::Demo {
            demo::start(&running)?;
        }
        anyhow::Ok(server.await?)
    })?;
    tracing::info!("stopped");
    Ok(())
}

/// The intake for one command, with no workers and no server.
pub fn open_intake(config: Config) -> anyhow::Result<Intake> {
    Ok(Intake::new(Arc::new(Service::open(config)?)))
}

fn scheme(config: &Config) -> &'static str {
    if config.tls.is_on() { "https" } else { "http" }
}

fn origin(config: &Config, address: SocketAddr) -> String {
    let scheme = scheme(config);
    let port = address.port();
    match config.access.hosts.first() {
        Some(host) if !address.ip().is_loopback() => format!("{scheme}://{host}:{port}"),
        _ if address.ip().is_unspecified() => format!("{scheme}://localhost:{port}"),
        _ => format!("{scheme}://{address}"),
    }
}

/// If the sandbox is the hub, the service's own systems call it over HTTP with `own_token`.
fn join_hub(
    service: &Arc<Service>,
    sandbox: Option<&Sandbox>,
    ports: &Ports,
    own_token: &str,
) -> anyhow::Result<Participant> {
    let config = &service.config;
    let own_address = ports.inner.as_ref().unwrap_or(&ports.main).local_addr()?;
    let (hub, systems) = match sandbox {
        Some(sandbox) if !config.has_real_hub() => {
            sandbox.client_settings(&format!("http://smev:{own_token}@{own_address}"))
        }
        _ if config.sandbox.mode == SandboxMode::Only => (config.hub.clone(), Vec::new()),
        _ => (config.hub.clone(), config.systems.clone()),
    };
    Participant::open(service.clone(), hub, &systems)
}

/// Every system and kind that a credential can be confined to, as the service spells it.
fn known_names(service: &Service, participant: &Participant) -> Scope {
    let roaming_systems = service.config.roaming.participants.iter().map(|each| &each.system);
    let kinds = service.kinds.iter().map(|kind| kind.id()).chain([crate::roaming::KIND, crate::intake::KIND]);
    Scope {
        systems: participant.mnemonics.iter().chain(roaming_systems).cloned().collect(),
        kinds: kinds.map(str::to_owned).collect(),
    }
}

fn warn_of_risks(service: &Service, addresses: &ListenAddresses) -> anyhow::Result<()> {
    let config = &service.config;
    for path in config.private_paths().filter(|path| crate::private::is_open_to_others(path)) {
        tracing::warn!("{0} is open to other users: chmod go= {0}", path.display());
    }
    if !addresses.is_loopback && !config.tls.is_on() {
        tracing::warn!(
            "credentials and personal data travel in the clear: set tls.certificate, or put a TLS proxy in front"
        );
    }
    if config.access.enabled && access::list_credentials(&service.store)?.is_empty() {
        tracing::warn!("nobody can get in yet: make a credential with `smev access token NAME --role ROLE`");
    }
    Ok(())
}

/// The system's own folder is often in memory, where large bodies and replies must not pile up.
fn choose_temporary_folder(service: &Service) {
    if !service.store.is_shared() && std::env::var_os("TMPDIR").is_none() {
        let _ = tempfile::env::override_temp_dir(&service.config.data);
    }
}

/// A closed terminal and a tool that rotates logs both send SIGHUP. The handler stays for the life of the process.
fn ignore_hangup() -> std::io::Result<()> {
    #[cfg(unix)]
    drop(tokio::signal::unix::signal(tokio::signal::unix::SignalKind::hangup())?);
    Ok(())
}

/// Listens from now on, so that a signal is not missed while the server starts.
fn stop_signal() -> std::io::Result<impl Future<Output = ()>> {
    #[cfg(unix)]
    let mut terminate = tokio::signal::unix::signal(tokio::signal::unix::SignalKind::terminate())?;
    #[cfg(unix)]
    let mut interrupt = tokio::signal::unix::signal(tokio::signal::unix::SignalKind::interrupt())?;
    #[cfg(windows)]
    let mut terminate = tokio::signal::windows::ctrl_close()?;
    #[cfg(windows)]
    let mut interrupt = tokio::signal::windows::ctrl_c()?;
    Ok(async move {
        tokio::select! {
            _ = terminate.recv() => {}
            _ = interrupt.recv() => {}
        }
        tracing::info!("finishing the requests in flight");
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_origin_is_an_address_that_can_be_called() {
        let mut config = Config::default();
        let of = |config: &Config, address: &str| origin(config, address.parse().unwrap());
        assert_eq!(of(&config, "0.0.0.0:1"), "http://localhost:1");
        config.access.hosts.push("smev.example".to_owned());
        assert_eq!(of(&config, "0.0.0.0:1"), "http://smev.example:1");
        assert_eq!(of(&config, "[::1]:1"), "http://[::1]:1");
    }
}
