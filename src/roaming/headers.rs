//! What a package's HTTP headers say: whose it is, and the way that it has come (section 4.3).

use serde::{Deserialize, Serialize};

use super::error::ProtocolError;
use super::network::{MAX_TRANSIT, Network};
use smev_formats::text::{clip, text};

const STAMP_TIME: &str = "%Y-%m-%d %H:%M:%S";

/// HTTP headers as they came: each name in lower case, and its value.
pub type Headers = Vec<(String, String)>;

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct PackageHeaders {
    pub sender: String,
    pub recipient: String,
    /// X-Route: the transit operators that the package has passed, in order.
    pub route: Vec<String>,
    /// X-Received, one for each of those operators: `2XX 2016-10-01 10:00:00`.
    pub stamps: Vec<String>,
    /// Send-Receipt-To of a package that came. For a package that leaves, the address to use instead of the gateway.
    pub address: Option<String>,
}

impl PackageHeaders {
    pub fn between(sender: &str, recipient: &str) -> Self {
        Self { sender: sender.to_owned(), recipient: recipient.to_owned(), ..Self::default() }
    }

    /// Reads and checks the headers of a package that `neighbour` has posted to `own`.
    pub fn read(
        headers: &Headers,
        neighbour: &str,
        own: &str,
        network: &Network,
    ) -> Result<Self, ProtocolError> {
        let list = |name: &str| -> Vec<String> {
            let items =
                values(headers, name).flat_map(|value| value.split(',')).map(|item| clip(item.trim(), 40));
            items.filter(|item| !item.is_empty()).take(MAX_TRANSIT + 2).collect()
        };
        let mut read = match (&list("x-sender-operator")[..], &list("x-recipient-operator")[..]) {
            ([], []) => Self::between(neighbour, own),
            ([sender], [recipient]) => Self::between(&sender.to_uppercase(), &recipient.to_uppercase()),
            _ => {
                return Err(ProtocolError(text!(
                    "X-Sender-Operator и X-Recipient-Operator указываются вместе, по одному разу.",
                    "X-Sender-Operator and X-Recipient-Operator go together, once each."
                )));
            }
        };
        read.route = list("x-route").iter().map(|id| id.to_uppercase()).collect();
        read.stamps = list("x-received");
        read.address = values(headers, "send-receipt-to").next().map(str::to_owned);
        read.check(neighbour, network)?;
        Ok(read)
    }

    /// `gateway` is that of the operator that posts the package.
    pub fn to_http(&self, name: &str, neighbour: &str, gateway: &str) -> Vec<(&'static str, String)> {
        let mut headers = vec![("Content-Disposition", format!("attachment; filename=\"{name}.cms\""))];
        if self.route.is_empty() && self.recipient == neighbour {
            headers.push(("Send-Receipt-To", gateway.to_owned()));
            return headers;
        }
        headers.push(("X-Sender-Operator", self.sender.clone()));
        headers.push(("X-Recipient-Operator", self.recipient.clone()));
        headers.extend(self.stamps.iter().map(|stamp| ("X-Received", stamp.clone())));
        if !self.route.is_empty() {
            headers.push(("X-Route", self.route.join(", ")));
        }
        headers
    }

    /// The headers with which the transit operator `own` forwards the package that it received at this time.
    pub fn through(&self, own: &str, received_at: i64) -> Self {
        let time = chrono::DateTime::UNIX_EPOCH + chrono::TimeDelta::milliseconds(received_at);
        let time = time.format(STAMP_TIME);
        let route = [&self.route[..], &[own.to_owned()]].concat();
        let stamps = [&self.stamps[..], &[format!("{own} {time}")]].concat();
        Self { route, stamps, address: None, ..self.clone() }
    }

    /// The operators that the package has been at: its sender, and then its route.
    pub fn behind(&self) -> Vec<&str> {
        [&self.sender].into_iter().chain(&self.route).map(String::as_str).collect()
    }

    fn check(&self, neighbour: &str, network: &Network) -> Result<(), ProtocolError> {
        let behind = self.behind();
        let route = self.route.join(", ");
        if let Some(id) = behind.iter().chain([&&*self.recipient]).find(|id| network.operator(id).is_none()) {
            return Err(ProtocolError(text!(
                "Оператора «{id}» нет в описании сети.",
                "The network description has no operator \"{id}\"."
            )));
        }
        if self.route.len() > MAX_TRANSIT {
            return Err(ProtocolError(text!(
                "В X-Route больше {MAX_TRANSIT} роуминговых операторов: {route}.",
                "X-Route has more than {MAX_TRANSIT} transit operators: {route}."
            )));
        }
        if behind.last() != Some(&neighbour) {
            return Err(ProtocolError(text!(
                "Пакет передаёт {neighbour}, поэтому он должен быть последним в X-Route или, без него, указан в X-Sender-Operator.",
                "{neighbour} posts the package, so it must be the last in X-Route or, without that, be X-Sender-Operator."
            )));
        }
        for (index, (before, id)) in behind.iter().zip(&self.route).enumerate() {
            if !network.operator(id).is_some_and(|operator| operator.is_transit)
                || !network.are_linked(before, id)
                || behind[..=index].contains(&&**id)
            {
                return Err(ProtocolError(text!(
                    "Маршрут «{route}» невозможен: по описанию сети {id} не пересылает пакеты от {before}.",
                    "The route \"{route}\" is not possible: by the network description, {id} does not forward from {before}."
                )));
            }
        }
        let is_stamped = |id: &String| {
            let mut times =
                self.stamps.iter().filter_map(|stamp| stamp.strip_prefix(id.as_str())?.strip_prefix(' '));
            times.any(|time| chrono::NaiveDateTime::parse_from_str(time, STAMP_TIME).is_ok())
        };
        if self.stamps.len() == self.route.len() && self.route.iter().all(is_stamped) {
            Ok(())
        } else {
            Err(ProtocolError(text!(
                "Для каждого оператора из X-Route нужен один X-Received вида «2XX 2016-10-01 10:00:00».",
                "Each operator of X-Route needs one X-Received, such as \"2XX 2016-10-01 10:00:00\"."
            )))
        }
    }
}

/// The package's name, without its extension.
pub fn package_name(headers: &Headers) -> Result<String, ProtocolError> {
    let mut parameters = values(headers, "content-disposition")
        .flat_map(|value| value.split(';'))
        .filter_map(|each| each.split_once('='));
    let file = parameters
        .find(|(key, _)| key.trim().eq_ignore_ascii_case("filename"))
        .map_or("", |(_, file)| file.trim().trim_matches('"'));
    let stem = file
        .rsplit_once('.')
        .filter(|(_, ending)| ending.eq_ignore_ascii_case("cms"))
        .map_or(file, |(stem, _)| stem);
    if (1..=100).contains(&stem.len())
        && stem.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_-".contains(&byte))
    {
        Ok(stem.to_owned())
    } else {
        Err(ProtocolError(text!(
            "Нужен заголовок Content-Disposition: attachment; filename=\"ИМЯ.cms\", где ИМЯ — до 100 латинских букв, цифр, дефисов и знаков _.",
            "The header Content-Disposition: attachment; filename=\"NAME.cms\" is needed, NAME being up to 100 Latin letters, digits, hyphens or _."
        )))
    }
}

fn values<'h>(headers: &'h Headers, name: &'h str) -> impl Iterator<Item = &'h str> {
    headers.iter().filter(move |(found, _)| found == name).map(|(_, value)| value.trim())
}
