//! The hub's file store. Transfers block, and are streamed.

use std::io::{self, Read};
use std::net::{SocketAddr, TcpStream, ToSocketAddrs};
use std::time::Duration;

use suppaftp::types::FileType;
use suppaftp::{FtpError, FtpStream, Mode};

use super::RemoteFile;
use smev_formats::text::{Text, clip, text};

#[derive(Clone)]
pub struct FileStore {
    /// A host and a port; empty if there is no store.
    pub address: String,
    /// For uploads.
    pub user: String,
    pub password: String,
    /// For each step, and not for a whole transfer.
    pub timeout: Duration,
}

/// Whether it can stand as one step of a path, in an FTP command or on disk.
pub fn is_file_name(name: &str) -> bool {
    !matches!(name, "" | "." | "..")
        && name.len() <= 255
        && !name.contains(|c: char| c.is_control() || matches!(c, '/' | '\\'))
}

impl FileStore {
    /// Puts a file into a new folder.
    pub fn upload(&self, folder: &str, name: &str, mut content: impl Read) -> Result<(), Text> {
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
    ) -> Result<T, Text> {
        self.session(&file.user, &file.password, [&file.uuid, &file.name], |ftp| {
            ftp.retr(&format!("/{}/{}", file.uuid, file.name), |input| {
                keep(input).map_err(FtpError::ConnectionError)
            })
        })
    }

    /// Logs in as for an upload, and no more.
    pub fn probe(&self) -> anyhow::Result<()> {
        let tried = self
            .connect()
            .and_then(|mut ftp| ftp.login(&self.user, &self.password).and_then(|()| ftp.quit()));
        tried.map_err(|error| {
            anyhow::anyhow!("FTP at {}: {}", self.address, clip(error.to_string().trim(), 300))
        })
    }

    fn session<T>(
        &self,
        user: &str,
        password: &str,
        path: [&str; 2],
        work: impl FnOnce(&mut FtpStream) -> Result<T, FtpError>,
    ) -> Result<T, Text> {
        let address = &self.address;
        let shown = clip(&path.join("/"), 300);
        if address.is_empty() {
            return Err(text!(
                "Файл {shown} передаётся через FTP, а hub.ftp не задан.",
                "The file {shown} travels by FTP, and hub.ftp is not set."
            ));
        }
        // A line break would start another command.
        if !path.into_iter().all(is_file_name)
            || [user, password].iter().any(|word| word.contains(char::is_control))
        {
            return Err(text!(
                "В имени, логине или пароле файла {shown} есть недопустимые знаки.",
                "The name, user or password of the file {shown} has characters that are not allowed."
            ));
        }
        let result = self.connect().and_then(|mut ftp| {
            ftp.login(user, password)?;
            ftp.transfer_type(FileType::Binary)?;
            work(&mut ftp).inspect(|_| _ = ftp.quit())
        });
        result.map_err(|error| {
            let cause = clip(error.to_string().trim(), 300);
            text!("FTP {address}, файл {shown}: {cause}", "FTP at {address}, the file {shown}: {cause}")
        })
    }

    fn connect(&self) -> Result<FtpStream, FtpError> {
        let timeout = self.timeout;
        let open = move |address: SocketAddr| {
            let stream = TcpStream::connect_timeout(&address, timeout)?;
            stream.set_read_timeout(Some(timeout))?;
            stream.set_write_timeout(Some(timeout)).map(|()| (stream, address))
        };
        let addresses = self.address.to_socket_addrs().map_err(FtpError::ConnectionError)?;
        let unknown = Err(io::ErrorKind::AddrNotAvailable.into());
        let opened =
            addresses.fold(unknown, |earlier: io::Result<_>, address| earlier.or_else(|_| open(address)));
        let (stream, server) = opened.map_err(FtpError::ConnectionError)?;
        // Data goes to the server's own host, whichever one its reply names.
        let mut ftp = FtpStream::connect_with_stream(stream)?.passive_stream_builder(move |named| {
            open(SocketAddr::new(server.ip(), named.port()))
                .map(|(data, _)| data)
                .map_err(FtpError::ConnectionError)
        });
        ftp.set_mode(if server.is_ipv6() { Mode::ExtendedPassive } else { Mode::Passive });
        Ok(ftp)
    }
}
