//! HTTP clients for the neighbours' gateways. Making one parses all the system's authorities, which takes several
//! times as long as posting a package does, so each is kept until what it is to trust changes.

use std::collections::HashMap;
use std::sync::Mutex;
use std::time::Duration;

use reqwest::blocking::Client;

use super::Roaming;
use super::network::Operator;
use crate::sync::lock;
use smev_protocol::Connection;

pub(super) type Clients = Mutex<HashMap<Trusted, Kept>>;

/// Which certificate a gateway may show.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Trusted {
    /// One of this operator's own certificates, under any host name.
    Operator(String),
    /// A certificate that an authority has issued for the gateway's host name.
    Authorities,
}

pub(super) struct Kept {
    authorities: Option<Vec<u8>>,
    client: Client,
}

impl Roaming {
    pub(super) fn client(&self, neighbour: &Operator, trusted: Trusted) -> anyhow::Result<Client> {
        let is_pinned = trusted != Trusted::Authorities;
        let authorities = if is_pinned {
            let own = neighbour.certificates.iter().map(|each| each.to_pem());
            Some(own.collect::<Result<Vec<_>, _>>()?.concat())
        } else {
            crate::config::read_if_set(&self.settings().tls_authorities)?
        };
        let mut clients = lock(&self.clients);
        if let Some(kept) = clients.get(&trusted).filter(|kept| kept.authorities == authorities) {
            return Ok(kept.client.clone());
        }
        let connection = Connection {
            timeout: Duration::from_secs(self.settings().timeout_seconds.into()),
            identity: Some(self.keys.identity()?),
            takes_any_host: is_pinned,
            authorities,
            proxy: None,
        };
        let client = connection.client()?;
        clients.insert(trusted, Kept { authorities: connection.authorities, client: client.clone() });
        Ok(client)
    }
}
