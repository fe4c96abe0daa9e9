mod page;
mod tree;

use std::io::Write;

use clap::Args;

use super::{Context, Status, print_stderr};
use smev_formats::documents::outline::Outline;
use smev_formats::documents::{Listing, base_name};
use smev_formats::text::{Lang, text};

#[derive(Args)]
pub struct Options {
    /// Show this format's file name, fields and conditions: a kind or a file prefix, optionally with @VERSION; or the path of an XSD
    format: Option<String>,
    /// Print JSON: an array of formats, or the one format's object
    #[arg(long)]
    json: bool,
    /// Print the catalogue as a Markdown page, with its notes
    #[arg(long, conflicts_with_all = ["format", "json"])]
    markdown: bool,
}

pub fn run(options: &Options, context: &Context) -> anyhow::Result<Status> {
    let mut out = std::io::stdout().lock();
    let lang = context.lang;
    if let Some(name) = &options.format {
        let outline = Outline::of(&*context.format(name)?, lang);
        let text =
            if options.json { serde_json::to_string_pretty(&outline)? } else { tree::draw(&outline, lang) };
        writeln!(out, "{text}")?;
        return Ok(Status::Fine);
    }
    let catalogue = context.config.catalogue()?;
    let (formats, errors) = catalogue.listing(lang);
    if options.json {
        writeln!(out, "{}", serde_json::to_string_pretty(&formats)?)?;
    } else if options.markdown {
        write!(out, "{}", page::write(&catalogue)?)?;
    } else {
        let width = formats.iter().map(|format| format.id.chars().count()).max().unwrap_or(0);
        for format @ Listing { id, version, title, confidence, .. } in &formats {
            let origin = origin(format, lang);
            writeln!(out, "{id:width$}  {version:6} {:9} {title} ({origin})", confidence.name())?;
        }
    }
    for error in &errors {
        print_stderr(&format!("smev: {}", error.text().get(lang)));
    }
    Ok(Status::fine_if(errors.is_empty()))
}

/// Its order, or the XSD that it was read from.
fn origin(format: &Listing, lang: Lang) -> String {
    let source = format.source.as_deref().map_or(format.order.as_str(), base_name);
    if format.draft {
        text!("проект: {source}", "draft: {source}").get(lang).to_owned()
    } else {
        source.to_owned()
    }
}
