use std::io::Write;
use std::path::PathBuf;

use anyhow::ensure;
use clap::{Args, Subcommand};

use super::{Context, Data, Status, print_stderr};
use crate::app::restore::{GAP_FILE, Restored, restore};
use crate::exchange::records::timestamp;
use crate::store::restore::NUMBER_GAP;
use crate::store::transfer;

#[derive(Args)]
pub struct Options {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    data: Data,
}

#[derive(Subcommand)]
enum Command {
    /// Copy the SQLite store into one file, while the service runs
    Backup {
        /// The new file
        file: PathBuf,
    },
    /// Put a backup in the place of the store, and keep the old store. Stop the service first
    Restore {
        /// The backup. On PostgreSQL, the URL of a new database that a dump has been loaded into
        file: String,
    },
    /// Move the SQLite store to an empty PostgreSQL database. Stop the service first
    Move {
        /// Such as postgres://smev@db.example/smev [default: database.url]
        url: Option<String>,
    },
}

pub fn run(Options { command, data }: Options, context: Context) -> anyhow::Result<Status> {
    let config = data.apply(context.config);
    let mut out = std::io::stdout();
    match command {
        Command::Backup { file } => {
            ensure!(config.database.url.is_empty(), "the store is in PostgreSQL: back it up with pg_dump");
            transfer::back_up(&config.data, &file)?;
            writeln!(out, "{}", file.display())?;
        }
        Command::Restore { file } => {
            let restored = restore(&config, &file)?;
            out.write_all(describe(&restored, !config.database.url.is_empty()).as_bytes())?;
        }
        Command::Move { url } => {
            let url = url.unwrap_or(config.database.url);
            ensure!(
                crate::config::is_postgres_url(&url),
                "give a URL that starts with postgres://, or set database.url"
            );
            let (name, counts) = transfer::move_to_postgres(&config.data, &url)?;
            for (table, rows) in counts {
                writeln!(out, "{table:<18} {rows}")?;
            }
            print_stderr(&format!(
                "Moved to {name}. Set database.url and start the service. The SQLite file is kept: delete it when you are satisfied."
            ));
        }
    }
    Ok(Status::Fine)
}

/// What has been done, and what the operator must now see to.
fn describe(restored: &Restored, is_postgres: bool) -> String {
    let Restored { folder, outbox, received, sent, unsent, .. } = restored;
    let is_unread = |what: &str| restored.unread.iter().any(|each| each == what);
    let mut lines = vec![match restored.copy_ends_at {
        Some(at) => format!(
            "Restored. The copy's newest request is of {}. All that came or left later is missing.",
            timestamp(at)
        ),
        None => "Restored. The copy has no requests.".to_owned(),
    }];
    lines.push(if is_postgres {
        "Set database.url to the copy. The old database is as it was.".to_owned()
    } else {
        format!("Whatever was left of the old store is in {}.", folder.display())
    });
    if received + sent + unsent > 0 {
        lines.push(format!("{} lists what only the old store has:", folder.join(GAP_FILE).display()));
        lines.push(format!("  received: {received}. Check that the application has these requests. One that comes again is taken as new."));
        lines.push(format!("  sent: {sent}. Their client_ids are refused from now on. An answer that still comes is flagged unmatched."));
        lines.push(format!("  unsent: {unsent}. The application must submit these again."));
    }
    if !restored.revoked.is_empty() {
        lines.push(format!("These credentials stay revoked: {}.", restored.revoked.join(", ")));
    }
    if !restored.unread.is_empty() {
        lines.push(format!(
            "The old store's {} could not be read in full, so in the gap:",
            restored.unread.join(", ")
        ));
        lines.push("  requests may have been acknowledged that are now missing, and their senders will not send them again;".to_owned());
        lines.push("  messages may have left whose client_ids are free again, so have no application submit its old ones.".to_owned());
    }
    if is_unread("credentials") && !restored.credentials.is_empty() {
        lines.push(format!(
            "Revoke again whichever of these was revoked in the gap: {}.",
            restored.credentials.join(", ")
        ));
    }
    if is_unread("numbers") {
        lines
            .push(format!("New exchanges, messages and the like are numbered from {NUMBER_GAP} further on."));
    }
    if outbox.sent > 0 {
        lines.push(format!("Queued in the copy, and sent since: {}. These are not sent again.", outbox.sent));
    }
    if outbox.held > 0 {
        lines.push(format!("Outgoing messages that are held: {}. Start the service, cancel any that must not leave, and release the rest:", outbox.held));
        lines.push("  POST /api/v1/exchanges/retry?flag=restored&state=stuck".to_owned());
    }
    lines.push("Answers that came in the gap are missing too. Inbox items that were confirmed in it come again, under their old delivery_id.".to_owned());
    lines.join("\n") + "\n"
}
