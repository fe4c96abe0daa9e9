//! The hub's file store. Transfers block, and are streamed.

use std::io::{self, Read};
use std::net::{SocketAddr, TcpStream, ToSocketAddrs};
use std::time::Duration;

use suppaftp::types::FileType;
use suppaftp::{FtpError, FtpStream, Mode};

use super::RemoteFile;
use smev_formats::text::{self, Explain, Text, clip, text};

#[derive(Clone)]
pub struct FileStore {
    /// A host and a port; empty if there is no store.
    pub address: String,
    /// The account for uploads. Each download comes with its own.
    pub user: String,
    pub password: String,
    /// Applies to each read or write, and not to a whole transfer.
    pub timeout: Duration,
}

#[derive(Debug)]
pub struct TransferError(Text);

impl Explain for TransferError {
    fn text(&self) -> Text {
        self.0.clone()
    }
}

text::impl_error!(TransferError);

/// Whether a name is safe as one segment of a path, in an FTP command or on disk.
pub fn is_file_name(name: &str) -> bool {
    !matches!(name, "" | "." | "..")
        && name.len() <= 255
        && !name.contains(|c: char| c.is_control() || matches!(c, '/' | '\\'))
}

impl FileStore {
    /// Puts a file into a new folder.
    pub fn upload(&self, folder: &str, name: &str, mut content: impl Read) -> Result<(), TransferError> {
        self.session(&self.user, &self.password, [folder, name], |ftp| {
            ftp.mkdir(folder)?;
            ftp.put_file(format!("{folder}/{name}"), &mut content).map(drop)
        })
    }

    /// Succeeds only if the server says that the transfer was whole.
    pub fn download<T>(
        &self,
        file: &RemoteFile,
        mut keep: impl FnMut(&mut dyn Read) -> io::Result<T>,
    ) -> Result<T, TransferError> {
        self.session(&file.user, &file.password, [&file.uuid, &file.name], |ftp| {
            ftp.retr(&format!("/{}/{}", file.uuid, file.name), |input| {
                keep(input).map_err(FtpError::ConnectionError)
            })
        })
    }

    /// Checks that the upload account can log in.
    pub fn probe(&self) -> Result<(), TransferError> {
        self.log_in(&self.user, &self.password).and_then(|mut ftp| ftp.quit()).map_err(|error| {
            let cause = clip(error.to_string().trim(), 300);
            TransferError(Text::verbatim(format!("FTP at {}: {cause}", self.address)))
        })
    }

    fn session<T>(
        &self,
        user: &str,
        password: &str,
        path: [&str; 2],
        work: impl FnOnce(&mut FtpStream) -> Result<T, FtpError>,
    ) -> Result<T, TransferError> {
        let address = &self.address;
        let shown = clip(&path.join("/"), 300);
        if address.is_empty() {
            return Err(TransferError(text!(
                "Файл {shown} передаётся через FTP, а hub.ftp не задан.",
                "The file {shown} travels by FTP, and hub.ftp is not set."
            )));
        }
        // A line break would start another command.
        if !path.into_iter().all(is_file_name)
            || [user, password].iter().any(|word| word.contains(char::is_control))
        {
            return Err(TransferError(text!(
                "В имени, логине или пароле файла {shown} есть недопустимые знаки.",
                "The name, user or password of the file {shown} has characters that are not allowed."
            )));
        }
        let result = self.log_in(user, password).and_then(|mut ftp| {
            ftp.transfer_type(FileType::Binary)?;
            let value = work(&mut ftp)?;
            // The transfer is complete, so a failure to quit does not matter.
            let _ = ftp.quit();
            Ok(value)
        });
        result.map_err(|error| {
            let cause = clip(error.to_string().trim(), 300);
            TransferError(text!(
                "FTP {address}, файл {shown}: {cause}",
                "FTP at {address}, the file {shown}: {cause}"
            ))
        })
    }

    fn log_in(&self, user: &str, password: &str) -> Result<FtpStream, FtpError> {
        let timeout = self.timeout;
        let (stream, server) = connect(&self.address, timeout).map_err(FtpError::ConnectionError)?;
        // Data goes to the server's own host, whichever one its reply names.
        let mut ftp = FtpStream::connect_with_stream(stream)?.passive_stream_builder(move |named| {
            open(SocketAddr::new(server.ip(), named.port()), timeout).map_err(FtpError::ConnectionError)
        });
        ftp.set_mode(if server.is_ipv6() { Mode::ExtendedPassive } else { Mode::Passive });
        ftp.login(user, password)?;
        Ok(ftp)
    }
}

/// Connects to the first of a host's addresses that answers.
fn connect(host: &str, timeout: Duration) -> io::Result<(TcpStream, SocketAddr)> {
    let mut last_error = io::ErrorKind::AddrNotAvailable.into();
    for address in host.to_socket_addrs()? {
        match open(address, timeout) {
            Ok(stream) => return Ok((stream, address)),
            Err(error) => last_error = error,
        }
    }
    Err(last_error)
}

fn open(address: SocketAddr, timeout: Duration) -> io::Result<TcpStream> {
    let stream = TcpStream::connect_timeout(&address, timeout)?;
    stream.set_read_timeout(Some(timeout))?;
    stream.set_write_timeout(Some(timeout))?;
    Ok(stream)
}
