//! The socket under a connection.

use std::any::Any;
use std::time::Duration;

use actix_tls::accept::openssl::TlsStream;
use actix_web::rt::net::TcpStream;
use socket2::SockRef;

pub fn of(connection: &dyn Any) -> Option<SockRef<'_>> {
    let inside_tls = || connection.downcast_ref::<TlsStream<TcpStream>>().map(|stream| stream.get_ref());
    connection.downcast_ref::<TcpStream>().or_else(inside_tls).map(SockRef::from)
}

/// Has the kernel close the connection if the client takes none of what waits for it for this long. Only Linux can.
#[cfg_attr(not(target_os = "linux"), allow(unused_variables))]
pub fn time_out_stalled_reader(connection: &dyn Any, limit: Duration) {
    #[cfg(target_os = "linux")]
    if let Some(socket) = of(connection) {
        let _ = socket.set_tcp_user_timeout(Some(limit));
    }
}
