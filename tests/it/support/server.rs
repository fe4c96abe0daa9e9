//! The real service, on a port and with a database of its own.

use std::fs::File;
use std::io::{BufRead, BufReader, Write};
use std::net::TcpStream;
use std::process::{Child, Stdio};
use std::sync::LazyLock;

use reqwest::blocking::{Client, RequestBuilder};
use serde_json::Value;

use super::{Folder, SOAP11, envelope};

pub static CLIENT: LazyLock<Client> =
    LazyLock::new(|| Client::builder().no_proxy().pool_max_idle_per_host(0).build().unwrap());

pub struct Server {
    pub process: Child,
    pub origin: String,
    pub greeting: String,
    pub folder: Folder,
    /// Sent with every request.
    pub token: Option<String>,
}

pub struct Answer {
    pub status: u16,
    pub headers: reqwest::header::HeaderMap,
    pub bytes: Vec<u8>,
    pub text: String,
}

impl Server {
    pub fn start() -> Self {
        Self::with_config("")
    }

    pub fn with_config(config: &str) -> Self {
        Self::start_in(Folder::new(), config)
    }

    pub fn start_in(folder: Folder, config: &str) -> Self {
        folder.write("smev.toml", config);
        let (process, origin, greeting) = spawn(&folder);
        Self { process, origin, greeting, folder, token: None }
    }

    /// While the folder has a file NAME.panic or NAME.hang, a debug build's threads of that name do so.
    pub fn with_faults(folder: Folder, config: &str) -> Self {
        folder.write("smev.toml", config);
        let (process, origin, greeting) =
            spawn_by(&folder, folder.store_command().env("SMEV_DEV_FAULTS", "."));
        Self { process, origin, greeting, folder, token: None }
    }

    pub fn stop(&mut self) {
        self.ask_to_stop();
        self.process.wait().unwrap();
    }

    /// Sends the start of a request, or a whole one, and reads nothing.
    pub fn begin(&self, request_line: &str, headers: &str, body: &[u8]) -> TcpStream {
        let mut stream = self.connect();
        let head =
            format!("{request_line} HTTP/1.1\r\nHost: localhost\r\nAccept-Language: en\r\n{headers}\r\n");
        stream.write_all(&[head.as_bytes(), body].concat()).unwrap();
        stream
    }

    /// `kill -9`, then a start on the same data.
    pub fn crash_and_restart(&mut self) {
        self.process.kill().unwrap();
        self.process.wait().unwrap();
        (self.process, self.origin, self.greeting) = spawn(&self.folder);
    }

    /// The same, such that [`limit_files`] fails its writes and does not kill it.
    pub fn restart_for_a_full_disk(&mut self) {
        self.process.kill().and_then(|()| self.process.wait()).unwrap();
        let plain = self.folder.store_command();
        let mut command = self.folder.command("sh");
        command.envs(plain.get_envs().filter_map(|(name, value)| Some((name, value?))));
        command.args(["-c", "trap '' XFSZ; exec \"$0\" \"$@\""]).arg(plain.get_program());
        (self.process, self.origin, self.greeting) = spawn_by(&self.folder, &mut command);
    }

    pub fn ask_to_stop(&self) {
        self.signal("TERM");
    }

    pub fn signal(&self, name: &str) {
        super::run(self.folder.command("sh").args(["-c", &format!("kill -{name} {}", self.process.id())]))
            .ok();
    }

    /// Runs the `sh` blocks of a page of the manual as one script, beside the examples, and gives what they print.
    /// The usual address stands for this service's.
    pub fn follow(&self, page: &str) -> String {
        let text = std::fs::read_to_string(super::project(page)).unwrap();
        let folder = Folder::new();
        let script: String =
            text.split("```sh\n").skip(1).map(|block| block.split("```").next().unwrap()).collect();
        let tools = std::path::Path::new(env!("CARGO_BIN_EXE_smev")).parent().unwrap().display();
        super::run(folder.command("cp").arg("-R").arg(super::project("examples")).arg(".")).ok();
        let mut shell = folder.without_settings("sh");
        let path = format!("{tools}:{}", std::env::var("PATH").unwrap());
        shell.env("PATH", path).env("no_proxy", "127.0.0.1");
        super::run(shell.args(["-ec", &script.replace("http://127.0.0.1:7575", &self.origin)])).ok()
    }

    pub fn log(&self) -> String {
        String::from_utf8(self.folder.read("log")).unwrap()
    }

    pub fn connect(&self) -> TcpStream {
        let stream = TcpStream::connect(self.origin.trim_start_matches("http://")).unwrap();
        stream.set_read_timeout(Some(std::time::Duration::from_secs(20))).unwrap();
        stream
    }

    pub fn request(&self, method: &str, path: &str) -> RequestBuilder {
        let request = CLIENT.request(method.parse().unwrap(), format!("{}{path}", self.origin));
        self.token.iter().fold(request, RequestBuilder::bearer_auth)
    }

    /// `terms` are the flags of `smev access token`, separated by blanks.
    pub fn new_token(&self, name: &str, terms: &str) -> String {
        let arguments =
            ["access", "token", name, "--config", "smev.toml"].into_iter().chain(terms.split(' '));
        self.folder.smev(&arguments.collect::<Vec<_>>()).ok().trim().to_owned()
    }

    /// The value of the sample of /metrics that starts so.
    pub fn metric(&self, start: &str) -> Option<f64> {
        let page = self.get("/metrics");
        page.is(200, "").text.lines().find(|line| line.starts_with(start))?.rsplit(' ').next()?.parse().ok()
    }

    pub fn get_request(&self, path: &str) -> RequestBuilder {
        self.request("GET", path)
    }

    pub fn get(&self, path: &str) -> Answer {
        send(self.get_request(path).header("Accept-Language", "en"))
    }

    pub fn api(&self, path: &str) -> Value {
        let answer = self.get(&format!("/api/v1/{path}"));
        assert_eq!(answer.status, 200, "{}", answer.text);
        answer.json()
    }

    pub fn total(&self, path: &str) -> u64 {
        self.api(path)["total"].as_u64().unwrap()
    }

    pub fn post_request(&self, path: &str, content_type: &str, body: impl Into<Vec<u8>>) -> RequestBuilder {
        self.request("POST", path).header("Content-Type", content_type).body(body.into())
    }

    pub fn post(&self, path: &str, content_type: &str, body: impl Into<Vec<u8>>) -> Answer {
        send(self.post_request(path, content_type, body).header("Accept-Language", "en"))
    }

    /// Sends a bare request in a SOAP 1.1 envelope.
    pub fn soap(&self, kind: &str, request: &str) -> Answer {
        self.post(&format!("/soap/{kind}"), "text/xml; charset=utf-8", envelope(SOAP11, "", request))
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

impl Answer {
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.text).unwrap_or_else(|_| panic!("not JSON: {}", self.text))
    }

    pub fn header(&self, name: &str) -> &str {
        self.headers[name].to_str().unwrap()
    }

    /// Every value of an attribute, in order.
    pub fn values(&self, attribute: &str) -> Vec<&str> {
        self.text
            .split(&format!(" {attribute}=\""))
            .skip(1)
            .map(|rest| rest.split('"').next().unwrap())
            .collect()
    }

    #[track_caller]
    pub fn codes(&self) -> Vec<&str> {
        assert_eq!(self.status, 200, "{}", self.text);
        self.values("КодОбр")
    }

    #[track_caller]
    pub fn is(&self, status: u16, words: &str) -> &Self {
        assert_eq!(self.status, status, "{}", self.text);
        super::assert_has(&self.text, words);
        self
    }
}

impl std::fmt::Debug for Answer {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "HTTP {}: {}", self.status, self.text)
    }
}

pub fn send(request: RequestBuilder) -> Answer {
    let response = request.send().unwrap();
    let status = response.status().as_u16();
    let headers = response.headers().clone();
    let bytes = response.bytes().unwrap().to_vec();
    Answer { status, headers, text: String::from_utf8_lossy(&bytes).into_owned(), bytes }
}

/// No file of the process's may then grow past so many bytes, which fails its writes as a full disk does.
pub fn limit_files(process: impl std::fmt::Display, bytes: &str) -> super::Output {
    super::run(
        std::process::Command::new("prlimit").args([format!("--pid={process}"), format!("--fsize={bytes}:")]),
    )
}

fn spawn(folder: &Folder) -> (Child, String, String) {
    spawn_by(folder, &mut folder.store_command())
}

/// Starts the service, and gives its process, its origin and its greeting. The file's `listen` comes before the usual one.
pub fn spawn_by(folder: &Folder, command: &mut std::process::Command) -> (Child, String, String) {
    command.args(["serve", "--config", "smev.toml"]);
    if !folder.text("smev.toml").lines().any(|line| line.starts_with("listen")) {
        command.args(["--listen", "127.0.0.1:0"]);
    }
    let mut process =
        command.stdout(Stdio::piped()).stderr(File::create(folder.path("log")).unwrap()).spawn().unwrap();
    let mut output = BufReader::new(process.stdout.take().unwrap());
    let mut greeting = String::new();
    while !greeting.contains("curl") {
        assert!(
            output.read_line(&mut greeting).unwrap() > 0,
            "{}",
            String::from_utf8_lossy(&folder.read("log"))
        );
    }
    let origin = greeting
        .split_whitespace()
        .find(|word| word.starts_with("http"))
        .unwrap()
        .replace("0.0.0.0", "127.0.0.1");
    (process, origin, greeting)
}
