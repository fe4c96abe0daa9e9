//! A small HTTP server that stands where a hub or a proxy would, and records what passes.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Mutex};
use std::time::Instant;

use super::{Folder, Server};

/// A request or a response.
#[derive(Clone)]
pub struct Http {
    pub head: String,
    pub body: Vec<u8>,
}

#[derive(Clone)]
pub struct Passage {
    pub at: Instant,
    pub call: Http,
    pub reply: Option<Http>,
}

pub struct Mock {
    pub address: String,
    passages: Arc<Mutex<Vec<Passage>>>,
}

impl Http {
    pub fn reply(status: u16, content_type: &str, body: impl Into<Vec<u8>>) -> Self {
        Self { head: format!("HTTP/1.1 {status} -\r\nContent-Type: {content_type}\r\n"), body: body.into() }
    }

    /// Without a Content-Length, or with one that is too large, the body runs to the end.
    pub fn read(input: impl Read) -> Option<Self> {
        let mut input = BufReader::new(input);
        let mut http = Self { head: String::new(), body: Vec::new() };
        loop {
            let mut line = String::new();
            input.read_line(&mut line).ok().filter(|&size| size > 0)?;
            match line.trim_end() {
                "" => break,
                line => http.head += &format!("{line}\r\n"),
            }
        }
        let unstated = if http.head.starts_with("HEAD ") { 0 } else { u64::MAX };
        let size = http.header("Content-Length").map_or(unstated, |size| size.parse().unwrap());
        input.take(size).read_to_end(&mut http.body).ok().map(|_| http)
    }

    pub fn header(&self, name: &str) -> Option<&str> {
        let mut headers = self.head.lines().filter_map(|line| line.split_once(": "));
        headers.find(|(found, _)| found.eq_ignore_ascii_case(name)).map(|(_, value)| value)
    }

    /// The operation that the SOAPAction names.
    pub fn method(&self) -> &str {
        self.header("SOAPAction").unwrap_or_default().trim_matches('"').trim_start_matches("urn:")
    }

    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.body).into_owned()
    }

    /// The reply of the server at `origin`, unless it is lost. The call may be in a proxy's form.
    pub fn forward(&self, origin: &str) -> Option<Self> {
        let target = self.head.split(' ').nth(1)?;
        let request = super::CLIENT.post(format!("{origin}{}", &target[target.find("/smev/")?..]));
        let request = request.header("Content-Type", self.header("Content-Type")?).body(self.body.clone());
        let response = request.send().ok()?;
        let status = response.status();
        let content_type = response.headers().get("Content-Type")?.clone();
        Some(Self::reply(status.as_u16(), content_type.to_str().ok()?, response.bytes().ok()?))
    }

    fn write(&self, mut output: impl Write) -> std::io::Result<()> {
        let kept = self.head.lines().filter(|line| !line.starts_with("Content-Length"));
        let head: String = kept.map(|line| format!("{line}\r\n")).collect();
        let head = format!("{head}Content-Length: {}\r\nConnection: close\r\n\r\n", self.body.len());
        output.write_all(&[head.as_bytes(), &self.body].concat())
    }
}

impl Mock {
    /// A call that `answer` gives nothing for has its connection closed.
    pub fn start(answer: impl Fn(&Http) -> Option<Http> + Send + Sync + 'static) -> Self {
        Self::over(Some, answer)
    }

    pub fn relay(hub: &Server) -> Self {
        let origin = hub.origin.clone();
        Self::start(move |call| call.forward(&origin))
    }

    /// A relay that changes each reply with `marker` in it, and signs that as the hub.
    pub fn rewriting(
        hub: &Server,
        marker: &'static str,
        change: impl Fn(&str) -> String + Send + Sync + 'static,
    ) -> Self {
        let origin = hub.origin.clone();
        let keys = hub.keys("smev");
        Self::start(move |call| {
            let mut reply = call.forward(&origin)?;
            if reply.text().contains(marker) {
                reply.body = Folder::new().signed_by(&keys, change(&reply.text()), &[]).into();
            }
            Some(reply)
        })
    }

    /// `wrap` is for TLS.
    pub fn over<S: Read + Write>(
        wrap: impl Fn(TcpStream) -> Option<S> + Send + Sync + 'static,
        answer: impl Fn(&Http) -> Option<Http> + Send + Sync + 'static,
    ) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let mock = Self { address: listener.local_addr().unwrap().to_string(), passages: Arc::default() };
        let passages = mock.passages.clone();
        let serve = Arc::new(move |stream: TcpStream| {
            let mut stream = wrap(stream)?;
            let call = Http::read(&mut stream)?;
            let at = Instant::now();
            let reply = answer(&call);
            passages.lock().unwrap().push(Passage { at, call, reply: reply.clone() });
            reply?.write(stream).ok()
        });
        std::thread::spawn(move || {
            for (stream, serve) in listener.incoming().flatten().map(|stream| (stream, serve.clone())) {
                std::thread::spawn(move || serve(stream));
            }
        });
        mock
    }

    pub fn origin(&self) -> String {
        format!("http://{}", self.address)
    }

    pub fn passages(&self) -> Vec<Passage> {
        self.passages.lock().unwrap().clone()
    }

    pub fn calls(&self, method: &str) -> Vec<Passage> {
        self.passages().into_iter().filter(|passage| passage.call.method() == method).collect()
    }
}
