use std::io::{IsTerminal, Write};
use std::path::PathBuf;

use anyhow::{Context as _, ensure};
use clap::{Args, Subcommand};

use super::{Context, Data, Status, print_stderr};
use crate::access::{self, Caller, IfExists, Permissions, Role, Secret};
use crate::config::Config;
use crate::exchange::records::timestamp;
use crate::store::{Credential, DAY_MILLIS, Scope, Store, now};

#[derive(Args)]
pub struct Options {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    data: Data,
}

#[derive(Subcommand)]
enum Command {
    /// Make an API token. It is printed once, and only its hash is kept
    Token(NewCredential),
    /// Make a user. The password is asked for, or read from standard input
    User(NewCredential),
    /// Let the holder of a TLS client certificate in
    Certificate {
        #[command(flatten)]
        new: NewCredential,
        /// The certificate, in PEM or DER
        file: PathBuf,
    },
    /// List the credentials
    List {
        /// One JSON object a line
        #[arg(long)]
        json: bool,
    },
    /// Remove a credential. Running nodes refuse it within a second
    Remove { name: String },
}

#[derive(Args)]
struct NewCredential {
    /// What the audit trail calls it
    name: String,
    /// What it may do. May be repeated, as may the next two
    #[arg(long = "role", value_enum, required = true, value_delimiter = ',', value_name = "ROLE")]
    roles: Vec<Role>,
    /// Confine it to an information system [default: all]
    #[arg(long = "system", value_delimiter = ',', value_name = "MNEMONIC")]
    systems: Vec<String>,
    /// Confine it to a kind [default: all]
    #[arg(long = "kind", value_delimiter = ',', value_name = "KIND")]
    kinds: Vec<String>,
    /// Let it expire after so many days
    #[arg(long, value_name = "N")]
    days: Option<u16>,
    /// Take the place of the credential of this name
    #[arg(long)]
    replace: bool,
}

pub fn run(Options { command, data }: Options, context: Context) -> anyhow::Result<Status> {
    let config = data.apply(context.config);
    match command {
        Command::Token(new) => {
            let token = Secret::new_token()?;
            add(&config, &new, || Ok(Secret::Token(token.clone())))?;
            writeln!(std::io::stdout(), "{token}")?;
        }
        Command::User(new) => add(&config, &new, || read_password().map(Secret::Password))?,
        Command::Certificate { new, file } => {
            let chain = crate::config::pem::certificates(&file)?.unwrap_or_default();
            add(&config, &new, || {
                Ok(Secret::Certificate(chain.first().context("give a certificate's file")?.to_der()?))
            })?;
        }
        Command::List { json } => {
            for credential in access::list_credentials(&Store::open(&config)?)? {
                let line = if json { as_json(&credential)? } else { as_text(&credential)? };
                writeln!(std::io::stdout(), "{line}")?;
            }
        }
        Command::Remove { name } => {
            let existed = access::revoke_credential(&Store::open(&config)?, Caller::command_line(), &name)?;
            ensure!(existed, "there is no credential {name}; see `smev access list`");
        }
    }
    Ok(Status::Fine)
}

/// The secret is asked for last, so that nobody types a password for options that are then refused.
fn add(
    config: &Config,
    new: &NewCredential,
    secret: impl FnOnce() -> anyhow::Result<Secret>,
) -> anyhow::Result<()> {
    let permissions = new.permissions(config)?;
    let credential = secret()?.credential(&new.name, &permissions)?;
    let if_exists = if new.replace { IfExists::Replace } else { IfExists::Refuse };
    let store = Store::open(config)?;
    access::add_credential(&store, Caller::command_line(), credential, if_exists)?;
    let hint = if config.access.enabled { "" } else { " It counts once access.enabled = true." };
    print_stderr(&format!("Added {} to {}.{hint}", new.name.to_lowercase(), store.name()));
    Ok(())
}

impl NewCredential {
    fn permissions(&self, config: &Config) -> anyhow::Result<Permissions> {
        let kinds = config.catalogue()?.kinds()?;
        let kind = |id: &String| {
            let ids = kinds.iter().map(|kind| &*kind.header.id);
            let mut ids = ids.chain([crate::roaming::KIND, crate::intake::KIND]);
            let found = ids.find(|known| known.eq_ignore_ascii_case(id));
            found.map(str::to_owned).with_context(|| format!("there is no kind {id}; see `smev formats`"))
        };
        // A sender of direct calls need not be a system that polls the hub, so any mnemonic will do.
        crate::config::check_mnemonics("--system", self.systems.iter())?;
        let system = |given: &String| {
            let polling = config.systems.iter().map(|system| &system.mnemonic);
            let roaming = config.roaming.participants.iter().map(|each| &each.system);
            let known = polling.chain(roaming).find(|known| known.eq_ignore_ascii_case(given));
            known.cloned().unwrap_or_else(|| given.to_uppercase())
        };
        let scope = Scope {
            systems: self.systems.iter().map(system).collect(),
            kinds: self.kinds.iter().map(kind).collect::<Result<_, _>>()?,
        };
        for role in &self.roles {
            ensure!(
                scope.is_whole() || !matches!(role, Role::Tester | Role::Auditor | Role::Monitor),
                "the role {role} shows every system's data, so it goes with no --system or --kind"
            );
        }
        let expires_at = self.days.map(|days| now() + i64::from(days) * DAY_MILLIS);
        Ok(Permissions { roles: self.roles.clone(), scope, expires_at })
    }
}

fn read_password() -> anyhow::Result<String> {
    if !std::io::stdin().is_terminal() {
        let line = std::io::stdin().lines().next().context("no password came on standard input")??;
        return Ok(line.trim_start_matches('\u{FEFF}').to_owned());
    }
    let password = rpassword::prompt_password("Password: ")?;
    ensure!(password == rpassword::prompt_password("Again: ")?, "the two differ");
    Ok(password)
}

fn as_json(credential: &Credential) -> anyhow::Result<String> {
    let Permissions { roles, scope, expires_at } = Permissions::of(credential)?;
    let json = serde_json::json!({
        "name": credential.name,
        "type": credential.credential_type.name(),
        "roles": roles,
        "systems": scope.systems,
        "kinds": scope.kinds,
        "created_at": timestamp(credential.created_at),
        "expires_at": expires_at.map(timestamp),
    });
    Ok(json.to_string())
}

fn as_text(credential: &Credential) -> anyhow::Result<String> {
    let Permissions { roles, scope, expires_at } = Permissions::of(credential)?;
    let list = |names: Vec<String>| if names.is_empty() { "all".to_owned() } else { names.join(",") };
    Ok(format!(
        "{:<24} {:<12} {}; systems {}; kinds {}; expires {}",
        credential.name,
        credential.credential_type.name(),
        list(roles.iter().map(Role::to_string).collect()),
        list(scope.systems),
        list(scope.kinds),
        expires_at.map_or("never".to_owned(), timestamp)
    ))
}
