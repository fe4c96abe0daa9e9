//! Where the service may listen, and with what.

use std::net::{Ipv4Addr, SocketAddr, TcpListener, ToSocketAddrs};

use anyhow::{Context, bail, ensure};

use crate::config::{Config, Roaming, SandboxMode, is_set};
use crate::sandbox::Sandbox;
use crate::web::Ports;
use crate::web::tls::Tls;

/// Connections that may wait to be accepted. Past the usual 128, the rest of a burst would try again a second later.
const BACKLOG: i32 = 4096;

pub struct Plan {
    main: Vec<SocketAddr>,
    /// The sandbox's file store, if there is to be a sandbox.
    ftp: Option<Vec<SocketAddr>>,
    pub is_loopback: bool,
    /// Whether the sandbox is the hub of the service's own systems.
    pub is_own_hub: bool,
}

impl Plan {
    /// Beyond loopback the service needs access control, and the sandbox is off unless it is asked for.
    pub fn new(config: &mut Config) -> anyhow::Result<Self> {
        let (main, is_loopback) = resolve(&config.listen, config)?;
        if config.sandbox.mode == SandboxMode::Auto
            && config.hub.url.is_empty()
            && let Some(setting) = setting_for_a_real_hub(config)
        {
            bail!(
                "{setting} is set and hub.url is not, so the built-in sandbox would answer in place of the hub. \
                 Set hub.url, or ask for the sandbox with sandbox.mode = \"on\""
            );
        }
        if !is_loopback && config.sandbox.mode == SandboxMode::Auto {
            config.sandbox.mode = SandboxMode::Off;
        }
        let ftp =
            Sandbox::is_wanted(config).then(|| resolve(&config.sandbox.ftp_listen, config)).transpose()?;
        ensure!(
            config.sandbox.mode != SandboxMode::Auto
                || ftp.as_ref().is_none_or(|(_, is_loopback)| *is_loopback),
            "sandbox.ftp_listen is beyond loopback, so the sandbox must be asked for: set sandbox.mode"
        );
        ensure!(
            ftp.is_some() || !config.hub.url.is_empty() || config.systems.is_empty(),
            "[[systems]] need a hub: set hub.url, or turn the sandbox on"
        );
        let is_own_hub =
            ftp.is_some() && config.hub.url.is_empty() && config.sandbox.mode != SandboxMode::Only;
        Ok(Self { main, ftp: ftp.map(|(addresses, _)| addresses), is_loopback, is_own_hub })
    }

    /// The HTTP ports, and the file store's.
    pub fn bind(&self, config: &Config) -> anyhow::Result<(Ports, Option<TcpListener>)> {
        let bind = |addresses: &[SocketAddr], given: &str, setting: &str| {
            listen(addresses)
                .with_context(|| format!("cannot listen on {given}; give another address with {setting}"))
        };
        let tls = Tls::load(&config.tls)?;
        let main = bind(&self.main, &config.listen, "--listen")?;
        let needs_inner = self.is_own_hub && (tls.is_some() || !self.is_loopback);
        let inner = needs_inner.then(|| listen((Ipv4Addr::LOCALHOST, 0))).transpose()?;
        let ftp = self
            .ftp
            .as_ref()
            .map(|ftp| bind(ftp, &config.sandbox.ftp_listen, "sandbox.ftp_listen"))
            .transpose()?;
        // It needs no access control: only a certificate of the network description gets past it.
        let gateway = |settings: &Roaming| {
            let port = listen(&settings.listen).with_context(|| {
                format!("cannot listen on {}; give another address with roaming.listen", settings.listen)
            });
            anyhow::Ok((port?, Tls::for_roaming(settings).context("roaming.certificate and roaming.key")?))
        };
        let roaming = (!config.roaming.operator.is_empty()).then(|| gateway(&config.roaming)).transpose()?;
        Ok((Ports { main, tls, inner, roaming }, ftp))
    }
}

fn setting_for_a_real_hub(config: &Config) -> Option<String> {
    if is_set(&config.hub.certificate) {
        return Some("hub.certificate".to_owned());
    }
    let system = config.systems.iter().find(|system| system.certificate.is_some())?;
    Some(format!("the certificate of the system {}", system.mnemonic))
}

/// Says too whether all of them are loopback addresses.
fn resolve(listen: &str, config: &Config) -> anyhow::Result<(Vec<SocketAddr>, bool)> {
    let addresses = listen
        .to_socket_addrs()
        .with_context(|| format!("{listen} is not an address such as 127.0.0.1:7575"))?;
    let addresses: Vec<SocketAddr> = addresses.collect();
    let is_loopback = addresses.iter().all(|address| address.ip().is_loopback());
    ensure!(
        is_loopback || config.access.enabled,
        "refusing to listen on {listen}: the service holds personal data, so beyond loopback it needs access control. \
         Set access.enabled = true, and make a credential with `smev access token`"
    );
    Ok((addresses, is_loopback))
}

fn listen(address: impl ToSocketAddrs) -> std::io::Result<TcpListener> {
    let listener = TcpListener::bind(address)?;
    socket2::SockRef::from(&listener).listen(BACKLOG)?;
    Ok(listener)
}
