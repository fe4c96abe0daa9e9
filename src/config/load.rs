//! Reading the settings: the defaults, then the file, then `SMEV_…` variables.

use std::path::Path;

use anyhow::{Context, anyhow, bail};

use super::Config;
use smev_formats::schema::suggest;

impl Config {
    pub fn load(file: Option<&Path>) -> anyhow::Result<Self> {
        let read = |path: &Path| -> anyhow::Result<Self> {
            let text = smev_formats::xml::decode_plain(&std::fs::read(path)?);
            // toml's own report quotes the line, which may hold a password.
            toml::from_str(&text).map_err(|error| {
                let line = text
                    .bytes()
                    .take(error.span().unwrap_or_default().start)
                    .filter(|&byte| byte == b'\n')
                    .count()
                    + 1;
                anyhow!("line {line}: {}", error.message())
            })
        };
        let config = file
            .map(|path| read(path).with_context(|| format!("the configuration {}", path.display())))
            .transpose()?;
        let variables = std::env::vars_os().filter_map(|(name, value)| {
            Some((name.into_string().ok()?, value.to_string_lossy().into_owned()))
        });
        let config = variables.filter(|(name, _)| name.starts_with("SMEV_")).try_fold(
            config.unwrap_or_default(),
            |config, (name, value)| {
                config.with_variable(&name, &value).with_context(|| format!("the variable {name}"))
            },
        )?;
        config.validate().context("the configuration")?;
        Ok(config)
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
    let each = |(key, item): (&String, &'t mut toml::Value)| match (
        format!("{prefix}_{}", key.to_uppercase()),
        item,
    ) {
        (name, toml::Value::Table(inner)) => settings(&name, inner),
        (name, item) => vec![(name, item)],
    };
    table.iter_mut().flat_map(each).collect()
}
