use std::io::Write;

use clap::Args;

use super::{Context, Data, Status};
use crate::app::{self, Mode, Running};
use crate::config::SandboxMode;

#[derive(Args)]
pub struct Options {
    /// An address and a port; port 0 picks a free one. Beyond loopback it needs access.enabled [default: 127.0.0.1:7575]
    #[arg(long, value_name = "ADDR")]
    listen: Option<String>,
    #[command(flatten)]
    data: Data,
    /// Whether to run the stand-in hub [default: auto]
    #[arg(long, value_enum, value_name = "MODE")]
    sandbox: Option<SandboxMode>,
    /// Show a death notice going from the sandbox's tax office to the bank, and its answer coming back
    #[arg(long)]
    demo: bool,
}

pub fn run(options: Options, context: Context) -> anyhow::Result<Status> {
    let mut config = options.data.apply(context.config);
    config.listen = options.listen.unwrap_or(config.listen);
    config.sandbox.mode = options.sandbox.unwrap_or(config.sandbox.mode);
    let mode = if options.demo { Mode::Demo } else { Mode::Normal };
    app::serve(config, mode, |running| {
        // The service runs on even if standard output is closed.
        let _ = std::io::stdout().write_all(greeting(running).as_bytes());
    })?;
    Ok(Status::Fine)
}

fn greeting(running: &Running) -> String {
    let Running { service, participant, bound, origin, .. } = running;
    let mut text = format!("smev {} is listening on {bound}\n", env!("CARGO_PKG_VERSION"));
    let mut line = |label: &str, value: String| text += &format!("  {label:<9} {value}\n");
    line("Console", format!("{origin}/"));
    for kind in &service.kinds {
        line("WSDL", format!("{origin}/soap/{}?wsdl", kind.id()));
    }
    if let Some(sandbox) = &running.sandbox {
        let ftp = sandbox.ftp_address;
        let wsdl = format!("{origin}/smev/v1.3/ws?wsdl");
        line("Sandbox", format!("{wsdl} (also v1.1 and v1.2), with its files at ftp://{ftp}"));
    }
    if !participant.systems.is_empty() {
        let systems: Vec<&str> = participant.systems.iter().map(|system| &*system.mnemonic).collect();
        line("Exchanges", format!("{origin}/api/v1/exchanges (polling the hub as {})", systems.join(", ")));
        line("Adapter", format!("{origin}/ws?wsdl"));
    }
    if let Some(address) = running.roaming_address {
        let operator = &service.config.roaming.operator;
        line("Roaming", format!("https://{address}/roaming (the gateway of {operator})"));
    }
    line("Journal", format!("{origin}/api/v1/messages"));
    line("OpenAPI", format!("{origin}/api/v1/openapi.json"));
    line("soapUI", format!("{origin}/soapui-project.xml"));
    line("Database", service.store.name());
    format!("{text}Try it:\n  {}\n", first_command(running))
}

fn first_command(Running { service, participant, origin, .. }: &Running) -> String {
    let curl = if service.config.access.enabled { "curl -s -u :$TOKEN" } else { "curl -s" };
    // With a real hub, a made-up notice must not be the first thing that the application gets.
    if service.config.has_real_hub() {
        return format!("{curl} {origin}/api/v1/hub");
    }
    let url = format!("{origin}/soap/uvsmertfl");
    let target = match &participant.mnemonics[..] {
        [_] => url.clone(),
        several => format!("'{url}?system={}'", several.first().map_or("", String::as_str)),
    };
    format!("{curl} '{url}?sample' | {curl} -H 'Content-Type: text/xml' --data-binary @- {target}")
}
