//! The settings, and the values that they may have. `config/smev.example.toml` describes each.

mod connectors;
mod hub;
mod intake;
mod load;
pub mod pem;
mod roaming;
mod security;

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use anyhow::{Context, anyhow, ensure};
use chrono::NaiveDate;
pub use connectors::{Amqp, Folders, Webhook};
pub use hub::{DEFAULT_SYSTEM, Hub, SandboxMode, System, check_mnemonics};
pub use intake::Recipient;
pub use roaming::{Roaming, Subscriber};
pub use security::{Access, Tls};
use serde::{Deserialize, Serialize};

use smev_formats::documents::{Catalogue, Replier};
use smev_formats::schema::LoadError;
use smev_formats::schema::simple::parse_date;

#[derive(Clone, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Config {
    pub listen: String,
    pub data: PathBuf,
    /// Empty if there is no folder of schemas.
    pub schemas: PathBuf,
    pub log: String,
    pub log_format: LogFormat,
    pub database: Database,
    pub access: Access,
    pub tls: Tls,
    pub retention: security::Retention,
    pub limits: Limits,
    pub console: Console,
    pub bank: Bank,
    pub calendar: Calendar,
    pub codes: Codes,
    pub reply: Reply,
    pub namespaces: Namespaces,
    pub hub: Hub,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub systems: Vec<System>,
    pub sandbox: hub::Sandbox,
    pub adapter: connectors::Adapter,
    pub folders: Folders,
    pub webhook: Webhook,
    pub amqp: Amqp,
    pub roaming: Roaming,
    pub intake: intake::Intake,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum LogFormat {
    Text,
    Json,
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Database {
    /// Empty for SQLite.
    pub url: String,
    pub connections: u8,
    pub lease_seconds: u16,
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Limits {
    pub body_bytes: u64,
    pub check_bytes: u64,
    pub header_seconds: u32,
    pub body_seconds: u32,
    pub requests: u16,
    pub memory_bytes: u64,
    pub job_bytes: u64,
    pub refused_bytes: u64,
    pub stall_seconds: u32,
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Console {
    pub session_minutes: u32,
    pub overdue_minutes: u32,
}

/// The bank that death notices should be addressed to. An empty value is not compared.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Bank {
    pub ogrn: String,
    pub inn: String,
}

/// The government's yearly changes to the statutory calendar.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Calendar {
    #[serde(deserialize_with = "dates")]
    pub holidays: Vec<NaiveDate>,
    #[serde(deserialize_with = "dates")]
    pub workdays: Vec<NaiveDate>,
}

/// КодОбр. Only `01` has been seen in a real exchange. The others are empty unless they are given.
#[derive(Clone, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Codes {
    pub accepted: String,
    pub duplicate: String,
    pub invalid: String,
    pub conflict: String,
}

/// Who answers a file. What is empty comes from the file, or is marked as unknown.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Reply {
    pub tax_office: String,
    pub tax_office_name: String,
    pub surname: String,
    pub name: String,
    pub patronymic: String,
    pub position: String,
    pub authority: String,
}

/// The namespaces of two kinds. An empty one stands for the project's own.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Namespaces {
    pub passport: String,
    pub residence: String,
}

impl Default for Config {
    fn default() -> Self {
        Self {
            listen: "127.0.0.1:7575".to_owned(),
            data: "data".into(),
            schemas: PathBuf::new(),
            log: "info".to_owned(),
            log_format: LogFormat::Text,
            database: Database::default(),
            access: Default::default(),
            tls: Tls::default(),
            retention: Default::default(),
            limits: Limits::default(),
            console: Console::default(),
            roaming: Roaming::default(),
            intake: Default::default(),
            bank: Bank::default(),
            calendar: Calendar::default(),
            codes: Codes::default(),
            reply: Reply::default(),
            namespaces: Namespaces::default(),
            hub: Hub::default(),
            systems: Vec::new(),
            sandbox: hub::Sandbox::default(),
            adapter: Default::default(),
            folders: Folders::default(),
            webhook: Webhook::default(),
            amqp: Amqp::default(),
        }
    }
}

impl Default for Database {
    fn default() -> Self {
        Self { url: String::new(), connections: 16, lease_seconds: 30 }
    }
}

impl Default for Console {
    fn default() -> Self {
        Self { session_minutes: 12 * 60, overdue_minutes: 24 * 60 }
    }
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            body_bytes: 10 << 20,
            check_bytes: 2 << 30,
            header_seconds: 10,
            body_seconds: 30,
            requests: 512,
            memory_bytes: 256 << 20,
            job_bytes: 1 << 30,
            refused_bytes: 256 << 20,
            stall_seconds: 300,
        }
    }
}

impl Default for Codes {
    fn default() -> Self {
        Self {
            accepted: "01".to_owned(),
            duplicate: String::new(),
            invalid: String::new(),
            conflict: String::new(),
        }
    }
}

impl Config {
    /// Without a real hub, the hub is the service's own sandbox, or there is none.
    pub fn has_real_hub(&self) -> bool {
        !self.hub.url.is_empty()
    }

    /// Beside a real hub, a stranger's unsigned request would pass for a real one.
    pub fn takes_direct_calls(&self) -> bool {
        !self.has_real_hub() || self.access.enabled || self.access.allow_direct
    }

    /// The data folder and the keys, which only their owner should be able to read.
    pub fn private_paths(&self) -> impl Iterator<Item = &Path> {
        let keys = self.systems.iter().filter_map(|system| system.key.as_ref());
        let keys = keys.chain(self.roaming.participants.iter().filter_map(|each| each.key.as_ref()));
        [&self.data, &self.tls.key, &self.hub.tls_key, &self.roaming.key]
            .into_iter()
            .chain(keys)
            .map(PathBuf::as_path)
            .filter(|path| is_set(path))
    }

    pub fn log_level(&self) -> anyhow::Result<tracing::level_filters::LevelFilter> {
        self.log.parse().map_err(|_| anyhow!("log must be error, warn, info, debug or off"))
    }

    pub fn catalogue(&self) -> Result<Catalogue, LoadError> {
        let mut namespaces = BTreeMap::from([
            ("passport", self.namespaces.passport.as_str()),
            ("residence", &self.namespaces.residence),
        ]);
        namespaces.retain(|_, uri| !uri.is_empty());
        Catalogue::open(Some(self.schemas.as_path()).filter(|folder| is_set(folder)), &namespaces)
    }

    pub fn replier<'c>(&self, catalogue: &'c Catalogue) -> Replier<'c> {
        Replier { catalogue, settings: serde_json::to_value(&self.reply).unwrap_or_default() }
    }

    fn validate(&self) -> anyhow::Result<()> {
        let Self { bank, codes, limits, namespaces, .. } = self;
        self.roaming.validate()?;
        self.intake.validate()?;
        for (key, value, length) in [
            ("bank.ogrn", &bank.ogrn, 13),
            ("bank.inn", &bank.inn, 10),
            ("reply.tax_office", &self.reply.tax_office, 4),
        ] {
            ensure!(value.is_empty() || is_digits(value, &[length]), "{key} must be {length} digits");
        }
        for (key, code) in [
            ("accepted", &codes.accepted),
            ("duplicate", &codes.duplicate),
            ("invalid", &codes.invalid),
            ("conflict", &codes.conflict),
        ] {
            let is_code = code.chars().count() == 2 && code.chars().all(char::is_alphanumeric);
            ensure!(
                is_code || (code.is_empty() && key != "accepted"),
                "codes.{key} must be two letters or digits"
            );
        }
        for (key, uri) in [("passport", &namespaces.passport), ("residence", &namespaces.residence)] {
            ensure!(
                uri.is_empty() || (uri.contains(':') && !uri.contains(char::is_whitespace)),
                "namespaces.{key} must be a URI"
            );
        }
        ensure!(
            namespaces.passport.is_empty() || namespaces.passport != namespaces.residence,
            "the two namespaces must differ"
        );
        let most = 512 << 20;
        ensure!((1..=most).contains(&limits.body_bytes), "limits.body_bytes must be from 1 to {most}");
        let Limits { check_bytes, header_seconds, body_seconds, requests, stall_seconds, .. } = *limits;
        ensure!(
            check_bytes > 0 && header_seconds > 0 && body_seconds > 0 && requests > 0 && stall_seconds > 0,
            "a limit must be above 0"
        );
        ensure!(limits.memory_bytes >= 8 << 20, "limits.memory_bytes must be at least 8388608");
        ensure!(limits.job_bytes >= 8 << 20, "limits.job_bytes must be at least 8388608");
        let Database { url, connections, lease_seconds } = &self.database;
        ensure!(
            url.is_empty() || is_postgres_url(url),
            "database.url must start with postgres://, or be empty for SQLite"
        );
        ensure!(
            *connections > 0 && *lease_seconds > 0,
            "database.connections and database.lease_seconds must be above 0"
        );
        self.log_level()?;
        security::validate(&self.access, &self.tls)?;
        connectors::validate(&self.webhook, &self.amqp)?;
        hub::validate(&self.hub, &self.systems, &self.sandbox)
    }
}

pub fn is_postgres_url(url: &str) -> bool {
    url.starts_with("postgres://") || url.starts_with("postgresql://")
}

pub fn is_digits(value: &str, lengths: &[usize]) -> bool {
    lengths.contains(&value.len()) && value.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether a name has only Latin letters, digits and these marks.
pub fn is_plain(name: &str, lengths: RangeInclusive<usize>, marks: &str) -> bool {
    lengths.contains(&name.len())
        && name.chars().all(|each| each.is_ascii_alphanumeric() || marks.contains(each))
}

/// An empty path is one that is not set.
pub fn is_set(path: &Path) -> bool {
    !path.as_os_str().is_empty()
}

/// The file that a setting names, if it names one.
pub fn read_if_set(path: &Path) -> anyhow::Result<Option<Vec<u8>>> {
    let read = is_set(path).then(|| std::fs::read(path)).transpose();
    read.with_context(|| format!("cannot read {}", path.display()))
}

/// TOML's own dates, or strings in either spelling.
fn dates<'de, D: serde::Deserializer<'de>>(deserializer: D) -> Result<Vec<NaiveDate>, D::Error> {
    let date = |item: toml::Value| {
        let written = item.as_str().map_or_else(|| item.to_string(), str::to_owned);
        parse_date(&written)
            .ok_or_else(|| serde::de::Error::custom(format!("{written} is not a date such as 2027-01-09")))
    };
    Vec::<toml::Value>::deserialize(deserializer)?.into_iter().map(date).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_example_shows_every_setting_at_its_default() {
        let example: toml::Table = include_str!("../../config/smev.example.toml").parse().unwrap();
        assert_eq!(example, toml::Table::try_from(Config::default()).unwrap());
    }
}
