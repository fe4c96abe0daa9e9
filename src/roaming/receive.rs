//! Taking a transport package: it is checked and stored, and only then given its receipt. These block.

use std::sync::Arc;

use openssl::asn1::Asn1Time;
use openssl::x509::X509;

use super::heading::{self, Headers, Heading};
use super::network::{MAX_TRANSIT, Network, no_way};
use super::package::Content;
use super::receipts::{Receipt, Transport};
use super::{Roaming, keys, utc};
use crate::store::roaming::{PackageRow, PackageState};
use crate::store::{self, Db, StoreError, now};
use smev_formats::text::{Text, clip, text};

/// An HTTP status and its cause.
pub struct Rejection(pub u16, pub Text);

/// A neighbour that has shown who it is, and what its headers say.
pub struct Admitted {
    pub neighbour: String,
    pub name: String,
    certificate: X509,
    heading: Heading,
}

impl Roaming {
    /// All that can be settled before the body is read. `shown` is the connection's certificate, in DER.
    pub fn admit(&self, shown: Option<&[u8]>, headers: &Headers) -> Result<Admitted, Rejection> {
        let network = self.network();
        let own = self.operator();
        let certificate = shown.and_then(|der| X509::from_der(der).ok()).ok_or_else(|| {
            Rejection(
                403,
                text!(
                    "Нужен клиентский сертификат оператора.",
                    "An operator's client certificate is needed."
                ),
            )
        })?;
        let is_current = |_: &&_| {
            Asn1Time::days_from_now(0)
                .is_ok_and(|now| certificate.not_before() <= now && now <= certificate.not_after())
        };
        let neighbour = network.holder(&certificate).filter(is_current).map(|operator| operator.id.clone()).ok_or_else(|| {
            let name = keys::name_of(&certificate);
            Rejection(403, text!(
                "Сертификата «{name}» нет среди действующих в описании сети, или его срок истёк.",
                "The certificate \"{name}\" is not an active one of the network description, or has expired."
            ))
        })?;
        if !network.are_linked(&neighbour, own) {
            return Err(Rejection(
                403,
                text!(
                    "В описании сети нет связи между {neighbour} и {own}.",
                    "The network description has no link between {neighbour} and {own}."
                ),
            ));
        }
        let bad = |reason: Text| Rejection(400, reason);
        let name = heading::name(headers).map_err(bad)?;
        let heading = Heading::read(headers, &neighbour, own, &network).map_err(bad)?;
        self.check_address(&network, &neighbour, &heading).map_err(|reason| Rejection(403, reason))?;
        self.check_way(&network, &heading).map_err(|reason| Rejection(422, reason))?;
        Ok(Admitted { neighbour, name, certificate, heading })
    }

    /// Gives the signed transport receipt: for a repeat, the first one.
    pub fn receive(
        self: &Arc<Self>,
        admitted: Admitted,
        body: bytes::Bytes,
    ) -> Result<Result<Vec<u8>, Rejection>, StoreError> {
        let package = match self.examine(admitted, &body) {
            Ok(package) => package,
            Err(rejection) => return Ok(Err(rejection)),
        };
        let taken = self.service.store.write_now(move |db| store(db, &package, &body));
        self.wakeup.wake_all();
        taken
    }

    fn examine(
        &self,
        Admitted { neighbour, name, certificate, heading }: Admitted,
        body: &[u8],
    ) -> Result<PackageRow, Rejection> {
        let bad = |reason: Text| Rejection(400, reason);
        let zip = keys::open(body, Some(&[certificate])).map_err(bad)?.content;
        let content = Content::read(&zip, self.settings().package_bytes).map_err(bad)?;
        let is_direct = heading.sender == neighbour && heading.recipient == self.operator();
        let names: Vec<String> = match &content {
            Content::Receipts(bytes) => Receipt::read_all(bytes, &self.formats)
                .map_err(bad)?
                .into_iter()
                .map(|receipt| receipt.message)
                .collect(),
            Content::Messages(_) if is_direct && heading.address.is_none() => {
                return Err(bad(text!(
                    "При прямом обмене нужен заголовок Send-Receipt-To.",
                    "A direct exchange needs the header Send-Receipt-To."
                )));
            }
            Content::Messages(folders) => folders.iter().map(|folder| folder.name.clone()).collect(),
        };
        let receipt =
            Transport { package: name.clone(), operator: self.operator().to_owned(), taken_at: utc(now()) };
        Ok(PackageRow {
            is_outgoing: false,
            state: PackageState::Received,
            status: Some(200),
            receipt: Some(
                self.keys.sign(&receipt.write(&self.formats)).map_err(|reason| Rejection(500, reason))?,
            ),
            name,
            ..super::outgoing::package(&neighbour, &heading, &content, &names)
        })
    }

    /// Receipts go nowhere but where the network description or the settings say.
    fn check_address(&self, network: &Network, neighbour: &str, heading: &Heading) -> Result<(), Text> {
        match heading.address.as_ref().filter(|address| !self.is_listed(network, neighbour, address)) {
            Some(address) => {
                let address = clip(address, 200);
                Err(text!(
                    "Send-Receipt-To «{address}» — не адрес на хосте и порту шлюза {neighbour} из описания сети и не адрес из roaming.receipt_urls.",
                    "Send-Receipt-To \"{address}\" is neither on the host and port of the gateway of {neighbour} in the network description, nor in roaming.receipt_urls."
                ))
            }
            None => Ok(()),
        }
    }

    /// Any path on the host and port of the operator's gateway will do, and so will an address of `receipt_urls`.
    pub(super) fn is_listed(&self, network: &Network, operator: &str, address: &str) -> bool {
        let Some(url) = https_url(address) else { return false };
        let gateway = network.operator(operator).and_then(|found| https_url(&found.gateway));
        if gateway.is_some_and(|gateway| gateway.authority() == url.authority()) {
            return true;
        }
        let mut listed = self.settings().receipt_urls.get(operator).into_iter().flatten();
        listed.any(|known| https_url(known).as_ref() == Some(&url))
    }

    fn check_way(&self, network: &Network, heading: &Heading) -> Result<(), Text> {
        let own = self.operator();
        let recipient = &heading.recipient;
        if heading.behind().contains(&own) {
            Err(text!("Пакет уже проходил через {own}.", "The package has been through {own} before."))
        } else if recipient == own {
            Ok(())
        } else if !network.operator(own).is_some_and(|operator| operator.is_transit) {
            Err(text!(
                "Пакет адресован {recipient}, а {own} — не роуминговый оператор.",
                "The package is for {recipient}, and {own} is not a transit operator."
            ))
        } else if heading.route.len() >= MAX_TRANSIT
            || network.ways(&heading.through(own, 0).behind(), recipient).is_empty()
        {
            Err(no_way(&heading.sender, recipient))
        } else {
            Ok(())
        }
    }
}

fn https_url(address: &str) -> Option<reqwest::Url> {
    reqwest::Url::parse(address).ok().filter(|url| url.scheme() == "https")
}

fn store(db: &mut Db, package: &PackageRow, body: &[u8]) -> Result<Result<Vec<u8>, Rejection>, StoreError> {
    let name = &package.name;
    match store::roaming::packages::find_received(db, &package.neighbour, name)? {
        Some(first) if first.digest == package.digest => {
            store::roaming::packages::repeat_receipts(db, first.id, now())
                .map(|()| Ok(first.receipt.unwrap_or_default()))
        }
        Some(_) => Ok(Err(Rejection(
            409,
            text!(
                "Пакет {name} уже принят с другим содержимым.",
                "The package {name} has been taken, with other content."
            ),
        ))),
        None => {
            let content_id = Some(store::roaming::add_content(db, body)?);
            store::roaming::packages::add(db, &PackageRow { content_id, ..package.clone() })
                .map(|_| Ok(package.receipt.clone().unwrap_or_default()))
        }
    }
}
