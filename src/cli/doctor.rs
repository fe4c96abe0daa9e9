use std::io::Write;

use clap::Args;

use super::{Data, Status};
use crate::app::doctor::{self, Verdict};
use crate::config::Config;

#[derive(Args)]
pub struct Options {
    #[command(flatten)]
    data: Data,
    /// One JSON object a line
    #[arg(long)]
    json: bool,
}

pub fn run(Options { data, json }: Options, config: anyhow::Result<Config>) -> anyhow::Result<Status> {
    let lines = doctor::examine(config.map(|config| data.apply(config)));
    let mut out = std::io::stdout();
    for line in &lines {
        if json {
            writeln!(out, "{}", serde_json::to_string(line)?)?;
            continue;
        }
        let word = match line.status {
            Verdict::Ok => "ok",
            Verdict::Warning => "warning",
            Verdict::Error => "ERROR",
        };
        writeln!(out, "{word:<8}{:<15}{}", line.check, line.message)?;
        if let Some(advice) = &line.advice {
            writeln!(out, "{:23}{advice}", "")?;
        }
    }
    Ok(Status::fine_if(lines.iter().all(|line| line.status != Verdict::Error)))
}
