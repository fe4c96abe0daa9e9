//! Calling a hub. Every call blocks.

use std::error::Error;
use std::io::{self, Read};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use reqwest::header::CONTENT_TYPE;

use super::{Envelope, Fault, Metadata, Method, Package, Version};
use crate::crypto::xmldsig::{self, SignError, Verified};
use crate::crypto::{Cause, Problem, Signer, Trust};
use crate::soap::HttpBody;
use smev_formats::text::{self, Explain, Text, clip, text};
use smev_formats::xml::decode_plain;

const MAX_REPLY_BYTES: u64 = 64 << 20;
/// Polls differ only in their Timestamp, so a signed poll is reused for this long. The test hub was seen to accept
/// a poll that was years old.
const POLL_LIFE: Duration = Duration::from_secs(1);

/// How the hub is reached. Certificates and the key are in PEM.
#[derive(Default)]
pub struct Connection {
    pub timeout: Duration,
    pub proxy: Option<String>,
    /// The certificate authorities to trust instead of the operating system's.
    pub authorities: Option<Vec<u8>>,
    /// Skips the check of the host's name. That is safe only if `authorities` is the server's own pinned certificate.
    pub takes_any_host: bool,
    /// A client certificate and its key.
    pub identity: Option<(Vec<u8>, Vec<u8>)>,
}

/// One information system's client of the hub.
pub struct Client {
    pub http: reqwest::blocking::Client,
    /// Limits a whole call. The HTTP client's own timeout restarts at each read, so it would not end a reply that trickles in.
    pub timeout: Duration,
    pub url: reqwest::Url,
    pub version: Version,
    pub signer: Arc<Signer>,
    /// The certificates that ЭП-СМЭВ may be made with.
    pub hub: Arc<Trust>,
    /// Each method's latest poll, and when it was signed.
    pub polls: [Mutex<Option<(Instant, HttpBody)>>; Method::ALL.len()],
}

#[derive(Debug)]
pub enum CallError {
    Fault(Fault),
    /// The call never left, or no connection could be made.
    Unreachable(Text),
    /// No reply came from the hub, so the call may or may not have been carried out.
    Lost(Text),
    /// The reply looks like the hub's, but cannot be read or authenticated.
    Unreadable(HttpBody, Text),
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
    /// The URL, without a user or a password.
    pub fn address(&self) -> String {
        format!("{}{}", self.url.origin().ascii_serialization(), self.url.path())
    }

    /// Gives the hub's signed receipt, and what it says.
    pub fn send(
        &self,
        method: Method,
        message_id: &str,
        call: &HttpBody,
    ) -> Result<(HttpBody, Metadata), CallError> {
        let (reply, package) = self.call(method, call)?;
        let metadata = match self.authenticate(&package) {
            Ok(verified) => Metadata::read(verified.element()),
            Err(problem) => return Err(CallError::Unreadable(reply, problem.message)),
        };
        if let Some(other) = metadata.message_id.as_deref().filter(|&id| id != message_id) {
            let reason = text!(
                "Квитанция СМЭВ выдана на другое сообщение, {other}.",
                "The hub's receipt is for another message, {other}."
            );
            return Err(CallError::Unreadable(reply, reason));
        }
        Ok((reply, metadata))
    }

    /// `None` if the queue is empty. The caller must still authenticate the message. `make_room` is given the
    /// reply's size before that is parsed.
    pub fn poll(
        &self,
        method: Method,
        node_id: Option<&str>,
        make_room: impl FnOnce(usize),
    ) -> Result<Option<(HttpBody, Package)>, CallError> {
        let call = self.signed_poll(method, node_id)?;
        let (status, reply) = self.post(method, &call)?;
        make_room(reply.body.len());
        let (reply, package) = Self::read_reply(method, status, reply)?;
        let has_message = package.operation().is_some_and(|operation| operation.children().next().is_some());
        Ok(has_message.then_some((reply, package)))
    }

    /// TargetMessageIsNotFound counts as success: the message was acknowledged before, or will come again.
    pub fn ack(&self, message_id: &str) -> Result<(), CallError> {
        let call = Envelope::ack(self.version, message_id).signed(&self.signer)?;
        match self.call(Method::Ack, &call) {
            Err(CallError::Fault(fault)) if fault.name == "TargetMessageIsNotFound" => Ok(()),
            result => result.map(drop),
        }
    }

    /// Milliseconds since 1970 by the hub's Date header, if it gives one.
    pub fn time(&self) -> Option<i64> {
        let reply = self.http.head(self.url.clone()).send().ok()?;
        let date = reply.headers().get("Date")?.to_str().ok()?;
        Some(chrono::DateTime::parse_from_rfc2822(date).ok()?.timestamp_millis())
    }

    /// Checks ЭП-СМЭВ, and gives the element that it covers.
    pub fn authenticate<'p>(&self, package: &'p Package) -> Result<Verified<'p>, Problem> {
        let refuse =
            |problem: Problem| problem.after(text!("ЭП-СМЭВ не принята.", "ЭП-СМЭВ is not accepted."));
        let (verified, signer) = xmldsig::authenticate(&package.root).map_err(|problem| {
            refuse(Problem { message: problem.message.then(package.damage.clone()), ..problem })
        })?;
        if !self.hub.contains(&signer) {
            let name = &signer.identity.name;
            let serial = &signer.identity.serial;
            return Err(refuse(Cause::Untrusted.problem(text!(
                "Она сделана сертификатом «{name}» (номер {serial}), которого нет в hub.certificate.",
                "It is made with the certificate \"{name}\" (serial {serial}), which is not in hub.certificate."
            ))));
        }
        Ok(verified)
    }

    /// The poll is cached by its method alone, since a method's `node_id` never changes.
    fn signed_poll(&self, method: Method, node_id: Option<&str>) -> Result<HttpBody, SignError> {
        let mut latest =
            self.polls[method as usize].lock().unwrap_or_else(std::sync::PoisonError::into_inner);
        if let Some((_, call)) = latest.as_ref().filter(|(at, _)| at.elapsed() < POLL_LIFE) {
            return Ok(call.clone());
        }
        let call = Envelope::poll(self.version, method, node_id).signed(&self.signer)?;
        Ok(latest.insert((Instant::now(), call)).1.clone())
    }

    fn call(&self, method: Method, call: &HttpBody) -> Result<(HttpBody, Package), CallError> {
        let (status, reply) = self.post(method, call)?;
        Self::read_reply(method, status, reply)
    }

    fn read_reply(method: Method, status: u16, reply: HttpBody) -> Result<(HttpBody, Package), CallError> {
        let expected = format!("{method}Response");
        let package = Package::read(&reply);
        let operation = package.as_ref().ok().and_then(Package::operation);
        if let Some(fault) = operation.filter(|operation| operation.name.local == "Fault") {
            return Err(CallError::Fault(Fault::read(fault)));
        }
        let is_expected = operation.is_some_and(|operation| operation.name.local == expected);
        match package {
            Ok(package) if is_expected => Ok((reply, package)),
            Err(reason) if memchr::memmem::find(&reply.body, expected.as_bytes()).is_some() => {
                let reason =
                    text!("Ответ СМЭВ не читается. {}", "The hub's reply cannot be read. {}", reason);
                Err(CallError::Unreadable(reply, reason))
            }
            _ => {
                let start = decode_plain(&reply.body[..reply.body.len().min(1000)]);
                let start = clip(start.trim(), 200);
                Err(CallError::Lost(text!(
                    "Вместо {expected} пришёл ответ HTTP {status}: {start}",
                    "In place of {expected} came an HTTP {status} reply: {start}"
                )))
            }
        }
    }

    fn post(&self, method: Method, call: &HttpBody) -> Result<(u16, HttpBody), CallError> {
        let request =
            self.http.post(self.url.clone()).timeout(self.timeout).header(CONTENT_TYPE, &call.content_type);
        let response =
            request.header("SOAPAction", format!("\"urn:{method}\"")).body(call.body.clone()).send();
        let response = response.map_err(|error| {
            let failure = if error.is_connect() { CallError::Unreachable } else { CallError::Lost };
            // The URL may hold a password.
            failure(no_reply(&error.without_url()))
        })?;
        let status = response.status().as_u16();
        let content_type = response.headers().get(CONTENT_TYPE).and_then(|value| value.to_str().ok());
        let content_type = content_type.unwrap_or_default().to_owned();
        let body = read_body(response).map_err(|error| CallError::Lost(no_reply(&error)))?;
        Ok((status, HttpBody { content_type, body: body.into() }))
    }
}

impl CallError {
    /// Whether the hub may have carried the call out all the same. A fault that its schemas lack may be a gateway's.
    pub fn may_have_arrived(&self) -> bool {
        match self {
            Self::Unreachable(_) => false,
            Self::Fault(fault) => !fault.is_listed(),
            Self::Lost(_) | Self::Unreadable(..) => true,
        }
    }

    /// A description that is safe to log. The hub's own text is not, since it may quote a message.
    pub fn label(&self) -> &'static str {
        match self {
            Self::Fault(fault) => fault.label(),
            Self::Unreachable(_) | Self::Lost(_) => "no reply",
            Self::Unreadable(..) => "unreadable reply",
        }
    }
}

impl Explain for CallError {
    fn text(&self) -> Text {
        match self {
            Self::Fault(fault) => fault.text(),
            Self::Unreachable(reason) | Self::Lost(reason) | Self::Unreadable(_, reason) => reason.clone(),
        }
    }
}

text::impl_error!(CallError);

impl From<SignError> for CallError {
    fn from(error: SignError) -> Self {
        Self::Unreachable(error.into())
    }
}

fn read_body(response: impl Read) -> io::Result<Vec<u8>> {
    let mut body = Vec::new();
    if response.take(MAX_REPLY_BYTES + 1).read_to_end(&mut body)? as u64 > MAX_REPLY_BYTES {
        return Err(io::Error::other(format!("the reply is larger than {MAX_REPLY_BYTES} bytes")));
    }
    Ok(body)
}

fn no_reply(error: &dyn Error) -> Text {
    let chain = std::iter::successors(Some(error), |&error| error.source());
    let cause = clip(&chain.map(ToString::to_string).collect::<Vec<_>>().join(": "), 500);
    text!("Нет ответа от СМЭВ: {cause}", "No reply from the hub: {cause}")
}
