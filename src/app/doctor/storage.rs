//! The data folder and the database.

use super::Report;
use crate::config::Config;
use crate::store::{self, DAY_MILLIS, ExchangeState, Store, StoreError, StoreResult, now};

const LOW_SPACE_BYTES: u64 = 1 << 30;

impl Report {
    pub(super) fn storage(&mut self, config: &Config) {
        self.disk(config);
        let advice = if config.database.url.is_empty() {
            "Check the disk, --data and its owner. If the file is damaged, restore a backup."
        } else {
            "Check that the server is up, that the database exists, and the user and password in database.url."
        };
        match Store::pending_migrations(config) {
            Ok(None) => self.ok("database", "there is none yet; the first start makes it"),
            Ok(Some(0)) => {
                let examined = Store::open(config).and_then(|store| self.database(config, &store));
                self.attempt("database", examined, advice);
            }
            Ok(Some(count)) => self.warn(
                "database",
                format!("{count} migrations are due"),
                "Back it up. The next start applies them.",
            ),
            Err(error @ StoreError::Newer { .. }) => self.fail(
                "database",
                error.to_string(),
                "Run that newer smev, or restore a backup made before it.",
            ),
            Err(error) => self.fail("database", error.to_string(), advice),
        }
    }

    fn disk(&mut self, config: &Config) {
        let nearest = config.data.ancestors().find(|folder| folder.exists()).unwrap_or(".".as_ref());
        let shown = nearest.display();
        let advice = "Free some space, give the folder to the service's user, or name another with --data.";
        let written =
            tempfile::tempfile_in(nearest).and_then(|mut file| std::io::Write::write_all(&mut file, b"smev"));
        let free = written
            .and_then(|()| fs4::available_space(nearest))
            .map_err(|error| anyhow::anyhow!("cannot write to {shown}: {error}"));
        let Some(free) = self.attempt("disk", free, advice) else { return };
        let message = format!("{} MiB free in {shown}", free >> 20);
        if free < LOW_SPACE_BYTES {
            self.warn("disk", message, "Free some space, or set retention.days.");
        } else {
            self.ok("disk", message);
        }
    }

    fn database(&mut self, config: &Config, store: &Store) -> StoreResult<()> {
        store.write_now(store::health::probe)?;
        let problems = store.read_now(store::health::problems)?.join("; ");
        if problems.is_empty() {
            self.ok("database", format!("{} is sound, and takes a write", store.name()));
        } else if store.is_shared() {
            self.fail("database", problems, "Turn that on in postgresql.conf.");
        } else {
            self.fail("database", problems, "It is damaged: stop the service and restore a backup.");
        }
        if store.is_shared() {
            let lead = store.read_now(|db| store::clocks::time(db).map(|theirs| now() - theirs))?;
            self.clock("the database", lead);
        }
        if let Some(newest) = store.read_now(store::messages::newest_time)?
            && newest > now() + 5000
        {
            self.clock("the newest stored message", now() - newest);
        }
        self.backlog(store)?;
        self.credentials(config, store)
    }

    fn backlog(&mut self, store: &Store) -> StoreResult<()> {
        for state in [ExchangeState::Stuck, ExchangeState::Retrying] {
            for (system, count, _) in store.read_now(|db| store::exchanges::state_sizes(db, state))? {
                let state = state.name();
                let advice = format!("Each says why at /api/v1/exchanges?state={state}");
                self.warn("exchanges", format!("{system} has {count} in the state {state}"), &advice);
            }
        }
        for (system, count, since) in store.read_now(store::inbox::sizes)? {
            if since.is_some_and(|since| now() - since > DAY_MILLIS) {
                let advice =
                    "Check the application. If none reads the inbox, set retention.keep_unread = false.";
                let message = format!("{system} has {count} in its inbox, the oldest for over a day");
                self.warn("exchanges", message, advice);
            }
        }
        Ok(())
    }

    fn credentials(&mut self, config: &Config, store: &Store) -> StoreResult<()> {
        let all = crate::access::list_credentials(store)?;
        let live = all.iter().filter(|each| each.expires_at.is_none_or(|end| end > now()));
        match (config.access.enabled, live.count()) {
            (true, 0) => self.fail("access", "nobody can get in", "Run: smev access token NAME --role ROLE"),
            (true, count) => self.ok("access", format!("on, with {count} credentials")),
            (false, 0) => self.ok("access", "off, so the service stays on loopback"),
            (false, _) => self.warn(
                "access",
                "there are credentials, but none is asked for",
                "Set access.enabled = true.",
            ),
        }
        Ok(())
    }
}
