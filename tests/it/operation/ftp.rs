//! The FTP server of the sandbox's file store.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{SocketAddr, TcpStream};

use crate::support::*;

const UPLOADS: &str = "data/sandbox/files/uploads";

struct Client(BufReader<TcpStream>);

impl Client {
    fn connect(server: &Server) -> Self {
        let stream = TcpStream::connect(string(&server.api("sandbox")["ftp"])).unwrap();
        stream.set_read_timeout(Some(std::time::Duration::from_secs(60))).unwrap();
        let mut client = Self(BufReader::new(stream));
        client.expect("220");
        client
    }

    fn logged_in(server: &Server) -> Self {
        let mut client = Self::connect(server);
        client.send("USER anonymous", "331");
        client.send("PASS any", "230");
        client
    }

    #[track_caller]
    fn expect(&mut self, code: &str) -> String {
        let mut reply = String::new();
        self.0.read_line(&mut reply).unwrap();
        assert!(reply.starts_with(code), "{reply}");
        reply
    }

    #[track_caller]
    fn send(&mut self, command: &str, code: &str) -> String {
        self.0.get_mut().write_all(format!("{command}\r\n").as_bytes()).unwrap();
        self.expect(code)
    }

    fn passive(&mut self) -> SocketAddr {
        let port = self.send("EPSV", "229").split('|').nth(3).unwrap().parse().unwrap();
        SocketAddr::new(self.0.get_ref().peer_addr().unwrap().ip(), port)
    }
}

#[test]
fn a_login_is_needed_and_is_confined_to_its_folder() {
    let server = Server::quick("");
    let mut stranger = Client::connect(&server);
    stranger.send("MKD a", "530");
    stranger.send("USER delivery1", "331");
    stranger.send("PASS guess", "530");
    stranger.send("EPSV", "530");

    server.folder.write("data/sandbox/files/outside", "text");
    let mut client = Client::logged_in(&server);
    for command in ["SIZE ../outside", "SIZE /../outside", "DELE ../outside", "CWD ../uploads", "RMD /"] {
        client.send(command, "550");
    }
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("..", server.folder.path(UPLOADS).join("link")).unwrap();
        client.send("SIZE link/outside", "550");
    }
    client.send("MKD ../../new", "257 \"/new\"");
    assert!(server.folder.path(UPLOADS).join("new").is_dir());
    client.send("MKD a\rb", "501");
    client.send("PORT", "502");
    client.send("RETR new", "425");
    client.0.get_mut().write_all(&[b'x'; 4096]).unwrap();
    client.expect("500");
}

#[test]
#[cfg(target_os = "linux")]
fn a_data_connection_is_taken_only_from_the_address_of_the_control_connection() {
    use socket2::{Domain, Socket, Type};

    let server = Server::quick("");
    server.folder.write(&format!("{UPLOADS}/file"), "text");
    let mut client = Client::logged_in(&server);
    let address = client.passive();
    let other = Socket::new(Domain::IPV4, Type::STREAM, None).unwrap();
    other.bind(&SocketAddr::from(([127, 0, 0, 2], 0)).into()).unwrap();
    other.connect(&address.into()).unwrap();
    let own = TcpStream::connect(address).unwrap();
    client.send("RETR file", "150");
    client.expect("226");
    let received = |mut stream: TcpStream| {
        let mut text = String::new();
        stream.read_to_string(&mut text).unwrap();
        text
    };
    assert_eq!([received(other.into()), received(own)], ["", "text"]);
}

#[test]
#[ignore = "needs curl and Python"]
fn curl_and_ftplib_upload_list_and_download() {
    const SCRIPT: &str = "
import ftplib, io, sys
host, port = sys.argv[1].split(':')
ftp = ftplib.FTP()
ftp.connect(host, int(port))
ftp.login()
ftp.cwd(ftp.mkd('папка'))
ftp.storbinary('STOR a b', io.BytesIO(b'0123456789'))
ftp.rename('a b', 'c')
assert (ftp.pwd(), ftp.nlst(), ftp.size('c')) == ('/папка', ['c'], 10)
parts = []
ftp.retrbinary('RETR c', parts.append, rest=4)
assert parts == [b'456789']
ftp.delete('c')
ftp.cwd('..')
ftp.rmd('папка')
ftp.quit()
";
    let server = Server::quick("");
    let address = string(&server.api("sandbox")["ftp"]).to_owned();
    run(server.folder.command("python3").args(["-c", SCRIPT, &address])).ok();

    let curl = |arguments: &[&str], path: &str| {
        let url = format!("ftp://{address}/{path}");
        run(server.folder.command("curl").args(["-sS", "--noproxy", "*", &url]).args(arguments))
    };
    let text = "0123456789".repeat(100_000);
    server.folder.write("start", &text[..1000]).write("whole", &text);
    curl(&["--ftp-create-dirs", "-T", "start"], "a/b").ok();
    curl(&["--continue-at", "-", "-T", "whole"], "a/b").ok();
    assert!(curl(&["--disable-epsv"], "a/b").ok() == text);
    assert_has(&curl(&[], "a/").ok(), " 1000000 ");
    assert_eq!(curl(&["--list-only"], "").ok().trim(), "a");
    curl(&[], "a/missing").fails(78, "");
}
