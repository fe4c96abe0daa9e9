//! Who may use the sandbox, and the test keys that it makes for them.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, anyhow, ensure};

use super::NOTICES;
use crate::config::{self, SandboxMode};
use crate::exchange::participant::load_signer;
use crate::exchange::{InvalidInput, Kind, Service};
use smev_formats::text::{Explain, clip, text};
use smev_protocol::crypto::{Certificate, PARAMETER_SETS, Signer, Subject, write_test_keys};

/// The hub's own mnemonic, as in captured messages.
pub const HUB: &str = "smev";
pub const TAX_OFFICE: &str = "FNS";
pub const BANK: &str = config::DEFAULT_SYSTEM;
const BUILT_IN: [&str; 4] = [BANK, TAX_OFFICE, "TESTER", "AGENCY"];
const KEY_DAYS: u16 = 3650;

pub struct Participants {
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

impl Participants {
    pub fn open(service: &Service, keys: &Path) -> anyhow::Result<Self> {
        let config = &service.config;
        let settings = &service.config.sandbox;
        let with_keys = |system: config::System| match system.certificate {
            Some(_) => Ok(system),
            None => test_keys(keys, &system.mnemonic).map(|folder| config::System {
                certificate: Some(folder.join("cert.pem")),
                key: Some(folder.join("key.pem")),
                ..system
            }),
        };
        let bare = |mnemonic: &str| config::System { mnemonic: mnemonic.to_owned(), ..Default::default() };
        let locals = match &config.systems[..] {
            _ if settings.mode == SandboxMode::Only || config.has_real_hub() => Vec::new(),
            [] => vec![bare(BANK)],
            systems => systems.to_vec(),
        };
        let locals = locals.into_iter().map(with_keys).collect::<anyhow::Result<Vec<_>>>()?;
        let listed = settings.participants.iter().map(|listed| config::System {
            certificate: listed.certificate.clone(),
            ..bare(&listed.mnemonic)
        });
        let named: Vec<_> = locals.iter().cloned().chain(listed).collect();
        let is_own = |mnemonic: &str| [HUB, TAX_OFFICE].iter().any(|own| own.eq_ignore_ascii_case(mnemonic));
        let is_taken = named.iter().any(|system| is_own(&system.mnemonic));
        ensure!(!is_taken, "the mnemonics {HUB} and {TAX_OFFICE} are the sandbox's own");
        let mut members: Vec<Member> = Vec::new();
        for system in named.into_iter().chain(BUILT_IN.map(bare)) {
            let is_same = |name: &String| name.eq_ignore_ascii_case(&system.mnemonic);
            if members.iter().any(|member| is_same(&member.mnemonic)) {
                continue;
            }
            let listed = settings.participants.iter().find(|listed| is_same(&listed.mnemonic));
            let may_be_unsigned = settings.unsigned.iter().any(is_same);
            let config::System { mnemonic, certificate: path, .. } = with_keys(system)?;
            let certificate_path = path.with_context(|| format!("{mnemonic} has no certificate"))?;
            let shown = certificate_path.display();
            let bytes = std::fs::read(&certificate_path).with_context(|| shown.to_string())?;
            let certificate =
                Certificate::read(&bytes).map_err(|error| anyhow!("{shown}: {}", error.text().en))?;
            let identifiers = listed.map(|listed| listed.identifiers.clone()).unwrap_or_default();
            members.push(Member { mnemonic, certificate, certificate_path, identifiers, may_be_unsigned });
        }
        let signer = |mnemonic: &str| load_signer(&with_keys(bare(mnemonic))?, Duration::ZERO);
        let hub = signer(HUB)?;
        let tax_office = signer(TAX_OFFICE)?;
        let mut participants =
            Self { members, locals, hub, tax_office, routes: BTreeMap::new(), keys: keys.to_owned() };
        participants.known(&settings.unsigned).context("sandbox.unsigned")?;
        for (id, recipients) in &settings.routes {
            let kind = service.kind(id).with_context(|| format!("sandbox.routes: there is no kind {id}"))?;
            let recipients = participants.known(recipients).context("sandbox.routes")?;
            participants.routes.insert(kind.id().to_owned(), recipients);
        }
        Ok(participants)
    }

    pub fn find(&self, mnemonic: &str) -> Result<&Member, InvalidInput> {
        let found = self.members.iter().find(|member| member.mnemonic.eq_ignore_ascii_case(mnemonic));
        found.ok_or_else(|| {
            let shown = clip(mnemonic, 60);
            let list = self.members.iter().map(|member| &*member.mnemonic).collect::<Vec<_>>().join(", ");
            InvalidInput(text!(
                "Участника {shown} в песочнице нет; есть: {list}.",
                "The sandbox has no participant {shown}; it has: {list}."
            ))
        })
    }

    /// Unless the configuration says otherwise, death notices and broadcasts go to the service, and the rest to the
    /// tax office.
    pub fn route(&self, kind: &Kind) -> Vec<String> {
        let is_broadcast = kind.format.response.is_none();
        let mut locals: Vec<String> = self.locals.iter().map(|system| system.mnemonic.clone()).collect();
        if locals.is_empty() {
            locals.push(BANK.to_owned());
        }
        match self.routes.get(kind.id()) {
            Some(recipients) => recipients.clone(),
            None if is_broadcast => locals,
            None if kind.id() == NOTICES => locals.into_iter().take(1).collect(),
            None => vec![TAX_OFFICE.to_owned()],
        }
    }

    pub fn is_local(&self, mnemonic: &str) -> bool {
        self.locals.iter().any(|system| system.mnemonic == mnemonic)
    }

    pub fn certificate_path(&self, mnemonic: &str) -> PathBuf {
        self.keys.join(mnemonic).join("cert.pem")
    }

    /// Gives each mnemonic in its participant's own spelling.
    fn known(&self, mnemonics: &[String]) -> Result<Vec<String>, InvalidInput> {
        mnemonics.iter().map(|mnemonic| Ok(self.find(mnemonic)?.mnemonic.clone())).collect()
    }
}

/// A participant's folder of keys, which appears whole or not at all.
fn test_keys(keys: &Path, mnemonic: &str) -> anyhow::Result<PathBuf> {
    let folder = keys.join(mnemonic);
    if !folder.exists() {
        std::fs::create_dir_all(keys)?;
        let draft = tempfile::tempdir_in(keys)?;
        let name = format!("Песочница: {mnemonic}");
        let set = PARAMETER_SETS.iter().find(|set| set.name == "cryptopro-xcha");
        let set = set.context("no such parameter set")?;
        let subject = Subject { name: &name, inn: None, ogrn: None, snils: None };
        write_test_keys(draft.path(), set, &subject, KEY_DAYS)?;
        std::fs::rename(draft.keep(), &folder)?;
    }
    Ok(folder)
}
