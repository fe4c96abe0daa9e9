//! One control connection: its commands and their replies.

use std::io::{self, Seek, SeekFrom};
use std::net::IpAddr;

use cap_std::fs::{Dir, OpenOptions};
use tokio::io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader};
use tokio::net::{TcpListener, TcpStream};

use super::home::{self, Home};
use super::{data, unless_idle};
use crate::sandbox::files::Files;

const MAX_LINE_BYTES: u64 = 4096;

pub struct Session {
    files: Files,
    control: BufReader<TcpStream>,
    /// `None` until a login succeeds.
    home: Option<Home>,
    /// These four are set by USER, PASV or EPSV, REST and RNFR, each for a command that follows it.
    user: Option<String>,
    passive: Option<TcpListener>,
    offset: u64,
    rename_from: Option<String>,
}

/// A reply to a command that has failed.
struct Failure(&'static str);

impl Session {
    pub fn new(files: Files, control: TcpStream) -> Self {
        let control = BufReader::new(control);
        Self { files, control, home: None, user: None, passive: None, offset: 0, rename_from: None }
    }

    pub async fn run(mut self) -> io::Result<()> {
        self.control.get_ref().set_nodelay(true)?;
        self.send("220 smev sandbox").await?;
        loop {
            let mut line = Vec::new();
            unless_idle((&mut self.control).take(MAX_LINE_BYTES).read_until(b'\n', &mut line)).await?;
            if !line.ends_with(b"\n") {
                return self.send("500 The command is too long, or has no end").await;
            }
            let line = String::from_utf8_lossy(&line);
            let line = line.trim_end_matches(['\r', '\n']);
            let (verb, argument) = line.split_once(' ').unwrap_or((line, ""));
            let verb = verb.to_ascii_uppercase();
            match self.command(&verb, argument).await {
                Ok(reply) => self.send(&reply).await?,
                Err(Failure(reply)) => self.send(reply).await?,
            }
            if verb == "QUIT" {
                return Ok(());
            }
        }
    }

    async fn command(&mut self, verb: &str, argument: &str) -> Result<String, Failure> {
        // A name with a line break would forge lines of a reply or of a listing.
        if argument.contains(char::is_control) {
            return Err(Failure("501 Control characters are not allowed"));
        }
        let reply = match (verb, argument.to_ascii_uppercase().as_str()) {
            ("USER", _) => {
                self.home = None;
                self.user = Some(argument.to_owned());
                "331 Give the password"
            }
            ("PASS", _) => {
                let user = self.user.take().ok_or(Failure("503 Give USER first"))?;
                let home = Home::open(self.files.home(&user, argument)).await;
                self.home = Some(home.map_err(|_| Failure("530 Authentication failed"))?);
                "230 Logged in"
            }
            ("QUIT", _) => "221 Goodbye",
            ("SYST", _) => "215 UNIX Type: L8",
            ("FEAT", _) => "211-Features:\r\n EPSV\r\n REST STREAM\r\n SIZE\r\n UTF8\r\n211 End",
            ("NOOP" | "TYPE" | "ALLO", _)
            | ("OPTS", "UTF8 ON")
            | ("MODE", "S")
            | ("STRU", "F")
            | ("EPSV", "ALL") => "200 OK",
            ("AUTH", _) => return Err(Failure("502 The sandbox has no TLS")),
            _ => return self.file_command(verb, argument).await,
        };
        Ok(reply.to_owned())
    }

    async fn file_command(&mut self, verb: &str, argument: &str) -> Result<String, Failure> {
        let home = self.home.as_mut().ok_or(Failure("530 Log in first"))?;
        match verb {
            "PWD" | "XPWD" => return Ok(path_reply(&home.current)),
            "CWD" | "XCWD" | "CDUP" => {
                let path = if verb == "CDUP" { ".." } else { argument };
                home.run(path, Dir::open_dir).await?;
                home.current = home.resolve(path);
            }
            "MKD" | "XMKD" => {
                home.run(argument, Dir::create_dir).await?;
                return Ok(path_reply(&home.resolve(argument)));
            }
            "RMD" => home.run(argument, Dir::remove_dir).await?,
            "DELE" => home.run(argument, Dir::remove_file).await?,
            "RNFR" => {
                self.rename_from = Some(home.resolve(argument));
                return Ok("350 Give RNTO".to_owned());
            }
            "RNTO" => {
                let from = self.rename_from.take().ok_or(Failure("503 Give RNFR first"))?;
                home.rename(&from, argument).await?;
            }
            "SIZE" => return Ok(format!("213 {}", home.run(argument, Dir::metadata).await?.len())),
            "REST" => {
                self.offset = argument.parse().map_err(|_| Failure("501 Give a number of bytes"))?;
                return Ok("350 Give RETR or STOR".to_owned());
            }
            "PASV" | "EPSV" => return self.listen(verb).await,
            "RETR" | "STOR" | "APPE" | "LIST" | "NLST" => return self.transfer(verb, argument).await,
            _ => return Err(Failure("502 The sandbox does not have this command")),
        }
        Ok("250 Done".to_owned())
    }

    async fn listen(&mut self, verb: &str) -> Result<String, Failure> {
        let address = self.control.get_ref().local_addr()?.ip().to_canonical();
        let listener = data::listen(address).await.map_err(|_| Failure("425 No port is free"))?;
        let port = listener.local_addr()?.port();
        let reply = match (verb, address) {
            ("EPSV", _) => format!("229 Entering Extended Passive Mode (|||{port}|)"),
            (_, IpAddr::V4(address)) => {
                let host = address.to_string().replace('.', ",");
                format!("227 Entering Passive Mode ({host},{},{})", port >> 8, port & 0xFF)
            }
            (_, IpAddr::V6(_)) => return Err(Failure("425 Use EPSV with IPv6")),
        };
        self.passive = Some(listener);
        Ok(reply)
    }

    async fn transfer(&mut self, verb: &str, argument: &str) -> Result<String, Failure> {
        let offset = std::mem::take(&mut self.offset);
        let listener = self.passive.take().ok_or(Failure("425 Give PASV or EPSV first"))?;
        let home = self.home.as_ref().ok_or(Failure("530 Log in first"))?;
        let copied = match verb {
            "LIST" | "NLST" => {
                // Clients pass options of `ls`, such as -a.
                let path = if argument.starts_with('-') { "" } else { argument };
                let listing =
                    home.run(path, if verb == "LIST" { home::details } else { home::names }).await?;
                data::copy(listing.as_bytes(), self.connect(listener).await?).await
            }
            "RETR" => {
                let file = open(home, argument, OpenOptions::new().read(true).clone(), offset).await?;
                data::copy(file, self.connect(listener).await?).await
            }
            _ => {
                let mut options = OpenOptions::new();
                let is_anew = verb == "STOR" && offset == 0;
                options.write(true).create(true).append(verb == "APPE").truncate(is_anew);
                let file = open(home, argument, options, offset).await?;
                data::copy(self.connect(listener).await?, file).await
            }
        };
        copied.map_err(|_| Failure("426 The transfer was cut short"))?;
        Ok("226 The transfer is complete".to_owned())
    }

    async fn connect(&mut self, listener: TcpListener) -> Result<TcpStream, Failure> {
        self.send("150 Opening the data connection").await?;
        let client = self.control.get_ref().peer_addr()?.ip();
        data::accept(listener, client).await.map_err(|_| Failure("425 No data connection was made"))
    }

    async fn send(&mut self, reply: &str) -> io::Result<()> {
        unless_idle(self.control.write_all(format!("{reply}\r\n").as_bytes())).await
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self(match error.kind() {
            io::ErrorKind::NotFound => "550 File not found",
            io::ErrorKind::AlreadyExists => "550 The name is taken",
            _ => "550 The action was not taken",
        })
    }
}

async fn open(home: &Home, path: &str, options: OpenOptions, offset: u64) -> io::Result<tokio::fs::File> {
    let opening = home.run(path, move |root, path| {
        let mut file = root.open_with(path, &options)?.into_std();
        let metadata = file.metadata()?;
        if !metadata.is_file() || offset > metadata.len() {
            return Err(io::ErrorKind::InvalidInput.into());
        }
        file.seek(SeekFrom::Start(offset))?;
        Ok(file.into())
    });
    opening.await
}

/// RFC 959 doubles the quotes inside a quoted path.
fn path_reply(path: &str) -> String {
    format!("257 \"{}\"", path.replace('"', "\"\""))
}
