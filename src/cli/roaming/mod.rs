//! Transport packages, with no service and no network.

mod inspect;
mod pack;
mod unpack;

use std::path::{Path, PathBuf};

use anyhow::{Context as _, ensure};
use clap::{Args, Subcommand};
use openssl::x509::X509;

use super::{Context, Status, files, tell};
use crate::config::pem;
use crate::roaming::formats::Formats;
use crate::roaming::keys::{self, Keys, Opened};
use smev_formats::text::{Text, text};

#[derive(Args)]
pub struct Options {
    #[command(subcommand)]
    command: Command,
    /// The operator's RSA key, in PEM [default: roaming.key]
    #[arg(long, global = true, value_name = "FILE", requires = "cert")]
    key: Option<PathBuf>,
    /// Its certificate [default: roaming.certificate]
    #[arg(long, global = true, value_name = "FILE", requires = "key")]
    cert: Option<PathBuf>,
}

#[derive(Subcommand)]
enum Command {
    /// Make a signed package of documents, of messages' folders, or of receipts.xml
    Pack(pack::Options),
    /// Check a package's signature and write its files, decrypted if there is a key
    Unpack(unpack::Options),
    /// Say what a package or a transport receipt holds, and check each message
    Inspect(inspect::Options),
}

/// What the three commands work with.
struct Tools<'c> {
    context: &'c Context,
    formats: Formats,
    keys: Option<Keys>,
}

#[derive(Args)]
struct Package {
    /// The package, or - for standard input
    file: PathBuf,
    /// Take only a signature by this certificate
    #[arg(long, value_name = "FILE")]
    signer: Option<PathBuf>,
    /// Take any signature that holds, whoever the signer is
    #[arg(long, conflicts_with = "signer")]
    no_trust: bool,
}

/// A command gives `Err` for what is wrong with its input.
type Outcome = anyhow::Result<Result<Status, Text>>;

pub fn run(Options { command, key, cert }: &Options, context: &Context) -> anyhow::Result<Status> {
    let settings = &context.config.roaming;
    let configured = (!settings.operator.is_empty()).then_some((&settings.certificate, &settings.key));
    let keys = cert
        .as_ref()
        .zip(key.as_ref())
        .or(configured)
        .map(|(certificate, key)| Keys::load(certificate, key))
        .transpose()?;
    let tools = Tools { context, formats: Formats::new(&context.config.catalogue()?)?, keys };
    let outcome = match command {
        Command::Pack(options) => pack::run(options, &tools),
        Command::Unpack(options) => unpack::run(options, &tools),
        Command::Inspect(options) => inspect::run(options, &tools),
    };
    Ok(outcome?.unwrap_or_else(|reason| {
        tell(reason.get(context.lang));
        Status::InputHasErrors
    }))
}

impl Package {
    fn open(&self, tools: &Tools<'_>) -> anyhow::Result<Result<Opened, Text>> {
        ensure!(
            self.signer.is_some() || self.no_trust,
            "give --signer with the certificate of the operator that sent it, or --no-trust to take any signature that holds"
        );
        let limit = tools.context.config.roaming.package_bytes;
        let mut bytes = Vec::new();
        std::io::Read::read_to_end(
            &mut std::io::Read::take(files::stream(&self.file)?, limit + 1),
            &mut bytes,
        )?;
        ensure!(
            bytes.len() as u64 <= limit,
            "{} is larger than roaming.package_bytes, {limit}",
            self.file.display()
        );
        let opened = keys::open(&bytes, self.signer.as_deref().map(certificates).transpose()?.as_deref());
        Ok(opened.map_err(|reason| about(&self.file, &reason)))
    }
}

fn certificates(path: &Path) -> anyhow::Result<Vec<X509>> {
    pem::certificates(path)?.context("give a certificate's file")
}

fn about(path: &Path, reason: &Text) -> Text {
    let path = path.display();
    text!("{path}: {}", "{path}: {}", reason)
}
