//! `/metrics`, in Prometheus's text format. Counters are this node's, and what is read from the database is all nodes'.

use std::collections::BTreeMap;
use std::sync::Mutex;
use std::sync::atomic::Ordering;
use std::time::Duration;

use actix_web::HttpResponse;

use super::guard::Face;
use super::{AppState, State};
use crate::store::{self, Db, ExchangeState, StoreError, now};
use crate::sync::lock;

/// The states in which an exchange waits for something.
const QUEUES: [ExchangeState; 8] = {
    use ExchangeState::*;
    [Queued, Retrying, Sent, InProgress, Receiving, Waiting, Stuck, Failed]
};

/// How many requests were answered, and in what time altogether.
#[derive(Default)]
pub struct Traffic(Mutex<BTreeMap<(Face, u16), (u64, Duration)>>);

/// For each system: how many wait, and since when.
type Sizes = Vec<(String, i64, Option<i64>)>;

/// By a metric's name: its help, and its samples.
#[derive(Default)]
struct Page(BTreeMap<&'static str, (&'static str, String)>);

impl Traffic {
    pub fn count(&self, face: Face, status: u16, took: Duration) {
        let mut counts = lock(&self.0);
        let (count, time) = counts.entry((face, status)).or_default();
        (*count, *time) = (*count + 1, *time + took);
    }
}

pub async fn page(state: State) -> HttpResponse {
    let mut page = Page::default();
    let is_up = state.readiness.check(&state).await.is_ok();
    page.add("smev_database_up", "Whether the database takes a write", &[], u8::from(is_up));
    page.queues(&state, state.service.store.read(queues).await.unwrap_or_default());
    page.requests(&state);
    page.hub(&state);
    page.connectors(&state);
    if state.roaming.is_some() {
        page.roaming(
            state
                .service
                .store
                .read(|db| {
                    Ok([
                        store::roaming::packages::queue_sizes(db, false)?,
                        store::roaming::packages::queue_sizes(db, true)?,
                    ])
                })
                .await
                .unwrap_or_default(),
        );
    }
    HttpResponse::Ok().content_type("text/plain; version=0.0.4; charset=utf-8").body(page.finish())
}

fn queues(db: &mut Db) -> Result<Vec<(&'static str, Sizes)>, StoreError> {
    let inbox = ("inbox", store::inbox::sizes(db)?);
    QUEUES
        .into_iter()
        .map(|state| Ok((state.name(), store::exchanges::state_sizes(db, state)?)))
        .chain([Ok(inbox)])
        .collect()
}

impl Page {
    fn queues(&mut self, service: &AppState, queues: Vec<(&str, Sizes)>) {
        for (queue, sizes) in queues {
            let empty = service.participant.systems.iter().map(|system| (system.mnemonic.clone(), (0, None)));
            let sizes: BTreeMap<_, _> =
                empty.chain(sizes.into_iter().map(|(system, size, since)| (system, (size, since)))).collect();
            for (system, (size, since)) in sizes {
                let labels = [("system", &*system), ("queue", queue)];
                let age = since.map_or(0, |since| (now() - since).max(0));
                self.add("smev_queue_depth", "Exchanges in a state, or items in the inbox", &labels, size);
                self.add(
                    "smev_queue_age_seconds",
                    "The age of the oldest of them",
                    &labels,
                    age as f64 / 1000.0,
                );
            }
        }
    }

    fn requests(&mut self, service: &AppState) {
        for (&(face, status), (count, time)) in lock(&service.traffic.0).iter() {
            let labels = [("route", face.name()), ("status", &status.to_string())];
            self.add("smev_http_requests_total", "Requests answered", &labels, count);
            self.add("smev_http_seconds_total", "The time that they took", &labels, time.as_secs_f64());
        }
        self.add(
            "smev_http_in_flight",
            "Requests being served",
            &[],
            service.guard.in_flight(&service.service.config),
        );
    }

    fn hub(&mut self, service: &AppState) {
        let mut expiries = BTreeMap::from_iter(service.tls_expires_at.map(|at| (("tls", String::new()), at)));
        for system in &service.participant.systems {
            let health = lock(&system.health);
            let client = &system.client;
            let own = ("system", &*system.mnemonic);
            self.add(
                "smev_hub_up",
                "Whether the last call to the hub succeeded",
                &[own],
                u8::from(health.problem.is_none()),
            );
            for (method, count) in &health.calls {
                self.add("smev_hub_calls_total", "Calls to the hub", &[own, ("method", method)], count);
            }
            for ((method, fault), count) in &health.faults {
                self.add(
                    "smev_hub_faults_total",
                    "Calls that failed",
                    &[own, ("method", method), ("fault", fault)],
                    count,
                );
            }
            expiries
                .insert(("system", system.mnemonic.clone()), client.signer.certificate.identity.not_after);
            expiries.extend(
                client
                    .hub
                    .certificates()
                    .iter()
                    .map(|each| (("hub", each.identity.serial.clone()), each.identity.not_after)),
            );
        }
        let roaming = service.roaming.as_ref().and_then(|roaming| roaming.expires_at());
        expiries.extend(roaming.map(|at| (("roaming", service.service.config.roaming.operator.clone()), at)));
        for ((purpose, name), at) in expiries {
            let labels = [("use", purpose), ("name", &name)];
            self.add(
                "smev_certificate_expiry_timestamp_seconds",
                "When a certificate expires",
                &labels,
                at.timestamp(),
            );
        }
    }

    fn roaming(&mut self, lanes: [Vec<(String, i64)>; 2]) {
        for (direction, lanes) in ["in", "out"].into_iter().zip(lanes) {
            for (neighbour, size) in lanes {
                let labels = [("direction", direction), ("neighbour", &neighbour)];
                self.add(
                    "smev_roaming_queue_depth",
                    "Packages that wait to be processed or posted",
                    &labels,
                    size,
                );
            }
        }
    }

    fn connectors(&mut self, service: &AppState) {
        for connector in &service.connectors {
            let labels = [("system", &*connector.system), ("connector", connector.sort.name())];
            let [failures, rejections] =
                [&connector.failures, &connector.rejections].map(|count| count.load(Ordering::Relaxed));
            self.add(
                "smev_connector_up",
                "Whether its last attempts succeeded",
                &labels,
                u8::from(connector.is_up()),
            );
            self.add("smev_connector_failures_total", "Attempts that failed", &labels, failures);
            self.add("smev_connector_rejections_total", "ClientMessages set aside", &labels, rejections);
        }
    }

    /// Labels are mnemonics, serial numbers and the service's own words, none of which needs escaping.
    fn add(
        &mut self,
        name: &'static str,
        help: &'static str,
        labels: &[(&str, &str)],
        value: impl std::fmt::Display,
    ) {
        let labels: Vec<_> = labels.iter().map(|(name, value)| format!("{name}=\"{value}\"")).collect();
        let labels = if labels.is_empty() { String::new() } else { format!("{{{}}}", labels.join(",")) };
        self.0.entry(name).or_insert((help, String::new())).1 += &format!("{name}{labels} {value}\n");
    }

    fn finish(self) -> String {
        let family = |(name, (help, samples)): (&str, (&str, String))| {
            let sort = if name.ends_with("_total") { "counter" } else { "gauge" };
            format!("# HELP {name} {help}.\n# TYPE {name} {sort}\n{samples}")
        };
        self.0.into_iter().map(family).collect()
    }
}
