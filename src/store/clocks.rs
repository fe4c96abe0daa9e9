//! Time as the database has it, which all nodes agree on.

use std::time::Duration;

use diesel::prelude::*;
use diesel::sql_types::{BigInt, Text};

use super::connection::{Number, Sql, on_either};
use super::tables::{clocks, messages};
use super::{Db, StoreError, now};

/// Microseconds since 1970, on PostgreSQL.
const MICROS: &str = "(extract(epoch FROM clock_timestamp()) * 1000000)::bigint";

impl Db {
    /// A real write, which fails where a message's would.
    pub fn probe(&mut self) -> Result<(), StoreError> {
        let name = clocks::name.eq("probe");
        let at = clocks::at.eq(now());
        let insert = diesel::insert_into(clocks::table).values((name, at));
        on_either!(self, |sql| insert.on_conflict(clocks::name).do_update().set(at).execute(sql))?;
        Ok(())
    }

    /// Milliseconds since 1970.
    pub fn time(&mut self) -> Result<i64, StoreError> {
        if self.is_shared() { self.number(&format!("SELECT {MICROS} / 1000 AS number")) } else { Ok(now()) }
    }

    /// When the latest message of the journal came.
    pub fn newest_time(&mut self) -> Result<Option<i64>, StoreError> {
        Ok(messages::table
            .select(messages::received_at)
            .order(messages::id.desc())
            .first(&mut self.sql)
            .optional()?)
    }

    /// Books the next of a series of moments that are `gap` apart, and says how long it is until then. SQLite has
    /// one node, which paces itself.
    pub fn book_turn(&mut self, name: &str, gap: Duration) -> Result<Duration, StoreError> {
        let Sql::Postgres(sql) = &mut self.sql else { return Ok(Duration::ZERO) };
        // A booking far ahead can only come of a clock that was set back.
        let booking = diesel::sql_query(format!(
            "INSERT INTO clocks VALUES ($1, {MICROS} + $2) ON CONFLICT (name) DO UPDATE
             SET at = least(greatest(clocks.at, {MICROS}), {MICROS} + 1000 * $2) + $2
             RETURNING at - $2 - {MICROS} AS number"
        ));
        let wait: Number =
            booking.bind::<Text, _>(name).bind::<BigInt, _>(gap.as_micros() as i64).get_result(sql)?;
        Ok(Duration::from_micros(wait.number.try_into().unwrap_or(0)))
    }
}
