//! Reading the settings: the defaults, then the file, then `SMEV_…` variables.

use std::path::Path;

use anyhow::{Context, anyhow, bail};

use super::Config;
use smev_formats::schema::suggest;

impl Config {
    pub fn load(file: Option<&Path>) -> anyhow::Result<Self> {
        let mut config = match file {
            Some(path) => {
                Self::read(path).with_context(|| format!("the configuration {}", path.display()))?
            }
            None => Self::default(),
        };
        for (name, value) in std::env::vars_os() {
            if let Some(name) = name.to_str().filter(|name| name.starts_with("SMEV_")) {
                config = config
                    .with_variable(name, &value.to_string_lossy())
                    .with_context(|| format!("the variable {name}"))?;
            }
        }
        config.validate().context("the configuration")?;
        Ok(config)
    }

    fn read(path: &Path) -> anyhow::Result<Self> {
        let text = smev_formats::xml::decode_plain(&std::fs::read(path)?);
        // toml's own report quotes the line, which may hold a password.
        toml::from_str(&text).map_err(|error| {
            let offset = error.span().map_or(0, |span| span.start);
            let line = text.bytes().take(offset).filter(|&byte| byte == b'\n').count() + 1;
            anyhow!("line {line}: {}", error.message())
        })
    }

    /// `SMEV_BANK_OGRN` sets `bank.ogrn`. Other programs' variables may share the prefix, so a name is refused
    /// only if it is in one of our sections or is nearly one of ours.
    fn with_variable(self, name: &str, value: &str) -> anyhow::Result<Self> {
        let mut table = toml::Table::try_from(&self)?;
        let in_section = table
            .iter()
            .any(|(key, item)| item.is_table() && name.starts_with(&format!("SMEV_{}_", key.to_uppercase())));
        let mut settings = settings("SMEV", &mut table);
        let Some((_, setting)) = settings.iter_mut().find(|(known, _)| known == name) else {
            return match suggest::advise(name, settings.iter().map(|(known, _)| known.as_str())) {
                Some(advice) => bail!("there is no such setting. {}", advice.en),
                None if in_section => bail!("there is no such setting"),
                None => Ok(self),
            };
        };
        **setting = match setting {
            toml::Value::Integer(_) => {
                value.trim().parse::<i64>().context("a whole number is needed")?.into()
            }
            toml::Value::Boolean(_) => {
                value.trim().parse::<bool>().context("true or false is needed")?.into()
            }
            toml::Value::Array(_) => {
                value.split([',', ' ']).filter(|item| !item.is_empty()).collect::<Vec<_>>().into()
            }
            _ => value.into(),
        };
        table.try_into().map_err(|error: toml::de::Error| anyhow!("{}", error.message()))
    }
}

/// Each setting under its variable's name.
fn settings<'t>(prefix: &str, table: &'t mut toml::Table) -> Vec<(String, &'t mut toml::Value)> {
    let mut all = Vec::new();
    for (key, item) in table {
        let name = format!("{prefix}_{}", key.to_uppercase());
        match item {
            toml::Value::Table(inner) => all.extend(settings(&name, inner)),
            item => all.push((name, item)),
        }
    }
    all
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_variable_takes_the_type_of_its_setting() {
        let with = |name, value| Config::default().with_variable(name, value);
        assert_eq!(with("SMEV_HUB_RATES_ACK", " 7").unwrap().hub.rates.ack, 7);
        assert_eq!(with("SMEV_ACCESS_HOSTS", "a, b").unwrap().access.hosts, ["a", "b"]);
        assert!(with("SMEV_ACCESS_ENABLED", "yes").is_err());
        assert!(with("SMEV_HUB_NOTHING_OF_THE_KIND", "1").is_err());
        assert!(with("SMEV_VARIABLE_OF_ANOTHER_PROGRAM", "1").is_ok());
    }
}
