//! An information system: its key, its client of the hub, and how its calls have gone.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use anyhow::{Context, ensure};
use zeroize::Zeroizing;

use super::Participant;
use super::pace::{Backoff, PollSchedule, RateLimiter};
use crate::config;
use crate::exchange::Kind;
use crate::store::{self, now};
use crate::sync::lock;
use crate::workers::Wakeup;
use smev_formats::text::{Explain, Text};
use smev_protocol::crypto::{Certificate, PrivateKey, Signer, SignerCommand, Trust};
use smev_protocol::ftp::FileStore;
use smev_protocol::{CallError, Client, Connection, Method};

/// After this many calls in a row without a reply, the hub counts as down, and the workers pause.
const LOST_CALLS: u32 = 3;

pub struct System {
    pub mnemonic: String,
    pub client: Client,
    pub(super) node_id: Option<String>,
    manual_kinds: Vec<String>,
    auto_kinds: Vec<String>,
    pub ftp: FileStore,
    pub(super) polls: Vec<PollSchedule>,
    pub health: Mutex<Health>,
    /// For the messages without FTP, and for those with it.
    queues: [JobQueue; 2],
    limiters: [RateLimiter; Method::ALL.len()],
    pauses: Backoff,
}

/// What the workers that take jobs from the same queue share.
#[derive(Default)]
pub(super) struct JobQueue {
    pub wakeup: Arc<Wakeup>,
    /// A commit has seen a message that is due, so the next worker need not look before it claims one.
    pub has_due: AtomicBool,
}

/// Since the start.
#[derive(Default)]
pub struct Health {
    pub calls: BTreeMap<String, u64>,
    /// By the method and the fault.
    pub faults: BTreeMap<(String, &'static str), u64>,
    pub last_reply_at: Option<i64>,
    /// Why the last call failed.
    pub problem: Option<Text>,
    lost: u32,
    paused_until: Option<Instant>,
}

impl System {
    pub fn load_all(
        kinds: &[Arc<Kind>],
        hub: &config::Hub,
        systems: &[config::System],
    ) -> anyhow::Result<Vec<Self>> {
        if systems.is_empty() {
            return Ok(Vec::new());
        }
        let connection = Connection {
            timeout: Duration::from_secs(hub.timeout_seconds.into()),
            proxy: Some(hub.proxy.clone()).filter(|proxy| !proxy.is_empty()),
            authorities: config::read_if_set(&hub.tls_authorities)?,
            identity: config::read_if_set(&hub.tls_certificate)?.zip(config::read_if_set(&hub.tls_key)?),
            takes_any_host: false,
        };
        let http =
            connection.client().map_err(reqwest::Error::without_url).context("hub.proxy or hub.tls_…")?;
        let trust = Trust::open(&hub.certificate, chrono::Utc::now()).context("hub.certificate")?;
        let trust = Arc::new(trust);
        let pauses = Backoff::of_millis(hub.poll_min_ms, hub.poll_max_ms);
        let load = |system: &config::System| {
            let url = reqwest::Url::parse(system.url.as_ref().unwrap_or(&hub.url)).ok();
            let url = url.filter(|url| matches!(url.scheme(), "http" | "https"));
            let manual_kinds = system.manual_kinds.as_ref().unwrap_or(&hub.manual_kinds);
            let polls = Method::ALL.into_iter().filter(|method| {
                system.polls.as_ref().map_or(method.is_poll(), |chosen| chosen.contains(method))
            });
            anyhow::Ok(Self {
                mnemonic: system.mnemonic.clone(),
                client: Client {
                    http: http.clone(),
                    timeout: connection.timeout,
                    url: url.context("the hub's url must start with http:// or https://")?,
                    version: system.version.unwrap_or(hub.version),
                    signer: Arc::new(load_signer(system, connection.timeout)?),
                    hub: trust.clone(),
                    polls: Default::default(),
                },
                node_id: system.node_id.clone(),
                manual_kinds: kind_ids(kinds, "manual_kinds", manual_kinds)?,
                auto_kinds: kind_ids(kinds, "auto_kinds", &hub.auto_kinds)?,
                ftp: FileStore {
                    address: hub.ftp.clone(),
                    user: hub.ftp_user.clone(),
                    password: hub.ftp_password.clone(),
                    timeout: connection.timeout,
                },
                polls: polls.map(|method| PollSchedule::new(method, pauses)).collect(),
                health: Mutex::default(),
                queues: Default::default(),
                limiters: Method::ALL.map(|method| RateLimiter::new(hub.rates.of(method))),
                pauses,
            })
        };
        let named =
            |system: &config::System| load(system).with_context(|| format!("the system {}", system.mnemonic));
        let loaded: Vec<Self> = systems.iter().map(named).collect::<Result<_, _>>()?;
        for (index, system) in loaded.iter().enumerate() {
            let der = |system: &Self| system.client.signer.certificate.der.clone();
            ensure!(
                loaded[..index].iter().all(|other| der(other) != der(system)),
                "the system {} has another's certificate, and the hub tells systems apart by that alone",
                system.mnemonic
            );
        }
        Ok(loaded)
    }

    /// What a dropped-in kind's codes mean is not known here, so it is answered only if the settings say so.
    pub(super) fn answers_by_itself(&self, kind: &Kind) -> bool {
        let is_among = |ids: &[String]| ids.iter().any(|id| id == kind.id() || id == "*");
        kind.answers()
            && !is_among(&self.manual_kinds)
            && (kind.behaviour.is_some() || is_among(&self.auto_kinds))
    }

    /// Says that the hub is likely to have something in a queue.
    pub fn hurry(&self, method: Method) {
        self.polls.iter().filter(|schedule| schedule.method == method).for_each(PollSchedule::hurry);
    }

    pub(super) fn queue(&self, uses_ftp: bool) -> &JobQueue {
        &self.queues[usize::from(uses_ftp)]
    }

    pub(super) fn wake(&self) {
        for queue in &self.queues {
            queue.wakeup.wake_all();
        }
    }

    /// How long messages should wait, since the hub is down.
    pub(super) fn pause_while_down(&self) -> Option<Duration> {
        lock(&self.health).paused_until?.checked_duration_since(Instant::now())
    }

    fn note<T>(&self, method: Method, result: Result<T, CallError>) -> Result<T, CallError> {
        let mut health = lock(&self.health);
        let failure = result.as_ref().err();
        *health.calls.entry(method.to_string()).or_default() += 1;
        if let Some(failure) = failure {
            *health.faults.entry((method.to_string(), failure.label())).or_default() += 1;
        }
        match (failure, health.problem.is_some()) {
            (Some(failure), false) => {
                tracing::warn!("{method} of {} failed: {}", self.mnemonic, failure.label())
            }
            (None, true) => tracing::info!("the hub answers {} again", self.mnemonic),
            _ => {}
        }
        health.problem = failure.map(Explain::text);
        if matches!(failure, Some(CallError::Unreachable(_) | CallError::Lost(_))) {
            health.lost = health.lost.saturating_add(1);
            let beyond = health.lost.checked_sub(LOST_CALLS);
            health.paused_until = beyond.map(|beyond| Instant::now() + self.pauses.after(beyond + 1));
        } else {
            health.lost = 0;
            health.last_reply_at = Some(now());
            if health.paused_until.take().is_some() {
                self.wake();
            }
        }
        result
    }
}

impl Participant {
    /// Makes a call within its method's rate, which all nodes share.
    pub(super) fn call<T>(
        &self,
        system: &System,
        method: Method,
        call: impl FnOnce(&Client) -> Result<T, CallError>,
    ) -> Result<T, CallError> {
        let limiter = &system.limiters[method as usize];
        let store = &self.service.store;
        if store.is_shared() && !limiter.gap.is_zero() {
            let name = format!("{} {method}", system.mnemonic);
            let gap = limiter.gap;
            let booked = store.write_now(move |db| store::clocks::book_turn(db, &name, gap));
            std::thread::sleep(
                booked.map_err(|error| CallError::Unreachable(Text::verbatim(error.to_string())))?,
            );
        } else {
            limiter.wait();
        }
        system.note(method, call(&system.client))
    }
}

/// The kinds that a setting names, as the catalogue spells them.
fn kind_ids(kinds: &[Arc<Kind>], setting: &str, given: &[String]) -> anyhow::Result<Vec<String>> {
    let spelled = |id: &String| {
        let mut known = kinds.iter().map(|kind| kind.id()).chain(["*"]);
        let found = known.find(|known| known.eq_ignore_ascii_case(id));
        found.map(str::to_owned).with_context(|| format!("{setting}: there is no kind {id}"))
    };
    given.iter().map(spelled).collect()
}

/// `timeout` is for an external command.
pub fn load_signer(system: &config::System, timeout: Duration) -> anyhow::Result<Signer> {
    let named = |path: &Path| path.display().to_string();
    let path = system.certificate.as_deref().context("it has no certificate")?;
    let certificate = Certificate::read(&read(path)?).with_context(|| named(path))?;
    let signer = match (&system.key, &system.signer_command) {
        (Some(path), _) => {
            let key = PrivateKey::read(&Zeroizing::new(read(path)?)).with_context(|| named(path))?;
            Signer::with_key(certificate, key)
        }
        (None, line) => {
            SignerCommand::parse(line.as_deref().unwrap_or_default(), system.signer_input, timeout)
                .and_then(|command| Signer::with_command(certificate, command))
        }
    };
    Ok(signer?)
}

fn read(path: &Path) -> anyhow::Result<Vec<u8>> {
    std::fs::read(path).with_context(|| format!("cannot read {}", path.display()))
}
