use std::io::Write;
use std::path::PathBuf;

use anyhow::ensure;
use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::{Context, Status};
use crate::config::is_digits;
use smev_protocol::crypto::{PARAMETER_SETS, ParameterSet, Subject, write_test_keys};

#[derive(Args)]
pub struct Options {
    /// The folder for key.pem and cert.pem. Neither is overwritten
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// The parameter set, which decides between 256 and 512 bits
    #[arg(long, value_name = "SET", default_value = "cryptopro-xcha", value_parser = parameter_set())]
    params: &'static ParameterSet,
    /// The certificate's common name
    #[arg(long, default_value = "Тестовый участник")]
    name: String,
    /// An organisation's 10 digits or a person's 12
    #[arg(long)]
    inn: Option<String>,
    /// 13 digits, or an entrepreneur's 15
    #[arg(long)]
    ogrn: Option<String>,
    /// 11 digits
    #[arg(long)]
    snils: Option<String>,
    /// How long the certificate is valid
    #[arg(long, value_name = "N", default_value_t = 365, value_parser = clap::value_parser!(u16).range(1..))]
    days: u16,
}

pub fn run(options: &Options, context: &Context) -> anyhow::Result<Status> {
    let digits = |flag: &str, value: &Option<String>, lengths: &[usize]| {
        let value = value.as_ref().map(|value| value.replace([' ', '-'], ""));
        let wanted = lengths.iter().map(usize::to_string).collect::<Vec<_>>().join(" or ");
        ensure!(
            value.as_ref().is_none_or(|value| is_digits(value, lengths)),
            "--{flag} must be {wanted} digits"
        );
        Ok(value)
    };
    let inn = digits("inn", &options.inn, &[10, 12])?;
    let ogrn = digits("ogrn", &options.ogrn, &[13, 15])?;
    let snils = digits("snils", &options.snils, &[11])?;
    ensure!((1..=64).contains(&options.name.chars().count()), "--name must be 1 to 64 characters");
    let subject =
        Subject { name: &options.name, inn: inn.as_deref(), ogrn: ogrn.as_deref(), snils: snils.as_deref() };
    for path in context.explain(write_test_keys(&options.out, options.params, &subject, options.days))? {
        writeln!(std::io::stdout(), "{}", path.display())?;
    }
    Ok(Status::Fine)
}

fn parameter_set() -> impl TypedValueParser<Value = &'static ParameterSet> {
    let names = PossibleValuesParser::new(PARAMETER_SETS.iter().map(|set| set.name));
    names.try_map(|name| PARAMETER_SETS.iter().find(|set| set.name == name).ok_or("no such set"))
}
