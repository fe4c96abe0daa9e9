use std::io::Write;
use std::path::PathBuf;

use clap::Args;

use super::{Context, Status, files};
use crate::exchange::{Kind, Service};
use crate::sandbox::Sandbox;
use crate::{adapter, soapui};
use smev_formats::documents::json::json_schema;
use smev_formats::schema::xsd::SchemaFile;
use smev_protocol::soap::{self, wsdl};
use smev_protocol::{Version, wsdl as hub};

/// A file's name and its text.
type NamedFile = (String, String);

#[derive(Args)]
pub struct Options {
    /// A kind or a file prefix, optionally with @VERSION; smev@1.1 to smev@1.3, for the hub's own schemas; adapter; or soapui, for the soapUI project
    format: String,
    /// The folder to write to. The root XSD's path is printed
    #[arg(long, value_name = "DIR", required_unless_present = "json")]
    out: Option<PathBuf>,
    /// Give the JSON Schema of what smev read gives, in place of the XSD
    #[arg(long, conflicts_with = "wsdl")]
    json: bool,
    /// Write the WSDL too, for the service at the configured address
    #[arg(long)]
    wsdl: bool,
}

pub fn run(options: &Options, context: &Context) -> anyhow::Result<Status> {
    let out = match &options.out {
        Some(out) if !options.json => out,
        _ => return write_json(options, context),
    };
    let is_hub = |version: &Version| options.format.eq_ignore_ascii_case(&format!("smev@{}", version.name()));
    let of_service = |files: Vec<SchemaFile>, service: soap::service::Service, path: &str| {
        let wsdl = service.wsdl(&format!("http://{}{path}", context.config.listen), str::to_owned);
        (files, options.wsdl.then_some(("service.wsdl".to_owned(), wsdl)))
    };
    let (schemas, description) = match Version::ALL.into_iter().find(is_hub) {
        Some(version) => {
            let path = format!("/smev/v{}/ws", version.name());
            of_service(hub::schema_files(version), hub::service(version), &path)
        }
        None if options.format.eq_ignore_ascii_case("adapter") => {
            of_service(adapter::schema_files(), adapter::service(), "/ws")
        }
        None if options.format.eq_ignore_ascii_case("soapui") => (Vec::new(), Some(soapui_project(context)?)),
        None => of_format(options, context)?,
    };
    let schemas = schemas.iter().map(|file| (file.name.clone(), file.relinked(str::to_owned)));
    let all: Vec<NamedFile> = schemas.chain(description).collect();
    files::deliver_all(out, &all)?;
    if let Some((root, _)) = all.first() {
        writeln!(std::io::stdout(), "{}", out.join(root).display())?;
    }
    Ok(Status::Fine)
}

fn write_json(options: &Options, context: &Context) -> anyhow::Result<Status> {
    let format = context.format(&options.format)?;
    files::deliver(options.out.as_deref(), None, |out| {
        writeln!(out, "{:#}", json_schema(&format, context.lang))?;
        Ok(format!("{}.schema.json", format.caption().replace([' ', '/', '\\'], "-")))
    })?;
    Ok(Status::Fine)
}

fn soapui_project(Context { config, .. }: &Context) -> anyhow::Result<NamedFile> {
    let kinds = Service::kinds_of(&config.catalogue()?, config)?;
    let origin = format!("http://{}", config.listen);
    Ok((soapui::FILE_NAME.to_owned(), soapui::project(config, &kinds, Sandbox::is_wanted(config), &origin)))
}

fn of_format(options: &Options, context: &Context) -> anyhow::Result<(Vec<SchemaFile>, Option<NamedFile>)> {
    let format = context.format(&options.format)?;
    if !options.wsdl {
        return Ok((format.schema_files(), None));
    }
    let id = &format.header.id;
    anyhow::ensure!(format.header.is_kind, "{id} is a file format, and only a kind has a WSDL");
    let address = format!("http://{}/soap/{id}", context.config.listen);
    let answers = Kind::new(format.clone(), &context.config.codes).answers();
    let description = (format!("{id}.wsdl"), wsdl::write(&format, answers, &address, str::to_owned));
    Ok((wsdl::schema_files(&format), Some(description)))
}
