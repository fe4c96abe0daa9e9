//! Rows that are their own jobs, and the leases by which they are worked on.
//!
//! Such a row has `due_at`, `lease` and `attempts`. Whoever takes a job puts a random token into `lease`, and moves
//! `due_at` to the end of the lease. If the holder dies, the job simply falls due again. A holder that finds another
//! token in the row has lost the job.

use std::time::Duration;

use diesel::prelude::*;
use diesel::sql_types::BigInt;

use super::connection::on_either;
use super::{Db, StoreResult, now};

#[derive(Clone, Copy)]
pub enum JobTable {
    HubMessages,
    Inbox,
    RoamingPackages,
}

#[derive(Clone, Copy)]
pub struct Lease {
    pub table: JobTable,
    pub id: i64,
    pub token: i64,
}

impl Lease {
    pub fn new(table: JobTable, id: i64) -> Self {
        Self { table, id, token: fastrand::i64(1..) }
    }
}

impl JobTable {
    fn name(self) -> &'static str {
        match self {
            Self::HubMessages => "hub_messages",
            Self::Inbox => "inbox",
            Self::RoamingPackages => "roaming_packages",
        }
    }
}

/// Leases a job, unless it is not due or another transaction is changing it. The attempt is counted before it is made,
/// so that one which a crash cuts short is counted too.
pub fn take(db: &mut Db, table: JobTable, id: i64, term: Duration) -> StoreResult<Option<Lease>> {
    let name = table.name();
    let unless_locked = if db.is_postgres() { "FOR NO KEY UPDATE SKIP LOCKED" } else { "" };
    let update = format!(
        "UPDATE {name} SET lease = $1, due_at = $2, attempts = attempts + 1
         WHERE id = (SELECT id FROM {name} WHERE id = $3 AND due_at <= $4 {unless_locked})"
    );
    let lease = Lease::new(table, id);
    let count = execute(db, &update, &[lease.token, from_now(term), id, now()])?;
    Ok((count == 1).then_some(lease))
}

/// Does nothing if the lease has ended or has passed to somebody else.
pub fn renew(db: &mut Db, lease: Lease, term: Duration) -> StoreResult<()> {
    let update = format!("UPDATE {} SET due_at = $1 WHERE id = $2 AND lease = $3", lease.table.name());
    execute(db, &update, &[from_now(term), lease.id, lease.token])?;
    Ok(())
}

/// Makes every leased job due at once. Only a node that has the database to itself may do this, when it starts.
pub fn release_all(db: &mut Db, table: JobTable) -> StoreResult<()> {
    let name = table.name();
    let update =
        format!("UPDATE {name} SET lease = NULL, due_at = 0 WHERE due_at IS NOT NULL AND lease IS NOT NULL");
    execute(db, &update, &[])?;
    Ok(())
}

/// The moment that is this far ahead, as `due_at` has it.
pub fn from_now(time: Duration) -> i64 {
    now() + time.as_millis() as i64
}

fn execute(db: &mut Db, statement: &str, values: &[i64]) -> QueryResult<usize> {
    on_either!(db, |sql| {
        let mut query = diesel::sql_query(statement).into_boxed();
        for &value in values {
            query = query.bind::<BigInt, _>(value);
        }
        query.execute(sql)
    })
}
