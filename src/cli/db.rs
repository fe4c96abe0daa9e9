use std::io::Write;
use std::path::PathBuf;

use anyhow::ensure;
use clap::{Args, Subcommand};

use super::{Context, Data, Status, print_stderr};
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
        /// The new file. To restore it, make it smev.db in an empty data folder
        file: PathBuf,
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
