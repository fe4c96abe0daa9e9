//! The reply to the official adapter's Get. That interface has no Ack, so an item counts as handed over once its
//! reply has been written to a connection that is still there. Otherwise it comes again.

use std::any::Any;
use std::io::ErrorKind;
use std::net::TcpStream;
use std::sync::Arc;
use std::time::Duration;

use actix_web::body::{MessageBody, SizedStream};
use actix_web::dev::Extensions;
use actix_web::{HttpRequest, web};
use futures_util::{StreamExt, stream};
use tokio::runtime::Handle;
use tokio::task::JoinHandle;

use crate::access::Caller;
use crate::exchange::participant::{Outcome, Participant};
use crate::store::InboxItem;
use smev_formats::text::text;

/// How long to wait for a reset. A client that has closed its side may only have finished sending, whereas a client
/// that is gone resets the connection when the reply reaches it.
const RESET_TIME: Duration = Duration::from_secs(1);

/// A second handle on a connection's socket, since the server does not tell whether a reply got through.
#[derive(Clone)]
struct Socket(Arc<TcpStream>);

/// A leased item. Dropping it gives the item back.
pub struct Handover {
    participant: Arc<Participant>,
    caller: Caller,
    item: Option<InboxItem>,
    runtime: Handle,
}

pub fn note_socket(connection: &dyn Any, data: &mut Extensions) {
    if let Some(Ok(socket)) = super::socket::of(connection).map(|socket| socket.try_clone()) {
        data.insert(Socket(Arc::new(socket.into())));
    }
}

impl Handover {
    pub fn new(participant: Arc<Participant>, caller: Caller, item: InboxItem) -> Self {
        Self { participant, caller, item: Some(item), runtime: Handle::current() }
    }

    /// A body that confirms the item after its last byte. The server drops it if a write fails.
    pub fn body(mut self, request: &HttpRequest, reply: String) -> impl MessageBody + use<> {
        let socket = request.conn_data::<Socket>().cloned();
        let had_closed = socket.as_ref().is_some_and(Socket::is_closed_by_peer);
        let size = reply.len() as u64;
        let confirm = async move {
            // The server writes what it has been given as soon as this future yields.
            tokio::task::yield_now().await;
            if had_closed {
                tokio::time::sleep(RESET_TIME).await;
            }
            if !socket.is_some_and(|socket| socket.is_reset())
                && let Some(ending) = self.end(Outcome::Confirmed)
            {
                let _ = ending.await;
            }
        };
        let bytes = stream::iter([Ok::<_, std::io::Error>(web::Bytes::from(reply))]);
        SizedStream::new(size, bytes.chain(stream::once(confirm).filter_map(|()| async { None })))
    }

    /// If this fails, the lease runs out and the item comes again.
    fn end(&mut self, outcome: Outcome) -> Option<JoinHandle<()>> {
        let item = self.item.take()?;
        let participant = self.participant.clone();
        let caller = self.caller.clone();
        Some(
            self.runtime
                .spawn_blocking(move || drop(participant.end_lease(&caller, item.id, item.lease, outcome))),
        )
    }
}

impl Drop for Handover {
    fn drop(&mut self) {
        let reason = text!(
            "Соединение оборвалось до того, как был записан ответ на Get.",
            "The connection dropped before the reply to Get was written."
        );
        self.end(Outcome::Returned { after: Some(Duration::ZERO), reason: Some(reason) });
    }
}

impl Socket {
    fn is_closed_by_peer(&self) -> bool {
        match self.0.peek(&mut [0]) {
            Ok(size) => size == 0,
            Err(error) => error.kind() != ErrorKind::WouldBlock,
        }
    }

    fn is_reset(&self) -> bool {
        self.0.peer_addr().is_err()
    }
}
