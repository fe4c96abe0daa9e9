//! Receiving a body within the limits of size and time.

use std::future::{Ready, ready};
use std::time::Duration;

use actix_web::http::header::{CONTENT_ENCODING, CONTENT_LENGTH, CONTENT_TYPE};
use actix_web::web::{Bytes, BytesMut};
use actix_web::{FromRequest, HttpRequest, dev};
use futures_util::StreamExt;
use tokio::io::AsyncWriteExt;
use tokio::sync::{Semaphore, SemaphorePermit};
use tokio::time::{Instant, timeout, timeout_at};

use super::error::HttpError;
use super::request::header;
use crate::config::Limits;
use crate::exchange::Arrival;
use smev_formats::schema::{Finding, Layer};
use smev_formats::text::{clip, text};
use smev_formats::xml::Position;

/// A larger body needs a permit. The journal keeps this much of a body that was refused.
const SMALL_BYTES: usize = 64 << 10;
const MAX_LARGE_BODIES: usize = 16;
/// The time limit grows by a second for each this many bytes that have come.
const BYTES_A_SECOND: u64 = 256 << 10;

/// A body that has not been read yet, with the request whose headers describe it.
pub struct Payload {
    pub request: HttpRequest,
    stream: dev::Payload,
}

pub struct BodyReader {
    limits: Limits,
    large_bodies: Semaphore,
}

/// Bounds how many large bodies are in memory, so the caller keeps it while it uses the body. A small body has `None`.
pub type BodyPermit<'r> = Option<SemaphorePermit<'r>>;

/// A body that is being received.
struct Incoming<'r> {
    reader: &'r BodyReader,
    payload: Payload,
    started: Instant,
    received: u64,
    limit: u64,
    permit: BodyPermit<'r>,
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

impl BodyReader {
    pub fn new(limits: &Limits) -> Self {
        Self { limits: limits.clone(), large_bodies: Semaphore::new(MAX_LARGE_BODIES) }
    }

    /// Gives an arrival its body. If the body is refused, the arrival gets its start and the reason, for the journal.
    pub async fn fill(&self, arrival: &mut Arrival, payload: Payload) -> BodyPermit<'_> {
        let mut incoming = self.incoming(payload, self.limits.body_bytes);
        let mut body = BytesMut::new();
        let result = incoming.read_all(&mut body).await;
        if let Err(error) = result.and_then(|()| incoming.refuse_multipart()) {
            body.truncate(SMALL_BYTES);
            arrival.cut_short =
                Some((error.status, Finding::new(Layer::Xml, "", Position::START, error.message)));
        }
        arrival.body = body.freeze();
        incoming.permit
    }

    /// Reads a body into memory. It may be multipart.
    pub async fn read(&self, payload: Payload, limit: u64) -> Result<(Bytes, BodyPermit<'_>), HttpError> {
        let mut incoming = self.incoming(payload, limit);
        let mut body = BytesMut::new();
        incoming.read_all(&mut body).await?;
        Ok((body.freeze(), incoming.permit))
    }

    /// Writes a body to a temporary file that has no name.
    pub async fn spool(&self, payload: Payload, limit: u64) -> Result<std::fs::File, HttpError> {
        let mut incoming = self.incoming(payload, limit);
        incoming.check_declared_size()?;
        incoming.refuse_compressed()?;
        incoming.refuse_multipart()?;
        let file = tokio::task::spawn_blocking(tempfile::tempfile).await.map_err(cannot_spool)?;
        let mut file = tokio::fs::File::from_std(file.map_err(cannot_spool)?);
        while let Some(chunk) = incoming.next().await? {
            file.write_all(&chunk).await.map_err(cannot_spool)?;
        }
        file.flush().await.map_err(cannot_spool)?;
        Ok(file.into_std().await)
    }

    fn incoming(&self, payload: Payload, limit: u64) -> Incoming<'_> {
        Incoming { reader: self, payload, started: Instant::now(), received: 0, limit, permit: None }
    }
}

impl Incoming<'_> {
    async fn read_all(&mut self, body: &mut BytesMut) -> Result<(), HttpError> {
        self.check_declared_size()?;
        while let Some(chunk) = self.next().await? {
            body.extend_from_slice(&chunk);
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
        let seconds = u64::from(self.reader.limits.body_seconds);
        let time_limit = Duration::from_secs(seconds);
        if self.permit.is_none() && self.received > SMALL_BYTES as u64 {
            self.wait_for_permit(time_limit).await?;
        }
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

    /// The wait does not count against the client's time.
    async fn wait_for_permit(&mut self, time_limit: Duration) -> Result<(), HttpError> {
        let asked = Instant::now();
        let Ok(Ok(permit)) = timeout(time_limit, self.reader.large_bodies.acquire()).await else {
            let message = text!(
                "Сервис занят другими большими запросами; повторите позже.",
                "The service is busy with other large requests; try again later."
            );
            return Err(HttpError::new(503, message));
        };
        self.permit = Some(permit);
        self.started += asked.elapsed();
        Ok(())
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

fn cannot_spool(error: impl std::fmt::Display) -> HttpError {
    let message =
        text!("Временный файл не записывается: {error}.", "A temporary file cannot be written: {error}.");
    HttpError::new(503, message)
}
