//! Passive data connections.

use std::io;
use std::net::IpAddr;
use std::ops::RangeInclusive;
use std::time::Duration;

use tokio::io::{AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt};
use tokio::net::{TcpListener, TcpStream};

use super::unless_idle;

const PORTS: RangeInclusive<u16> = 49152..=65535;
const BIND_ATTEMPTS: usize = 10;
const CONNECT_TIMEOUT: Duration = Duration::from_secs(15);

pub async fn listen(address: IpAddr) -> io::Result<TcpListener> {
    for _ in 0..BIND_ATTEMPTS {
        if let Ok(listener) = TcpListener::bind((address, fastrand::u16(PORTS))).await {
            return Ok(listener);
        }
    }
    Err(io::ErrorKind::AddrInUse.into())
}

/// Takes a connection only from the client's own address, so that nobody else can read or replace its file (RFC 2577).
pub async fn accept(listener: TcpListener, client: IpAddr) -> io::Result<TcpStream> {
    let from_client = async {
        loop {
            let (stream, peer) = listener.accept().await?;
            if peer.ip().to_canonical() == client.to_canonical() {
                return Ok(stream);
            }
        }
    };
    tokio::time::timeout(CONNECT_TIMEOUT, from_client).await?
}

/// Unlike `tokio::io::copy`, this gives up on a peer that stalls.
pub async fn copy(mut from: impl AsyncRead + Unpin, mut to: impl AsyncWrite + Unpin) -> io::Result<()> {
    let mut buffer = vec![0; 256 << 10];
    loop {
        match unless_idle(from.read(&mut buffer)).await? {
            0 => return to.shutdown().await,
            length => unless_idle(to.write_all(&buffer[..length])).await?,
        }
    }
}
