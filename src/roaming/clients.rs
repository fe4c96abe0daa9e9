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

/// By the neighbour whose certificates it trusts. The one that trusts authorities serves all.
#[derive(Default)]
pub(super) struct Clients(Mutex<HashMap<Option<String>, Kept>>);

struct Kept {
    authorities: Option<Vec<u8>>,
    client: Client,
}

impl Roaming {
    /// A gateway shows either its operator's own certificate, under any host name, or one that an authority has issued.
    pub(super) fn client(&self, neighbour: &Operator, is_pinned: bool) -> anyhow::Result<Client> {
        let authorities = if is_pinned {
            let own = neighbour.certificates.iter().map(|each| each.to_pem());
            Some(own.collect::<Result<Vec<_>, _>>()?.concat())
        } else {
            crate::config::read_if_set(&self.settings().tls_authorities)?
        };
        let mut clients = lock(&self.clients.0);
        let key = is_pinned.then(|| neighbour.id.clone());
        if let Some(kept) = clients.get(&key).filter(|kept| kept.authorities == authorities) {
            return Ok(kept.client.clone());
        }
        let connection = Connection {
            timeout: Duration::from_secs(self.settings().timeout_seconds.into()),
            identity: Some(self.keys.identity().map_err(|reason| anyhow::anyhow!("{}", reason.en))?),
            takes_any_host: is_pinned,
            authorities,
            proxy: None,
        };
        let client = connection.client()?;
        clients.insert(key, Kept { authorities: connection.authorities, client: client.clone() });
        Ok(client)
    }
}
