use std::io::Write;
use std::path::PathBuf;

use clap::Args;

use super::{Context, Status, files, tell};
use smev_formats::text::{clip, text};
use smev_formats::xml::Verbatim;
use smev_protocol::crypto::transform;

#[derive(Args)]
pub struct Options {
    /// An XML document; - for standard input
    file: PathBuf,
    /// Transform the element that has this Id, instead of the root
    #[arg(long)]
    id: Option<String>,
}

pub fn run(options: &Options, context: &Context) -> anyhow::Result<Status> {
    let result = files::parse(&files::read(&options.file)?).and_then(|root| {
        let Some(id) = &options.id else { return transform(&root) };
        let mut found: Vec<&Verbatim> = Vec::new();
        root.walk(&mut |element| {
            found.extend(Some(element).filter(|element| element.attribute("Id") == Some(id)))
        });
        let id = clip(id, 100);
        let count = found.len();
        match found[..] {
            [element] => transform(element),
            _ => Err(text!(
                "Элементов с Id «{id}»: {count}, а нужен один.",
                "{count} elements have the Id \"{id}\", and one is needed."
            )),
        }
    });
    match result {
        Ok(bytes) => Ok(std::io::stdout().write_all(&bytes).map(|()| Status::Fine)?),
        Err(message) => {
            tell(&format!("{}: {}", options.file.display(), message.get(context.lang)));
            Ok(Status::InputHasErrors)
        }
    }
}
