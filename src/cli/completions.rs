use std::io::Write;

use clap::{Args, CommandFactory};
use clap_complete::Shell;

use super::{Cli, Status};

#[derive(Args)]
pub struct Options {
    shell: Shell,
}

pub fn run(options: &Options) -> anyhow::Result<Status> {
    // The generator panics if it cannot write.
    let mut script = Vec::new();
    clap_complete::generate(options.shell, &mut Cli::command(), "smev", &mut script);
    std::io::stdout().write_all(&script)?;
    Ok(Status::Fine)
}
