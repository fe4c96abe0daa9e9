//! Calling a hub. Every call blocks.

use std::io::Read;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use reqwest::header::CONTENT_TYPE;

use super::{Envelope, Fault, Metadata, Method, Package, Version};
use crate::crypto::xmldsig::{self, Verified};
use crate::crypto::{Signer, Trust};
use crate::soap::Wire;

use smev_formats::text::{Text, clip, text};

const MAX_REPLY_BYTES: u64 = 64 << 20;
/// Polls differ only in their Timestamp, so a signed one is sent again for this long. The test hub was seen to take
/// one that was years old.
const POLL_LIFE: Duration = Duration::from_secs(1);

/// How the hub is reached. Certificates and the key are in PEM.
#[derive(Default)]
pub struct Connection {
    pub timeout: Duration,
    pub proxy: Option<String>,
    /// Trusted instead of the system's authorities.
    pub authorities: Option<Vec<u8>>,
    /// For `authorities` that only the one who is called has the keys of.
    pub takes_any_host: bool,
    /// A client certificate and its key.
    pub identity: Option<(Vec<u8>, Vec<u8>)>,
}

/// One information system's line to the hub.
pub struct Client {
    pub http: reqwest::blocking::Client,
    /// For a whole call. The HTTP client's own starts anew at each read, so a reply that trickles in would never end.
    pub timeout: Duration,
    pub url: reqwest::Url,
    pub version: Version,
    pub signer: Arc<Signer>,
    /// The certificates that ЭП-СМЭВ may be made with.
    pub hub: Arc<Trust>,
    /// Each method's latest poll, and when it was signed.
    pub polls: [Mutex<Option<(Instant, Wire)>>; Method::ALL.len()],
}

pub enum Failure {
    Fault(Fault),
    /// The call never left, or no connection could be made.
    Unreachable(Text),
    /// No reply of the hub's came, so the call may or may not have been carried out.
    Lost(Text),
    /// The reply looks like the hub's, but cannot be read or believed.
    Unreadable(Wire, Text),
}

impl Connection {
    /// Neither a redirect nor the environment's proxy is followed: messages go only where the configuration says.
    pub fn client(&self) -> reqwest::Result<reqwest::blocking::Client> {
        let mut builder = reqwest::blocking::Client::builder()
            .timeout(self.timeout)
            .pool_idle_timeout(Duration::from_secs(4))
            .redirect(reqwest::redirect::Policy::none())
            .user_agent(concat!("smev/", env!("CARGO_PKG_VERSION")))
            .no_proxy();
        if let Some(proxy) = &self.proxy {
            builder = builder.proxy(reqwest::Proxy::all(proxy)?);
        }
        if let Some(authorities) = &self.authorities {
            builder = builder.tls_certs_only(reqwest::Certificate::from_pem_bundle(authorities)?);
            builder = builder.tls_danger_accept_invalid_hostnames(self.takes_any_host);
        }
        if let Some((certificate, key)) = &self.identity {
            builder = builder.identity(reqwest::Identity::from_pkcs8_pem(certificate, key)?);
        }
        builder.build()
    }
}

impl Client {
    /// Without a user or a password.
    pub fn address(&self) -> String {
        format!("{}{}", self.url.origin().ascii_serialization(), self.url.path())
    }

    /// Gives the hub's signed receipt, and what it says.
    pub fn send(&self, method: Method, message_id: &str, call: &Wire) -> Result<(Wire, Metadata), Failure> {
        let (reply, package) = self.call(method, call)?;
        let read = self.authenticate(&package).map(|verified| Metadata::read(verified.element()));
        let own =
            read.and_then(|metadata| match metadata.message_id.as_deref().filter(|&id| id != message_id) {
                Some(other) => Err(text!(
                    "Квитанция СМЭВ выдана на другое сообщение, {other}.",
                    "The hub's receipt is for another message, {other}."
                )),
                None => Ok(metadata),
            });
        match own {
            Ok(metadata) => Ok((reply, metadata)),
            Err(reason) => Err(Failure::Unreadable(reply, reason)),
        }
    }

    /// `None` if the queue is empty. What is given has yet to be authenticated.
    pub fn poll(&self, method: Method, node_id: Option<&str>) -> Result<Option<(Wire, Package)>, Failure> {
        let call = self.signed_poll(method, node_id).map_err(Failure::Unreachable)?;
        let (reply, package) = self.call(method, &call)?;
        let has_message = package.operation().is_some_and(|operation| operation.children().next().is_some());
        Ok(has_message.then_some((reply, package)))
    }

    /// A message that the hub no longer waits for was acknowledged before, or will come again.
    pub fn ack(&self, message_id: &str) -> Result<(), Failure> {
        let call = Envelope::ack(self.version, message_id)
            .signed(&self.signer, false)
            .map_err(Failure::Unreachable)?;
        match self.call(Method::Ack, &call) {
            Err(Failure::Fault(fault)) if fault.name == "TargetMessageIsNotFound" => Ok(()),
            result => result.map(drop),
        }
    }

    /// Milliseconds since 1970 by the hub's Date header, if it gives one.
    pub fn time(&self) -> Option<i64> {
        let reply = self.http.head(self.url.clone()).send().ok()?;
        Some(
            chrono::DateTime::parse_from_rfc2822(reply.headers().get("Date")?.to_str().ok()?)
                .ok()?
                .timestamp_millis(),
        )
    }

    /// Checks ЭП-СМЭВ, and gives the element that it covers.
    pub fn authenticate<'p>(&self, package: &'p Package) -> Result<Verified<'p>, Text> {
        let refuse = |reason: Text| text!("ЭП-СМЭВ не принята. {}", "ЭП-СМЭВ is not accepted. {}", reason);
        let (verified, signer) = xmldsig::authenticate(&package.root)
            .map_err(|problem| refuse(problem.message.then(package.damage.clone())))?;
        if !self.hub.holds(&signer) {
            let name = &signer.identity.name;
            let serial = &signer.identity.serial;
            return Err(refuse(text!(
                "Она сделана сертификатом «{name}» (номер {serial}), которого нет в hub.certificate.",
                "It is made with the certificate \"{name}\" (serial {serial}), which is not in hub.certificate."
            )));
        }
        Ok(verified)
    }

    /// A method's `node_id` never changes.
    fn signed_poll(&self, method: Method, node_id: Option<&str>) -> Result<Wire, Text> {
        let mut latest =
            self.polls[method as usize].lock().unwrap_or_else(std::sync::PoisonError::into_inner);
        if let Some((_, call)) = latest.as_ref().filter(|(at, _)| at.elapsed() < POLL_LIFE) {
            return Ok(call.clone());
        }
        let call = Envelope::poll(self.version, method, node_id).signed(&self.signer, false)?;
        Ok(latest.insert((Instant::now(), call)).1.clone())
    }

    fn call(&self, method: Method, call: &Wire) -> Result<(Wire, Package), Failure> {
        let (status, reply) = self.post(method, call).map_err(|error| {
            let cause = clip(&format!("{error:#}"), 500);
            let reason = text!("Нет ответа от СМЭВ: {cause}", "No reply from the hub: {cause}");
            if error.downcast_ref().is_some_and(reqwest::Error::is_connect) {
                Failure::Unreachable(reason)
            } else {
                Failure::Lost(reason)
            }
        })?;
        let expected = format!("{method}Response");
        let package = Package::read(&reply);
        let name =
            package.as_ref().ok().and_then(Package::operation).map(|operation| operation.name.local.clone());
        match package {
            Ok(package) if name.as_deref() == Some(&expected) => Ok((reply, package)),
            Ok(package) if name.as_deref() == Some("Fault") => {
                Err(Failure::Fault(package.operation().map(Fault::read).unwrap_or_default()))
            }
            Err(reason) if memchr::memmem::find(&reply.body, expected.as_bytes()).is_some() => {
                Err(Failure::Unreadable(
                    reply,
                    text!("Ответ СМЭВ не читается. {}", "The hub's reply cannot be read. {}", reason),
                ))
            }
            _ => {
                let start = clip(
                    smev_formats::xml::decode_plain(&reply.body[..reply.body.len().min(1000)]).trim(),
                    200,
                );
                Err(Failure::Lost(text!(
                    "Вместо {expected} пришёл ответ HTTP {status}: {start}",
                    "In place of {expected} came an HTTP {status} reply: {start}"
                )))
            }
        }
    }

    fn post(&self, method: Method, call: &Wire) -> anyhow::Result<(u16, Wire)> {
        let request =
            self.http.post(self.url.clone()).timeout(self.timeout).header(CONTENT_TYPE, &call.content_type);
        let response =
            request.header("SOAPAction", format!("\"urn:{method}\"")).body(call.body.clone()).send();
        // An address may hold a password.
        let response = response.map_err(reqwest::Error::without_url)?;
        let content_type = response.headers().get(CONTENT_TYPE).and_then(|value| value.to_str().ok());
        let status = response.status().as_u16();
        let content_type = content_type.unwrap_or_default().to_owned();
        let mut body = Vec::with_capacity(16 << 10);
        let size = response.take(MAX_REPLY_BYTES + 1).read_to_end(&mut body)? as u64;
        anyhow::ensure!(size <= MAX_REPLY_BYTES, "the reply is larger than {MAX_REPLY_BYTES} bytes");
        Ok((status, Wire { content_type, body: body.into() }))
    }
}

impl Failure {
    /// Whether the hub may have carried the call out all the same. A fault that its schemas lack may be a gateway's.
    pub fn may_have_arrived(&self) -> bool {
        match self {
            Self::Unreachable(_) => false,
            Self::Fault(fault) => !fault.is_listed(),
            Self::Lost(_) | Self::Unreadable(..) => true,
        }
    }

    pub fn text(&self) -> Text {
        match self {
            Self::Fault(fault) => fault.text(),
            Self::Unreachable(reason) | Self::Lost(reason) | Self::Unreadable(_, reason) => reason.clone(),
        }
    }

    /// For logs: what the hub wrote may quote a message.
    pub fn label(&self) -> &'static str {
        match self {
            Self::Fault(fault) => fault.label(),
            Self::Unreachable(_) | Self::Lost(_) => "no reply",
            Self::Unreadable(..) => "unreadable reply",
        }
    }
}
