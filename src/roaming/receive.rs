//! Taking a transport package: it is checked and stored, and only then given its receipt. These calls block.

use std::sync::Arc;

use openssl::asn1::Asn1Time;
use openssl::x509::X509;

use super::error::ProtocolError;
use super::headers::{self, Headers, PackageHeaders};
use super::network::{MAX_TRANSIT, Network, no_route};
use super::package::Content;
use super::queue::{enqueue, new_package};
use super::receipts::{Receipt, TransportReceipt};
use super::{Roaming, keys, utc};
use crate::store::roaming::{PackageRow, PackageState, packages};
use crate::store::{Db, StoreError, StoreResult, now};
use smev_formats::text::{Text, clip, text};

/// An HTTP status and its cause.
pub struct Rejection(pub u16, pub Text);

/// A neighbour that has shown who it is, and what its headers say.
pub struct Admitted {
    pub neighbour: String,
    pub name: String,
    certificate: X509,
    headers: PackageHeaders,
}

impl Roaming {
    /// Makes the checks that need no body. `shown` is the connection's certificate, in DER.
    pub fn admit(&self, shown: Option<&[u8]>, http: &Headers) -> Result<Admitted, Rejection> {
        let network = self.network();
        let own = self.operator();
        let Some(certificate) = shown.and_then(|der| X509::from_der(der).ok()) else {
            return Err(forbidden(text!(
                "Нужен клиентский сертификат оператора.",
                "An operator's client certificate is needed."
            )));
        };
        let neighbour = match network.holder(&certificate) {
            Some(operator) if is_current(&certificate) => operator.id.clone(),
            _ => {
                let name = keys::name_of(&certificate);
                return Err(forbidden(text!(
                    "Сертификата «{name}» нет среди действующих в описании сети, или его срок истёк.",
                    "The certificate \"{name}\" is not an active one of the network description, or has expired."
                )));
            }
        };
        if !network.are_linked(&neighbour, own) {
            return Err(forbidden(text!(
                "В описании сети нет связи между {neighbour} и {own}.",
                "The network description has no link between {neighbour} and {own}."
            )));
        }
        let name = headers::package_name(http).map_err(bad_request)?;
        let headers = PackageHeaders::read(http, &neighbour, own, &network).map_err(bad_request)?;
        // Receipts go nowhere but where the network description or the settings say.
        if let Some(address) = &headers.address
            && !self.is_listed(&network, &neighbour, address)
        {
            let address = clip(address, 200);
            return Err(forbidden(text!(
                "Send-Receipt-To «{address}» — не адрес на хосте и порту шлюза {neighbour} из описания сети и не адрес из roaming.receipt_urls.",
                "Send-Receipt-To \"{address}\" is neither on the host and port of the gateway of {neighbour} in the network description, nor in roaming.receipt_urls."
            )));
        }
        self.check_way(&network, &headers).map_err(|error| Rejection(422, error.0))?;
        Ok(Admitted { neighbour, name, certificate, headers })
    }

    /// Stores the package and gives its signed transport receipt. A repeated package gets its first receipt again.
    pub fn receive(
        self: &Arc<Self>,
        admitted: Admitted,
        body: bytes::Bytes,
    ) -> StoreResult<Result<Vec<u8>, Rejection>> {
        let zip = match keys::open(&body, Some(std::slice::from_ref(&admitted.certificate))) {
            Ok(opened) => opened.content,
            Err(error) => return Ok(Err(bad_request(error))),
        };
        crate::memory::hold_now(Content::footprint(&zip, self.settings().package_bytes))?;
        let (content, names) = match self.unpack(&admitted, &zip) {
            Ok(unpacked) => unpacked,
            Err(error) => return Ok(Err(bad_request(error))),
        };
        drop(zip);
        let Admitted { neighbour, name, headers, .. } = admitted;
        let operator = self.operator().to_owned();
        let receipt = TransportReceipt { package: name.clone(), operator, taken_at: utc(now()) };
        let receipt = match self.keys.sign(&receipt.write()?) {
            Ok(signed) => signed,
            Err(error) => return Ok(Err(Rejection(500, error.0))),
        };
        let package = PackageRow {
            is_outgoing: false,
            name,
            state: PackageState::Received,
            status: Some(200),
            receipt: Some(receipt),
            ..new_package(&neighbour, &headers, &content, &names)?
        };
        drop(content);
        let taken = self.service.store.write_now(move |db| store_once(db, &package, &body));
        self.wakeup.wake_all();
        taken
    }

    /// Gives a package's content, and the names of the messages that it has or has receipts for.
    fn unpack(&self, admitted: &Admitted, zip: &[u8]) -> Result<(Content, Vec<String>), ProtocolError> {
        let Admitted { neighbour, headers, .. } = admitted;
        let content = Content::read(zip, self.settings().package_bytes)?;
        let is_direct = headers.sender == *neighbour && headers.recipient == self.operator();
        let names = match &content {
            Content::Receipts(bytes) => {
                Receipt::read_all(bytes, &self.formats)?.into_iter().map(|receipt| receipt.message).collect()
            }
            Content::Messages(_) if is_direct && headers.address.is_none() => {
                return Err(ProtocolError(text!(
                    "При прямом обмене нужен заголовок Send-Receipt-To.",
                    "A direct exchange needs the header Send-Receipt-To."
                )));
            }
            Content::Messages(folders) => folders.iter().map(|folder| folder.name.clone()).collect(),
        };
        Ok((content, names))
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

    fn check_way(&self, network: &Network, headers: &PackageHeaders) -> Result<(), ProtocolError> {
        let own = self.operator();
        let recipient = &headers.recipient;
        if headers.behind().contains(&own) {
            Err(ProtocolError(text!(
                "Пакет уже проходил через {own}.",
                "The package has been through {own} before."
            )))
        } else if recipient == own {
            Ok(())
        } else if !network.operator(own).is_some_and(|operator| operator.is_transit) {
            Err(ProtocolError(text!(
                "Пакет адресован {recipient}, а {own} — не роуминговый оператор.",
                "The package is for {recipient}, and {own} is not a transit operator."
            )))
        } else if headers.route.len() >= MAX_TRANSIT
            || network.ways(&headers.through(own, 0).behind(), recipient).is_empty()
        {
            Err(no_route(&headers.sender, recipient))
        } else {
            Ok(())
        }
    }
}

fn https_url(address: &str) -> Option<reqwest::Url> {
    reqwest::Url::parse(address).ok().filter(|url| url.scheme() == "https")
}

fn is_current(certificate: &X509) -> bool {
    Asn1Time::days_from_now(0)
        .is_ok_and(|now| certificate.not_before() <= now && now <= certificate.not_after())
}

fn bad_request(error: ProtocolError) -> Rejection {
    Rejection(400, error.0)
}

fn forbidden(reason: Text) -> Rejection {
    Rejection(403, reason)
}

/// If two nodes store one name at once, the unique index lets one win, and the store runs the other again.
fn store_once(db: &mut Db, package: &PackageRow, body: &[u8]) -> StoreResult<Result<Vec<u8>, Rejection>> {
    let name = &package.name;
    let Some(first) = packages::find_received(db, &package.neighbour, name)? else {
        enqueue(db, package, body)?;
        return package.receipt.clone().map(Ok).ok_or(StoreError::Missing);
    };
    if first.digest != package.digest {
        let reason = text!(
            "Пакет {name} уже принят с другим содержимым.",
            "The package {name} has been taken, with other content."
        );
        return Ok(Err(Rejection(409, reason)));
    }
    packages::repeat_receipts(db, first.id, now())?;
    first.receipt.map(Ok).ok_or(StoreError::Missing)
}
