//! `/healthz` and `/readyz`

use std::time::{Duration, Instant};

use super::State;
use super::error::HttpError;
use crate::exchange::Service;
use crate::store::StoreError;
use smev_formats::text::text;

const SHORTEST_GAP: Duration = Duration::from_millis(50);
/// A writer that hangs must not hang the probes and the metrics too.
const LONGEST_PROBE: Duration = Duration::from_secs(15);

/// The last probe of the database. A probe is a write and needs no credential, so requests that come together share one.
#[derive(Default)]
pub struct Readiness(tokio::sync::Mutex<Option<Probe>>);

struct Probe {
    ended: Instant,
    result: Result<(), HttpError>,
}

pub async fn alive() -> &'static str {
    "ok\n"
}

/// Ready means that no worker has stalled, and that the database takes a write.
pub async fn ready(state: State) -> Result<&'static str, HttpError> {
    let workers = state.service.workers();
    let stalled: Vec<_> = workers.iter().filter(|each| each.is_stalled).map(|each| each.name).collect();
    if !stalled.is_empty() {
        let names = stalled.join(", ");
        let message = text!(
            "Эти обработчики не продвигаются: {names}. См. лог сервиса.",
            "These workers make no progress: {names}. See the service's log."
        );
        return Err(HttpError::new(503, message));
    }
    state.readiness.check(&state.service).await?;
    Ok("ready\n")
}

impl Readiness {
    /// Gives the result of a probe that ended after this call began.
    pub async fn check(&self, service: &Service) -> Result<(), HttpError> {
        let asked = Instant::now();
        let mut last = self.0.lock().await;
        if let Some(probe) = &*last {
            if probe.ended >= asked {
                return probe.result.clone();
            }
            tokio::time::sleep(SHORTEST_GAP.saturating_sub(probe.ended.elapsed())).await;
        }
        let probe = tokio::time::timeout(LONGEST_PROBE, service.probe_database()).await;
        let result = probe.unwrap_or(Err(StoreError::Busy)).map_err(HttpError::from);
        *last = Some(Probe { ended: Instant::now(), result: result.clone() });
        result
    }
}
