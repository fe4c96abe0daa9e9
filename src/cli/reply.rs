use std::path::{Path, PathBuf};

use clap::Args;

use super::convert::Source;
use super::verify::pairing::signature_of_whole_name;
use super::{Context, Status, check, files};
use crate::exchange::Responder;
use smev_formats::documents::{Acceptance, Input, ReplyOptions};

#[derive(Args)]
pub struct Options {
    #[command(flatten)]
    source: Source,
    /// The reply's format, such as UO, IV, UU, DP_IZVPOL, DP_UVUTOCH or DP_PRANNUL [default: the usual reply to such a document]
    #[arg(long = "as", value_name = "FORMAT")]
    format: Option<String>,
    /// What a second title says of the goods, the work or the order [default: accepted, unless there is --text]
    #[arg(long, value_enum)]
    outcome: Option<Acceptance>,
    /// The differences, the reason for a refusal or an annulment, or what is to be clarified
    #[arg(long)]
    text: Option<String>,
    /// JSON with the reply's own fields, laid over those that are filled in
    #[arg(long, value_name = "FILE")]
    data: Option<PathBuf>,
    /// The document's detached signature, which notices quote [default: FILE.sig, if there is one]
    #[arg(long, value_name = "FILE")]
    signature: Option<PathBuf>,
    /// Do not hold the file's name against it, and call it by its ИдФайл
    #[arg(long)]
    ignore_name: bool,
}

pub fn run(options: &Options, context: &Context) -> anyhow::Result<Status> {
    let label = options.data.as_deref().unwrap_or(Path::new("reply"));
    let bytes = options.data.as_deref().map(files::read).transpose()?;
    let data = match bytes.as_deref().map(Input::decode).transpose() {
        Ok(data) => data,
        Err(finding) => {
            check::print_findings(label.display(), &[*finding], context.lang);
            return Ok(Status::InputHasErrors);
        }
    };
    let beside = signature_of_whole_name(&options.source.file);
    let signature =
        options.signature.as_ref().or(beside.as_ref()).map(|path| files::read(path)).transpose()?;
    let reply_options = ReplyOptions {
        format: options.format.as_deref(),
        outcome: options.outcome,
        text: options.text.as_deref(),
        data: data.as_deref(),
        signature: signature.as_deref(),
        is_automatic: false,
    };
    let Context { config, lang } = context;
    let check_name = !options.ignore_name;
    options.source.run(context, label, |catalogue, against, file, name| {
        Responder { config, catalogue, reply_options, check_name, lang: *lang }.respond(against, file, name)
    })
}
