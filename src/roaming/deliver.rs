//! Posting a package to a neighbour, and what follows from its answer (section 7.1).

use std::io::Read;
use std::sync::Arc;
use std::time::Duration;

use super::heading::Heading;
use super::network::Network;
use super::progress::save;
use super::receipts::Transport;
use super::{Roaming, keys, stored};
use crate::store::roaming::{MessageRow, MessageState, PackageRow, PackageState};
use crate::store::{self, Db, StoreError, now};
use smev_formats::text::{Text, clip, text};

const MAX_ANSWER_BYTES: u64 = 1 << 20;

impl Roaming {
    /// One step of a worker.
    pub(super) fn deliver_next(self: &Arc<Self>) -> Result<Duration, StoreError> {
        self.work(true, |package| {
            let zip = self
                .service
                .store
                .read_now(|db| store::roaming::content(db, package.content_id.unwrap_or(0)))?;
            let network = self.network();
            let (status, answer) =
                match self.post(&network, package, &serde_json::from_str(&package.heading)?, &zip) {
                    Ok(answered) => answered,
                    Err(reason) => {
                        return self.wait(&PackageRow { status: None, ..package.clone() }, &reason);
                    }
                };
            let package = PackageRow { status: Some(status.into()), ..package.clone() };
            let said = Text::verbatim(format!(
                "HTTP {status}: {}",
                clip(smev_formats::xml::decode_plain(&answer).trim(), 2000)
            ));
            let (state, problem, receipt) = match status {
                200 => {
                    (PackageState::Sent, self.check_receipt(&network, &package, &answer).err(), Some(answer))
                }
                400..500 if status != 408 && status != 429 => (PackageState::Failed, Some(said), None),
                _ => return self.put_off(&package, &said),
            };
            tracing::info!(
                package = package.name,
                neighbour = package.neighbour,
                status,
                "a roaming package is posted"
            );
            let package = PackageRow {
                state,
                problem: problem.as_ref().and_then(stored),
                receipt,
                due_at: None,
                ..package
            };
            self.change(move |roaming, db| roaming.settle(db, &package, problem.as_ref()))
        })
    }

    fn settle(&self, db: &mut Db, package: &PackageRow, problem: Option<&Text>) -> Result<(), StoreError> {
        if store::roaming::packages::lock(db, package.id)?
            .is_none_or(|held| held.state != PackageState::Queued)
        {
            return Ok(());
        }
        store::roaming::packages::save(db, package)?;
        let refusal = problem.filter(|_| package.state == PackageState::Failed);
        if let Some(reason) = refusal.filter(|_| !package.is_receipts) {
            self.bounce(db, package, reason)?;
        }
        // A receipt may have come for one of them already.
        let is_open = |message: &MessageRow| {
            message.due_at.is_none() && matches!(message.state, MessageState::Queued | MessageState::Sent)
        };
        for message in store::roaming::messages::in_package(db, package.id)?.into_iter().filter(is_open) {
            let (state, due_at) = match refusal {
                Some(_) => (MessageState::Failed, None),
                None => (MessageState::Sent, Some(now() + i64::from(self.settings().receipt_seconds) * 1000)),
            };
            save(db, &MessageRow { state, due_at, problem: refusal.and_then(stored), ..message })?;
        }
        Ok(())
    }

    /// The answer's status and body, or why none came.
    fn post(
        &self,
        network: &Network,
        package: &PackageRow,
        heading: &Heading,
        zip: &[u8],
    ) -> Result<(u16, Vec<u8>), Text> {
        let find = |id: &str| {
            network.operator(id).ok_or_else(|| {
                text!("Оператора {id} нет в описании сети.", "The network description has no operator {id}.")
            })
        };
        let neighbour = find(&package.neighbour)?;
        let own = find(self.operator())?;
        let address = heading
            .address
            .as_ref()
            .filter(|address| self.is_listed(network, &neighbour.id, address))
            .unwrap_or(&neighbour.gateway);
        let body = bytes::Bytes::from(self.keys.sign(zip)?);
        let send = |is_pinned: bool| {
            let request = self
                .client(neighbour, is_pinned)?
                .post(address)
                .timeout(Duration::from_secs(self.settings().timeout_seconds.into()))
                .header("Content-Type", "application/pkcs7-mime");
            let headers = heading.headers(&package.name, &neighbour.id, &own.gateway);
            anyhow::Ok(
                headers
                    .into_iter()
                    .fold(request, |request, (name, value)| request.header(name, value))
                    .body(body.clone())
                    .send()?,
            )
        };
        let is_handshake = |error: &anyhow::Error| {
            error
                .downcast_ref::<reqwest::Error>()
                .is_none_or(|error| error.is_connect() && !error.is_timeout())
        };
        let answered = send(true)
            .or_else(|error| if is_handshake(&error) { send(false) } else { Err(error) })
            .and_then(|response| {
                let status = response.status().as_u16();
                let mut answer = Vec::new();
                Ok(response.take(MAX_ANSWER_BYTES).read_to_end(&mut answer).map(|_| (status, answer))?)
            });
        answered.map_err(|error| {
            let id = &neighbour.id;
            let cause = error.root_cause();
            text!("Шлюз оператора {id} не ответил: {cause}", "The gateway of {id} gave no answer: {cause}")
        })
    }

    /// The status alone says that a package is taken (section 4.3), so a bad receipt is only noted.
    fn check_receipt(&self, network: &Network, package: &PackageRow, answer: &[u8]) -> Result<(), Text> {
        let signers = network.operator(&package.neighbour).map_or(&[][..], |operator| &operator.certificates);
        let receipt = keys::open(answer, Some(signers))
            .and_then(|opened| Transport::read(&opened.content, &self.formats));
        let own = receipt.and_then(|receipt| {
            if receipt.package == package.name && receipt.operator == package.neighbour {
                Ok(())
            } else {
                Err(text!(
                    "Она выдана на другой пакет или другим оператором.",
                    "It is for another package, or from another operator."
                ))
            }
        });
        own.map_err(|reason| {
            text!(
                "Пакет принят, но транспортная квитанция негодна.",
                "The package is taken, but its transport receipt is no good."
            )
            .then(reason)
        })
    }
}
