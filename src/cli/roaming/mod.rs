//! Transport packages, with no service and no network.

mod inspect;
mod pack;
mod unpack;

use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context as _, ensure};
use clap::{Args, Subcommand};
use openssl::x509::X509;

use super::{Context, Failure, Status, files, print_stderr};
use crate::config::pem;
use crate::roaming::examine::{Examined, describe};
use crate::roaming::formats::Formats;
use crate::roaming::keys::{self, Keys, Opened};
use crate::roaming::package::Folder;
use smev_formats::text::{Explain, text};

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

pub fn run(Options { command, key, cert }: &Options, context: &Context) -> anyhow::Result<Status> {
    let settings = &context.config.roaming;
    let configured = (!settings.operator.is_empty()).then_some((&settings.certificate, &settings.key));
    let paths = cert.as_ref().zip(key.as_ref()).or(configured);
    let keys = paths.map(|(certificate, key)| Keys::load(certificate, key)).transpose()?;
    let tools = Tools { context, formats: Formats::new(&context.config.catalogue()?)?, keys };
    let outcome = match command {
        Command::Pack(options) => pack::run(options, &tools),
        Command::Unpack(options) => unpack::run(options, &tools),
        Command::Inspect(options) => inspect::run(options, &tools),
    };
    match outcome {
        Ok(status) => Ok(status),
        Err(Failure::InputHasErrors(reason)) => {
            print_stderr(reason.text().get(context.lang));
            Ok(Status::InputHasErrors)
        }
        Err(Failure::CouldNotRun(error)) => Err(error),
    }
}

impl Package {
    fn open(&self, tools: &Tools<'_>) -> Result<Opened, Failure> {
        let bytes = self.read(tools.context.config.roaming.package_bytes)?;
        let signers = self.signer.as_deref().map(certificates).transpose()?;
        keys::open(&bytes, signers.as_deref()).map_err(|error| Failure::in_file(&self.file, error))
    }

    fn read(&self, limit: u64) -> anyhow::Result<Vec<u8>> {
        ensure!(
            self.signer.is_some() || self.no_trust,
            "give --signer with the certificate of the operator that sent it, or --no-trust to take any signature that holds"
        );

        let mut bytes = Vec::new();
        files::stream(&self.file)?.take(limit + 1).read_to_end(&mut bytes)?;
        let shown = self.file.display();
        ensure!(bytes.len() as u64 <= limit, "{shown} is larger than roaming.package_bytes, {limit}");
        Ok(bytes)
    }
}

impl Failure {
    fn invalid(error: impl Explain) -> Self {
        Self::InputHasErrors(error.into())
    }

    fn in_file(path: &Path, error: impl Explain) -> Self {
        let path = path.display();
        Self::invalid(text!("{path}: {}", "{path}: {}", error))
    }
}

fn certificates(path: &Path) -> anyhow::Result<Vec<X509>> {
    pem::certificates(path)?.context("give a certificate's file")
}

/// Checks a message, and decrypts it if there are keys. A fault is reported under `label`.
fn examine(
    folder: &Folder,
    label: &Path,
    formats: &Formats,
    keys: Option<&Keys>,
) -> Result<Examined, Failure> {
    let description = describe(folder, formats).map_err(|error| Failure::in_file(label, error))?;
    Examined::of(description, folder.files.clone(), keys, None)
        .map_err(|error| Failure::in_file(label, error))
}
