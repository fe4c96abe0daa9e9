//! The command line: one file a command.

mod access;
mod check;
mod completions;
mod convert;
mod db;
mod doctor;
mod files;
mod fix;
mod formats;
mod intake;
mod keygen;
mod print;
mod read;
mod reply;
mod roaming;
mod sample;
mod schema;
mod send;
mod serve;
mod sign;
mod transform;
mod verify;
mod write;

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;

use clap::{Args, Parser, Subcommand};

use crate::config::Config;
use crate::exchange::Refusal;
use smev_formats::documents::{Format, MakeError};
use smev_formats::text::{Explain, Lang};

/// SOAP exchange for SMEV kinds, and a checker for the tax service's XML files.
#[derive(Parser)]
#[command(
    name = "smev",
    version,
    after_help = "Exit status: 0 fine, 1 the input has errors, 2 could not run."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    global: Global,
}

#[derive(Args)]
#[command(next_help_heading = "Options of every command")]
struct Global {
    /// A TOML file of settings
    #[arg(long, global = true, value_name = "FILE", env = "SMEV_CONFIG")]
    config: Option<PathBuf>,
    /// A folder of XSD files or zips of them, which join the catalogue
    #[arg(long, global = true, value_name = "DIR")]
    schemas: Option<PathBuf>,
    /// The language of findings [default: en in an English locale, else ru]
    #[arg(long, global = true, value_enum)]
    lang: Option<Lang>,
}

#[derive(Subcommand)]
enum Command {
    /// Run the service
    Serve(serve::Options),
    /// Check the configuration, the database, the keys, the clock and the hub, and say how to mend each
    Doctor(doctor::Options),
    /// Make, list and remove tokens, users and client certificates
    Access(access::Options),
    /// Back the store up, or move it to PostgreSQL
    Db(db::Options),
    /// Validate files, folders and zips
    Check(check::Options),
    /// Write a copy of a file with the proper encoding, declaration and name
    Fix(fix::Options),
    /// Give a document as JSON, or its repeating rows as a table
    Read(read::Options),
    /// Make a finished document from JSON, or from JSON and a table
    Write(write::Options),
    /// Make the document that answers another
    Reply(reply::Options),
    /// Make a printable page of a document
    Print(convert::Source),
    /// List the formats
    Formats(formats::Options),
    /// Write a format's XSD files, its JSON Schema, a kind's WSDL, or the soapUI project
    Schema(schema::Options),
    /// Make a valid, fictitious document
    Sample(sample::Options),
    /// Validate a request, post it to a SOAP service, and validate and print the answer
    Send(send::Options),
    /// Make a GOST key and a self-signed certificate, for tests
    Keygen(keygen::Options),
    /// Sign a SMEV envelope, or any file with CMS
    Sign(sign::Options),
    /// Check every signature, and explain those that fail
    Verify(verify::Options),
    /// Apply exclusive C14N and the SMEV transform
    Transform(transform::Options),
    /// Pack, unpack and inspect the packages that EDI operators exchange
    Roaming(roaming::Options),
    /// Load incoming УПД, match their goods, check their marking codes, and link them to goods receipts
    Intake(intake::Options),
    /// Print the script that completes these commands in a shell
    Completions(completions::Options),
}

#[derive(Args)]
struct Data {
    /// The folder of the database [default: ./data]
    #[arg(long, global = true, value_name = "DIR")]
    data: Option<PathBuf>,
}

/// What every command is given.
struct Context {
    config: Config,
    lang: Lang,
}

/// The exit status.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Fine = 0,
    InputHasErrors = 1,
    CouldNotRun = 2,
}

/// Why a command stopped, with the exit status of the same name.
enum Failure {
    InputHasErrors(Refusal),
    CouldNotRun(anyhow::Error),
}

pub fn main() -> ExitCode {
    let Cli { command, global } = Cli::parse_from(read::join_table_kind(std::env::args_os()));
    let status = run(command, Context::new(global)).unwrap_or_else(|error| {
        if !error.chain().any(is_closed_pipe) {
            print_stderr(&format!("smev: {error:#}"));
        }
        Status::CouldNotRun
    });
    ExitCode::from(status as u8)
}

/// The reader of standard output, such as `head`, has had enough. That needs no message.
fn is_closed_pipe(cause: &(dyn std::error::Error + 'static)) -> bool {
    let io_error = match cause.downcast_ref() {
        Some(MakeError::Io(error)) => Some(error),
        _ => cause.downcast_ref::<io::Error>(),
    };
    io_error.is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
}

fn run(command: Command, context: anyhow::Result<Context>) -> anyhow::Result<Status> {
    match command {
        Command::Doctor(options) => doctor::run(options, context.map(|context| context.config)),
        Command::Access(options) => access::run(options, context?),
        Command::Db(options) => db::run(options, context?),
        Command::Serve(options) => serve::run(options, context?),
        Command::Check(options) => check::run(&options, &context?),
        Command::Fix(options) => fix::run(&options, &context?),
        Command::Read(options) => read::run(&options, &context?),
        Command::Write(options) => write::run(&options, &context?),
        Command::Reply(options) => reply::run(&options, &context?),
        Command::Print(options) => print::run(&options, &context?),
        Command::Formats(options) => formats::run(&options, &context?),
        Command::Schema(options) => schema::run(&options, &context?),
        Command::Sample(options) => sample::run(&options, &context?),
        Command::Send(options) => send::run(&options, &context?),
        Command::Keygen(options) => keygen::run(&options, &context?),
        Command::Sign(options) => sign::run(&options, &context?),
        Command::Verify(options) => verify::run(&options, &context?),
        Command::Roaming(options) => roaming::run(&options, &context?),
        Command::Completions(options) => completions::run(&options),
        Command::Intake(options) => intake::run(options, context?),
        Command::Transform(options) => transform::run(&options, &context?),
    }
}

impl Status {
    fn fine_if(is_valid: bool) -> Self {
        if is_valid { Self::Fine } else { Self::InputHasErrors }
    }
}

impl From<Refusal> for Failure {
    fn from(refusal: Refusal) -> Self {
        match refusal {
            Refusal::Store(error) => error.into(),
            refusal => Self::InputHasErrors(refusal),
        }
    }
}

impl<E: Into<anyhow::Error>> From<E> for Failure {
    fn from(error: E) -> Self {
        Self::CouldNotRun(error.into())
    }
}

impl Data {
    fn apply(self, config: Config) -> Config {
        Config { data: self.data.unwrap_or(config.data), ..config }
    }
}

impl Context {
    fn new(Global { config, schemas, lang }: Global) -> anyhow::Result<Self> {
        let config = Config::load(config.as_deref())?;
        let locale = ["LC_ALL", "LC_MESSAGES", "LANG"]
            .into_iter()
            .find_map(|name| std::env::var(name).ok().filter(|value| !value.is_empty()));
        let lang = lang.or_else(|| Lang::from_tag(&locale?)).unwrap_or_default();
        Ok(Self { config: Config { schemas: schemas.unwrap_or(config.schemas), ..config }, lang })
    }

    /// Puts an error into the user's language.
    fn explain<T>(&self, result: Result<T, impl Explain>) -> anyhow::Result<T> {
        result.map_err(|error| anyhow::anyhow!("{}", error.text().get(self.lang)))
    }

    /// A format by its name in the catalogue, or by the path of its XSD.
    fn format(&self, name: &str) -> anyhow::Result<Arc<Format>> {
        self.format_for(name, None)
    }

    /// As [`Context::format`]. If the name has no version, the version is the one that the JSON in `data` states.
    fn format_for(&self, name: &str, data: Option<&str>) -> anyhow::Result<Arc<Format>> {
        if name.to_lowercase().ends_with(".xsd") {
            Ok(Arc::new(Format::from_xsd(name.as_ref())?))
        } else {
            Ok(self.config.catalogue()?.find_for(name, data)?)
        }
    }
}

/// A line on standard error. Unlike `eprintln!`, it does not panic if that is closed.
fn print_stderr(line: &str) {
    let _ = writeln!(io::stderr(), "{line}");
}
