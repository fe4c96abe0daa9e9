//! A MessageID: a version 1 UUID in lower case, from which the hub reads the time.

use std::sync::LazyLock;

use chrono::{DateTime, Utc};
use uuid::Uuid;

/// A random node id, with the multicast bit that sets it apart from a network card's address (RFC 9562, section 6.10).
static NODE: LazyLock<[u8; 6]> = LazyLock::new(|| {
    let [.., a, b, c, d, e, f] = Uuid::new_v4().into_bytes();
    [a | 1, b, c, d, e, f]
});

pub fn new() -> String {
    Uuid::now_v1(&NODE).to_string()
}

/// The time in an id. `None` unless the id is a UUID of version 1.
pub fn made_at(id: &str) -> Option<DateTime<Utc>> {
    let parsed = Uuid::try_parse(id).ok().filter(|parsed| parsed.get_version_num() == 1)?;
    let (seconds, nanoseconds) = parsed.get_timestamp()?.to_unix();
    Some(DateTime::from_timestamp(seconds.try_into().unwrap_or(0), nanoseconds).unwrap_or_default())
}
