//! `/metrics`, in Prometheus's text format. The queues are those of all nodes, and the rest is this node's.

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use actix_web::HttpResponse;
use actix_web::http::Method;
use prometheus_client::encoding::prometheus_text;
use prometheus_client::metrics::counter::Counter;
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::gauge::Gauge;
use prometheus_client::metrics::histogram::Histogram;
use prometheus_client::registry::{Metric, Registry};

use super::error::HttpError;
use super::{AppState, State};
use crate::store::now;
use crate::sync::lock;

/// In seconds. A long poll of the inbox lasts for up to a minute.
const LATENCY_BUCKETS: [f64; 12] = [0.001, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1.0, 2.5, 10.0, 60.0];

/// The requests that this node has answered. Every other metric is read from its source at each scrape.
pub struct Traffic {
    requests: Family<Labels, Counter>,
    seconds: Family<Labels, Counter<f64, AtomicU64>>,
    latency: Family<Labels, Histogram>,
}

type Labels = Vec<(&'static str, String)>;

pub async fn page(state: State) -> Result<HttpResponse, HttpError> {
    let mut registry = Registry::with_prefix("smev");
    let database_up: Gauge = add(&mut registry, "database_up", "Whether the database takes a write");
    database_up.set(state.readiness.check(&state.service).await.is_ok().into());
    add_queues(&mut registry, &state).await;
    let in_flight: Gauge = add(&mut registry, "http_in_flight", "Requests being served");
    in_flight.set(state.guard.in_flight() as i64);
    let replies: Gauge = add(&mut registry, "http_large_replies", "Large replies being sent");
    replies.set((state.usual_requests - state.large_replies.available_permits()) as i64);
    let memory: Gauge = add(&mut registry, "memory_taken_bytes", "How much of limits.memory_bytes is taken");
    memory.set(state.service.memory.taken() as i64);
    add_workers(&mut registry, &state);
    state.traffic.register(&mut registry);
    add_hub(&mut registry, &state);
    add_certificates(&mut registry, &state);
    add_connectors(&mut registry, &state);
    let mut text = String::new();
    prometheus_text::encode(&mut text, &registry).map_err(|error| HttpError::verbatim(500, error))?;
    Ok(HttpResponse::Ok().content_type(prometheus_text::CONTENT_TYPE).body(text))
}

impl Traffic {
    /// `pattern` is the route's own, such as `/api/v1/messages/{id}`, so that a client cannot make new series.
    pub fn record(&self, group: &str, method: &Method, pattern: Option<String>, status: u16, took: Duration) {
        let by_status = labels([("route", group), ("status", &status.to_string())]);
        self.requests.get_or_create(&by_status).inc();
        self.seconds.get_or_create(&by_status).inc_by(took.as_secs_f64());
        let is_usual = matches!(*method, Method::GET | Method::POST | Method::DELETE);
        let method = if is_usual { method.as_str() } else { "other" };
        let by_pattern = labels([("method", method), ("pattern", pattern.as_deref().unwrap_or("other"))]);
        self.latency.get_or_create(&by_pattern).observe(took.as_secs_f64());
    }

    fn register(&self, registry: &mut Registry) {
        registry.register("http_requests", "Requests answered", self.requests.clone());
        registry.register("http_seconds", "The time that they took", self.seconds.clone());
        registry.register("http_request_duration_seconds", "How long a request took", self.latency.clone());
    }
}

impl Default for Traffic {
    fn default() -> Self {
        Self {
            requests: Family::default(),
            seconds: Family::default(),
            latency: Family::new_with_constructor(|| Histogram::new(LATENCY_BUCKETS)),
        }
    }
}

/// The queues are left out while the database cannot be read, which `database_up` shows.
async fn add_queues(registry: &mut Registry, state: &AppState) {
    let depth: Family<Labels, Gauge> =
        add(registry, "queue_depth", "Exchanges in a state, or items in the inbox");
    let age: Family<Labels, Gauge<f64, AtomicU64>> =
        add(registry, "queue_age_seconds", "The age of the oldest of them");
    let systems = state.participant.systems.iter().map(|system| system.mnemonic.clone()).collect();
    for queue in state.service.queue_sizes(systems).await.into_iter().flatten() {
        let labels = labels([("system", &queue.system), ("queue", queue.queue)]);
        let millis = queue.oldest_at.map_or(0, |at| (now() - at).max(0));
        depth.get_or_create(&labels).set(queue.size);
        age.get_or_create(&labels).set(millis as f64 / 1000.0);
    }
    let depth: Family<Labels, Gauge> =
        add(registry, "roaming_queue_depth", "Packages that wait to be processed or posted");
    if let Some(roaming) = &state.roaming
        && let Ok(sizes) = roaming.queue_sizes().await
    {
        for (direction, sizes) in [("in", sizes.incoming), ("out", sizes.outgoing)] {
            for (neighbour, size) in sizes {
                depth.get_or_create(&labels([("direction", direction), ("neighbour", &neighbour)])).set(size);
            }
        }
    }
}

fn add_workers(registry: &mut Registry, state: &AppState) {
    let up: Family<Labels, Gauge> = add(registry, "worker_up", "Whether it makes progress");
    let panics: Family<Labels, Counter> = add(registry, "worker_panics", "Panics that it has gone on after");
    for worker in state.service.workers() {
        let labels = labels([("worker", worker.name)]);
        up.get_or_create(&labels).set((!worker.is_stalled).into());
        panics.get_or_create(&labels).inc_by(worker.panics);
    }
}

fn add_hub(registry: &mut Registry, state: &AppState) {
    let up: Family<Labels, Gauge> = add(registry, "hub_up", "Whether the last call to the hub succeeded");
    let calls: Family<Labels, Counter> = add(registry, "hub_calls", "Calls to the hub");
    let faults: Family<Labels, Counter> = add(registry, "hub_faults", "Calls that failed");
    for system in &state.participant.systems {
        let health = lock(&system.health);
        let system = ("system", &*system.mnemonic);
        up.get_or_create(&labels([system])).set(health.problem.is_none().into());
        for (method, count) in &health.calls {
            calls.get_or_create(&labels([system, ("method", method)])).inc_by(*count);
        }
        for ((method, fault), count) in &health.faults {
            faults.get_or_create(&labels([system, ("method", method), ("fault", fault)])).inc_by(*count);
        }
    }
}

fn add_certificates(registry: &mut Registry, state: &AppState) {
    let expiry: Family<Labels, Gauge> =
        add(registry, "certificate_expiry_timestamp_seconds", "When a certificate expires");
    let set = |purpose: &str, name: &str, at: chrono::DateTime<chrono::Utc>| {
        expiry.get_or_create(&labels([("use", purpose), ("name", name)])).set(at.timestamp());
    };
    if let Some(at) = state.tls_expires_at {
        set("tls", "", at);
    }
    if let Some(at) = state.roaming.as_ref().and_then(|roaming| roaming.expires_at()) {
        set("roaming", &state.service.config.roaming.operator, at);
    }
    for system in &state.participant.systems {
        set("system", &system.mnemonic, system.client.signer.certificate.identity.not_after);
        for certificate in system.client.hub.certificates().iter() {
            set("hub", &certificate.identity.serial, certificate.identity.not_after);
        }
    }
}

fn add_connectors(registry: &mut Registry, state: &AppState) {
    let up: Family<Labels, Gauge> = add(registry, "connector_up", "Whether its last attempts succeeded");
    let failures: Family<Labels, Counter> = add(registry, "connector_failures", "Attempts that failed");
    let rejections: Family<Labels, Counter> =
        add(registry, "connector_rejections", "ClientMessages set aside");
    for connector in &state.connectors {
        let labels = labels([("system", &connector.system), ("connector", connector.name())]);
        up.get_or_create(&labels).set(connector.is_up().into());
        failures.get_or_create(&labels).inc_by(connector.failures.load(Ordering::Relaxed));
        rejections.get_or_create(&labels).inc_by(connector.rejections.load(Ordering::Relaxed));
    }
}

/// Registers a new metric, and returns a handle on it. The encoder adds `_total` to a counter's name.
fn add<M: Metric + Clone + Default>(registry: &mut Registry, name: &str, help: &str) -> M {
    let metric = M::default();
    registry.register(name, help, metric.clone());
    metric
}

fn labels<const N: usize>(pairs: [(&'static str, &str); N]) -> Labels {
    pairs.into_iter().map(|(name, value)| (name, value.to_owned())).collect()
}
