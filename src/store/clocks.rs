//! Time as the database has it, which all nodes agree on.

use std::time::Duration;

use diesel::prelude::*;
use diesel::sql_types::{BigInt, Text};

use super::connection::{NumberRow, Sql};
use super::{Db, StoreResult, now};

/// Microseconds since 1970, on PostgreSQL.
const MICROS: &str = "(extract(epoch FROM clock_timestamp()) * 1000000)::bigint";

/// Milliseconds since 1970.
pub fn time(db: &mut Db) -> StoreResult<i64> {
    if db.is_postgres() { db.number(&format!("SELECT {MICROS} / 1000 AS value")) } else { Ok(now()) }
}

/// A rate limit that nodes share. It books the next of a series of moments that are `gap` apart, and says how long it
/// is until then. SQLite has one node, which needs no booking.
pub fn book_turn(db: &mut Db, name: &str, gap: Duration) -> StoreResult<Duration> {
    let Sql::Postgres(sql) = &mut db.sql else { return Ok(Duration::ZERO) };
    // A booking that is 1,000 turns ahead can only come of a clock that was set back, so it is cut to that.
    let booking = diesel::sql_query(format!(
        "INSERT INTO clocks VALUES ($1, {MICROS} + $2) ON CONFLICT (name) DO UPDATE
         SET at = least(greatest(clocks.at, {MICROS}), {MICROS} + 1000 * $2) + $2
         RETURNING at - $2 - {MICROS} AS value"
    ));
    let wait: NumberRow =
        booking.bind::<Text, _>(name).bind::<BigInt, _>(gap.as_micros() as i64).get_result(sql)?;
    Ok(Duration::from_micros(wait.value.max(0).unsigned_abs()))
}
