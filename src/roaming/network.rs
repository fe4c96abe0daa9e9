//! The network description: operators, their certificates and gateways, and the ways between them.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::SystemTime;

use anyhow::Context;
use openssl::x509::X509;

use super::error::ProtocolError;
use super::formats::{self, Formats, all, given, is_true};
use crate::sync::lock;
use smev_formats::text::text;
use smev_formats::xml::Element;

/// Section 4.2.2.
pub const MAX_TRANSIT: usize = 2;

pub struct Network {
    pub operators: BTreeMap<String, Operator>,
    /// Each link is here twice, once in each direction.
    links: BTreeSet<(String, String)>,
}

pub struct Operator {
    pub id: String,
    pub name: String,
    pub gateway: String,
    pub is_transit: bool,
    /// Only the active certificates.
    pub certificates: Vec<X509>,
}

/// The description's file, which is read again whenever it has changed.
pub struct NetworkFile {
    path: PathBuf,
    last: Mutex<Loaded>,
}

struct Loaded {
    /// The file's time and size, if it was there.
    version: Option<(SystemTime, u64)>,
    network: Arc<Network>,
}

impl NetworkFile {
    pub fn open(path: &Path, formats: &Formats) -> anyhow::Result<Self> {
        let loaded = Loaded { version: version(path), network: Network::load(path, formats)?.into() };
        Ok(Self { path: path.to_owned(), last: Mutex::new(loaded) })
    }

    /// If the file has become unreadable, the last good description stays in force.
    pub fn current(&self, formats: &Formats) -> Arc<Network> {
        let mut last = lock(&self.last);
        let version = version(&self.path);
        if last.version != version {
            last.version = version;
            match Network::load(&self.path, formats) {
                Ok(network) => last.network = network.into(),
                Err(error) => tracing::error!("the earlier network description stays in force: {error:#}"),
            }
        }
        last.network.clone()
    }
}

impl Network {
    pub fn load(path: &Path, formats: &Formats) -> anyhow::Result<Self> {
        let bytes = std::fs::read(path).with_context(|| format!("cannot read {}", path.display()))?;
        let root = formats::read(&path.display().to_string(), &bytes, &[&formats.network])?;
        let mut network = Self { operators: BTreeMap::new(), links: BTreeSet::new() };
        for element in root.children.iter().flat_map(|list| all(list, "УчастникСети")) {
            let operator = Operator::read(element)
                .with_context(|| format!("{}, line {}", path.display(), element.at.line))?;
            let is_taken = |other: &Operator| {
                other.id == operator.id
                    || other.certificates.iter().any(|each| operator.certificates.contains(each))
            };
            anyhow::ensure!(
                !network.operators.values().any(is_taken),
                "the operator {} or its certificate is given twice",
                operator.id
            );
            network.operators.insert(operator.id.clone(), operator);
        }
        for link in root.children.iter().flat_map(|list| all(list, "СвязьУчастников")) {
            let one = given(link, "ИдУч1");
            let other = given(link, "ИдУч2");
            network.links.extend([(one.clone(), other.clone()), (other, one)]);
        }
        Ok(network)
    }

    pub fn operator(&self, id: &str) -> Option<&Operator> {
        self.operators.get(id)
    }

    /// An operator's active certificates. An unknown operator has none.
    pub fn certificates(&self, id: &str) -> &[X509] {
        self.operator(id).map_or(&[], |operator| &operator.certificates)
    }

    pub fn holder(&self, certificate: &X509) -> Option<&Operator> {
        self.operators.values().find(|operator| operator.certificates.contains(certificate))
    }

    pub fn are_linked(&self, one: &str, other: &str) -> bool {
        self.links.contains(&(one.to_owned(), other.to_owned()))
    }

    /// All the ways on from the last operator of `behind`, shortest first. `behind` lists the operators that a package
    /// has been at, starting with its sender. A way ends with the recipient.
    pub fn ways(&self, behind: &[&str], recipient: &str) -> Vec<Vec<String>> {
        let mut ways = Vec::new();
        let Some(here) = behind.last() else { return ways };
        let neighbours = self.operators.values().filter(|next| self.are_linked(here, &next.id));
        for next in neighbours.filter(|next| !behind.contains(&&*next.id)) {
            if next.id == recipient {
                ways.push(vec![next.id.clone()]);
            } else if next.is_transit && behind.len() <= MAX_TRANSIT {
                let further = self.ways(&[behind, &[&next.id]].concat(), recipient);
                ways.extend(further.into_iter().map(|way| [vec![next.id.clone()], way].concat()));
            }
        }
        ways.sort_by_key(Vec::len);
        ways
    }
}

impl Operator {
    fn read(element: &Element) -> anyhow::Result<Self> {
        let id = given(element, "Ид");
        let gateway = element.child("Шлюз").map_or("", |gateway| gateway.text.trim());
        let is_secure = reqwest::Url::parse(gateway).is_ok_and(|url| url.scheme() == "https");
        anyhow::ensure!(is_secure, "the gateway of {id} must be an https:// address");
        let certificate = |element: &Element| {
            smev_protocol::crypto::base64(&element.text)
                .and_then(|bytes| X509::from_der(&bytes).or_else(|_| X509::from_pem(&bytes)).ok())
                .with_context(|| format!("a certificate of {id} is not X.509"))
        };
        let active = all(element, "Сертификат").filter(|each| is_true(each, "Активный"));
        let certificates = active.map(certificate).collect::<Result<_, _>>()?;
        let name = element.child("ОперОрг").map(|firm| given(firm, "НаимОрг")).unwrap_or_default();
        let is_transit = is_true(element, "Роуминг");
        Ok(Self { gateway: gateway.to_owned(), is_transit, id, name, certificates })
    }
}

pub fn no_route(from: &str, to: &str) -> ProtocolError {
    ProtocolError(text!(
        "В описании сети нет пути от {from} к {to}, на котором было бы не больше {MAX_TRANSIT} роуминговых операторов.",
        "The network description has no way from {from} to {to} that passes at most {MAX_TRANSIT} transit operators."
    ))
}

fn version(path: &Path) -> Option<(SystemTime, u64)> {
    std::fs::metadata(path).and_then(|found| Ok((found.modified()?, found.len()))).ok()
}
