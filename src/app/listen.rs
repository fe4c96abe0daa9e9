//! Decides which addresses the service may listen on, and binds them.

use std::net::{Ipv4Addr, SocketAddr, TcpListener, ToSocketAddrs};

use anyhow::{Context, bail, ensure};

use crate::config::{Config, SandboxMode, is_set};
use crate::sandbox::Sandbox;
use crate::web::Ports;
use crate::web::tls::Tls;

/// Connections that may wait to be accepted. Past the usual 128, the rest of a burst would try again a second later.
const BACKLOG: i32 = 4096;

pub struct ListenAddresses {
    main: Vec<SocketAddr>,
    /// The sandbox's file store, if there is to be a sandbox.
    ftp: Option<Vec<SocketAddr>>,
    pub is_loopback: bool,
    /// Whether the sandbox is the hub of the service's own systems.
    pub is_own_hub: bool,
}

impl ListenAddresses {
    /// Beyond loopback the service needs access control, and the sandbox is off unless it is asked for.
    pub fn resolve(config: &mut Config) -> anyhow::Result<Self> {
        let main = lookup(&config.listen, config)?;
        let is_loopback = are_loopback(&main);
        if config.sandbox.mode == SandboxMode::Auto
            && !config.has_real_hub()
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
            Sandbox::is_wanted(config).then(|| lookup(&config.sandbox.ftp_listen, config)).transpose()?;
        ensure!(
            config.sandbox.mode != SandboxMode::Auto || ftp.as_deref().is_none_or(are_loopback),
            "sandbox.ftp_listen is beyond loopback, so the sandbox must be asked for: set sandbox.mode"
        );
        ensure!(
            ftp.is_some() || config.has_real_hub() || config.systems.is_empty(),
            "[[systems]] need a hub: set hub.url, or turn the sandbox on"
        );
        let is_own_hub = ftp.is_some() && !config.has_real_hub() && config.sandbox.mode != SandboxMode::Only;
        Ok(Self { main, ftp, is_loopback, is_own_hub })
    }

    /// Gives the HTTP ports, and the port of the sandbox's file store.
    pub fn bind(&self, config: &Config) -> anyhow::Result<(Ports, Option<TcpListener>)> {
        let tls = Tls::load(&config.tls)?;
        let main = bind(&self.main[..], &config.listen, "--listen")?;
        let needs_inner = self.is_own_hub && (tls.is_some() || !self.is_loopback);
        let inner = needs_inner.then(|| listen((Ipv4Addr::LOCALHOST, 0))).transpose()?;
        let ftp = self.ftp.as_deref().map(|ftp| bind(ftp, &config.sandbox.ftp_listen, "sandbox.ftp_listen"));
        let ftp = ftp.transpose()?;
        // The roaming port needs no access control, since it takes only the certificates of the network description.
        let roaming = if config.roaming.operator.is_empty() {
            None
        } else {
            let port = bind(&config.roaming.listen, &config.roaming.listen, "roaming.listen")?;
            Some((port, Tls::for_roaming(&config.roaming).context("roaming.certificate and roaming.key")?))
        };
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

fn lookup(listen: &str, config: &Config) -> anyhow::Result<Vec<SocketAddr>> {
    let addresses = listen
        .to_socket_addrs()
        .with_context(|| format!("{listen} is not an address such as 127.0.0.1:7575"))?;
    let addresses: Vec<SocketAddr> = addresses.collect();
    ensure!(
        are_loopback(&addresses) || config.access.enabled,
        "refusing to listen on {listen}: the service holds personal data, so beyond loopback it needs access control. \
         Set access.enabled = true, and make a credential with `smev access token`"
    );
    Ok(addresses)
}

fn are_loopback(addresses: &[SocketAddr]) -> bool {
    addresses.iter().all(|address| address.ip().is_loopback())
}

fn bind(address: impl ToSocketAddrs, given: &str, setting: &str) -> anyhow::Result<TcpListener> {
    listen(address).with_context(|| format!("cannot listen on {given}; give another address with {setting}"))
}

fn listen(address: impl ToSocketAddrs) -> std::io::Result<TcpListener> {
    let listener = TcpListener::bind(address)?;
    socket2::SockRef::from(&listener).listen(BACKLOG)?;
    Ok(listener)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn beyond_loopback_access_control_is_needed_and_the_sandbox_is_off() {
        let mut config = Config { listen: "0.0.0.0:1".to_owned(), ..Config::default() };
        assert!(ListenAddresses::resolve(&mut config).is_err());
        config.access.enabled = true;
        let addresses = ListenAddresses::resolve(&mut config).unwrap();
        assert!(addresses.ftp.is_none() && !addresses.is_own_hub && !addresses.is_loopback);
    }
}
