//! Using the console as a browser with no scripts does: it keeps cookies, and sends each form with its token.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use reqwest::blocking::{Client, RequestBuilder};

use super::{Answer, Server, send};

static STEPWISE: LazyLock<Client> = LazyLock::new(|| {
    Client::builder()
        .no_proxy()
        .pool_max_idle_per_host(0)
        .redirect(reqwest::redirect::Policy::none())
        .build()
        .unwrap()
});

pub struct Visitor {
    pub origin: String,
    pub cookies: BTreeMap<String, String>,
}

impl Server {
    pub fn visitor(&self) -> Visitor {
        let mut visitor = Visitor { origin: self.origin.clone(), cookies: BTreeMap::new() };
        visitor.get("/language?to=en&next=/sign-in");
        visitor
    }

    /// `terms` are those of [`Server::new_token`].
    pub fn signed_in(&self, name: &str, terms: &str) -> Visitor {
        let mut visitor = self.visitor();
        let token = self.new_token(name, terms);
        visitor.post("/sign-in", &[("password", &token)]).is(200, "Sign out");
        visitor
    }
}

impl Visitor {
    pub fn request(&self, method: &str, path: &str) -> RequestBuilder {
        let cookies: Vec<_> = self.cookies.iter().map(|(name, value)| format!("{name}={value}")).collect();
        STEPWISE
            .request(method.parse().unwrap(), format!("{}{path}", self.origin))
            .header("Cookie", cookies.join("; "))
    }

    pub fn get(&mut self, path: &str) -> Answer {
        self.follow(self.request("GET", path))
    }

    pub fn post(&mut self, path: &str, fields: &[(&str, &str)]) -> Answer {
        let token = self.cookies["smev_form"].clone();
        self.follow(self.form(path, &[fields, &[("token", &token)]].concat()))
    }

    /// With no field but these.
    pub fn form(&self, path: &str, fields: &[(&str, &str)]) -> RequestBuilder {
        let pairs: Vec<_> = fields.iter().map(|(name, value)| format!("{name}={}", encoded(value))).collect();
        self.request("POST", path)
            .header("Content-Type", "application/x-www-form-urlencoded")
            .body(pairs.join("&"))
    }

    pub fn upload(&mut self, path: &str, fields: &[(&str, &str)], files: &[(&str, &[u8])]) -> Answer {
        self.upload_as("files", path, fields, files)
    }

    pub fn upload_as(
        &mut self,
        input: &str,
        path: &str,
        fields: &[(&str, &str)],
        files: &[(&str, &[u8])],
    ) -> Answer {
        let mut body = Vec::new();
        let token = [("token", &*self.cookies["smev_form"])];
        let fields =
            fields.iter().chain(&token).map(|(name, value)| (format!("name=\"{name}\""), value.as_bytes()));
        let files = files.iter().map(|(name, bytes)| {
            (format!("name=\"{input}\"; filename=\"{}\"", name.replace('"', "%22")), *bytes)
        });
        for (names, content) in fields.chain(files) {
            body.extend(
                [
                    format!("--edge\r\nContent-Disposition: form-data; {names}\r\n\r\n").as_bytes(),
                    content,
                    b"\r\n",
                ]
                .concat(),
            );
        }
        body.extend(b"--edge--\r\n");
        self.follow(
            self.request("POST", path)
                .header("Content-Type", "multipart/form-data; boundary=edge")
                .body(body),
        )
    }

    /// The rows of every page of a list.
    pub fn all_rows(&mut self, path: &str) -> Vec<String> {
        let page = self.get(path);
        let next = page
            .text
            .split_once("rel=\"next\" href=\"")
            .map(|(_, rest)| unescaped(rest.split('"').next().unwrap()));
        [page.rows(), next.map(|next| self.all_rows(&next)).unwrap_or_default()].concat()
    }

    fn follow(&mut self, request: RequestBuilder) -> Answer {
        let answer = send(request);
        for cookie in answer.headers.get_all("Set-Cookie") {
            let (name, value) = cookie.to_str().unwrap().split(';').next().unwrap().split_once('=').unwrap();
            self.cookies.insert(name.to_owned(), value.to_owned());
        }
        self.cookies.retain(|_, value| !value.is_empty());
        if answer.status == 303 { self.get(answer.header("Location")) } else { answer }
    }
}

impl Answer {
    /// Where the links in its tables lead.
    #[track_caller]
    pub fn rows(&self) -> Vec<String> {
        let bodies =
            self.is(200, "").text.split("<tbody>").skip(1).map(|rest| rest.split("</tbody>").next().unwrap());
        bodies
            .flat_map(|body| body.split(" href=\"").skip(1))
            .map(|rest| unescaped(rest.split('"').next().unwrap()))
            .collect()
    }

    /// What a reader sees, with single blanks between the words.
    pub fn words(&self) -> String {
        let text = self.text.replace("</td>", " ").replace("</dt>", " ");
        let bare: String =
            text.split('<').map(|piece| piece.split_once('>').map_or(piece, |(_, text)| text)).collect();
        unescaped(&bare).split_whitespace().collect::<Vec<_>>().join(" ")
    }

    #[track_caller]
    pub fn says(&self, status: u16, phrases: &[&str]) -> &Self {
        let words = self.is(status, "").words();
        for phrase in phrases {
            super::assert_has(&words, phrase);
        }
        self
    }
}

pub fn encoded(text: &str) -> String {
    utf8_percent_encode(text, NON_ALPHANUMERIC).to_string()
}

pub fn unescaped(html: &str) -> String {
    quick_xml::escape::unescape(&html.replace("&nbsp;", " ")).unwrap().into_owned()
}
