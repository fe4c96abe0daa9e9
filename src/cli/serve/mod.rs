mod demo;
pub mod ports;

use std::io::Write;
use std::net::SocketAddr;
use std::sync::Arc;

use anyhow::ensure;
use clap::Args;

use self::ports::Plan;
use super::log::Log;
use super::{Context, Data, Status};
use crate::access::{Gate, Secret};
use crate::adapter::Adapter;
use crate::config::{Config, SandboxMode};
use crate::exchange::Service;
use crate::exchange::participant::Participant;
use crate::intake::Intake;
use crate::roaming::Roaming;
use crate::sandbox::Sandbox;
use crate::store::{self, Scope};
use crate::web::{Parts, Ports};
use crate::workers::Workers;

#[derive(Args)]
pub struct Options {
    /// An address and a port; port 0 picks a free one. Beyond loopback it needs access.enabled [default: 127.0.0.1:7575]
    #[arg(long, value_name = "ADDR")]
    listen: Option<String>,
    #[command(flatten)]
    data: Data,
    /// Whether to run the stand-in hub [default: auto]
    #[arg(long, value_enum, value_name = "MODE")]
    sandbox: Option<SandboxMode>,
    /// Show a death notice going from the sandbox's tax office to the bank, and its answer coming back
    #[arg(long)]
    demo: bool,
}

pub fn run(options: Options, context: Context) -> anyhow::Result<Status> {
    let mut config = options.data.apply(context.config);
    config.listen = options.listen.unwrap_or(config.listen);
    config.sandbox.mode = options.sandbox.unwrap_or(config.sandbox.mode);
    let plan = Plan::new(&mut config)?;
    ensure!(
        plan.is_own_hub || !options.demo,
        "--demo needs the sandbox as this service's hub: leave hub.url unset, and set sandbox.mode to on"
    );
    let (ports, ftp) = plan.bind(&config)?;
    let (bound, base) = origins(&config, ports.main.local_addr()?);

    let gateway = ports.roaming.as_ref().map(|(port, _)| port.local_addr()).transpose()?;

    let _log = Log::start(&config)?;
    let service = Arc::new(Service::open(config)?);
    let sandbox = ftp
        .as_ref()
        .map(|ftp| Sandbox::open(service.clone(), ftp.local_addr()?).map(Arc::new))
        .transpose()?;
    let (participant, gate) = join_hub(&service, sandbox.as_deref(), &ports)?;
    let adapter = Arc::new(Adapter::open(participant.clone())?);
    let roaming = Roaming::open(service.clone())?.map(Arc::new);
    let intake = Intake::new(service.clone());
    intake.catch_up()?;
    warn_of_risks(&service, &plan)?;
    let system = actix_web::rt::System::new();
    let mut workers = Workers::default();
    let connectors =
        crate::connectors::start(&adapter, system.runtime().tokio_runtime().handle(), &mut workers)?;
    service.start(&mut workers)?;
    system.block_on(async {
        let signal = stop_signal()?;
        if let Some((sandbox, ftp)) = sandbox.as_ref().zip(ftp) {
            sandbox.start(ftp, &participant, &mut workers)?;
        }
        participant.start(&mut workers)?;
        roaming.iter().try_for_each(|roaming| roaming.start(&mut workers))?;
        intake.start(&mut workers)?;
        // The workers go first, since their hub may be this very server.
        let stop = async move {
            signal.await;
            let _ = tokio::task::spawn_blocking(|| workers.stop()).await;
        };
        let server = crate::web::server(
            Parts { adapter, sandbox: sandbox.clone(), connectors, roaming, gate },
            ports,
            stop,
        )?;
        let _ = std::io::stdout().write_all(
            greeting(&service, &participant, sandbox.as_deref(), [&bound, &base], gateway).as_bytes(),
        );
        if let Some((sandbox, bank)) =
            sandbox.zip(participant.systems.first().cloned()).filter(|_| options.demo)
        {
            let service = service.clone();
            std::thread::Builder::new().spawn(move || {
                if let Err(error) = demo::run(&service, &sandbox, &bank.mnemonic, &base) {
                    super::tell(&format!("smev: the demo stopped: {error:#}"));
                }
            })?;
        }
        anyhow::Ok(server.await?)
    })?;
    tracing::info!("stopped");
    Ok(Status::Fine)
}

/// Where the service listens, and where to call it: 0.0.0.0 is no address to call.
fn origins(config: &Config, address: SocketAddr) -> (String, String) {
    let scheme = if config.tls.is_on() { "https" } else { "http" };
    let port = address.port();
    let name = config.access.hosts.first().filter(|_| !address.ip().is_loopback()).map(String::as_str);
    let name = name.or(address.ip().is_unspecified().then_some("localhost"));
    let bound = format!("{scheme}://{address}");
    (bound.clone(), name.map_or(bound, |name| format!("{scheme}://{name}:{port}")))
}

/// The gate knows the token by which the service's own systems call its sandbox.
fn join_hub(
    service: &Arc<Service>,
    sandbox: Option<&Sandbox>,
    ports: &Ports,
) -> anyhow::Result<(Arc<Participant>, Gate)> {
    let config = &service.config;
    let token = Secret::new_token()?;
    let origin = format!("http://smev:{token}@{}", ports.inner.as_ref().unwrap_or(&ports.main).local_addr()?);
    let (hub, systems) = match sandbox.and_then(|sandbox| sandbox.link(&origin)) {
        Some(linked) => linked,
        None if config.sandbox.mode == SandboxMode::Only => (config.hub.clone(), Vec::new()),
        None => (config.hub.clone(), config.systems.clone()),
    };
    let participant = Participant::open(service.clone(), hub, &systems)?;
    let spellings = Scope {
        systems: participant
            .mnemonics
            .iter()
            .chain(config.roaming.participants.iter().map(|each| &each.system))
            .cloned()
            .collect(),
        kinds: service
            .kinds
            .iter()
            .map(|kind| kind.id())
            .chain([crate::roaming::KIND, crate::intake::KIND])
            .map(str::to_owned)
            .collect(),
    };
    Ok((Arc::new(participant), Gate::new(&token, spellings)))
}

fn warn_of_risks(service: &Service, plan: &Plan) -> anyhow::Result<()> {
    let config = &service.config;
    for path in config.private_paths().filter(|path| crate::private::is_open_to_others(path)) {
        tracing::warn!("{0} is open to other users: chmod go= {0}", path.display());
    }
    if !plan.is_loopback && !config.tls.is_on() {
        tracing::warn!(
            "credentials and personal data travel in the clear: set tls.certificate, or put a TLS proxy in front"
        );
    }
    if config.access.enabled && service.store.read_now(store::credentials::all)?.is_empty() {
        tracing::warn!("nobody can get in yet: make a credential with `smev access token NAME --role ROLE`");
    }
    Ok(())
}

/// Listens from now on, so that a signal is not missed while the server starts.
fn stop_signal() -> std::io::Result<impl Future<Output = ()>> {
    #[cfg(unix)]
    let (mut terminate, mut interrupt) = {
        use tokio::signal::unix::{SignalKind, signal};
        (signal(SignalKind::terminate())?, signal(SignalKind::interrupt())?)
    };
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

fn greeting(
    service: &Service,
    participant: &Participant,
    sandbox: Option<&Sandbox>,
    [bound, base]: [&str; 2],
    gateway: Option<SocketAddr>,
) -> String {
    let version = env!("CARGO_PKG_VERSION");
    let database = service.store.name();
    let curl = if service.config.access.enabled { "curl -s -u :$TOKEN" } else { "curl -s" };
    let services: String =
        service.kinds.iter().map(|kind| format!("  WSDL      {base}/soap/{}?wsdl\n", kind.id())).collect();
    let sandbox = sandbox.map(|sandbox| {
        format!(
            "  Sandbox   {base}/smev/v1.3/ws?wsdl (also v1.1 and v1.2), with its files at ftp://{}\n",
            sandbox.ftp_address
        )
    });
    let sandbox = sandbox.unwrap_or_default();
    let systems = participant.systems.iter().map(|system| &*system.mnemonic).collect::<Vec<_>>();
    let hub = match systems.join(", ") {
        none if none.is_empty() => none,
        systems => format!(
            "  Exchanges {base}/api/v1/exchanges (polling the hub as {systems})\n  Adapter   {base}/ws?wsdl\n"
        ),
    };
    let operator = &service.config.roaming.operator;
    let roaming = gateway
        .map(|address| format!("  Roaming   https://{address}/roaming (the gateway of {operator})\n"))
        .unwrap_or_default();
    let notice = format!("{base}/soap/uvsmertfl");
    // With a real hub, a made-up notice must not be the first thing that the application gets.
    let trial = match &participant.mnemonics[..] {
        _ if service.config.has_real_hub() => format!("{curl} {base}/api/v1/hub"),
        [_] => {
            format!("{curl} '{notice}?sample' | {curl} -H 'Content-Type: text/xml' --data-binary @- {notice}")
        }
        several => format!(
            "{curl} '{notice}?sample' | {curl} -H 'Content-Type: text/xml' --data-binary @- '{notice}?system={}'",
            several.first().map_or("", String::as_str)
        ),
    };
    format!(
        "smev {version} is listening on {bound}\n  Console   {base}/\n{services}{sandbox}{hub}{roaming}  Journal   {base}/api/v1/messages\n  OpenAPI   {base}/api/v1/openapi.json\n  soapUI    {base}/soapui-project.xml\n  Database  {database}\n\
         Try it:\n  {trial}\n"
    )
}
