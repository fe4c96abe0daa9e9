//! Sending a large reply, so that its reader, however slow, holds little memory and no share for work.

use std::future::poll_fn;
use std::pin::Pin;
use std::sync::Arc;

use actix_web::HttpResponse;
use actix_web::body::{BodySize, BodyStream, BoxBody, MessageBody, SizedStream};
use actix_web::web::Bytes;
use futures_util::stream;
use tokio::sync::OwnedSemaphorePermit;

use super::AppState;
use super::buffer::{Buffer, SMALL_BYTES};
use super::error::HttpError;
use crate::exchange::Service;
use crate::memory::Account;
use smev_formats::text::text;

type BodyError = Box<dyn std::error::Error>;

/// A body is one chunk or many, of any size. Each chunk waits in a buffer, and leaves that in small pieces.
struct Outgoing {
    service: Arc<Service>,
    body: BoxBody,
    buffer: Buffer,
    /// How the body has ended, if it has.
    end: Option<Result<(), BodyError>>,
    _permit: OwnedSemaphorePermit,
}

/// To be called under the request's account, which covers the first chunk until it is in its buffer.
pub async fn in_pieces(state: &AppState, response: HttpResponse) -> Result<HttpResponse, HttpError> {
    let size = match response.body().size() {
        BodySize::Sized(size) if size > SMALL_BYTES as u64 => Some(size),
        BodySize::Stream => None,
        _ => return Ok(response),
    };
    let permit = state.large_replies.clone().try_acquire_owned().map_err(|_| {
        let message = text!(
            "Слишком много больших ответов ждут своих читателей. Повторите запрос позже без изменений.",
            "Too many large replies are waiting for their readers. Send the request again later, unchanged."
        );
        HttpError::new(503, message)
    })?;
    let (head, body) = response.into_parts();
    let service = state.service.clone();
    let mut outgoing = Outgoing { buffer: Buffer::new(&service), service, body, end: None, _permit: permit };
    outgoing.refill().await?;
    let pieces = stream::try_unfold(outgoing, |mut outgoing| async {
        Ok::<_, BodyError>(outgoing.next_piece().await?.map(|piece| (piece, outgoing)))
    });
    Ok(head.set_body(match size {
        Some(size) => SizedStream::new(size, pieces).boxed(),
        None => BodyStream::new(pieces).boxed(),
    }))
}

impl Outgoing {
    /// An error breaks the connection, so that the reader does not take a part for the whole.
    async fn next_piece(&mut self) -> Result<Option<Bytes>, BodyError> {
        loop {
            if let Some(piece) = self.buffer.pop().await? {
                return Ok(Some(piece));
            }
            if let Some(end) = self.end.take() {
                return end.map(|()| None);
            }
            Account::of_worker(&self.service.memory).run_async(self.refill()).await?;
        }
    }

    async fn refill(&mut self) -> Result<(), HttpError> {
        self.buffer = Buffer::new(&self.service);
        match poll_fn(|context| Pin::new(&mut self.body).poll_next(context)).await.transpose() {
            Ok(Some(chunk)) => self.buffer.push(chunk).await?,
            end => self.end = Some(end.map(drop)),
        }
        Ok(())
    }
}
