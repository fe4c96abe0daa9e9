//! РОСЭУ roaming 1.15: signed documents to and from other EDI operators, as an end operator or in transit.
//!
//! `keys`, `network`, `package`, `description`, `receipts`, `particulars`, `signature` and `examine` work without a store.

mod apply;
mod clients;
mod compose;
mod decide;
mod deliver;
pub mod description;
mod detail;
pub mod examine;
mod flow;
pub mod formats;
mod heading;
mod hops;
mod input;
pub mod keys;
mod link;
pub mod network;
mod order;
mod outgoing;
pub mod package;
pub mod particulars;
mod process;
mod progress;
pub mod queries;
mod queue;
pub mod receipts;
mod receive;
mod repeat;
mod retry;
mod signature;
mod submit;
mod transit;
pub mod view;

use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, anyhow, ensure};
pub use decide::Decision;
pub use heading::Headers;
pub use input::{NewDocument, NewInvitation, NewStep};
pub use receive::Rejection;
pub use submit::Submitted;

use self::description::Party;
use self::formats::Formats;
use self::keys::Keys;
use self::network::Source;
use self::signature::{Holder, no_trust};
use crate::config::{self, Subscriber};
use crate::exchange::Service;
use crate::exchange::participant::{Backoff, load_signer};
use crate::store::{self, Db, StoreError, now};
use crate::workers::{Wakeup, Workers};
use smev_formats::text::{Text, text};
use smev_protocol::crypto::{Signer, Trust};

/// What a credential that is confined to kinds must have among them.
pub const KIND: &str = "roaming";
/// So that one neighbour that is slow to answer does not hold up the others.
const SENDERS: usize = 4;

pub struct Roaming {
    service: Arc<Service>,
    formats: Formats,
    keys: Keys,
    network: Source,
    members: Vec<Member>,
    clients: clients::Clients,
    wakeup: Arc<Wakeup>,
}

/// One of our own participants.
struct Member {
    settings: Subscriber,
    party: Party,
    signer: Option<Signer>,
}

/// What the settings name, read and found to agree.
pub struct Setup {
    formats: Formats,
    pub keys: Keys,
    network: Source,
    members: Vec<Member>,
    trust: Option<Trust>,
}

impl Setup {
    /// `None` if roaming is off.
    pub fn load(
        settings: &config::Roaming,
        catalogue: &smev_formats::documents::Catalogue,
    ) -> anyhow::Result<Option<Self>> {
        if settings.operator.is_empty() {
            return Ok(None);
        }
        let formats = Formats::new(catalogue)?;
        let keys = Keys::load(&settings.certificate, &settings.key)
            .context("roaming.certificate and roaming.key")?;
        let network = Source::open(&settings.network, &formats).context("roaming.network")?;
        let described = network.current(&formats);
        let operator = &settings.operator;
        let own = described
            .operator(operator)
            .with_context(|| format!("roaming.network has no operator {operator}"))?;
        ensure!(
            own.certificates.contains(&keys.certificate),
            "roaming.certificate is not an active certificate of {operator} in roaming.network"
        );
        let trust = trust(settings, now()).map_err(|reason| anyhow!("roaming.trust: {}", reason.en))?;
        let member = |each: &Subscriber| {
            Member::load(each, settings).with_context(|| format!("the participant {}", each.id))
        };
        Ok(Some(Self {
            members: settings.participants.iter().map(member).collect::<Result<_, _>>()?,
            formats,
            keys,
            network,
            trust,
        }))
    }

    /// What keeps signed documents from leaving or from being taken, as things stand.
    pub fn faults_of_trust(&self) -> Vec<Text> {
        if self.members.is_empty() {
            return Vec::new();
        }
        let Some(trust) = &self.trust else { return vec![no_trust()] };
        let mut faults = trust.stale_lists();
        for Member { settings: Subscriber { id, inn, .. }, signer, .. } in &self.members {
            let Some(Signer { certificate, .. }) = signer else { continue };
            if let Some(reason) =
                Holder::of(&certificate.identity, inn).err().or_else(|| trust.fault_of(certificate))
            {
                faults.push(text!(
                    "Ключ участника {id} не годится: {}",
                    "The key of {id} will not do: {}",
                    reason
                ));
            }
        }
        faults
    }
}

impl Roaming {
    /// `None` if it is off. Not to be called on an async worker.
    pub fn open(service: Arc<Service>) -> anyhow::Result<Option<Self>> {
        let Some(setup) = Setup::load(&service.config.roaming, &service.catalogue)? else {
            return Ok(None);
        };
        if !setup.faults_of_trust().is_empty() {
            // The faults name people, so the log does not quote them.
            match setup.trust {
                None => tracing::error!("{}", no_trust().en),
                Some(_) => tracing::error!("roaming.trust holds up some documents: `smev doctor` says why"),
            }
        }
        let Setup { formats, keys, network, members, .. } = setup;
        if !service.store.is_shared() {
            service.store.write_now(store::roaming::packages::retry_all)?;
        }
        Ok(Some(Self {
            service,
            formats,
            keys,
            network,
            members,
            clients: Default::default(),
            wakeup: Arc::default(),
        }))
    }

    pub fn start(self: &Arc<Self>, workers: &mut Workers) -> std::io::Result<()> {
        type Step = fn(&Arc<Roaming>) -> Result<Duration, StoreError>;
        let steps: [Step; 2] = [Self::process_next, Self::pack_next];
        for step in steps.into_iter().chain([Self::deliver_next as Step; SENDERS]) {
            let roaming = self.clone();
            workers.spawn("roaming", &self.wakeup, move || step(&roaming))?;
        }
        Ok(())
    }

    fn settings(&self) -> &config::Roaming {
        &self.service.config.roaming
    }

    fn operator(&self) -> &str {
        &self.settings().operator
    }

    fn network(&self) -> Arc<network::Network> {
        self.network.current(&self.formats)
    }

    fn member(&self, id: &str) -> Option<&Member> {
        self.members.iter().find(|member| member.party.id.eq_ignore_ascii_case(id))
    }

    fn next_attempt(&self, attempts: i32) -> i64 {
        Backoff::of_millis(self.settings().retry_min_ms, self.settings().retry_max_ms).next_attempt(attempts)
    }

    /// Changes messages, links or documents, and then calls the workers to whatever has fallen due.
    fn change<T: Send + 'static>(
        self: &Arc<Self>,
        mut work: impl FnMut(&Self, &mut Db) -> Result<T, StoreError> + Send + 'static,
    ) -> Result<T, StoreError> {
        let roaming = self.clone();
        let result = self
            .service
            .store
            .write_now(move |db| store::roaming::lock(db).and_then(|()| work(&roaming, db)));
        self.wakeup.wake_all();
        result
    }

    fn rest_until(&self, due_at: Option<i64>) -> Duration {
        self.service.store.sleep_until(due_at).max(Duration::from_millis(1))
    }
}

impl Member {
    fn load(settings: &Subscriber, roaming: &config::Roaming) -> anyhow::Result<Self> {
        let Subscriber { id, name, inn, kpp, certificate, key, signer_command, signer_input, .. } =
            settings.clone();
        let keys = config::System { certificate, key, signer_command, signer_input, ..Default::default() };
        let signer = keys
            .certificate
            .as_ref()
            .map(|_| load_signer(&keys, Duration::from_secs(roaming.timeout_seconds.into())));
        Ok(Self {
            settings: settings.clone(),
            party: Party { id, inn: Some(inn), kpp, name: Some(name) },
            signer: signer.transpose()?,
        })
    }
}

/// It is read for each use, so a new certificate or list needs no restart. It judges as at `millis`.
fn trust(settings: &config::Roaming, millis: i64) -> Result<Option<Trust>, Text> {
    if !config::is_set(&settings.trust) {
        return Ok(None);
    }
    let at = chrono::DateTime::UNIX_EPOCH + chrono::TimeDelta::milliseconds(millis);
    Trust::open(&settings.trust, at).map(Some)
}

/// For a package, a message, a document or a signature.
pub fn new_name() -> String {
    uuid::Uuid::new_v4().simple().to_string()
}

pub fn utc(millis: i64) -> String {
    crate::exchange::records::timestamp(millis)
}

/// A participant's id starts with its operator's.
pub fn operator_of(participant: &str) -> String {
    participant.chars().take(3).flat_map(char::to_uppercase).collect()
}

fn stored(problem: &Text) -> Option<String> {
    serde_json::to_string(problem).ok()
}
