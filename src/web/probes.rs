//! `/healthz` and `/readyz`

use std::time::{Duration, Instant};

use super::State;
use super::error::HttpError;
use crate::exchange::Service;

const SHORTEST_GAP: Duration = Duration::from_millis(50);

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

/// Ready means that the database takes a write.
pub async fn ready(state: State) -> Result<&'static str, HttpError> {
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
        let result = service.probe_database().await.map_err(HttpError::from);
        *last = Some(Probe { ended: Instant::now(), result: result.clone() });
        result
    }
}
