//! Who may use the sandbox, and the test keys that it makes for them.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, anyhow, ensure};

use crate::config::{self, SandboxMode};
use crate::exchange::Service;
use crate::exchange::participant::load_signer;
use smev_formats::text::{Text, clip, text};
use smev_protocol::crypto::{Certificate, PARAMETER_SETS, Signer, Subject, write_test_keys};

/// The hub's own mnemonic, as in captured messages.
pub const HUB: &str = "smev";
pub const TAX_OFFICE: &str = "FNS";
pub const BANK: &str = config::DEFAULT_SYSTEM;
const USUAL: [&str; 4] = [BANK, TAX_OFFICE, "TESTER", "AGENCY"];
const KEY_DAYS: u16 = 3650;

pub struct Roster {
    pub members: Vec<Member>,
    /// The service's own systems, each with its keys.
    pub locals: Vec<config::System>,
    pub hub: Signer,
    pub tax_office: Signer,
    /// By the kind's id.
    routes: BTreeMap<String, Vec<String>>,
    keys: PathBuf,
}

pub struct Member {
    pub mnemonic: String,
    pub certificate: Certificate,
    pub certificate_path: PathBuf,
    pub identifiers: Vec<String>,
    pub may_be_unsigned: bool,
}

impl Roster {
    pub fn open(service: &Service, keys: &Path) -> anyhow::Result<Self> {
        let config = &service.config;
        let settings = &service.config.sandbox;
        let keyed = |system: config::System| match system.certificate {
            Some(_) => Ok(system),
            None => test_keys(keys, &system.mnemonic).map(|folder| config::System {
                certificate: Some(folder.join("cert.pem")),
                key: Some(folder.join("key.pem")),
                ..system
            }),
        };
        let bare = |mnemonic: &str| config::System { mnemonic: mnemonic.to_owned(), ..Default::default() };
        let locals = match &config.systems[..] {
            _ if settings.mode == SandboxMode::Only || !config.hub.url.is_empty() => Vec::new(),
            [] => vec![bare(BANK)],
            systems => systems.to_vec(),
        };
        let locals = locals.into_iter().map(keyed).collect::<anyhow::Result<Vec<_>>>()?;
        let guests = settings
            .participants
            .iter()
            .map(|guest| config::System { certificate: guest.certificate.clone(), ..bare(&guest.mnemonic) });
        let named: Vec<_> = locals.iter().cloned().chain(guests).collect();
        ensure!(
            !named
                .iter()
                .any(|system| [HUB, TAX_OFFICE].iter().any(|own| own.eq_ignore_ascii_case(&system.mnemonic))),
            "the mnemonics {HUB} and {TAX_OFFICE} are the sandbox's own"
        );
        let mut members: Vec<Member> = Vec::new();
        for system in named.into_iter().chain(USUAL.map(bare)) {
            let is_it = |name: &String| name.eq_ignore_ascii_case(&system.mnemonic);
            if members.iter().any(|member| is_it(&member.mnemonic)) {
                continue;
            }
            let guest = settings.participants.iter().find(|guest| is_it(&guest.mnemonic));
            let may_be_unsigned = settings.unsigned.iter().any(is_it);
            let config::System { mnemonic, certificate: path, .. } = keyed(system)?;
            let certificate_path = path.unwrap_or_default();
            let read = std::fs::read(&certificate_path).map_err(|error| Text::verbatim(error.to_string()));
            let certificate = read.and_then(|bytes| Certificate::read(&bytes));
            let certificate =
                certificate.map_err(|reason| anyhow!("{}: {}", certificate_path.display(), reason.en))?;
            let identifiers = guest.map(|guest| guest.identifiers.clone()).unwrap_or_default();
            members.push(Member { mnemonic, certificate, certificate_path, identifiers, may_be_unsigned });
        }
        let signer = |mnemonic: &str| load_signer(&keyed(bare(mnemonic))?, Duration::ZERO);
        let hub = signer(HUB)?;
        let tax_office = signer(TAX_OFFICE)?;
        let mut roster =
            Self { members, locals, hub, tax_office, routes: BTreeMap::new(), keys: keys.to_owned() };
        roster.known(&settings.unsigned).context("sandbox.unsigned")?;
        for (id, recipients) in &settings.routes {
            let kind = service.kind(id).with_context(|| format!("sandbox.routes: there is no kind {id}"))?;
            roster.routes.insert(kind.id().to_owned(), roster.known(recipients).context("sandbox.routes")?);
        }
        Ok(roster)
    }

    pub fn find(&self, mnemonic: &str) -> Result<&Member, Text> {
        self.members.iter().find(|member| member.mnemonic.eq_ignore_ascii_case(mnemonic)).ok_or_else(|| {
            let shown = clip(mnemonic, 60);
            let list = self.members.iter().map(|each| &*each.mnemonic).collect::<Vec<_>>().join(", ");
            text!(
                "Участника {shown} в песочнице нет; есть: {list}.",
                "The sandbox has no participant {shown}; it has: {list}."
            )
        })
    }

    /// Unless the configuration says otherwise, death notices and broadcasts go to the service, and the rest to the
    /// tax office.
    pub fn route(&self, kind: &str, is_broadcast: bool) -> Vec<String> {
        let mut locals: Vec<String> = self.locals.iter().map(|system| system.mnemonic.clone()).collect();
        locals.extend(locals.is_empty().then(|| BANK.to_owned()));
        match self.routes.get(kind) {
            Some(recipients) => recipients.clone(),
            None if is_broadcast => locals,
            None if kind == super::tax_office::NOTICES => locals.into_iter().take(1).collect(),
            None => vec![TAX_OFFICE.to_owned()],
        }
    }

    pub fn is_local(&self, mnemonic: &str) -> bool {
        self.locals.iter().any(|system| system.mnemonic == mnemonic)
    }

    pub fn certificate_path(&self, mnemonic: &str) -> PathBuf {
        self.keys.join(mnemonic).join("cert.pem")
    }

    fn known(&self, mnemonics: &[String]) -> anyhow::Result<Vec<String>> {
        let own_spelling = |mnemonic: &String| self.find(mnemonic).map(|member| member.mnemonic.clone());
        mnemonics
            .iter()
            .map(own_spelling)
            .collect::<Result<_, _>>()
            .map_err(|reason| anyhow!("{}", reason.en))
    }
}

/// A participant's folder of keys, which appears whole or not at all.
fn test_keys(keys: &Path, mnemonic: &str) -> anyhow::Result<PathBuf> {
    let folder = keys.join(mnemonic);
    if !folder.exists() {
        std::fs::create_dir_all(keys)?;
        let draft = tempfile::tempdir_in(keys)?;
        let name = format!("Песочница: {mnemonic}");
        let set = PARAMETER_SETS
            .iter()
            .find(|set| set.name == "cryptopro-xcha")
            .context("no such parameter set")?;
        let subject = Subject { name: &name, inn: None, ogrn: None, snils: None };
        write_test_keys(draft.path(), set, &subject, KEY_DAYS).map_err(|reason| anyhow!("{}", reason.en))?;
        std::fs::rename(draft.keep(), &folder)?;
    }
    Ok(folder)
}
