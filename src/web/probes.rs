//! `/healthz` and `/readyz`

use std::time::{Duration, Instant};

use actix_web::HttpRequest;

use super::State;
use super::error::{ApiError, unavailable};
use super::request::lang;
use crate::store::{self};
use smev_formats::text::Text;

/// Anyone may ask, and each probe is a write, so those that come together share one.
#[derive(Default)]
pub struct Readiness(tokio::sync::Mutex<Option<(Instant, Result<(), Text>)>>);

const SHORTEST_GAP: Duration = Duration::from_millis(50);

pub async fn alive() -> &'static str {
    "ok\n"
}

/// Ready means that the database takes a write.
pub async fn ready(state: State, request: HttpRequest) -> Result<&'static str, ApiError> {
    state
        .readiness
        .check(&state)
        .await
        .map(|()| "ready\n")
        .map_err(|reason| ApiError::new(503, lang(&request), &reason))
}

impl Readiness {
    /// The verdict is never older than the question.
    pub async fn check(&self, state: &State) -> Result<(), Text> {
        let asked = Instant::now();
        let mut last = self.0.lock().await;
        if let Some((at, verdict)) = &*last {
            if *at >= asked {
                return verdict.clone();
            }
            tokio::time::sleep(SHORTEST_GAP.saturating_sub(at.elapsed())).await;
        }
        let verdict =
            state.service.store.write(store::health::probe).await.map_err(|error| unavailable(&error));
        last.insert((Instant::now(), verdict)).1.clone()
    }
}
