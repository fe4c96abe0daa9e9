//! The file store's FTP server.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use async_trait::async_trait;
use libunftp::ServerBuilder;
use unftp_core::auth::{
    AuthenticationError, Authenticator, Credentials, Principal, UserDetail, UserDetailError,
    UserDetailProvider,
};
use unftp_sbe_fs::Filesystem;

use super::files::Files;
use crate::sync::lock;

/// A user is no more than the folder that it is confined to.
#[derive(Debug)]
pub struct Home(PathBuf);

/// Serves until the runtime ends.
pub fn serve(files: Files, listener: std::net::TcpListener) -> io::Result<()> {
    listener.set_nonblocking(true)?;
    let listener = tokio::net::TcpListener::from_std(listener)?;
    let files = Arc::new(files);
    tokio::spawn(async move {
        loop {
            match listener.accept().await {
                Ok((stream, _)) => drop(tokio::spawn(session(files.clone(), stream))),
                Err(_) => tokio::time::sleep(Duration::from_millis(100)).await,
            }
        }
    });
    Ok(())
}

async fn session(files: Arc<Files>, stream: tokio::net::TcpStream) -> Option<()> {
    let root = files.root.clone();
    let storage = tokio::task::spawn_blocking(|| Filesystem::new(root)).await.ok()?.ok()?;
    // Opened beforehand, since the builder's factory may not fail.
    let storage = Mutex::new(Some(storage));
    let factory = move || lock(&storage).take().expect("a server of one session asks for its storage once");
    let server = ServerBuilder::<_, Home>::with_user_detail_provider(Box::new(factory), files.clone());
    server.authenticator(files).greeting("smev sandbox").build().ok()?.service(stream).await.ok()
}

#[async_trait]
impl Authenticator for Files {
    async fn authenticate(
        &self,
        user: &str,
        credentials: &Credentials,
    ) -> Result<Principal, AuthenticationError> {
        let home = self.home(user, credentials.password.as_deref().unwrap_or_default());
        match tokio::fs::try_exists(&home).await {
            Ok(true) => Ok(Principal {
                username: home.file_name().unwrap_or_default().to_string_lossy().into_owned(),
            }),
            _ => Err(AuthenticationError::BadPassword),
        }
    }
}

#[async_trait]
impl UserDetailProvider for Files {
    type User = Home;

    async fn provide_user_detail(&self, principal: &Principal) -> Result<Home, UserDetailError> {
        Ok(Home(self.root.join(&principal.username)))
    }
}

impl UserDetail for Home {
    fn home(&self) -> Option<&Path> {
        Some(&self.0)
    }
}

impl std::fmt::Display for Home {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str("a participant")
    }
}
