use std::io::Write;
use std::path::PathBuf;

use clap::Args;

use super::{Context, Status, files, print_stderr};
use smev_formats::text::{Explain, clip, text};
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
    let refuse = |error: &dyn Explain| {
        print_stderr(&format!("{}: {}", options.file.display(), error.text().get(context.lang)));
        Ok(Status::InputHasErrors)
    };
    let root = match Verbatim::parse(&files::read(&options.file)?) {
        Ok(root) => root,
        Err(error) => return refuse(&error.text()),
    };
    let mut element = &root;
    if let Some(id) = &options.id {
        let mut found = Vec::new();
        root.walk(&mut |element| {
            if element.attribute("Id") == Some(id) {
                found.push(element);
            }
        });
        let id = clip(id, 100);
        let count = found.len();
        if count != 1 {
            return refuse(&text!(
                "Элементов с Id «{id}»: {count}, а нужен один.",
                "{count} elements have the Id \"{id}\", and one is needed."
            ));
        }
        element = found[0];
    }
    match transform(element) {
        Ok(bytes) => std::io::stdout().write_all(&bytes)?,
        Err(error) => return refuse(&error),
    }
    Ok(Status::Fine)
}
