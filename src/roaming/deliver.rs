//! Posting a package to a neighbour, and what follows from its answer (section 7.1).

use std::io::Read;
use std::sync::Arc;
use std::time::Duration;

use super::clients::Trusted;
use super::error::ProtocolError;
use super::headers::PackageHeaders;
use super::network::Network;
use super::receipts::TransportReceipt;
use super::{Roaming, columns, keys, progress};
use crate::store::roaming::{MessageState, PackageRow, PackageState, messages, packages};
use crate::store::{Db, Direction, StoreResult, now};
use smev_formats::text::{Text, clip, text};

const MAX_ANSWER_BYTES: u64 = 1 << 20;

impl Roaming {
    /// One step of a worker that posts packages.
    pub(super) fn deliver_next(self: &Arc<Self>) -> StoreResult<Duration> {
        self.work(Direction::Out, |package, zip| {
            let network = self.network();
            let headers = serde_json::from_str(&package.headers)?;
            crate::memory::release();
            let (status, answer) = match self.post(&network, package, &headers, &zip) {
                Ok(answered) => answered,
                Err(error) => return self.wait(&PackageRow { status: None, ..package.clone() }, &error.0),
            };
            let mut package = PackageRow { status: Some(status.into()), ..package.clone() };
            let body = clip(smev_formats::xml::decode_plain(&answer).trim(), 2000);
            let said = Text::verbatim(format!("HTTP {status}: {body}"));
            let problem = match status {
                200 => self.check_receipt(&network, &package, &answer).err().map(bad_receipt),
                400..500 if status != 408 && status != 429 => Some(said),
                _ => return self.put_off(&package, &said),
            };
            tracing::info!(
                package = package.name,
                neighbour = package.neighbour,
                status,
                "a roaming package is posted"
            );
            package.state = if status == 200 { PackageState::Sent } else { PackageState::Failed };
            package.receipt = (status == 200).then_some(answer);
            package.problem = problem.as_ref().map(columns::problem);
            package.due_at = None;
            self.change(move |roaming, db| roaming.settle(db, &package, problem.as_ref()))
        })
    }

    /// Saves a package that its neighbour has taken or refused, and passes that outcome on to its messages.
    fn settle(&self, db: &mut Db, package: &PackageRow, problem: Option<&Text>) -> StoreResult<()> {
        if packages::lock(db, package.id)?.is_none_or(|held| held.state != PackageState::Queued) {
            return Ok(());
        }
        packages::save(db, package)?;
        let is_refused = package.state == PackageState::Failed;
        if is_refused
            && !package.is_receipts
            && let Some(reason) = problem
        {
            self.bounce(db, package, reason)?;
        }
        for mut message in messages::in_package(db, package.id)? {
            // The message's own receipt may have come already.
            if message.due_at.is_some() || !matches!(message.state, MessageState::Queued | MessageState::Sent)
            {
                continue;
            }
            if is_refused {
                message.state = MessageState::Failed;
                message.problem.clone_from(&package.problem);
            } else {
                message.state = MessageState::Sent;
                message.problem = None;
                message.due_at = Some(now() + i64::from(self.settings().receipt_seconds) * 1000);
            }
            progress::save(db, &message)?;
        }
        Ok(())
    }

    /// The answer's status and body, or why none came.
    fn post(
        &self,
        network: &Network,
        package: &PackageRow,
        headers: &PackageHeaders,
        zip: &[u8],
    ) -> Result<(u16, Vec<u8>), ProtocolError> {
        let find = |id: &str| {
            network.operator(id).ok_or_else(|| {
                text!("Оператора {id} нет в описании сети.", "The network description has no operator {id}.")
            })
        };
        let neighbour = find(&package.neighbour)?;
        let own = find(self.operator())?;
        let listed =
            headers.address.as_ref().filter(|address| self.is_listed(network, &neighbour.id, address));
        let address = listed.unwrap_or(&neighbour.gateway);
        let body = bytes::Bytes::from(self.keys.sign(zip)?);
        let send = |trusted| {
            let mut request = self.client(neighbour, trusted)?.post(address).body(body.clone());
            request = request.timeout(Duration::from_secs(self.settings().timeout_seconds.into()));
            request = request.header("Content-Type", "application/pkcs7-mime");
            for (name, value) in headers.to_http(&package.name, &neighbour.id, &own.gateway) {
                request = request.header(name, value);
            }
            anyhow::Ok(request.send()?)
        };
        let mut answered = send(Trusted::Operator(neighbour.id.clone()));
        if answered.as_ref().is_err_and(may_be_untrusted) {
            answered = send(Trusted::Authorities);
        }
        answered.and_then(read_answer).map_err(|error| {
            let id = &neighbour.id;
            let cause = error.root_cause();
            ProtocolError(text!(
                "Шлюз оператора {id} не ответил: {cause}",
                "The gateway of {id} gave no answer: {cause}"
            ))
        })
    }

    fn check_receipt(
        &self,
        network: &Network,
        package: &PackageRow,
        answer: &[u8],
    ) -> Result<(), ProtocolError> {
        let signers = network.certificates(&package.neighbour);
        let opened = keys::open(answer, Some(signers))?;
        let receipt = TransportReceipt::read(&opened.content, &self.formats)?;
        if receipt.package != package.name || receipt.operator != package.neighbour {
            return Err(ProtocolError(text!(
                "Она выдана на другой пакет или другим оператором.",
                "It is for another package, or from another operator."
            )));
        }
        Ok(())
    }
}

/// Whether a post may have failed on the gateway's certificate: no client could be made, or it could not connect.
fn may_be_untrusted(error: &anyhow::Error) -> bool {
    error.downcast_ref::<reqwest::Error>().is_none_or(|error| error.is_connect() && !error.is_timeout())
}

fn read_answer(response: reqwest::blocking::Response) -> anyhow::Result<(u16, Vec<u8>)> {
    let status = response.status().as_u16();
    let mut body = Vec::new();
    response.take(MAX_ANSWER_BYTES).read_to_end(&mut body)?;
    Ok((status, body))
}

/// The status alone says that a package is taken (section 4.3), so a bad receipt is only noted.
fn bad_receipt(error: ProtocolError) -> Text {
    text!(
        "Пакет принят, но транспортная квитанция негодна. {}",
        "The package is taken, but its transport receipt is no good. {}",
        error
    )
}
