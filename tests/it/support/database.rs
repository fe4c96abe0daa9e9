//! The store under test. With `SMEV_TEST_POSTGRES` set to a server's URL, each folder has a database of its own there.

use std::process::Command;

use diesel::connection::SimpleConnection;
use diesel::{Connection, PgConnection, SqliteConnection};

use super::Folder;

pub enum Database {
    Sqlite,
    /// A URL, and whether the database is dropped with the folder.
    Postgres(String, bool),
}

impl Folder {
    /// For a test of one database or the other, whichever the rest of the suite runs on.
    pub fn on(self, database: Database) -> Self {
        assert!(self.1.set(database).is_ok());
        self
    }

    pub fn is_on_postgres(&self) -> bool {
        matches!(self.database(), Database::Postgres(..))
    }

    /// For a command that opens the store.
    pub fn store_command(&self) -> Command {
        let mut command = self.smev_command();
        if let Database::Postgres(url, _) = self.database() {
            // A crashed node's work is then soon due, as it is at once on SQLite.
            command.env("SMEV_DATABASE_URL", url).env("SMEV_DATABASE_LEASE_SECONDS", "3");
        }
        command
    }

    /// A connection that goes behind the service's back.
    pub fn sql(&self) -> Box<dyn SimpleConnection> {
        match self.database() {
            Database::Postgres(url, _) => Box::new(PgConnection::establish(url).unwrap()),
            Database::Sqlite => {
                let mut sql =
                    SqliteConnection::establish(self.path("data/smev.db").to_str().unwrap()).unwrap();
                sql.batch_execute("PRAGMA busy_timeout = 20000").unwrap();
                Box::new(sql)
            }
        }
    }

    /// Copies the store, which no service may have open. Gives what `smev db restore` takes.
    pub fn back_up(&self) -> String {
        let Database::Postgres(url, _) = self.database() else {
            return self.smev(&["db", "backup", "copy.db"]).ok().trim().to_owned();
        };
        let (server, name) = url.rsplit_once('/').unwrap();
        administer(server, &format!("CREATE DATABASE {name}_copy TEMPLATE {name}")).unwrap();
        format!("{url}_copy")
    }

    /// Gives what the command prints. On PostgreSQL the copy then gets the store's name, where a user would change the URL.
    pub fn restore(&self, copy: &str) -> String {
        let said = self.smev(&["db", "restore", copy, "--config", "smev.toml"]).ok();
        if let Database::Postgres(url, _) = self.database() {
            self.lose_store();
            let (server, name) = url.rsplit_once('/').unwrap();
            administer(server, &format!("ALTER DATABASE {name}_copy RENAME TO {name}")).unwrap();
        }
        said
    }

    pub fn lose_store(&self) {
        match self.database() {
            Database::Postgres(url, _) => {
                let (server, name) = url.rsplit_once('/').unwrap();
                administer(server, &format!("DROP DATABASE IF EXISTS {name} WITH (FORCE)")).unwrap();
            }
            Database::Sqlite => _ = self.write("data/smev.db", "not a database any more"),
        }
    }

    fn database(&self) -> &Database {
        let server = std::env::var("SMEV_TEST_POSTGRES");
        self.1.get_or_init(|| {
            server.map_or(Database::Sqlite, |server| Database::Postgres(create_database(&server), true))
        })
    }
}

impl Drop for Database {
    fn drop(&mut self) {
        if let Self::Postgres(url, true) = self {
            let (server, name) = url.rsplit_once('/').unwrap();
            let _ = administer(server, &format!("DROP DATABASE {name} WITH (FORCE)"));
        }
    }
}

/// Gives its URL. `server` is one with no path.
pub fn create_database(server: &str) -> String {
    let name = format!("test_{}", uuid::Uuid::new_v4().simple());
    administer(server, &format!("CREATE DATABASE {name}")).unwrap();
    format!("{server}/{name}")
}

fn administer(server: &str, statement: &str) -> Result<(), Box<dyn std::error::Error>> {
    Ok(PgConnection::establish(&format!("{server}/postgres"))?.batch_execute(statement)?)
}
