use clap::Args;

use super::convert::Source;
use super::{Context, Status};
use smev_formats::documents;

#[derive(Args)]
pub struct Options {
    #[command(flatten)]
    source: Source,
}

pub fn run(Options { source }: &Options, context: &Context) -> anyhow::Result<Status> {
    source.run(context, &source.file, |_, against, file, name| {
        documents::print(against, file, name, context.lang)
    })
}
