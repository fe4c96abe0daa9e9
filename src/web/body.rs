//! Receiving a body within the limits of size and time.

use std::time::Duration;

use actix_web::HttpRequest;
use actix_web::http::header::{CONTENT_ENCODING, CONTENT_LENGTH, CONTENT_TYPE};
use actix_web::web::{Bytes, BytesMut, Payload};
use futures_util::StreamExt;
use tokio::io::AsyncWriteExt;
use tokio::sync::{Semaphore, SemaphorePermit};
use tokio::time::{Instant, timeout_at};

use super::request::header;
use crate::config::Limits;
use crate::exchange::Arrival;
use smev_formats::schema::{Finding, Layer};
use smev_formats::text::{Text, clip, text};
use smev_formats::xml::Position;

/// A body past this size is large, and this much of one that is cut short goes into the journal.
const SMALL_BYTES: usize = 64 << 10;
const MAX_LARGE_BODIES: usize = 16;
/// Each second's grace beyond the time limit is earned by this many bytes.
const BYTES_A_SECOND: u64 = 256 << 10;

pub struct Receiver {
    limits: Limits,
    large: Semaphore,
}

/// An HTTP status and its cause.
pub struct Refusal(pub u16, pub Text);

/// A body on its way in.
struct Incoming<'r> {
    receiver: &'r Receiver,
    payload: Payload,
    started: Instant,
    received: u64,
    limit: u64,
    turn: Option<SemaphorePermit<'r>>,
}

impl Receiver {
    pub fn new(limits: &Limits) -> Self {
        Self { limits: limits.clone(), large: Semaphore::new(MAX_LARGE_BODIES) }
    }

    /// Gives an arrival its body, or the start of it and why the rest was not taken. The result is a large body's turn.
    pub async fn fill(
        &self,
        arrival: &mut Arrival,
        request: &HttpRequest,
        payload: Payload,
    ) -> Option<SemaphorePermit<'_>> {
        let mut incoming = self.incoming(payload, self.limits.body_bytes);
        let mut body = BytesMut::new();
        let result = incoming.read_all(request, &mut body).await;
        if let Err(Refusal(status, message)) = result.and_then(|()| refuse_multipart(request)) {
            body.truncate(SMALL_BYTES);
            arrival.cut_short = Some((status, Finding::new(Layer::Xml, "", Position::START, message)));
        }
        arrival.body = body.freeze();
        incoming.turn
    }

    /// A body in memory, multipart or not, and a large one's turn.
    pub async fn take(
        &self,
        request: &HttpRequest,
        payload: Payload,
        limit: u64,
    ) -> (Result<Bytes, Refusal>, Option<SemaphorePermit<'_>>) {
        let mut incoming = self.incoming(payload, limit);
        let mut body = BytesMut::new();
        (incoming.read_all(request, &mut body).await.map(|()| body.freeze()), incoming.turn)
    }

    /// Takes a body into a temporary file that has no name.
    pub async fn spool(
        &self,
        request: &HttpRequest,
        payload: Payload,
        limit: u64,
    ) -> Result<std::fs::File, Refusal> {
        let no_room = |error: std::io::Error| {
            Refusal(
                503,
                text!(
                    "Временный файл не записывается: {error}.",
                    "A temporary file cannot be written: {error}."
                ),
            )
        };
        let mut incoming = self.incoming(payload, limit);
        incoming.check_length(request)?;
        refuse_compressed(request).and_then(|()| refuse_multipart(request))?;
        let file =
            tokio::task::spawn_blocking(tempfile::tempfile).await.map_err(|error| no_room(error.into()))?;
        let mut file = tokio::fs::File::from_std(file.map_err(no_room)?);
        while let Some(chunk) = incoming.next().await? {
            file.write_all(&chunk).await.map_err(no_room)?;
        }
        file.flush().await.map_err(no_room)?;
        Ok(file.into_std().await)
    }

    fn incoming(&self, payload: Payload, limit: u64) -> Incoming<'_> {
        Incoming { receiver: self, payload, started: Instant::now(), received: 0, limit, turn: None }
    }
}

impl Incoming<'_> {
    async fn read_all(&mut self, request: &HttpRequest, body: &mut BytesMut) -> Result<(), Refusal> {
        self.check_length(request)?;
        while let Some(chunk) = self.next().await? {
            body.extend_from_slice(&chunk);
        }
        refuse_compressed(request)
    }

    fn check_length(&self, request: &HttpRequest) -> Result<(), Refusal> {
        self.within_limit(header(request, CONTENT_LENGTH).parse().unwrap_or(0))
    }

    fn within_limit(&self, size: u64) -> Result<(), Refusal> {
        let limit = self.limit;
        if size > limit {
            Err(Refusal(
                413,
                text!(
                    "Тело запроса больше предела в {limit} байт.",
                    "The request's body is larger than the limit of {limit} bytes."
                ),
            ))
        } else {
            Ok(())
        }
    }

    async fn next(&mut self) -> Result<Option<Bytes>, Refusal> {
        let seconds = u64::from(self.receiver.limits.body_seconds);
        let patience = Duration::from_secs(seconds);
        if self.turn.is_none() && self.received > SMALL_BYTES as u64 {
            let asked = Instant::now();
            self.turn = Some(
                timeout_at(asked + patience, self.receiver.large.acquire())
                    .await
                    .ok()
                    .and_then(Result::ok)
                    .ok_or_else(|| {
                    Refusal(
                        503,
                        text!(
                            "Сервис занят другими большими запросами; повторите позже.",
                            "The service is busy with other large requests; try again later."
                        ),
                    )
                })?,
            );
            self.started += asked.elapsed();
        }
        let deadline = (self.started + Duration::from_secs(self.received / BYTES_A_SECOND))
            .min(Instant::now())
            + patience;
        let chunk = timeout_at(deadline, self.payload.next()).await;
        let chunk = chunk.map_err(|_| {
            Refusal(
                408,
                text!(
                    "Тело запроса не получено за {seconds} с.",
                    "The request's body did not come within {seconds} s."
                ),
            )
        })?;
        let chunk = chunk.transpose().map_err(|_| {
            Refusal(400, text!("Тело запроса оборвано.", "The request's body was cut short."))
        })?;
        self.received += chunk.as_ref().map_or(0, Bytes::len) as u64;
        self.within_limit(self.received).map(|()| chunk)
    }
}

fn refuse_compressed(request: &HttpRequest) -> Result<(), Refusal> {
    let coding = clip(header(request, CONTENT_ENCODING), 40);
    if !coding.is_empty() && !coding.eq_ignore_ascii_case("identity") {
        return Err(Refusal(
            415,
            text!(
                "Content-Encoding: {coding} не поддерживается: отправьте тело без сжатия.",
                "Content-Encoding: {coding} is not supported: send the body uncompressed."
            ),
        ));
    }
    Ok(())
}

fn refuse_multipart(request: &HttpRequest) -> Result<(), Refusal> {
    if header(request, CONTENT_TYPE).get(..10).is_some_and(|start| start.eq_ignore_ascii_case("multipart/")) {
        return Err(Refusal(
            415,
            text!(
                "Multipart (MTOM, формы) здесь не принимается: отправьте сам документ как тело запроса, например curl --data-binary.",
                "Multipart (MTOM, forms) is not taken here: send the document itself as the body, as curl --data-binary does."
            ),
        ));
    }
    Ok(())
}
