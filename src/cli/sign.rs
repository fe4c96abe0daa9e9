use std::io::IsTerminal;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context as _, bail, ensure};
use base64::Engine;
use clap::Args;
use zeroize::Zeroizing;

use super::{Context, Status, files, print_stderr};
use smev_formats::text::{Text, text};
use smev_formats::xml::{Name, Verbatim};
use smev_protocol::crypto::xmldsig::{self, Purpose, SignError};
use smev_protocol::crypto::{Certificate, PrivateKey, Problem, Signer, SignerCommand, SignerInput, cms};

#[derive(Args)]
pub struct Options {
    /// A SMEV envelope, or any file for --detached and --attached; - for standard input. Several need --out
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The signer's certificate: PEM, Base64 or DER
    #[arg(long, value_name = "FILE")]
    cert: PathBuf,
    /// Its private key, in PKCS#8
    #[arg(long, value_name = "FILE", required_unless_present = "signer_command")]
    key: Option<PathBuf>,
    /// Make ЭП-СП, of the business document. Sign the result again for ЭП-ОВ
    #[arg(long, conflicts_with = "cms")]
    personal: bool,
    /// Make a CMS signature that stands beside the file (.sig)
    #[arg(long, group = "cms")]
    detached: bool,
    /// Make a CMS signature that holds the file (.p7s)
    #[arg(long, group = "cms")]
    attached: bool,
    /// Write the CMS as Base64 instead of DER
    #[arg(long, requires = "cms")]
    base64: bool,
    /// Write into this folder, and print each path
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Sign with this command instead of a key. It is split into words and run with no shell
    #[arg(long, value_name = "COMMAND", conflicts_with = "key")]
    signer_command: Option<String>,
    /// What the command reads on its standard input
    #[arg(long, value_enum, value_name = "WHAT", default_value = "data", conflicts_with = "key")]
    signer_input: SignerInput,
    /// How long the command may take
    #[arg(long, value_name = "SECONDS", default_value_t = 30, conflicts_with = "key", value_parser = clap::value_parser!(u32).range(1..))]
    signer_timeout: u32,
}

pub fn run(options: &Options, context: &Context) -> anyhow::Result<Status> {
    let is_cms = options.detached || options.attached;
    if options.out.is_none() {
        ensure!(options.files.len() == 1, "several files need --out");
        ensure!(
            !is_cms || options.base64 || !std::io::stdout().is_terminal(),
            "a DER signature is not text: give --out or --base64, or redirect the output"
        );
    }
    let mut names = foldhash::HashSet::default();
    if let Some(twice) = options.files.iter().find(|path| !names.insert(path.file_name())) {
        bail!("two files are named as {} is, and one result would replace the other", twice.display());
    }
    let signer = options.signer(context)?;
    if let Err(Problem { message: warning, .. }) = signer.certificate.check_can_sign(chrono::Utc::now()) {
        print_stderr(text!("Предупреждение: {}", "Warning: {}", warning).get(context.lang));
    }
    let catalogue = options.personal.then(|| context.config.catalogue()).transpose()?;
    let allows_id = |name: &Name| catalogue.as_ref()?.allows_attribute(&name.namespace, &name.local, "Id");
    let purpose = if options.personal { Purpose::Personal(&allows_id) } else { Purpose::System };
    let mut status = Status::Fine;
    for path in &options.files {
        let say =
            |message: &Text| print_stderr(&format!("{}: {}", path.display(), message.get(context.lang)));
        let result = if is_cms {
            options.sign_file(path, &signer)?
        } else {
            sign_envelope(&files::read(path)?, &signer, purpose, say)
        };
        match result {
            Ok(signed) => options.deliver(path, &signed)?,
            Err(SignError::Signer(message)) => context.explain(Err(message))?,
            Err(SignError::Envelope(message)) => {
                say(&message);
                status = Status::InputHasErrors;
            }
        }
    }
    Ok(status)
}

fn sign_envelope(
    bytes: &[u8],
    signer: &Signer,
    purpose: Purpose<'_>,
    say: impl Fn(&Text),
) -> Result<Vec<u8>, SignError> {
    let advised = |message: Text| {
        let advice =
            text!("Любой другой файл подписывают с --detached.", "Any other file is signed with --detached.");
        SignError::Envelope(message.then(advice))
    };
    let mut root = Verbatim::parse(bytes).map_err(|error| advised(error.text()))?;
    let is_envelope = root.name.local == "Envelope";
    let notes = match xmldsig::sign(&mut root, signer, purpose) {
        Err(SignError::Envelope(message)) if !is_envelope => return Err(advised(message)),
        other => other?,
    };
    for note in &notes {
        say(note);
    }
    Ok(root.to_document().into_bytes())
}

impl Options {
    fn signer(&self, context: &Context) -> anyhow::Result<Signer> {
        let named = |path: &Path| path.display().to_string();
        let certificate = Certificate::read(&files::read(&self.cert)?);
        let certificate = context.explain(certificate).with_context(|| named(&self.cert))?;
        if let Some(path) = &self.key {
            let key = PrivateKey::read(&Zeroizing::new(files::read(path)?));
            let key = context.explain(key).with_context(|| named(path))?;
            return context.explain(Signer::with_key(certificate, key));
        }
        let line = self.signer_command.as_deref().context("give --key or --signer-command")?;
        let timeout = Duration::from_secs(self.signer_timeout.into());
        let command = SignerCommand::parse(line, self.signer_input, timeout);
        context.explain(command.and_then(|command| Signer::with_command(certificate, command)))
    }

    fn sign_file(&self, path: &Path, signer: &Signer) -> anyhow::Result<Result<Vec<u8>, SignError>> {
        let der = if self.attached {
            cms::attached(signer, &files::read(path)?)
        } else {
            cms::detached(signer, &mut files::stream(path)?)
        };
        let encode = |der: Vec<u8>| {
            if self.base64 { (base64::prelude::BASE64_STANDARD.encode(der) + "\n").into_bytes() } else { der }
        };
        Ok(der.map(encode).map_err(SignError::Signer))
    }

    fn deliver(&self, path: &Path, signed: &[u8]) -> anyhow::Result<()> {
        let name = path
            .file_name()
            .filter(|name| *name != "-")
            .map_or("signed".to_owned(), |name| smev_formats::xml::decode_plain(name.as_encoded_bytes()));
        let ending = if self.detached {
            ".sig"
        } else if self.attached {
            ".p7s"
        } else {
            ""
        };
        files::deliver_as(self.out.as_deref(), Some(path), name + ending, signed)
    }
}
