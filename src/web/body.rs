//! Receiving a body within the limits of size and time.

use std::future::{Ready, ready};
use std::time::Duration;

use actix_web::http::header::{CONTENT_ENCODING, CONTENT_LENGTH, CONTENT_TYPE};
use actix_web::web::Bytes;
use actix_web::{FromRequest, HttpRequest, dev};
use futures_util::StreamExt;
use tokio::time::{Instant, timeout_at};

use super::buffer::Buffer;
use super::error::HttpError;
use super::request::header;
use crate::exchange::{Arrival, Service};
use smev_formats::schema::{Finding, Layer};
use smev_formats::text::{clip, text};
use smev_formats::xml::Position;

/// The time limit grows by a second for each this many bytes that have come.
const BYTES_A_SECOND: u64 = 256 << 10;

/// A body that has not been read yet, with the request whose headers describe it.
pub struct Payload {
    pub request: HttpRequest,
    stream: dev::Payload,
}

/// A body that is being received.
struct Incoming {
    payload: Payload,
    started: Instant,
    received: u64,
    limit: u64,
    seconds: u64,
    buffer: Buffer,
}

impl Payload {
    pub fn content_type(&self) -> String {
        header(&self.request, CONTENT_TYPE).to_owned()
    }
}

impl FromRequest for Payload {
    type Error = HttpError;
    type Future = Ready<Result<Self, HttpError>>;

    fn from_request(request: &HttpRequest, stream: &mut dev::Payload) -> Self::Future {
        ready(Ok(Self { request: request.clone(), stream: stream.take() }))
    }
}

/// Gives an arrival its body. If the body is refused, the arrival gets what has come of it and the reason, for the journal.
/// An error means that the service has no room for it now.
pub async fn fill(service: &Service, arrival: &mut Arrival, payload: Payload) -> Result<(), HttpError> {
    let mut incoming = Incoming::new(service, payload, service.config.limits.body_bytes);
    match incoming.receive_all().await.and_then(|()| incoming.refuse_multipart()) {
        Ok(()) => {}
        Err(error) if error.status == 503 => return Err(error),
        Err(error) => {
            arrival.cut_short =
                Some((error.status, Finding::new(Layer::Xml, "", Position::START, error.message)))
        }
    }
    arrival.body = incoming.buffer.into_bytes().await?;
    Ok(())
}

/// Reads a body into memory, and charges it to the request's account. It may be multipart.
pub async fn read(service: &Service, payload: Payload, limit: u64) -> Result<Bytes, HttpError> {
    let mut incoming = Incoming::new(service, payload, limit);
    incoming.receive_all().await?;
    incoming.buffer.into_bytes().await
}

/// Writes a body to a temporary file. Whoever reads that charges what it needs.
pub async fn spool(service: &Service, payload: Payload, limit: u64) -> Result<std::fs::File, HttpError> {
    let mut incoming = Incoming::new(service, payload, limit);
    incoming.check_declared_size()?;
    incoming.refuse_compressed()?;
    incoming.refuse_multipart()?;
    incoming.receive_all().await?;
    incoming.buffer.into_file().await
}

impl Incoming {
    fn new(service: &Service, payload: Payload, limit: u64) -> Self {
        let seconds = service.config.limits.body_seconds.into();
        Self { payload, started: Instant::now(), received: 0, limit, seconds, buffer: Buffer::new(service) }
    }

    async fn receive_all(&mut self) -> Result<(), HttpError> {
        self.check_declared_size()?;
        while let Some(chunk) = self.next().await? {
            self.buffer.push(chunk).await?;
        }
        self.refuse_compressed()
    }

    fn check_declared_size(&self) -> Result<(), HttpError> {
        self.check_size(header(&self.payload.request, CONTENT_LENGTH).parse().unwrap_or(0))
    }

    fn check_size(&self, size: u64) -> Result<(), HttpError> {
        let limit = self.limit;
        if size > limit {
            let message = text!(
                "Тело запроса больше предела в {limit} байт.",
                "The request's body is larger than the limit of {limit} bytes."
            );
            return Err(HttpError::new(413, message));
        }
        Ok(())
    }

    async fn next(&mut self) -> Result<Option<Bytes>, HttpError> {
        let seconds = self.seconds;
        let time_limit = Duration::from_secs(seconds);
        let earned = Duration::from_secs(self.received / BYTES_A_SECOND);
        // A fast start does not buy a pause that is longer than the limit.
        let deadline = (self.started + earned).min(Instant::now()) + time_limit;
        let Ok(chunk) = timeout_at(deadline, self.payload.stream.next()).await else {
            let message = text!(
                "Тело запроса не получено за {seconds} с.",
                "The request's body did not come within {seconds} s."
            );
            return Err(HttpError::new(408, message));
        };
        let chunk = chunk
            .transpose()
            .map_err(|_| text!("Тело запроса оборвано.", "The request's body was cut short."))?;
        self.received += chunk.as_ref().map_or(0, Bytes::len) as u64;
        self.check_size(self.received)?;
        Ok(chunk)
    }

    fn refuse_compressed(&self) -> Result<(), HttpError> {
        let coding = clip(header(&self.payload.request, CONTENT_ENCODING), 40);
        if !coding.is_empty() && !coding.eq_ignore_ascii_case("identity") {
            let message = text!(
                "Content-Encoding: {coding} не поддерживается: отправьте тело без сжатия.",
                "Content-Encoding: {coding} is not supported: send the body uncompressed."
            );
            return Err(HttpError::new(415, message));
        }
        Ok(())
    }

    fn refuse_multipart(&self) -> Result<(), HttpError> {
        if self.payload.content_type().to_ascii_lowercase().starts_with("multipart/") {
            let message = text!(
                "Multipart (MTOM, формы) здесь не принимается: отправьте сам документ как тело запроса, например curl --data-binary.",
                "Multipart (MTOM, forms) is not taken here: send the document itself as the body, as curl --data-binary does."
            );
            return Err(HttpError::new(415, message));
        }
        Ok(())
    }
}
