//! PostgreSQL: how it is connected to.

use diesel::connection::SimpleConnection;
use diesel::prelude::*;
use diesel_migrations::{EmbeddedMigrations, embed_migrations};

use super::connection::{Pool, Sql, TextRow, pool};
use super::{Db, StoreError, StoreResult, migrations};

const MIGRATIONS: EmbeddedMigrations = embed_migrations!("migrations/postgres");
/// These make libpq give up on a server that has vanished. The URL may set other values.
const OPTIONS: [(&str, &str); 5] = [
    ("application_name", "smev"),
    ("connect_timeout", "5"),
    ("tcp_user_timeout", "15000"),
    ("keepalives_idle", "10"),
    ("keepalives_interval", "2"),
];
/// A commit must be durable whatever the server's default, and a node that freezes must not keep its locks.
const SESSION: &str =
    "SET client_min_messages = error; SET lock_timeout = '5s'; SET statement_timeout = '60s';
    SET idle_in_transaction_session_timeout = '30s';
    SELECT set_config('synchronous_commit', 'on', false) WHERE current_setting('synchronous_commit') = 'off'";
/// Nodes that start together migrate one after another. The number is "smev" in ASCII.
const MIGRATION_SESSION: &str = "SET client_min_messages = error; SELECT pg_advisory_lock(1936549238, 0)";

#[derive(Clone)]
pub struct Database {
    /// The URL without its secrets.
    pub name: String,
    url: String,
}

impl Database {
    pub fn new(given: &str) -> Self {
        let mut url = given.to_owned();
        for (name, value) in OPTIONS {
            if !given.contains(&format!("{name}=")) {
                url.push(if url.contains('?') { '&' } else { '?' });
                url.push_str(&format!("{name}={value}"));
            }
        }
        let place = given.rsplit_once('@').or(given.rsplit_once("://")).map_or(given, |(_, after)| after);
        let place = place.split_once('?').map_or(place, |(before, _)| before);
        Self { name: format!("postgres://{place}"), url }
    }

    pub fn pool(&self, size: u32) -> Pool {
        let database = self.clone();
        pool(size, move || database.connect())
    }

    pub fn connect(&self) -> StoreResult<Db> {
        Ok(Db::new(Sql::Postgres(self.establish(SESSION)?)))
    }

    pub fn pending_migrations(&self) -> StoreResult<Option<usize>> {
        migrations::count_pending(&mut self.establish(SESSION)?, &MIGRATIONS, &self.name)
    }

    /// Applies the migrations, and gives a connection that has no time limits.
    pub fn migrate(&self) -> StoreResult<Db> {
        let mut sql = self.establish(MIGRATION_SESSION)?;
        let encoding = diesel::sql_query("SELECT current_setting('server_encoding') AS value");
        if encoding.get_result::<TextRow>(&mut sql)?.value != "UTF8" {
            return Err(StoreError::cannot_open(&self.name, "its encoding must be UTF8"));
        }
        migrations::run(&mut sql, MIGRATIONS, &self.name)?;
        Ok(Db::new(Sql::Postgres(sql)))
    }

    fn establish(&self, settings: &str) -> StoreResult<PgConnection> {
        let mut sql = PgConnection::establish(&self.url).map_err(|error| {
            let reason = error.to_string();
            // libpq quotes a URL that it cannot parse, with its password.
            if ["URI", "percent-encoded", "invalid integer"].iter().any(|words| reason.contains(words)) {
                let advice = "the URL is malformed; percent-encode special characters in its password";
                return StoreError::cannot_open(&self.name, advice);
            }
            StoreError::cannot_open(&self.name, reason)
        })?;
        sql.batch_execute(settings)?;
        Ok(sql)
    }
}
