use super::convert::Source;
use super::{Context, Status};
use smev_formats::documents;

pub fn run(source: &Source, context: &Context) -> anyhow::Result<Status> {
    source.run(context, &source.file, |_, against, file, name| {
        documents::print(against, file, name, context.lang)
    })
}
