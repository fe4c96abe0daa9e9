//! The FTP server of the sandbox's file store: RFC 959 in passive mode, with EPSV (RFC 2428), SIZE and REST (RFC 3659).
//! Every transfer is binary, whichever TYPE the client asks for.

mod data;
mod home;
mod session;

use std::io;
use std::time::Duration;

use tokio::net::TcpListener;

use self::session::Session;
use super::files::Files;

/// A connection on which nothing moves for this long is closed.
const IDLE_TIMEOUT: Duration = Duration::from_secs(600);

/// Serves until the runtime ends.
pub fn serve(files: Files, listener: std::net::TcpListener) -> io::Result<()> {
    listener.set_nonblocking(true)?;
    let listener = TcpListener::from_std(listener)?;
    tokio::spawn(async move {
        loop {
            match listener.accept().await {
                Ok((control, _)) => drop(tokio::spawn(Session::new(files.clone(), control).run())),
                // The process may be out of descriptors for a while.
                Err(_) => tokio::time::sleep(Duration::from_millis(100)).await,
            }
        }
    });
    Ok(())
}

async fn unless_idle<T>(step: impl Future<Output = io::Result<T>>) -> io::Result<T> {
    tokio::time::timeout(IDLE_TIMEOUT, step).await?
}
