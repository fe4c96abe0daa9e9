//! The built-in counterpart: a tax office that sends death notices, and answers whatever it is sent. It signs its
//! calls as any participant does, and stores none of what it gets as business data.

use std::time::Duration;

use serde::Deserialize;
use utoipa::ToSchema;

use super::faults::{HubFault, expired, unexpected};
use super::message::{QueueChange, reply_to};
use super::participants::TAX_OFFICE;
use super::{Address, Call, NOTICES, Sandbox};
use crate::exchange::Refusal;
use crate::store::{Queue, StoreResult};
use smev_formats::documents::{Detail, Sample, SampleOptions};
use smev_formats::text::{Text, text};
use smev_protocol::{
    Body, Content, Envelope, MessageHeader, MessageType, Package, Rejection, RequestOptions,
    SenderProvidedData, id,
};

const MAX_NOTICES: usize = 1000;

#[derive(Default, Deserialize, ToSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Notices {
    /// 1 unless given, and at most 1,000.
    pub count: Option<usize>,
    /// A participant's mnemonic, in place of the kind's route.
    pub to: Option<String>,
    /// TestMessage.
    pub test: bool,
}

impl Sandbox {
    /// Sends fictitious death notices, and gives their MessageIDs. This call blocks.
    pub fn send_notices(&self, notices: &Notices) -> Result<Vec<String>, Refusal> {
        let count = notices.count.unwrap_or(1);
        if !(1..=MAX_NOTICES).contains(&count) {
            let reason =
                text!("count должен быть от 1 до {MAX_NOTICES}.", "count must be from 1 to {MAX_NOTICES}.");
            return Err(reason.into());
        }
        let kind = self.service.kind(NOTICES).ok_or(Refusal::NotFound)?;
        let mut requests = Vec::new();
        for _ in 0..count {
            let options = SampleOptions { seed: fastrand::u64(..), detail: Detail::Typical, records: None };
            let sample =
                Sample::new(&kind.format, options).map_err(|error| Text::verbatim(error.to_string()))?;
            requests.push(sample.element().to_markup());
        }
        self.send_requests(requests, notices.to.clone(), notices.test)
    }

    /// Sends any requests in the tax office's name, and gives their MessageIDs. This call blocks.
    pub fn send_requests(
        &self,
        requests: Vec<String>,
        recipient: Option<String>,
        test: bool,
    ) -> Result<Vec<String>, Refusal> {
        let address = Address { version: self.service.config.hub.version, caller: None, recipient };
        let mut ids = Vec::new();
        let mut all = QueueChange::default();
        for xml in requests {
            let body = Body::Content(Content { xml, ..Content::default() });
            let header = MessageHeader::Request(RequestOptions { test, ..RequestOptions::default() });
            let block = SenderProvidedData { message_id: id::new(), header, body };
            all = all.join(self.prepare_send(&address, &block).map_err(|fault| fault.reason)?);
            ids.push(block.message_id);
        }
        self.commit(all)?;
        Ok(ids)
    }

    /// One step of the tax office's worker. Taking a request and answering it are one transaction.
    pub(super) fn answer_next(&self) -> StoreResult<Duration> {
        let mut sleep = self.service.store.sleep_until(None);
        for queue in [Queue::Requests, Queue::Responses, Queue::Statuses] {
            let Some((mut entry, message, package)) = self.next_for(TAX_OFFICE, queue)? else { continue };
            let change = match message.message_type {
                MessageType::Request if message.terms.has_expired() => {
                    self.status_for_sender(&message, Some(expired()), Vec::new())?
                }
                MessageType::Request => {
                    let header = MessageHeader::Response { to: reply_to(&message.id, TAX_OFFICE) };
                    let block =
                        SenderProvidedData { message_id: id::new(), header, body: self.answer(&package) };
                    let address = Address { version: message.version, caller: None, recipient: None };
                    self.prepare_send(&address, &block).map_err(|fault| unexpected(fault.reason))?
                }
                _ => QueueChange::default(),
            };
            entry.deliveries += 1;
            self.commit(QueueChange { finished: Some(entry), ..change })?;
            sleep = Duration::ZERO;
        }
        Ok(sleep)
    }

    /// A kind's list of results if its response is one, and otherwise a made-up response.
    fn answer(&self, package: &Package) -> Body {
        let reject =
            |description| Body::Rejections(vec![Rejection { code: "FAILURE".to_owned(), description }]);
        let Some(document) = package.sender_provided_data().and_then(SenderProvidedData::document) else {
            return reject(String::new());
        };
        let kind = self.service.kind_of(document);
        match kind.and_then(|kind| self.service.trial_answer(&kind, smev_protocol::standalone(document))) {
            Ok(xml) => Body::Content(Content { xml, ..Content::default() }),
            Err(error) => reject(error.0.ru.chars().take(4000).collect()),
        }
    }

    fn prepare_send(&self, address: &Address, block: &SenderProvidedData) -> Result<QueueChange, HubFault> {
        let wire = Envelope::send(address.version, block, None, &[], &self.participants.tax_office)
            .map_err(HubFault::failure)?;
        let package = Package::read(&wire).map_err(HubFault::failure)?;
        let operation = package.operation().ok_or_else(|| HubFault::failure(Text::default()))?;
        Ok(self.admit(&Call { address, caller: TAX_OFFICE, wire: &wire, package: &package, operation })?.1)
    }
}
