use std::io::{IsTerminal, Write};
use std::path::PathBuf;

use anyhow::{Context as _, ensure};
use clap::{Args, Subcommand};

use super::{Context, Data, Status, operator, tell};
use crate::access::{Role, Secret, Terms};
use crate::config::Config;
use crate::exchange::records::timestamp;
use crate::store::{self, Credential, DAY_MILLIS, Db, Scope, Store, now};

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
    Token(New),
    /// Make a user. The password is asked for, or read from standard input
    User(New),
    /// Let the holder of a TLS client certificate in
    Certificate {
        #[command(flatten)]
        new: New,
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
struct New {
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
        Command::List { json } => Store::open(&config)?
            .read_now(store::credentials::all)?
            .iter()
            .try_for_each(|each| show(each, json))?,
        Command::Remove { name } => {
            let key = name.to_lowercase();
            let remove = move |db: &mut Db| {
                if store::credentials::remove(db, &key)? {
                    operator().record(db, "revoke", &key).map(|()| true)
                } else {
                    Ok(false)
                }
            };
            ensure!(
                Store::open(&config)?.write_now(remove)?,
                "there is no credential {name}; see `smev access list`"
            );
        }
    }
    Ok(Status::Fine)
}

fn add(config: &Config, new: &New, secret: impl FnOnce() -> anyhow::Result<Secret>) -> anyhow::Result<()> {
    let terms = new.terms(config)?;
    let credential = secret()?.credential(&new.name, &terms)?;
    let replace = new.replace;
    let store = Store::open(config)?;
    let rival = store.write_now(move |db| {
        let is_rival = |other: &Credential| {
            if other.name == credential.name { !replace } else { other.hash == credential.hash }
        };
        if let Some(rival) = store::credentials::all(db)?.into_iter().find(is_rival) {
            return Ok(Some(rival.name));
        }
        store::credentials::remove(db, &credential.name)
            .and_then(|_| store::credentials::add(db, &credential))?;
        let Credential { name, roles, systems, kinds, .. } = &credential;
        operator()
            .record(db, "grant", format_args!("{name}?roles={roles}&systems={systems}&kinds={kinds}"))
            .map(|()| None)
    })?;
    ensure!(
        rival.is_none(),
        "it exists as {}: remove that, or give that name and --replace",
        rival.unwrap_or_default()
    );
    let hint = if config.access.enabled { "" } else { " It counts once access.enabled = true." };
    tell(&format!("Added {} to {}.{hint}", new.name.to_lowercase(), store.name()));
    Ok(())
}

impl New {
    fn terms(&self, config: &Config) -> anyhow::Result<Terms> {
        let kinds = config.catalogue()?.kinds()?;
        let kind = |id: &String| {
            let found = kinds
                .iter()
                .map(|kind| &*kind.header.id)
                .chain([crate::roaming::KIND, crate::intake::KIND])
                .find(|known| known.eq_ignore_ascii_case(id));
            found.map(str::to_owned).with_context(|| format!("there is no kind {id}; see `smev formats`"))
        };
        // A sender of direct calls need not be a system that polls the hub, so any mnemonic will do.
        crate::config::check_mnemonics("--system", self.systems.iter())?;
        let system = |given: &String| {
            let known = config
                .systems
                .iter()
                .map(|system| &system.mnemonic)
                .chain(config.roaming.participants.iter().map(|each| &each.system))
                .find(|known| known.eq_ignore_ascii_case(given));
            known.cloned().unwrap_or_else(|| given.to_uppercase())
        };
        let scope = Scope {
            systems: self.systems.iter().map(system).collect(),
            kinds: self.kinds.iter().map(kind).collect::<Result<_, _>>()?,
        };
        if let Some(role) =
            self.roles.iter().find(|role| matches!(role, Role::Tester | Role::Auditor | Role::Monitor))
        {
            ensure!(
                scope.is_whole(),
                "the role {role} shows every system's data, so it goes with no --system or --kind"
            );
        }
        let expires_at = self.days.map(|days| now() + i64::from(days) * DAY_MILLIS);
        Ok(Terms { roles: self.roles.clone(), scope, expires_at })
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

fn show(credential: &Credential, as_json: bool) -> anyhow::Result<()> {
    let Terms { roles, scope, expires_at } = Terms::of(credential)?;
    let name = &credential.name;
    let sort = credential.credential_type.name();
    let roles: Vec<_> = roles.iter().map(Role::to_string).collect();
    let expires_at = expires_at.map(timestamp);
    let line = if as_json {
        serde_json::json!({
            "name": name, "type": sort, "roles": roles, "systems": scope.systems, "kinds": scope.kinds,
            "created_at": timestamp(credential.created_at), "expires_at": expires_at,
        })
        .to_string()
    } else {
        let [roles, systems, kinds] = [roles, scope.systems, scope.kinds]
            .map(|all| if all.is_empty() { "all".to_owned() } else { all.join(",") });
        format!(
            "{name:<24} {sort:<12} {roles}; systems {systems}; kinds {kinds}; expires {}",
            expires_at.as_deref().unwrap_or("never")
        )
    };
    Ok(writeln!(std::io::stdout(), "{line}")?)
}
